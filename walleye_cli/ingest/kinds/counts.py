"""Creel counts. Sections, kinds of angler and shifts divide a day; `methods.creel` adds them up."""

import re
from collections.abc import Iterator

import polars as pl

from walleye_cli.ingest.columns import cells, unread
from walleye_cli.ingest.columns.cells import Style, word
from walleye_cli.ingest.columns.fields import amount, code, define, yes_no
from walleye_cli.ingest.kind import USABLE, Clue, Folder, Kind, Parsed, Rule, header_words, set_aside
from walleye_cli.ingest.kinds import clock_parts, shifts, unlikely
from walleye_cli.ingest.kinds.creel_design import ask, choice, constant, said
from walleye_cli.ingest.questions import Answer, ignore_column, read_column
from walleye_cli.ingest.records.overlap import Records
from walleye_cli.messages import with_remedy
from walleye_cli.reasons import reading
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.text import quoted

col = pl.col
PARTS = ["section", "angler_type", "shift"]
_ANGLERS_PER_BOAT = (2, 1.5, 2.5)
_LAKE = ["wbic", "name"]
_TYPES = {
    "boat": "b|boats?(anglers?|fishing)?",
    "shore": "s|(shore|shoreline|bank)(anglers?|fishing)?",
    "ice": "i|ice.*",
    "pier": "pier",
}
_WHOLE = r"(all|whole|entire) .*|(all|whole|entire)(lake|sections|zones|areas|anglers|types)?|both|combined|lake ?wide"
_SHIFTS = "am|pm|morning|afternoon|evening|early|late"


def _part(cell: str, _: Style) -> str | None:
    return None if re.fullmatch(_WHOLE, header_words(cell)) else word(cell) or None


def _angler_type(cell: str, style: Style) -> str | None:
    return next((name for name, pattern in _TYPES.items() if re.fullmatch(pattern, word(cell))), _part(cell, style))


VOCABULARY = (
    define("section", str, "Section of the lake", _part),
    define("angler_type", str, "boat, shore, ice or the file's own word", _angler_type),
    define("shift", str, "The clerk's shift", code),
    *clock_parts.fields("time"),
)
CLUES = (
    unread.DAY_TYPE,
    Clue("angler_type", r"(angler|fishing|party|trip) (mode|class|cat)|^mode$|boat (or )?shore|platform",
         alone="(boat|shore|bank|ice|pier|dock)(anglers?|fishing)?", unless=r"\bcount|\bunit"),
    Clue("section", r"\b(section|sect|zone|basin|sector|bay|subarea|region|segment|reach|route|arm)\b|^(lake )?area$",
         alone="(north|south|east|west|upper|lower|middle|central)(east|west|ern)?(basin|bay|end|arm|half)?",
         unless="wind"),
    Clue("shift", r"\bshift\b(?! (hours|hrs|len|start|end))", alone=_SHIFTS),
)  # fmt: skip
_WIDE = {f"{name}_anglers": name for name in _TYPES}
_VOCABULARY = (
    amount("anglers", "Anglers in one count", 100_000),
    *(
        amount(name, f"Of the {kind} anglers alone", 100_000, telling=True)
        for name, kind in _WIDE.items()
    ),
    amount("boats", "Fishing boats in one count", 100_000, telling=True),
    define("anglers_per_boat", float, "Anglers in each of the `boats`, on average", cells.number, low=0, high=20),
    define("day_hours", float, "Length of the fishing day, or of the shift", cells.duration,
           low=0.5, high=24, unit="h"),
    define("open", bool, "The fishery was open that day", yes_no("o|open", "c|closed")),
    define("closed", bool, "It was closed", yes_no("closed", "open")),
    choice("anglers_are", "everyone others", "whether `anglers` includes those in the columns for each type"),
    *shifts.VOCABULARY,
    *VOCABULARY,
)  # fmt: skip
_CLUES = (
    *CLUES,
    Clue("open", r"status|season|fishery", "open|closed", "open|closed", flag=False),
    Clue("closed", r"\bclos(ed|ure)\b", alone=""),
    Clue("open", r"\bopen\b", unless="water"),
    unread.NOT_TO_COUNT,
)
# Headers that suggest a count of one type of angler. Boat does not, for it may count boats.
_MAY_COUNT = {"shore": "shore_anglers", "bank": "shore_anglers", "pier": "pier_anglers", "dock": "pier_anglers"}
_DESCRIBES = r"weather|temp|wind|sky|cloud|precip|rain|wave|pressure|clerk|observer|crew|initials|time|hour|" + (
    r"\b(count|circuit|pass|run|rep|replicate|sample|seq)( (no|num|number|id|order))?$"
)


