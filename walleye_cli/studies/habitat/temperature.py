"""Water temperature on any day: between profiles, or else the lake's usual for that day of the year."""

from dataclasses import dataclass

import numpy as np

_MIDWINTER_DAY, _LONGEST_WINTER_DAYS, _YEAR = 25, 270, 365


def between(days: np.ndarray, observed: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The observations before and after each day, and the gap that it lies in.

    Past either end the nearest observation holds, and the gap counts as twice the distance to it.
    """
    before = (np.searchsorted(observed, days, side="right") - 1).clip(0)
    after = np.searchsorted(observed, days).clip(max=len(observed) - 1)
    return (
        before,
        after,
        np.where(before == after, 2 * np.abs(days - observed[before]), observed[after] - observed[before]),
    )


def day_of_year(days: np.ndarray) -> np.ndarray:
    """From 0 to 364. A leap year's last two days share a number."""
    dates = days.astype("datetime64[D]")
    return (dates - dates.astype("datetime64[Y]")).astype(int).clip(max=_YEAR - 1)


@dataclass(frozen=True)
class Profiles:
    """Days count from 1970, and `celsius` is by (profile, layer)."""

    days: np.ndarray
    celsius: np.ndarray

    def at(self, days: np.ndarray, latitude: float, cold_c: float, longest_gap: int) -> tuple[np.ndarray, np.ndarray]:
        """Temperature by (day, layer), NaN in too long a gap, and each day's gap."""
        before, after, gap = between(days, self.days)
        first, last = self.celsius[before], self.celsius[after]
        along = np.where(before == after, 0, (days - self.days[before]) / np.maximum(gap, 1))
        # A straight line from a warm September to a warm June would turn the whole winter into habitat. One
        # from a cold spring to a cold autumn would lose the summer, so only a gap that spans winter is cold.
        middle = np.where(before == after, days, (self.days[before] + self.days[after]) // 2)
        winter = np.cos(2 * np.pi * (middle - _MIDWINTER_DAY) / 365.25) * np.sign(latitude) > 0
        cold = (np.maximum(first, last).max(axis=1) < cold_c) & winter & (gap < _LONGEST_WINTER_DAYS)
        known = (gap <= longest_gap) | cold
        return np.where(known[:, None], first + (last - first) * along[:, None], np.nan), gap

    def usual(self, latitude: float, cold_c: float, longest_gap: int) -> np.ndarray:
        """The mean over years by (day of the year, layer). NaN in a season that no year shows."""
        total, years = np.zeros((_YEAR, self.celsius.shape[1])), np.zeros(_YEAR)
        for start in range(self.days[0], self.days[-1] + 1, _YEAR):
            days = np.arange(start, min(start + _YEAR, self.days[-1] + 1))
            celsius = self.at(days, latitude, cold_c, longest_gap)[0]
            known = ~np.isnan(celsius[:, 0])
            np.add.at(total, day_of_year(days[known]), celsius[known])
            np.add.at(years, day_of_year(days[known]), 1)
        seen = np.flatnonzero(years)
        # The year is a circle: one year's late autumn and another's early spring bound a winter.
        circle = Profiles(np.r_[seen - _YEAR, seen, seen + _YEAR], np.tile(total[seen] / years[seen, None], (3, 1)))
        return circle.at(np.arange(_YEAR), latitude, cold_c, longest_gap)[0]
