"""report.html, its figures and results.xlsx for the equilibrium pipeline."""

import polars as pl

from walleye_cli.report import equilibrium as analysis
from walleye_cli.stages.context import Provenance, Selection
from walleye_cli.stages.reporting import analysis_files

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
    return analysis_files(analysis, locals(), provenance, selection)
