"""Daily and yearly habitat of each lake with Secchi depths and temperatures, or a ready series."""

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.settings.studies.habitat import HabitatSettings
from walleye_cli.studies.habitat import findings, series
from walleye_cli.studies.habitat.model import HabitatRules
from walleye_cli.studies.habitat.tables import DAILY, HABITAT_YEARS

TABLES = (DAILY, HABITAT_YEARS)


def run(
    lakes: pl.DataFrame,
    secchi_readings: pl.DataFrame,
    water_temperatures: pl.DataFrame,
    hypsography: pl.DataFrame,
    light_readings: pl.DataFrame,
    habitat_series: pl.DataFrame,
    settings: HabitatSettings,
) -> dict[str, pl.DataFrame]:
    rules = settings.as_rules(HabitatRules)
    days, noted = series.by_day(
        lakes, secchi_readings, water_temperatures, hypsography, light_readings, rules, settings.utc_offset_hours
    )
    years = series.by_year(days, noted, habitat_series, settings.long_gap_days, settings.mean_years)
    if years["thermal_optical"].count() == 0:
        raise DataError(findings.no_habitat(years))
    return {
        "habitat_daily": days,
        "habitat_years": years.join(lakes.select("wbic", lake="name"), on="wbic", how="left"),
    }
