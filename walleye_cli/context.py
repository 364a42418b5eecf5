"""What a stage may know about the run, besides its tables and settings."""

import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from walleye_cli.schema import Table
from walleye_cli.text import slug

_LONGEST_SCOPE = 32


@dataclass(frozen=True)
class Selection:
    """`--year`, `--lake` and `--county`. They choose rows, and never change a number.

    One lake alone is `wbic`. Several, or those of `counties`, are `lakes`. A chain has its largest member's WBIC.
    """

    year: int | None = None
    wbic: int | None = None
    lakes: Sequence[int] = ()
    counties: Sequence[str] = ()

    @property
    def wbics(self) -> list[int]:
        """Empty for all lakes."""
        return list(self.lakes) if self.wbic is None else [self.wbic]

    @property
    def stored(self) -> dict[str, Any]:
        several = {"lakes": list(self.lakes), "counties": list(self.counties)} if self.lakes else {}
        return {"year": self.year, "wbic": self.wbic, **several}

    @property
    def scope(self) -> str:
        # A WBIC that could be taken for a year is padded, so that the two never share a folder.
        names = [f"{wbic:07d}" if 1900 <= wbic <= 2100 else str(wbic) for wbic in self.wbics]
        if self.counties:
            names = [slug(county) + "-county" for county in self.counties]
        if len(where := "+".join(names)) > _LONGEST_SCOPE:
            where = f"{len(self.lakes)}-lakes-{zlib.crc32(where.encode()):08x}"
        return "-".join(str(part) for part in (self.year, where) if part) or "all"

    def up_to(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The selected lakes' rows, from the selected year and before."""
        frame = replace(self, year=None).rows(frame)
        return frame if self.year is None else frame.filter(pl.col("year") <= self.year)

    def of(self, table: Table, frame: pl.DataFrame) -> pl.DataFrame:
        any_year = replace(self, year=None)
        if self.year and table.of_every_year in frame.columns:
            of_the_year = pl.col("year").is_in([self.year]).fill_null(True)
            return any_year.rows(frame).filter(of_the_year | pl.col(table.of_every_year))
        rows = (any_year if table.ahead else self).rows(frame)
        if self.wbics and "chain" in frame.columns:  # A chain is selected under one WBIC, and brings its members.
            return frame.filter(pl.col("wbic").is_in(self.wbics) | pl.col("chain").is_in(rows["chain"].implode()))
        return rows

    def rows(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Rows of no particular lake or year stay. A regional table keeps the spans that hold the year."""
        for name, values in (("year", [self.year] if self.year else []), ("wbic", self.wbics)):
            if values and name in frame.columns:
                frame = frame.filter(pl.col(name).is_in(values).fill_null(True))
        if self.year is not None and "span" in frame.columns:
            frame = frame.filter((pl.col("first_year") <= self.year) & (pl.col("last_year") >= self.year))
        return frame


@dataclass(frozen=True)
class Horizon:
    """The last year that a forecast may know of: `--year`, else `--as-of`, else the data's last."""

    year: int | None
    as_of: int | None

    @property
    def undated_codes(self) -> bool:
        """A recruitment code without a date is today's, which a forecast from the past may not know."""
        return self.as_of is None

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
