"""report.html, its figures and results.xlsx for the habitat pipeline."""

import polars as pl

from walleye_cli.context import Provenance, Selection
from walleye_cli.report.files import study_files
from walleye_cli.studies.habitat import page

TABLES = ()


def run(
    findings: pl.DataFrame,
    safe_harvest: pl.DataFrame,
    population_models: pl.DataFrame,
    safe_operating_space: pl.DataFrame,
    safe_harvest_years: pl.DataFrame,
    habitat_years: pl.DataFrame,
    habitat_daily: pl.DataFrame,
    files: pl.DataFrame,
    data_notes: pl.DataFrame,
    set_aside: pl.DataFrame,
    selection: Selection,
    provenance: Provenance,
) -> dict[str, bytes]:
    return study_files("habitat", page, locals(), provenance, selection)
