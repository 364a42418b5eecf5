"""How much anglers fished in a season, and how many walleye they caught in an hour."""

import polars as pl

from walleye_cli.methods import creel
from walleye_cli.methods.frames import totals
from walleye_cli.schema import LAKE_YEAR

col = pl.col


def computed(strata: pl.DataFrame, interviews: pl.DataFrame, days: pl.DataFrame) -> pl.DataFrame:
    """The strata's catch rates, weighted by their effort."""
    hours = strata.drop_nulls("effort_hours").select(*creel.STRATUM, hours="effort_hours")
    rated = creel.rates(interviews.drop_nulls("caught"), days, hours, "caught")
    return _season(rated.with_columns(caught=col("hours") * col("rate")))


def supplied(rows: pl.DataFrame) -> pl.DataFrame:
    """From the rows that make up the harvest, if they all give their hours; else from one total that restates them."""
    parts = rows.filter(col("restated").is_null(), col("harvested").is_not_null())
    parts = parts.filter((col("hours").is_not_null() | (col("harvested") == 0)).all().over(LAKE_YEAR))
    whole = rows.drop_nulls(["restated", "hours"]).filter(col("month").is_null())
    whole = whole.sort("hours", "caught").unique(LAKE_YEAR, keep="last")
    return pl.concat([_season(parts.drop_nulls("hours")), _season(whole)]).unique(LAKE_YEAR, keep="first")


def _season(rows: pl.DataFrame) -> pl.DataFrame:
    known = col("caught").is_not_null()
    sums = totals(rows, LAKE_YEAR, angler_hours=col("hours"), caught=col("caught"), rated=col("hours") * known)
    return sums.select(
        *LAKE_YEAR, "angler_hours", catch_per_hour=pl.when(col("rated") > 0).then(col("caught") / col("rated"))
    )
