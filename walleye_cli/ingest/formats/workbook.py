"""Excel workbooks, as grids of text."""

import io
import re
import zipfile
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.ingest.formats import limits, xls, xlsx
from walleye_cli.ingest.formats.appearance import Appearance, as_shown
from walleye_cli.ingest.formats.sheet import Sheet, from_grid, hidden_sheet

if TYPE_CHECKING:
    from fastexcel import DType, ExcelReader, ExcelSheet

_ERRORS = {
    "Div0": "#DIV/0!",
    "GettingData": "#GETTING_DATA",
    "NA": "#N/A",
    "Name": "#NAME?",
    "Null": "#NULL!",
    "Num": "#NUM!",
    "Ref": "#REF!",
    "Value": "#VALUE!",
}
_LONG_FRACTION = r"^-?\d+\.\d{6,9}$"
_FIRST_DAY = r"^1899-12-31 (\d\d:\d\d:\d\d)$"
_BEFORE_1960 = r"^(18\d|19[0-5])\d-\d\d-\d\d \d\d:"
_TWO_DAYS = 2 * 24 * 3600


def read_workbook(
    name: str,
    content: bytes,
    wanted: Callable[[str], bool] = lambda _: False,
    mapped: Callable[[str], Mapping[str, str]] = lambda _: {},
) -> list[Sheet]:
    """A hidden sheet is returned unread, unless its title is `wanted`: it is then a sheet like any other.

    `mapped` gives the `columns` that walleye.toml has for a sheet.
    """
    import fastexcel

    try:
        skipped: set[str] = set()
        if content.startswith(b"PK"):
            _refuse_open_document(name, content)
            content, skipped, looks = xlsx.prepare(name, content, wanted)
        else:
            looks = xls.check(name, content)
        book = fastexcel.read_excel(content)
        sheets = []
        for title in book.sheet_names:
            if title in looks and not looks[title].has_cells:
                continue  # A chart, of which the native reader would print a complaint.
            text = None if title in skipped else _load(book, title, "string")
            if text is None or (text.visible != "visible" and not wanted(title)):
                sheets.append(hidden_sheet(title, "workbook"))
            elif text.width:
                limits.check(name, text.width, limits.COLUMNS, "columns")
                first_column = text.selected_columns[0].absolute_index + 1
                # The reader's own copy is let go, since the sheet may be loaded again for its numbers.
                grid, text = _with_errors(text), None
                grid = _with_times(book, title, _in_full(book, title, grid))
                sheet = from_grid(name, title, "workbook", grid)
                sheets.append(as_shown(name, sheet, grid, first_column, looks.get(title, Appearance()), mapped(title)))
    except DataError:
        raise
    except BaseException as error:
        # A panic in the native reader is not an Exception.
        if isinstance(error, KeyboardInterrupt | SystemExit | MemoryError):
            raise
        raise DataError(
            f"{name} is truncated, damaged, protected by a password, or not an Excel workbook. "
            "Open it in Excel and save it again as .xlsx or CSV."
        ) from error
    if not sheets:
        raise DataError(f"{name} is empty. Export it again, or remove it from the data folder.")
    return sheets


def _refuse_open_document(name: str, content: bytes) -> None:
    """The native reader would open one, whatever its name, but lose its merged cells and its times."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            raise DataError(f"{name} is an OpenDocument spreadsheet, which is not read. Save it as .xlsx or CSV.")


def _load(book: "ExcelReader", title: str, dtype: "DType", names: Sequence[str] | None = None) -> "ExcelSheet":
    columns = None if names is None else lambda column: column.name in names
    return book.load_sheet(title, header_row=None, skip_rows=0, dtypes=dtype, use_columns=columns)


def _matching(grid: pl.DataFrame, pattern: str) -> list[str]:
    return [column.name for column in grid if column.str.contains(pattern).any()]


def _with_errors(text: "ExcelSheet") -> pl.DataFrame:
    """Text for the cells that the reader leaves null: the errors of an .xls, and dates beyond the calendar."""
    batch, failures = text.to_arrow_with_errors()
    grid = pl.DataFrame(batch)
    found: dict[int, dict[int, str]] = {}
    for failure in failures.errors if failures else ():
        row, column = failure.offset_position
        error = re.search(r"Error\((\w+)\)", failure.detail)
        found.setdefault(column, {})[row] = _ERRORS.get(error[1], "#UNKNOWN!") if error else "#NUM!"
    return grid.with_columns(
        grid.to_series(column).scatter(list(errors), list(errors.values())) for column, errors in found.items()
    )


def _in_full(book: "ExcelReader", title: str, grid: pl.DataFrame) -> pl.DataFrame:
    """The reader's text stops at nine decimals, so long fractions are taken from its numbers."""
    if not (names := _matching(grid, _LONG_FRACTION)):
        return grid
    return grid.with_columns(
        pl.when(pl.col(numbers.name).str.contains(_LONG_FRACTION) & numbers.is_not_null())
        .then(numbers.cast(pl.String))
        .otherwise(pl.col(numbers.name))
        .alias(numbers.name)
        for numbers in _load(book, title, "float", names).to_polars()
    )


def _with_times(book: "ExcelReader", title: str, grid: pl.DataFrame) -> pl.DataFrame:
    """Times and durations as `30:15:00`. The reader writes them as dates just after the workbook's epoch.

    From two days up, only a format such as `[h]:mm` tells a duration from a date.
    """
    grid = grid.with_columns(pl.col(_matching(grid, _FIRST_DAY)).str.replace(_FIRST_DAY, "$1"))
    if not (names := _matching(grid, _BEFORE_1960)):
        return grid
    lengths = _load(book, title, "duration", names).to_polars()
    seconds = lengths.select((pl.all().dt.total_milliseconds() / 1000).round().cast(pl.Int64))
    long = [s.name for s in seconds if ((s.abs() >= _TWO_DAYS) & grid[s.name].str.contains(_BEFORE_1960)).any()]
    elapsed = _elapsed_rows(book, title, long)
    return grid.with_columns(
        pl.when((column.abs() < _TWO_DAYS) | pl.int_range(pl.len()).is_in(elapsed.get(column.name, [])))
        .then(_hours_text(pl.lit(column)))
        .otherwise(pl.col(column.name))
        .alias(column.name)
        for column in seconds
    )


def _elapsed_rows(book: "ExcelReader", title: str, names: Sequence[str]) -> dict[str, list[int]]:
    """The cells formatted as elapsed time, which the reader reveals only on failing to convert them."""
    rows: dict[str, list[int]] = {}
    if names:
        sheet = _load(book, title, "float", names)
        by_index = {column.index: column.name for column in sheet.selected_columns}
        _, failures = sheet.to_arrow_with_errors()
        for failure in failures.errors if failures else ():
            if "datetime_type: TimeDelta" in failure.detail:
                row, column = failure.offset_position
                rows.setdefault(by_index[column], []).append(row)
    return rows


def _hours_text(seconds: pl.Expr) -> pl.Expr:
    size = seconds.abs()
    parts = (part.cast(pl.String).str.zfill(2) for part in (size // 3600, size // 60 % 60, size % 60))
    return pl.format("{}{}:{}:{}", pl.when(seconds < 0).then(pl.lit("-")).otherwise(pl.lit("")), *parts)
