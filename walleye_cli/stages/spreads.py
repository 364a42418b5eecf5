"""Learn the forecast's spreads, which is its slow step. Here the cache keeps them when other records are corrected."""

from dataclasses import asdict

import polars as pl

from walleye_cli.context import Horizon
from walleye_cli.methods.outlook.models import density_models
from walleye_cli.methods.outlook.sources import DensityTables
from walleye_cli.settings.annual import AdviceSettings
from walleye_cli.tables.outlook import SPREADS

TABLES = (SPREADS,)


def run(tables: DensityTables, horizon: Horizon, settings: AdviceSettings) -> dict[str, pl.DataFrame]:
    spring = horizon.spring([0, *tables.abundance["year"], *tables.age0_surveys["year"]])
    rows = [
        {"year": year, "quantity": name} | asdict(model.fit.spreads)
        for year in (spring - 1, spring)
        for name, model in density_models(tables.before(year, horizon.undated_codes), settings.min_lake_years).items()
    ]
    return {"forecast_spreads": SPREADS.from_rows(rows)}
