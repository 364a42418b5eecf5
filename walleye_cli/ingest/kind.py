"""What a kind of table declares, and what its rules are given to work on."""

import functools
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.ingest.columns.fields import COMMON, Field
from walleye_cli.ingest.formats.sheet import Cells
from walleye_cli.ingest.questions import OpenPoint, ignore_column
from walleye_cli.ingest.records.ledger import CONFIRMATIONS, FILE, ROW, Ledger, with_caution
from walleye_cli.reasons import Reason
from walleye_cli.schema import Column, Table
from walleye_cli.settings.inputs import FileRule, IngestSettings
from walleye_cli.tables.chains import CHAINS

col = pl.col
Rule = tuple[list[str], pl.Expr, str]
"""The fields at fault, the rows that break a rule, and the reason, made by `messages.with_remedy`."""


def set_aside(
    rows: pl.DataFrame, where: pl.Expr, category: str, reason: str | pl.Expr, overrule: bool = False
) -> pl.DataFrame:
    """Mark the rows `where` as not to be used, by filling in their `category` and `reason`.

    A row that is already set aside keeps its first reason, unless `overrule`.
    """
    mask = rows.with_columns(at=where.fill_null(False) & (pl.lit(overrule) | USABLE))["at"]
    if not mask.any():
        return rows
    return rows.with_columns(
        category=pl.when(mask).then(pl.lit(category)).otherwise("category"),
        column=pl.when(~mask).then("column"),
        reason=pl.when(mask).then(pl.lit(reason) if isinstance(reason, str) else reason).otherwise("reason"),
    )


USABLE = col("category").is_null()


def header_words(header: str) -> str:
    """'TripStatus' and 'TRIP_STATUS' are both 'trip status'."""
    return " ".join(re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header.replace("#", " no ")).lower()))


def unread(header: str) -> str:
    """The name under which a column that was not read travels with the rows."""
    return f"unread {header}"


@dataclass(frozen=True)
class Clue:
    """How to tell that a column under an unknown header is `field`, when the file has no such column.

    The four texts are regular expressions. Unless its header matches `unless`, the column is read as the field when:

    - its values all match `alone`, whatever its header; or
    - its header matches `header`, and its values match `values` (by default, if the field can parse them).

    A column that is read in this way is open. If only the header matches, the column is not read and, with `flag`, is
    open even if it is listed as harmless. A clue with no field reads nothing: it does the same for a column that
    varies and has values that do not match `values`.
    """

    field: str | None
    header: str = ""
    values: str = ""
    alone: str = ""
    unless: str = ""
    flag: bool = True

    def suits(self, header: str) -> bool:
        text = header_words(header)
        return bool(self.header and re.search(self.header, text) and not self.bars(header))

    def bars(self, header: str) -> bool:
        return bool(self.unless and re.search(self.unless, header_words(header)))


@dataclass(frozen=True)
class Doubt:
    """A test for records that may be wrong.

    - `field`: the value in question.
    - `where`: true on the rows in which it may be wrong.
    - `reason`: the sentence for the user. `shown` has the values for its gaps.
    - `expected`: a usual value to put in its place, for judging how much it matters.
    - `impossible`: the value cannot be true, and is set aside. Otherwise it is used, and listed in `odd_values`.
    - `only_if`: a quicker test that every such row passes. If no row does, `where` is not worked out.
    """

    field: str
    where: pl.Expr
    reason: Reason
    expected: pl.Expr
    shown: Sequence[pl.Expr]
    impossible: bool = False
    only_if: pl.Expr | None = None


@dataclass(frozen=True)
class SpeciesDoubt:
    """An open point about a species or a blank, and its rows' `places`. If `left_out`, their fish are not counted."""

    point: OpenPoint
    places: "Parsed"
    left_out: bool


@dataclass
class Typed:
    """A column as it was typed, for a test of meaning: its `cells`, in the spreadsheet's `rows`.

    In a measurement, `numbers` has each distinct cell's number before any limit was applied, and `unit` is that of the
    header. `other_units` keeps the batches that were found to be in another.
    """

    rows: np.ndarray
    cells: Cells
    numbers: pl.Series | None = None
    unit: str | None = None
    other_units: pl.DataFrame | None = None


