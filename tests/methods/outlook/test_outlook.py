import re
from dataclasses import astuple

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy.optimize import OptimizeResult, minimize

from benchmarks import outlook
from benchmarks.support import Run
from tests.helpers import assess, one, simple_lake
from walleye_cli.messages import printed
from walleye_cli.methods.outlook import survey_plan, warning
from walleye_cli.methods.outlook.drift import DriftFit, DriftPrior, Seen, Spreads, learn_spreads

col = pl.col


@pytest.fixture(scope="module")
def state(exports, tmp_path_factory):
    folder = tmp_path_factory.mktemp("outlook")
    data = outlook.with_autumn_surveys(folder / "data")
    return Run(data, folder / "out", {"intervals.draws": 200}, as_of=2016, until="outlook")


def test_the_fit_is_the_textbook_gaussian_process():
    rng, spreads = np.random.default_rng(0), Spreads(0.6, 0.5, 7, 0.3, 0.2, spring=0.1, trend=0.02)
    lake, year = np.array([1, 1, 1, 2, 3, 3]), np.array([2000, 2004, 2009, 2004, 2001, 2008])
    x, y, own = rng.normal(size=(10, 2)), rng.normal(size=6), rng.random(6) / 10
    prior = DriftPrior(spreads, np.array([1.0, -1]), np.array([0.5, 2]))
    found = DriftFit(Seen(lake, year, x[:6], y, own), 2010, prior, spreads).forecast(np.arange(1, 5), x[6:])
    lake, year = np.r_[lake, 1:5], np.r_[year, [2010] * 4]
    apart = abs(year[:, None] - year)
    k = (lake[:, None] == lake) * (0.36 + 0.25 * np.exp(-apart / 7)) + 0.09 * np.exp(-(apart**2) / 800)
    before_2009 = np.maximum(2009 - year, 0)
    k += 0.0004 * np.outer(before_2009, before_2009) + 0.01 * (apart == 0)
    k += x @ np.diag([0.25, 4]) @ x.T + np.diag(0.04 + np.r_[own, [0] * 4])
    weights = k[6:, :6] @ np.linalg.inv(k[:6, :6])
    assert found.mean == pytest.approx(x[6:] @ prior.slopes + weights @ (y - x[:6] @ prior.slopes))
    assert found.sd**2 == pytest.approx(np.diag(k[6:, 6:] - weights @ k[:6, 6:]))


def test_the_spreads_are_the_likeliest_and_near_the_truth():
    rng, prior = np.random.default_rng(1), DriftPrior(Spreads(0.6, 0.5, 7, 0.3, 0.2), np.zeros(1), np.ones(1))
    lake, year = np.repeat(np.arange(80), 5), np.sort(rng.permuted(np.tile(np.arange(30), (80, 1)), axis=1)[:, :5])
    seen = Seen(
        lake, year.ravel(), np.ones((400, 1)), rng.normal(0, 1.5, 80)[lake] + rng.normal(0, 0.1, 400), np.zeros(400)
    )
    usual = np.array(astuple(prior.spreads))

    def spreads(steps):
        return usual * np.exp([*steps[:3], 0, steps[3], 0, 0])

    def misfit(steps):
        return DriftFit(seen, 30, prior, Spreads(*spreads(steps))).deviance + ((steps / 0.3) ** 2).sum()

    found = learn_spreads(seen, 30, prior)
    assert astuple(found) == pytest.approx(spreads(minimize(misfit, np.zeros(4)).x), rel=0.05)
    assert (found.lake, found.noise) == pytest.approx((1.5, 0.1), rel=0.2)


@pytest.fixture(scope="module")
def backtest(state):
    return outlook.backtest(state)


def test_the_backtest_on_wisconsin(state, backtest):
    rows = backtest
    found = outlook.scores(rows)
    assert found["forecasts"] >= 690
    assert found["log_error"] <= min(0.587, outlook.simple_rule(state, rows, 999))
    assert 0.87 <= found["covered"] <= 0.93
    assert found["above_limit"] <= 0.045
    assert outlook.plan_against_chance(rows, 10)["plan"] > 1.5


