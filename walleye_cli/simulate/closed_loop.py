"""Lakes that answer to their harvest, on which a harvest rule can be followed for many years.

Every lake is a row of each array, and every age a column. From one spring to the next:

    harvest     C = N x adult share x u            the same rate u for every adult
    survival    N' = (N - C) exp(-M)               at the next age
    growth      L' = L + (Linf - L) (1 - exp(-K)) g
    recruits    R = R0 x 4 h s / (1 - h + (5 h - 1) s) x year class     (Beverton and Holt)

    N, L   fish per ha, and their length in mm
    M      natural mortality, a year
    g      the year's growth over the usual
    s      adult biomass over its unfished level
    h      steepness: the share of R0 that is left at s = 0.2

Year classes are log-normal, with a slow drift in each lake and in the region. Their spreads and the error of an
estimate are set so that, halfway through a trial, estimates 1, 5 and 9 years apart differ about as Wisconsin's
do. The luck of every year is drawn in advance, so two rules on the same lakes differ only by their harvests.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

KINDS = ("steady", "failing recruitment", "density-dependent growth", "stocked")
AGES = np.arange(1, 26)
USUAL_RATE = 0.11
USUAL_PER_HA = 9.0
HIGHEST_RATE = 0.7
# Years before the first of a trial: enough for every age to have been fished at the usual rate.
SPIN_UP = 50

_YEAR_CLASS_SD = 0.9
_LAKE_DRIFT_SD, _LAKE_DRIFT_MEMORY = 0.38, 8
_REGION_DRIFT_SD, _REGION_DRIFT_MEMORY = 0.15, 20
_GROWTH_SD = 0.1
_HARVEST_SD = 0.25
_LEFT_AFTER_FAILURE = 0.1
# Where growth depends on density, a lake with half its usual adults grows 2^0.3 times as fast.
_CROWDING = 0.3
_HALF_ADULT_MM, _ADULT_SPREAD_MM = 365.0, 20.0


def adult_share(length_mm: np.ndarray) -> np.ndarray:
    """The share of fish of a mean length that are adults: a logistic curve."""
    return 1 / (1 + np.exp(-(length_mm - _HALF_ADULT_MM) / _ADULT_SPREAD_MM))


def weight_kg(length_mm: np.ndarray) -> np.ndarray:
    return 0.58 * (length_mm / 400) ** 3.25


@dataclass(frozen=True)
class Lakes:
    """What is fixed for each lake, and its luck by (year, lake). Year 0 is the first of the spin-up."""

    kind: np.ndarray
    area_ha: np.ndarray
    final_mm: np.ndarray
    growth_rate: np.ndarray
    mortality: np.ndarray
    steepness: np.ndarray
    usual_per_ha: np.ndarray
    year_class: np.ndarray
    growth_luck: np.ndarray
    harvest_luck: np.ndarray

    @classmethod
    def draw(cls, count: int, years: int, rng: np.random.Generator, density: float = USUAL_PER_HA) -> Self:
        """`count` lakes, of each kind in turn, for a trial of `years`.

        `density` is the adults per ha of a median self-sustaining lake, at the usual rate and with full recruitment.
        """
        kind = np.array(KINDS)[np.arange(count) % len(KINDS)]
        shape = (SPIN_UP + years, count)
        stocked = kind == "stocked"
        year = np.arange(shape[0])[:, None]

        year_class = _luck(_YEAR_CLASS_SD, rng.normal(size=shape))
        year_class *= _luck(_LAKE_DRIFT_SD, _drift(_LAKE_DRIFT_MEMORY, shape, rng))
        year_class *= _luck(_REGION_DRIFT_SD, _drift(_REGION_DRIFT_MEMORY, (shape[0], 1), rng))
        failure_year = SPIN_UP + rng.integers(-5, 6, count)
        year_class[(kind == "failing recruitment") & (year >= failure_year)] *= _LEFT_AFTER_FAILURE
        # Stocked lakes get all their young in every second year.
        year_class[:, stocked] *= 2 * ((year + rng.integers(0, 2, stocked.sum())) % 2)

        return cls(
            kind=kind,
            area_ha=np.clip(rng.lognormal(np.log(190), 0.8, count), 20, 2000),
            final_mm=650 * rng.lognormal(0, 0.07, count),
            growth_rate=0.155 * rng.lognormal(0, 0.12, count),
            mortality=0.24 * rng.lognormal(0, 0.15, count),
            steepness=rng.uniform(0.6, 0.9, count),
            usual_per_ha=density * np.where(stocked, 0.32, 1) * rng.lognormal(0, 0.55, count),
            year_class=year_class,
            growth_luck=_luck(_GROWTH_SD, rng.normal(size=shape)),
            harvest_luck=_luck(_HARVEST_SD, rng.normal(size=shape)),
        )

    def usual_lengths(self) -> np.ndarray:
        """Length at age by von Bertalanffy's curve, with t0 = -1."""
        return self.final_mm[:, None] * (1 - np.exp(-self.growth_rate[:, None] * (AGES + 1)))

    def per_recruit(self, rate: float) -> np.ndarray:
        """The fish left at each age from one recruit, when adults are harvested at `rate`."""
        survival = np.exp(-self.mortality[:, None]) * (1 - rate * adult_share(self.usual_lengths()))
        return np.column_stack([np.ones(len(survival)), survival[:, :-1].cumprod(axis=1)])

    def share_reaching_adulthood(self) -> np.ndarray:
        """Of a lake's yearlings, those that live to be counted as adults in some spring."""
        newly_adult = np.diff(adult_share(self.usual_lengths()), prepend=0, axis=1)
        return (self.per_recruit(0) * newly_adult).sum(axis=1)


