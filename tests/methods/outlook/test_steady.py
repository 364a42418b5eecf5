"""A forecast holds still, and says what it rests on."""

import numpy as np
import polars as pl
import pytest

from benchmarks import outlook
from tests.helpers import assess, one
from walleye_cli.methods.outlook.drift import DriftFit, DriftPrior, Seen, Spreads

col = pl.col
YEARS = (2000, 2004, 2008, 2012)


def region(more="", **changed):
    """30 lakes of 100 ha near 1,000 adults, each estimated four times. Lake 100 has 1,000 each time, unless changed."""
    rng = np.random.default_rng(4)
    rows = [f"100,{year},{changed.get(f'y{year}', 1000)},0.1" for year in YEARS]
    for wbic in range(101, 130):
        level = rng.lognormal(7, 0.5)
        rows += [f"{wbic},{year + wbic % 3},{level * rng.lognormal(0, 0.25):.0f},0.1" for year in YEARS]
    lakes = "wbic,area_ha\n" + "".join(f"{wbic},100\n" for wbic in range(100, 133))
    return {"lakes": lakes, "estimates": "wbic,year,adults,cv,notes\n" + ",\n".join(rows) + ",\n" + more}


def plan(folder, files):
    return assess(folder, files, until="outlook", year=2014)


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return plan(tmp_path_factory.mktemp("clean"), region())


@pytest.mark.parametrize(("year", "slip"), [(2004, 100), (2008, 100), (2008, 10_000)])
def test_a_tenfold_slip_between_other_estimates_is_named_and_moves_nothing(clean, tmp_path, year, slip):
    run = plan(tmp_path, region(**{f"y{year}": slip}))
    own, other = outlook.moves(clean["forecasts"], run["forecasts"], 100)
    assert own <= 0.1 and other <= 0.02
    row = one(run["harvest_plan"], wbic=100)
    assert f"the {year} estimate of {slip:,} adults is weighted down" in row["flags"]
    assert row["condition"] == "at goal"
    assert run["forecast_estimates"].filter(col("weight") < 0.5).select("wbic", "year").rows() == [(100, year)]


def test_the_newest_estimate_counts_in_full_in_its_own_lake_and_moves_no_other(clean, tmp_path):
    run = plan(tmp_path, region(y2012=30))
    assert run["forecast_estimates"].filter(wbic=100)["weight"].to_list() == [1, 1, 1, 1]
    row = one(run["harvest_plan"], wbic=100)
    assert row["adults"] < 300
    assert (row["condition"], row["recommended_fish"]) == ("declining", 0)
    assert "newest_surprising" in row["flag_codes"]
    assert outlook.moves(clean["forecasts"], run["forecasts"], 100)[1] <= 0.02


def test_an_imprecise_estimate_counts_by_its_variance_with_no_cliff(clean, tmp_path):
    runs = [plan(tmp_path / str(cv), region(f"100,2014,150,{cv},")) for cv in (0.39, 0.41, 0.99)]
    under, over, vague = (one(run["harvest_plan"], wbic=100) for run in runs)
    assert under["adults"] < over["adults"] < 1.05 * under["adults"]
    assert 1.2 * over["adults"] < vague["adults"] < one(clean["harvest_plan"], wbic=100)["adults"]
    assert [row["condition"] for row in (under, over)] == ["declining"] * 2
    assert over["estimate_year"] == 2014
    assert "the 2014 estimate of 150 adults is rough (CV 0.41)" in over["flags"]
    assert one(runs[1]["lake_years"], wbic=100, year=2014)["adults"] is None


def test_a_newest_estimate_that_is_rejected_or_0_is_named_and_its_lake_stays(clean, tmp_path):
    more = "100,2014,150,0.1,rejected\n102,2014,0,,\n103,1999,0,,\n130,2013,0,,"
    rows = plan(tmp_path, region(more))["harvest_plan"]
    assert rows.head(30)["adults"].to_list() == pytest.approx(clean["harvest_plan"]["adults"].to_list())
    assert rows.filter(col("flag_codes").str.contains("newest_not_used"))["wbic"].to_list() == [100, 102, 130]
    assert "of 2014, is not used: the estimate is marked rejected" in one(rows, wbic=100)["flags"]
    assert "of 2013, is not used: an estimate of 0" in one(rows, wbic=130)["flags"]


def test_evidence_is_of_the_last_ten_years(tmp_path):
    files = region("130,2005,900,0.1,\n131,1998,3000,0.1,\n131,2004,900,0.1,\n132,2004,900,0.1,")
    files["autumn"] = "wbic,year,age0_caught,distance_miles\n131,2004,50,2\n132,2005,50,2"
    rows = plan(tmp_path, files)["harvest_plan"].filter(col("wbic") >= 130)
    assert rows["evidence"].to_list() == ["estimate", "old or none", "autumn surveys"]
    assert one(rows, wbic=131)["condition"] != "declining"


def test_one_springs_luck_is_not_carried_forward():
    """Forty lakes a year, all at the usual level but those of the last spring, which are 30% above it."""
    year = np.repeat(np.arange(2000, 2016), 40)
    seen = Seen(np.arange(640), year, np.ones((640, 1)), np.log(1.3) * (year == 2015), np.zeros(640))
    spreads = Spreads(0.65, 0.58, 8, 0.15, 0.22, spring=0.1, trend=0.01)
    fit = DriftFit(seen, 2016, DriftPrior(spreads, np.zeros(1), np.ones(1)), spreads)
    never_surveyed = fit.forecast(np.arange(641), np.ones((641, 1))).mean[-1]
    assert 0 < never_surveyed < 0.05
