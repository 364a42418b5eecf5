"""The tables that the annual report reads."""

from typing import NamedTuple

import polars as pl


class ReportTables(NamedTuple):
    """Each field is the table of that name. The headline tables among them become sheets of the workbook."""

    lake_years: pl.DataFrame
    records_to_check: pl.DataFrame
    kobe_quadrants: pl.DataFrame
    rule_comparison: pl.DataFrame
    fallback_levels: pl.DataFrame
    intervals: pl.DataFrame
    advice: pl.DataFrame
    modelled_production: pl.DataFrame
    latest_by_lake: pl.DataFrame
    harvest: pl.DataFrame
    forecasts: pl.DataFrame | None
    forecast_estimates: pl.DataFrame | None
    age0_catches: pl.DataFrame | None
    harvest_plan: pl.DataFrame | None
    plan_steps: pl.DataFrame | None
    plan_doubts: pl.DataFrame | None
    outlook: pl.DataFrame | None
    survey_plan: pl.DataFrame | None
    sensitivity: pl.DataFrame
    size_structure: pl.DataFrame
    survey_summary: pl.DataFrame | None
    length_at_age: pl.DataFrame
    length_frequency: pl.DataFrame
    production_by_age: pl.DataFrame
    growth_by_sex: pl.DataFrame
    lakes: pl.DataFrame
    chains: pl.DataFrame
    files: pl.DataFrame
    data_notes: pl.DataFrame
    open_questions: pl.DataFrame
    set_aside: pl.DataFrame
