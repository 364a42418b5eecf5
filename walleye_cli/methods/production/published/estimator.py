"""Production from the steps between age classes, as Embke et al. 2019 published it.

An age-length key shares the spring sample among ages. For one average adult, summing over the ages a that are
used, with a' the used age before a:

    biomass     w = sum(B[a])
    production  p = sum(G[a] mean_B[a])

    B[a]      = share[a] W[a]
    G[a]      = ln(W[a] / W[a'])
    mean_B[a] = (B[a] + B[a']) / 2 / (a - a')

    share  the part of the adult estimate that is of that age (`production.apportion`)
    W      mean weight at that age, kg
    G      instantaneous growth over the step

age_structure.py makes `share` and W, and instantaneous_growth.py does the sums.
"""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from walleye_cli.methods import calibration
from walleye_cli.methods.production.estimator import FEW_DRAWS, Drawn, Estimate, Estimator, Resample
from walleye_cli.methods.production.inputs import EstimatorInputs, KeyErrors, Parameters, ScreeningInputs
from walleye_cli.methods.production.published import key_leverage
from walleye_cli.methods.production.published.age_keys import Keys, lake_year_counts
from walleye_cli.methods.production.published.age_structure import (
    PerAdult,
    Sample,
    assess,
    by_bin,
    count_bins,
    per_adult,
)
from walleye_cli.methods.production.published.key_error import OwnKey, key_shifts
from walleye_cli.methods.stats.frames import floats, whole
from walleye_cli.methods.verdict import borrowing
from walleye_cli.reasons import stock, verdict
from walleye_cli.schema import LAKE_YEAR, WBIC, YEAR, Column, Table
from walleye_cli.tables.columns import AGE, STEP
from walleye_cli.tables.method_names import PUBLISHED

col = pl.col
BY_AGE = Table(
    "production_by_age",
    "The table by age, as in Table S3 of Embke et al. 2019. A step is shown at its older age",
    (*LAKE_YEAR, "age"),
    [WBIC, YEAR, AGE, Column("fish_sampled", float, "Sampled fish that the key gives to this age", "fish"), *STEP],
)


def _sample(choices: pl.DataFrame, bins: int, inputs: EstimatorInputs) -> Sample:
    width = inputs.parameters.keys.bin_mm
    wanted = inputs.surveys.age_keys.filter(col("pool").is_in(choices["pool"].implode()))
    keys = Keys.from_table(wanted, width, bins)
    return Sample.build(inputs.sample_by_length, choices, keys, width, inputs.parameters.production)


def estimate(lake_years: pl.DataFrame, inputs: EstimatorInputs) -> Estimate:
    """w and p of each lake-year, flagged where many fish of adult length are too short for its key."""
    width, binned = inputs.parameters.keys.bin_mm, inputs.sample_by_length
    rows = lake_years.join(inputs.surveys.age_key_choices, on=LAKE_YEAR)
    keyed = rows.drop_nulls("level").join(binned, on=LAKE_YEAR, how="semi").sort(LAKE_YEAR)
    bins = count_bins(binned, width)
    sample = _sample(keyed, bins, inputs)
    population, too_thin = assess(sample, inputs.parameters.production)
    (long,) = by_bin(binned, keyed, width, bins, "long")
    outside_key = sample.key.sum(axis=2) == 0
    lost = (long * outside_key).sum(axis=1) / np.maximum(long.sum(axis=1), 1e-9)
    keyed = keyed.with_columns(
        reason=pl.Series(too_thin, dtype=pl.String),
        biomass_kg=population.biomass,
        production_kg=population.production,
        lost=lost,
    ).with_columns(
        flags=stock.SHORT_OF_KEY.where(col("lost") > inputs.parameters.too_short_share, whole(100 * col("lost")))
    )
    found = rows.select(*LAKE_YEAR, lacks=stock.NO_KEY.where(col("level").is_null())).join(
        keyed.select(*LAKE_YEAR, "biomass_kg", "production_kg", "reason", "flags"), on=LAKE_YEAR, how="left"
    )
    return Estimate(found, {BY_AGE.name: _by_age(keyed, population)})


def _by_age(rows: pl.DataFrame, population: PerAdult) -> pl.DataFrame:
    """The rows of `production_by_age`: one adult's figures for each age, times adults per hectare."""
    usable = rows.select(col("reason").is_null() & (col("adults") / col("area_ha")).is_not_null()).to_series()
    row, age = np.nonzero((population.share > 0) & usable.to_numpy()[:, None])
    adults = floats(rows["adults"])[row]
    density = adults / floats(rows["area_ha"])[row]
    steps = population.by_age
    step = np.where(steps.mean_biomass[row, age] > 0, 1, np.nan)
    return rows.select(LAKE_YEAR)[row].with_columns(
        age=population.ages[age],
        fish_sampled=population.sampled[row, age],
        number=adults * population.share[row, age],
        mean_weight_kg=population.mean_kg[row, age],
        biomass_kg_ha=density * steps.biomass[row, age],
        mean_biomass_kg_ha=density * steps.mean_biomass[row, age] * step,
        growth=steps.growth[row, age] * step,
        production_kg_ha=density * steps.production[row, age] * step,
    )


