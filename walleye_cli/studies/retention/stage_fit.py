"""Sample the posteriors of maturity, growth, mass and retention for each lake with creel lengths."""

import polars as pl

from walleye_cli.errors import DataError, UsageError
from walleye_cli.settings.studies.retention import RetentionSettings
from walleye_cli.studies.retention import findings
from walleye_cli.studies.retention.fitting import FitRules, Regulation, fit_lake, sexed_and_aged
from walleye_cli.studies.retention.tables import BINS, LAKES, PARAMETERS, POSTERIOR_DRAWS

TABLES = (PARAMETERS, BINS, LAKES, POSTERIOR_DRAWS)


def run(
    angler_catch: pl.DataFrame, survey_fish: pl.DataFrame, subsample: pl.DataFrame, settings: RetentionSettings
) -> dict[str, pl.DataFrame]:
    if angler_catch.is_empty():
        raise DataError(findings.NEEDS_CATCH)
    if not settings.regulations:
        raise UsageError(findings.NEEDS_REGULATIONS)
    regulations = [rule.as_rules(Regulation) for rule in settings.regulations]
    fish, rules = sexed_and_aged(survey_fish, subsample), settings.as_rules(FitRules)
    lakes = [fit_lake(wbic, fish, angler_catch, regulations, rules) for wbic in sorted(set(angler_catch["wbic"]))]
    notes = LAKES.from_rows([lake.note for lake in lakes])
    if all(lake.lacking for lake in lakes):
        raise DataError(findings.none_fitted(notes))
    return {
        "retention_parameters": PARAMETERS.from_rows([row for lake in lakes for row in lake.parameters]),
        "retention_bins": BINS.from_rows([row for lake in lakes for row in lake.bins]),
        "retention_lakes": notes,
        "retention_draws": pl.concat(frame for lake in lakes for frame in lake.draws),
    }
