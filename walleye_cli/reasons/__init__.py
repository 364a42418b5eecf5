"""Why a number is missing, and what to beware of in one that is not. Each is declared once, with a code.

A `Reason` makes messages, which stay data until their table is written. `walleye_cli.messages` has their form.
"""

import importlib
import pkgutil
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cache
from typing import Any

import polars as pl

from walleye_cli.messages import (
    CODE_COLUMNS,
    DATA_COLUMNS,
    LINE,
    UNDECLARED,
    Message,
    and_more,
    as_value,
    cell_of,
    opening,
    printed,
    read,
)
from walleye_cli.reasons.public import Public
from walleye_cli.schema import cells_of, each_cell

DECLARED: dict[str, "Reason"] = {}
RETIRED: dict[str, "Reason"] = {}


@dataclass(frozen=True)
class Reason:
    """Each slot of the `sentence` takes a value. The `remedy` may name a setting, as {section[key]}.

    - `detail`: what follows the sentence, and is left out when lake-years are counted by their reasons.
    - `public`: what a lake's sheet says of it; None for nothing.
    - `provisional`: a result with this flag may change once a file is read rightly.
    - `retired`: only earlier releases raised it.
    """

    code: str
    sentence: str
    remedy: str
    _: KW_ONLY
    detail: str = ""
    public: Public | None = Public.GENERAL
    provisional: bool = False
    retired: bool = False

    def __post_init__(self) -> None:
        if (RETIRED if self.retired else DECLARED).setdefault(self.code, self) != self:
            raise ValueError(f"The code {self.code} is declared twice.")

    def message(self, *values: object) -> Message:
        return Message(self.code, self.sentence, tuple(map(as_value, values)), self.detail)

    def __call__(self, *values: object) -> str:
        """The message as a cell, for a row that is made in Python."""
        return self.message(*values).data

    def of(self, *values: pl.Expr | str | float) -> pl.Expr:
        """The message, for every row of a frame. A string is a column's name."""
        return _for_each_row(self.message(), values)

    def where(self, holds: pl.Expr, *values: pl.Expr | str | float) -> pl.Expr:
        """The message where the condition holds, else null."""
        return pl.when(holds).then(self.of(*values))

    def is_in(self, column: str) -> pl.Expr:
        """Whether a cell has this reason. In a table that has been written, name the data: `flags_data`."""
        return pl.col(column).str.contains(opening(self.code), literal=True).fill_null(False)


def declared() -> dict[str, Reason]:
    """Every reason of the annual run by its code, and those of the studies that are loaded."""
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return DECLARED


def remedy(code: str, settings: Mapping[str, Any]) -> str | None:
    reason = declared().get(code) or RETIRED.get(code)
    return reason.remedy.format(**settings) if reason else None


@cache
def provisional_codes() -> list[str]:
    return sorted(code for code, reason in declared().items() if reason.provisional)


def public_sentences(codes: Iterable[str]) -> list[Public]:
    """What a sheet says of a row's flags, each sentence once."""
    known = declared()
    return list(
        dict.fromkeys(filter(None, (known[code].public if code in known else Public.GENERAL for code in codes)))
    )


# Messages in a frame


def _for_each_row(message: Message, values: Iterable[pl.Expr | str | float]) -> pl.Expr:
    """`Message.data`, with these values. It is null where one of them is."""
    columns = [_as_column(value) for value in values]
    if not columns:
        return pl.lit(message.data)
    fields = pl.struct(
        code=pl.lit(message.code),
        values=pl.concat_list(columns),
        wording=pl.lit(message.wording),
        detail=pl.lit(message.detail),
    )
    return pl.when(*(column.is_not_null() for column in columns)).then(fields.struct.json_encode())


def _as_column(value: pl.Expr | str | float) -> pl.Expr:
    if not isinstance(value, pl.Expr | str):
        return pl.lit(as_value(value))
    return (pl.col(value) if isinstance(value, str) else value).cast(pl.String)


def worded_rows(wording: str, *values: pl.Expr | str | float) -> pl.Expr:
    """`messages.worded`, for every row of a frame."""
    return _for_each_row(Message(UNDECLARED, wording), values)


def gathered(column: str) -> pl.Expr:
    """In a group-by, one cell with each of the group's messages, in order of their codes."""
    return pl.col(column).unique().sort().str.join(LINE)


def in_order(column: str) -> pl.Expr:
    """In a group-by, one cell with the group's messages, in the order of its rows."""
    return pl.col(column).str.join(LINE)


def code_of(column: str) -> pl.Expr:
    """The code in a cell of one message."""
    return pl.col(column).str.json_path_match("$.code")


def with_more(rows: pl.DataFrame, column: str, more: str) -> pl.DataFrame:
    """Each message of `column` says for how many others it stands, which the column `more` gives up."""
    cells = [and_more(cell, count) for cell, count in rows.select(column, more).rows()]
    return rows.with_columns(pl.Series(column, cells, pl.String)).drop(more)


def plain(cells: pl.Expr) -> pl.Expr:
    """The messages as text, to quote in a column or a sentence that is never converted."""
    return cells.cast(pl.String).map_batches(lambda column: each_cell(column, printed), pl.String, is_elementwise=True)


# Messages in a table that has been written


def carried(table: pl.DataFrame) -> pl.DataFrame:
    """The table with its messages as data again, for a stage that hands them on."""
    names = {data: name for name, data in DATA_COLUMNS.items() if data in table.columns}
    codes = [CODE_COLUMNS[name] for name in names.values() if name in CODE_COLUMNS]
    return table.drop(*names.values(), *codes, strict=False).rename(names)


def messages(row: Mapping[str, Any], column: str) -> list[Message]:
    """The messages of a row's `flags`, `reason` or the like. They are in the units of the row."""
    return read(cell_of(row, column))


def counted(table: pl.DataFrame, column: str) -> dict[str, int]:
    """How many rows have each message, the commonest first. Details are left out, being each row's own."""
    counts: Counter[str] = Counter()
    for cell, rows in cells_of(table, column).value_counts().rows():
        for message in read(cell):
            counts[message.without_detail().text] += rows
    return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))
