"""Draws of B, P and Y for one lake-year, from every source of error together."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from walleye_cli.methods import multinomial
from walleye_cli.methods.age_structure import ProductionRules, Sample, per_adult
from walleye_cli.methods.borrowing import REFERENCE_LN_MM, Sampler

# A share of the variance needs fewer draws than the tail of an interval does.
_DRAWS_FOR_SHARES = 200


@dataclass(frozen=True)
class OwnKey:
    """A fitted key: aged fish by bin, and coefficients (intercept or slope, age) on the bins' lower edges."""

    aged: np.ndarray
    ages: np.ndarray
    coefficients: np.ndarray
    ridge: float


@dataclass(frozen=True)
class OwnRegression:
    mean_ln_length: float
    mean_se: float
    slope_se: float


@dataclass(frozen=True)
class Harvest:
    """Kilograms by bin. `measured` is the angled fish measured in each bin, and `short` those too short."""

    angling_kg: np.ndarray
    tribal_kg: np.ndarray
    creel_cv: float
    measured: np.ndarray
    short: float
    borrowed_cv: float


@dataclass(frozen=True)
class Evidence:
    area_ha: float
    adults: float
    adults_cv: float
    bin_mm: int
    sample: Sample
    key: OwnKey | Sampler
    regression: OwnRegression | Sampler
    harvest: Harvest | None


@dataclass(frozen=True)
class Draws:
    """Per hectare. `shares` divides the variance of ln Y/P among the sources, or of ln P without a yield."""

    biomass: np.ndarray
    production: np.ndarray
    yields: np.ndarray | None
    shares: Mapping[str, float]


