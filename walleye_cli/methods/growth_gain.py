"""The weight that a spring's adults will gain in a year."""

import numpy as np

from walleye_cli.methods.growth_curves import USUAL_CV, mean_length

_AGES = np.arange(2, 27)
_LEAST_MM = 50


def increments(
    mm: np.ndarray, lengths: np.ndarray, k: np.ndarray, cv: float, mortality: float
) -> tuple[np.ndarray, np.ndarray]:
    """For fish of length `mm`, each with its four `lengths`: next year's growth in mm by sex, and each sex's chance.

    A fish keeps its size relative to its age group. Each age is weighted by how well it fits the fish's length,
    and by how many survive to it.
    """
    # Misread ages and quotas widen the spread among aged fish. Taken as real, it makes long fish seem young and fast.
    cv = min(cv, USUAL_CV)
    curve = np.maximum(mean_length(lengths, _AGES, k), _LEAST_MM)
    now, growth = curve[..., :-1], np.maximum(curve[..., 1:] / curve[..., :-1] - 1, 0)
    ln_weight = -0.5 * ((np.log(mm)[:, None, None] - np.log(now)) / cv) ** 2 - mortality * _AGES[:-1]
    best = ln_weight.max(axis=2)
    weight = np.exp(ln_weight - best[..., None])
    of_sex = np.exp(best - best.max(axis=1, keepdims=True)) * weight.sum(axis=2)
    return mm[:, None] * (weight * growth).sum(axis=2) / weight.sum(axis=2), of_sex / of_sex.sum(axis=1, keepdims=True)


def gain(kg: np.ndarray, mm: np.ndarray, increment_mm: np.ndarray, exponent: np.ndarray) -> np.ndarray:
    """The weight gained by a fish that lives through the year."""
    return kg * ((1 + increment_mm / mm) ** exponent - 1)


def share_made(mortality: float) -> float:
    """Those that die during the year make half their gain."""
    return float(1 + np.exp(-mortality)) / 2
