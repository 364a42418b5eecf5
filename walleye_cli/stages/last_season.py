"""Work out the season before's plan again, so that this one can say what changed without an earlier run."""

import polars as pl

from walleye_cli.context import Horizon
from walleye_cli.estimating import OutlookSettings
from walleye_cli.methods.outlook import change
from walleye_cli.methods.outlook.models import fit_models
from walleye_cli.methods.outlook.sources import OutlookTables
from walleye_cli.tables.plan import LAST_SEASON

TABLES = (LAST_SEASON,)


def run(
    tables: OutlookTables, forecast_spreads: pl.DataFrame | None, horizon: Horizon, settings: OutlookSettings
) -> dict[str, pl.DataFrame]:
    spring = horizon.spring(tables.years)
    then, now = (tables.before(year, horizon.undated_codes) for year in (spring - 1, spring))
    models_then, models_now = (
        fit_models(known, settings.advice.min_lake_years, forecast_spreads) for known in (then, now)
    )
    return {"last_season": change.last_season(then, now, models_then, models_now, settings.rules)}
