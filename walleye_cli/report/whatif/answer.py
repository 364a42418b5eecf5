"""What a projection found, in metric units, for the terminal, the page and programs alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import polars as pl

from walleye_cli.length_rules import LengthRule
from walleye_cli.report.lake.context import Context
from walleye_cli.report.lake.dossier import Dossier

Kind = Literal["harvest", "rate", "size limit", "recommended", "unchanged", "no harvest"]


@dataclass(frozen=True)
class Future:
    """One policy's outcome, as methods/outlook/projection.py defines it. `amount` is a quota's fish, or a rate."""

    policy: Kind
    amount: float | None
    years: pl.DataFrame
    harvest_fish: float
    harvest_kg: float
    below_goal: float
    halved: float
    falls_short: float

    @property
    def end(self) -> dict[str, float]:
        """The last spring."""
        return self.years.row(-1, named=True)


@dataclass(frozen=True)
class Case:
    """The futures under one assumption about recruitment: that asked about, carrying on, then any others."""

    recruitment: Literal["holds", "as seen"]
    futures: Sequence[Future]

    @property
    def asked(self) -> Future:
        return self.futures[0]

    @property
    def unchanged(self) -> Future:
        return self.futures[1]


@dataclass(frozen=True)
class SizeLimit:
    """A length rule against the present one, as methods/outlook/size_limit.py defines it. Pairs are before, after."""

    present: LengthRule
    present_from: str
    unread_rule: str | None
    proposed: LengthRule
    yield_change: float | None
    kept_fish_change: float | None
    mean_kept_mm: tuple[float | None, float | None]
    spawning_potential: tuple[float, float]
    spawning_potential_change: float | None
    new_adults_change: float
    release_mortality: float
    growth_from: str
    rate_not_reached: bool


@dataclass(frozen=True)
class Answer:
    """`cases` begins with the one to act on. `past_rate` is the share of adults that carrying on takes: the mean of
    `creel_years`, or the usual rate if there are none. `recruitment_seen` is the share of recruitment that is left.
    `trial` is the warning that the run is a trial of `trial_settings`; both are empty for an ordinary run.
    """

    lake: Dossier
    context: Context
    cases: Sequence[Case]
    goal_fish: float
    past_rate: float
    creel_years: Sequence[int]
    highest_rate: float
    recruitment_seen: float
    size_limit: SizeLimit | None
    simulated: bool
    origin: str
    trial: str
    trial_settings: Mapping[str, Any]
    notices: Sequence[str]

    @property
    def asked(self) -> Future:
        return self.cases[0].asked

    @property
    def last_year(self) -> int:
        return int(self.asked.end["year"])

    @property
    def rough(self) -> bool:
        """No survey has estimated the lake's adults."""
        return self.lake.newest("adults") is None


def by_year(case: Case) -> pl.DataFrame:
    """Each spring's adults and the harvest that follows, beside those of carrying on."""
    unchanged = case.unchanged.years.select("adults", "harvest_fish", "harvest_kg")
    rows = case.asked.years.with_columns(unchanged.select(pl.all().name.suffix("_if_unchanged")))
    first = ["year", "adults", "adults_low", "adults_high", "adults_if_unchanged"]
    return rows.select(*first, pl.exclude(first), recruitment=pl.lit(case.recruitment))
