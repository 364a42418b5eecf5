"""Drawn paths of one lake's adults if fishing stays as it was: the model of drift.py, run on from the stored forecast.

    ln adults[h]   = ln forecast - (1 - exp(-h / memory)) D + error[h]
    ln estimate[h] = ln adults[h] + noise[h]

    h      years since the spring that is forecast
    D      the lake's drift in that first spring, which fades. Its lasting effect and the region's level stay
    error  what is unknown of the first spring, and how the lake and the region have changed since
    noise  the error of one estimate, with the luck of its spring; new each year

In the first spring, error and noise together have the forecast's own SD and tails, so its interval is the outlook's.
In the code, `@` is R's %*% and `solve(K, k)` is as in R.
"""

from dataclasses import dataclass
from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.linalg import cholesky, solve

from walleye_cli.methods.outlook.drift import Spreads

MOST_YEARS = 30
DRAWS = 4000


@dataclass(frozen=True)
class Luck:
    """Standard normal draws, the same for every lake and future. Those by year have a row for each."""

    first_spring: np.ndarray
    drift: np.ndarray
    noise: np.ndarray
    mortality: np.ndarray
    past_rate: np.ndarray
    recruitment: np.ndarray
    survival: np.ndarray


@cache
def luck() -> Luck:
    """The draws. Each has its mirror image, and the first spring's are evenly spaced quantiles, to steady results."""
    rng = np.random.default_rng(0)

    def mirrored(*rows: int) -> np.ndarray:
        half = rng.normal(size=(*rows, DRAWS // 2))
        return np.concatenate([half, -half[..., ::-1]], axis=-1)

    quantiles = np.array([NormalDist().inv_cdf((place + 0.5) / DRAWS) for place in range(DRAWS)])
    by_year = mirrored(MOST_YEARS + 1), mirrored(MOST_YEARS + 1)
    return Luck(quantiles, *by_year, mirrored(), mirrored(), mirrored(), mirrored())


@dataclass(frozen=True)
class Paths:
    """By (spring, draw): the `adults` that are fished, and the factor `noise` by which an estimate would miss them."""

    adults: np.ndarray
    noise: np.ndarray


@dataclass(frozen=True)
class Estimates:
    """A lake's estimates of `adults`, made `years_ago` before the first spring, and each one's own `variance` in ln."""

    years_ago: np.ndarray
    adults: np.ndarray
    variance: np.ndarray

    def covariance(self, spreads: Spreads) -> np.ndarray:
        """K: the covariance of their lns."""
        apart = self.years_ago[:, None] - self.years_ago
        return spreads.within_lake(apart) + np.diag(spreads.noise**2 + self.variance)


def fading_drift(own: float, estimates: Estimates, spreads: Spreads) -> float:
    """D: the part of `own`, the ln of the forecast's factor from the lake's estimates, that is drift and so will fade.

    own     = k' K^-1 (y - c)              which is solved for c
    lasting = lake^2 x sum of K^-1 (y - c)
    D       = own - lasting

    y  the ln estimates
    k  their covariance with the first spring
    c  the ln adults expected of such a lake
    """
    if not len(estimates.adults):
        return 0.0
    y = np.log(estimates.adults)
    K = estimates.covariance(spreads)
    k = spreads.within_lake(estimates.years_ago)
    weights = solve(K, k)
    c = (weights @ y - own) / weights.sum()
    lasting = spreads.lake**2 * solve(K, y - c).sum()
    return own - lasting


def error_covariance(first_variance: float, estimates: Estimates, spreads: Spreads, h: np.ndarray) -> np.ndarray:
    """The covariance of the errors in the springs `h`, the first of which has the variance given.

        covariance = of the lake + of the region + the rest

        of the lake    its effect and drift, less what its estimates tell of them: k' K^-1 k
        of the region  the change in the region's level since the first spring, by its bend and by its unknown line
        the rest       whatever else the first spring's variance holds, such as the slopes'; the same in every year

    Where the forecast is surer than these estimates alone allow, the rest is below 0. Each later spring then gains
    only as far as it follows the first.
    """
    apart = h[:, None] - h
    K = estimates.covariance(spreads)
    k = spreads.within_lake(estimates.years_ago[:, None] + h)
    of_lake = spreads.within_lake(apart) - k.T @ solve(K, k)

    bend_with_first = spreads.of_bend(h)
    of_bend = spreads.of_bend(apart) - bend_with_first[:, None] - bend_with_first + spreads.region**2
    of_line = spreads.trend**2 * np.outer(h, h)

    rest = first_variance - of_lake[0, 0]
    follows_first = of_lake[0] / of_lake[0, 0]
    of_the_rest = rest if rest > 0 else rest * np.outer(follows_first, follows_first)
    return of_lake + of_bend + of_line + of_the_rest


def draw_paths(forecast: dict[str, Any], estimates: Estimates, spreads: Spreads, years: int, may_rise: bool) -> Paths:
    """Paths from a lake's row of `forecasts`, and its `estimates`, for that spring and `years` more.

    Unless it `may_rise`, a lake below its usual level is not expected to return to it.
    """
    draws = luck()
    h = np.arange(years + 1)
    D = fading_drift(np.log(forecast["own_factor"]), estimates, spreads)
    if not may_rise:
        D = max(D, 0)
    faded = (1 - np.exp(-h / spreads.memory)) * D

    # Part the first spring's whole error into two independent ones: the noise, and the error in the adults.
    sd = forecast["adults_sd"]
    noise_sd = np.hypot(spreads.noise, spreads.spring)
    noise_share = min(noise_sd / sd, 1)
    adults_share = np.sqrt(1 - noise_share**2)
    z_noise = draws.noise[h]
    z_adults = draws.drift[h]
    z_noise[0] = noise_share * draws.first_spring + adults_share * draws.noise[0]
    z_adults[0] = adults_share * draws.first_spring - noise_share * draws.noise[0]

    covariance = error_covariance((adults_share * sd) ** 2, estimates, spreads, h)
    error = cholesky(covariance) @ z_adults
    noise = noise_sd * z_noise

    def stretched(ln_error: np.ndarray) -> np.ndarray:
        return ln_error * np.where(ln_error < 0, forecast["lower_tail"], forecast["upper_tail"])

    adults = forecast["adults"] * np.exp(stretched(error) - faded[:, None])
    return Paths(adults, np.exp(stretched(error + noise) - stretched(error)))