@dataclass
class Parsed:
    """One sheet as typed rows, with what was found in reading it. A kind's rules change it in place.

    - `name`: the file, with the sheet of a workbook in brackets.
    - `rows`: the spreadsheet's `row` number, and a column for each field of the kind.
    - `faults`: the row, field, header and reason of each value that could not be read. It is null in `rows`.
    - `headers`: the file's header for each field that it has. `mapping` says the same in words, for the user.
    - `skipped`: entries for `set_aside` about rows that are not in `rows`, such as totals and other species.
    - `notes`: sentences for the user about the file.
    - `unread`: for a kind that `sees_every_column`, the unknown headers whose text is carried in `rows`.
    - `not_read`: every header that was not read. `ignored` has those of them that walleye.toml lists.
    - `column_points`: by header, the point that could be raised about each unread or guessed column.
    - `open_columns`: the headers of those that are open, each with the rows that may rest on it (None for all). Their
      points are raised after the kind's rules, unless those have raised one of that name or `settle`d the column.
    - `species_doubts`: open points about rows that may be, or may not be, of the species.
    - `cautions`: flags for lake-years.
    - `typed`: each field's column as it was typed.
    - `rule`: what walleye.toml says about the file. `questions` has what is still not known.
    """

    name: str
    rows: pl.DataFrame
    faults: pl.DataFrame
    headers: dict[str, str]
    mapping: list[str]
    skipped: list[dict[str, Any]]
    notes: list[str]
    unread: list[str]
    not_read: list[str]
    ignored: Sequence[str]
    column_points: dict[str, OpenPoint]
    open_columns: dict[str, np.ndarray | None]
    species_doubts: Sequence[SpeciesDoubt]
    rule: FileRule
    settings: IngestSettings
    typed: dict[str, Typed]
    cautions: list[pl.DataFrame] = field(default_factory=list)
    questions: list[OpenPoint] = field(default_factory=list)

    @classmethod
    def of_records(
        cls, name: str, rows: pl.DataFrame, headers: dict[str, str], rule: FileRule, settings: IngestSettings
    ) -> "Parsed":
        """A sheet that has been read already, to be looked at again."""
        return cls(
            name, rows, pl.DataFrame(), headers, mapping=[], skipped=[], notes=[], unread=[], not_read=[], ignored=[],
            column_points={}, open_columns={}, species_doubts=[], rule=rule, settings=settings, typed={},
        )  # fmt: skip

    def has(self, *names: str) -> bool:
        """Whether the sheet has a column for any of these fields."""
        return any(name in self.headers for name in names)

    def as_typed(self, name: str, text: bool = False) -> pl.Series:
        """For each row, the number typed for the measurement `name`, with no unit applied; or the cell's `text`."""
        typed = self.typed[name]
        values = pl.Series(typed.cells.values, dtype=pl.String) if text or typed.numbers is None else typed.numbers
        rows = self.rows["row"].to_numpy()
        places = slice(None) if np.array_equal(rows, typed.rows) else np.searchsorted(typed.rows, rows)
        return values.gather(typed.cells.codes[places])

    def faulty(self, name: str) -> pl.Expr:
        """True on the rows whose value for the field `name` could not be read."""
        return col("row").is_in(self.faults.filter(field=name)["row"].implode())

    def caution(self, where: pl.Expr, message: str) -> None:
        """Flag the lake-years of these rows, with a message made from a `Reason`. With no year, it is every one."""
        year = col("year") if "year" in self.rows.columns else pl.lit(None, pl.Int64)
        said = with_caution(self.rows.select("wbic", "name", "county", year=year, at=where).filter("at"), message)
        if said.height:
            self.cautions.append(said.drop("at").unique())

    def ask(self, point: OpenPoint, where: pl.Expr | None = None) -> None:
        """Add a point to the file's question, and flag the lake-years of the rows `where`, or of every row."""
        self.questions.append(point)
        self.caution(pl.lit(True) if where is None else where, point.flag)

    def ask_column(self, header: str, where: pl.Expr | None = None, guess: str | None = None) -> None:
        """Raise the usual point about a column, flagging only the rows `where`. `guess` is its likely field."""
        point = self.column_points.get(header) or OpenPoint("column", header, "is not read", [ignore_column(header)])
        likely = next((answer for answer in point.answers if guess in answer.rule.get("columns", ())), point.guess)
        if not any(asked.name == header for asked in self.questions):
            self.questions.append(replace(point, guess=likely))
        self.caution(pl.lit(True) if where is None else where, point.flag)

    def settle(self, header: str) -> None:
        """Close a column that the kind's rules have read, or have shown to change nothing."""
        self.open_columns.pop(header, None)

    def flag_column(self, header: str, where: pl.Expr) -> None:
        """Open a column, even one listed as harmless, if there are rows `where` it seems to matter."""
        if header not in self.open_columns and self.rows.select(where.any()).item():
            self.ask_column(header, where)

    def entry(self, line: str) -> str:
        """A [[files]] entry for this file that holds `line`, to paste into walleye.toml."""
        file = re.sub(r" \[.*\]$", "", self.name)
        return f"\n[[files]]\npattern = {toml_text(file)}\n{line}\n"

    def dividers(self, key: Sequence[str], harmless: str = "") -> list[tuple[str, pl.Expr]]:
        """Unread columns whose values differ among usable rows that have the same `key`, such as a basin.

        Each comes as (header, true on the rows that it divides). Serial numbers, comments and headers that match the
        pattern `harmless` are passed over.
        """
        found = []
        for header in self.unread:
            if re.search(f"{_SAYS_NOTHING}|{harmless or '$^'}", header_words(header)):
                continue
            values = col(unread(header))
            divided = USABLE & (values.filter(USABLE).n_unique().over(*key) > 1)
            serial = self.rows.height > 10 and self.rows[unread(header)].n_unique() == self.rows.height
            if not serial and self.rows.select(divided.any()).item():
                found.append((header, divided))
        return found


