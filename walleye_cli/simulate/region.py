"""A region of lakes, surveyed in rotation, as raw exports and the truth behind them."""

import dataclasses
import gzip
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from walleye_cli.simulate import angling, census, chain, clearing, management, size_limits
from walleye_cli.simulate.biphasic import BiphasicLake
from walleye_cli.simulate.population import FIRST_AGE, Lake, Year, is_adult, live_through
from walleye_cli.simulate.spring import Spring, rows
from walleye_cli.units import HA_PER_ACRE

LAST_YEAR = 2024
_LAKES_FOR_STUDIES, _FAILING_EVERY = 12, 11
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
    lakes: int = 27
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
    autumn_surveyed: float = 0.6
    # In every this-many-th lake, the year classes of the last autumns fail. By default, a few where there are studies.
    failing_every: int | None = None
    failing_years: int = 4
    recruitment_trend: float = -0.012
    # The slope of ln catch rate on ln density: 1 is constant catchability.
    catch_rate_slope: float = 1.0
    # In a region of twelve lakes or more, the last ones have the long studies that other pipelines need.
    studies: bool = True
    # Growth that slows at maturity, in place of von Bertalanffy's, and the SD of a year as a share of its increment.
    biphasic: bool = False
    growth_year_sd: float = 0.1
    # Age as many fish as the quotas would, taken at random from the nets.
    aged_at_random: bool = False
    # Read ages from spines: the young too old, and the old too young.
    misread_ages: bool = False
    sexes_recorded: bool = True
    # Add to the truth the biomass, gain and yield of all adults.
    adult_truth: bool = False
    # Add three more lakes, which are one water.
    chain: bool = False

    @property
    def span(self) -> range:
        return range(LAST_YEAR - self.years + 1, LAST_YEAR + 1)


