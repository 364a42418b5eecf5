"""report.html, its figures and results.xlsx for the retention pipeline."""

import polars as pl

from walleye_cli.report import retention as analysis
from walleye_cli.stages.context import Provenance, Selection
from walleye_cli.stages.reporting import analysis_files

TABLES = ()


def run(
    findings: pl.DataFrame,
    regulation_comparison: pl.DataFrame,
    retention_by_stage: pl.DataFrame,
    retention_by_age: pl.DataFrame,
    retention_by_length: pl.DataFrame,
    life_history: pl.DataFrame,
    retention_bins: pl.DataFrame,
    retention_parameters: pl.DataFrame,
    files: pl.DataFrame,
    data_notes: pl.DataFrame,
    set_aside: pl.DataFrame,
    selection: Selection,
    provenance: Provenance,
) -> dict[str, bytes]:
    return analysis_files(analysis, locals(), provenance, selection)
