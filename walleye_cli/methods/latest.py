"""Each lake's newest results."""

import polars as pl

from walleye_cli.methods.frames import joined, whole
from walleye_cli.reasons import advice
from walleye_cli.tables.advice import NEWEST, YEAR_OF

col = pl.col
_MUCH_FEWER = 0.75
HAS = {
    "estimate": col("adults").is_not_null(),
    "production": col("production_kg_ha").is_not_null(),
    "verdict": col("overharvested").is_not_null(),
}


def newest(lake_years: pl.DataFrame, what: str) -> pl.DataFrame:
    """Each lake's last row that has an estimate, a production or a verdict."""
    return lake_years.filter(HAS[what]).filter(col("year") == col("year").max().over("wbic"))


def by_lake(rows: pl.DataFrame, now: int, stale_years: int) -> pl.DataFrame:
    latest, flags = rows.select("wbic", "lake").unique(), []
    for what, columns in NEWEST.items():
        part = newest(rows, what).select(
            "wbic", col("year").alias(f"{what}_year"), *(column.name for column in columns)
        )
        latest = latest.join(part, on="wbic", how="left")
        age = now - col(f"{what}_year")
        flags.append(advice.RESULT_OLD.where(age > stale_years, pl.lit(YEAR_OF[what]), age))
    latest = latest.join(newest(rows, "production").select("wbic", then="adults"), on="wbic", how="left")
    left = col("adults") / col("then")
    fewer = (left < _MUCH_FEWER) | ((left < 1) & (col("target_fish") > col("limit_fish")))
    return latest.with_columns(flags=joined(advice.ADULTS_FALLEN.where(fewer, whole(100 * left)), *flags))