@dataclass
class Region:
    plan: Plan
    settings: str = _SETTINGS
    lakes: list[Lake] = field(default_factory=list)
    truth: list[dict[str, float]] = field(default_factory=list)
    surveys: list[tuple[int, int, float]] = field(default_factory=list)
    exports: dict[str, list[tuple[int, pl.DataFrame]]] = field(default_factory=lambda: defaultdict(list))

    @classmethod
    def simulate(cls, plan: Plan) -> "Region":
        region = cls(plan)
        studies = (
            (region._census_lake, region._clearing_lake, region._size_limit_lake)
            if plan.studies and plan.lakes >= _LAKES_FOR_STUDIES
            else ()
        )
        for number in range(1, plan.lakes - len(studies) + 1):
            region._rotation_lake(number)
        for number, study in enumerate(studies, plan.lakes - len(studies) + 1):
            rng = np.random.default_rng([plan.seed, number])
            region.lakes.append(
                lake := dataclasses.replace(Lake.draw(number, rng), lake_class="Study", max_depth_m=9.0)
            )
            for name, frame in study(lake, rng).items():
                region.exports[name].append((LAST_YEAR, frame))
        if plan.chain:
            region._chain(plan.lakes + 1)
        return region

    def _chain(self, number: int) -> None:
        """Surveyed five years before the last, as a whole, and two years before, lake by lake."""
        plan, rng = self.plan, np.random.default_rng([self.plan.seed, number])
        water = Lake.draw(number, rng)
        members = chain.members_of(water, number)
        self.lakes += members
        listed = pl.DataFrame({"chain": chain.NAME, "wbic": [lake.wbic for lake in members]})
        self.exports["chains"].append((LAST_YEAR, listed))
        first, second = (max(LAST_YEAR - ago, plan.span.start) for ago in (5, 2))
        for state in live_through(lambda _: water, plan.span, plan.recruitment_trend, rng):
            if state.year in (first, second):
                self.truth.append(state.truth() | (state.adult_truth() if plan.adult_truth else {}))
                for name, frame in chain.survey(state, members, state.year == second, rng):
                    self._export(name, state.year, frame)

    def _export(self, name: str, year: int, frame: pl.DataFrame) -> None:
        self.exports[name].append((year, frame if self.plan.sexes_recorded else frame.drop("sex", strict=False)))

    def _census_lake(self, lake: Lake, rng: np.random.Generator) -> dict[str, pl.DataFrame]:
        self.settings += f"\n[long_term]\nregulation_year = {census.regulation_year(self.plan.span)}\n"
        return census.follow(dataclasses.replace(lake, recruits_per_ha=1100 / lake.area_ha), self.plan.span, rng)

    def _clearing_lake(self, lake: Lake, rng: np.random.Generator) -> dict[str, pl.DataFrame]:
        return clearing.follow(lake, self.plan.span, rng)

    def _size_limit_lake(self, lake: Lake, rng: np.random.Generator) -> dict[str, pl.DataFrame]:
        self.settings += size_limits.SETTINGS
        return size_limits.follow(lake, rng)

    def _rotation_lake(self, number: int) -> None:
        plan = self.plan
        nature, agency, autumn = (np.random.default_rng([plan.seed, number, stream]) for stream in range(3))
        lake = Lake.draw(number, nature)
        if plan.biphasic:
            lake = BiphasicLake.like(lake, plan.growth_year_sd, nature)
        self.lakes.append(lake)
        conditions = {
            "degree_days": [round(autumn.normal(3600, 150))],
            "secchi_m": [round(autumn.lognormal(1, 0.4), 1)],
        }
        conditions["conductivity"] = [round(autumn.lognormal(4.2, 0.5))]
        self.exports["lake_conditions"].append((LAST_YEAR, pl.DataFrame({"wbic": [lake.wbic], **conditions})))
        failed = dataclasses.replace(lake, recruits_per_ha=lake.recruits_per_ha / 50)
        every = _FAILING_EVERY * plan.studies if plan.failing_every is None else plan.failing_every
        fails = every and number % every == 0

        def lake_in(year: int) -> Lake:
            return failed if fails and year - FIRST_AGE > LAST_YEAR - plan.failing_years else lake

        # The lake lives on past the last survey, to show how strong the last year classes were.
        years = range(plan.span.start, plan.span.stop + FIRST_AGE)
        for state in live_through(lake_in, years, plan.recruitment_trend, nature):
            last = state.year == LAST_YEAR
            chance = plan.surveyed_in_last_year if last else plan.surveyed
            if state.year in plan.span and (agency.random() < chance or (number == 1 and last)):
                self._survey(state, number, agency)
            # The fish that are now 2 were counted as age 0 two autumns ago.
            if autumn.random() < plan.autumn_surveyed and state.year - 2 in plan.span:
                miles, per_ha = round(lake.area_ha**0.5 / 3, 1), (state.fish["age"] == 2).sum() / lake.area_ha
                caught = autumn.poisson(4 * per_ha * miles * autumn.lognormal(0, 0.5))
                index = rows(state, year=[state.year - 2], age0_caught=[caught], distance_miles=[miles])
                self.exports["age0_surveys"].append((state.year, index))

    def _survey(self, state: Year, number: int, rng: np.random.Generator) -> None:
        plan, spring = self.plan, Spring.survey(state, rng)
        self.truth.append(state.truth() | (state.adult_truth() if plan.adult_truth else {}))
        found = {"survey_fish": spring.catch}
        sampled = not (plan.never_aged_every and number % plan.never_aged_every == 0)
        if sampled and (rng.random() < plan.aged or number == 1):
            found["aged_fish"] = spring.aged(plan.aged_by_sex, rng, plan.aged_at_random, plan.misread_ages)
        if sampled and (rng.random() < plan.weighed or number == 1):
            found["weighed_fish"] = spring.weighed(rng)
        adults, acres = int(is_adult(state.fish).sum()), state.lake.area_ha / HA_PER_ACRE
        self.surveys.append((state.lake.wbic, state.year, adults))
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
        for name, frame in found.items():
            self._export(name, state.year, frame)

    def _lake_list(self) -> pl.DataFrame:
        names = ("wbic", "name", "lake_class", "area_ha", "latitude", "longitude", "max_depth_m")
        lakes = pl.DataFrame([{name: getattr(lake, name) for name in names} for lake in self.lakes])
        # The first lake that is never aged has no class either, so that it borrows from the region.
        classed = pl.int_range(pl.len()) + 1 != self.plan.never_aged_every
        cones = pl.col("max_depth_m") / 3
        return lakes.with_columns(
            mean_depth_m=cones.round(1), county=pl.lit("Simulated"), lake_class=pl.when(classed).then("lake_class")
        )

    def files(self) -> dict[str, bytes]:
        """The newest year's exports as plain CSV, and the large older ones in a gzipped archive."""
        tables = {"lakes.csv": self._lake_list(), "truth/simulated_truth.csv": pl.DataFrame(self.truth)}
        for name, parts in self.exports.items():
            old = [frame for year, frame in parts if year < LAST_YEAR and name in _ARCHIVED]
            new = [frame for year, frame in parts if year == LAST_YEAR or name not in _ARCHIVED]
            for path, frames in ((f"archive/{name}.csv.gz", old), (f"{name}.csv", new)):
                if frames:
                    tables[path] = pl.concat(frames, how="vertical_relaxed")
        if self.plan.studies and self.plan.lakes >= _LAKES_FOR_STUDIES:
            areas = {lake.wbic: lake.area_ha for lake in self.lakes}
            tables |= management.records(areas, self.surveys, LAST_YEAR, self.plan.seed)
        files = {"walleye.toml": self.settings.encode()}
        for path, table in tables.items():
            text = table.with_columns(pl.col(pl.Float64).round(6)).write_csv().encode()
            files[path] = gzip.compress(text, 6, mtime=0) if path.endswith(".gz") else text
        return files
