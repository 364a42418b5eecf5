"""What a projection found, in metric units, for the terminal, the page and programs alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import polars as pl

from walleye_cli.projections import Future, SizeLimit, StockingGains, StockingToGoal
from walleye_cli.report.lake.context import Context
from walleye_cli.report.lake.dossier import Dossier

Kind = Literal["harvest", "rate", "size limit", "recommended", "unchanged", "no harvest"]


@dataclass(frozen=True)
class Scenario(Future):
    """A future, and the policy that leads to it. `amount` is a quota's fish, or a rate.

    `stocked` says whether it has the stocking asked about, and is None if there is none to compare.
    """

    policy: Kind
    amount: float | None
    stocked: bool | None = None


@dataclass(frozen=True)
class Case:
    """The futures under one assumption about recruitment: that asked about, carrying on, then any others."""

    recruitment: Literal["holds", "as seen"]
    futures: Sequence[Scenario]

    @property
    def asked(self) -> Scenario:
        return self.futures[0]

    @property
    def unchanged(self) -> Scenario:
        return self.futures[1]

    @property
    def unstocked(self) -> Scenario | None:
        """The policy asked about, without the stocking asked about."""
        return next((future for future in self.futures if future.stocked is False), None)


@dataclass(frozen=True)
class Answer:
    """`cases` begins with the one to act on. `past_rate` is the share of adults that carrying on takes: the mean of
    `creel_years`, or the usual rate if there are none. `recruitment_seen` is the share of recruitment that is left.
    `trial` is the warning that the run is a trial of `trial_settings`; both are empty for an ordinary run.
    `stocking_to_goal` is given for a lake that is below its goal or failing. It and `stocking` are of the first case.
    `first_stocked_adults` is the spring in which fish stocked in the plan's year are adults.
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
    stocking: StockingGains | None
    stocking_to_goal: StockingToGoal | None
    first_stocked_adults: int
    area_ha: float
    simulated: bool
    origin: str
    trial: str
    trial_settings: Mapping[str, Any]
    notices: Sequence[str]

    @property
    def asked(self) -> Scenario:
        return self.cases[0].asked

    @property
    def last_year(self) -> int:
        return int(self.asked.end["year"])

    @property
    def rough(self) -> bool:
        """No survey has estimated the lake's adults, or it needs a survey first."""
        return not self.lake.estimates or self.lake.survey_first


def by_year(case: Case) -> pl.DataFrame:
    """Each spring's adults and the harvest that follows, beside those of carrying on, and of not stocking."""
    unchanged = case.unchanged.years.select("adults", "harvest_fish", "harvest_kg")
    rows = case.asked.years.with_columns(unchanged.select(pl.all().name.suffix("_if_unchanged")))
    first = ["year", "adults", "adults_low", "adults_high", "adults_if_unchanged"]
    rows = rows.select(*first, pl.exclude(first), recruitment=pl.lit(case.recruitment))
    if case.unstocked is None:
        return rows
    return rows.with_columns(
        case.unstocked.years.select(unchanged.columns).select(pl.all().name.suffix("_if_unstocked"))
    )
