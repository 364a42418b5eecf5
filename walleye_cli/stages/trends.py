"""Trends in density, production, biomass, turnover, yield and Y/P across the region."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from walleye_cli.errors import DataError, UsageError
from walleye_cli.methods import trends
from walleye_cli.methods.frames import floats
from walleye_cli.methods.statistics import ALPHA, Line
from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.settings.studies.trends import TrendSettings
from walleye_cli.tables.columns import P_VALUE, interval_of
from walleye_cli.tables.findings import FINDINGS, tabulate
from walleye_cli.text import listing, number, p_value, plural

col = pl.col
_NAMES = {
    "ln_density": ("Adult density", "population estimates with a lake area"),
    "ln_production": ("Production", "spring lengths with a population estimate"),
    "ln_biomass": ("Biomass", "spring lengths with a population estimate"),
    "p_over_b": ("Turnover (P/B)", "spring lengths with a population estimate"),
    "ln_yield": ("Yield", "a whole creel and spearing data, with a population estimate"),
    "ln_y_over_p": ("Y/P", "a whole creel and spearing data, with a production estimate"),
    trends.AGE0: ("The age-0 index", "age0_surveys"),
}
_RESPONSE = Column("response", str, f"One of {', '.join(_NAMES)}")
_MODEL = (
    _RESPONSE,
    Column("covariates", str, "Fixed effects besides the year; each is centred"),
    Column("model", str, "none, random_intercept or random_slope, by lake"),
)
_COUNT = Column("lake_years", int, "Lake-years used")
_SLOPE = Column("slope", float, "Change in the response each year; its interval is 95%", "1/year")
_CHANGE = Column("percent_change", float, "Predicted change over the period; its interval is 95%", "%")
_MEAN = Column("mean", float, "Mean of the response; its interval is 95%")
_FIT = [
    *_MODEL,
    _COUNT,
    Column("lakes", int, "Lakes among them"),
    Column("converged", bool, "False when the model could not be fitted; its numbers are then null"),
    Column("best", bool, "The lowest AIC for this response in this table"),
    Column("aic", float, "AIC"),
    Column("delta_aic", float, "AIC above the best"),
    Column("log_likelihood", float, "Maximum log-likelihood"),
    Column("mean_year", float, "The year on which the model is centred"),
    Column("intercept", float, "The response in that year"),
    _SLOPE,
    Column("slope_se", float, "Its standard error", "1/year"),
    *interval_of(_SLOPE),
    P_VALUE,
    Column("r_squared_marginal", float, "Variance explained by the fixed effects"),
    Column("r_squared_conditional", float, "Variance explained by fixed and random effects"),
    Column("shapiro_p", float, "Shapiro-Wilk p-value of the residuals"),
    Column("from_year", int, "Start of the period"),
    Column("to_year", int, "End of the period"),
    Column("predicted_from", float, "Prediction at the start, not logged"),
    Column("predicted_to", float, "Prediction at the end, not logged"),
    _CHANGE,
    *interval_of(_CHANGE),
    Column("replacement_years_change", float, "For P/B: the change in B/P over the period", "years"),
    REASON,
    FLAGS,
]
_KEY = tuple(column.name for column in _MODEL)

MODELS = Table("trend_models", "Each response against the year, on all its lake-years", _KEY, _FIT, headline=True)
WITH_COVARIATES = Table(
    "trend_covariate_models",
    "The same with covariates, on the lake-years that have them all",
    _KEY,
    _FIT,
    headline=True,
)
TERMS = Table(
    "trend_covariate_terms",
    "The fixed effects of the models with covariates",
    (*_KEY, "term"),
    [
        *_MODEL,
        Column("term", str, "The term"),
        Column("estimate", float, "Its coefficient"),
        Column("se", float, "Its standard error"),
        P_VALUE,
    ],
    headline=True,
)
MEANS = Table(
    "trend_yearly_means",
    "Each response by year",
    ("response", "year"),
    [_RESPONSE, YEAR, _COUNT, _MEAN, *interval_of(_MEAN)],
    headline=True,
)
HISTORIES = Table(
    "lake_histories",
    "Lakes with more than five years of Y/P",
    ("wbic",),
    [
        WBIC,
        LAKE,
        Column("years", int, "Years with a Y/P"),
        Column("median_y_over_p", float, "Their median Y/P"),
        Column("median_biomass_kg_ha", float, "Their median biomass", "kg/ha"),
        Column("biomass_slope", float, "Slope of ln B on the year", "1/year"),
        P_VALUE,
    ],
    headline=True,
)
TABLES = (
    FINDINGS,
    MODELS,
    WITH_COVARIATES,
    TERMS,
    MEANS,
    HISTORIES,
    Table(
        "age0_index",
        "Age-0 fish per mile of shoreline in autumn",
        LAKE_YEAR,
        [
            WBIC,
            YEAR,
            Column("age0_caught", int, "Age-0 fish caught", "fish"),
            Column("distance_miles", float, "Shoreline sampled", "miles"),
            Column("age0_per_mile", float, "The index", "fish/mile"),
        ],
        headline=True,
    ),
)


def run(
    lake_years: pl.DataFrame, age0_surveys: pl.DataFrame, lake_conditions: pl.DataFrame, settings: TrendSettings
) -> dict[str, pl.DataFrame]:
    lake_years, age0 = lake_years.filter(col("year") >= settings.first_year), trends.age0_index(age0_surveys)
    every = trends.observations(lake_years, age0.filter(col("year") >= settings.first_year))
    observed, covariates = every.filter(col("value").is_finite()), trends.lake_covariates(lake_conditions)
    sets = trends.covariate_sets(covariates.columns[1:])
    models: list[dict[str, Any]] = []
    adjusted: list[dict[str, Any]] = []
    terms: list[dict[str, Any]] = []
    lacking = []
    for response, (name, needs) in _NAMES.items():
        rows = observed.filter(response=response)
        if rows.height < settings.min_lake_years or rows["year"].n_unique() < 3:
            lacking.append(
                f"{name} cannot be estimated: a trend takes {settings.min_lake_years} lake-years over 3 "
                "years, and it has "
                f"{rows.height} over {rows['year'].n_unique()}. It needs {needs}."
            )
            continue
        years = rows["year"].to_numpy()
        period = int(years.min()), settings.end_year or int(years.max()) + 1
        if period[1] <= period[0]:
            raise UsageError(f"The setting trends.end_year must be after {period[0]}, the first year of {response}.")
        models += trends.compare(rows, [()], period)[0]
        rows = rows.join(covariates, on="wbic", maintain_order="left")
        if response != trends.AGE0 and len(sets) > 1 and rows.height >= settings.min_lake_years:
            fits, coefficients = trends.compare(rows, sets, period)
            adjusted, terms = adjusted + fits, terms + coefficients
    if not models:
        raise DataError(f"The data from {settings.first_year} on cannot support any trend. {lacking[0]}")
    histories = HISTORIES.from_rows(list(_histories(lake_years, settings.history_years)))
    plain, with_covariates = MODELS.from_rows(models), WITH_COVARIATES.from_rows(adjusted)
    notes = _notes(every.height - observed.height, age0_surveys, covariates, pl.concat([plain, with_covariates]))
    return {
        "findings": tabulate("trends", [*_reading(plain, with_covariates, histories, settings), *lacking, *notes]),
        "trend_models": plain,
        "trend_covariate_models": with_covariates,
        "trend_covariate_terms": TERMS.from_rows(terms),
        "trend_yearly_means": MEANS.from_rows(list(trends.yearly_means(observed))),
        "lake_histories": histories,
        "age0_index": age0,
    }


def _histories(lake_years: pl.DataFrame, more_than: int) -> Iterator[dict[str, Any]]:
    judged = lake_years.drop_nulls("y_over_p").filter(pl.len().over("wbic") > more_than)
    for (wbic, lake), rows in judged.group_by("wbic", "lake"):
        line = Line.fit(floats(rows["year"]), floats(rows["biomass_kg_ha"].log()))
        yield {
            "wbic": wbic,
            "lake": lake,
            "years": rows.height,
            "median_y_over_p": rows["y_over_p"].median(),
            "median_biomass_kg_ha": rows["biomass_kg_ha"].median(),
            "biomass_slope": line and line.slope,
            "p_value": line and line.p_value,
        }


def _reading(
    plain: pl.DataFrame, adjusted: pl.DataFrame, histories: pl.DataFrame, settings: TrendSettings
) -> Iterator[str]:
    for best in plain.filter("best").iter_rows(named=True):
        change, low, high = (number(best[f"percent_change{end}"], "+.0f") for end in ("", "_low", "_high"))
        trend = "shows no clear trend" if best["p_value"] >= ALPHA else "rose" if best["slope"] > 0 else "fell"
        yield (
            f"{_NAMES[best['response']][0]} {trend}: {change}% from {best['from_year']} to {best['to_year']} "
            f"(95% interval {low}% to {high}%; {p_value(best['p_value'])}; {best['lake_years']:,} lake-years)."
        )
        if best["replacement_years_change"] is not None:
            start, end = 1 / best["predicted_from"], 1 / best["predicted_to"]
            yield f"The time that a typical lake takes to replace its biomass went from {start:.1f} to {end:.1f} years."
    if adjusted.height:
        without = adjusted.filter(covariates="none").group_by("response").agg(gain=col("delta_aic").min())
        helped = adjusted.filter("best").join(without, on="response", maintain_order="left").filter(col("gain") > 2)
        named = [_NAMES[response][0] for response in helped["response"]]
        caution = " Many models were tried, so some will have won by chance." * bool(named)
        yield f"Covariates lower the AIC by more than 2 for: {listing(named) or 'no response'}.{caution}"
    over = histories.filter(col("median_y_over_p") > 1).height
    yield (
        f"Lakes with more than {settings.history_years} years of Y/P: {histories.height}, of which {over} with a "
        "median above 1."
    )


def _notes(not_positive: int, age0: pl.DataFrame, covariates: pl.DataFrame, models: pl.DataFrame) -> Iterator[str]:
    if absent := [name for name in trends.COVARIATES if name not in covariates.columns]:
        yield f"No lake has {listing(absent)}. A lake_conditions table would add the models that use them."
    elif models["covariates"].n_unique() == 1:
        yield "Too few lake-years have every covariate to fit the models that use them."
    if failed := models.filter(~col("converged")).height:
        yield f"{plural(failed, 'model')} did not converge or could not be fitted; the tables say which."
    if not_positive:
        yield f"Left out for being 0 or less, and so having no logarithm: {plural(not_positive, 'value')}."
    if unmeasured := age0.filter(col("distance_miles").fill_null(0) == 0).height:
        yield f"Left out of the age-0 index for having no distance: {plural(unmeasured, 'survey')}."
