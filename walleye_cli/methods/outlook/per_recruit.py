"""What one recruit yields over its life under a length rule: Thompson and Bell's sum, by sex and size.

Half of the recruits are female. Each sex is split into groups of equal number, which keep their size relative to their
age, so fast growers reach a limit first. Each group is followed in short steps dt:

    L = L(t) (1 + cv z)                          length, mm; L(t) is the sex's curve and z the group's normal score
    W = exp(ln_a) L^b                            weight, g
    Z = M + E v (k + (1 - k) d) + S a            total mortality, a year
    N[t + dt] = N[t] exp(-Z dt)                  survivors
    fish-years = N[t] (1 - exp(-Z dt)) / Z       Baranov's equation; times a rate, it is the fish that die of it

    M  natural mortality, a year
    E  angling effort: the yearly rate at which fully vulnerable fish are caught
    v  vulnerability to angling, logistic in length
    k  1 if the rule lets the fish be kept, and else 0. Every legal fish is kept, and no other
    d  the share of released fish that die
    S  spearing mortality of adults, a year; no rule changes it
    a  the share that are adults: mature (logistic in length), or of adult length

Adults and spawners are counted each spring, on their birthday. Spawning potential is the weight of mature females over
a recruit's life, as a share of that with no fishing. Growth, M and effort do not respond to the rule.
"""

from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

import numpy as np

from walleye_cli.length_rules import LengthRule
from walleye_cli.methods.production.growth.curves import mean_length
from walleye_cli.projections import Outcome
from walleye_cli.units import GRAMS_PER_KG

STEPS_A_YEAR, GROUPS = 12, 101
# A logistic curve rises from 27% to 73% between this far below its midpoint and this far above.
LOGISTIC_MM = 25.0
# The curves are fitted to ages 3 and up, and a steep one can pass below zero at age 1.
LEAST_MM = 50.0
# No more effort or spearing is fitted than this, at which 78% of the fish that are open to it die in a year.
MOST_MORTALITY = 1.5


@dataclass(frozen=True)
class Fishing:
    """E, S and d."""

    effort: float
    spearing: float
    release_mortality: float


def logistic(mm: np.ndarray, midpoint_mm: float | np.ndarray) -> np.ndarray:
    """R's plogis(mm, midpoint_mm, LOGISTIC_MM)."""
    return 1 / (1 + np.exp(-(mm - midpoint_mm) / LOGISTIC_MM))


