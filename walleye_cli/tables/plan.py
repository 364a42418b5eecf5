"""The harvest plan, and its working."""

from enum import StrEnum

from walleye_cli.schema import FLAGS, LAKE, REASON, WBIC, Column, Table
from walleye_cli.tables.columns import AREA, COUNTY, NOT_LEGAL
from walleye_cli.tables.outlook import FORECASTS


class Cause(StrEnum):
    """The values of `why_changed`."""

    NONE = "no change"
    NEW = "new to the plan"
    DECISION = "a decision"
    ESTIMATE = "a new estimate"
    AUTUMN = "a new autumn survey"
    CODE = "a new recruitment code"
    STOCKING = "stocking"
    OLDER = "older evidence"
    REGION = "the region"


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
_BESIDE = (
    Column("last_harvest_fish", int, "Adults taken in the newest season whose whole harvest is known", "fish"),
    Column("last_harvest_year", int, "That season"),
    Column("adopted_fish", int, "The harvest of adults that people adopted for this season, if any", "fish"),
    Column("adopted_reason", str, "The reason that they gave"),
    Column("last_year_fish", int, "The season before's adopted harvest, else its recommendation", "fish"),
    Column("why_changed", str, f"The main cause of the change from that to this season's: {', '.join(Cause)}"),
)
_CHAIN = Column(
    "chain",
    str,
    "The chain that the lake is part of. Its largest lake's row has the whole chain's name and figures; the others "
    "have none, and the condition no forecast",
)
HARVEST_PLAN = _PLAN.followed_by(FORECASTS["evidence"], _CHAIN, AREA, FORECASTS["estimate"], *_BESIDE)
LAST_SEASON = Table(
    "last_season",
    "The season before's plan, worked out again from today's records, and the steps from it to this season's",
    ("wbic",),
    [
        WBIC,
        Column("last_recommended_fish", int, "The season before's recommended harvest", "fish"),
        Column("last_condition", str, "Its condition"),
        Column("last_adults", float, "Its forecast of adults", "fish"),
        Column("last_evidence", str, "Its evidence"),
        Column("last_recruitment", str, "Its recruitment group"),
        Column("after_a_year", int, "The harvest that the same records and models give a year on", "fish"),
        Column("after_the_region", int, "That with this season's models", "fish"),
        Column("after_the_autumn", int, "That with the lake's new autumn survey too", "fish"),
    ],
    ahead=True,
)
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
        FORECASTS["evidence"],
        *_BESIDE,
        Column("last_adopted_fish", int, "The season before's adopted harvest", "fish"),
        *LAST_SEASON.pick("last_recommended_fish", "last_condition", "last_adults", "last_evidence"),
    ],
    ahead=True,
    kept=True,
)