_SAYS_NOTHING = r"^(x|id|row|index|object ?id|record|rec)( (id|no|num|number))?$|note|comment|remark|enter|modif|updat"


def toml_text(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


@dataclass(frozen=True)
class Folder:
    """What a kind's rules may use in combining its files.

    `preferred` names the sheets with prefer = true in walleye.toml, and `ledger` takes notes and cautions. `rows` holds
    the used rows of each kind that this one `consults`, `confirmed` the [[confirm]] entries, and `chains` that table.
    """

    settings: IngestSettings
    preferred: Collection[str]
    ledger: Ledger
    rows: dict[str, pl.DataFrame]
    confirmed: pl.DataFrame = field(default_factory=CONFIRMATIONS.empty)
    chains: pl.DataFrame = field(default_factory=CHAINS.empty)


@dataclass(frozen=True)
class Glimpse:
    """What the top of a sheet shows, for deciding its kind.

    `present` names the fields in its `header`. `distinct_lakes` is the number of different lakes divided by the number
    of rows seen: 1 in a list of lakes, near 0 in a list of fish, and None with no rows.
    """

    header: Sequence[str]
    present: Collection[str]
    distinct_lakes: float | None
    has_lake_column: bool


def _nothing(*_: object) -> None:
    return None


@dataclass(frozen=True)
class Kind:
    """One kind of input table: how to recognise it, and the rules that turn its rows into records.

    `name` is the table's name. `meaning` and `row_is` describe it, and one of its rows, in the manual.

    Its fields. A list of fields is one string, separated by spaces:

    - `needs`: the header must have each, and every row must fill them. `a|b` is a choice.
    - `may_have`: read if they are there.
    - `never`: a sheet with one of these is not of this kind.
    - `lenient`: a bad value here is set aside alone. In any other field it takes its row along.
    - `blank_ok`: needed in the header, but a row may leave them blank.
    - `passing`: used by the rules, and left out of the table.
    - `adds`: columns that the rules make. `merged` declares the whole table instead, if `finish` reshapes it.
    - `appends`: columns that follow `file` and `row`, so that those of earlier releases keep their places.
    - `vocabulary`: definitions of the fields that are not in `fields.COMMON`.

    Recognising it:

    - `precedence`: of the kinds that fit a sheet, the lowest is taken. A kind with none is taken whenever it fits and
      needs a column that the other would leave unread, so a new kind seldom wants one.
    - `clues`: how to read or flag columns under unknown headers.

    Reading it:

    - `consults`: the lake lists, or kinds of lower precedence, whose rows its rules may use.
    - `by_season`: its year is the harvest season, so January to March belong to the year before.
    - `sees_every_column`: its rules are given the unread columns too.
    - `keeps_other_species`, `keeps_totals`: such rows reach its rules, marked, where they would be skipped.
    - `descriptive`: it describes lakes, so a column that is merely unknown is asked about, but flags no verdict.
    - `shown_only`: no estimate rests on it, so its faults are listed but flag no lake-year.
    - `lists_lakes`: it says which lakes there are, so it is read first, and any other kind may rest on it.

    Its rules, in the order that they run:

    - `accepts` may turn down a sheet whose header fits;
    - `derive` fills in what follows from a row's cells, and `rules` says which rows cannot be true;
    - `reduce` makes one sheet's rows into records, setting aside those that it folds into others;
    - `doubts` judges values against each other, over all the files;
    - `combine` sets aside what the files repeat;
    - `finish` makes the table from the rows that are used.
    """

    name: str
    meaning: str
    row_is: str
    needs: str
    may_have: str = ""
    never: str = ""
    lenient: str = ""
    blank_ok: str = ""
    passing: str = ""
    consults: str = ""
    adds: Sequence[Column] = ()
    appends: Sequence[Column] = ()
    vocabulary: Sequence[Field] = field(default=(), repr=False)
    clues: Sequence[Clue] = field(default=(), repr=False)
    precedence: int | None = None
    by_season: bool = False
    sees_every_column: bool = False
    keeps_other_species: bool = False
    keeps_totals: bool = False
    descriptive: bool = False
    shown_only: bool = False
    lists_lakes: bool = False
    merged: Table | None = field(default=None, repr=False)
    accepts: Callable[[Glimpse], bool] = lambda _: True
    derive: Callable[[Parsed], None] = _nothing
    rules: Callable[[Parsed], Iterable[Rule]] = lambda _: ()
    reduce: Callable[[Parsed], None] = _nothing
    doubts: Callable[[IngestSettings], Iterable[Doubt]] = lambda _: ()
    combine: Callable[[pl.DataFrame, Folder], pl.DataFrame] = lambda rows, _: rows
    finish: Callable[[pl.DataFrame, Folder], pl.DataFrame] = lambda rows, _: rows

    @functools.cached_property
    def choices(self) -> list[list[str]]:
        """`needs` as lists: "year|date adults" is [["year", "date"], ["adults"]]."""
        return [choice.split("|") for choice in self.needs.split()]

    @functools.cached_property
    def _listed(self) -> list[str]:
        names = [name for choice in self.choices for name in choice] + self.may_have.split()
        return list(dict.fromkeys(["wbic", *names]))

    @functools.cached_property
    def fields(self) -> dict[str, Field]:
        """The definition of every field that this kind reads, by name."""
        known = {item.name: item for item in (*COMMON, *self.vocabulary)}
        parts = ("year", "month", "day") if "date" in self._listed else ()
        return {name: known[name] for name in (*self._listed, *parts, "name", "county", "species")}

    @functools.cached_property
    def template(self) -> list[str]:
        """The header of an empty table of this kind."""
        names = [name for name in self._listed if name not in self.passing.split()]
        return [*names, "name", "county"] if self.lists_lakes else names

    @functools.cached_property
    def table(self) -> Table:
        """The declaration of the table that stages are given."""
        names = dict.fromkeys(["wbic", *(["year"] if "date" in self.fields else []), *self.template])
        columns = {name: self.fields[name].column for name in names} | {item.name: item for item in self.adds}
        return self.merged or Table(self.name, self.meaning, (), [*columns.values(), FILE, ROW, *self.appends])

    def lacks(self, present: Collection[str]) -> list[list[str]]:
        """The needs that the fields `present` do not meet. A name does for a WBIC; year, month and day for a date."""
        have = {*present, *(["wbic"] if "name" in present else [])}
        have |= {"date"} if {"year", "month", "day"} <= have else set()
        return [choice for choice in [["wbic"], *self.choices] if not have.intersection(choice)]