@dataclass(frozen=True)
class _Drawer:
    """Draws of one adult's biomass B and production P, by working the equations above again in each draw.

    The sample's bins are reweighted by the Bayesian bootstrap, and its weights multiplied by the regression's
    error. A lake-year's own key then adds the shifts of key_error.py. A borrowed key multiplies B and P by
    exp(-error), with the errors of verdict/borrowing.py. B0 and P0 are the values without any error.

    The arrays hold all the lake-years, and `place` picks one.
    """

    choices: pl.DataFrame
    samples: Sample
    aged: np.ndarray
    coefficients: dict[tuple, pl.DataFrame]
    borrowed: dict[str, tuple[borrowing.Sampler, bool]]
    inputs: EstimatorInputs

    @classmethod
    def prepare(cls, lake_years: pl.DataFrame, bins: int, inputs: EstimatorInputs, errors: KeyErrors) -> "_Drawer":
        width, least = inputs.parameters.keys.bin_mm, errors.min_lake_years
        choices = lake_years.select(LAKE_YEAR).join(inputs.surveys.age_key_choices, on=LAKE_YEAR, maintain_order="left")
        aged = (
            lake_year_counts(inputs.surveys.aged_fish, width)
            .group_by(*LAKE_YEAR, "length_bin_mm")
            .agg(col("fish").sum())
        )
        return cls(
            choices,
            _sample(choices, bins, inputs),
            by_bin(aged, choices, width, count_bins(aged, width), "fish")[0],
            errors.coefficients.filter(level="lake_year").partition_by("pool", as_dict=True),
            borrowing.samplers(errors.of_borrowing, borrowing.KEY_ERRORS, calibration.WISCONSIN_KEYS, least),
            inputs,
        )

    def __call__(self, place: int, heavier: np.ndarray, z: np.ndarray, resample: Resample) -> Drawn:
        sample, rules = self.samples[place], self.inputs.parameters.production
        used = sample.fish > 0
        fish, kg, heavier = sample.fish[used], sample.kg[used], heavier[:, used]
        key = sample.key[used][:, rules.min_age :]
        key = key[:, : np.flatnonzero(key.any(axis=0))[-1] + 1]

        def equation(resampled: np.ndarray, heavier: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            # einsum, unlike a matrix product, gives the same last bit on any number of threads.
            number, mass = (np.einsum("db,ba->da", v, key) for v in (fish * resampled, kg * resampled * heavier))
            population = per_adult(number, mass, (fish * resampled).sum(axis=1), rules)
            return population.biomass, population.production

        same = np.ones((1, len(fish)))
        resampled = resample(sample.fish)
        (B0,), (P0,) = equation(same, same)
        B, P = equation(resampled, heavier)
        level, flags = self.choices["level"][place], []
        if level == "lake_year":
            P_shift, B_shift = key_shifts(sample, self._own_key(place), rules, z)
            by_key = 1 + P_shift / P0
            B, P = B * np.exp(B_shift / B0), P + P_shift
        else:
            sampler, learnt = self.borrowed[level]
            flags = [] if learnt else [verdict.BORROWING_ERROR_ASSUMED("key")]
            P_error, B_error = sampler(z)
            by_key = np.exp(-P_error)
            B, P = B * np.exp(-B_error), P * by_key
        effects = {
            "lengths": equation(resampled[FEW_DRAWS], same)[1] / P0,
            "key": by_key,
            "regression": equation(np.ones_like(resampled[FEW_DRAWS]), heavier[FEW_DRAWS])[1] / P0,
        }
        return Drawn(B, P, effects, flags)

    def _own_key(self, place: int) -> OwnKey:
        terms, keying = self.coefficients[self.choices["pool"][place],], self.inputs.parameters.keys
        coefficients = terms.select("intercept", "slope").to_numpy().T
        return OwnKey(self.aged[place], terms["age"].to_numpy(), coefficients, keying.ridge, keying.bin_mm)


def _alternatives(parameters: Parameters) -> dict[str, Parameters]:
    """The other way to assign fish to ages, and the other way to apportion the adult estimate."""
    rules = parameters.production
    assignment = "published" if rules.assignment == "exact" else "exact"
    apportion = "share" if rules.apportion == "whole" else "whole"
    return {
        f"age_keys.assignment={assignment}": replace(parameters, production=replace(rules, assignment=assignment)),
        f"production.apportion={apportion}": replace(parameters, production=replace(rules, apportion=apportion)),
    }


def _doubts(lake_years: pl.DataFrame, inputs: ScreeningInputs) -> pl.DataFrame:
    steps = key_leverage.negative_steps(lake_years, inputs.worked.production_by_age, inputs)
    return pl.concat([steps, key_leverage.misfit_ages(lake_years, estimate, inputs)])


ESTIMATOR = Estimator(
    PUBLISHED, estimate, _Drawer.prepare, writes=(BY_AGE,), alternatives=_alternatives, doubts=_doubts, uses_key=True
)
