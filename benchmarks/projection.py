"""Try the projection on Wisconsin's later estimates, on three real changes of harvest, and on simulated lakes."""

import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks import WISCONSIN
from benchmarks.harvest_rule import Rule, Trial, carry_on, planned
from benchmarks.outlook import forecast_tables, with_autumn_surveys
from benchmarks.support import Run
from walleye_cli.methods.outlook.harvest_rule import HarvestRule
from walleye_cli.methods.outlook.policies import CarryOn, Policy, Quota, Rate, Recommended
from walleye_cli.methods.outlook.projection import Lake, project
from walleye_cli.methods.outlook.stocking import NONE, Stocking
from walleye_cli.projections import Future
from walleye_cli.settings.annual import AdviceSettings
from walleye_cli.settings.whatif import WhatIfSettings

col = pl.col
ADVICE = AdviceSettings()
YEARS, LEVEL = 10, 0.9
FIRST_SPRING = 1995
LAKES, SEEDS = 200, range(21, 25)
# The lake, the first season of its new rate, and the rates before and after. Sherman's new rate is unconfirmed.
EXPERIMENTS = {
    "Big Crooked": (2338800, 1998, 0.13, 0.35),
    "Escanaba": (2339900, 2003, 0.35, 0.0),
    "Sherman": (1880700, 2006, 0.11, 0.5),
}


def lake_of(wbic: int, tables: Mapping[str, pl.DataFrame]) -> Lake:
    return Lake.of(wbic, tables, ADVICE.decline, WhatIfSettings().natural_mortality)


def future(lake: Lake, policy: Policy, years: int = YEARS, as_seen: bool = False, stocking: Stocking = NONE) -> Future:
    goal_fish = lake.goal_fish(ADVICE.goal_per_ha, ADVICE.stocked_goal_per_ha)
    return project(lake, policy, years, goal_fish, LEVEL, as_seen, stocking)


def known_before(run: Run, spring: int) -> dict[str, pl.DataFrame]:
    """The tables of a forecast for `spring`. Its slopes and spreads are fitted to earlier years only."""
    return forecast_tables(run, spring) | {"lake_years": run["lake_years"]}


def real_estimates(run: Run) -> pl.DataFrame:
    return run["lake_years"].filter(col("adults") > 0).select("wbic", "year", later="adults")


def backtest(run: Run, springs: Iterable[int], aheads: Iterable[int] = (1, 5, 10)) -> pl.DataFrame:
    """A row for each real estimate made so many years after the last year of data, in a lake estimated by then."""
    estimates, rows = real_estimates(run), []
    for spring in springs:
        tables = known_before(run, spring)
        known = tables["forecasts"].filter(col("estimates") > 0, col("adults") > 0)
        later = estimates.join(known, on="wbic", how="semi").with_columns(ahead=col("year") - spring + 1)
        for wbic, year, adults, ahead in later.filter(col("ahead").is_in(list(aheads))).rows():
            lake = lake_of(wbic, tables)
            facts = {"ahead": ahead, "later": adults, "last": lake.forecast["estimate"], "warned": lake.warned}
            for as_seen in (False, True):
                projected = future(lake, CarryOn(), ahead, as_seen).years.filter(year=year)
                rows.append(facts | {"as_seen": as_seen} | projected.row(0, named=True))
    return pl.DataFrame(rows)


def log_error(forecast: str) -> pl.Expr:
    return ((col("later") / col(forecast)).log() ** 2).mean().sqrt()


SCORES = {
    "estimates": pl.len(),
    "log_error": log_error("adults"),
    "of_last_estimate": log_error("last"),
    "covered": col("later").is_between("adults_low", "adults_high").mean(),
    "later_over_forecast": (col("later") / col("adults")).median(),
}


