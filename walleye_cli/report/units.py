"""Metric or US units, for whatever people read."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from walleye_cli import messages
from walleye_cli.units import CM_PER_INCH, GRAMS_PER_POUND, HA_PER_ACRE, KG_PER_POUND, M_PER_FOOT, MM_PER_INCH

# The terminal summary uses this module, also when nothing changed and polars must stay unloaded.
if TYPE_CHECKING:
    import polars as pl

_LB_PER_KG, _ACRES_PER_HA = 1 / KG_PER_POUND, 1 / HA_PER_ACRE
# The end of a column's name, what it becomes, and the factor.
_COLUMNS = (
    (r"_kg_ha(?=(_low|_high)?$)", "_lb_acre", _LB_PER_KG / _ACRES_PER_HA),
    (r"(?<![^_])kg(?=(_low|_high)?$)", "lb", _LB_PER_KG),
    (r"_per_ha$", "_per_acre", 1 / _ACRES_PER_HA),
    (r"_mm$", "_in", 1 / MM_PER_INCH),
    (r"_cm(?=(_low|_high)?$)", "_in", 1 / CM_PER_INCH),
    (r"^mass_g(?=(_low|_high)?$)", "mass_lb", 1 / GRAMS_PER_POUND),
    (r"^secchi_m$", "secchi_ft", 1 / M_PER_FOOT),
    (r"^area_ha$", "area_acres", _ACRES_PER_HA),
)
_WORDS = {"kg": "lb", "ha": "acre", "hectare": "acre", "mm": "in"}
_QUANTITIES = {
    "g": ("lb", 1 / GRAMS_PER_POUND),
    "ha": ("acres", _ACRES_PER_HA),
    "mm": ("in", 1 / MM_PER_INCH),
    "cm": ("in", 1 / CM_PER_INCH),
    "m": ("ft", 1 / M_PER_FOOT),
    "kg": ("lb", _LB_PER_KG),
    "kg/ha": ("lb/acre", _LB_PER_KG / _ACRES_PER_HA),
    "fish/ha": ("fish/acre", 1 / _ACRES_PER_HA),
}
# Gabelhouse (1984) gives each mark in both systems, rounded in each, so 510 mm is not 20 in.
_PSD_INCHES: dict[tuple[float, ...], tuple[int, ...]] = {(250.0, 380.0, 510.0, 630.0, 760.0): (10, 15, 20, 25, 30)}
INCH_MARKS = "_at_inches"


@dataclass(frozen=True)
class Units:
    us: bool

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        """Those of a run, from its stored settings."""
        return cls(settings.get("report", {}).get("units") == "us")

    @property
    def mass(self) -> str:
        return "lb" if self.us else "kg"

    @property
    def area(self) -> str:
        return "acre" if self.us else "ha"

    @property
    def areas(self) -> str:
        return "acres" if self.us else "ha"

    @property
    def rate(self) -> str:
        return f"{self.mass}/{self.area}"

    @property
    def length(self) -> str:
        return "in" if self.us else "mm"

    def mm(self, value: float) -> str:
        return f"{round(value / MM_PER_INCH, 1) if self.us else value:g} {self.length}"

    def psd_marks_mm(self, lengths_mm: Sequence[float]) -> list[float]:
        """The lengths at which the PSD that is shown was counted."""
        inches = _PSD_INCHES.get(tuple(lengths_mm)) if self.us else None
        return [mark * MM_PER_INCH for mark in inches] if inches else list(lengths_mm)

    def psd_lengths(self, lengths_mm: Sequence[float]) -> list[str]:
        """Labels for the PSD of a table that has been through `convert`."""
        return [self.mm(mark) for mark in self.psd_marks_mm(lengths_mm)]

    def factor(self, column: str) -> float:
        return next((factor for end, _, factor in _COLUMNS if self.us and re.search(end, column)), 1.0)

    def value(self, row: Mapping[str, Any], column: str) -> float | None:
        return None if row[column] is None else row[column] * self.factor(column)

    def name(self, column: str) -> str:
        """What a converted column is called where people see its name."""
        for end, new, _ in _COLUMNS if self.us else ():
            column = re.sub(end, new, column)
        return column

    def words(self, text: str) -> str:
        """A declared column's unit or meaning, once the column is converted."""
        if not self.us:
            return text
        return self.unit(text) if text in _QUANTITIES else re.sub(r"\w+", self._word, text)

    def _word(self, word: re.Match[str]) -> str:
        return _WORDS.get(word[0], self.name(word[0]))

    def unit(self, metric_unit: str) -> str:
        """What a converted column of that unit is in."""
        return _QUANTITIES[metric_unit][0] if self.us else metric_unit

    def text(self, cell: str | None) -> str:
        """A cell of messages, printed in these units."""
        return messages.printed(_in_us_cell(cell) if self.us and cell else cell)

    def factor_by_row(self, frame: "pl.DataFrame", column: str) -> "pl.Series":
        """Each row's factor, in a table whose `column` names the quantity that the row is about."""
        import polars as pl

        return pl.Series([self.factor(name or "") for name in frame[column]], dtype=pl.Float64)

    def with_names(self, frame: "pl.DataFrame") -> "pl.DataFrame":
        """A table of statistics, with the quantities that its rows are about named as `name` names them."""
        naming = [frame[column] for column in ("response", "predictor") if self.us and column in frame.columns]
        return frame.with_columns(names.replace({name: self.name(name) for name in names}) for names in naming)

    def convert(self, frame: "pl.DataFrame") -> "pl.DataFrame":
        """Columns keep their metric names, which say what kind of quantity each is."""
        if not self.us:
            return frame
        from walleye_cli.schema import cells_of, each_cell

        changed = []
        for column in frame:
            if (factor := self.factor(column.name)) != 1:
                changed.append(column * factor)
            elif column.name + INCH_MARKS in frame.columns:
                changed.append(frame[column.name + INCH_MARKS].alias(column.name))
            elif messages.DATA_COLUMNS.get(column.name) in frame.columns:
                cells = each_cell(cells_of(frame, column.name), _in_us_cell)
                changed += [each_cell(cells, messages.printed), cells.alias(messages.DATA_COLUMNS[column.name])]
        return frame.with_columns(changed)


def _in_us_cell(cell: str) -> str:
    return messages.converted(cell, _in_us_units)


def _in_us_units(metric_figure: str, metric_unit: str) -> tuple[str, str]:
    if metric_unit not in _QUANTITIES:
        return metric_figure, metric_unit
    unit, factor = _QUANTITIES[metric_unit]
    value = float(metric_figure.replace(",", "")) * factor
    if metric_unit == "kg/ha":  # A lb/acre is nearly as much, so the figure keeps its decimals.
        return f"{value:,.{len(metric_figure.partition('.')[2])}f}", unit
    return f"{value:,.0f}" if value >= 100 else f"{round(value, 1):g}" if unit == "in" else f"{value:.3g}", unit