@dataclass(frozen=True)
class Cohort:
    """A lake's fish from `first_age` to the end of `last_age`. Arrays are by (sex, group, time), females first.

    `lengths_mm` are the four lengths of growth/curves.py, and `k` each sex's K. Half of the fish are vulnerable to
    angling at `vulnerable_mm`, and half of each sex are mature at `mature_mm`.
    """

    lengths_mm: tuple[float, ...]
    k: tuple[float, float]
    length_cv: float
    ln_a: float
    b: float
    natural_mortality: float
    vulnerable_mm: float
    mature_mm: tuple[float, float]
    adult_mm: float
    first_age: int = 1
    last_age: int = 20

    def length(self, ages: np.ndarray) -> np.ndarray:
        """L, in mm."""
        z = np.array([NormalDist().inv_cdf((group + 0.5) / GROUPS) for group in range(GROUPS)])
        mean_mm = mean_length(np.array(self.lengths_mm), ages, np.array(self.k))
        return np.maximum(mean_mm[:, None, :] * (1 + self.length_cv * z[:, None]), LEAST_MM)

    def kg(self, mm: np.ndarray) -> np.ndarray:
        """W, in kg."""
        return np.exp(self.ln_a) * mm**self.b / GRAMS_PER_KG

    def mature(self, mm: np.ndarray) -> np.ndarray:
        """The share that are mature."""
        return logistic(mm, np.array(self.mature_mm)[:, None, None])

    def adult(self, mm: np.ndarray) -> np.ndarray:
        """a, the share that a population estimate counts."""
        return np.where(mm >= self.adult_mm, 1.0, self.mature(mm))

    @cached_property
    def spring_mm(self) -> np.ndarray:
        """Length on each birthday."""
        return self.length(np.arange(self.first_age, self.last_age + 1))

    @cached_property
    def step_mm(self) -> np.ndarray:
        """Length in the middle of each step."""
        steps = np.arange((self.last_age + 1 - self.first_age) * STEPS_A_YEAR)
        return self.length(self.first_age + (steps + 0.5) / STEPS_A_YEAR)

    def outcome(self, rule: LengthRule, fishing: Fishing) -> Outcome:
        """Follow one recruit through life, by the equations above."""
        mm, kg, dt, M = self.step_mm, self.kg(self.step_mm), 1 / STEPS_A_YEAR, self.natural_mortality
        legal = mm >= rule.minimum_mm
        if rule.slot_mm:
            legal &= (mm < rule.slot_mm[0]) | (mm >= rule.slot_mm[1])
        caught = fishing.effort * logistic(mm, self.vulnerable_mm)
        F_kept = caught * legal
        F_released = caught * ~legal * fishing.release_mortality
        F_speared = fishing.spearing * self.adult(mm)
        F = F_kept + F_released + F_speared
        Z = M + F

        recruits = 1 / (2 * GROUPS)
        Z_before = np.cumsum(Z, axis=2) - Z
        N = recruits * np.exp(-Z_before * dt)
        fish_years = N * (1 - np.exp(-Z * dt)) / Z
        kept = F_kept * fish_years
        speared = F_speared * fish_years

        spring_N = N[:, :, ::STEPS_A_YEAR]
        unfished_N = recruits * np.exp(-M * np.arange(spring_N.shape[2]))
        adult_share = self.adult(self.spring_mm)
        adults = spring_N * adult_share
        new_adults = spring_N * np.diff(adult_share, axis=2, prepend=0)
        spawner_kg = (self.mature(self.spring_mm) * self.kg(self.spring_mm))[0]
        yearly_F = F.reshape(*spring_N.shape, STEPS_A_YEAR).mean(axis=3)
        long = mm >= self.adult_mm
        adults_kept, adults_speared = ((fish * self.adult(mm)).sum() for fish in (kept, speared))
        return Outcome(
            kept_fish=float(kept.sum()),
            yield_kg=float((kept * kg).sum()),
            mean_kept_mm=float(np.average(mm, weights=kept)) if kept.any() else None,
            mean_kept_kg=float(np.average(kg, weights=kept)) if kept.any() else None,
            speared_fish=float(speared.sum()),
            speared_kg=float((speared * kg).sum()),
            release_deaths=float((F_released * fish_years).sum()),
            adults=float(adults.sum()),
            new_adults=float(new_adults.sum()),
            spawning_potential=float((spring_N[0] * spawner_kg).sum() / (unfished_N * spawner_kg).sum()),
            adult_death_rate=float(np.average(1 - np.exp(-yearly_F), weights=adults)),
            angling_rate=float(kept[long].sum() / adults.sum()),
            spearing_rate=float(speared[long].sum() / adults.sum()),
            adult_rates=(float(adults_kept / adults.sum()), float(adults_speared / adults.sum())),
        )

    def calibrate(
        self,
        rule: LengthRule,
        angling_rate: float,
        spearing_rate: float,
        release: float,
        adult_rate: float | None = None,
    ) -> Fishing:
        """The E and S that give these exploitation rates under `rule`, or MOST_MORTALITY where none does.

        Each round multiplies E and S by the rate wanted over the rate that they gave. With `adult_rate`, the two rates
        keep their proportion, and are scaled so that this share of all adults, short or long, is harvested.
        """
        wanted = measured = np.array([angling_rate, spearing_rate])
        mortality = np.minimum(wanted, MOST_MORTALITY)
        for _ in range(100):
            outcome = self.outcome(rule, Fishing(mortality[0], mortality[1], release))
            got = np.maximum([outcome.angling_rate, outcome.spearing_rate], 1e-12)
            if adult_rate is not None and measured.any():
                adults_per_long_fish = np.maximum(outcome.adult_rates / got, 1)
                wanted = measured * adult_rate / (measured * adults_per_long_fish).sum()
            before, mortality = mortality, np.minimum(mortality * wanted / got, MOST_MORTALITY)
            if np.allclose(mortality, before, rtol=1e-5, atol=0):
                break
        return Fishing(float(mortality[0]), float(mortality[1]), release)
