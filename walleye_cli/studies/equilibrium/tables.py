"""The tables of the equilibrium study."""

from walleye_cli.schema import LAKE, LAKE_YEAR, WBIC, YEAR, Column, Table
from walleye_cli.tables.columns import BIOMASS, YIELD
from walleye_cli.tables.lake_years import LAKE_YEARS

_STATE = [
    Column("fishing_mortality", float, "F", "1/year"),
    Column("recruits_per_ha", float, "Recruits", "fish/ha"),
    BIOMASS,
    Column("percent_of_unfished", float, "Biomass against the unfished", "%"),
    YIELD,
    Column("growth_production_kg_ha", float, "Production by growth, as the assessment measures it", "kg/ha/year"),
    Column("surplus_production_kg_ha", float, "Recruits plus growth, less natural deaths", "kg/ha/year"),
]
CURVE = Table(
    "equilibrium", "The modelled stock at rest, over a range of F", ("fishing_mortality",), _STATE, headline=True
)
CROSSING = Table(
    "equilibrium_crossing", "Where the two productions are equal; empty if nowhere", (), _STATE, headline=True
)
HISTORY = Table(
    "equilibrium_history",
    "The modelled stock under the set fishing history",
    ("model_year",),
    [Column("model_year", int, "Year of the model run"), *_STATE],
    headline=True,
)
ASSESSED = Table(
    "equilibrium_lake_years",
    "Assessed lake-years against the crossing, which is a regional guide and not a lake's own limit",
    LAKE_YEAR,
    [
        WBIC,
        LAKE,
        YEAR,
        *LAKE_YEARS.pick("biomass_kg_ha", "y_over_p"),
        Column("below_crossing", bool, "Its biomass is below the crossing"),
    ],
    headline=True,
)
