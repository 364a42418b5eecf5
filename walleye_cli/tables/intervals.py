"""How sure each result is."""

from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, WBIC, YEAR, Column, Table
from walleye_cli.tables.columns import BIOMASS, PRODUCTION, YIELD, interval_of

SOURCES = {
    "adults": "the population estimate",
    "lengths": "the length sample",
    "key": "the key",
    "regression": "the regression",
    "creel": "the creel total",
    "harvest_lengths": "the angled lengths",
}

INTERVALS = Table(
    "intervals",
    "How sure each result is. Intervals are 90% unless set otherwise; those of Y need the whole harvest",
    LAKE_YEAR,
    [
        WBIC,
        LAKE,
        YEAR,
        Column("overharvest_probability", float, "Chance that Y/P is above the threshold"),
        *interval_of(BIOMASS),
        *interval_of(PRODUCTION),
        *interval_of(YIELD),
        *interval_of(Column("y_over_p", float, "Y/P")),
        *(
            Column(f"{name}_probability", float, f"Chance of the {name} quadrant")
            for name in ("red", "orange", "yellow", "green")
        ),
        Column("safe_yield_kg_ha", float, "Yield with the accepted risk of exceeding P; no legal figure", "kg/ha/year"),
        Column("variance_of", str, "What the shares divide: the variance of ln y_over_p, or of ln production"),
        *(Column(f"{name}_share", float, f"Share of that variance from {what}") for name, what in SOURCES.items()),
        Column("collect_next", str, "The data that would narrow the interval most"),
        FLAGS,
        Column("curves_share", float, "With the growth method, the share from the curves, in place of the key's"),
        Column("year_share", float, "With the growth method, the share from a year's growth and from ageing"),
        Column("left_out", str, "The errors that these intervals do not hold"),
    ],
    headline=True,
)
