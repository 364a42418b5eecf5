"""What an interview says of the trip: how many fished, for how long, and whether they had finished."""

import re
from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from walleye_cli.ingest.columns import cells
from walleye_cli.ingest.columns.cells import Style
from walleye_cli.ingest.columns.fields import NO, UNKNOWN, YES, amount, define, tally, worded, yes_no
from walleye_cli.ingest.kind import Parsed, Rule
from walleye_cli.ingest.kinds import clock_parts
from walleye_cli.ingest.kinds.creel_design import ask, choice, constant, declared, one_not_other, said
from walleye_cli.ingest.questions import Answer
from walleye_cli.messages import with_remedy
from walleye_cli.text import quoted

col = pl.col
_LONGEST_TRIP_HOURS, _AFTERNOON = 24, 13
# How a code that the vocabulary does not list is read, until its question is answered.
GOING = (
    ".*(incompl|inprog|inprocess|ongoing|unfinish|uncompl|partial|still|continu|midtrip|underway).*|"
    "not.*(compl|finish|done|over|end).*|(stillor)?fishing|active|open|i|ic|inc|ip"
)
OVER = ".*(compl|finish|done|ended|endoftrip|leaving|quit).*|over|closed|full(trip)?|c|ct|comp"
_BREAKS = ("not_fishing_hhmm", "not_fishing_hours", "not_fishing_minutes")


def _hhmm(cell: str, style: Style) -> int:
    return cells.whole(re.sub(r"^(\d+):(\d\d)(:00)?$", r"\1\2", cell), style)


VOCABULARY = (
    define("party_size", int, "Anglers in the party", cells.whole, low=1, high=100),
    tally("non_anglers", "People in the party who did not fish", 100),
    choice("party_counts", "anglers everyone", "whether `party_size` includes `non_anglers`"),
    define("start", float, "When the trip began", cells.moment, unit="h"),
    define("end", float, "When it ended", cells.moment, unit="h"),
    *clock_parts.fields("start"),
    *clock_parts.fields("end"),
    amount("minutes", "Minutes fished, alone or beyond the whole hours", 1440, telling=True),
    amount("party_hours", "Hours fished by all the party's anglers, added up", 2400, unit="h"),
    define("not_fishing_hhmm", int, "Time not fishing during the trip, where 130 is 1:30", _hhmm,
           low=0, high=2400, telling=True),
    define("not_fishing_hours", float, "The same in hours", cells.duration, low=0, high=24, telling=True),
    amount("not_fishing_minutes", "The same in minutes", 1440, telling=True),
    choice("hours_are", "fished elapsed", "whether `hours` still include the time not fishing"),
    define("complete", bool, "The trip was over",
           worded({None: UNKNOWN, False: f"{NO}|{GOING}", True: f"{YES}|{OVER}"}, "complete or incomplete"),
           telling=True),
    define("incomplete", bool, "The party was still fishing", yes_no(), telling=True),
)  # fmt: skip
PASSING = " ".join(item.name for item in VOCABULARY if item.name not in ("party_size", "complete"))


def derive(parsed: Parsed) -> None:
    """Fill in `party_size`, `hours` and `complete`."""
    _derive_anglers(parsed)
    _derive_hours(parsed)
    parsed.rows = parsed.rows.with_columns(complete=pl.coalesce("complete", ~col("incomplete")))
    if parsed.rows["complete"].is_null().all():
        parsed.rows = parsed.rows.with_columns(complete=True)


def rules() -> Iterator[Rule]:
    hours = col("hours")
    yield ["anglers"], col("party_size") < 1, with_remedy("the party has no anglers", "Correct it")
    yield ["party_size", "anglers"], col("party_size").is_null(), with_remedy("no party_size is given", "Fill it in")
    yield (
        ["start_minute", "end_minute"],
        hours.is_null(),
        with_remedy("the start or end of the trip has no minute", "Fill it in"),
    )
    odd = (hours <= 0) | (hours > _LONGEST_TRIP_HOURS)
    yield (
        list(_BREAKS),
        odd & (col("hours_off") > 0),
        with_remedy("the time not fishing is as long as the trip", "Correct it"),
    )
    yield (
        ["hours", "end", "end_hour"],
        odd,
        with_remedy("the trip is not between 0 and 24 hours long", "Check AM and PM"),
    )


