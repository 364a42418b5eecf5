"""An estimate that its lake's other estimates contradict counts for less.

    z        = |y - what the lake's other estimates predict| / s
    weight   = (2.5 / z)^8, at most 1
    variance = its own + s^2 (1 / weight - 1)

    y  ln adults per ha
    s  the SD of that prediction's error (drift.py)

So an estimate 2.5 SDs out counts in full, one 3 SDs out for about a quarter, and one 4 SDs out, as a slipped digit
usually is, for 2%:

>>> weight(np.array([2.5, 3, 4])).round(2).tolist()
[1.0, 0.23, 0.02]

One bad estimate makes its neighbours look odd too. So only a lake's worst is weighted down at first, and the rest are
then judged again.

A lake's newest estimate may be a collapse, which nothing has yet had the chance to bear out. It counts in full in its
own lake's forecast. It is weighted down only in the fit that all lakes share.
"""

from dataclasses import dataclass

import numpy as np

from walleye_cli.methods.calibration import CONTRADICTED_Z, CONTRADICTION_POWER
from walleye_cli.methods.outlook.drift import DriftFit, DriftPrior, Seen, Spreads

_ROUNDS = 4


@dataclass(frozen=True)
class Judged:
    """For each estimate: its `miss` in ln, its `weight`, and the `extra` variance that gives it that weight."""

    miss: np.ndarray
    weight: np.ndarray
    extra: np.ndarray


def weight(z: np.ndarray) -> np.ndarray:
    return (CONTRADICTED_Z / np.maximum(z, CONTRADICTED_Z)) ** CONTRADICTION_POWER


def judge(fit: DriftFit, seen: Seen) -> Judged:
    """Judge each of the estimates `seen` by its lake's others, under the spreads and effects of `fit`."""
    lakes, lake = np.unique(seen.lake, return_inverse=True)
    suspect = np.zeros(len(seen.y), bool)
    extra = np.zeros(len(seen.y))
    for _ in range(_ROUNDS):
        miss, variance = fit.left_out(seen.with_more_variance(extra))
        s = np.sqrt(variance - extra)
        z = np.abs(miss) / s
        worst_left = np.zeros(len(lakes))
        np.maximum.at(worst_left, lake[~suspect], z[~suspect])
        suspect |= (z == worst_left[lake]) & (z > CONTRADICTED_Z)
        weights = np.where(suspect, weight(z), 1)
        extra = s**2 * (1 / weights - 1)
    return Judged(miss, weights, extra)


def weighted(seen: Seen, year: int, prior: DriftPrior, spreads: Spreads) -> Seen:
    """The estimates for the fit that all lakes share: each one that is contradicted has its variance raised."""
    fit = DriftFit(seen, year, prior, spreads)
    return seen.with_more_variance(judge(fit, seen).extra)
