"""The fallback order that keys and regressions share: lake-year, lake, lake class, region."""

import polars as pl

from walleye_cli.methods.stats.frames import joined, say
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
    """Add each row's `lake_class`."""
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
    rows = with_class(lake_years.select(LAKE_YEAR).unique(), lakes).with_columns(**POOL_NAMES)
    fits = fits.select(*POOL, "valid", plain(col("reason")))
    looked_up = {}
    for level in LEVELS:
        _, pools, valid, reasons = fits.filter(level=level)
        looked_up[f"{level} usable"] = col(level).is_in(pools.filter(valid).implode()).fill_null(False)
        looked_up[f"{level} why"] = col(level).replace_strict(pools, reasons, default=None, return_dtype=pl.String)
    looking, level_found, pool_found, passed = pl.lit(True), [], [], []
    for level in LEVELS:
        usable = col(f"{level} usable")
        why = pl.coalesce(f"{level} why", say(col(level).is_null(), "the lake has no class"), pl.lit(nothing))
        looking &= ~usable
        level_found.append(say(usable, level))
        pool_found.append(pl.when(usable).then(level))
        passed.append(say(looking, f"{level}: {{}}", why))
    chosen = {"level": pl.coalesce(level_found), "pool": pl.coalesce(pool_found), "passed_over": plain(joined(*passed))}
    return rows.with_columns(**looked_up).select(*LAKE_YEAR, **chosen).sort(LAKE_YEAR)
