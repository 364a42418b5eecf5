"""Refit the constants of walleye_cli/methods/calibration.py, and print each beside its stored value.

The product's own models are fitted to Wisconsin's surveys with their priors let go, so that a stored value is only
where a search starts. The growth estimator's two errors are measured on simulated lakes.
"""

import dataclasses
import itertools
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from benchmarks import WISCONSIN, growth, outlook
from benchmarks.support import Run, simulate
from walleye_cli.methods import calibration
from walleye_cli.methods.outlook import evidence, forecast, models, recruitment
from walleye_cli.methods.outlook.drift import LEARNED, DriftFit, learn_spreads
from walleye_cli.methods.production.growth import curves
from walleye_cli.methods.verdict import within_production
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.settings.annual import GrowthSettings

col = pl.col
LAST_YEAR = 2016
# Enough rounds of EM to forget the start, and a prior SD wide enough to say nothing.
_ROUNDS, _VAGUE_SD = 300, 10.0
CHOSEN = (
    "GROWTH_WEIGHT",
    "LENGTH_CV_WEIGHT",
    "USUAL_HA",
    "USUAL_PER_HA",
    "USUAL_LN_CATCH",
    "CONTRADICTED_Z",
    "CONTRADICTION_POWER",
    "FALL_SD",
    "TAILS_WEIGHT",
    "ESTIMATE_ERROR",
    "ADULTS_UNKNOWABLE",
    "AGES_ERROR",
    "GAIN_UNKNOWABLE",
)


class Refit(NamedTuple):
    constant: str
    part: str
    stored: float
    refitted: float


def _each(constant: str, parts: Iterable[str], stored: Iterable[float], refitted: Iterable[float]) -> Iterator[Refit]:
    for part, old, new in zip(parts, stored, refitted, strict=True):
        yield Refit(constant, part, float(old), float(new))


def growth_curves(aged_fish: pl.DataFrame) -> Iterator[Refit]:
    """The mixed model of length at age, with the default K of each sex and no weight on the stored covariances."""
    k = np.array([GrowthSettings().female_k, GrowthSettings().male_k])
    lake_years = curves.usable(aged_fish).select(LAKE_YEAR).unique().sort(LAKE_YEAR)
    fish = curves.AgedFish.of(lake_years, aged_fish)
    prior = dataclasses.replace(calibration.GROWTH, weight=0)
    model, cv = curves.fit_model(lake_years["wbic"].to_numpy(), fish, k, prior, _ROUNDS)

    yield from _each("MEAN_LENGTHS_MM", curves.LENGTHS, calibration.MEAN_LENGTHS_MM, model.region)
    pairs = [f"{first}, {second}" for first, second in itertools.combinations(curves.LENGTHS, 2)]
    above_diagonal = np.triu_indices(len(curves.LENGTHS), 1)
    for level, covariance, stored_sd, stored_correlation in (
        ("LAKE", model.between_lakes, calibration.LAKE_SD_MM, calibration.LAKE_CORRELATION),
        ("YEAR", model.between_years, calibration.YEAR_SD_MM, calibration.YEAR_CORRELATION),
    ):
        sd = np.sqrt(covariance.diagonal())
        correlation = covariance / np.outer(sd, sd)
        yield from _each(f"{level}_SD_MM", curves.LENGTHS, stored_sd, sd)
        yield from _each(f"{level}_CORRELATION", pairs, stored_correlation[above_diagonal], correlation[above_diagonal])
    yield Refit("LENGTH_CV", "", calibration.LENGTH_CV, cv)
    fitted = curves.Curves(model.means, model.covariances, cv)
    yield Refit("YEAR_CLASS_CV", "", calibration.YEAR_CLASS_CV, _year_class_cv(fish, fitted, k))


def _year_class_cv(fish: curves.AgedFish, fitted: curves.Curves, k: np.ndarray) -> float:
    """By moments, from the year classes with 10 or more fish of a known sex. Relative to the curve's length,

    year-class CV^2 = mean of ((their mean length - the curve)^2 + the curve's SE^2 - cv^2 / n)
    """
    n = fish.sum_by_year_class(fish.sexed)
    total_mm = fish.sum_by_year_class(fish.sexed * fish.mm)
    sex, year_class = np.nonzero(n >= 10)
    n, total_mm = n[sex, year_class], total_mm[sex, year_class]
    at = (fish.place[year_class], sex, fish.age[year_class])
    curve_mm, se_mm = (values[at] for values in fitted.at(np.arange(fish.age.max() + 1), k))
    residual = total_mm / n / curve_mm - 1
    return float(np.sqrt(np.mean(residual**2 + (se_mm / curve_mm) ** 2 - fitted.cv**2 / n)))


