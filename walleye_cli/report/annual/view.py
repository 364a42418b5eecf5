"""What the annual report shows, in the units that it shows them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.tables.columns import LAKE_NAME

_LB_PER_KG, _ACRES_PER_HA = 1 / 0.45359237, 1 / 0.40468564224
_US = {
    r"_kg_ha(_low|_high)?$": _LB_PER_KG / _ACRES_PER_HA,
    r"_kg$": _LB_PER_KG,
    r"_per_ha$": 1 / _ACRES_PER_HA,
    r"_mm$": 1 / 25.4,
    r"^area_ha$": _ACRES_PER_HA,
}


@dataclass(frozen=True)
class Units:
    us: bool

    @property
    def mass(self) -> str:
        return "lb" if self.us else "kg"

    @property
    def area(self) -> str:
        return "acre" if self.us else "ha"

    @property
    def rate(self) -> str:
        return f"{self.mass}/{self.area}"

    @property
    def length(self) -> str:
        return "in" if self.us else "mm"

    def mm(self, value: float) -> str:
        return f"{round(value / 25.4, 1) if self.us else value:g} {self.length}"

    def convert(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Columns keep their metric names, which say what kind of quantity each is."""
        if not self.us:
            return frame
        return frame.with_columns(
            pl.col(name) * factor for name in frame.columns for end, factor in _US.items() if re.search(end, name)
        )


@dataclass(frozen=True)
class View:
    """`region` is every lake-year, with `name`; `chosen` is the selection, with its intervals."""

    year: int | None
    wbic: int | None
    units: Units
    settings: Mapping[str, Any]
    region: pl.DataFrame
    chosen: pl.DataFrame
    tables: Mapping[str, pl.DataFrame]

    def ahead(self, name: str) -> pl.DataFrame:
        """The selected lakes' rows of a table of the outlook, which a pipeline may leave out."""
        if name not in self.tables:
            return pl.DataFrame({"rank": []})
        return Selection(wbic=self.wbic).rows(self.tables[name]).with_columns(name=LAKE_NAME)

    @property
    def records(self) -> pl.DataFrame:
        return Selection(self.year, self.wbic).rows(self.tables["records_to_check"])

    @property
    def reference(self) -> float | None:
        return next(iter(self.tables["kobe_quadrants"]["biomass_reference_kg_ha"]), None)

    @property
    def threshold(self) -> float:
        return self.settings["status"]["threshold"]

    @property
    def limit(self) -> float:
        return self.settings["status"]["numeric_limit"]

    @property
    def method(self) -> str:
        return self.settings["production"]["method"]

    @property
    def other_method(self) -> str:
        return "growth" if self.method == "published" else "published"
