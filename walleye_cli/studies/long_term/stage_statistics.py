"""The statistics and findings of each long-term lake."""

from collections import defaultdict

import polars as pl

from walleye_cli.settings.studies.long_term import LongTermSettings
from walleye_cli.studies.long_term import findings, tables
from walleye_cli.studies.long_term.relations import Lake, RelationRules, Row
from walleye_cli.tables.columns import NOT_LEGAL, lake_names
from walleye_cli.tables.findings import FINDINGS, tabulate

TABLES = (
    FINDINGS,
    tables.LIMIT,
    tables.RELATIONS,
    tables.BREAKPOINTS,
    tables.CLASSES,
    tables.TUKEY,
    tables.SERIES,
    tables.AUTOCORRELATION,
)


def run(long_term_years: pl.DataFrame, lakes: pl.DataFrame, settings: LongTermSettings) -> dict[str, pl.DataFrame]:
    found: dict[str, list[Row]] = defaultdict(list)
    sentences: list[str | tuple[int, str]] = []
    for wbic, name in lake_names(lakes, long_term_years).items():
        lake = Lake(long_term_years.filter(wbic=wbic), settings.as_rules(RelationRules))
        own = lake.analyse()
        sentences += [(wbic, sentence) for sentence in findings.reading(name, lake, own)]
        for table, rows in own.items():
            found[table] += [{"wbic": wbic} | row for row in rows]
    sentences.append(f"{NOT_LEGAL}.")
    return {table.name: table.from_rows(found[table.name]) for table in TABLES} | {
        "findings": tabulate("long_term", sentences)
    }
