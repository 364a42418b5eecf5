"""The weight that a spring's adults will gain in a year. The method is this project's own.

A measured fish has a length but no age, and often no sex. It keeps its size relative to its age group, and its growth
is averaged over the ages that it may have:

    g(t)      = L(t + 1) / L(t) - 1, at least 0
    a(t)      = exp(-Z t) exp(-(ln l - ln L(t))^2 / (2 cv^2))
    increment = l x sum of a(t) g(t) / sum of a(t)                  over the ages t = 2 to 25, for each sex
    chance    = sum of a(t) for one sex / that for both sexes       by which unsexed fish are shared
    gain      = W ((1 + increment / l)^b - 1)
    P         = N / area x mean gain x (1 + exp(-Z)) / 2

    l, W  the fish's length in mm, and weight in kg
    L(t)  mean length of its sex at age t in its lake-year, mm (curves.py)
    g(t)  a year's growth at age t, as a share of length
    a(t)  how likely age t is: the share that survives to it, times how well it fits the length
    Z     total mortality, per year
    cv    the CV of length among fish of one age and sex, at most LENGTH_CV (methods/calibration.py)
    b     the exponent of the regression of weight on length
    N     adults in the lake; area is in ha, and P in kg/ha/year

adults.py applies this to the spring's sample, and estimator.py takes the mean.

An example, with only two ages to choose from. An unsexed fish is 400 mm and 0.6 kg; cv = 0.06, Z = 0.4 and b = 3.
At ages 2, 3 and 4, females average 400, 440 and 462 mm, and males 360, 400 and 416 mm.

    sex     t  L(t)  g(t)    survival x fit  = a(t)
    female  2  400   0.1     0.4493 x 1      = 0.4493
    female  3  440   0.05    0.3012 x 0.2832 = 0.0853        fit = exp(-ln(400 / 440)^2 / (2 x 0.06^2))
    male    2  360   0.1111  0.4493 x 0.2140 = 0.0962
    male    3  400   0.04    0.3012 x 1      = 0.3012

    increment if female = 400 x (0.4493 x 0.1 + 0.0853 x 0.05) / 0.5346    = 36.8 mm
    increment if male   = 400 x (0.0962 x 0.1111 + 0.3012 x 0.04) / 0.3974 = 22.9 mm
    chance of female    = 0.5346 / (0.5346 + 0.3974)                       = 0.574
    gain if female      = 0.6 x ((1 + 36.8 / 400)^3 - 1)                   = 0.181 kg
    gain if male        = 0.6 x ((1 + 22.9 / 400)^3 - 1)                   = 0.109 kg
    P of 10 such fish a hectare = 10 x (0.574 x 0.181 + 0.426 x 0.109) x (1 + 0.670) / 2 = 1.26 kg/ha/year

>>> at_age_mm = np.array([[[400, 440, 462], [360, 400, 416]]])
>>> increment_mm, chance = increments(np.array([400]), at_age_mm, cv=0.06, Z=0.4)
>>> print(increment_mm.round(1), chance.round(3))
[[36.8 22.9]] [[0.574 0.426]]
>>> gain_kg = gain(kg=0.6, mm=400, increment_mm=increment_mm, b=3)
>>> print(gain_kg.round(3))
[[0.181 0.109]]
>>> print(round(10 * (chance * gain_kg).sum() * share_made(Z=0.4), 2))
1.26
"""

import numpy as np

from walleye_cli.methods.calibration import LENGTH_CV
from walleye_cli.methods.production.growth.curves import mean_length

FIRST_AGE, LAST_AGE = 2, 25
# The curves are fitted to ages 3 and up, and a steep one can pass below zero at age 2.
LEAST_MM = 50
# The axes of an array by (fish, sex, age).
SEX, AGE = 1, 2


def lengths_at_age(lengths: np.ndarray, k: np.ndarray) -> np.ndarray:
    """L(t) in mm at ages 2 to 26, by (lake-year, sex, age), from each lake-year's four lengths and each sex's K."""
    ages = np.arange(FIRST_AGE, LAST_AGE + 2)
    return np.maximum(mean_length(lengths, ages, k), LEAST_MM)


def increments(mm: np.ndarray, at_age_mm: np.ndarray, cv: float, Z: float) -> tuple[np.ndarray, np.ndarray]:
    """Each fish's increment in mm if it is female and if it is male, and the chance of each, both by (fish, sex).

    `mm` is each fish's l, and `at_age_mm` its L(t) from age 2 on, by (fish, sex, age).
    """
    # Misread ages and quotas widen the spread among aged fish. Taken as real, it makes long fish seem young and fast.
    cv = min(cv, LENGTH_CV)
    length = mm[:, None, None]
    L = at_age_mm[:, :, :-1]
    L_next = at_age_mm[:, :, 1:]
    t = FIRST_AGE + np.arange(L.shape[AGE])

    g = np.maximum(L_next / L - 1, 0)
    ln_survival = -Z * t
    ln_fit = -((np.log(length) - np.log(L)) ** 2) / (2 * cv**2)
    ln_a = ln_survival + ln_fit

    chance_of_age = _shares(ln_a, among=AGE)
    increment_mm = (length * chance_of_age * g).sum(axis=AGE)
    chance_of_sex = _shares(ln_a, among=(SEX, AGE)).sum(axis=AGE)
    return increment_mm, chance_of_sex


def _shares(ln_a: np.ndarray, among: int | tuple[int, ...]) -> np.ndarray:
    """a / sum of a. The largest a is first scaled to 1, or a fish far from its curve would give 0 / 0."""
    a = np.exp(ln_a - ln_a.max(axis=among, keepdims=True))
    return a / a.sum(axis=among, keepdims=True)


def gain(kg: np.ndarray, mm: np.ndarray, increment_mm: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The kg gained by a fish that lives through the year: W ((1 + increment / l)^b - 1)."""
    return kg * ((1 + increment_mm / mm) ** b - 1)


def share_made(Z: float) -> float:
    """The share of the full gain that is made, (1 + exp(-Z)) / 2: survivors make all theirs, and the rest half."""
    survival = np.exp(-Z)
    return float(1 + survival) / 2
