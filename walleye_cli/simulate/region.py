"""A region of lakes, surveyed in rotation, as raw exports and the truth behind them."""

import gzip
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from walleye_cli.simulate import angling
from walleye_cli.simulate.population import FISH, Lake, Year, is_adult
from walleye_cli.simulate.spring import Spring, rows

LAST_YEAR = 2024
_YEARS_TO_SETTLE = 22
_ACRES_PER_HA = 2.4710538
_ARCHIVED = (
    "survey_fish",
    "aged_fish",
    "weighed_fish",
    "creel_counts",
    "creel_interviews",
    "angled_fish",
    "speared_fish",
)
_SETTINGS = """\
# Simulated data, from `walleye simulate`. No lake here is real.
format_version = 1

[ingest]
simulated = true

[[files]]
pattern = "truth/*"
ignore = true
"""


@dataclass(frozen=True)
class Plan:
    """The shares are chances, each drawn for every lake-year that it applies to."""

    seed: int = 1
    lakes: int = 24
    years: int = 30
    surveyed: float = 0.14
    surveyed_in_last_year: float = 0.6
    aged: float = 0.6
    weighed: float = 0.5
    creeled: float = 0.85
    creel_worked_up: float = 0.2
    estimate_supplied: float = 0.1
    # Every this-many-th lake is never aged or weighed, so that it borrows from its class. 0 for none.
    never_aged_every: int = 5
    # Age a quota of each sex in each length bin, in place of one quota for the bin.
    aged_by_sex: bool = False
    recruitment_trend: float = -0.012
    # The slope of ln catch rate on ln density: 1 is constant catchability.
    catch_rate_slope: float = 1.0


@dataclass
class Region:
    plan: Plan
    lakes: list[Lake] = field(default_factory=list)
    truth: list[dict[str, float]] = field(default_factory=list)
    exports: dict[str, list[tuple[int, pl.DataFrame]]] = field(default_factory=lambda: defaultdict(list))

    @classmethod
    def simulate(cls, plan: Plan) -> "Region":
        region = cls(plan)
        for number in range(1, plan.lakes + 1):
            region._simulate_lake(number)
        return region

    def _simulate_lake(self, number: int) -> None:
        plan = self.plan
        nature, agency = (np.random.default_rng([plan.seed, number, stream]) for stream in (0, 1))
        self.lakes.append(lake := Lake.draw(number, nature))
        first_year, fish = LAST_YEAR - plan.years + 1, np.zeros(0, dtype=FISH)
        for year in range(first_year - _YEARS_TO_SETTLE, LAST_YEAR + 1):
            strength = nature.lognormal(-0.15, 0.55) * np.exp(plan.recruitment_trend * max(year - first_year, 0))
            recruits = lake.recruit(nature.poisson(lake.recruits_per_ha * lake.area_ha * strength), nature)
            state = Year.live(lake, year, np.concatenate([fish, recruits]), nature)
            chance = plan.surveyed_in_last_year if year == LAST_YEAR else plan.surveyed
            if year >= first_year and (agency.random() < chance or (number == 1 and year == LAST_YEAR)):
                self._survey(state, number, agency)
            fish = state.next_spring[state.survived]

    def _survey(self, state: Year, number: int, rng: np.random.Generator) -> None:
        plan, spring = self.plan, Spring.survey(state, rng)
        self.truth.append(state.truth())
        found = {"survey_fish": spring.catch}
        sampled = not (plan.never_aged_every and number % plan.never_aged_every == 0)
        if sampled and (rng.random() < plan.aged or number == 1):
            found["aged_fish"] = spring.aged(plan.aged_by_sex, rng)
        if sampled and (rng.random() < plan.weighed or number == 1):
            found["weighed_fish"] = spring.weighed(rng)
        adults, acres = int(is_adult(state.fish).sum()), state.lake.area_ha * _ACRES_PER_HA
        if rng.random() < plan.estimate_supplied:
            estimate = round(adults * rng.lognormal(0, 0.12))
            found["population_estimates"] = rows(state, year=[state.year], adults=[estimate], cv=[0.12])

        def catch_rate(at_four_per_acre: float, fish: int) -> float:
            return at_four_per_acre * (max(fish, 1) / acres / 4) ** plan.catch_rate_slope * rng.lognormal(0, 0.35)

        found["spearing"], found["speared_fish"] = spring.spearing(catch_rate(18, adults), rng)
        if rng.random() < plan.creeled or number == 1:
            found["angled_fish"] = angling.measured(state, rng)
            if rng.random() < plan.creel_worked_up:
                found["creel_totals"] = angling.supplied_total(state, rng)
            else:
                creel = angling.creel(state, catch_rate(0.12, len(state.fish)), rng)
                found["creel_counts"], found["creel_interviews"] = creel
        if found["spearing"].is_empty():
            found["spearing"] = rows(state, date=[spring.ice_out], speared=[0], hours=[0.0])
        for name, frame in found.items():
            self.exports[name].append((state.year, frame))

    def _lake_list(self) -> pl.DataFrame:
        names = ("wbic", "name", "lake_class", "area_ha", "latitude", "longitude", "max_depth_m")
        lakes = pl.DataFrame([{name: getattr(lake, name) for name in names} for lake in self.lakes])
        # The first lake that is never aged has no class either, so that it borrows from the region.
        classed = pl.int_range(pl.len()) + 1 != self.plan.never_aged_every
        return lakes.with_columns(county=pl.lit("Simulated"), lake_class=pl.when(classed).then("lake_class"))

    def files(self) -> dict[str, bytes]:
        """The newest year's exports as plain CSV, and the large older ones in a gzipped archive."""
        tables = {"lakes.csv": self._lake_list(), "truth/simulated_truth.csv": pl.DataFrame(self.truth)}
        for name, parts in self.exports.items():
            old = [frame for year, frame in parts if year < LAST_YEAR and name in _ARCHIVED]
            new = [frame for year, frame in parts if year == LAST_YEAR or name not in _ARCHIVED]
            for path, frames in ((f"archive/{name}.csv.gz", old), (f"{name}.csv", new)):
                if frames:
                    tables[path] = pl.concat(frames, how="vertical_relaxed")
        files = {"walleye.toml": _SETTINGS.encode()}
        for path, table in tables.items():
            text = table.with_columns(pl.col(pl.Float64).round(6)).write_csv().encode()
            files[path] = gzip.compress(text, 6, mtime=0) if path.endswith(".gz") else text
        return files
