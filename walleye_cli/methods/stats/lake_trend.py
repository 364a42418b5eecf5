"""The trend within lakes, which a change in the lakes chosen for survey cannot make.

Lakes have trends of their own and share good and bad years, so the slope's variance allows for both
(Cameron, Gelbach and Miller 2011):

    variance = by_lake + by_year - ordinary,   and never less than either of the first two

    by_lake, by_year  jackknife variances, leaving out each lake and each year
    ordinary          the variance of least squares, which both of those hold
"""

from dataclasses import dataclass

import numpy as np

from walleye_cli.methods.stats.lines import t_95
from walleye_cli.methods.stats.within_lakes import departures, jackknife_variance, lake_means, slope_within

MIN_LAKES, MIN_YEARS = 5, 4


@dataclass(frozen=True)
class Trend:
    """The change in a year, its 95% interval, and the lakes with repeat visits that it comes from."""

    slope: float
    low: float
    high: float
    lakes: int


def fit(y: np.ndarray, year: np.ndarray, wbic: np.ndarray) -> Trend | None:
    """Least squares with a level for each lake. None with too few repeat visits. A lone lake is its own region."""
    y, year, lake = _revisited(y, year, wbic)
    lakes, years = len(np.unique(lake)), len(np.unique(year))
    if (lakes < MIN_LAKES and len(np.unique(wbic)) >= MIN_LAKES) or years < MIN_YEARS:
        return None

    def leaving_out(groups: np.ndarray) -> float:
        samples = (groups != group for group in np.unique(groups))
        return jackknife_variance([slope_within(year[kept], y[kept], lake[kept]) for kept in samples])

    slope = slope_within(year, y, lake)
    dx = departures(year, lake)
    residuals = departures(y, lake) - slope * dx
    ordinary = (residuals**2).sum() / max(len(y) - lakes - 1, 1) / (dx * dx).sum()
    by_year = leaving_out(year)
    by_lake = leaving_out(lake) if lakes > 1 else ordinary
    variance = np.max([by_year, by_lake, by_year + by_lake - ordinary])
    freedom = min(lakes, years) - 1 if lakes > 1 else years - 2
    margin = t_95(freedom) * np.sqrt(variance)
    return Trend(slope, slope - margin, slope + margin, lakes) if np.isfinite(margin) else None


def typical_lake(
    y: np.ndarray, year: np.ndarray, wbic: np.ndarray, slope: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The years, each year's mean of y as if every lake had the same level, and the trend's line in those years.

    level of a lake = its mean of (y - slope * year)
    adjusted y      = y - level of its lake + mean of the lakes' levels
    """
    y, year, lake = _revisited(y, year, wbic)
    levels = lake_means(y - slope * year, lake)
    usual_level = levels[np.unique(lake)].mean()
    adjusted = y - levels[lake] + usual_level
    years = np.unique(year)
    means = np.array([adjusted[year == one].mean() for one in years])
    return years, means, usual_level + slope * years


def percent_change(ends: np.ndarray) -> float | None:
    """From the first of two values to the second. A line can pass below 0, but nothing falls by more than 100%."""
    return 100 * (max(ends[1], 0) / ends[0] - 1) if ends[0] > 0 else None


def _revisited(y: np.ndarray, year: np.ndarray, wbic: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows of lakes that were surveyed more than once, with a number for each lake in place of its WBIC."""
    _, lake, visits = np.unique(wbic, return_inverse=True, return_counts=True)
    again = visits[lake] > 1
    return y[again], year[again].astype(float), lake[again]