def draw(it: Evidence, rules: ProductionRules, count: int, rng: np.random.Generator) -> Draws:
    z = rng.standard_normal((7, count))
    used = it.sample.fish > 0
    fish, kg = it.sample.fish[used], it.sample.kg[used]
    key = it.sample.key[used][:, rules.min_age :]
    key = key[:, : np.flatnonzero(key.any(axis=0))[-1] + 1]

    def equation(resampled: np.ndarray, heavier: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        # einsum, unlike a matrix product, gives the same last bit on any number of threads.
        number, mass = (np.einsum("db,ba->da", v, key) for v in (fish * resampled, kg * resampled * heavier))
        population = per_adult(number, mass, (fish * resampled).sum(axis=1), rules)
        return population.biomass, population.production

    same = np.ones((1, len(fish)))
    resampled = rng.gamma(fish, 1 / fish, (count, len(fish)))
    heavier = _weight_factors(it, z[0:2])
    (B0,), (P0,) = equation(same, same)
    B, P = equation(resampled, heavier[:, used])
    if isinstance(it.key, Sampler):
        P_error, B_error = it.key(z[2:4])
        by_key = np.exp(-P_error)
        B, P = B * np.exp(-B_error), P * by_key
    else:
        P_shift, B_shift = _key_shifts(it, it.key, rules, z[2:4])
        by_key = 1 + P_shift / P0
        B, P = B * np.exp(B_shift / B0), P + P_shift
    by_adults = _lognormal(it.adults_cv, z[4])
    density = it.adults / it.area_ha * by_adults

    # What each source alone does to P. Those that move Y are added below.
    few = slice(_DRAWS_FOR_SHARES)
    by_regression = equation(np.ones_like(resampled[few]), heavier[few, used])[1] / P0
    effects = {"adults": by_adults, "lengths": equation(resampled[few], same)[1] / P0, "key": by_key}
    yields = None
    if (harvest := it.harvest) is not None:
        by_creel = _lognormal(harvest.creel_cv, z[5])
        angled = (
            harvest.angling_kg * _resample_harvest(harvest, count, rng) * _lognormal(harvest.borrowed_cv, z[6])[:, None]
        )
        yields = ((angled * by_creel[:, None] + harvest.tribal_kg) * heavier).sum(axis=1) / it.area_ha
        angling, tribal = harvest.angling_kg.sum(), harvest.tribal_kg.sum()
        if total := angling + tribal:
            by_regression = (
                by_regression * total / ((harvest.angling_kg + harvest.tribal_kg) * heavier[few]).sum(axis=1)
            )
            effects["creel"] = (angling * by_creel + tribal) / total
            effects["harvest_lengths"] = (angled.sum(axis=1) + tribal) / total
    variances = {
        name: np.log(np.maximum(v, 0.05)).var() for name, v in (effects | {"regression": by_regression}).items()
    }
    shares = {name: float(variance / sum(variances.values())) for name, variance in variances.items()}
    return Draws(B * density, P * density, yields, shares)


def _lognormal(cv: float, z: np.ndarray) -> np.ndarray:
    """A factor with this CV and a median of 1."""
    return np.exp(np.sqrt(np.log1p(cv**2)) * z)


def _weight_factors(it: Evidence, z: np.ndarray) -> np.ndarray:
    """By (draw, bin): true weight over predicted. Y and P share these, as they share the regression."""
    ln_mm = np.log((np.arange(len(it.sample.fish)) + 0.5) * it.bin_mm)
    if isinstance(it.regression, Sampler):
        level, slope = (-error for error in it.regression(z))
        centre = REFERENCE_LN_MM
    else:
        level, slope = it.regression.mean_se * z[0], it.regression.slope_se * z[1]
        centre = it.regression.mean_ln_length
    return np.exp(level[:, None] + slope[:, None] * (ln_mm - centre))


def _resample_harvest(harvest: Harvest, count: int, rng: np.random.Generator) -> np.ndarray:
    """The Bayesian bootstrap of the measured fish, as a factor on each bin's share."""
    factors, held = np.ones((count, len(harvest.measured))), harvest.measured > 0
    if held.any():
        seen = np.append(harvest.measured[held], harvest.short)
        drawn = rng.gamma(seen, 1.0, (count, len(seen)))
        factors[:, held] = drawn[:, :-1] / drawn.sum(axis=1, keepdims=True) * seen.sum() / seen[:-1]
    return factors


def _key_shifts(it: Evidence, own: OwnKey, rules: ProductionRules, z: np.ndarray) -> np.ndarray:
    """Errors in P and B per adult from the key's own sampling error, by the delta method.

    Drawing the coefficients themselves fails: where ages do not overlap in length, their variances are
    enormous although the key's probabilities hardly move.
    """
    sample = it.sample
    at_age = np.array(sample.at_age(rules.min_age))
    ages, step = at_age.shape[1], 1e-6
    nudged = at_age * (1 + step * np.eye(2 * ages + 1, 2 * ages).reshape(-1, 2, ages))
    population = per_adult(nudged[:, 0], nudged[:, 1], np.full(len(nudged), sample.fish.sum()), rules)
    results = np.array([population.production, population.biomass])
    slopes = ((results[:, :-1] - results[:, -1:]) / step).reshape(2, 2, ages) / np.where(at_age > 0, at_age, np.inf)
    # The change in P and in B for a change in each cell of the key.
    by_cell = np.zeros((2, *sample.key.shape))
    by_cell[:, :, rules.min_age :] = sample.fish[:, None] * slopes[:, None, 0] + sample.kg[:, None] * slopes[:, None, 1]
    by_cell = by_cell[:, :, own.ages]

    observed = np.flatnonzero(own.aged)
    bins = max(len(sample.fish), len(own.aged))
    edges = np.minimum(np.arange(bins), observed[-1] + 1) * it.bin_mm
    aged = np.pad(own.aged, (0, bins - len(own.aged)))
    p = np.exp(multinomial.log_probabilities(own.coefficients[None], edges[None]))
    x = (edges - np.average(edges, weights=aged)) / edges[observed].std()
    applied = sample.key[:, own.ages]
    by_logit = applied * (by_cell - (applied * by_cell).sum(axis=2, keepdims=True))
    gradient = np.concatenate(
        [by_logit.sum(axis=1)[:, 1:], (by_logit * x[: len(applied), None]).sum(axis=1)[:, 1:]], axis=1
    )
    # A weak prior stands in for the data where they say nothing, as between ages that never overlap.
    information = multinomial.information(p, aged[None], x[None], max(own.ridge, 1e-3))[0]
    (PP, PB), (_, BB) = gradient @ np.linalg.solve(information, gradient.T)
    along = PB / np.sqrt(PP) if PP > 0 else 0.0
    return np.array([np.sqrt(max(PP, 0)) * z[0], along * z[0] + np.sqrt(max(BB - along**2, 0)) * z[1]])


def ratio(draws: Draws) -> np.ndarray:
    """Y/P. Any yield at all is too much in a draw with no production."""
    assert draws.yields is not None
    unbounded = np.where(draws.yields > 0, np.inf, 0.0)
    return np.divide(draws.yields, draws.production, out=unbounded, where=draws.production > 0)


def quantiles(values: np.ndarray, *shares: float) -> list[float]:
    """Order statistics, which stay defined when some draws are infinite."""
    return np.quantile(values, shares, method="inverted_cdf").tolist()
