"""The harvest that stays within production, what can be said without lengths, and the newest word on every lake."""

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.methods.verdict import latest, regional_model
from walleye_cli.methods.verdict.within_production import advise
from walleye_cli.reasons import carried
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.settings.annual import AdviceSettings, IntervalSettings, StatusSettings
from walleye_cli.tables.advice import ADVICE, LATEST, MODELLED

TABLES = (ADVICE, MODELLED, LATEST)


def run(
    lake_years: pl.DataFrame,
    intervals: pl.DataFrame,
    harvest: pl.DataFrame,
    sample_by_length: pl.DataFrame,
    forecasts: pl.DataFrame | None,
    selection: Selection,
    status: StatusSettings,
    drawing: IntervalSettings,
    settings: AdviceSettings,
) -> dict[str, pl.DataFrame]:
    lake_years = carried(lake_years)
    sure = carried(intervals).drop("lake", "flags")
    advice = advise(
        lake_years.join(sure, on=LAKE_YEAR), harvest, sample_by_length, settings.target, status.numeric_limit
    )
    everything = (
        selection.up_to(lake_years)
        .join(sure, on=LAKE_YEAR, how="left")
        .join(carried(ADVICE.conform(advice)), on=LAKE_YEAR, how="left")
        .with_columns(limit_fish=status.numeric_limit * pl.col("adults"))
    )
    now = selection.year or int(lake_years["year"].to_numpy().max(initial=0))
    return {
        "advice": advice,
        "modelled_production": regional_model.model(lake_years, settings.min_lake_years, drawing.level),
        "latest_by_lake": latest.by_lake(everything, forecasts, now, settings.stale_years),
    }
