"""Stocking: in the projection, against the notes' sum and the simulator; and on record, in the plan."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from benchmarks import stocking as benchmark
from benchmarks.harvest_rule import Trial
from benchmarks.projection import ADVICE, future, lake_of
from tests.helpers import assess, one
from tests.methods.outlook.test_steady import region
from walleye_cli.methods.outlook.paths import luck
from walleye_cli.methods.outlook.policies import CarryOn, Quota, Rate
from walleye_cli.methods.outlook.projection import fingerlings_to_goal
from walleye_cli.methods.outlook.stocking import Stocking

col = pl.col
USUAL = Stocking(13_390, every=2, survival=0.08)


@pytest.fixture(scope="module")
def trial():
    return Trial.start(120, 11, seed=61)


@pytest.fixture(scope="module")
def lake(trial):
    tables = trial.tables(ADVICE)
    lakes = (lake_of(wbic, tables) for wbic in tables["forecasts"]["wbic"])
    return next(lake for lake in lakes if lake.forecast["estimates"] > 1 and not lake.warned and not lake.stocked)


def adults(*arguments, **options):
    return future(*arguments, **options).years["adults"].to_numpy()


def test_13390_fingerlings_in_every_second_autumn_add_about_2400_adults_by_year_10(lake):
    assert future(lake, Rate(0), stocking=USUAL).stocked_adults == pytest.approx(2400, rel=0.04)
    assert np.quantile(USUAL.survivals(luck().survival), [0.05, 0.5, 0.95]) == pytest.approx(
        [0.02, 0.08, 0.25], rel=0.08
    )


def test_they_arrive_in_the_fourth_spring_and_are_fished_as_other_adults_are(lake):
    gain = adults(lake, Rate(0.2), stocking=USUAL) - adults(lake, Rate(0.2))
    assert (gain[:4] == 0).all() and (gain[4:] > 0).all()
    left = (np.exp(-0.24) * 0.8) ** np.array([0, 2, 4, 6])
    assert future(lake, Rate(0.2), stocking=USUAL).stocked_adults == pytest.approx(1071 * left.sum(), rel=0.04)


def test_one_stocking_dies_away_and_leaves_a_failed_lake_as_it_would_have_been(lake):
    failed = replace(lake, forecast=lake.forecast | {"age0_trend": "failed", "age0_per_mile": 0.0})
    once = replace(USUAL, every=99)
    stocked, unstocked = (adults(failed, CarryOn(), 30, True, *extra) for extra in ([once], []))
    assert stocked[4] > 1.2 * unstocked[4]
    assert stocked[-1] == pytest.approx(unstocked[-1], rel=0.05)


def test_the_fingerlings_that_reach_the_goal_give_even_odds_and_fewer_do_not(lake):
    quota = Quota(0.05 * lake.forecast["adults"])
    goal = adults(lake, quota)[-1] + lake.forecast["area_ha"]
    needed = fingerlings_to_goal(lake, quota, 10, goal, False, USUAL)
    enough, fewer = (adults(lake, quota, stocking=replace(USUAL, fingerlings=n))[-1] for n in (needed, 0.85 * needed))
    assert fewer < goal <= enough
    assert fingerlings_to_goal(lake, quota, 10, 1, False, USUAL) == 0
    assert fingerlings_to_goal(lake, quota, 10, 100 * goal, False, USUAL) is None
    assert fingerlings_to_goal(lake, quota, 3, adults(lake, quota, 3)[-1] + 1, False, USUAL) is None


def test_natural_mortality_is_that_of_the_setting_under_a_quota_too(lake):
    assert future(replace(lake, mortality=0.1), Rate(0), stocking=USUAL).stocked_adults == pytest.approx(
        1071 * np.exp(-0.1 * np.array([0, 2, 4, 6])).sum(), rel=0.04
    )


# The simulator's fish mature over several years, so in year 10 most of those stocked in year 6 are not yet adults.
@pytest.mark.parametrize("years", [pytest.param(10, marks=pytest.mark.xfail(strict=True, reason="21% too high")), 11])
def test_on_simulated_stocked_lakes_the_gain_is_within_a_fifth_of_the_truth(trial, years):
    rows = benchmark.gains(trial, years)
    assert rows.height == 30
    assert (rows["projected"] / rows["true"]).median() == pytest.approx(1, abs=0.2)


def test_an_uncoded_lake_stocked_twice_in_six_years_with_no_young_of_its_own_counts_as_stocked(tmp_path):
    years = {100: (2009, 2014), 101: (2008, 2014), 102: (2012, 2014), 103: (2012, 2014), 104: (2014, 2014, 2015)}
    stockings = "wbic,year,stocked\n" + "".join(f"{w},{y},{900 + i}\n" for w in years for i, y in enumerate(years[w]))
    files = region(y2000=200, y2004=200, y2008=200, y2012=200) | {
        "autumn": "wbic,year,age0_caught,distance_miles\n100,2013,0,2\n100,2014,1,2\n102,2013,40,2",
        "codes": "wbic,year,WRC\n103,2000,NR",
    }
    before = assess(tmp_path, files, {"intervals.draws": 100}, until="outlook", year=2014)["harvest_plan"]
    after = assess(tmp_path, {"plants": stockings}, {"intervals.draws": 100}, until="outlook", year=2014)[
        "harvest_plan"
    ]
    assert after.filter(col("flag_codes").str.contains("taken_as_stocked"))["wbic"].to_list() == [100]
    assert one(before, wbic=100)["recommended_fish"] == 0 < one(after, wbic=100)["recommended_fish"]
    assert one(after, wbic=100)["why_changed"] == "stocking"
    assert after["adults"].equals(before["adults"])
    assert after["recommended_fish"][1:].equals(before["recommended_fish"][1:])
