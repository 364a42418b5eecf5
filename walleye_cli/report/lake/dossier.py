"""All that a run holds on each lake, as plain rows in the reader's units."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.report import provisional, standing
from walleye_cli.report.units import Units
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.settings.stored import RunSettings
from walleye_cli.units import MM_PER_INCH

col = pl.col
Row = Mapping[str, Any]


class LakeTables(NamedTuple):
    """The metric tables that describe a lake. A run may lack those of the outlook."""

    lake_years: pl.DataFrame
    intervals: pl.DataFrame
    lakes: pl.DataFrame
    harvest: pl.DataFrame
    length_frequency: pl.DataFrame
    forecasts: pl.DataFrame | None = None
    age0_catches: pl.DataFrame | None = None
    plan_steps: pl.DataFrame | None = None
    plan_doubts: pl.DataFrame | None = None
    forecast_estimates: pl.DataFrame | None = None
    chains: pl.DataFrame | None = None


@dataclass(frozen=True)
class Dossier:
    """`years` are the lake-years up to the selected one, oldest first. `lengths` is the newest spring's catch.

    `outlook` is the lake's row of `forecasts`, and `plan` its row of `plan_steps`. A run may lack either.
    `doubts` are its rows of `plan_doubts`, and `weighed` those of `forecast_estimates`.
    A chain's `members` are its rows of `chains`. A lake that is not `managed` has no plan.
    """

    wbic: int
    name: str
    county: str | None
    area: float | None
    years: Sequence[Row]
    outlook: Row | None
    plan: Row | None
    autumns: Sequence[Row]
    lengths: Sequence[Row]
    units: Units
    settings: RunSettings
    doubts: Sequence[Row] = ()
    weighed: Sequence[Row] = ()
    members: Sequence[Row] = ()
    managed: bool = True

    @property
    def estimates(self) -> Sequence[Row]:
        """The estimates of adults that the forecast used, oldest first; or, if the run lacks them, the lake-years'."""
        return self.weighed or [
            {**row, "cv": row["adults_se"] and row["adults_se"] / row["adults"], "weight": 1}
            for row in self.having("adults")
        ]

    @property
    def survey_first(self) -> bool:
        return standing.survey_first(self.plan or self.outlook or {})

    @property
    def plan_is_provisional(self) -> bool:
        return self.plan is not None and provisional.holds(self.plan)

    def having(self, column: str) -> list[Row]:
        return [row for row in self.years if row[column] is not None]

    def newest(self, column: str) -> Row | None:
        return next(reversed(self.having(column)), None)

    @property
    def forecast(self) -> Row | None:
        return self.outlook if self.outlook and self.outlook["adults"] is not None else None

    @property
    def plan_year(self) -> int:
        """The year after the selected one, which the forecast and the plan are for."""
        return self.outlook["year"] if self.outlook else self.years[-1]["year"] + 1

    @property
    def adult_length(self) -> str:
        return self.units.mm(self.settings.survey.adult_length_mm)

    @property
    def limit(self) -> float:
        return self.settings.status.numeric_limit

    @property
    def threshold(self) -> float:
        return self.settings.status.threshold


def dossiers(tables: LakeTables, selection: Selection, units: Units, settings: RunSettings) -> list[Dossier]:
    """One for each selected lake, in order of name."""

    def by_lake(frame: pl.DataFrame | None) -> dict[int, list[Row]]:
        rows: dict[int, list[Row]] = defaultdict(list)
        for row in [] if frame is None else units.convert(frame).to_dicts():
            rows[row["wbic"]].append(row)
        return rows

    years = selection.up_to(tables.lake_years)
    sure = tables.intervals.select(*LAKE_YEAR, "overharvest_probability", "^y_over_p_(low|high)$")
    years = years.join(sure, on=LAKE_YEAR, how="left")
    for fishery in ("angling", "tribal"):
        taken = tables.harvest.filter(fishery=fishery)
        counts = ("harvested", "complete", "long_fish", "adult_fish")
        names = {f"{fishery}_{name}": name for name in counts if name in taken}
        years = years.join(taken.select(*LAKE_YEAR, **names), on=LAKE_YEAR, how="left")
    ahead, autumns = tables.forecasts, tables.age0_catches
    history = by_lake(years.sort(LAKE_YEAR))
    outlooks = by_lake(None if ahead is None else Selection(lakes=selection.wbics).rows(ahead))
    plans = by_lake(Selection(lakes=selection.wbics).rows(tables.plan_steps) if tables.plan_steps is not None else None)
    catches = by_lake(None if autumns is None else selection.up_to(autumns).drop_nulls())
    lengths = by_lake(_newest_lengths(selection.up_to(tables.length_frequency), units))
    wbics = history.keys() | outlooks.keys()
    listed = by_lake(tables.lakes.filter(col("wbic").is_in(list(wbics))))
    doubts = by_lake(tables.plan_doubts)
    used = tables.forecast_estimates
    weighed = by_lake(None if used is None else selection.up_to(used).sort(LAKE_YEAR))
    members = [] if tables.chains is None else tables.chains.filter(~col("is_chain")).to_dicts()
    found = []
    for wbic in wbics:
        lake, outlook = next(iter(listed[wbic]), {}), next(iter(outlooks[wbic]), None)
        plan = next(iter(plans[wbic]), None)
        who = wbic, lake.get("name") or f"Lake {wbic}", lake.get("county"), lake.get("area_ha")
        records = history[wbic], outlook, plan, catches[wbic], lengths[wbic]
        described = (*who, *records)
        own, managed = [row for row in members if row["reported_under"] == wbic], lake.get("managed") is not False
        found.append(Dossier(*described, units, settings, doubts[wbic] if managed else [], weighed[wbic], own, managed))
    return sorted(found, key=lambda lake: (lake.name.casefold(), lake.wbic))


def _newest_lengths(frequency: pl.DataFrame, units: Units) -> pl.DataFrame:
    step = MM_PER_INCH if units.us else 25
    newest = frequency.filter(col("year") == col("year").max().over("wbic"))
    middle = ((col("length_mm") / step + 1e-9).floor() + 0.5) * step
    binned = newest.group_by(*LAKE_YEAR, length_mm=middle).agg(col("fish").sum().round(3))
    return binned.sort("wbic", "length_mm")
