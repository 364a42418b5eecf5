"""Read every table file under the data folder."""

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.ingest.kinds import KINDS
from walleye_cli.ingest.memory import Memory
from walleye_cli.ingest.read import Inputs, read_changes, read_folder
from walleye_cli.ingest.records import ledger
from walleye_cli.runner.stage import PRIVATE, Earlier, Outputs
from walleye_cli.settings.inputs import IngestSettings
from walleye_cli.text import plural

TABLES = (*(kind.table for kind in KINDS.values()), *ledger.TABLES)
_MEMORY = f"{PRIVATE}memory.json"


class UnreadableFiles(DataError):
    """Some files could not be read. The message is the first error; it holds them all, and the other files' tables."""

    def __init__(self, errors: list[str], tables: dict[str, pl.DataFrame]) -> None:
        more = f" (`walleye check` lists {plural(len(errors) - 1, 'more problem')}.)" if errors[1:] else ""
        super().__init__(errors[0] + more)
        self.errors, self.tables = errors, tables


def run(inputs: Inputs, settings: IngestSettings, earlier: Earlier) -> Outputs:
    if (stored := earlier.file(_MEMORY)) is None:
        found = read_folder(inputs, settings)
    else:
        found = read_changes(inputs, settings, Memory.from_json(stored), earlier.table)
    if found.errors:
        raise UnreadableFiles([str(error) for error in found.errors], found.tables)
    return {**found.tables, **{name: earlier.keep(name) for name in found.kept}, _MEMORY: found.memory.to_json()}
