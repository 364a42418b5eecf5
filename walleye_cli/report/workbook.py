"""results.xlsx: the headline tables, with units, frozen headers and number formats."""

import datetime
import io
from collections.abc import Sequence
from typing import Any

import polars as pl

from walleye_cli.schema import Column, Table

_MOST_ROWS = 20_000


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


def workbook(title: str, notes: Sequence[str], tables: Sequence[tuple[Table, pl.DataFrame]]) -> bytes:
    import xlsxwriter

    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
        # A fixed date, so that the same results make the same bytes.
        book.set_properties({"title": title, "created": datetime.datetime(2000, 1, 1)})
        about, bold = book.add_worksheet("about"), book.add_format({"bold": True})
        lines: list[tuple[Sequence[str], Any]] = [([title], bold), *(([note], None) for note in notes)]
        for table, frame in tables:
            frame = table.conform(frame)
            _sheet(book, table, frame.head(_MOST_ROWS))
            cut = f" Only the first {_MOST_ROWS:,} rows fit here; the CSV has all." * (frame.height > _MOST_ROWS)
            lines += [([], None), ([table.name, "", f"{table.meaning}.{cut}"], bold)]
            lines += [([column.name, column.unit, column.meaning], None) for column in table.columns]
        for row, (cells, style) in enumerate(lines):
            for place, text in enumerate(cells):
                about.write_string(row, place, text, style)
        for place, width in enumerate((36, 16, 110)):
            about.set_column(place, place, width)
    return buffer.getvalue()


def _sheet(book: Any, table: Table, frame: pl.DataFrame) -> None:
    sheet = book.add_worksheet(table.name[:31])
    heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1, "bg_color": "#E8EDF1"})
    # Text is written as text, so a name that begins with = is never a formula.
    writers = {str: sheet.write_string, bool: sheet.write_boolean, datetime.date: sheet.write_datetime}
    for place, column in enumerate(table.columns):
        values = frame[column.name]
        width = len(column.name) + 4
        if column.type is str:
            width = max(width, min(max(map(len, values.drop_nulls()), default=0) + 2, 70))
        style = None if column.type in (str, bool) else book.add_format({"num_format": _number_format(column, values)})
        sheet.set_column(place, place, max(width, 11), style)
        sheet.write_string(0, place, f"{column.name}\n({column.unit})" if column.unit else column.name, heading)
        write = writers.get(column.type, sheet.write_number)
        for row, value in enumerate(values, 1):
            if value is not None:
                write(row, place, value, style)
    names = list(table.schema)
    sheet.set_row(0, 32)
    sheet.freeze_panes(1, names.index("lake") + 1 if "lake" in names[:3] else 0)
    sheet.autofilter(0, 0, frame.height, len(names) - 1)
