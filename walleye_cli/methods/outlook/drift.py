"""A quantity that drifts in each lake, as a Gaussian process.

    y = x' slopes + a lasting lake effect + the lake's drift + the region's level + the spring's luck + noise

    y  ln of the quantity in one lake-year, such as adults per ha
    x  its covariates, such as ln area

Every part is normal. The slopes have the prior's means and SDs. For two values d years apart, the rest have covariance

    in one lake           lake^2 + drift^2 exp(-d / memory)
    in any two lakes      trend^2 t1 t2 + region^2 exp(-(d / 20)^2 / 2)      the region's level: a line and a slow bend
    in one spring         spring^2                                           the luck that one spring's surveys share
    a value with itself   noise^2 + the value's own variance

Each row adds to those above it where both apply. t counts years from the newest value and is never above 0, so the line
does not run on into the future. A spring's luck is not carried forward either. So the few dozen lakes that are surveyed
in one spring hardly move the forecasts of the rest.

These seven are the `Spreads`. `memory` is in years, `trend` is the SD of a slope a year, and the others are SDs of y.

Lakes are tied to each other only by the slopes and the regional parts. So those are fitted as the `effects` of a
regression, whose errors have a small covariance matrix K in each lake, and the work grows only with the lakes. In the
code, `@` is R's %*%, `.T` is t() and `inv` is solve().

An example, with the region's level known. A usual lake has 5 adults per ha, and this one had 20 four years ago. The
spreads are lake = 0.6, drift = 0.5, memory = 8 and noise = 0.2.

    that estimate's variance            0.36 + 0.25 + 0.04            = 0.65
    its covariance with this spring     0.36 + 0.25 exp(-4 / 8)       = 0.5116
    its weight                          0.5116 / 0.65                 = 0.7871
    forecast                            5 x exp(0.7871 x ln(20 / 5))  = 14.89 per ha
    SD of its ln                        sqrt(0.65 - 0.7871 x 0.5116)  = 0.497

>>> spreads = Spreads(lake=0.6, drift=0.5, memory=8, region=0, noise=0.2)
>>> prior = DriftPrior(spreads, slopes=np.log([5]), slopes_sd=np.zeros(1))
>>> seen = Seen(lake=np.ones(1), year=np.array([2012]), x=np.ones((1, 1)), y=np.log([20]), variance=np.zeros(1))
>>> found = DriftFit(seen, 2016, prior, spreads).forecast(seen.lake, seen.x)
>>> print(np.exp(found.mean).round(2), found.sd.round(3))
[14.89] [0.497]
"""

import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.linalg import cholesky, inv, slogdet, solve

# The SD, in ln, of one region's spreads about another's.
SPREADS_DIFFER = 0.3
# The spreads that are learned. One region's few decades say too little of the other three.
LEARNED = ("lake", "drift", "memory", "noise")
_BEND_YEARS = 20
# The search keeps ln(spread / the prior's) within this of 0, which is 10 of those SDs.
_FURTHEST = 3.0


@dataclass(frozen=True)
class Spreads:
    """The SDs of the random parts of y, and `memory`: the years in which a lake's drift fades to 1/e."""

    lake: float
    drift: float
    memory: float
    region: float
    noise: float
    spring: float = 0.0
    trend: float = 0.0

    def within_lake(self, apart: np.ndarray) -> np.ndarray:
        """The covariance that a lake's effect and drift give to two of its values, `apart` years apart."""
        return self.lake**2 + self.drift**2 * np.exp(-np.abs(apart) / self.memory)

    def of_bend(self, apart: np.ndarray) -> np.ndarray:
        """The covariance that the bend in the region's level gives to any two values, `apart` years apart."""
        return self.region**2 * np.exp(-((apart / _BEND_YEARS) ** 2) / 2)


@dataclass(frozen=True)
class DriftPrior:
    """What is assumed before any data: the spreads, and the mean and SD of each slope."""

    spreads: Spreads
    slopes: np.ndarray
    slopes_sd: np.ndarray


