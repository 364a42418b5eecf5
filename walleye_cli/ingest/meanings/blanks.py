"""A blank that means "as in the row above", as when a field sheet gives the lake on each day's first row only.

This test is of the cells as typed, and so is not in `MEANINGS`. It must come before the rows of other species are
dropped, for the row that names the lake may be one of them.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from walleye_cli.ingest.formats.sheet import Cells
from walleye_cli.ingest.kind import Kind
from walleye_cli.ingest.questions import Answer, OpenPoint

NAME = "fill_down"
_LAKE, _TIME = ["wbic", "name"], ["year", "month", "day", "date"]
# These say where a row belongs. A measurement or a count is never filled down.
_LABELS = (*_LAKE, "county", *_TIME, "season", "gear", "fishery", "species", "net", "run", "survey", "section", "shift",
           "day_type", "day_hours")  # fmt: skip
_CATCH = ("harvested", "kept", "caught", "age0_caught", "count", "length_mm")
# A cell or two left blank is a slip. It is a layout if so many come together, or are such a share of the rows.
_RUN, _SHARE = 3, 0.2


@dataclass(frozen=True)
class Gaps:
    """The `rows` that lack a label which they need, and which a row above has.

    `field` is the first such label, and `filled` has each column of labels with its blanks filled down.
    """

    rows: np.ndarray
    field: str
    filled: dict[str, Cells]

    @property
    def is_layout(self) -> bool:
        at = np.flatnonzero(self.rows)
        in_a_run = (at[_RUN - 1 :] - at[: 1 - _RUN] == _RUN - 1).any()
        return bool(in_a_run or len(at) >= max(2, _SHARE * len(self.rows)))

    def point(self, header: str, first_row: int) -> OpenPoint:
        answers = [
            Answer("They are not known: set those rows aside", {"meanings": {NAME: False}}),
            Answer("Fill down: a blank lake, date or other label is that of the row above", {"meanings": {NAME: True}}),
        ]
        meanwhile = f"is blank under a row that gives it, from row {first_row}. For now: those rows are set aside"
        return OpenPoint("design", header, meanwhile, answers)


def find(kind: Kind, columns: Mapping[str, Cells], guessed: Collection[str]) -> Gaps | None:
    """The gaps in a sheet's `columns`, which are keyed by field. A column that was only `guessed` has none."""
    given = {name: columns[name].where(bool) for name in _LABELS if name in columns and name not in guessed}
    if "date" not in kind.fields and "year" not in kind.fields:
        return None  # A list of lakes has no batches of rows.
    if all(cells.all() for cells in given.values()):
        return None
    needs = [_LAKE, *kind.choices, ["species"]]
    if ["date"] in needs and "date" not in columns:
        needs += [["year"], ["month"], ["day"]]
    needs = [[name for name in choice if name in given] for choice in needs if choice[0] not in kind.blank_ok.split()]
    met = {tuple(choice): np.any([given[name] for name in choice], axis=0) for choice in needs if choice}
    is_record = np.any([cells.where(bool) for name, cells in columns.items() if name not in _LABELS], axis=0)
    lacking = {choice: ~has & np.logical_or.accumulate(has) & is_record for choice, has in met.items()}
    # Where a row may record that nothing was caught, it needs no species.
    needs_species = _has_fish(columns) if kind.keeps_other_species else np.True_
    if ("species",) in lacking:
        lacking["species",] &= needs_species
    field = next((choice[0] for choice, rows in lacking.items() if rows.any()), None)
    if field is None:
        return None
    rows = np.any(list(lacking.values()), axis=0)
    filled = {}
    for name, has in given.items():
        # A label that a row can do without, such as its net, is carried only down a block of rows with gaps.
        stops = next((met[choice] for choice in met if name in choice), has | ~rows | _starts(given, name))
        above = np.maximum.accumulate(np.where(stops, np.arange(len(rows)), 0))
        codes = columns[name].codes
        blank = rows & ~has & (needs_species if name == "species" else True)
        filled[name] = Cells(columns[name].values, np.where(blank, codes[above], codes))
    return Gaps(rows, field, filled)


def _has_fish(columns: Mapping[str, Cells]) -> np.ndarray:
    """The rows with a catch that is neither blank nor 0."""
    return np.any([columns[name].where(lambda cell: cell.strip("0.,")) for name in _CATCH if name in columns], axis=0)


def _starts(given: Mapping[str, np.ndarray], name: str) -> np.ndarray:
    """The rows that name a lake of their own, and so do not have the county of the row above."""
    lakes = [given[lake] for lake in _LAKE if lake in given and name == "county"]
    return np.any([np.zeros_like(given[name]), *lakes], axis=0)
