"""A lake's condition in a few words, from its adults against the goal, their trend, and its recruitment."""

import polars as pl

from walleye_cli.methods.outlook.evidence import FRESH_YEARS

col = pl.col
# Two estimates show a trend when they are this many years apart, at the least and at the most.
_YEARS_APART = (3, 15)


def with_trend(forecasts: pl.DataFrame, estimates: pl.DataFrame, decline: float) -> pl.DataFrame:
    """Add the last estimate made 3 to 15 years before each lake's newest, and whether adults have fallen since.

        fallen = newest <= (1 - decline) x earlier, and ln(earlier / newest) > the SD in ln of the rougher of the two

    At the default decline, the second test matters only where a CV is over 0.55. A contradicted estimate with others
    on both sides is passed over. Without a pair, or once the newest is over 10 years old, `adults_fell` is null.
    """
    has_one_before = col("year") > col("year").min().over("wbic")
    estimates = estimates.with_columns(sd=(col("cv") ** 2).log1p().sqrt().fill_null(0))
    newest = estimates.select("wbic", estimate_year="year", newest_sd="sd")
    others = estimates.filter(~(col("contradicted") & has_one_before))
    others = others.select("wbic", earlier_year="year", earlier_estimate="adults", earlier_sd="sd")
    pairs = forecasts.select("wbic", "estimate_year").join(others, on="wbic")
    years_apart = col("estimate_year") - col("earlier_year")
    earlier = pairs.filter(years_apart.is_between(*_YEARS_APART)).sort("earlier_year").unique("wbic", keep="last")
    earlier = earlier.join(newest, on=["wbic", "estimate_year"], how="left").drop("estimate_year")
    rows = forecasts.join(earlier, on="wbic", how="left", maintain_order="left")

    large = col("estimate") <= (1 - decline) * col("earlier_estimate")
    clear = (col("earlier_estimate") / col("estimate")).log() > pl.max_horizontal("earlier_sd", "newest_sd")
    fresh = col("year") - col("estimate_year") <= FRESH_YEARS
    return rows.with_columns(adults_fell=pl.when(fresh).then(large & clear)).drop("earlier_sd", "newest_sd")


def with_condition(rows: pl.DataFrame) -> pl.DataFrame:
    """Add `condition`: the first of these states that holds, so that bad news comes before good."""
    states = {
        "never estimated": col("estimates") == 0,
        "no forecast": col("adults").is_null(),
        "recruitment failed": col("age0_trend") == "failed",
        "declining": col("adults_fell") | (col("age0_trend") == "falling"),
        "below goal": col("density_per_ha") < col("goal_per_ha"),
        "at goal": col("density_per_ha") >= col("goal_per_ha"),
    }
    return rows.with_columns(condition=pl.coalesce(pl.when(holds).then(pl.lit(name)) for name, holds in states.items()))