def test_wisconsins_lakes_with_no_new_survey_hold_still(state):
    assert outlook.yearly_swing(outlook.forecasts(state, range(2006, 2018))) <= 0.05


def test_chippewas_340_moves_neither_its_own_forecast_nor_any_other(state):
    # The estimate of 1997, with a CV of 0.11, is in the treaty file. The lake had 82,070 adults two years later.
    slip = (
        state["lake_years"]
        .filter(wbic=2399700, year=1999)
        .with_columns(year=col("year") - 2, adults=340.0, adults_se=0.11 * 340, density_per_ha=340 / col("area_ha"))
    )
    found = outlook.forecasts(state, [2017], lake_years=pl.concat([state["lake_years"], slip]).sort(outlook.KEY))
    own, other = outlook.moves(state["forecasts"], found, 2399700)
    assert own <= 0.1 and other <= 0.02
    assert "the 1997 estimate of 340 adults is weighted down" in printed(one(found, wbic=2399700)["flags"])


def test_real_codes_do_not_worsen_the_backtest(state, backtest):
    coded = outlook.backtest(state, recruitment_codes=outlook.real_codes())
    assert coded["recruitment"].count() > 400
    both = coded.join(backtest.select(*outlook.KEY, without="adults"), on=outlook.KEY)
    assert both.height == backtest.height
    for rows in (both, both.filter(estimates=0), both.filter(col("recruitment").is_null())):
        without = outlook.scores(rows.with_columns(adults="without"))
        assert outlook.scores(rows)["log_error"] <= without["log_error"] + 1e-9
    assert 0.85 <= outlook.scores(coded)["covered"] <= 0.95


def test_no_warning_in_wisconsin_expires_into_a_higher_forecast(state):
    soon, late = (outlook.forecasts(state, [year]) for year in (2017, 2023))
    rows = soon.filter(col("age0_trend") != "holding").join(late, on="wbic", suffix="_late")
    assert rows.height >= 87
    assert rows["flags_late"].str.contains("recruitment_fa").all()
    for name in ("adults", "numeric_safe_fish"):
        assert (rows[f"{name}_late"] <= rows[name] * (1 + 1e-9)).all()
    minocqua = one(rows, wbic=1542400)
    assert (minocqua["age0_trend_late"], minocqua["age0_year_late"]) == ("failed", 2016)
    assert "(the newest in 2016)" in printed(minocqua["flags_late"])
    factors = pl.reduce(lambda a, b: a * b, col("area_ha", "usual_per_ha", "age0_factor", "group_factor", "own_factor"))
    assert late.select(factors).to_series().to_list() == pytest.approx(late["adults"].to_list())


@pytest.mark.parametrize(
    ("catches", "spring", "word"),
    [
        ({2000: 0}, 2001, None),
        ({2000: 9, 2001: 9}, 2010, None),
        ({2000: 0, 2001: 1}, 2030, "failed"),
        ({2000: 0, 2004: 1}, 2008, "failed"),  # one of the two has grown old
        ({2000: 0, 2001: 0, 2002: 5}, 2007, "failed"),  # the newest two alone would average 2.5
        ({2000: 0, 2001: 0, 2015: 1}, 2016, "failed"),
        ({2000: 0, 2001: 0, 2002: 5, 2015: 1.5}, 2016, "failed"),  # the newest three average over 2
        ({2000: 0, 2001: 0, 2015: 3}, 2016, "failed"),
        ({2000: 0, 2001: 0, 2015: 30}, 2016, None),
        ({2000: 0, 2001: 0, 2002: 30}, 2003, "holding"),
        ({1990: 40, 1991: 40, 2000: 5, 2001: 5}, 2030, "falling"),
        ({1990: 40, 1991: 40, 2000: 5, 2001: 5, 2015: 5}, 2016, "falling"),
        ({1990: 40, 1991: 40, 2000: 0, 2001: 0, 2015: 9}, 2016, "falling"),
        ({1990: 40, 1991: 40, 2000: 5, 2001: 5, 2015: 40}, 2016, None),
    ],
)
def test_only_a_good_survey_lifts_a_warning(catches, spring, word):
    rows = pl.DataFrame({"wbic": 1, "year": list(catches), "age0_per_mile": list(map(float, catches.values()))})
    found = one(warning.trends(rows.cast({"wbic": pl.Int64}), spring, 2.0))
    assert (found["age0_trend"], found["age0_year"]) == (word, max(catches))
    assert not found["newly_failed"]


