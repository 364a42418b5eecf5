"""Last season beside this one, and what people adopted."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from tests.helpers import assess, one, simple_lake, write
from tests.methods.outlook.test_steady import region

col = pl.col
QUICK = {"intervals.draws": 100}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Lake 100 has a new estimate, 103 a second failed autumn and 106 a new code. 130's fall is 11 years old."""
    files = region("100,2014,400,0.1,\n130,1998,1500,0.1,\n130,2004,400,0.1,\n131,2014,900,0.1,")
    files["autumn"] = "wbic,year,age0_caught,distance_miles\n103,2013,0,2\n103,2014,1,2"
    files["codes"] = "wbic,year,WRC\n106,2014,ST"
    files["lakes"] = files["lakes"].replace("106,100", "106,400")
    return write(tmp_path_factory.mktemp("change") / "data", files).parent


def plan(site, year, files=None, **options):
    return assess(site, files or {}, QUICK, until="outlook", year=year, **options)["harvest_plan"]


def test_last_years_figure_is_the_one_that_last_years_run_gave(site):
    now, then = plan(site, 2014), plan(site, 2013)
    assert dict(now.drop_nulls("last_year_fish").select("wbic", "last_year_fish").rows()) == dict(
        then.select("wbic", "recommended_fish").rows()
    )


def test_each_change_has_its_cause(site):
    rows = plan(site, 2014)
    why = dict(rows.select("wbic", "why_changed").rows())
    assert [why[wbic] for wbic in (100, 103, 106, 130, 131)] == [
        "a new estimate",
        "a new autumn survey",
        "a new recruitment code",
        "older evidence",
        "new to the plan",
    ]
    assert "older evidence" not in rows.filter(estimate_year=2014)["why_changed"]
    assert rows.filter(why_changed="no change").equals(rows.filter(col("recommended_fish") == col("last_year_fish")))


def test_a_lake_with_no_news_of_its_own_moves_with_the_region(tmp_path):
    boom = "".join(f"{wbic},2014,4000,0.1,\n" for wbic in range(102, 130, 3))
    files = region(boom) | {"speared": "wbic,year,speared\n132,2000,5"}
    row = one(plan(tmp_path, 2014, files), wbic=132)
    assert row["why_changed"] == "the region"
    assert row["recommended_fish"] > row["last_year_fish"]


def test_a_pipeline_without_the_two_later_stages_gives_the_same_figures(site, tmp_path):
    whole = assess(site, {}, QUICK, until="outlook", year=2014)
    stages = [stage["name"] for stage in whole.manifest["stages"] if stage["name"] not in ("spreads", "last_season")]
    write(tmp_path, {"mine.toml": f"stages = {stages}"})
    rows = plan(site, 2014, pipeline=str(tmp_path / "mine.toml"))
    later = ["last_year_fish", "why_changed"]
    assert_frame_equal(rows.drop(later), whole["harvest_plan"].drop(later))
    assert rows.select(col(later).count()).row(0) == (0, 0)


def test_a_corrected_age_does_not_refit_the_spreads(tmp_path):
    files = simple_lake()
    assess(tmp_path, files, QUICK, until="outlook", year=2016)
    again = assess(tmp_path, {"aged": files["aged"].replace(",600,9,", ",600,10,")}, QUICK, until="outlook", year=2016)
    assert "forecast" in again.ran and "spreads" not in again.ran


def test_an_adopted_figure_stands_beside_the_recommendation_and_moves_nothing(site, tmp_path):
    before = plan(site, 2014)
    fish, ceiling = (dict(before.select("wbic", name).rows()) for name in ("recommended_fish", "ceiling_fish"))
    adopted = f"""
        wbic,year,adopted_fish,reason,recommended_fish
        101,2015,{fish[101]},,
        102,2015,{fish[102] - 1},,
        104,2015,{ceiling[104] + 1},Agreed in March,
        105,2015,{fish[105] + 5},,{fish[105] + 5}
        107,2014,0,Closed for a year,
    """
    files = {path.name: path.read_bytes() for path in (site / "data").iterdir()}
    rows = plan(tmp_path, 2014, files | {"adopted": adopted})
    assert_frame_equal(*(table.select("wbic", "adults", "recommended_fish", "condition") for table in (rows, before)))
    said = rows.select("wbic", col("flag_codes").str.extract(r"(adopted_\w+|recommendation_moved)")).drop_nulls()
    assert said.rows() == [
        (102, "adopted_without_reason"),
        (104, "adopted_over_ceiling"),
        (105, "recommendation_moved"),
    ]
    assert one(rows, wbic=104)["adopted_reason"] == "Agreed in March"
    reopened = one(rows, wbic=107)
    assert (reopened["adopted_fish"], reopened["last_year_fish"], reopened["why_changed"]) == (None, 0, "a decision")


def test_the_last_harvest_is_the_newest_with_both_fisheries_known(tmp_path):
    totals = "wbic,year,fishery,harvested\n100,2015,angling,100\n100,2015,tribal,30\n100,2016,tribal,45"
    lengths = "wbic,year,fishery,length_mm\n100,2015,angling,400"
    row = one(plan(tmp_path, 2016, simple_lake() | {"totals": totals, "lengths": lengths}))
    assert (row["last_harvest_fish"], row["last_harvest_year"]) == (130, 2015)