def experiment(run: Run, wbic: int, spring: int, before: float, after: float) -> dict[str, float]:
    """The log error of the ten years' estimates after a change of rate, projected with that change and without."""
    lake = replace(lake_of(wbic, known_before(run, spring)), past_rate=before)
    later = real_estimates(run).filter(col("wbic") == wbic, col("year") > spring)
    changed = future(lake, Rate(after)).years.join(later, on="year")
    unchanged = future(lake, CarryOn()).years.join(later, on="year")
    return {
        "estimates": changed.height,
        "without": unchanged.select(log_error("adults")).item(),
        "with": changed.select(log_error("adults")).item(),
        "covered": changed.select(SCORES["covered"]).item(),
    }


def simulated(start: Trial, names: Iterable[str] | None = None) -> pl.DataFrame:
    """A row for each estimated lake and policy: what is stated ten years ahead, as first shown, beside the truth."""
    tables = start.tables(ADVICE)
    lakes = [lake_of(wbic, tables) for wbic in tables["forecasts"]["wbic"]]
    quota = 0.2 * tables["forecasts"]["adults"].to_numpy()
    policies: dict[str, tuple[Rule, list[Policy]]] = {
        "carry on": (carry_on, [CarryOn()] * len(lakes)),
        "no harvest": (lambda trial: 0 * trial.stock.adults, [Rate(0)] * len(lakes)),
        "35% a year": (lambda trial: 0.35 * trial.stock.adults, [Rate(0.35)] * len(lakes)),
        "quota of 20% of the forecast": (lambda trial: quota, [Quota(fish) for fish in quota]),
        "recommended": (planned(), [Recommended(ADVICE.as_rules(HarvestRule), ADVICE.decline)] * len(lakes)),
    }
    rows = []
    for name in names or policies:
        rule, of_lakes = policies[name]
        ending = start.followed(rule, YEARS).stock.adults
        truths = zip(start.stock.lakes.kind.tolist(), start.stock.adults, ending, strict=True)
        for lake, policy, (kind, first, last) in zip(lakes, of_lakes, truths, strict=True):
            if lake.forecast["estimates"]:
                stated = future(lake, policy, as_seen=True)
                truth = {"kind": kind, "later": last, "halved": float(last < first / 2)}
                if_holds = future(lake, policy) if lake.warned else stated
                said = {"policy": name, "warned": lake.warned, "stated": stated.halved, "if_holds": if_holds.halved}
                rows.append(said | truth | stated.years.row(-1, named=True))
    return pl.DataFrame(rows).with_columns(fails=col("kind") == "failing recruitment")


def halving(rows: pl.DataFrame, *by: str) -> pl.DataFrame:
    """The mean chance of halving, as first stated and if recruitment holds; the share that halved; and the cover."""
    groups = rows.group_by(by).agg(
        col("stated", "if_holds", "halved").mean(), lakes=pl.len(), covered=SCORES["covered"]
    )
    return groups.sort(by)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, pl.Config(tbl_rows=60, tbl_cols=-1, float_precision=3):
        rows = pl.concat(simulated(Trial.start(LAKES, YEARS, seed)) for seed in SEEDS)
        print(halving(rows, "fails", "policy"), halving(rows.filter(policy="carry on"), "fails", "warned"))
        banded = rows.filter(~col("fails")).with_columns(stated_from=np.floor(5 * col("stated")).clip(0, 4) / 5)
        print(halving(banded, "warned", "stated_from"))
        if not WISCONSIN.is_dir():
            return
        run = Run(with_autumn_surveys(Path(scratch, "data")), Path(scratch, "out"), as_of=2016, until="forecast")
        rows = backtest(run, range(FIRST_SPRING, 2017))
        for name, lakes in {"All lakes": rows, "Under a warning": rows.filter("warned")}.items():
            print(name, lakes.group_by("as_seen", "ahead").agg(**SCORES).sort("as_seen", "ahead"))
        print(pl.DataFrame([{"lake": name} | experiment(run, *change) for name, change in EXPERIMENTS.items()]))


if __name__ == "__main__":
    main()
