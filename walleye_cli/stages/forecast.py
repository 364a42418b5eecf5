"""Forecast every walleye lake for the spring after the selected year, from what was known by then."""

import polars as pl

from walleye_cli.context import Horizon
from walleye_cli.estimating import OutlookSettings
from walleye_cli.methods.outlook import flags, season
from walleye_cli.methods.outlook.doubts import weigh
from walleye_cli.methods.outlook.models import fit_models
from walleye_cli.methods.outlook.sources import OutlookTables
from walleye_cli.reasons import carried
from walleye_cli.tables.outlook import AGE0_CATCHES, ESTIMATES, FORECASTS, MODELS
from walleye_cli.tables.records import PLAN_DOUBTS

TABLES = (FORECASTS, MODELS, ESTIMATES, AGE0_CATCHES, PLAN_DOUBTS)


def run(
    tables: OutlookTables,
    doubts: pl.DataFrame,
    forecast_spreads: pl.DataFrame | None,
    horizon: Horizon,
    settings: OutlookSettings,
) -> dict[str, pl.DataFrame]:
    known = tables.before(horizon.spring(tables.years), horizon.undated_codes)
    before = pl.col("year") < known.year
    models = fit_models(known, settings.advice.min_lake_years, forecast_spreads)
    rows, estimates = season.forecasts(known, models, settings.rules)
    moving = weigh(carried(doubts), known, rows, estimates, models, settings.rules)
    rows = flags.about_estimates(rows, estimates, known.past, tables.estimates_not_used.filter(before), moving)
    rows = flags.with_recent_harvest(rows, tables.harvest.filter(before))
    enough = {name: model.enough for name, model in models.items()}
    return {
        "forecasts": flags.with_messages(rows, enough, settings.advice.stale_years),
        "forecast_estimates": estimates,
        "forecast_models": MODELS.from_rows([row for name, model in models.items() for row in model.described(name)]),
        "age0_catches": known.catches,
        "plan_doubts": moving,
    }