def test_a_forecast_far_past_the_estimates_says_so_despite_a_stray(tmp_path):
    rows = assess(tmp_path, coded_region(), until="outlook")["outlook"]
    assert rows["flag_codes"].str.contains("forecast_far_ahead").all()
    assert re.search("is for 2015, .* later than 2010", rows["flags"][0])
    assert not assess(tmp_path, {}, until="outlook", year=2010)["outlook"]["flag_codes"].str.contains("far_ahead").any()


def test_no_advice_exceeds_the_numeric_limit(state):
    for name in ("advice", "latest_by_lake"):
        rows = state[name]
        assert rows.filter(pl.max_horizontal("safe_fish", "target_fish") > col("limit_fish")).is_empty()
    sand = one(state["latest_by_lake"], wbic=2661100)
    assert (sand["adults"], sand["advice_year"]) == (55, 2017)
    assert sand["safe_fish"] == one(state["outlook"], wbic=2661100)["advised_fish"]
    rows = state["outlook"].drop_nulls("area_ha")
    assert (rows["advised_fish"] <= rows["numeric_safe_fish"]).sum() == rows.height > 500
    assert (rows["numeric_safe_fish"] < 0.35 * rows["adults_low"]).all()


@pytest.mark.slow
def test_on_simulated_lakes_the_risks_hold_and_the_plan_beats_chance(tmp_path):
    rows = outlook.simulated(tmp_path, 100)
    found = outlook.scores(rows)
    assert found["covered"] >= 0.85
    assert found["above_limit"] <= 0.05
    assert (rows["within_production_kg"] > rows["later_kg_ha"] * rows["area_ha"]).mean() <= 0.06
    assert outlook.plan_against_chance(rows, 25)["plan"] > 1.3
    warned = rows.filter(age0_trend="failed")["wbic"]
    assert len(warned) >= 6
    assert set(warned) <= {9_000_000 + 100 * number for number in range(8, 101, 8)}


def coded_region():
    rng, lakes, estimates, codes = np.random.default_rng(2), "", "", ""
    for wbic in range(100, 166):
        code, per_ha = [("NR", 10), ("C-ST", 3), ("REM", 0.7)][wbic % 3]
        lakes += f"{wbic},100\n"
        codes += f"{wbic},2000,{code}\n"
        for year in (2005, 2010) * (wbic < 160):
            estimates += f"{wbic},{year},{100 * per_ha * rng.lognormal(0, 0.3):.0f}\n"
    return {
        "lakes": "wbic,area_ha\n999,50\n" + lakes,
        "estimates": "wbic,year,adults\n" + estimates + "100,2014,5\n",
        "codes": "WBIC,Year,WRC\n" + codes + "165,2010,ST\n162,2011,REM\n",
    }


def test_recruitment_codes_inform_lakes_never_surveyed_and_the_future_does_not_leak(tmp_path):
    run = assess(tmp_path, coded_region(), until="outlook", year=2010)
    rows = run["outlook"].filter(col("wbic") >= 160)
    assert rows["recruitment"].to_list() == ["stocked", "remnant", "natural", "stocked", "remnant", "stocked"]
    assert rows["adults"].to_list() == pytest.approx([300, 70, 1000, 300, 70, 300], rel=0.25)
    assert rows["flag_codes"].str.contains("never_estimated").all()
    assert set(run["outlook"]["year"]) == {2011}
    assert_frame_equal(run["outlook"], assess(tmp_path, {}, until="outlook", as_of=2010)["outlook"])
    assert set(assess(tmp_path, {}, until="outlook")["outlook"]["year"]) == {2015}
    assert set(assess(tmp_path, {}, until="outlook", as_of=2012)["outlook"]["year"]) == {2013}


