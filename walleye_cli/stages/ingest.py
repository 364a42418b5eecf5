"""Read every table file under the data folder."""

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.ingest import findings
from walleye_cli.ingest.kinds import KINDS
from walleye_cli.ingest.read import Inputs, read_folder
from walleye_cli.settings.inputs import IngestSettings
from walleye_cli.text import plural

TABLES = (*(kind.table for kind in KINDS.values()), *findings.TABLES)


def run(inputs: Inputs, settings: IngestSettings) -> dict[str, pl.DataFrame]:
    tables, errors = read_folder(inputs, settings)
    if len(errors) > 1:
        raise DataError(f"{errors[0]} (`walleye check` lists {plural(len(errors) - 1, 'more problem')}.)")
    if errors:
        raise DataError(errors[0])
    return tables
