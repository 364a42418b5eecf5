"""results.xlsx: the headline tables, with units, frozen headers and number formats."""

import datetime
import io
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from walleye_cli.report.units import Units
from walleye_cli.schema import Column, Table, without_data
from walleye_cli.tables.columns import COUNTY

_MOST_ROWS = 20_000
# Widths, in characters: the most that is still legible when shrunk to one page, and that of a column that wraps.
_PAGE_WIDTH, _SENTENCES = 230, 110
_LINE = 15
_TO_SHOW = "To show one, right-click any sheet's tab and choose Unhide (in LibreOffice, Show Sheet)."
_HEADING = {"bold": True, "text_wrap": True, "valign": "top", "bottom": 1, "bg_color": "#E8EDF1"}


@dataclass(frozen=True)
class Field:
    heading: str
    values: pl.Series
    width: int
    number_format: str | None = None
    wrap: bool = False
    upright: bool = False


@dataclass(frozen=True)
class Front:
    """The sheet `summary`. Its first `printed` fields print."""

    notes: Sequence[str]
    fields: Sequence[Field]
    printed: int


@dataclass(frozen=True)
class Sheet:
    """`printed` has the widths of the first columns, if only those print, on one page's width."""

    table: Table
    columns: Sequence[Column]
    frame: pl.DataFrame
    printed: Mapping[str, int] | None = None
    footer: str = ""


def sheet_of(table: Table, frame: pl.DataFrame, units: Units, lakes: pl.DataFrame | None) -> Sheet:
    """A table as people see it: in their units, and with the county beside the lake."""
    frame, columns = units.with_names(without_data(units.convert(table.conform(frame)))), list(table.columns)
    if lakes is not None and {"wbic", "lake"} <= set(table.schema):
        frame = frame.drop("county", strict=False)
        frame = frame.join(lakes.select("wbic", "county"), on="wbic", how="left", maintain_order="left")
        columns = [column for column in columns if column.name != "county"]
        columns.insert(columns.index(table["lake"]) + 1, COUNTY)
    shown = [
        replace(
            column, name=units.name(column.name), unit=units.words(column.unit), meaning=units.words(column.meaning)
        )
        for column in columns
    ]
    if units.us and table.name == "records_to_check":
        # These hold a different kind of quantity in each row, so no factor converts them.
        shown = [replace(column, unit="metric") if column.name in ("value", "expected") else column for column in shown]
    return Sheet(table, shown, frame.rename(units.name))


def _number_format(column: Column, values: pl.Series) -> str:
    if column.type is datetime.date:
        return "yyyy-mm-dd"
    if column.type is int:
        return "#,##0" if column.unit == "fish" else "0"
    if column.name.endswith(("_probability", "_share", "exploitation_rate")):
        return "0.0%"
    typical = values.abs().filter(values != 0).median()
    if not isinstance(typical, float) or typical < 0.05:
        return "General"
    return "#,##0" if typical >= 50 else "0.0" if typical >= 10 else "0.00" if typical >= 0.5 else "0.000"


def workbook(
    title: str,
    simulated: str | None,
    note: str,
    sheets: Sequence[Sheet],
    front: Front | None = None,
    first: Sheet | None = None,
    hidden: Sequence[str] = (),
) -> bytes:
    """The order is `first`, `front`, `sheets` and the dictionary.

    Without a front sheet the dictionary comes first, so that the title and the simulated label are seen.
    """
    import xlsxwriter

    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
        # A fixed date, so that the same results make the same bytes.
        book.set_properties({"title": title, "created": datetime.datetime(2000, 1, 1)})
        top = [title, simulated] if simulated else [title]
        if first:
            _table(book, first)
        if front:
            where = f"The sheet “about” lists {len(hidden)} hidden sheets. {_TO_SHOW}"
            _front(book, top, replace(front, notes=[*front.notes, where]) if hidden else front)
        else:
            _about(book, [*top, note], sheets)
        for sheet in sheets:
            _table(book, sheet)
        if front:
            which = [*textwrap.wrap(f"Hidden sheets: {', '.join(hidden)}.", _SENTENCES), _TO_SHOW] if hidden else []
            _about(book, [*top, note, *which], [first, *sheets] if first else sheets)
        for name in hidden:
            book.get_worksheet_by_name(name[:31]).hide()
        for page in book.worksheets():
            page.set_landscape()
            page.set_paper(1)  # US Letter
            page.set_margins(left=0.4, right=0.4, top=0.7, bottom=0.7)
            page.set_header("&L&A" + "&RUses simulated data" * bool(simulated))
            footer = first.footer if first and page.name == first.table.name else ""
            page.set_footer(f"&L{footer}&RPage &P of &N")
    return buffer.getvalue()


def _height(text: str, width: int) -> int:
    """That of a row, in points, in which the text wraps. Not every spreadsheet fits a row to its text by itself."""
    return _LINE * max(len(textwrap.wrap(text, width)), 1)