def outlook_models(run: Run) -> Iterator[Refit]:
    """The four drift models by plain maximum likelihood, from a run through `forecast`, without recruitment codes."""
    lake_years, year = run["lake_years"], LAST_YEAR + 1
    weights = within_production.with_mean_weights(lake_years.select(LAKE_YEAR), run["harvest"], run["sample_by_length"])
    past = lake_years.join(weights.select(*LAKE_YEAR, "mean_fish_kg"), on=LAKE_YEAR, how="left")
    past = recruitment.with_index(evidence.with_gain(past, run["growth_curves"]), run["age0_catches"])
    past = evidence.with_imprecise(past, run["abundance"])
    fitted = (models.density_model(past, year, least=0), *models.stock_models(past, year, least=0))
    for name, model in zip(("DENSITY", "GAIN", "FISH_WEIGHT", "Y_OVER_P"), fitted, strict=True):
        seen, stored = model.fit.seen, model.fit.prior
        vague = dataclasses.replace(stored, slopes_sd=np.full(len(stored.slopes), _VAGUE_SD))
        fit = DriftFit(seen, year, vague, learn_spreads(seen, year, vague, differ=_VAGUE_SD))
        for spread in LEARNED:
            yield Refit(name, spread, getattr(stored.spreads, spread), getattr(fit.spreads, spread))
        slopes = _each(name, (f"slope: {term}" for term in model.quantity.terms), stored.slopes, fit.slopes)
        yield from itertools.compress(slopes, seen.x.any(axis=0))
        if name == "DENSITY":
            tails = forecast.tails_seen(fit.surprises(model.seen))
            yield from _each("TAILS", ("lower", "upper"), calibration.TAILS, tails)


def growth_errors(folder: Path) -> Iterator[Refit]:
    """From the errors in ln P on the simulated lakes of benchmarks/growth.py, with and without sexes.

    UNSEXED_ERROR^2 = mean error^2 without sexes - that with them
    SHAPE_FACTOR^2  = (mean error^2 per adult - year_cv^2 - ageing_cv^2) / mean variance from the curves' covariance

    The first is of the whole lake's P: without sexes fewer fish count as adults, so P per adult is another quantity.
    """
    sexed = _errors(folder / "sexed", sexes_recorded=True)
    unsexed = _errors(folder / "unsexed", sexes_recorded=False)
    from_sexes = _mean_square(unsexed["error"]) - _mean_square(sexed["error"])
    yield Refit("UNSEXED_ERROR", "", calibration.UNSEXED_ERROR, np.sqrt(from_sexes))
    from_curves = _mean_square(sexed["per_adult"]) - GrowthSettings().year_cv ** 2 - GrowthSettings().ageing_cv ** 2
    expected = _mean_square(sexed["curve_error"] / calibration.SHAPE_FACTOR)
    yield Refit("SHAPE_FACTOR", "", calibration.SHAPE_FACTOR, np.sqrt(from_curves / expected))


def _errors(folder: Path, sexes_recorded: bool) -> pl.DataFrame:
    truth = simulate(folder / "data", dataclasses.replace(growth.PLAN, sexes_recorded=sexes_recorded))
    run = Run(folder / "data", folder / "out", {"production.method": "growth"}, until="status")
    rows = run["lake_years"].filter(col("production_kg_ha") > 0)
    rows = rows.join(run["growth_curves"], on=LAKE_YEAR).join(truth, on=LAKE_YEAR)
    error = (col("production_kg_ha") / col("true_adult_production_kg_ha")).log()
    error_in_adults = (col("adults") / col("true_adults")).log()
    return rows.select("curve_error", error=error, per_adult=error - error_in_adults)


def _mean_square(values: pl.Series) -> float:
    return float(np.mean(values.to_numpy() ** 2))


def main() -> None:
    shown = pl.Config(tbl_formatting="ASCII_MARKDOWN", float_precision=3, tbl_rows=-1, fmt_str_lengths=60)
    with tempfile.TemporaryDirectory() as scratch, shown:
        if WISCONSIN.is_dir():
            data = outlook.with_autumn_surveys(Path(scratch, "data"))
            run = Run(data, Path(scratch, "out"), as_of=LAST_YEAR, until="forecast")
            refits = [*growth_curves(run["aged_fish"]), *outlook_models(run)]
            print("Fitted to Wisconsin", pl.DataFrame(refits), sep="\n")
        else:
            print(f"Wisconsin's exports are not in {WISCONSIN}, so the constants fitted to them are left out.")
        print("Measured on simulated lakes", pl.DataFrame(list(growth_errors(Path(scratch)))), sep="\n")
    print("Chosen, so not refitted: each model's slopes_sd and regional spreads, the recruitment groups' slopes, and")
    for name in CHOSEN:
        print(f"  {name} = {getattr(calibration, name)}")


if __name__ == "__main__":
    main()
