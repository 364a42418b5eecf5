"""A weight in pounds and ounces, in two columns or as 1 lb 5 oz in one cell, becomes one number."""

import contextlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from walleye_cli.ingest.columns import cells
from walleye_cli.ingest.columns.cells import Style, squash
from walleye_cli.ingest.columns.fields import UNIT_SPELLINGS, WEIGHT_UNITS, Heading, Source
from walleye_cli.ingest.formats.sheet import Body, Cells
from walleye_cli.ingest.kinds import FIELDS
from walleye_cli.text import quoted

_OUNCES_PER_POUND = 16
_AMOUNT, _OZ = r"(\d+(?:[.,]\d+)?) ?", r"(?:oz|ounces?)\.?"
# Under a header in ounces, the last "oz" has been trimmed already.
_TYPED = re.compile(rf"{_AMOUNT}(?:lbs?|pounds?|#)\.?(?:,? ?{_AMOUNT}(?:{_OZ})?)?|{_AMOUNT}{_OZ}", re.IGNORECASE)


def bare_headers(header: Sequence[str], known: Sequence[Source], ignored: Sequence[str]) -> list[Source]:
    """Columns headed only lb or oz, which are a weight where the sheet has one of each."""
    weight, taken = FIELDS["weight_g"], {source.index for source in known}
    given = {source.heading.unit for source in known if source.heading.field is weight}
    found = [
        Source(index, cell, Heading(weight, unit))
        for index, cell in enumerate(header)
        for unit in {"lb", "oz"} - given
        if index not in taken and squash(cell) in set(UNIT_SPELLINGS[unit].split()) - set(map(squash, ignored))
    ]
    return found if given | {source.heading.unit for source in found} == {"lb", "oz"} else []


def join(body: Body, sources: list[Source], styles: Mapping[int, Style], notes: list[str]) -> None:
    """Leave one number in each such weight. A column of the ounces over is taken out of `sources`."""
    weights = {s.heading.unit: s for s in sources if s.heading.field.name == "weight_g" and s.units_at is None}
    for source in weights.values():
        sources[sources.index(source)] = _in_one_cell(body, source, styles[source.index])
    if (lb := weights.get("lb")) and (oz := weights.get("oz")) and _in_two_columns(body, lb, oz, styles):
        sources.remove(oz)
        notes.append(
            f"Each weight was read as the pounds in {quoted(lb.header)} plus the ounces in {quoted(oz.header)}."
        )


def _number(cell: str, style: Style) -> float | None:
    with contextlib.suppress(ValueError):
        return cells.number(cell, style)
    return None


def _are_parts(pounds: float, ounces: float) -> bool:
    return pounds >= 0 and pounds.is_integer() and 0 <= ounces < _OUNCES_PER_POUND


def _text(pounds: float, ounces: float, unit: str, style: Style) -> str:
    weight = (pounds + ounces / _OUNCES_PER_POUND) * WEIGHT_UNITS["lb"] / WEIGHT_UNITS[unit]
    return f"{weight:.12g}".replace(".", style.decimal)


def _in_one_cell(body: Body, source: Source, style: Style) -> Source:
    column, unit = body.columns[source.index], source.heading.unit
    read = {}
    for cell in column.values:
        if parts := _TYPED.fullmatch(cell):
            pounds, over, ounces = (float((part or "0").replace(",", ".")) for part in parts.groups())
            if not over or _are_parts(pounds, over):
                read[cell] = _text(pounds, over + ounces, unit or "lb", style)
    if not read or (unit is None and 2 * column.where(read.__contains__).sum() <= column.where(bool).sum()):
        return source
    if unit is None:
        # A bare 14 among them could be pounds or ounces.
        read |= {cell: f"{cell} (no unit)" for cell in column.values if _number(cell, style)}
    body.columns[source.index] = Cells([read.get(cell, cell) for cell in column.values], column.codes)
    return replace(source, heading=replace(source.heading, unit=unit or "lb"))


def _in_two_columns(body: Body, lb: Source, oz: Source, styles: Mapping[int, Style]) -> bool:
    """Add the ounces to the pounds, if most rows that have both hold whole pounds and fewer than 16 ounces.

    Where each column is the whole weight, a fish of a pound or more has at least 16 ounces.
    """
    column, beside = body.columns[lb.index].paired(body.columns[oz.index])
    values, rows_for, rows_against = [], 0, 0
    for first, second, rows in zip(column.values, beside, column.counts(), strict=True):
        pounds, ounces = _number(first or "0", styles[lb.index]), _number(second or "0", styles[oz.index])
        adds = pounds is not None and ounces is not None and (_are_parts(pounds, ounces) or not (first and second))
        if first and second:
            rows_for, rows_against = rows_for + rows * adds, rows_against + rows * (not adds)
        if adds and (first or second):
            values.append(_text(pounds or 0, ounces or 0, "lb", styles[lb.index]))
        else:
            values.append(f"{first} lb {second} oz" if first and second else first or second)
    if rows_for > rows_against:
        body.columns[lb.index] = Cells(values, column.codes)
    return rows_for > rows_against