def _derive(parsed: Parsed) -> None:
    parsed.rows = parsed.rows.with_columns(open=pl.coalesce("open", ~col("closed")))
    clock_parts.join(parsed, "time")
    if parsed.has("boats") and not parsed.has("boat_anglers"):
        _derive_boat_anglers(parsed)


def _derive_boat_anglers(parsed: Parsed) -> None:
    """boat anglers = boats x anglers per boat"""
    header, boats = parsed.headers["boats"], col("boats")
    if parsed.has("anglers_per_boat"):
        anglers = pl.when(boats == 0).then(0.0).otherwise(boats * col("anglers_per_boat"))
        parsed.rows = parsed.rows.with_columns(boat_anglers=anglers)
        parsed.headers["boat_anglers"] = header
        parsed.notes.append(f"The anglers in boats are {quoted(header)} times the anglers per boat.")
        return
    times = "It counts boats: multiply by {:g} anglers per boat (change anglers_per_boat in walleye.toml to your own)"
    ask(
        parsed,
        "boats",
        boats > 0,
        "is not read, for the number of anglers in a boat is not known",
        *(
            [ignore_column(header)]
            if parsed.has("anglers", *_WIDE)
            else [Answer("Do not use the file", {"ignore": True})]
        ),
        *(constant(times.format(n), anglers_per_boat=n) for n in _ANGLERS_PER_BOAT),
        read_column(header, "boat_anglers", "The anglers in boats, and not the boats"),
    )


def _rules(parsed: Parsed) -> Iterator[Rule]:
    is_open = col("open").fill_null(True)
    if parsed.has("boats"):
        no_rate = (col("boats") > 0) & col("boat_anglers").is_null()
        needed = parsed.has("anglers_per_boat") or not parsed.has("anglers", *_WIDE)
        remedy = "Fill it in, or answer the question with `walleye check --ask`"
        yield ["anglers_per_boat"], no_rate & needed, with_remedy("no anglers_per_boat is given", remedy)
    nobody = pl.all_horizontal(col("anglers", *_WIDE).is_null())
    yield ["anglers", *_WIDE], nobody & is_open, with_remedy("no anglers is given", "Fill it in")
    yield ["day_hours"], col("day_hours").is_null() & is_open, with_remedy("no day_hours is given", "Fill it in")
    if parsed.has("shift_chance"):
        yield (
            ["shift_chance"],
            col("shift_chance").is_null() & is_open,
            with_remedy("no shift_chance is given", "Fill it in"),
        )


def _reduce(parsed: Parsed) -> None:
    for header in parsed.unread:
        counted = col(f"unread {header}").cast(pl.Float64, strict=False) > 0
        if (ours := _MAY_COUNT.get(word(header))) and parsed.rows.select(counted.any()).item():
            parsed.ask_column(header, counted, guess=None if parsed.has(ours) else ours)
    # Counts that an unread column tells apart are not repeats of each other.
    dividers = parsed.dividers([*_LAKE, "date", *PARTS], _DESCRIBES)
    for header, divided in dividers:
        if header not in parsed.open_columns:
            parsed.ask_column(header, divided)
    told = [col(f"unread {header}") for header, _ in dividers]
    parsed.rows = parsed.rows.with_columns(told_by=pl.concat_str(pl.lit(""), *told, separator="|"))
    shifts.settle(parsed)
    if parsed.has(*_WIDE):
        _one_row_for_each_type(parsed)


