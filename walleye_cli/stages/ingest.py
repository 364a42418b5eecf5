"""Read every table file under the data folder."""

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.ingest import ledger
from walleye_cli.ingest.kinds import KINDS
from walleye_cli.ingest.read import Inputs, read_folder
from walleye_cli.settings.inputs import IngestSettings
from walleye_cli.text import plural

TABLES = (*(kind.table for kind in KINDS.values()), *ledger.TABLES)


class UnreadableFiles(DataError):
    """Says the first error. It holds them all, and the tables made from the other files."""

    def __init__(self, errors: list[str], tables: dict[str, pl.DataFrame]) -> None:
        more = f" (`walleye check` lists {plural(len(errors) - 1, 'more problem')}.)" if errors[1:] else ""
        super().__init__(errors[0] + more)
        self.errors, self.tables = errors, tables


def run(inputs: Inputs, settings: IngestSettings) -> dict[str, pl.DataFrame]:
    tables, errors = read_folder(inputs, settings)
    if errors:
        raise UnreadableFiles(errors, tables)
    return tables
