"""Limits on input, set well above real use. A statewide export of all species is 360 MB."""

from walleye_cli.errors import DataError

FILE_BYTES = 2 * 1024**3
UNPACKED_BYTES = 2 * 1024**3
COLUMNS = 2_000
ROWS = 50_000_000
WORKBOOK_CELLS = 50_000_000
LINE_BYTES = 1024**2
HEADER_ROWS = 100
FISH_PER_ROW = 100_000
FISH_PER_LAKE = 100_000_000


def check(name: str, amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise DataError(
            f"{name} has more than {limit:,} {what}, which is the limit. "
            "Export only the species and columns needed, or split the file."
        )
