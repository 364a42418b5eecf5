"""The harvest plan, and its working."""

from dataclasses import replace

from walleye_cli.schema import FLAGS, LAKE, REASON, WBIC, Column, Table
from walleye_cli.tables.columns import AREA, COUNTY, NOT_LEGAL
from walleye_cli.tables.outlook import FORECASTS

_PLAN = Table(
    "harvest_plan",
    "The recommended harvest of adults in every managed walleye lake, for both fisheries together, in the season "
    f"after the selected year. {NOT_LEGAL}",
    ("wbic",),
    [
        WBIC,
        LAKE,
        COUNTY,
        FORECASTS["year"],
        Column("condition", str, "never estimated, no forecast, recruitment failed, declining, below goal or at goal"),
        FORECASTS["adults"],
        Column(
            "recommended_fish",
            int,
            "The recommended harvest of adults; a rough guide if never estimated, or `evidence` is old or none",
            "fish",
        ),
        Column("recommended_kg", float, "What those fish are expected to weigh", "kg"),
        Column("limited_by", str, "What holds it down most: production, number (the ceiling), stock or recruitment"),
        Column("ceiling_fish", int, "Its ceiling: the harvest with a 1 in 40 risk of exceeding 35% of adults", "fish"),
        FORECASTS["estimate_year"],
        REASON.meaning_is("Why the recommended harvest is 0, or missing"),
        FLAGS,
    ],
    headline=True,
    ahead=True,
)
# A column added later follows the code columns, so that none moves in a spreadsheet.
_LATER = FORECASTS.pick("evidence")
_CHAIN = Column(
    "chain",
    str,
    "The chain that the lake is part of. Its largest lake's row has the whole chain's name and figures; the others "
    "have none, and the condition no forecast",
)
HARVEST_PLAN = replace(_PLAN, columns=[*_PLAN.columns, *_LATER, _CHAIN])
PLAN_STEPS = Table(
    "plan_steps",
    "The harvest plan with its working, and one row for a chain",
    ("wbic",),
    [
        *_PLAN.columns,
        Column("rule", str, "The setting `advice.rule`: ramp, or production"),
        AREA,
        *FORECASTS.pick("production_kg", "mean_fish_kg", "within_production_fish", "recruitment", "age0_trend"),
        FORECASTS["estimate"],
        Column("earlier_estimate", float, "The estimate that the newest is compared with, for a trend", "fish"),
        Column("earlier_year", int, "Its year"),
        Column("adults_fell", bool, "The newest estimate is well below that one; null once it is over 10 years old"),
        Column("density_per_ha", float, "Adults forecast, per hectare", "fish/ha"),
        Column("goal_per_ha", float, "The lake's goal: the density from which it gets the full harvest", "fish/ha"),
        Column("floor_per_ha", float, "The density up to which it gets none", "fish/ha"),
        Column("floor_raised", bool, "The floor is higher than usual, because adults or young have fallen"),
        Column("target", float, "The share of production that makes a full harvest"),
        Column("full_fish", float, "That share of the production forecast, in fish", "fish"),
        Column("stock_share", float, "The share of the full harvest that the density allows"),
        Column("recruitment_share", float, "The share of that which recruitment allows"),
        *_LATER,
    ],
    ahead=True,
)
