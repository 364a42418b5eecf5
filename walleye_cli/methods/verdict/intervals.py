"""Intervals and probabilities of many lake-years, whichever estimator gave their P.

From the draws of uncertainty.py:

    interval               the quantiles at (1 - level) / 2 and (1 + level) / 2
    chance of overharvest  the share of draws with Y/P > threshold; a draw within 1% of it counts in part
    safe yield             the quantile of P at `risk`, or 0 if that is negative, kg/ha/year
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from walleye_cli.messages import together
from walleye_cli.methods import calibration
from walleye_cli.methods.production.estimator import Estimator
from walleye_cli.methods.production.inputs import EstimatorInputs, KeyErrors
from walleye_cli.methods.production.published.age_structure import by_bin, count_bins
from walleye_cli.methods.sample.pools import POOL
from walleye_cli.methods.verdict import borrowing, uncertainty
from walleye_cli.methods.verdict.borrowing import Sampler
from walleye_cli.methods.verdict.status import quadrant_cases
from walleye_cli.methods.verdict.uncertainty import Draws, Evidence, Harvest, OwnRegression, quantiles
from walleye_cli.reasons import verdict
from walleye_cli.schema import LAKE_YEAR

col = pl.col
Row = dict[str, Any]


@dataclass(frozen=True)
class DrawingRules:
    draws: int
    level: float
    seed: int
    adults_cv: float
    creel_cv: float
    borrowed_lengths_cv: float
    min_lake_years: int
    risk: float
    threshold: float
    low_biomass: float | None


class ErrorTables(NamedTuple):
    """The harvest, and the tables that say how uncertain the keys and regressions are."""

    harvest: pl.DataFrame
    harvest_by_length: pl.DataFrame
    length_weight_fits: pl.DataFrame
    regression_borrowing_errors: pl.DataFrame
    age_key_coefficients: pl.DataFrame
    key_borrowing_errors: pl.DataFrame


def summaries(
    lake_years: pl.DataFrame, estimator: Estimator, inputs: EstimatorInputs, tables: ErrorTables, rules: DrawingRules
) -> list[tuple[Row, Row]]:
    """For each lake-year with a P: its row of `lake_years`, and its figures for the table `intervals`."""
    regressions = inputs.surveys.length_weight_choices.join(tables.length_weight_fits, on=POOL)
    angling = tables.harvest.filter(fishery="angling")
    rows = (
        lake_years.drop_nulls("production_kg_ha")
        .unique(LAKE_YEAR)
        .join(regressions.select(*LAKE_YEAR, "mean_ln_length", "mean_se", "b_se"), on=LAKE_YEAR)
        .join(angling.select(*LAKE_YEAR, "harvested", "harvested_se", "measured", "lengths_from"), on=LAKE_YEAR)
    )
    width, taken = inputs.parameters.keys.bin_mm, tables.harvest_by_length
    bins = max(count_bins(table, width) for table in (inputs.sample_by_length, taken))
    errors = tables.regression_borrowing_errors
    shared = _Shared(
        by_bin(taken.filter(fishery="angling"), rows, width, bins, "fish", "kg"),
        by_bin(taken.filter(fishery="tribal"), rows, width, bins, "kg")[0],
        borrowing.samplers(
            errors, borrowing.REGRESSION_ERRORS, calibration.WISCONSIN_REGRESSIONS, rules.min_lake_years
        ),
        spread_between_creels(angling, rules),
        (np.arange(bins) + 0.5) * width,
        rules,
    )
    key_errors = KeyErrors(tables.age_key_coefficients, tables.key_borrowing_errors, rules.min_lake_years)
    per_adult = estimator.drawer(rows, bins, inputs, key_errors)
    points = uncertainty.fixed_points(rules.draws, rules.seed, bins)
    listed = rows.to_dicts()

    def summary(place: int) -> tuple[Row, Row]:
        row = listed[place]
        evidence, assumed = shared.evidence(place, row)
        draws = uncertainty.draw(evidence, per_adult, place, points, (row["wbic"], row["year"]))
        found = _summarise(row, draws, rules)
        unbounded = [verdict.RATIO_UNBOUNDED()] if found.get("y_over_p_high") == np.inf else []
        return row, found | {"flags": together([*draws.flags, *assumed, *unbounded])}

    return [summary(place) for place in range(len(listed))]


def spread_between_creels(angling: pl.DataFrame, rules: DrawingRules) -> float:
    """The CV of the weight kept per angled fish, among creels with lengths of their own."""
    own = angling.filter(col("lengths_from") == "lake_year", col("kg") > 0)
    if own.height < rules.min_lake_years:
        return rules.borrowed_lengths_cv
    ln_kg_per_fish = np.log((own["kg"] / own["harvested"]).to_numpy())
    variance = ln_kg_per_fish.var(ddof=1)
    return float(np.sqrt(np.expm1(variance)))


@dataclass(frozen=True)
class _Shared:
    """The errors that do not depend on the estimator, as arrays from which each lake-year's are cut."""

    angled: np.ndarray
    speared_kg: np.ndarray
    regression_errors: dict[str, tuple[Sampler, bool]]
    borrowed_lengths_cv: float
    bin_middles_mm: np.ndarray
    rules: DrawingRules

    def evidence(self, place: int, row: Row) -> tuple[Evidence, list[str]]:
        flags = []

        def cv(se: float | None, value: float, assumed: float, what: str) -> float:
            if se is None and value:
                flags.append(verdict.CV_ASSUMED(what, assumed))
            return 0.0 if not value else assumed if se is None else se / value

        regression: OwnRegression | Sampler
        if row["length_weight_level"] == "lake_year":
            regression = OwnRegression(row["mean_ln_length"], row["mean_se"], row["b_se"])
        else:
            regression, learnt = self.regression_errors[row["length_weight_level"]]
            flags += [] if learnt else [verdict.BORROWING_ERROR_ASSUMED("regression")]
        harvest = self._harvest(place, row, cv) if row["exploitation_rate"] is not None else None
        adults_cv = cv(row["adults_se"], row["adults"], self.rules.adults_cv, "the population estimate")
        return Evidence(row["area_ha"], row["adults"], adults_cv, self.bin_middles_mm, regression, harvest), flags

    def _harvest(self, place: int, row: Row, cv: Callable[[float | None, float, float, str], float]) -> Harvest:
        fish, kg = self.angled[:, place]
        measured = fish / row["harvested"] * row["measured"] if row["harvested"] else fish
        return Harvest(
            kg,
            self.speared_kg[place],
            cv(row["harvested_se"], row["harvested"], self.rules.creel_cv, "the creel"),
            measured,
            max((row["measured"] or 0) - measured.sum(), 0),
            0.0 if row["lengths_from"] == "lake_year" else self.borrowed_lengths_cv,
        )


