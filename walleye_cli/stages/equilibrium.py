"""When is growth production a cautious stand-in for surplus production?"""

from collections.abc import Iterator

import numpy as np
import polars as pl

from walleye_cli.methods.equilibrium import Stock
from walleye_cli.schema import LAKE, LAKE_YEAR, WBIC, YEAR, Column, Table
from walleye_cli.settings.studies.equilibrium import EquilibriumSettings
from walleye_cli.tables.columns import BIOMASS, YIELD
from walleye_cli.tables.findings import FINDINGS, tabulate
from walleye_cli.tables.lake_years import LAKE_YEARS

col = pl.col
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
TABLES = (
    FINDINGS,
    CURVE,
    CROSSING,
    HISTORY,
    Table(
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
    ),
)


def run(lake_years: pl.DataFrame, settings: EquilibriumSettings) -> dict[str, pl.DataFrame]:
    stock = settings.as_rules(Stock)
    unfished = stock.equilibrium(0)["biomass_kg_ha"]

    def table(declared: Table, states: list[dict[str, float]]) -> pl.DataFrame:
        return declared.from_rows(states).with_columns(percent_of_unfished=col("biomass_kg_ha") / unfished * 100)

    crossing = stock.crossing(settings.max_fishing_mortality)
    when, fishing = np.array(settings.fishing_history).T
    years = np.arange(int(when[0]), int(when[-1]) + 1)
    limit = pl.lit(crossing["biomass_kg_ha"] if crossing else None, dtype=pl.Float64)
    assessed = lake_years.drop_nulls("biomass_kg_ha").with_columns(below_crossing=col("biomass_kg_ha") < limit)
    return {
        "findings": tabulate("equilibrium", _reading(stock, crossing, assessed)),
        "equilibrium": table(
            CURVE, [stock.equilibrium(F) for F in np.linspace(0, settings.max_fishing_mortality, 151).round(9)]
        ),
        "equilibrium_crossing": table(CROSSING, [crossing] if crossing else []),
        "equilibrium_history": table(HISTORY, stock.through_time(np.interp(years, when, fishing))).with_columns(
            model_year=years
        ),
        "equilibrium_lake_years": assessed,
    }


def _reading(stock: Stock, crossing: dict[str, float] | None, assessed: pl.DataFrame) -> Iterator[str]:
    unfished = stock.equilibrium(0)
    yield f"The modelled stock holds {unfished['biomass_kg_ha']:.1f} kg/ha when unfished."
    if crossing is None:
        side = "above" if unfished["growth_production_kg_ha"] > unfished["surplus_production_kg_ha"] else "below"
        yield (
            f"Growth production stays {side} surplus production over the whole range of fishing, so they do not cross."
        )
        return
    biomass = crossing["biomass_kg_ha"]
    yield (
        f"Growth production and surplus production cross at {biomass:.1f} kg/ha, "
        f"{biomass / unfished['biomass_kg_ha']:.0%} of unfished (F = {crossing['fishing_mortality']:.2f})."
    )
    yield (
        "Above that, growth production is the larger, so a Y/P over 1 means that harvest exceeds the surplus too. "
        "Below it, recruits add more than deaths remove, and a Y/P over 1 need not mean that biomass is still falling."
    )
    if assessed.is_empty():
        yield "There are no assessed lake-years to compare. They need the inputs of the annual pipeline."
        return
    below = assessed.filter("below_crossing")
    yield (
        f"Of {assessed.height:,} assessed lake-years, {below.height:,} lie below the crossing, "
        f"{below.filter(col('y_over_p') > 1).height:,} of them with a Y/P over 1. The crossing scales with "
        "recruitment, so it is a regional guide, not a lake's own limit."
    )
