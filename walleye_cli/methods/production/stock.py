"""From an estimator's figures for one adult to the biomass and production of the lake.

B = N / A x w        P = N / A x p

N  adults in the lake            w  biomass of one adult, kg           B  kg/ha
A  the lake's area, ha           p  production of one adult, kg/year   P  kg/ha/year
"""

import polars as pl

from walleye_cli.methods.stats.frames import joined
from walleye_cli.reasons import carried, stock
from walleye_cli.schema import LAKE_YEAR

col = pl.col


def lake_years(abundance: pl.DataFrame, lakes: pl.DataFrame, regressions: pl.DataFrame) -> pl.DataFrame:
    """Every lake-year with an estimate or a survey. `regressions` has a row for each survey."""
    return (
        carried(abundance)
        .select(*LAKE_YEAR, "adults", no_estimate="reason")
        .join(regressions.select(*LAKE_YEAR, "b", surveyed=True), on=LAKE_YEAR, how="full", coalesce=True)
        .join(lakes.select("wbic", "area_ha"), on="wbic", how="left")
    )


def per_hectare(rows: pl.DataFrame, per_adult: pl.DataFrame) -> pl.DataFrame:
    """B and P of the rows from `lake_years`, or why there are none."""
    lacks = joined(
        stock.NO_ESTIMATE.where(col("adults").is_null(), col("no_estimate").fill_null("")),
        stock.NO_LENGTHS.where(col("surveyed").is_null()),
        "lacks",
        stock.NO_REGRESSION.where(col("surveyed") & col("b").is_null()),
        stock.NO_AREA.where(col("area_ha").is_null()),
    )
    rows = rows.join(per_adult, on=LAKE_YEAR, how="left").with_columns(lacks=lacks)
    density = pl.when(col("lacks").is_null() & col("reason").is_null()).then(col("adults") / col("area_ha"))
    return rows.with_columns(
        biomass_kg_ha=density * col("biomass_kg"),
        production_kg_ha=density * col("production_kg"),
        reason=pl.coalesce("lacks", "reason"),
        flags=pl.when(col("lacks").is_null()).then("flags"),
    )
