"""Regional trends: which models are fitted to which responses, and what each says."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl
from scipy import stats

from walleye_cli.errors import UsageError
from walleye_cli.methods.stats import lake_trend
from walleye_cli.methods.stats.frames import floats, totals
from walleye_cli.methods.stats.lake_trend import percent_change
from walleye_cli.methods.stats.lines import Line
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.studies.trends import mixed_models, reasons

col = pl.col
Row = dict[str, Any]
AGE0 = "ln_age0_per_mile_plus_1"
RESPONSES = {
    "ln_density": col("density_per_ha").log(),
    "ln_production": col("production_kg_ha").log(),
    "ln_biomass": col("biomass_kg_ha").log(),
    "p_over_b": col("p_over_b"),
    "ln_yield": pl.when(col("exploitation_rate").is_not_null()).then(col("yield_kg_ha").log()),
    "ln_y_over_p": col("y_over_p").log(),
}
ALL_RESPONSES = (*RESPONSES, AGE0)
MIN_YEARS = 3
COVARIATES = {
    "degree_days": col("degree_days"),
    "ln_secchi": col("secchi_m").log(),
    "ln_conductivity": col("conductivity").log(),
}
INTERACTION = "ln_secchi:ln_conductivity"
_Z_95 = stats.norm.ppf(0.975)


def age0_index(surveys: pl.DataFrame) -> pl.DataFrame:
    sums = totals(
        surveys.filter(col("distance_miles") > 0),
        LAKE_YEAR,
        age0_caught=col("age0_caught"),
        distance_miles=col("distance_miles"),
    )
    return sums.with_columns(age0_per_mile=col("age0_caught") / col("distance_miles"))


def observations(lake_years: pl.DataFrame, age0: pl.DataFrame) -> pl.DataFrame:
    """One row for each response in each lake-year. A 0 or less has no logarithm, so its value is not finite."""
    parts = [lake_years.select(*LAKE_YEAR, response=pl.lit(name), value=value) for name, value in RESPONSES.items()]
    parts.append(age0.select(*LAKE_YEAR, response=pl.lit(AGE0), value=col("age0_per_mile").log1p()))
    return pl.concat(parts).drop_nulls("value").sort("response", *LAKE_YEAR)


def lake_covariates(conditions: pl.DataFrame) -> pl.DataFrame:
    """A lake's mean of each covariate that any lake has."""
    lakes = conditions.select("wbic").unique()
    for name, value in COVARIATES.items():
        known = conditions.filter(value.is_finite())
        if known.height:
            means = totals(known, ["wbic"], total=value, n=value.is_finite())
            lakes = lakes.join(means.select("wbic", (col("total") / col("n")).alias(name)), on="wbic")
    return lakes


def covariate_sets(available: Sequence[str]) -> list[tuple[str, ...]]:
    sets = [chosen for size in range(len(available) + 1) for chosen in itertools.combinations(available, size)]
    pair = tuple(INTERACTION.split(":"))
    return [*sets, (*pair, INTERACTION)] if pair in sets else sets


@dataclass
class Trends:
    """`lacking` has the lake-years and the years of each response that has too few for a trend."""

    models: list[Row] = field(default_factory=list)
    adjusted: list[Row] = field(default_factory=list)
    terms: list[Row] = field(default_factory=list)
    lacking: dict[str, tuple[int, int]] = field(default_factory=dict)


def fit_trends(observed: pl.DataFrame, covariates: pl.DataFrame, min_lake_years: int, end_year: int | None) -> Trends:
    """Each response against the year, and again with covariates on the lake-years that have them all."""
    found, sets = Trends(), covariate_sets(covariates.columns[1:])
    for response in ALL_RESPONSES:
        rows = observed.filter(response=response)
        if rows.height < min_lake_years or rows["year"].n_unique() < MIN_YEARS:
            found.lacking[response] = rows.height, rows["year"].n_unique()
            continue
        years = rows["year"].to_numpy()
        period = int(years.min()), end_year or int(years.max()) + 1
        if period[1] <= period[0]:
            raise UsageError(f"The setting trends.end_year must be after {period[0]}, the first year of {response}.")
        found.models += [fit | judge(rows, fit) if fit.get("best") else fit for fit in compare(rows, [()], period)[0]]
        rows = rows.join(covariates, on="wbic", maintain_order="left")
        if response != AGE0 and len(sets) > 1 and rows.height >= min_lake_years:
            fits, terms = compare(rows, sets, period)
            found.adjusted += fits
            found.terms += terms
    return found


