"""What `whatif` finds. `methods/outlook` works these out and `report/whatif` puts them into words."""

from dataclasses import dataclass
from typing import Literal

import polars as pl

from walleye_cli.length_rules import LengthRule


@dataclass(frozen=True)
class Future:
    """One policy's outcome. Each figure but the chances is the median of the draws.

    years           a row for each spring: year, adults, adults_low, adults_high, and the harvest_fish and harvest_kg
                    of the season that follows it, which are null in the last
    harvest_fish    the mean yearly harvest, and `harvest_kg` its weight
    below_goal      the chance that the last spring's adults are below the goal
    halved          the chance that they are under half of the first spring's
    falls_short     the chance that in some year the harvest asked for is over 70% of the adults, and is cut to that
    stocked_adults  those of the last spring's adults that come from the stocking asked about
    """

    years: pl.DataFrame
    harvest_fish: float
    harvest_kg: float
    below_goal: float
    halved: float
    falls_short: float
    stocked_adults: float

    @property
    def end(self) -> dict[str, float]:
        """The last spring."""
        return self.years.row(-1, named=True)


@dataclass(frozen=True)
class Gain:
    """The `adults` that a stocking adds to the last spring, if just this share of its fingerlings live to be adults."""

    survival: float
    adults: float


@dataclass(frozen=True)
class StockingGains:
    """So many `fingerlings`, `every` so many years; and the gain at the ends and the middle of survival's range."""

    fingerlings: float
    every: int
    low: Gain
    middle: Gain
    high: Gain


@dataclass(frozen=True)
class StockingToGoal:
    """The `fingerlings`, `every` so many years, that give even odds of the goal; None if `most_per_ha` would not."""

    fingerlings: int | None
    every: int
    most_per_ha: float


@dataclass(frozen=True)
class Outcome:
    """A fishery at equilibrium. Numbers and weights are for one recruit, and rates are yearly shares of spring adults.

    kept_fish, yield_kg             kept by anglers
    mean_kept_mm, mean_kept_kg      their mean size; None if no fish is kept
    speared_fish, speared_kg        speared
    release_deaths                  fish that die after release
    adults                          adults, summed over the springs of a recruit's life
    new_adults                      fish that live to be counted as adults in some spring
    spawning_potential              as a share of that with no fishing
    adult_death_rate                the share of spring adults that fishing would kill in a year if nothing else did
    angling_rate, spearing_rate     harvested fish of adult length over adults, as `lake_years` counts them
    adult_rates                     the same two, with short mature fish counted too
    """

    kept_fish: float
    yield_kg: float
    mean_kept_mm: float | None
    mean_kept_kg: float | None
    speared_fish: float
    speared_kg: float
    release_deaths: float
    adults: float
    new_adults: float
    spawning_potential: float
    adult_death_rate: float
    angling_rate: float
    spearing_rate: float
    adult_rates: tuple[float, float]

    @property
    def harvest_rate(self) -> float:
        """Fish of all sizes that are kept or speared in a year, over adults."""
        return (self.kept_fish + self.speared_fish) / self.adults

    @property
    def mean_harvested_kg(self) -> float | None:
        """The mean weight of a fish that is kept or speared."""
        fish = self.kept_fish + self.speared_fish
        return (self.yield_kg + self.speared_kg) / fish if fish else None


@dataclass(frozen=True)
class PresentRule:
    """The rule compared with. `since` is its first year, if on record; `unread` is a record that was not certain.

    `left_out` are its clauses that the model cannot follow, such as a bag limit.
    """

    rule: LengthRule
    source: Literal["setting", "regulations", "assumed"]
    since: int | None = None
    unread: str | None = None
    left_out: tuple[str, ...] = ()


@dataclass(frozen=True)
class Rate:
    """An exploitation rate, and the lake's years that gave it. With no years it is the usual rate."""

    rate: float
    years: tuple[int, ...]


@dataclass(frozen=True)
class SizeLimit:
    """Both rules and their outcomes. Each `_change` is a share, such as -0.2 for a fifth less, or None if undefined.

    `growth_from` and `weights_from` are lake_year, lake, class or region. With `rate_not_reached`, too few fish are
    legal for any likely effort to give the lake's rate, so the present rule may be wrong. `legal_share_taken` is the
    share of legal fish that anglers must keep in a year to give that rate, if nothing else killed them. With
    `rule_in_doubt`, the present rule is only assumed and that share is not believable. `left_out` are the clauses of
    the proposed rule that the model cannot follow.
    """

    present: PresentRule
    proposed: LengthRule
    before: Outcome
    after: Outcome
    angling: Rate
    spearing: Rate
    growth_from: str
    weights_from: str
    rate_not_reached: bool
    legal_share_taken: float
    rule_in_doubt: bool
    left_out: tuple[str, ...] = ()

    @property
    def yield_change(self) -> float | None:
        """In the weight that anglers keep."""
        return _change(self.before.yield_kg, self.after.yield_kg)

    @property
    def kept_fish_change(self) -> float | None:
        """In the number that anglers keep."""
        return _change(self.before.kept_fish, self.after.kept_fish)

    @property
    def spawning_potential_change(self) -> float | None:
        """In the weight of mature females."""
        return _change(self.before.spawning_potential, self.after.spawning_potential)

    @property
    def death_rate_ratio(self) -> float:
        """What multiplies the yearly rate at which adults die by fishing, with spearing and release deaths in it."""
        return self.after.adult_death_rate / self.before.adult_death_rate if self.before.adult_death_rate else 1.0

    @property
    def harvest_rate_ratio(self) -> float:
        """What multiplies the fish that are kept or speared for each adult."""
        return self.after.harvest_rate / self.before.harvest_rate if self.before.harvest_rate else 1.0

    @property
    def weight_ratio(self) -> float:
        """What multiplies the mean weight of those fish."""
        before, after = self.before.mean_harvested_kg, self.after.mean_harvested_kg
        return after / before if before and after else 1.0

    @property
    def new_adults_ratio(self) -> float:
        """What multiplies the young that live to be adults. It is below 1 where a rule lets more of them be kept."""
        return self.after.new_adults / self.before.new_adults

    @property
    def slot_under_minimum(self) -> bool:
        """The minimum reaches into the slot, so no fish below the slot may be kept."""
        return self.proposed.slot_mm is not None and self.proposed.slot_mm[0] <= self.proposed.minimum_mm


def _change(before: float, after: float) -> float | None:
    return after / before - 1 if before else None
