"""What else a list of angler counts may mean: its zeros were left out, or its shifts have two sets of names."""

import itertools
import math

import polars as pl

from walleye_cli.ingest.kind import USABLE, Parsed
from walleye_cli.ingest.meanings.meaning import Meaning
from walleye_cli.ingest.meanings.shapes import PLACE

col = pl.col
_MONTH, _DAY = [*PLACE, "month"], [*PLACE, "month", "date", "shift"]
_PART = ["section", "angler_type"]
_WHEN = [*_DAY, "time", "nth"]
# Where counts of 1 are this many, a season with no 0 is rarer than 1 in 250, for a 0 is at least half as common.
_ONES_WITHOUT_A_ZERO = math.ceil(math.log(0.004, 2 / 3))
_NAMES_IN_ORDER = ("1 2 3 4", "a b c d", "am pm", "morning afternoon evening", "early mid late", "first second third")


def _counts_without_zeros(parsed: Parsed) -> pl.DataFrame:
    """The counts of seasons that have no 0. `nth` tells apart those of a day that have no time."""
    rows = parsed.rows.filter(USABLE, col("open").fill_null(True), col("anglers").is_not_null())
    if any(name.endswith("_anglers") for name in parsed.headers):
        rows = rows.clear()
    rows = rows.filter((col("anglers") > 0).all().over(PLACE))
    return rows.with_columns(nth=pl.int_range(pl.len()).over(*_DAY, "time", *_PART))


def _parts_with_no_row(parsed: Parsed) -> pl.DataFrame:
    """A row of 0 for each section or type of angler that the month has and a count lacks.

    Sections that are counted one after another, each at its own time, lack nothing.
    """
    rows = _counts_without_zeros(parsed)
    for part in _PART:  # A blank among named parts is the whole lake.
        rows = rows.filter((col(part).is_not_null().all() | col(part).is_null().all()).over(_DAY))
    rows = rows.with_columns(together=pl.len().over(_WHEN) > 1).filter(col("together").mean().over(PLACE) > 0.3)
    parts = rows.select(*_MONTH, *_PART).unique(maintain_order=True)
    for part in _PART:
        parts = parts.filter(col(part).is_not_null() | col(part).is_null().all().over(_MONTH))
    named = [col(part).is_not_null() | col(part).is_null().all().over(_MONTH) for part in _PART]
    times = rows.filter(named).unique(_WHEN, keep="first", maintain_order=True).drop(_PART)
    every = times.join(parts, on=_MONTH, nulls_equal=True, maintain_order="left")
    return every.join(rows, on=[*_WHEN, *_PART], how="anti", nulls_equal=True).select(parsed.rows.columns)


def _times_with_no_row(parsed: Parsed) -> pl.DataFrame:
    """A row of 0 for each count that a day is short of the most that a day of its month has."""
    rows = _counts_without_zeros(parsed).with_columns(made=pl.len().over(*_DAY, *_PART))
    rows = rows.with_columns(short=col("made").max().over(*_MONTH, "shift") - col("made"))
    rows = rows.unique([*_DAY, *_PART], keep="first", maintain_order=True).filter(col("short") > 0)
    rows = rows.with_columns(short=pl.int_ranges("short"), time=pl.lit(None, pl.Float64)).explode("short")
    return rows.select(parsed.rows.columns)


def _lacks_parts(parsed: Parsed) -> pl.Expr | None:
    if not parsed.has(*_PART):
        return None
    lacking = _parts_with_no_row(parsed)
    enough = 1 if parsed.rule.meanings.get("zero_counts_have_no_row") else 2
    return col("row").is_in(lacking.filter(pl.len().over(PLACE) >= enough)["row"].implode())


def _lacks_times(parsed: Parsed) -> pl.Expr | None:
    if any(point.name == parsed.headers["anglers"] for point in parsed.questions):
        return None
    enough = 0 if parsed.rule.meanings.get("empty_counts_have_no_row") else _ONES_WITHOUT_A_ZERO
    lacking = col("row").is_in(_times_with_no_row(parsed)["row"].implode())
    return lacking & ((col("anglers") == 1).sum().over(PLACE) >= enough)


