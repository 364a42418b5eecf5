"""Table declarations. One declaration checks each write, labels the Parquet file and makes the docs."""

import codecs
import datetime
import io
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl
import pyarrow as pa

from walleye_cli.messages import CODE_COLUMNS, DATA_COLUMNS, cell_of, codes_of, printed

# Version 1 had no data beside the text of its messages.
FORMAT_VERSION = "2"

DTYPES: dict[type, pl.DataType] = {
    int: pl.Int64(),
    float: pl.Float64(),
    str: pl.String(),
    bool: pl.Boolean(),
    datetime.date: pl.Date(),
}
_ARROW = {
    int: pa.int64(),
    float: pa.float64(),
    str: pa.large_string(),
    bool: pa.bool_(),
    datetime.date: pa.date32(),
}


@dataclass(frozen=True)
class Column:
    """A `worded` column holds messages. So does a `coded` one, whose table gains a column of their codes."""

    name: str
    type: type
    meaning: str
    unit: str = ""
    coded: bool = False
    worded: bool = False

    def meaning_is(self, meaning: str) -> "Column":
        return replace(self, meaning=meaning)


@dataclass(frozen=True)
class Table:
    """Rows are unique on `key` and sorted by it. A headline table is also published as CSV.

    History keeps the headline tables, and those marked `kept`. Several stages may write a table that
    `gathers`: their rows follow one another, numbered afresh in its key. A table that looks `ahead` is of the
    year after the selected one. A later stage may write a `revised` table again, and its rows then take the place of
    the earlier stage's. Rows on which the column `of_every_year` is true are selected whatever their year.
    """

    name: str
    meaning: str
    key: Sequence[str]
    columns: Sequence[Column]
    headline: bool = False
    kept: bool = False
    gathers: bool = False
    ahead: bool = False
    revised: bool = False
    of_every_year: str | None = None

    def __post_init__(self) -> None:
        codes = [
            Column(CODE_COLUMNS[column.name], str, f"The code of each message in `{column.name}`, to filter by")
            for column in self.columns
            if column.coded and CODE_COLUMNS[column.name] not in self.schema
        ]
        object.__setattr__(self, "columns", [*self.columns, *codes])

    @property
    def schema(self) -> dict[str, pl.DataType]:
        return {column.name: DTYPES[column.type] for column in self.columns}

    @property
    def stored(self) -> list[Column]:
        """The columns of its Parquet file: those declared, and then the data of each that holds messages."""
        data = [
            Column(DATA_COLUMNS[column.name], str, f"The messages of `{column.name}` as data, for walleye's own use")
            for column in self.columns
            if column.coded or column.worded
        ]
        return [*self.columns, *data]

    def __getitem__(self, name: str) -> Column:
        return {column.name: column for column in self.columns}[name]

    def followed_by(self, *columns: Column) -> "Table":
        """The table with more columns after its code columns, so that the released ones keep their places."""
        return replace(self, columns=[*self.columns, *columns])

    def pick(self, *names: str) -> list[Column]:
        return [self[name] for name in names]

    def empty(self) -> pl.DataFrame:
        return pl.DataFrame(schema=self.schema)

    def from_rows(self, rows: Sequence[dict[str, Any]]) -> pl.DataFrame:
        """A frame from dictionaries. A column that a row leaves out is null."""
        if unknown := {name for row in rows for name in row} - set(self.schema):
            raise ValueError(f"{self.name} has no column {sorted(unknown)}")
        return pl.DataFrame(rows, schema=self.schema)

    def conform(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The stored columns, typed and sorted, with messages printed. A number that is not finite is unknown."""
        for column in self.columns:
            frame = _with_messages_printed(frame, column) if column.coded or column.worded else frame
        typed = (frame[column.name].cast(DTYPES[column.type]) for column in self.stored)
        frame = pl.DataFrame([_finite(column) if column.dtype == pl.Float64 else column for column in typed])
        if self.key and frame.height > 1:
            if frame.n_unique(list(self.key)) < frame.height:
                raise ValueError(f"{self.name} has repeated rows for its key {tuple(self.key)}")
            frame = frame.sort(self.key)
        return frame.rechunk()

    def encode(self, conformed: pl.DataFrame, **metadata: str) -> bytes:
        """The bytes of a Parquet file, with the meaning and unit of each column."""
        fields = [
            pa.field(c.name, _ARROW[c.type], metadata={"description": c.meaning, "unit": c.unit}) for c in self.stored
        ]
        buffer = io.BytesIO()
        conformed.write_parquet(
            buffer,
            arrow_schema=pa.schema(fields),
            metadata={"description": self.meaning, "format_version": FORMAT_VERSION, **metadata},
            compression_level=1,
            row_group_size=250_000,
            statistics=False,
        )
        return buffer.getvalue()

    def to_csv(self, conformed: pl.DataFrame, for_excel: bool = False) -> bytes:
        """The bytes of a CSV file. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
        texts = [pl.col(column.name) for column in self.columns if column.type is str]
        inert = without_data(conformed).with_columns(text.str.replace(r"^(\s*[=+\-@])", "'$1") for text in texts)
        if for_excel:
            inert = inert.with_columns(pl.col(pl.Boolean).cast(pl.String).str.to_uppercase())
        return (codecs.BOM_UTF8 * for_excel) + inert.write_csv().encode()

    def gather(self, parts: Sequence[pl.DataFrame]) -> pl.DataFrame:
        """Stack the rows that several stages wrote, and number them from 1 in the key's first column."""
        return pl.concat(parts).with_columns(pl.int_range(1, pl.len() + 1).alias(self.key[0]))


def _finite(column: pl.Series) -> pl.Series:
    """The column, with null in place of NaN and infinity. If its sum is finite, it holds neither."""
    return column if math.isfinite(column.sum()) else column.set(~column.is_finite().fill_null(True), None)


def _with_messages_printed(frame: pl.DataFrame, column: Column) -> pl.DataFrame:
    """The column of messages becomes their text, with their data and any codes beside it."""
    cells = cells_of(frame, column.name)
    codes = [each_cell(cells, codes_of).alias(CODE_COLUMNS[column.name])] if column.coded else []
    return frame.with_columns(each_cell(cells, printed), cells.alias(DATA_COLUMNS[column.name]), *codes)


def cells_of(frame: pl.DataFrame, name: str) -> pl.Series:
    """The messages of a column as data, whether or not the table has been written."""
    beside = [other for other in (DATA_COLUMNS[name], CODE_COLUMNS.get(name)) if other in frame.columns]
    if not beside:
        return frame[name].cast(pl.String)
    return each_row(frame.select(name, *beside).cast(pl.String), lambda row: cell_of(row, name)).alias(name)


def each_cell(cells: pl.Series, change: Callable[[str], str]) -> pl.Series:
    """`change` of each cell that is not null. It is called once for each different one."""
    different = cells.drop_nulls().unique()
    return cells.replace(different, pl.Series([change(cell) for cell in different], dtype=pl.String))


def each_row(frame: pl.DataFrame, make: Callable[[dict[str, Any]], str | None]) -> pl.Series:
    """`make` of each row. It is called once for each different one."""
    different = frame.unique()
    made = different.with_columns(made=pl.Series([make(row) for row in different.to_dicts()], dtype=pl.String))
    return frame.join(made, on=frame.columns, how="left", nulls_equal=True, maintain_order="left")["made"]


def without_data(frame: pl.DataFrame) -> pl.DataFrame:
    """A stored table with only its declared columns."""
    return frame.drop(DATA_COLUMNS.values(), strict=False)


WBIC = Column("wbic", int, "Waterbody identification code")
YEAR = Column("year", int, "Year of the spring survey, or in which the harvest season opens")
LAKE = Column("lake", str, "Lake name")
REASON = Column("reason", str, "Why a number is missing; null when none is", coded=True)
FLAGS = Column("flags", str, "Cautions, separated by semicolons; null when there are none", coded=True)
LAKE_YEAR = ("wbic", "year")
