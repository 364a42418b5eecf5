"""The fallback order that keys and regressions share: lake-year, lake, lake class, region."""

import polars as pl

from walleye_cli.methods.frames import joined, say
from walleye_cli.reasons import plain
from walleye_cli.schema import LAKE_YEAR

col = pl.col
LEVELS = ("lake_year", "lake", "class", "region")
POOL = ("level", "pool")
POOL_NAMES = {
    "lake_year": pl.format("{}_{}", "wbic", "year"),
    "lake": col("wbic").cast(pl.String),
    "class": col("lake_class"),
    "region": pl.lit("all"),
}


def with_class(frame: pl.DataFrame, lakes: pl.DataFrame) -> pl.DataFrame:
    return frame.join(lakes.select("wbic", "lake_class"), on="wbic", how="left", maintain_order="left")


def memberships(lake_years: pl.DataFrame, lakes: pl.DataFrame) -> pl.DataFrame:
    """A row for each pool that a lake-year belongs to."""
    places = with_class(lake_years.select(LAKE_YEAR).unique(), lakes)
    return pl.concat(
        places.with_columns(level=pl.lit(level), pool=name).drop("lake_class").drop_nulls("pool")
        for level, name in POOL_NAMES.items()
    )


def choose(lake_years: pl.DataFrame, lakes: pl.DataFrame, fits: pl.DataFrame, nothing: str) -> pl.DataFrame:
    """The nearest valid fit for each lake-year, and why each nearer one was passed over."""
    chosen = with_class(lake_years.select(LAKE_YEAR).unique(), lakes).with_columns(
        pl.lit(None, dtype=pl.String).alias(name) for name in (*POOL, "passed_over")
    )
    for level, name in POOL_NAMES.items():
        candidates = fits.filter(col("level") == level).select(
            candidate="pool", valid="valid", why=plain(col("reason"))
        )
        chosen = chosen.with_columns(candidate=name).join(candidates, on="candidate", how="left")
        looking, valid = col("level").is_null(), col("valid").fill_null(False)
        why = pl.coalesce("why", say(col("candidate").is_null(), "the lake has no class"), pl.lit(nothing))
        chosen = chosen.with_columns(
            level=pl.coalesce("level", say(valid, level)),
            pool=pl.coalesce("pool", pl.when(valid).then("candidate")),
            passed_over=joined("passed_over", say(looking & ~valid, f"{level}: {{}}", why)),
        ).drop("valid", "why")
    return chosen.select(*LAKE_YEAR, *POOL, "passed_over").sort(LAKE_YEAR)