@dataclass(frozen=True)
class Seen:
    """The values so far, a row for each, sorted by lake and year. `variance` is that of each value's own error."""

    lake: np.ndarray
    year: np.ndarray
    x: np.ndarray
    y: np.ndarray
    variance: np.ndarray

    @property
    def newest(self) -> np.ndarray:
        """Whether each row is the last of its lake."""
        return np.diff(self.lake, append=np.inf) != 0

    def of_lakes(self, lakes: np.ndarray) -> "Seen":
        rows = np.isin(self.lake, lakes)
        return Seen(self.lake[rows], self.year[rows], self.x[rows], self.y[rows], self.variance[rows])

    def with_more_variance(self, extra: np.ndarray) -> "Seen":
        return replace(self, variance=self.variance + extra)

    @cached_property
    def blocks(self) -> list[np.ndarray]:
        """Row numbers by (lake, visit): one block for the lakes seen once, one for those seen twice, and so on."""
        _, first_row, visits = np.unique(self.lake, return_index=True, return_counts=True)
        return [first_row[visits == n, None] + np.arange(n) for n in np.unique(visits)]


@dataclass(frozen=True)
class Forecast:
    """The mean and SD of y in each lake. `own` is the part of the mean that comes from the lake's own past."""

    mean: np.ndarray
    sd: np.ndarray
    own: np.ndarray


class DriftFit:
    """The model with given spreads, fitted to the values seen and aimed at the spring of `year`.

    The effects are the slopes less the prior's, and then the region's level and luck in each year seen and in `year`.

        Z  the design: x, and a column of 0 and 1 for each of those years
        r  y - x' (the prior's slopes)
        B  the prior covariance of the effects

        covariance = (1 + B Z' K^-1 Z)^-1 B
        effects    = covariance Z' K^-1 r
        deviance   = ln|K| + ln|1 + B Z' K^-1 Z| + r' K^-1 r - r' K^-1 Z effects

    The deviance is -2 ln likelihood, but for a constant. With K = L L', "white" Z and r are L^-1 Z and L^-1 r: what a
    lake's earlier rows did not foretell of each row. Then Z' K^-1 r is just (white Z)' (white r), and so on.
    """

    def __init__(self, seen: Seen, year: int, prior: DriftPrior, spreads: Spreads) -> None:
        self.seen, self.year, self.prior, self.spreads = seen, year, prior, spreads
        self.years = np.unique(seen.year)
        white, _, self._ln_det_k = self._whitened(seen)
        self._products = white.T @ white
        self._solve()

    def aimed_at(self, year: int) -> "DriftFit":
        """The same fit to the same values, for another spring."""
        other = copy.copy(self)
        other.year = year
        other._solve()
        return other

    def _solve(self) -> None:
        information = self._products[:-1, :-1]  # Z' K^-1 Z
        score = self._products[:-1, -1]  # Z' K^-1 r
        squares = self._products[-1, -1]  # r' K^-1 r
        prior_covariance = self._prior_covariance()
        narrowing = np.eye(len(score)) + prior_covariance @ information

        self.covariance = solve(narrowing, prior_covariance)
        self.effects = self.covariance @ score
        self.deviance = self._ln_det_k + slogdet(narrowing).logabsdet + squares - score @ self.effects
        self.slopes = self.prior.slopes + self.effects[: len(self.prior.slopes)]

    def _prior_covariance(self) -> np.ndarray:
        """B: the slopes are independent, and the region's levels are alike in near years."""
        years = np.append(self.years, self.year)
        t = np.minimum(years - self.years.max(initial=0), 0)
        line = self.spreads.trend**2 * np.outer(t, t)
        bend = self.spreads.of_bend(years[:, None] - years)
        luck = self.spreads.spring**2 * np.eye(len(years))

        slopes = len(self.prior.slopes)
        covariance = np.diag(np.concatenate([self.prior.slopes_sd**2, np.zeros(len(years))]))
        covariance[slopes:, slopes:] = line + bend + luck
        return covariance

    def _columns(self, seen: Seen) -> np.ndarray:
        """[Z r]. No value shares the luck of the spring that is forecast, so that spring's column is all 0."""
        in_year = seen.year[:, None] == self.years
        residual = seen.y - seen.x @ self.prior.slopes
        return np.column_stack([seen.x, in_year, np.zeros(len(residual)), residual])

    def _within_lakes(self, seen: Seen, rows: np.ndarray) -> np.ndarray:
        """K, for each lake of one of the `blocks`."""
        years = seen.year[rows]
        apart = years[:, :, None] - years[:, None, :]
        noise = self.spreads.noise**2 + seen.variance[rows]
        return self.spreads.within_lake(apart) + noise[:, None] * np.eye(rows.shape[1])

    def _whitened(self, seen: Seen) -> tuple[np.ndarray, np.ndarray, float]:
        """L^-1 [Z r], L^-1 k and ln|K|. The link k is each value's covariance with its own lake in `year`."""
        columns = self._columns(seen)
        white = np.zeros_like(columns)
        white_link = np.zeros(len(columns))
        ln_det_k = 0.0
        for rows in seen.blocks:
            root = cholesky(self._within_lakes(seen, rows))  # L
            whiten = inv(root)
            link = self.spreads.within_lake(self.year - seen.year[rows])
            white[rows] = whiten @ columns[rows]
            white_link[rows] = (whiten @ link[..., None])[..., 0]
            ln_det_k += 2 * np.log(root.diagonal(axis1=1, axis2=2)).sum()
        return white, white_link, ln_det_k

    def surprises(self, seen: Seen) -> np.ndarray:
        """L^-1 (r - Z effects): each value's error of forecast from its lake's earlier values, in SDs."""
        white, _, _ = self._whitened(seen)
        return white[:, -1] - white[:, :-1] @ self.effects

    def left_out(self, seen: Seen) -> tuple[np.ndarray, np.ndarray]:
        """By how much each value misses what its lake's other values predict, and the variance of that miss.

        variance = 1 / the diagonal of K^-1
        miss     = variance x K^-1 (r - Z effects)
        """
        columns = self._columns(seen)
        error = columns[:, -1] - columns[:, :-1] @ self.effects
        miss, variance = np.zeros(len(error)), np.zeros(len(error))
        for rows in seen.blocks:
            precision = inv(self._within_lakes(seen, rows))
            variance[rows] = 1 / precision.diagonal(axis1=1, axis2=2)
            miss[rows] = variance[rows] * (precision @ error[rows][..., None])[..., 0]
        return miss, variance

    def forecast(self, lakes: np.ndarray, x: np.ndarray, seen: Seen | None = None) -> Forecast:
        """y in `year`, for `lakes` with covariates `x`. They are sorted, and include every lake seen.

        The lakes' own past is the one that was fitted, unless another is `seen`. The effects stay as they are.

        With z a lake's row of the design in that year, and k its link, which is 0 for a lake never seen:

            own      = k' K^-1 (r - Z effects)
            mean     = x' (the prior's slopes) + z' effects + own
            u        = z - Z' K^-1 k
            variance = lake^2 + drift^2 - k' K^-1 k + u' covariance u + noise^2

        The luck of that spring is one of the effects, so its variance is in the term with u.
        """
        seen = seen or self.seen
        white, white_link, _ = self._whitened(seen)
        white_design, white_residual = white[:, :-1], white[:, -1]
        place = np.searchsorted(lakes, seen.lake)

        def sum_by_lake(values: np.ndarray) -> np.ndarray:
            return np.bincount(place, values, len(lakes))

        z = np.column_stack([x, np.zeros((len(lakes), len(self.years))), np.ones(len(lakes))])
        own = sum_by_lake(white_link * (white_residual - white_design @ self.effects))
        mean = x @ self.prior.slopes + z @ self.effects + own

        u = z.copy()
        np.subtract.at(u, place, white_link[:, None] * white_design)
        of_lake = self.spreads.within_lake(np.zeros(1)) - sum_by_lake(white_link**2)
        of_effects = (u @ self.covariance * u).sum(axis=1)
        variance = of_lake + of_effects + self.spreads.noise**2
        return Forecast(mean, np.sqrt(variance), own)


