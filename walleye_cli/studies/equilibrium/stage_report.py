"""report.html, its figures and results.xlsx for the equilibrium pipeline."""

import polars as pl

from walleye_cli.context import Provenance, Selection
from walleye_cli.report.files import study_files
from walleye_cli.studies.equilibrium import page

TABLES = ()


def run(
    findings: pl.DataFrame,
    equilibrium: pl.DataFrame,
    equilibrium_crossing: pl.DataFrame,
    equilibrium_history: pl.DataFrame,
    equilibrium_lake_years: pl.DataFrame,
    files: pl.DataFrame,
    data_notes: pl.DataFrame,
    set_aside: pl.DataFrame,
    selection: Selection,
    provenance: Provenance,
) -> dict[str, bytes]:
    return study_files("equilibrium", page, locals(), provenance, selection)