def _add_zeros(parsed: Parsed, zeros: pl.DataFrame, where: pl.Series) -> None:
    zeros = zeros.filter(col("row").is_in(parsed.rows["row"].filter(where).implode())).with_columns(anglers=0.0)
    parsed.rows = pl.concat([parsed.rows, zeros]).sort("row", maintain_order=True)


def _other_names(parsed: Parsed) -> pl.Series:
    """For each row whose shift is an earlier one under another name, that one's name.

    The two are in one month and never on one day. Their counts are at the same time of day or, with no times, they
    have the same place in two sets of names, as AM and 1 have.
    """
    rows = parsed.rows.filter(USABLE).drop_nulls("shift")
    shifts = rows.group_by(*_MONTH, "shift", maintain_order=True).agg(
        days=col("date").unique(), low=col("time").min(), usual=col("time").median(), high=col("time").max()
    )
    renamed = []
    for month in shifts.partition_by(_MONTH):
        names, same = month["shift"].to_list(), dict[str, str]()
        for first, second in itertools.combinations(month.rows(named=True), 2):
            if first["shift"] in same or second["shift"] in same or set(first["days"]) & set(second["days"]):
                continue
            places = [_place_among(names, one["shift"]) for one in (first, second)]
            two_sets = places[0][0] != places[1][0]
            if first["usual"] is None or second["usual"] is None:
                alike = two_sets and places[0][1:] == places[1][1:]
            else:
                alike = any(a["low"] <= b["usual"] <= a["high"] for a, b in ((first, second), (second, first)))
                alike |= two_sets and places[0][1:] == places[1][1:] and abs(first["usual"] - second["usual"]) < 4
            if alike:
                same[second["shift"]] = first["shift"]
        renamed.append(
            month.select(*_MONTH, "shift", same=pl.Series([same.get(name) for name in names], dtype=pl.String))
        )
    if not renamed:
        return pl.repeat(None, parsed.rows.height, dtype=pl.String, eager=True)
    keys = [*_MONTH, "shift"]
    found = parsed.rows.select(keys).join(pl.concat(renamed), keys, "left", nulls_equal=True, maintain_order="left")
    return found["same"]


def _place_among(names: list[str], name: str) -> tuple[str, int, int]:
    """The set of names that this one is from, its place among those of the set that are used, and their number."""
    family = next((family for family in _NAMES_IN_ORDER if name in family.split()), name)
    used = [one for one in family.split() if one in names]
    # An unlisted name has no place, so matches no other.
    return family, used.index(name) if family != name else -1 - names.index(name), len(used)


def _rename_shifts(parsed: Parsed, _: pl.Series) -> None:
    parsed.rows = parsed.rows.with_columns(shift=pl.coalesce(pl.lit(_other_names(parsed)), "shift"))


MEANINGS = (
    Meaning(
        "shift_named_two_ways",
        "creel_counts",
        "shift",
        lambda parsed: _other_names(parsed).is_not_null(),
        "has two names for what may be one shift, which are never used on the same date",
        "Each name is a shift of its own",
        "Names for the same part of the day are one shift",
        _rename_shifts,
        step="rows",
    ),
    Meaning(
        "zero_counts_have_no_row",
        "creel_counts",
        "anglers",
        _lacks_parts,
        "is never 0, and some counts have no row for a section or type of angler",
        "What has no row was not counted",
        "What has no row was counted, and nobody was there",
        lambda parsed, where: _add_zeros(parsed, _parts_with_no_row(parsed), where),
        step="rows",
    ),
    Meaning(
        "empty_counts_have_no_row",
        "creel_counts",
        "anglers",
        _lacks_times,
        "is often 1 and never 0, and some days have fewer counts, as if a zero had no row",
        "Fewer counts were made on those days",
        "As many were made, and those with nobody have no row",
        lambda parsed, where: _add_zeros(parsed, _times_with_no_row(parsed), where),
        step="rows",
    ),
)
