"""The advice, modelled production, and each lake's newest results."""

from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.tables.columns import ADULTS, NOT_LEGAL, interval_of
from walleye_cli.tables.intervals import INTERVALS
from walleye_cli.tables.lake_years import LAKE_YEARS

_LEVELS = {
    "target": "The harvest at the target Y/P (0.8), within the numeric limit",
    "safe": "The harvest with a 1 in 40 risk of exceeding P, within the numeric limit",
}

ADVICE = Table(
    "advice",
    f"Harvests of both fisheries that stay within production, for the stock of each lake-year with a P. {NOT_LEGAL}",
    LAKE_YEAR,
    [
        WBIC,
        LAKE,
        YEAR,
        ADULTS,
        Column("production_kg", float, "Production of the whole lake", "kg"),
        *(
            Column(f"{level}_{name}", float, meaning, unit)
            for level, what in _LEVELS.items()
            for name, meaning, unit in (
                ("kg", what, "kg"),
                ("fish", "The same in fish", "fish"),
                ("percent_of_adults", "Those fish over adults", "%"),
            )
        ),
        Column("limit_fish", float, "The numeric limit (35% of adults)", "fish"),
        Column("limit_kg", float, "What those fish would weigh", "kg"),
        Column("tribal_fish", float, "The tribal harvest; null when it is not fully known", "fish"),
        Column("tribal_kg", float, "Its weight", "kg"),
        *(
            Column(
                f"anglers_{level}_{unit}",
                float,
                f"`{level}_{unit}` less that year's tribal harvest, within the numeric limit",
                unit,
            )
            for level in _LEVELS
            for unit in ("kg", "fish")
        ),
        Column("mean_fish_kg", float, "Weight that turns kg into fish: of the harvest, else of the spring catch", "kg"),
        Column("mean_angled_kg", float, "For the `anglers` columns: that, or their own mean if it is heavier", "kg"),
        REASON,
        FLAGS,
        *(Column(f"{level}_limited_by", str, f"What binds `{level}_fish`: production, or number") for level in _LEVELS),
    ],
    headline=True,
)
_MODELLED = [
    Column("modelled_biomass_kg_ha", float, "B predicted from density", "kg/ha"),
    Column("modelled_production_kg_ha", float, "P predicted from that B", "kg/ha/year"),
]
MODELLED = Table(
    "modelled_production",
    "Modelled, not measured: lake-years with an estimate but no usable lengths, with prediction intervals",
    LAKE_YEAR,
    [
        WBIC,
        LAKE,
        YEAR,
        *LAKE_YEARS.pick("adults", "density_per_ha"),
        *(part for column in _MODELLED for part in (column, *interval_of(column))),
        Column("basis", str, "What the model rests on, or why there is none"),
        FLAGS,
    ],
    headline=True,
)
NEWEST = {
    "estimate": [*LAKE_YEARS.pick("adults", "density_per_ha"), ADVICE["limit_fish"]],
    "production": [
        *LAKE_YEARS.pick("biomass_kg_ha", "production_kg_ha"),
        *INTERVALS.pick("production_kg_ha_low", "production_kg_ha_high"),
        *ADVICE.pick(*(f"{level}_{unit}" for level in _LEVELS for unit in ("kg", "fish", "percent_of_adults"))),
        *ADVICE.pick("anglers_target_fish", "anglers_safe_fish"),
    ],
    "verdict": [
        *LAKE_YEARS.pick("y_over_p", "y_over_p_minimum", "overharvested", "quadrant"),
        *INTERVALS.pick("y_over_p_low", "y_over_p_high", "overharvest_probability"),
    ],
}
YEAR_OF = {"estimate": "population estimate", "production": "production", "verdict": "verdict"}
LATEST = Table(
    "latest_by_lake",
    "Every lake's newest results up to the selected year, each after the year that it is from. The harvests are that "
    f"year's if it has a P, and else the outlook's. {NOT_LEGAL}",
    ("wbic",),
    [
        WBIC,
        LAKE,
        *(
            column
            for what, columns in NEWEST.items()
            for column in (Column(f"{what}_year", int, f"Year of the newest {YEAR_OF[what]}"), *columns)
        ),
        FLAGS.meaning_is("Results over five years old, and stocks that have fallen since"),
        Column("advice_year", int, "The year of the stock that the harvests are for"),
    ],
    headline=True,
)
