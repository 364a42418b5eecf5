"""The harvested fish that count against growth production: the adults, since P covers no others.

Speared fish are spawners, so all count. So do angled fish of adult length. A shorter angled fish is an adult as often
as the spring's fish of its length:

    share = mature / short

    short   the spring's fish in its length bin that are under the adult length
    mature  the adults among those

The share is the lake-year's own, else the region's, else 0.
"""

import polars as pl

from walleye_cli.methods.production.inputs import Parameters
from walleye_cli.methods.stats.frames import length_bin, totals
from walleye_cli.schema import LAKE_YEAR

col = pl.col


def counted(harvested: pl.DataFrame, sample_by_length: pl.DataFrame, parameters: Parameters) -> pl.DataFrame:
    """The rows of `harvested`, with `fish` cut to the adults among them."""
    own_bin, any_lakes_bin = [*LAKE_YEAR, "length_bin_mm"], ["length_bin_mm"]
    rows = (
        harvested.with_columns(length_bin(parameters.keys.bin_mm))
        .join(_mature_share(sample_by_length, own_bin, "own"), on=own_bin, how="left")
        .join(_mature_share(sample_by_length, any_lakes_bin, "region"), on=any_lakes_bin, how="left")
    )
    speared = col("fishery") == "tribal"
    long = col("length_mm") >= parameters.adult_length_mm
    share = pl.when(speared | long).then(1).otherwise(pl.coalesce("own", "region", 0))
    return rows.with_columns(fish=col("fish") * share).filter(col("fish") > 0).select(harvested.columns)


def _mature_share(sample_by_length: pl.DataFrame, by: list[str], name: str) -> pl.DataFrame:
    """mature / short, as the column `name`, for each group that has short fish."""
    sums = totals(sample_by_length, by, mature=col("adults") - col("long"), short=col("fish") - col("long"))
    share = col("mature") / col("short")
    return sums.filter(col("short") > 1e-6).select(*by, share.alias(name))