def _derive_anglers(parsed: Parsed) -> None:
    """Only those who fished count. Beside the size of the party, a number of anglers that never exceeds it is them."""
    party, anglers = col("party_size"), col("anglers").cast(pl.Int64)
    size, fishing = parsed.headers.get("party_size", ""), parsed.headers.get("anglers", "")
    if not size:
        parsed.rows = parsed.rows.with_columns(party_size=anglers)
    elif declared(parsed, "party_size") and fishing:
        return
    elif fishing and parsed.rows.select(party.ne(anglers).any()).item():
        if "angler" in size.lower() or parsed.rows.select((anglers > party).any()).item():
            answers = [
                one_not_other(f"{quoted(header)} is the anglers in the party", "party_size", header, other)
                for header, other in ((size, fishing), (fishing, size))
            ]
            ask(parsed, "anglers", party != anglers, f"is not read, and {quoted(size)} gives the anglers", *answers)
        else:
            parsed.rows = parsed.rows.with_columns(party_size=anglers)
            parsed.notes.append(f"{quoted(fishing)} was read as those who fished, and {quoted(size)} as everyone.")
    elif said(parsed, "party_counts") == "everyone":
        parsed.rows = parsed.rows.with_columns(party_size=party - col("non_anglers").fill_null(0))
    elif not (fishing or parsed.has("party_counts") or "angler" in size.lower()):
        ask(
            parsed,
            "party_size",
            col("non_anglers") > 0,
            "is read as the anglers alone",
            constant("It counts only those who fished", party_counts="anglers"),
            constant("It includes those who did not fish", party_counts="everyone"),
        )


def _derive_hours(parsed: Parsed) -> None:
    """Hours fished are those given, or else the end less the start less the time not fishing."""
    for time in ("start", "end", "time"):
        clock_parts.join(parsed, time)
    _derive_hours_off(parsed)
    minutes, off = col("minutes") / 60, col("hours_off")
    beyond = (minutes < 1).all() & (col("hours") % 1 == 0).all()
    given = pl.coalesce(pl.when(beyond).then(col("hours") + minutes), "hours", minutes)
    by_clock = _by_clock(off)
    if parsed.has("hours", "minutes") and not parsed.has("hours_are"):
        already_less = ((given - by_clock).abs() < off / 2).fill_null(False)
        ask(
            parsed,
            "hours" if parsed.has("hours") else "minutes",
            given.is_not_null() & (off > 0) & ~already_less,
            "is read as time fished, from which the time not fishing was already taken",
            constant("It is the time fished", hours_are="fished"),
            constant("It is the whole trip: take off the time not fishing", hours_are="elapsed"),
        )
    fished = given - off if said(parsed, "hours_are") == "elapsed" else given
    parsed.rows = parsed.rows.with_columns(hours=pl.coalesce(fished, by_clock, col("party_hours") / col("party_size")))


def _by_clock(off: pl.Expr) -> pl.Expr:
    start, end = col("start"), col("end")
    # A time with a date is in hours since the calendar began, so is far above 48.
    dated = (start > 48) & (end > 48)
    start, end = (pl.when(dated | (time <= 48)).then(time).otherwise(time % 24) for time in (start, end))
    overnight = (end < start) & (start % 24 >= _AFTERNOON)
    return ((end - start + 24 * overnight.cast(pl.Int32) - off) * 60).round() / 60


def hours_by_clock(parsed: Parsed) -> pl.Series:
    """Each row's end less its start and its time not fishing, before `derive` has run."""
    joined = replace(parsed)
    for time in ("start", "end"):
        clock_parts.join(joined, time)
    return joined.rows.select(_by_clock(hours_off(parsed))).to_series()


def hours_off(parsed: Parsed) -> pl.Expr:
    """The time not fishing. A blank is none, or what the party's other rows say."""
    hhmm = col("not_fishing_hhmm")
    parts = (hhmm // 100 + hhmm % 100 / 60, col("not_fishing_hours"), col("not_fishing_minutes") / 60)
    off = pl.coalesce(parts[0], pl.sum_horizontal(parts[1:]))
    if parsed.has("interview") and parsed.has(*_BREAKS):
        blank = pl.all_horizontal(col(_BREAKS).is_null()) & col("interview").is_not_null()
        off = pl.when(blank).then(off.max().over("wbic", "name", "date", "interview", "start")).otherwise(off)
    return off


def _derive_hours_off(parsed: Parsed) -> None:
    hhmm = col("not_fishing_hhmm")
    parsed.rows = parsed.rows.with_columns(hours_off=hours_off(parsed))
    if parsed.has("not_fishing_hhmm") and not declared(parsed, "not_fishing_hhmm"):
        header = parsed.headers["not_fishing_hhmm"]
        ask(
            parsed,
            "not_fishing_hhmm",
            (hhmm > 0) & (hhmm % 100 >= 60).any(),
            "is read as hours and minutes, although some values end in 60 or more",
            Answer("130 is 1:30, and 90 is 90 minutes", {"columns": {"not_fishing_hhmm": header}}),
            Answer("It is in minutes", {"columns": {"not_fishing_minutes": header}}),
        )
