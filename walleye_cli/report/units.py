"""Metric or US units, for whatever people read."""

import re
from dataclasses import dataclass

import polars as pl

_LB_PER_KG, _ACRES_PER_HA = 1 / 0.45359237, 1 / 0.40468564224
_US = {
    r"_kg_ha(_low|_high)?$": _LB_PER_KG / _ACRES_PER_HA,
    r"(^|_)kg(_low|_high)?$": _LB_PER_KG,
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
