"""report.html, its figures and results.xlsx for the long_term pipeline."""

import polars as pl

from walleye_cli.context import Provenance, Selection
from walleye_cli.report.files import study_files
from walleye_cli.studies.long_term import page

TABLES = ()


def run(
    findings: pl.DataFrame,
    long_term_years: pl.DataFrame,
    long_term_by_age: pl.DataFrame,
    long_term_limit: pl.DataFrame,
    long_term_relations: pl.DataFrame,
    long_term_breakpoints: pl.DataFrame,
    long_term_classes: pl.DataFrame,
    long_term_tukey: pl.DataFrame,
    long_term_series: pl.DataFrame,
    long_term_autocorrelation: pl.DataFrame,
    files: pl.DataFrame,
    data_notes: pl.DataFrame,
    set_aside: pl.DataFrame,
    selection: Selection,
    provenance: Provenance,
) -> dict[str, bytes]:
    return study_files("long_term", page, locals(), provenance, selection)