def _one_row_for_each_type(parsed: Parsed) -> None:
    """Turn columns of boat, shore and ice anglers into a row for each type.

    A column `anglers` beside them is their total, unless it is sometimes less than their sum: then it is everyone else.
    """
    wide = [name for name in _WIDE if parsed.has(name)]
    rest = col("anglers") - pl.sum_horizontal(wide)
    is_total = parsed.rows.select((rest >= 0).filter(USABLE).mean()).item()
    if parsed.has("anglers_are"):
        rest = col("anglers") if said(parsed, "anglers_are") == "others" else rest
    elif is_total is not None and is_total < 0.9:
        rest = col("anglers")
        parsed.notes.append(
            f"{quoted(parsed.headers['anglers'])} is not the total, so the other counts were added to it."
        )
    elif is_total is not None and "total" not in parsed.headers["anglers"].lower():
        names = ", ".join(quoted(parsed.headers[name]) for name in wide)
        ask(
            parsed,
            "anglers",
            rest > 0,
            f"is read as the total, which includes {names}",
            constant("It is the total", anglers_are="everyone"),
            constant("It counts other anglers, so the columns add", anglers_are="others"),
        )
    columns = {_WIDE[name]: col(name) for name in wide}
    if parsed.rows.select((rest > 0).any()).item():
        columns["other" if "shore" in columns else "shore"] = rest.clip(lower_bound=0)
    # A blank beside another type's count is nobody of this type.
    parts = [
        parsed.rows.with_columns(anglers=anglers.fill_null(0), angler_type=pl.lit(kind))
        for kind, anglers in columns.items()
    ]
    parsed.rows = pl.concat(parts).sort("row", maintain_order=True)


def _combine(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    records = Records(
        "creel counts", f"date {' '.join(PARTS)}", "time anglers", "day_type open", flag_added=True, apart="time"
    )
    rows = records(_without_restated(rows), folder)
    count = pl.struct("wbic", "date", "time", *PARTS, "anglers", "day_hours", "told_by", "category")
    again = USABLE & col("time").is_not_null() & ~count.is_first_distinct()
    within = pl.struct(count, "file")
    folder.ledger.caution(
        rows.filter(again & ~within.is_first_distinct()).group_by(LAKE_YEAR).len(),
        reading.COUNTS_REPEATED.of("len"),
    )
    return set_aside(rows, again, "duplicate", "identical to another count at the same time")


def _without_restated(rows: pl.DataFrame) -> pl.DataFrame:
    """Set aside a count of the whole lake on a day that has counts of its parts, for it is their total."""
    for part in ("section", "angler_type"):
        divided = (col(part).filter(USABLE).drop_nulls().n_unique() > 1).over("wbic", "date")
        rows = set_aside(rows, col(part).is_null() & divided, "duplicate", f"the day is also counted by {part}")
    return rows


_PASSING = (
    f"closed {' '.join(_WIDE)} boats anglers_per_boat anglers_are shift_chance hours_of {clock_parts.names('time')}"
)
KINDS = (
    Kind(
        "creel_counts",
        "Instantaneous counts of anglers",
        "a count of the lake, or of a `section`, `angler_type` or `shift`, which add. Times of day average. "
        "A closed day is no sample",
        needs=f"date anglers|{'|'.join(_WIDE)}|boats day_hours",
        may_have=f"time {' '.join(PARTS)} day_type open covers {_PASSING}",
        lenient="time time_hour time_minute day_type",
        blank_ok="anglers day_hours",
        passing=f"covers {_PASSING}",
        vocabulary=_VOCABULARY,
        clues=_CLUES,
        precedence=23,
        by_season=True,
        sees_every_column=True,
        derive=_derive,
        rules=_rules,
        reduce=_reduce,
        doubts=lambda _: [unlikely.towering("anglers", "anglers")],
        combine=_combine,
    ),
)
