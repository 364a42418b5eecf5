"""Each lake's newest results."""

import polars as pl

from walleye_cli.methods.stats.frames import joined, whole
from walleye_cli.reasons import verdict
from walleye_cli.tables.advice import NEWEST, YEAR_OF
from walleye_cli.tables.outlook import FORECASTS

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


def by_lake(rows: pl.DataFrame, forecasts: pl.DataFrame | None, now: int, stale_years: int) -> pl.DataFrame:
    """One row a lake: its newest estimate, production and verdict, with advice for the year `now`."""
    latest, flags = rows.select("wbic", "lake").unique(), []
    for what, columns in NEWEST.items():
        part = newest(rows, what).select(
            "wbic", col("year").alias(f"{what}_year"), *(column.name for column in columns)
        )
        latest = latest.join(part, on="wbic", how="left")
        age = now - col(f"{what}_year")
        flags.append(verdict.RESULT_OLD.where(age > stale_years, pl.lit(YEAR_OF[what]), age))
    latest = latest.join(newest(rows, "production").select("wbic", then="adults"), on="wbic", how="left")
    left = col("adults") / col("then")
    latest = _for_the_present(latest, left, forecasts, now)
    return latest.with_columns(flags=joined(verdict.ADULTS_FALLEN.where(left < _MUCH_FEWER, whole(100 * left)), *flags))


def _for_the_present(latest: pl.DataFrame, left: pl.Expr, forecasts: pl.DataFrame | None, now: int) -> pl.DataFrame:
    """Advice from an earlier year gives way to the outlook's. With no outlook, it shrinks as the stock has."""
    ahead = FORECASTS.empty() if forecasts is None else forecasts
    ahead = ahead.select("wbic", "mean_fish_kg", spring="year", target="target_fish", safe="advised_fish")
    latest, old = latest.join(ahead, on="wbic", how="left"), (col("production_year") < now).fill_null(True)
    forecast = old & col("safe").is_not_null()
    for level in ("target", "safe"):
        scale, most = left.clip(upper_bound=1), col(level).clip(upper_bound=col("limit_fish"))
        fish = pl.when(forecast).then(most).otherwise(col(f"{level}_fish") * scale)
        kg = pl.when(forecast).then(most * col("mean_fish_kg")).otherwise(col(f"{level}_kg") * scale)
        latest = latest.with_columns(
            fish.alias(f"{level}_fish"),
            kg.alias(f"{level}_kg"),
            (100 * fish / col("adults")).alias(f"{level}_percent_of_adults"),
            pl.when(~old).then(f"anglers_{level}_fish").alias(f"anglers_{level}_fish"),
        )
    return latest.with_columns(advice_year=pl.when(forecast).then("spring").otherwise("production_year"))
