"""Rows that a sheet holds twice: a block that was pasted again, or every row of a lake-year.

Identical rows are often separate fish, so a copy is told by how unlikely it is. Each row has a `surprise`, the
-ln of the chance that an honest row would match it, and the surprises of a copy's rows add up.
"""

import math
from functools import partial

import numpy as np
import polars as pl

from walleye_cli.ingest.kind import Parsed, unread
from walleye_cli.ingest.meanings.meaning import Meaning
from walleye_cli.ingest.meanings.shapes import PLACE, RARE, chance_of_equal
from walleye_cli.units import MM_PER_INCH

col = pl.col
_TOTALS = ("harvested", "stocked", "age0_caught")
# A pattern that comes round more often than this is the sheet's layout, and no slip in pasting.
_MOST_COPIES = 3
# In a sheet of this many rows, two like another two are too common to look into.
_LONG_SHEET = 50_000


def _keys(parsed: Parsed, field: str) -> pl.DataFrame:
    """Each row's `key`, which copies share, with its lake-year as `place` and its day there as `batch`."""
    rows = parsed.rows
    # A column that numbers the rows may have been filled down after the pasting.
    labels = [name for name in map(unread, parsed.unread) if rows[name].n_unique() < rows.height]
    return rows.select(
        key=pl.struct(*(name for name in parsed.headers if name in rows.columns), *labels).hash(),
        place=pl.struct(PLACE).hash(),
        batch=pl.struct(*PLACE, col("^(date|month|day_type)$")).hash(),
        of_total=-chance_of_equal(col(field)).log() if field in _TOTALS else pl.lit(0.0),
        length=col("length_mm") if "length_mm" in rows.columns else pl.lit(None, pl.Float64),
        nothing=pl.any_horizontal(False, *(col(name) == 0 for name in (*_TOTALS, "count") if parsed.has(name))),
    )


def _surprise(keys: pl.DataFrame) -> np.ndarray:
    """A row is as surprising as it is rare in its batch, or as its total is. In a sorted list little is."""
    in_batch = (pl.len().over("batch") / pl.len().over("key")).log()
    step = col("length").diff()
    ups, downs = (step > 0).sum(), (step < 0).sum()
    in_order = ((ups > 1.5 * downs) | (downs > 3 * ups)).over("batch")
    # Lengths that were drawn bin by bin are in no strict order, but each is one of the few near the last.
    choices = pl.when(in_order).then(2).otherwise(2 + 2 * step.abs() / (MM_PER_INCH / 10))
    surprise = pl.max_horizontal(pl.min_horizontal(in_batch, choices.log()), "of_total")
    expected = (col("key") == col("key").shift()) | col("nothing")
    return keys.select(pl.when(expected).then(0.0).otherwise(surprise)).to_series().to_numpy()


def _blocks(keys: pl.DataFrame) -> np.ndarray:
    """True on the rows of each block that repeats an earlier one, row for row."""
    key, size = keys["key"].to_numpy(), keys.height
    again, seen = np.zeros(size, dtype=bool), np.zeros(size, dtype=bool)
    so_far = np.concatenate([[0], np.cumsum(_surprise(keys))])
    # A copy could start at any row, and be of any earlier row like it.
    needed = np.log(size * keys.select(pl.len().over("batch")).to_series().to_numpy() / (2 * RARE))
    for width in (8, 2) if size < _LONG_SHEET else (8,):
        # Look up where each `width` rows were first seen. Neighbours with the same lag are one block.
        window = pl.struct(col("key").shift(-step).alias(str(step)) for step in range(width)).hash()
        windows = keys.select(window=window, at=pl.int_range(pl.len()))
        lags = windows.select("at", lag=col("at") - col("at").first().over("window"))
        runs = lags.filter(col("lag").ne_missing(col("lag").shift())).with_columns(end=col("at").shift(-1))
        starts, lag_of, ends = runs.filter(col("lag") > 1).fill_null(size).to_numpy().T
        ends = np.minimum(ends + width - 1, size)
        likely = so_far[ends] - so_far[starts] > needed[starts] / 2
        for start, end, lag in zip(starts[likely], ends[likely], lag_of[likely], strict=True):
            if seen[start]:
                continue
            while start > lag and key[start - 1] == key[start - 1 - lag]:
                start -= 1
            while end < size and key[end] == key[end - lag]:
                end += 1
            if so_far[min(end, start + lag)] - so_far[start] > needed[start]:
                again[start:end] = end - start < _MOST_COPIES * lag
            seen[start:end] = end - start > width
    return again


def _doubled(keys: pl.DataFrame) -> pl.Series:
    """True on the later half of the rows, in a lake-year that has every row an even number of times."""
    keys = keys.with_columns(key=pl.when(pl.len().over("place") % 2 == 0).then("key"))
    alike = keys.group_by("place", "key").agg(pl.len(), col("of_total", "nothing").first())
    # An honest row is there an even number of times at most 2 times in 3, as in the tallies of two nets.
    surprise = pl.max_horizontal("of_total", math.log(1.5)).filter(~col("nothing").fill_null(False)).sum()
    places = alike.group_by("place").agg(even=(col("len") % 2 == 0).all(), pairs=(col("len") == 2).mean(),
                                         rows=pl.len(), surprise=surprise)  # fmt: skip
    doubled = col("even") & (col("pairs") > 0)
    alone = (col("rows") > 1) & (col("surprise") > (pl.len() / RARE).log())
    together = doubled.all() & (col("rows").sum() > 1) & (col("surprise").sum() > -math.log(RARE))
    found = places.filter(doubled & (alone | together))["place"]
    if found.is_empty():
        return pl.repeat(False, keys.height, eager=True)
    later = (pl.int_range(pl.len()) >= pl.len() // 2).over("key")
    return keys.select(col("place").is_in(found.implode()) & later).to_series()


def _copies(field: str, parsed: Parsed) -> pl.Series | None:
    if field == "count" and parsed.has("stocked"):
        return None
    keys = _keys(parsed, field)
    if keys["key"].n_unique() > keys.height - 2:
        return None
    again = pl.Series(_blocks(keys))
    again |= _doubled(keys) & ~keys["place"].is_in(keys["place"].filter(again).implode())
    # These kinds count a row once in any case: a count at one time, and a creel's total.
    if "day_hours" in parsed.rows.columns:
        again &= parsed.rows["time"].is_null()
    elif field == "harvested":
        again &= (parsed.rows["fishery"] != "angling") | parsed.rows["date"].is_not_null()
    return again


def _drop(parsed: Parsed, where: pl.Series) -> None:
    rows = parsed.rows["row"].filter(where)
    parsed.skipped += [
        {"row": row, "rows": 1, "category": "duplicate", "reason": "a copy of an earlier row"} for row in rows
    ]
    parsed.rows = parsed.rows.filter(~where)
    parsed.faults = parsed.faults.filter(~col("row").is_in(rows.implode()))


MEANINGS = [
    Meaning(
        "pasted_twice",
        kinds,
        field,
        partial(_copies, field),
        seen="is in rows that repeat earlier ones, as when an export is pasted twice",
        usual="They are separate records, and all count",
        other="They are copies, and count once",
        reread=_drop,
    )
    for field, kinds in {
        "harvested": "harvest_totals",
        "age0_caught": "age0_surveys",
        "stocked": "stockings",
        "count": "stockings",
        "length_mm": "survey_fish harvested_fish angler_catch subsample",
        "date": "creel_interviews creel_counts net_effort",
    }.items()
]
