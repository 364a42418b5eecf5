"""Retention by length, age, sex and life stage in each fitted lake, and what it says of the regulations."""

import polars as pl

from walleye_cli.reasons import carried
from walleye_cli.settings.studies.retention import RetentionSettings
from walleye_cli.studies.retention import by_age, findings
from walleye_cli.studies.retention.tables import BY_AGE, BY_LENGTH, BY_STAGE, COMPARISON, LIFE_HISTORY
from walleye_cli.tables.columns import lake_names
from walleye_cli.tables.findings import FINDINGS, tabulate

TABLES = (FINDINGS, COMPARISON, BY_STAGE, BY_AGE, BY_LENGTH, LIFE_HISTORY)


def run(
    retention_draws: pl.DataFrame,
    retention_bins: pl.DataFrame,
    retention_lakes: pl.DataFrame,
    lakes: pl.DataFrame,
    settings: RetentionSettings,
) -> dict[str, pl.DataFrame]:
    parts = {table.name: [table.empty()] for table in TABLES}
    sentences = []
    for wbic, name in lake_names(lakes, retention_lakes).items():
        reason, flags = retention_lakes.filter(wbic=wbic).select("reason", "flags").row(0)
        if reason:
            sentences.append((wbic, findings.not_fitted(name, reason)))
            continue
        draws = by_age.draws_of(retention_draws.filter(wbic=wbic))
        for table, rows in by_age.tables(draws, carried(retention_bins.filter(wbic=wbic)), settings.max_age):
            parts[table].append(rows.with_columns(wbic=pl.lit(wbic, pl.Int64), lake=pl.lit(name)))
        sentences += [(wbic, text) for text in findings.of_lake(name, draws, parts[COMPARISON.name][-1], flags)]
    tables = {name: pl.concat(frames, how="diagonal_relaxed") for name, frames in parts.items()}
    return tables | {"findings": tabulate("retention", sentences)}