def _luck(sd: float, standard_normal: np.ndarray) -> np.ndarray:
    """Log-normal factors with a mean of 1."""
    return np.exp(sd * standard_normal - sd**2 / 2)


def _drift(memory: float, shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    """Standard normal series, down the rows, whose correlation fades as exp(-years apart / memory)."""
    kept = np.exp(-1 / memory)
    series = rng.normal(size=shape)
    for year in range(1, shape[0]):
        series[year] = kept * series[year - 1] + np.sqrt(1 - kept**2) * series[year]
    return series


@dataclass(frozen=True)
class Season:
    """The truth of one year, for each whole lake. Stock and production are those of the spring's adults."""

    adults: np.ndarray
    biomass_kg: np.ndarray
    production_kg: np.ndarray
    harvested: np.ndarray
    yield_kg: np.ndarray
    age0_per_ha: np.ndarray


class Stock:
    """The fish of all the lakes in the spring of `year`. It starts at the balance of the rate given."""

    def __init__(self, lakes: Lakes, rate: float) -> None:
        self.lakes = lakes
        self.year = 0
        self.length_mm = lakes.usual_lengths()
        adult = adult_share(self.length_mm)
        self.unfished_recruits = lakes.usual_per_ha / (lakes.per_recruit(USUAL_RATE) * adult).sum(axis=1)
        kg_per_recruit = (lakes.per_recruit(0) * adult * weight_kg(self.length_mm)).sum(axis=1)
        self.unfished_kg_ha = self.unfished_recruits * kg_per_recruit
        self.per_ha = self.unfished_recruits[:, None] * lakes.per_recruit(rate)

    @property
    def adults(self) -> np.ndarray:
        return (self.per_ha * adult_share(self.length_mm)).sum(axis=1) * self.lakes.area_ha

    def fish(self, aim: np.ndarray, yearlings: np.ndarray | float = 0.0) -> Season:
        """Live through a year in which the fisheries aim at `aim` fish, and miss it by that year's luck.

        `yearlings` are extra stocked fish that live through their first winter. The autumn survey comes before them.
        """
        lakes = self.lakes
        rate = np.minimum(aim * lakes.harvest_luck[self.year] / self.adults, HIGHEST_RATE)
        adults = self.per_ha * adult_share(self.length_mm)
        harvested = adults * rate[:, None]
        natural_survival = np.exp(-lakes.mortality[:, None])

        next_length_mm = self.length_mm + self._increment_mm(adults.sum(axis=1))
        kg = weight_kg(self.length_mm)
        biomass_kg_ha = (adults * kg).sum(axis=1)
        # An adult that dies during the year makes half its gain.
        share_made = (1 + natural_survival * (1 - rate[:, None])) / 2
        production_kg_ha = (adults * (weight_kg(next_length_mm) - kg) * share_made).sum(axis=1)
        recruits = self._recruits(biomass_kg_ha)
        season = Season(
            adults=self.adults,
            biomass_kg=biomass_kg_ha * lakes.area_ha,
            production_kg=production_kg_ha * lakes.area_ha,
            harvested=harvested.sum(axis=1) * lakes.area_ha,
            yield_kg=(harvested * kg).sum(axis=1) * lakes.area_ha,
            age0_per_ha=recruits,
        )

        survivors = (self.per_ha - harvested) * natural_survival
        self.per_ha = np.column_stack([recruits + yearlings / lakes.area_ha, survivors[:, :-1]])
        self.length_mm = np.column_stack([self.length_mm[:, 0], next_length_mm[:, :-1]])
        self.year += 1
        return season

    def _increment_mm(self, adults_per_ha: np.ndarray) -> np.ndarray:
        lakes = self.lakes
        crowding = np.clip((adults_per_ha / lakes.usual_per_ha) ** -_CROWDING, 0.5, 1.5)
        pace = lakes.growth_luck[self.year] * np.where(lakes.kind == "density-dependent growth", crowding, 1)
        share_of_rest = (1 - np.exp(-lakes.growth_rate)) * pace
        return (lakes.final_mm[:, None] - self.length_mm) * share_of_rest[:, None]

    def _recruits(self, biomass_kg_ha: np.ndarray) -> np.ndarray:
        lakes = self.lakes
        s, h = biomass_kg_ha / self.unfished_kg_ha, lakes.steepness
        from_spawners = 4 * h * s / (1 - h + (5 * h - 1) * s)
        share = np.where(lakes.kind == "stocked", 1, from_spawners)
        return self.unfished_recruits * share * lakes.year_class[self.year]
