"""The projection: against the outlook, closed forms, simulated lakes and Wisconsin's later estimates."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from benchmarks import projection as benchmark
from benchmarks.harvest_rule import Trial
from benchmarks.projection import ADVICE, future, lake_of
from walleye_cli.methods import calibration
from walleye_cli.methods.outlook.drift import DriftFit, DriftPrior, Seen
from walleye_cli.methods.outlook.harvest_rule import HarvestRule
from walleye_cli.methods.outlook.paths import Estimates, draw_paths
from walleye_cli.methods.outlook.policies import CarryOn, Quota, Rate, Recommended

pytestmark = pytest.mark.slow
col = pl.col
RULE = Recommended(ADVICE.as_rules(HarvestRule), ADVICE.decline)


@pytest.fixture(scope="module")
def trial():
    return Trial.start(200, 10, seed=31)


@pytest.fixture(scope="module")
def tables(trial):
    return trial.tables(ADVICE)


@pytest.fixture(scope="module")
def lakes(tables):
    return [lake_of(wbic, tables) for wbic in tables["forecasts"]["wbic"]]


@pytest.fixture(scope="module")
def lake(lakes):
    return next(lake for lake in lakes if lake.forecast["estimates"] > 1 and not lake.warned and not lake.stocked)


def with_forecast(lake, **changed):
    return replace(lake, forecast=lake.forecast | changed)


def adults(*arguments, **options):
    return future(*arguments, **options).years["adults"].to_numpy()


def test_the_first_year_is_the_outlooks_and_the_plans(trial, lakes):
    for lake, planned in zip(lakes[:60], trial.plan(ADVICE)["recommended_fish"], strict=False):
        first = future(lake, RULE, 1, as_seen=True).years.row(0, named=True)
        for name in ("year", "adults", "adults_low", "adults_high"):
            assert first[name] == pytest.approx(lake.forecast[name], rel=1e-4)
        assert first["harvest_fish"] == pytest.approx(planned)


def test_paths_follow_the_outlooks_model_aimed_at_a_later_spring():
    spreads = replace(calibration.DENSITY.spreads, region=0, spring=0, trend=0)
    prior = DriftPrior(spreads, np.array([6.0]), np.array([1e-6]))
    years, estimates = np.array([2001, 2009, 2014]), np.array([300.0, 900, 2500])
    seen = Seen(np.ones(3), years, np.ones((3, 1)), np.log(estimates), np.array([0, 2, 0.1]))
    now, later = (DriftFit(seen, year, prior, spreads).forecast(np.ones(1), np.ones((1, 1))) for year in (2016, 2026))
    row = {"adults": np.exp(now.mean[0]), "adults_sd": now.sd[0], "own_factor": np.exp(now.own[0])}
    past = Estimates(2016 - years, estimates, seen.variance)
    paths = draw_paths(row | {"lower_tail": 1, "upper_tail": 1}, past, spreads, 10, may_rise=True)
    ln_adults = np.log(paths.adults * paths.noise)[-1]
    assert ln_adults.mean() == pytest.approx(later.mean[0], abs=0.001)
    assert ln_adults.std() == pytest.approx(later.sd[0], rel=0.04)


@pytest.mark.parametrize("recruitment", ["stocked", "natural"])
def test_a_lake_settles_where_recruits_replace_deaths(lake, recruitment):
    s, h = np.exp(-0.24), 0.8

    def balance(u):
        per_recruit = (1 - s) / (1 - s * (1 - u))
        return per_recruit if recruitment == "stocked" else (4 * h * per_recruit - (1 - h)) / (5 * h - 1)

    lake = with_forecast(lake, recruitment=recruitment)
    settled = adults(lake, Rate(0.35), 30)[-1] / adults(lake, CarryOn(), 30)[-1]
    assert settled == pytest.approx(balance(0.35) / balance(0.11), rel=0.04)


def test_more_harvest_never_leaves_more_fish_and_a_little_more_changes_little(lake):
    step = lake.forecast["adults"] / 20
    futures = [future(lake, Quota(n * step)) for n in (0, 1, 2, 2.001, 4, 8, 100)]
    assert (np.diff([found.years["adults"] for found in futures], axis=0) <= 0).all()
    assert (np.diff([(found.halved, found.below_goal, found.falls_short) for found in futures], axis=0) >= 0).all()
    assert futures[3].years["adults"].to_numpy() == pytest.approx(futures[2].years["adults"].to_numpy(), rel=0.001)
    assert futures[1].harvest_kg == pytest.approx(step * lake.forecast["mean_fish_kg"])
    assert (futures[0].falls_short, futures[-1].falls_short) == (0, 1)


def test_a_longer_projection_begins_as_a_shorter_one(lake):
    assert adults(lake, RULE, 30)[:6] == pytest.approx(adults(lake, RULE, 5))


def test_a_limit_that_ends_all_deaths_is_no_harvest_and_heavier_fish_weigh_more(lake):
    assert adults(lake, CarryOn(deaths=0, kept=0)) == pytest.approx(adults(lake, Rate(0)))
    halved, usual = future(lake, CarryOn(kept=0.5, weight=1.5)), future(lake, CarryOn())
    assert (halved.harvest_fish, halved.harvest_kg) == pytest.approx((usual.harvest_fish / 2, 0.75 * usual.harvest_kg))


def test_a_warning_does_not_drift_into_good_news(lake):
    low = with_forecast(lake, own_factor=0.2)
    steady = 1.03 * low.forecast["adults"]
    assert adults(low, CarryOn())[-1] > steady
    failed = with_forecast(low, age0_trend="failed", age0_per_mile=0.0, age0_earlier_per_mile=30.0)
    assert adults(failed, CarryOn(), 30).max() < steady
    for policy in (CarryOn(), Rate(0), RULE):
        assert (np.diff(adults(failed, policy, as_seen=True)) < 0).all()


def test_the_past_rate_is_that_of_the_newest_creels_before_the_forecast(lake, tables):
    wbic = lake.forecast["wbic"]
    creels = {"wbic": wbic, "year": [1991, 1992, 1993, 1994, 2040], "exploitation_rate": [0.6, 0.1, 0.2, 0.3, 0.6]}
    lake_years = pl.concat([tables["lake_years"], pl.DataFrame(creels).cast({"wbic": pl.Int64})], how="diagonal")
    creeled = lake_of(wbic, tables | {"lake_years": lake_years})
    assert (lake.past_rate, creeled.past_rate) == pytest.approx((0.11, 0.2))
    assert creeled.creel_years == (1992, 1993, 1994)


def test_a_selection_of_the_lakes_years_is_refused(lake, tables):
    selected = tables["lake_years"].filter(year=lake.forecast["estimate_year"])
    with pytest.raises(ValueError, match="every year"):
        lake_of(lake.forecast["wbic"], tables | {"lake_years": selected})


def test_the_chance_of_halving_is_near_the_truth_where_recruitment_holds():
    # The lakes of one region share their good and bad years, so a chance can be judged only over several.
    regions = (Trial.start(60, 10, seed) for seed in range(31, 37))
    rows = pl.concat(benchmark.simulated(start, ["carry on", "35% a year"]) for start in regions).filter(~col("fails"))
    found = benchmark.halving(rows, "policy")
    assert found["if_holds"].to_numpy() == pytest.approx(found["halved"].to_numpy(), abs=0.1)


def test_real_estimates_ten_years_ahead_beat_the_last_estimate(wisconsin):
    rows = benchmark.backtest(wisconsin, range(1997, 2008, 2), aheads=[10]).filter("as_seen")
    found = rows.select(**benchmark.SCORES).row(0, named=True)
    assert found["estimates"] > 200
    assert found["log_error"] < found["of_last_estimate"]
    assert 0.85 <= found["covered"] <= 0.95


def test_a_stocked_lake_settles_in_proportion_to_the_young_that_a_limit_spares(lake):
    lake = with_forecast(lake, recruitment="stocked")
    assert adults(lake, CarryOn(new_adults=0.7), 30)[-1] / adults(lake, CarryOn(), 30)[-1] == pytest.approx(
        0.7, rel=0.01
    )
