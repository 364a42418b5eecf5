"""Rows of an autumn survey that are not what they seem: a night in spring, or a distance that several rows share."""

import math
import re
from functools import partial

import polars as pl

from walleye_cli.ingest.kind import USABLE, Parsed, header_words, set_aside
from walleye_cli.ingest.meanings.meaning import Meaning
from walleye_cli.ingest.meanings.shapes import PLACE, same_throughout
from walleye_cli.units import KM_PER_MILE

col = pl.col
_NIGHT = [*PLACE, "date", "survey", "category"]
# Few lakes have a shore this many times that of a circle of their area.
_WINDING = 3
_LONGEST_STATION_MILES = 2


def _in_spring(with_fish: bool, parsed: Parsed) -> pl.Expr | None:
    """Nights of March to June, in a file that has, or has not, some such night `with_fish`."""
    # A survey of a whole year begins with its spring netting, and may end with the autumn's shocking.
    begins = re.search(r"begin|start", header_words(parsed.headers.get("date", "")))
    if begins and any(re.search(r"\bend", header_words(header)) for header in parsed.not_read):
        return None
    spring = USABLE & col("month").is_between(3, 6)
    caught = parsed.rows.filter(spring)["age0_caught"]
    return spring if len(caught) and (caught > 0).any() == with_fish else None


def _leave_out(parsed: Parsed, where: pl.Series) -> None:
    parsed.rows = set_aside(parsed.rows, pl.lit(where), "not data", "a night in spring, which is no autumn survey")


def _shared_distance(parsed: Parsed) -> pl.Expr:
    """A night's rows have one distance, which adds up to more than the shore or is no standard station's."""
    miles = col("distance_miles")
    circle_miles = 2 * (math.pi * col("listed_ha") / 100).sqrt() / KM_PER_MILE
    too_long = (miles.sum().over(_NIGHT) > _WINDING * circle_miles).fill_null(miles > _LONGEST_STATION_MILES)
    steps = (miles / 0.25, miles * KM_PER_MILE / 0.5)
    standard = (miles <= 1) | pl.any_horizontal((count - count.round()).abs() < 0.02 for count in steps)
    one_night = col("date").is_not_null() | col("survey").is_not_null()
    answered = bool(parsed.rule.meanings.get("distance_of_whole_night"))
    return USABLE & one_night & same_throughout("distance_miles", _NIGHT) & (too_long | ~standard | answered)


def _count_distance_once(parsed: Parsed, where: pl.Series) -> None:
    fish = pl.when(where).then(col("age0_caught").sum().over(_NIGHT)).otherwise("age0_caught")
    later = pl.lit(where) & ~pl.struct(_NIGHT).is_first_distinct()
    parsed.rows = set_aside(parsed.rows.with_columns(fish), later, "summed", "added to the first row of its night")


_SPRING = partial(
    Meaning,
    "spring_nights",
    "age0_surveys age0_passes",
    "age0_caught",
    seen="has nights of March to June, outside the autumn, when the year's young are too small to catch",
    usual="They are autumn surveys, whatever the date says",
    other="Nights in spring are not autumn surveys, and are left out",
    reread=_leave_out,
    step="rows",
)
MEANINGS = [
    _SPRING(partial(_in_spring, False), certain=True),
    _SPRING(partial(_in_spring, True)),
    Meaning(
        "distance_of_whole_night",
        "age0_surveys",
        "distance_miles",
        _shared_distance,
        seen="is the same distance on every row of a night, as if it were the whole night's",
        usual="Each row has its own distance, and they add up",
        other="It is the whole night's distance, and counts once",
        reread=_count_distance_once,
        step="lakes",
    ),
]
