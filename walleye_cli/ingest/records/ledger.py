"""What ingest has to say about the data, and the tables that hold it."""

from dataclasses import dataclass, field
from typing import Any

import polars as pl

from walleye_cli.ingest.questions import OPEN_QUESTIONS, OpenPoint, one_flag_each
from walleye_cli.ingest.unreadable import Unreadable
from walleye_cli.messages import read
from walleye_cli.reasons import DECLARED
from walleye_cli.schema import WBIC, YEAR, Column, Table
from walleye_cli.tables.chains import CHAIN_RECORDS

# With --strict, only these fail a run. The other categories are expected in ordinary exports.
FAULTY = ("bad row", "bad value", "rejected")
# These leave a lake-year with less than was collected.
MISSED = (*FAULTY, "excluded")

FILE = Column("file", str, "Path under the data folder, with the sheet of a workbook in brackets")
ROW = Column("row", int, "Row as a spreadsheet numbers it")
_KIND = Column("kind", str, "Kind of table")
_HEADER = Column("column", str, "Header of the column at fault")
_CATEGORY = Column(
    "category",
    str,
    "bad row, bad value, rejected, excluded, duplicate, superseded, summed, other species, later or not data",
)

FILES = Table(
    "files",
    "What each file or sheet was taken for. Rows read = rows used + rows set aside",
    ("file",),
    [
        FILE,
        _KIND.meaning_is("Kind of table; null when it was not read"),
        Column("format", str, "Format, encoding and delimiter"),
        Column("rows_read", int, "Rows under the header that are not blank"),
        Column("rows_used", int, "Rows used"),
        Column("rows_set_aside", int, "Rows in `set_aside`"),
        Column("columns", str, "Each header, and what it was read as"),
        Column("columns_not_read", str, "Headers that were not read"),
        Column("reason", str, "Why it was not read"),
        Column("nearest_kind", str, "For a file that was not read, the kind that it nearly matches"),
        Column("near_miss", bool, "For a file that was not recognised, whether it has headers that walleye knows"),
    ],
)
SET_ASIDE = Table(
    "set_aside",
    "Every row or value that was not used",
    (),
    [
        FILE,
        ROW,
        _HEADER,
        _KIND,
        WBIC,
        YEAR,
        _CATEGORY,
        Column("reason", str, "The cause and the fix", worded=True),
        Column("rows", int, "1; 0 when only one value was set aside; for other species, all the file's rows"),
    ],
    headline=True,
)
ODD_VALUES = Table(
    "odd_values",
    "Values that are unlikely, and were used",
    (),
    [
        FILE,
        ROW,
        WBIC,
        YEAR,
        Column("reason", str, "What is odd", coded=True),
        _KIND,
        _HEADER,
        Column("field", str, "Our name for that column"),
        Column("value", float, "The value, in metric units"),
        Column("expected", float, "A usual value in its place"),
    ],
)
CONFIRMATIONS = Table(
    "confirmations",
    "The `[[confirm]]` entries of walleye.toml",
    (),
    [
        WBIC,
        YEAR.meaning_is("Year; null for every year"),
        Column("code", str, "The code of the problem"),
        Column("value", float, "The value; null for any"),
        Column("reason", str, "How the user knows that it is right"),
    ],
)
DATA_NOTES = Table(
    "data_notes", "Decisions made in reading a file", (), [FILE, Column("note", str, "What was decided")]
)
DATA_CAUTIONS = Table(
    "data_cautions",
    "What ingest found that bears on one lake or lake-year",
    (),
    [
        WBIC.meaning_is("The lake; null for every lake of the year"),
        YEAR.meaning_is("Year; null for every year"),
        _KIND.meaning_is("Kind of the rows left out; null when none was"),
        Column("fishery", str, "Fishery of the harvest rows left out, where known"),
        Column("caution", str, "The caution", coded=True),
        Column("source", str, "The kind of input that raised it, or a file that was not read; null for a question"),
    ],
)
TABLES = (FILES, SET_ASIDE, ODD_VALUES, CONFIRMATIONS, DATA_NOTES, DATA_CAUTIONS, OPEN_QUESTIONS, CHAIN_RECORDS)


def with_caution(places: pl.DataFrame, message: str | pl.Expr) -> pl.DataFrame:
    """`places` with the column `caution`. The message must come from a declared `Reason`, so that it has a code."""
    said = places.with_columns(caution=pl.lit(message) if isinstance(message, str) else message)
    for cell in said["caution"].unique():
        if read(cell)[0].code not in DECLARED:
            raise ValueError(f"The caution {cell!r} was not made from a Reason. Declare one, and call it.")
    return said


@dataclass
class Ledger:
    """What a reading has to tell the user, gathered as it goes.

    `errors` stop the run. Each other list becomes a table: `files`, `data_notes`, `set_aside`, `odd_values`,
    `data_cautions`, `open_questions` and `chain_records`.
    """

    files: list[dict[str, Any]] = field(default_factory=list)
    notes: list[dict[str, Any]] = field(default_factory=list)
    errors: list[Unreadable] = field(default_factory=list)
    set_aside: list[pl.DataFrame] = field(default_factory=list)
    odd: list[pl.DataFrame] = field(default_factory=list)
    cautions: list[pl.DataFrame] = field(default_factory=list)
    questions: list[dict[str, Any]] = field(default_factory=list)
    chain_records: list[pl.DataFrame] = field(default_factory=list)

    def note(self, file: str, note: str) -> None:
        self.notes.append({"file": file, "note": note})

    def extend(self, other: "Ledger") -> None:
        for name, items in vars(other).items():
            getattr(self, name).extend(items)

    def caution(self, places: pl.DataFrame, message: str | pl.Expr) -> None:
        """Flag these lakes or lake-years, with a message made from a `Reason`."""
        if places.height:
            self.cautions.append(with_caution(places, message))

    def ask(self, file: str, point: OpenPoint, places: pl.DataFrame) -> None:
        """Add a point to a file's question, and flag the lake-years in `places`, which may rest on it."""
        self.questions.append(point.row(file))
        self.caution(places.select("wbic", "year").unique(), point.flag)

    def tables(self) -> dict[str, pl.DataFrame]:
        def stack(table: Table, parts: list[pl.DataFrame]) -> pl.DataFrame:
            frame = pl.concat([table.empty(), *parts], how="diagonal_relaxed").select(list(table.schema))
            return frame.sort(frame.columns)

        set_aside = stack(SET_ASIDE, self.set_aside)
        counts = set_aside.group_by("file").agg(aside=pl.col("rows").sum())
        files = FILES.from_rows(self.files).join(counts, on="file", how="left")
        aside = pl.when(pl.col("kind").is_not_null()).then(pl.col("aside").fill_null(0))
        return {
            "files": files.with_columns(rows_set_aside=aside).drop("aside"),
            "set_aside": set_aside,
            "odd_values": stack(ODD_VALUES, self.odd),
            "data_notes": DATA_NOTES.from_rows(self.notes).unique().sort("file", "note"),
            "data_cautions": one_flag_each(stack(DATA_CAUTIONS, self.cautions).unique()),
            "open_questions": stack(OPEN_QUESTIONS, [OPEN_QUESTIONS.from_rows(self.questions).unique()]),
            "chain_records": stack(CHAIN_RECORDS, self.chain_records),
        }
