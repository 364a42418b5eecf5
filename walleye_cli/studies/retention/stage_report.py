"""report.html, its figures and results.xlsx for the retention pipeline."""

import polars as pl

from walleye_cli.context import Provenance, Selection
from walleye_cli.report.files import study_files
from walleye_cli.studies.retention import page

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
    return study_files("retention", page, locals(), provenance, selection)