def _summarise(row: Row, draws: Draws, rules: DrawingRules) -> Row:
    drawn = {"biomass_kg_ha": draws.biomass, "yield_kg_ha": draws.yields}
    found: Row = {}
    # An error measured as a ratio says nothing about a P of 0 or less.
    if row["production_kg_ha"] > 0:
        drawn["production_kg_ha"] = draws.production
        found["safe_yield_kg_ha"] = max(quantiles(draws.production, rules.risk)[0], 0.0)
        found["variance_of"] = "y_over_p" if "creel" in draws.shares else "production"
        found |= {f"{name}_share": share for name, share in draws.shares.items()}
    if row["y_over_p"] is not None:
        drawn["y_over_p"] = ratio = uncertainty.ratio(draws)
        assert rules.low_biomass is not None
        over = uncertainty.above(ratio, rules.threshold)
        low = 1 - uncertainty.above(draws.biomass, rules.low_biomass)
        found["overharvest_probability"] = over.mean()
        for name, case in quadrant_cases(over, low).items():
            found[f"{name}_probability"] = case.mean()
    for name, values in drawn.items():
        if values is not None:
            ends = quantiles(values, (1 - rules.level) / 2, (1 + rules.level) / 2)
            found[f"{name}_low"], found[f"{name}_high"] = ends
    return found
