"""A grid of text, whatever format it came in.

A column is held as its distinct values and a code per row. Survey exports repeat a few hundred values
over a million rows, so each value is parsed once, with all the care it needs, at no cost in speed.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from walleye_cli.ingest.formats import limits


@dataclass(frozen=True)
class Cells:
    """A column of text, held like a factor in R: `values` are the levels, and `codes` index them from 0, row by row."""

    values: list[str]
    codes: np.ndarray

    @classmethod
    def of(cls, text: pl.Series, load: limits.SheetLoad) -> "Cells":
        text = text.fill_null("")
        different = text.unique(maintain_order=True)
        load.add_values(len(different), int(different.str.len_bytes().cast(pl.Int64).sum()))
        values = different.to_list()
        limits.check_cell(load.name, max(map(len, values), default=0))
        return cls(values, text.cast(pl.Enum(values)).to_physical().to_numpy().astype(np.int32))

    def where(self, test: Callable[[str], object]) -> np.ndarray:
        """For each row, whether its value passes the test."""
        passes = np.array([bool(test(value)) for value in self.values], dtype=bool)
        return np.full(len(self.codes), passes.any()) if passes.all() == passes.any() else passes.take(self.codes)

    def counts(self) -> list[int]:
        """The number of rows at each level, like R's `table`."""
        return np.bincount(self.codes, minlength=len(self.values)).tolist()

    def spread(self, values: pl.Series) -> pl.Series:
        """Expand `values`, which has one entry for each level, to one for each row: `values[codes]` in R."""
        if len(values) == 1:
            return values.new_from_index(0, len(self.codes))
        return values.gather(pl.Series(self.codes.astype(np.int32, copy=False).view(np.uint32)))

    def paired(self, other: "Cells") -> tuple["Cells", list[str]]:
        """Cross this column with another, like R's `interaction`.

        Returns this column with a level for each pair of values that occurs, and the other's value at each level.
        """
        pairs, codes = np.unique(self.codes.astype(np.int64) * len(other.values) + other.codes, return_inverse=True)
        own, theirs = np.divmod(pairs, max(len(other.values), 1))
        return Cells([self.values[i] for i in own], codes), [other.values[i] for i in theirs]

    def take(self, keep: np.ndarray) -> "Cells":
        """Only some rows, and only the values that they hold."""
        codes = self.codes[keep]
        used = np.bincount(codes, minlength=len(self.values)) > 0
        values = [value for value, kept in zip(self.values, used, strict=True) if kept]
        return Cells(values, (np.cumsum(used, dtype=np.int32) - 1)[codes])


@dataclass(frozen=True)
class Body:
    """The rows under the header that are not blank. `rows` numbers them as a spreadsheet does.

    `columns` has the wanted columns by index, and `overlong` the rows with more cells than the header.
    """

    rows: np.ndarray
    columns: dict[int, Cells]
    overlong: Sequence[int] = ()
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Sheet:
    """One table of text. `head` is its first rows, in which the header is looked for.

    `body` loads the rest, given the index of the header in `head` and the indexes of the columns wanted. A `hidden`
    sheet was left unread, and has no rows.
    """

    name: str | None
    format: str
    head: list[list[str]]
    body: Callable[[int, Sequence[int]], Body]
    delimiter: str | None = None
    hidden: bool = False


def hidden_sheet(name: str, form: str) -> Sheet:
    return Sheet(name, form, [], lambda *_: Body(np.arange(0), {}), hidden=True)


def from_grid(file: str, name: str | None, form: str, grid: pl.DataFrame) -> Sheet:
    """A sheet from a frame of text whose first row is row 1."""

    def body(header: int, wanted: Sequence[int]) -> Body:
        below = grid.slice(header + 1)
        filled = below.select(pl.any_horizontal(pl.all().str.strip_chars().fill_null("") != "")).to_series()
        below = below.filter(filled)
        rows = np.flatnonzero(filled.to_numpy()) + header + 2
        load = limits.SheetLoad(file)
        return Body(rows, {index: Cells.of(below.to_series(index), load) for index in wanted})

    head = [[cell or "" for cell in row] for row in grid.head(limits.HEADER_ROWS).rows()]
    return Sheet(name, form, head, body)
