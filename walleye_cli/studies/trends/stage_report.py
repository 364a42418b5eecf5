"""report.html, its figures and results.xlsx for the trends pipeline."""

import polars as pl

from walleye_cli.context import Provenance, Selection
from walleye_cli.report.files import study_files
from walleye_cli.studies.trends import page

TABLES = ()


def run(
    findings: pl.DataFrame,
    trend_models: pl.DataFrame,
    trend_covariate_models: pl.DataFrame,
    trend_covariate_terms: pl.DataFrame,
    trend_yearly_means: pl.DataFrame,
    lake_histories: pl.DataFrame,
    age0_index: pl.DataFrame,
    lake_years: pl.DataFrame,
    files: pl.DataFrame,
    data_notes: pl.DataFrame,
    set_aside: pl.DataFrame,
    selection: Selection,
    provenance: Provenance,
) -> dict[str, bytes]:
    return study_files("trends", page, locals(), provenance, selection)
