"""Retention by length, age, sex and life stage in each fitted lake, and what it says of the regulations."""

import polars as pl

from walleye_cli.reasons import carried
from walleye_cli.settings.studies.retention import RetentionSettings
from walleye_cli.studies.retention import adults, by_age, findings, ranking
from walleye_cli.studies.retention.fitting import Regulation, in_force, with_releases
from walleye_cli.studies.retention.life_history import SEXES
from walleye_cli.studies.retention.tables import BY_AGE, BY_LENGTH, BY_STAGE, COMPARISON, LIFE_HISTORY
from walleye_cli.tables.columns import lake_names
from walleye_cli.tables.findings import FINDINGS, tabulate

TABLES = (FINDINGS, COMPARISON, BY_STAGE, BY_AGE, BY_LENGTH, LIFE_HISTORY)


def run(
    retention_draws: pl.DataFrame,
    retention_bins: pl.DataFrame,
    retention_lakes: pl.DataFrame,
    lakes: pl.DataFrame,
    survey_fish: pl.DataFrame,
    subsample: pl.DataFrame,
    angler_catch: pl.DataFrame,
    set_aside: pl.DataFrame,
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
        rules = {rule.name: rule.as_rules(Regulation) for rule in settings.regulations if rule.lake in (None, wbic)}
        types = {rule.name: rule.type for rule in rules.values()}
        bins = by_age.bins_by_regulation(draws, carried(retention_bins.filter(wbic=wbic)), types)
        netted, chosen, catch = (table.filter(wbic=wbic) for table in (survey_fish, subsample, angler_catch))
        seed = [settings.seed, wbic]
        own = {sex: adults.of_lake(netted, chosen, sex, settings.min_fish, [*seed, ord(sex)]) for sex in SEXES}
        candidates = [
            ranking.Candidate(
                rule,
                sizes,
                in_force(with_releases(catch), rules[rule]),
                by_age.all_ages(draws, sizes, settings.max_age),
            )
            for rule, sizes in bins.items()
        ]
        compared = ranking.compare(candidates, own, seed)
        for table, rows in (*by_age.tables(draws, bins, settings.max_age), (COMPARISON.name, compared)):
            parts[table].append(rows.with_columns(wbic=pl.lit(wbic, pl.Int64), lake=pl.lit(name)))
        records = sum(int(rule.catch["count"].sum()) for rule in candidates)
        sentences += [(wbic, text) for text in findings.of_lake(name, draws, compared, own["F"], records, flags)]
        if unused := set_aside.filter(wbic=wbic, kind="angler_catch")["rows"].sum():
            sentences.append((wbic, findings.rows_set_aside(name, int(unused))))
    tables = {name: pl.concat(frames, how="diagonal_relaxed") for name, frames in parts.items()}
    return tables | {"findings": tabulate("retention", sentences)}
