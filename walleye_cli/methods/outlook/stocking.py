"""Large fingerlings, stocked in autumn on top of whatever the lake's past held.

    z[t+1] = z[t] s (1 - u[t]) + N S        N S only in the fourth spring after a stocking

    z  adults that were stocked
    N  fingerlings in each stocking; the first is in the autumn of year 0
    S  the share of them that live to be adults, drawn once for each path
    s  natural survival of adults, and u the share that fishing takes

They do not spawn, so they never restore natural recruitment.

An example. 13,390 fingerlings in every second autumn, with S = 0.08, give 1,071 adults in years 4, 6, 8 and 10. With no
harvest and s = exp(-0.24), two years leave 0.619 of them. So year 10 has 1,071 x (1 + 0.619 + 0.383 + 0.237) = 2,398.

>>> z, stocking = 0, Stocking(fingerlings=13_390, every=2, survival=0.08)
>>> for year in range(1, 11):
...     z = stocked_next_spring(z, s=np.exp(-0.24), u=0, arriving=stocking.arriving(year, S=0.08))
>>> round(z)
2398
"""

from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np

from walleye_cli.methods.calibration import SURVIVAL_RANGE, YEARS_TO_ADULT


@dataclass(frozen=True)
class Stocking:
    """So many `fingerlings`, `every` so many years. `survival` is the median of S; unless `drawn`, it is S itself."""

    fingerlings: float
    every: int
    survival: float
    drawn: bool = True

    def survivals(self, z: np.ndarray) -> np.ndarray:
        """S for each standard normal draw. Each half of it is log-normal, and reaches its end of the 90% range."""
        sd_below, sd_above = np.abs(np.log(SURVIVAL_RANGE)) / NormalDist().inv_cdf(0.95)
        sd = np.where(z < 0, sd_below, sd_above) * self.drawn
        return np.minimum(self.survival * np.exp(sd * z), 1)

    def arriving(self, spring: int, S: Any) -> Any:
        """The new adults in a spring, counted from the one that is forecast."""
        stocked_in = spring - YEARS_TO_ADULT
        was_stocked = stocked_in >= 0 and stocked_in % self.every == 0
        return self.fingerlings * S * was_stocked


NONE = Stocking(0, 1, 0)


def stocked_next_spring(z: Any, s: Any, u: Any, arriving: Any) -> Any:
    """z a year on. Takes numbers or arrays."""
    return z * s * (1 - u) + arriving
