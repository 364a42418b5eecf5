"""report.html, its figures and results.xlsx for the catchability pipeline."""

import polars as pl

from walleye_cli.report import catchability as analysis
from walleye_cli.stages.context import Provenance, Selection
from walleye_cli.stages.reporting import analysis_files

TABLES = ()


def run(
    findings: pl.DataFrame,
    catchability_verdicts: pl.DataFrame,
    catchability_relations: pl.DataFrame,
    catchability: pl.DataFrame,
    total_abundance: pl.DataFrame,
    files: pl.DataFrame,
    data_notes: pl.DataFrame,
    set_aside: pl.DataFrame,
    selection: Selection,
    provenance: Provenance,
) -> dict[str, bytes]:
    return analysis_files(analysis, locals(), provenance, selection)