def compare(
    rows: pl.DataFrame, sets: Sequence[tuple[str, ...]], period: tuple[int, int]
) -> tuple[list[Row], list[Row]]:
    """Every structure with every set of covariates, on one response's rows: the models, and their terms."""
    models: list[Row] = []
    terms: list[Row] = []
    y, mean_year = rows["value"].to_numpy(), rows["year"].to_numpy().mean()
    for covariates, structure in itertools.product(sets, mixed_models.STRUCTURES):
        label = {"response": rows["response"][0], "covariates": " + ".join(covariates) or "none", "model": structure}
        columns = {"intercept": np.ones(len(y)), "year": rows["year"].to_numpy() - mean_year}
        for name in covariates:
            columns[name] = math.prod(
                rows[part].to_numpy() - rows[part].to_numpy().mean() for part in name.split(":")
            ) * np.ones(len(y))
        fit = mixed_models.fit(y, np.column_stack(list(columns.values())), rows["wbic"].to_numpy(), structure)
        model = label | {
            "lake_years": rows.height,
            "lakes": rows["wbic"].n_unique(),
            "converged": bool(fit and fit.converged),
        }
        if fit is None or not fit.converged:
            models.append(model | {"reason": reasons.NOT_CONVERGED() if fit else reasons.TOO_FEW_VISITS()})
            continue
        models.append(model | _describe(fit, label["response"], mean_year, period))
        terms += [
            label | {"term": term, "estimate": b, "se": se, "p_value": 2 * stats.norm.sf(abs(b / se))}
            for term, b, se in zip(columns, fit.coefficients, fit.errors, strict=True)
        ]
    scored = [model for model in models if model["converged"]]
    best = min(scored, key=lambda model: model["aic"], default={})
    for model in scored:
        model |= {"delta_aic": model["aic"] - best["aic"], "best": model is best}
    return models, terms


def judge(rows: pl.DataFrame, best: Row) -> Row:
    """The verdict on a response. A change must show within lakes, and the best model must point the same way."""
    within = lake_trend.fit(*(rows[name].to_numpy() for name in ("value", "year", "wbic")))
    if within is None:
        return {"verdict": "unknown"}
    rose, fell = within.low > 0 and best["slope"] > 0, within.high < 0 and best["slope"] < 0
    period = np.array([best["from_year"], best["to_year"]]) - best["mean_year"]
    slopes = {"": within.slope, "_low": within.low, "_high": within.high}
    return {
        "verdict": "rose" if rose else "fell" if fell else "unclear",
        "revisited_lakes": within.lakes,
        **{
            f"within_lake_change{end}": percent_change(_predicted(best["response"], best["intercept"] + slope * period))
            for end, slope in slopes.items()
        },
    }


def _predicted(response: str, line: np.ndarray) -> np.ndarray:
    return np.expm1(line) if response == AGE0 else np.exp(line) if response.startswith("ln_") else line


def _describe(fit: mixed_models.MixedModel, response: str, mean_year: float, period: tuple[int, int]) -> Row:
    (intercept, slope), se = fit.coefficients[:2], fit.errors[1]

    def predicted(slope: float) -> np.ndarray:
        return _predicted(response, intercept + slope * (np.array(period) - mean_year))

    def percent(slope: float) -> float | None:
        return percent_change(predicted(slope))

    start, end = predicted(slope)
    turnover = response == "p_over_b" and min(start, end) > 0
    return {
        "mean_year": mean_year,
        "intercept": intercept,
        "slope": slope,
        "slope_se": se,
        "slope_low": slope - _Z_95 * se,
        "slope_high": slope + _Z_95 * se,
        "p_value": 2 * stats.norm.sf(abs(slope / se)),
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "r_squared_marginal": fit.r_squared_marginal,
        "r_squared_conditional": fit.r_squared_conditional,
        "shapiro_p": fit.shapiro_p,
        "from_year": period[0],
        "to_year": period[1],
        "predicted_from": start,
        "predicted_to": end,
        "percent_change": percent(slope),
        "percent_change_low": percent(slope - _Z_95 * se),
        "percent_change_high": percent(slope + _Z_95 * se),
        "replacement_years_change": 1 / end - 1 / start if turnover else None,
        "flags": reasons.SINGULAR() if fit.singular else None,
    }


def yearly_means(observed: pl.DataFrame) -> Iterator[Row]:
    for (response, year), rows in observed.group_by("response", "year"):
        values = rows["value"].to_numpy()
        margin = stats.t.ppf(0.975, len(values) - 1) * stats.sem(values) if len(values) > 1 else np.nan
        mean = values.mean()
        yield {
            "response": response,
            "year": year,
            "lake_years": len(values),
            "mean": mean,
            "mean_low": mean - margin,
            "mean_high": mean + margin,
        }


def histories(lake_years: pl.DataFrame, more_than: int) -> Iterator[Row]:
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
