"""Each lake's newest results."""

import polars as pl

col = pl.col
HAS = {
    "estimate": col("adults").is_not_null(),
    "production": col("production_kg_ha").is_not_null(),
    "verdict": col("overharvested").is_not_null(),
}


def newest(lake_years: pl.DataFrame, what: str) -> pl.DataFrame:
    """Each lake's last row that has an estimate, a production or a verdict."""
    return lake_years.filter(HAS[what]).filter(col("year") == col("year").max().over("wbic"))
