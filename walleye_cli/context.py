"""What a stage may know about the run, besides its tables and settings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from walleye_cli.schema import Table


@dataclass(frozen=True)
class Selection:
    """`--year` and `--lake`. They choose rows, and never change a number."""

    year: int | None = None
    wbic: int | None = None

    @property
    def scope(self) -> str:
        # A WBIC that could be taken for a year is padded, so that the two never share a folder.
        lake = self.wbic and (f"{self.wbic:07d}" if 1900 <= self.wbic <= 2100 else str(self.wbic))
        return "-".join(str(part) for part in (self.year, lake) if part) or "all"

    def up_to(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The selected lake's rows, from the selected year and before."""
        frame = Selection(wbic=self.wbic).rows(frame)
        return frame if self.year is None else frame.filter(pl.col("year") <= self.year)

    def of(self, table: Table, frame: pl.DataFrame) -> pl.DataFrame:
        return (replace(self, year=None) if table.ahead else self).rows(frame)

    def rows(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Rows of no particular lake or year stay. A regional table keeps the spans that hold the year."""
        for name, value in (("year", self.year), ("wbic", self.wbic)):
            if value is not None and name in frame.columns:
                frame = frame.filter((pl.col(name) == value).fill_null(True))
        if self.year is not None and "span" in frame.columns:
            frame = frame.filter((pl.col("first_year") <= self.year) & (pl.col("last_year") >= self.year))
        return frame


@dataclass(frozen=True)
class Horizon:
    """The last year that a forecast may know of: `--year`, else `--as-of`, else the data's last."""

    year: int | None
    as_of: int | None

    def spring(self, years: Iterable[int]) -> int:
        return (self.year or self.as_of or max(years)) + 1


@dataclass(frozen=True)
class Provenance:
    """What a report says about where its numbers came from."""

    version: str
    pipeline: str
    as_of: int | None
    simulated: str | None
    settings: Mapping[str, Any]
    inputs: Mapping[str, str]
    tables: Mapping[str, Table]
