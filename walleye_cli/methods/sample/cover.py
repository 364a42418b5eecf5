"""A survey that covers only part of a water, as the table `chain_records` gives it.

    adults = the estimate from the marks / the share of the area in which fish were marked

A creel is never raised in that way, since anglers choose where to fish. One that lacks a part is a lower bound.
"""

import polars as pl

from walleye_cli.methods.stats.frames import joined, whole
from walleye_cli.reasons import chains as why
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.tables.chains import LEFT_OUT, RAISED

col = pl.col


def for_whole_water(computed: pl.DataFrame, from_totals: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    """The `computed` estimates, raised or withdrawn. Those of the lake-years `from_totals` are not from the catch."""
    of_totals = records.filter(kind="mark_recapture_totals")
    of_catch = records.filter(kind="survey_fish").join(from_totals, on=LAKE_YEAR, how="anti")
    taken = pl.concat([of_totals, of_catch]).filter(col("taken_as").is_in([RAISED, LEFT_OUT]))
    rows = computed.join(taken.select(*LAKE_YEAR, "taken_as", "share").unique(), on=LAKE_YEAR, how="left")
    left_out = col("taken_as").eq_missing(LEFT_OUT)
    return rows.with_columns(
        pl.when(~left_out).then(col("computed", "computed_se") / col("share").fill_null(1)),
        failure=pl.coalesce("failure", why.MARKS_OF_TOO_LITTLE.where(left_out)),
        flags=joined("flags", why.ESTIMATE_RAISED.where(col("taken_as") == RAISED, whole(100 * col("share")))),
    )


def with_parts_lacking(seasons: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    """Each creel, with the parts of the water that it lacks added to `months_lacking`, which makes it partial."""
    source = col("kind").replace({"harvest_totals": "supplied", "creel_counts": "computed"})
    parts = records.group_by(*LAKE_YEAR, source=source).agg(parts=col("member").sort().str.join(", "))
    rows = seasons.join(parts, on=[*LAKE_YEAR, "source"], how="left")
    lacking = pl.concat_str("months_lacking", "parts", separator=", ", ignore_nulls=True)
    return rows.with_columns(months_lacking=pl.when(lacking != "").then(lacking))
