"""The largest harvest that each lake's habitat can bear."""

import polars as pl

from walleye_cli.settings.studies.habitat import SafeHarvestSettings
from walleye_cli.studies.habitat import findings
from walleye_cli.studies.habitat.safe_harvest import FitRules, assess, with_stock
from walleye_cli.studies.habitat.tables import CURVE, HARVEST_YEARS, LATEST, MODELS
from walleye_cli.tables.columns import lake_names
from walleye_cli.tables.findings import FINDINGS, tabulate

TABLES = (FINDINGS, LATEST, MODELS, CURVE, HARVEST_YEARS)


def run(
    habitat_years: pl.DataFrame, stock_series: pl.DataFrame, lakes: pl.DataFrame, settings: SafeHarvestSettings
) -> dict[str, pl.DataFrame]:
    rules, series = settings.as_rules(FitRules), with_stock(habitat_years, stock_series)
    parts = {table.name: [table.empty()] for table in TABLES}
    sentences = []
    for wbic, name in lake_names(lakes, series).items():
        found = assess(series.filter(wbic=wbic), rules)
        sentences += [(wbic, text) for text in findings.of_lake(name, habitat_years.filter(wbic=wbic), found, rules)]
        own = [] if found.models is None else [(MODELS, found.models)]
        if found.edge:
            own += [(CURVE, found.edge.curve), (HARVEST_YEARS, found.edge.years), (LATEST, found.edge.latest)]
        for table, rows in own:
            parts[table.name].append(rows.with_columns(wbic=pl.lit(wbic, pl.Int64)))
    tables = {name: pl.concat(frames, how="diagonal_relaxed") for name, frames in parts.items()}
    return tables | {"findings": tabulate("habitat", sentences)}
