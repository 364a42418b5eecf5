"""Years that are cut short or left out: 94 for 1994, and 20-Apr beside a column of years.

One cell cannot show that it is such a year or date, so the whole column is judged, and then written in full.
"""

import contextlib
import datetime
import re
from collections.abc import Mapping, Sequence

import numpy as np

from walleye_cli.ingest.columns import cells
from walleye_cli.ingest.columns.cells import Style
from walleye_cli.ingest.columns.fields import Source
from walleye_cli.ingest.formats.sheet import Body, Cells
from walleye_cli.text import quoted

LAST_MONTH_OF_SEASON = 3
_SHORT_YEAR = re.compile(r"(\d\d?)(?:[.,]0+)?|(\d\d) ?[-_/] ?(\d\d)")
_SPAN = re.compile(r"\d{4} ?[-_/]").match
_MONTH_THEN_TWO_DIGITS = re.compile(r"(?:[A-Za-z]+-|\d\d?[-/])(\d\d)").fullmatch
_SHARE_LIKE_YEARS = 0.9
_LEAP_YEAR = 2000


def names_a_season(header: str) -> bool:
    return bool(re.search(r"(?i)season|creel", header))


def widen(body: Body, sources: Sequence[Source], notes: list[str]) -> None:
    """Write two-digit years in full, as in a date, in each column that does not look like counts or ages."""
    dates = next((body.columns[source.index] for source in sources if source.heading.field.name == "date"), None)
    for source in sources:
        if source.heading.field.parse is not cells.year:
            continue
        column = body.columns[source.index]
        if full := _in_full(column.values, dates.values if dates and source.heading.field.name == "year" else ()):
            body.columns[source.index] = Cells([full.get(value, value) for value in column.values], column.codes)
            short, long = next(iter(full.items()))
            notes.append(f"The short years in {quoted(source.header)} were read in full, such as {short} as {long}.")


def _in_full(values: Sequence[str], dates: Sequence[str]) -> dict[str, str]:
    """The full text of each value that is safely a short year. The sheet's `dates` must bear it out."""
    short = {value: parts for value in values if (parts := _SHORT_YEAR.fullmatch(value))}
    if not short:
        return {}
    year = {value: cells.full_year((parts[1] or parts[2]).zfill(2)) for value, parts in short.items()}
    written = {found for value in values if (found := _year(value))}
    dated = {day.year for value in dates if (day := _day(value, min(cells.date_orders(value), default="mdy")))}
    # No age is 94, and no count is written 04.
    plain = {value for value in short if year[value] < 2000 or re.match(r"0\d", value) or short[value][2]}

    def is_year(value: str) -> bool:
        if year[value] > datetime.date.today().year + 1:
            return False
        if dated:
            return not dated.isdisjoint((year[value], year[value] + 1, year[value] - 1))
        if written:
            return value in plain or (year[value] >= 2010 and min(written) - 1 <= year[value] <= max(written) + 1)
        return bool(plain) or min(year.values()) >= 2010

    years = [value for value in short if is_year(value)]
    numbers = [value for value in values if cells.decimal_marks(value) and value not in short and not _year(value)]
    if not written and len(years) < _SHARE_LIKE_YEARS * (len(short) + len(numbers)):
        return {}
    return {value: f"{year[value]}-{short[value][3]}" if short[value][3] else str(year[value]) for value in years}


def _year(cell: str) -> int | None:
    with contextlib.suppress(ValueError):
        return cells.year(cell, Style())
    return None


def _day(cell: str, order: str) -> datetime.date | None:
    with contextlib.suppress(ValueError):
        return cells.date(cell, Style(date_order=order))
    return None


def add_to_dates(
    body: Body, sources: Sequence[Source], styles: Mapping[int, Style], by_season: bool, notes: list[str]
) -> None:
    """Give each date that is only a day and month the year of its row."""
    of = {source.heading.field.name: source for source in sources}
    for name, year_name in (("date", "year"), ("stocking_date", "stocking_year"), ("effective_date", "effective_year")):
        date = of.get(name)
        year = of.get(year_name) or of.get("year") or of.get("stocking_year") or of.get("effective_year")
        if date and year and any(map(cells.lacks_year, body.columns[date.index].values)):
            lake = of.get("wbic") or of.get("name") or year
            lakes, speared = body.columns[lake.index].codes, _is_all_tribal(body, of.get("fishery"))
            _add_year(body, date, year, lakes, styles[date.index], by_season, speared, notes)