def learn_spreads(seen: Seen, year: int, prior: DriftPrior, differ: float = SPREADS_DIFFER) -> Spreads:
    """The spreads by maximum likelihood, held towards the prior's. With s = ln(spread / the prior's), they minimise

        deviance + sum of (s / differ)^2

    s is rounded to 3 decimals, so that a change in an input's last digits does not move every forecast. If the search
    does not converge, it is made again by a slower method that needs no gradient.
    """
    from scipy import optimize

    usual = np.array([getattr(prior.spreads, name) for name in LEARNED])

    def spreads(s: np.ndarray) -> Spreads:
        return replace(prior.spreads, **dict(zip(LEARNED, usual * np.exp(s), strict=True)))

    def misfit(s: np.ndarray) -> float:
        deviance = DriftFit(seen, year, prior, spreads(s)).deviance
        penalty = np.sum((s / differ) ** 2)
        return deviance + penalty

    bounds = optimize.Bounds(-_FURTHEST, _FURTHEST)
    for method in ("L-BFGS-B", "Powell"):
        best = optimize.minimize(misfit, np.zeros(len(usual)), method=method, bounds=bounds, options={"ftol": 1e-6})
        if best.success:
            return spreads(best.x.round(3))
    raise ArithmeticError(f"The spreads of the forecast could not be fitted: {best.message}")
