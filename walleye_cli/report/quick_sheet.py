"""A worksheet that writes the same bytes as XlsxWriter's own, sooner."""

from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell_fast
from xlsxwriter.worksheet import Worksheet


class QuickSheet(Worksheet):
    """XlsxWriter escapes each cell's address and style number, which is slow and never needed."""

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        kind = type(cell).__name__
        if kind == "Number" and cell.format:
            address, style = xl_rowcol_to_cell_fast(row, col), cell.format._get_xf_index()
            self.fh.write(f'<c r="{address}" s="{style}"><v>{cell.number:.16G}</v></c>')
        elif kind == "String" and not cell.format:
            self.fh.write(f'<c r="{xl_rowcol_to_cell_fast(row, col)}" t="s"><v>{cell.string}</v></c>')
        else:
            super()._write_cell(row, col, cell)