def test_having_a_code_says_nothing_of_a_lake(tmp_path):
    files = coded_region()
    del files["codes"]
    plain = assess(tmp_path, files, until="outlook")["outlook"]
    rich = "wbic,year,WRC\n" + "".join(f"{wbic},2000,NR\n" for wbic in range(102, 160, 3))
    coded = assess(tmp_path, {"codes": rich}, until="outlook")["outlook"]
    assert coded["recruitment"].count() == 20
    assert_frame_equal(coded.drop("recruitment"), plain.drop("recruitment"))


def test_a_code_in_the_lake_list_is_todays(tmp_path):
    files = simple_lake() | {"lakes": "wbic,area_ha,WRC\n100,10,C-NR\n200,30,ST\n300,30,\n400,30,NONE"}
    assert assess(tmp_path, files, until="outlook")["outlook"]["recruitment"].to_list() == ["natural", "stocked"]
    assert assess(tmp_path, {}, until="outlook", as_of=2016)["outlook"]["recruitment"].to_list() == [None]


def test_with_little_data_it_leans_on_wisconsin_and_says_so(tmp_path):
    autumn = "wbic,year,age0_caught,distance_miles\n100,2014,1,2\n100,2016,0,2\n100,2015,90,\n200,2016,9,1"
    rows = assess(tmp_path, simple_lake() | {"autumn": autumn}, until=None)["outlook"]
    row = one(rows, wbic=100)
    assert row["adults_low"] < row["adults"] < 1000 < row["adults_high"]
    assert row["flag_codes"] == "recruitment_failed; age0_unrated; wisconsin_density; wisconsin_gain"
    assert one(rows, wbic=200)["reason_codes"] == "no_area_to_forecast"


def test_a_survey_settles_less_where_one_was_just_made():
    alike = {"production_kg": 100.0, "gain_sd": 0.2, "usual_y_over_p": 0.95, "y_over_p_sd": 0.8}
    rows = survey_plan.rank(pl.DataFrame({"wbic": [1, 2], "adults_sd": [0.42, 0.9]}).with_columns(**alike), 1)
    assert rows.select("wbic", "survey").rows() == [(2, "estimate"), (1, "creel")]


def test_effort_and_exploitation_by_fishery(tmp_path):
    totals = "wbic,year,fishery,harvested,hours,caught\n100,2016,angling,100,4000,600\n100,2016,tribal,30,2,"
    lengths = "wbic,year,fishery,length_mm\n100,2016,angling,400\n100,2016,angling,350"
    row = one(assess(tmp_path, simple_lake() | {"totals": totals, "lengths": lengths})["lake_years"])
    names = ("angling_exploitation_rate", "tribal_exploitation_rate", "angler_hours", "catch_per_hour")
    assert [row[name] for name in names] == pytest.approx([0.05, 0.03, 4000, 0.15])


def test_a_forecast_that_the_harvest_belies_is_flagged(tmp_path):
    files = {"lakes": "wbic,area_ha\n200,50\n300,50", "speared": "wbic,year,speared\n200,2016,900\n300,2016,9"}
    rows = assess(tmp_path, files, until="outlook")["outlook"]
    assert rows["flag_codes"].str.contains("harvest_belies").to_list() == [True, False]


def test_a_search_for_the_spreads_that_fails_is_made_again_and_never_trusted(monkeypatch):
    prior = DriftPrior(Spreads(0.6, 0.5, 7, 0.3, 0.2), np.zeros(1), np.ones(1))
    seen = Seen(np.arange(9), np.full(9, 2000), np.ones((9, 1)), np.linspace(-2, 2, 9), np.zeros(9))
    expected, failing = learn_spreads(seen, 2001, prior), {"L-BFGS-B"}

    def search(misfit, start, method, **options):
        failed = OptimizeResult(x=start + 1, success=False, message="stopped")
        return failed if method in failing else minimize(misfit, start, method=method, **options)

    monkeypatch.setattr("scipy.optimize.minimize", search)
    assert astuple(learn_spreads(seen, 2001, prior)) == pytest.approx(astuple(expected), rel=0.02)
    failing.add("Powell")
    with pytest.raises(ArithmeticError, match="stopped"):
        learn_spreads(seen, 2001, prior)