def _front(book: Any, top: Sequence[str], front: Front) -> None:
    sheet = book.add_worksheet("summary")
    width = sum(field.width for field in front.fields[: front.printed])
    for row, line in enumerate(lines := [*top, *front.notes]):
        style = book.add_format({"bold": row < len(top), "text_wrap": True, "valign": "top"})
        sheet.merge_range(row, 0, row, front.printed - 1, "", style)
        sheet.write_string(row, 0, line, style)
        sheet.set_row(row, _height(line, width))
    _grid(book, sheet, front.fields, len(lines) + 1, frozen=1, printed=front.printed)
    sheet.set_row(len(lines) + 1, 62)


def _about(book: Any, top: Sequence[str], sheets: Sequence[Sheet]) -> None:
    about, bold = book.add_worksheet("about"), book.add_format({"bold": True})
    lines: list[tuple[Sequence[str], Any]] = [([line], None if row else bold) for row, line in enumerate(top)]
    wrapped, heading = (book.add_format({"text_wrap": True, "valign": "top", "bold": on}) for on in (False, True))
    for sheet in sheets:
        cut = f" Only the first {_MOST_ROWS:,} rows fit here; the CSV has all." * (sheet.frame.height > _MOST_ROWS)
        lines += [([], None), ([sheet.table.name, "", f"{sheet.table.meaning}.{cut}"], heading)]
        lines += [([column.name, column.unit, column.meaning], wrapped) for column in sheet.columns]
    for row, (cells, style) in enumerate(lines):
        for place, text in enumerate(cells):
            about.write_string(row, place, text, style)
        if cells[2:]:
            about.set_row(row, _height(cells[2], _SENTENCES))
    for place, width in enumerate((36, 16, _SENTENCES)):
        about.set_column(place, place, width)
    about.fit_to_pages(1, 0)


def _table(book: Any, shown: Sheet) -> None:
    fields: list[Field] = []
    names = [column.name for column in shown.columns]
    printed = shown.printed or {}
    for column in shown.columns:
        values = shown.frame[column.name].head(_MOST_ROWS)
        width = max(len(column.name) + 4, 11)
        wrap = False
        if column.type is str:
            longest = max(map(len, values.drop_nulls()), default=0) + 2
            is_finding = column.name == "finding"
            most = _SENTENCES if is_finding else 70
            width, wrap = max(width, min(longest, most)), longest > most and is_finding
        heading = f"{column.name}\n({column.unit})" if column.unit else column.name
        style = None if column.type in (str, bool) else _number_format(column, values)
        if column.name in printed:
            # A number is never cut short, and its heading stands upright so that the column can be narrow.
            wrap = column.type is str
            spec = ",.0f" if style == "#,##0" else ".0f" if style == "0" else ".2f"
            digits = 0 if wrap else max((len(format(value, spec)) for value in values.drop_nulls()), default=0)
            width = max(printed[column.name], digits + 1)
            fields.append(Field(heading, values, width, style, wrap, upright=not wrap))
        else:
            fields.append(Field(heading, values, width, style, wrap))
    sheet = book.add_worksheet(shown.table.name[:31])
    _grid(book, sheet, fields, 0, frozen=names.index("lake") + 1 if "lake" in names[:3] else 0, printed=len(printed))
    sheet.set_row(0, 130 if printed else 32)


def _grid(book: Any, sheet: Any, fields: Sequence[Field], top: int, frozen: int, printed: int) -> None:
    """A table under its headings in row `top`. The first `printed` fields print, or all of them if that is 0."""
    heading, upright = book.add_format(_HEADING), book.add_format(_HEADING | {"rotation": 90, "align": "right"})
    # Text is written as text, so a name that begins with = is never a formula.
    writers = {str: sheet.write_string, bool: sheet.write_boolean, datetime.date: sheet.write_datetime}
    for place, field in enumerate(fields):
        look = {"num_format": field.number_format} if field.number_format else {"text_wrap": field.wrap}
        style = book.add_format(look | {"valign": "top"})
        sheet.set_column(place, place, field.width, style)
        sheet.write_string(top, place, field.heading, upright if field.upright else heading)
        write = writers.get(field.values.dtype.to_python(), sheet.write_number)
        for row, value in enumerate(field.values.to_list(), top + 1):
            if value is not None:
                write(row, place, value, style)
    sheet.freeze_panes(top + 1, frozen)
    wrapped = [field for field in fields[: printed or None] if field.wrap]
    for row, texts in enumerate(zip(*(field.values for field in wrapped), strict=True), top + 1):
        sheet.set_row(row, max(_height(text or "", field.width) for text, field in zip(texts, wrapped, strict=True)))
    last_row = top + len(fields[0].values)
    sheet.autofilter(top, 0, last_row, len(fields) - 1)
    sheet.repeat_rows(top)
    sheet.hide_gridlines(0)  # They show, and print.
    if printed:
        sheet.print_area(0, 0, last_row, printed - 1)
    if printed or sum(field.width for field in fields) <= _PAGE_WIDTH:
        sheet.fit_to_pages(1, 0)
    else:
        sheet.set_print_scale(65)
        sheet.repeat_columns(0, max(frozen - 1, 0))
