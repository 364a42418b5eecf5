"""Test a sheet's values against what its rows are taken to mean, and reread them where they mean something else.

Where a test holds, one of three things happens:

    walleye.toml says true, or no other reading is possible    the rows are reread, with a note
    it says false                                              they are read as usual
    it says nothing                                            the file has a question, and they are read as usual

An answer is the line `meanings = { running_total = true }` in the file's [[files]] entry. If a later file under that
entry has rows that cannot be read so, the answer has gone stale, and that file has the question again.
"""

import importlib
import pkgutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

import polars as pl

from walleye_cli.ingest import meanings
from walleye_cli.ingest.kind import Parsed
from walleye_cli.ingest.questions import Answer, OpenPoint
from walleye_cli.reasons import reading
from walleye_cli.text import plural, quoted

col = pl.col
Test = Callable[[Parsed], pl.Expr | pl.Series | None]
"""Says on which rows something is so. None means none, and is the quick way out for a sheet that lacks a column."""
Step = Literal["cells", "rows", "lakes"]
_SAMPLES = 4


@dataclass(frozen=True)
class Meaning:
    """Another thing that rows may mean, and how to tell.

    - `name`: its key under `meanings` in walleye.toml. Users keep it, so it never changes.
    - `kinds`: the kinds of table that it applies to, separated by spaces.
    - `field`: the column that it is about. A sheet without that column is not tested.
    - `holds`: the rows whose values fit this meaning better than the usual one.
    - `seen`: what was seen there, to follow the header: "never falls, as a running total does".
    - `usual`, `other`: the two answers, in words.
    - `reread`: changes `parsed.rows` where its second argument is true.
    - `possible`: the rows that could have this meaning, though they are too few to show it. An answer of true rereads
      all of them. Without it, only the rows on which the test holds are reread.
    - `certain`: no other reading is possible where the test holds, so there is no question.
    - `step`: "cells" comes before the kind's own rules. "rows" comes after each row's values have been derived and
      judged, so it has `category`, and before rows are folded into records. "lakes" comes once the lakes have been
      looked up: a record then has its lake's area as `listed_ha`, and as `water` its WBIC, or its chain's.
    - `rivals`: other meanings of the same sign, which the same question offers.
    """

    name: str
    kinds: str
    field: str
    holds: Test
    seen: str
    usual: str
    other: str
    reread: Callable[[Parsed, pl.Series], None]
    possible: Test | None = None
    certain: bool = False
    step: Step = "cells"
    rivals: Sequence["Meaning"] = ()


@cache
def table() -> list[Meaning]:
    """Every test, in the order in which they run."""
    modules = (
        importlib.import_module(f"{meanings.__name__}.{m.name}") for m in pkgutil.iter_modules(meanings.__path__)
    )
    return [meaning for module in modules for meaning in getattr(module, "MEANINGS", ())]


def check(kind: str, parsed: Parsed, step: Step) -> None:
    """Apply this step's tests to a sheet of this kind."""
    for meaning in table():
        if meaning.step == step and kind in meaning.kinds.split() and parsed.has(meaning.field):
            _apply(meaning, parsed)


def tested(kind: str, step: Step) -> bool:
    return any(meaning.step == step and kind in meaning.kinds.split() for meaning in table())


def _where(test: Test, parsed: Parsed) -> pl.Series:
    found = test(parsed)
    if found is None:
        return pl.repeat(False, parsed.rows.height, eager=True)
    return parsed.rows.with_columns(at=found)["at"].fill_null(False)


def _apply(meaning: Meaning, parsed: Parsed) -> None:
    meaning = next((rival for rival in meaning.rivals if parsed.rule.meanings.get(rival.name)), meaning)
    answer = parsed.rule.meanings.get(meaning.name)
    if answer is False:
        return
    if answer and meaning.possible:
        possible = _where(meaning.possible, parsed)
        if (stale := ~possible & parsed.rows[meaning.field].is_not_null()).any():
            _ask(meaning, parsed, stale, f"does not fit the answer that was saved ({meaning.other.lower()})")
        _reread(meaning, parsed, possible)
    elif (holds := _where(meaning.holds, parsed)).any():
        if answer or meaning.certain:
            _reread(meaning, parsed, holds)
        else:
            _ask(meaning, parsed, holds, meaning.seen)


def _reread(meaning: Meaning, parsed: Parsed, where: pl.Series) -> None:
    if where.any():
        first = parsed.rows["row"].filter(where)[0]
        header, rows = quoted(parsed.headers[meaning.field]), plural(int(where.sum()), "row")
        parsed.notes.append(f"{header} was read again in {rows} (first: row {first}). {meaning.other}.")
        meaning.reread(parsed, where)


def _ask(meaning: Meaning, parsed: Parsed, where: pl.Series, seen: str) -> None:
    rows = parsed.rows.filter(where)
    samples = [
        f"{value:g}" if isinstance(value, float) else str(value)
        for value in rows[meaning.field].drop_nulls()[:_SAMPLES]
    ]
    usual = Answer(meaning.usual, {"meanings": {meaning.name: False}})
    others = [Answer(each.other, {"meanings": {each.name: True}}) for each in (meaning, *meaning.rivals)]
    meanwhile = f"{seen}, from row {rows['row'][0]}. For now: {meaning.usual[0].lower()}{meaning.usual[1:]}"
    point = OpenPoint("design", parsed.headers[meaning.field], meanwhile, [usual, *others], samples=samples)
    parsed.ask(point, pl.lit(where))
    parsed.caution(pl.lit(where), reading.MEANING_IN_DOUBT(quoted(point.name), seen))
