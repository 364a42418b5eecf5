"""Trends in density, production, biomass, turnover, yield and Y/P across the region."""

import polars as pl

from walleye_cli.settings.studies.trends import TrendSettings
from walleye_cli.studies.trends import findings, model
from walleye_cli.studies.trends.tables import AGE0_INDEX, HISTORIES, MEANS, MODELS, TERMS, WITH_COVARIATES
from walleye_cli.tables.findings import FINDINGS, tabulate

col = pl.col
TABLES = (FINDINGS, MODELS, WITH_COVARIATES, TERMS, MEANS, HISTORIES, AGE0_INDEX)


def run(
    lake_years: pl.DataFrame, age0_surveys: pl.DataFrame, lake_conditions: pl.DataFrame, settings: TrendSettings
) -> dict[str, pl.DataFrame]:
    lake_years, age0 = lake_years.filter(col("year") >= settings.first_year), model.age0_index(age0_surveys)
    every = model.observations(lake_years, age0.filter(col("year") >= settings.first_year))
    observed, covariates = every.filter(col("value").is_finite()), model.lake_covariates(lake_conditions)
    found = model.fit_trends(observed, covariates, settings.min_lake_years, settings.end_year)
    lacking = list(findings.lacking(found.lacking, settings.min_lake_years))
    if not found.models:
        raise findings.too_little(settings.first_year, lacking[0])
    histories = HISTORIES.from_rows(list(model.histories(lake_years, settings.history_years)))
    plain, with_covariates = MODELS.from_rows(found.models), WITH_COVARIATES.from_rows(found.adjusted)
    opening = findings.opening(plain, observed, lake_years)
    reading = findings.reading(plain, with_covariates, histories, settings.history_years)
    notes = findings.notes(
        every.height - observed.height, age0_surveys, covariates, pl.concat([plain, with_covariates], how="diagonal")
    )
    return {
        "findings": tabulate("trends", [*opening, *reading, *lacking, *notes]),
        "trend_models": plain,
        "trend_covariate_models": with_covariates,
        "trend_covariate_terms": TERMS.from_rows(found.terms),
        "trend_yearly_means": MEANS.from_rows(list(model.yearly_means(observed))),
        "lake_histories": histories,
        "age0_index": age0,
    }