def _is_all_tribal(body: Body, fishery: Source | None) -> bool:
    if fishery is None:
        return False
    try:
        read = {fishery.heading.field.parse(value, Style()) for value in body.columns[fishery.index].values if value}
    except ValueError:
        return False
    return read == {"tribal"}


def _add_year(
    body: Body,
    date: Source,
    year: Source,
    lakes: np.ndarray,
    style: Style,
    by_season: bool,
    speared: bool,
    notes: list[str],
) -> None:
    column, beside = body.columns[date.index].paired(body.columns[year.index])
    # In a kind that does not go by season, 2023-24 does not say which year a day is in.
    given = [_year(text) if by_season or not _SPAN(text) else None for text in beside]
    if _are_months_of_years(column.values, given):
        return
    days = [_day(cells.with_year(text, _LEAP_YEAR), style.date_order) if cells.lacks_year(text) else None
            for text in column.values]  # fmt: skip
    month = np.array([day.month if day and its else 0 for day, its in zip(days, given, strict=True)])
    years = np.array([its or 0 for its in given])
    if not month.any():
        return
    early = (month > 0) & (month <= LAST_MONTH_OF_SEASON) & by_season
    of_season = any(map(_SPAN, beside)) or _year_is_season(year.header, month[column.codes], years[column.codes], lakes)
    # Nights of March that lead into April, with no winter before them, open their season.
    opens = np.isin(years, years[month == 4]) & ~np.isin(years, years[np.isin(month, (11, 12, 1, 2))])
    # So does any spearing in March.
    opens |= (month == LAST_MONTH_OF_SEASON) & speared
    in_year = years + (early & of_season & ~opens)
    values = [
        cells.with_year(text, its) if known else text
        for text, its, known in zip(column.values, in_year, month, strict=True)
    ]
    body.columns[date.index] = Cells(values, column.codes)
    note = f"The dates in {quoted(date.header)} have no year, and took it from {quoted(year.header)}"
    if early.any():
        note += ", read as the season, which ends in March" if of_season else ", read as the calendar year"
    notes.append(f"{note}.")
    if not of_season and early.any():
        # The season of these rows follows from their dates.
        kept = ["" if blank else text for text, blank in zip(beside, early & ~opens, strict=True)]
        body.columns[year.index] = Cells(kept, column.codes)


def _are_months_of_years(values: Sequence[str], years: Sequence[int | None]) -> bool:
    """Whether the dates are months, as Apr-24 and 5/24 are beside 2024. A lone 4/24 is taken for a day."""
    pairs = [(value, year) for value, year in zip(values, years, strict=True) if year and cells.lacks_year(value)]
    ends = [(int(parts[1]) - year) % 100 if (parts := _MONTH_THEN_TWO_DIGITS(value)) else -1 for value, year in pairs]
    months = {re.split("[-/]", value)[0] for value, _ in pairs}
    return 0 in ends and set(ends) <= {0, 1} and (len(months) > 1 or (set(ends) == {0} and min(months).isalpha()))


def _year_is_season(header: str, month: np.ndarray, year: np.ndarray, lake: np.ndarray) -> bool:
    """Whether the year stays the same over New Year, as a lake's rows show where they cross it, or else the header."""
    same_lake = lake[1:] == lake[:-1]
    crosses = same_lake & (month[:-1] >= 10) & (month[1:] > 0) & (month[1:] <= LAST_MONTH_OF_SEASON)
    step, months_on = np.diff(year), np.diff(month)[same_lake & ~crosses]
    if (crosses & (step == 1)).any():
        return False
    runs_forward = (months_on > 0).sum() >= (months_on < 0).sum()
    return bool(runs_forward and (crosses & (step == 0)).any()) or names_a_season(header)
