"""Excel workbooks and Parquet files, as grids of text."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.ingest import limits
from walleye_cli.ingest.sheet import Body, Cells, Sheet, from_grid

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')


def read_workbook(name: str, content: bytes) -> list[Sheet]:
    import fastexcel

    try:
        if content.startswith(b"PK"):
            _check_size(name, content)
        book = fastexcel.read_excel(content)
        sheets = []
        for title in book.sheet_names:
            text = book.load_sheet(title, header_row=None, skip_rows=0, dtypes="string")
            limits.check(name, text.width, limits.COLUMNS, "columns")
            if text.width:
                numbers = book.load_sheet(title, header_row=None, skip_rows=0, dtypes="float")
                sheets.append(from_grid(title, "workbook", _in_full(text.to_polars(), numbers.to_polars())))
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


def _in_full(text: pl.DataFrame, numbers: pl.DataFrame) -> pl.DataFrame:
    """The reader's text stops at nine decimals, so long fractions are taken from its numbers."""
    return text.select(
        pl.when(pl.col(name).str.contains(r"^-?\d+\.\d{6,9}$") & numbers[name].is_not_null())
        .then(numbers[name].cast(pl.String))
        .otherwise(pl.col(name))
        .alias(name)
        for name in text.columns
    )


def _check_size(name: str, content: bytes) -> None:
    """The reader allocates the whole rectangle of a sheet, so one far-off cell can need gigabytes."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        limits.check(name, sum(m.file_size for m in members), limits.UNPACKED_BYTES, "bytes when unpacked")
        for member in members:
            if "worksheets/" not in member.filename:
                archive.read(member)  # Checks the checksum.
                continue
            width = height = 0
            for cells in _filled_cells(archive, member):
                width = max(width, *map(_column_number, {letters for letters, _ in cells}))
                height = max(height, *(int(row) for _, row in cells))
                limits.check(name, width, limits.COLUMNS, "columns")
                limits.check(name, width * height, limits.WORKBOOK_CELLS, "cells in one sheet")


def _filled_cells(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[list[tuple[bytes, bytes]]]:
    with archive.open(member) as file:
        tail = b""
        while chunk := file.read(4 * 1024**2):
            if cells := _FILLED_CELL.findall(tail + chunk):
                yield cells
            tail = chunk[-200:]


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def read_parquet(name: str, content: bytes) -> Sheet:
    import pyarrow as pa
    import pyarrow.parquet

    damaged = DataError(f"{name} is a truncated or damaged Parquet file. Copy or export it again.")
    failures = (pa.ArrowException, OSError, ValueError, pl.exceptions.PolarsError, pl.exceptions.PanicException)
    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(content))
        header, meta = file.schema_arrow.names, file.metadata
        unpacked = sum(meta.row_group(group).total_byte_size for group in range(meta.num_row_groups))
    except failures as error:
        raise damaged from error
    limits.check(name, len(header), limits.COLUMNS, "columns")
    limits.check(name, meta.num_rows, limits.ROWS, "rows")
    limits.check(name, unpacked, limits.UNPACKED_BYTES, "bytes when unpacked")

    def column(index: int) -> Cells:
        table = file.read([header[index]])
        table.validate(full=True)
        if table.num_rows != meta.num_rows:
            raise damaged
        return Cells.of(pl.DataFrame(table).to_series().cast(pl.String))

    def body(_: int, wanted: Sequence[int]) -> Body:
        try:
            columns = {index: column(index) for index in wanted}
        except failures as error:
            raise damaged from error
        return Body(np.arange(meta.num_rows) + 1, columns)

    return Sheet(None, "Parquet", [header], body)
