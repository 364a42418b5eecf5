"""report.html, its figures and results.xlsx for the catchability pipeline."""

import polars as pl

from walleye_cli.context import Provenance, Selection
from walleye_cli.report.files import study_files
from walleye_cli.studies.catchability import page

TABLES = ()


def run(
    findings: pl.DataFrame,
    catchability_verdicts: pl.DataFrame,
    catchability_slopes: pl.DataFrame,
    catchability_relations: pl.DataFrame,
    catchability: pl.DataFrame,
    total_abundance: pl.DataFrame,
    files: pl.DataFrame,
    data_notes: pl.DataFrame,
    set_aside: pl.DataFrame,
    selection: Selection,
    provenance: Provenance,
) -> dict[str, bytes]:
    return study_files("catchability", page, locals(), provenance, selection)
