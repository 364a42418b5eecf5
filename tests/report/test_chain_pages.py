"""A chain is planned, counted and shown once, and a lake that is not managed is in neither plan."""

import json

import polars as pl
import pytest

from tests.helpers import assess, one, simple_lake, walleye, write
from tests.report.test_one_number import QUICK, words

BIG, MIDDLE, SMALL, FAR = 200, 210, 220, 300
LAKES = """wbic,name,county,area_ha,managed
100,Plain Lake,Iron,10,
200,Big Lake,Vilas,150,
210,Middle Lake,Vilas,30,
220,Small <b>Lake,Oneida,20,
300,Far Lake,Dane,100,false"""
# 2008 is summed to 3,000. 2012 covers 180 of 200 ha, so 2,700 is raised to 3,000. 2014 covers a tenth.
ESTIMATES = """wbic,year,adults,cv,covers
200,2008,2200,0.1,lake
210,2008,500,0.1,lake
220,2008,300,0.1,lake
200,2012,2300,0.1,lake
210,2012,400,0.1,lake
220,2014,250,0.1,lake
210,2016,3100,0.1,chain
300,2016,1500,0.1,"""
CHAINS = "chain,wbic\nLong Chain,200\nLong Chain,210\nLong Chain,220"
FILES = simple_lake() | {"lakes": LAKES, "others": ESTIMATES, "chains": CHAINS}
UNMANAGED = "the lake list marks this lake as not managed"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("chain_pages")


@pytest.fixture(scope="module")
def run(folder):
    return assess(folder, FILES, QUICK, until=None, year=2016)


def said(folder, command, *options, code=0):
    done = walleye(command, "--data", folder / "data", "--out", folder / "out", *options, code=code)
    return " ".join((done.stdout + done.stderr).split())


def planned(folder, *options):
    quick = ("--year", 2016, "--until", "outlook", "--set", "intervals.draws=100")
    return said(folder, "run", *quick, *options)


def test_each_member_has_a_row_and_only_the_largest_a_figure(run):
    plan = run["harvest_plan"]
    assert plan.select("wbic", "lake", "county", "chain").rows() == [
        (100, "Plain Lake", "Iron", None),
        (BIG, "Long Chain", "Vilas", "Long Chain"),
        (MIDDLE, "Middle Lake", "Vilas", "Long Chain"),
        (SMALL, "Small <b>Lake", "Oneida", "Long Chain"),
    ]
    assert one(plan, wbic=BIG)["recommended_fish"] > 0
    for wbic in (MIDDLE, SMALL):
        row = one(plan, wbic=wbic)
        assert [row[name] for name in ("adults", "recommended_fish", "recommended_kg", "ceiling_fish")] == [None] * 4
        assert row["condition"] == "no forecast" and "Long Chain" in row["reason"] and "WBIC 200" in row["reason"]


def test_the_summary_report_and_workbook_count_a_chain_once(run):
    summary = run.manifest["summary"]["harvest_plan"]
    assert (summary["lakes"], summary["not_managed"]) == (2, 1) and "no forecast" not in summary["conditions"]
    report = words((run.folder / "report.html").read_text(encoding="utf-8"))
    assert "recommended harvest for 2 lakes" in report and "no forecast 2" not in report
    assert "leave out 1 lake that" in report and UNMANAGED in report and "Middle Lake 210" in report
    sheets = pl.read_excel(run.folder / "results.xlsx", sheet_id=0, has_header=False, infer_schema_length=0)
    members = [row for sheet in sheets.values() for row in sheet.rows() if "Middle Lake" in row]
    assert len(members) == 1 and "part of a chain" in members[0]


def test_a_lake_that_is_not_managed_is_in_the_models_and_in_neither_plan(run, tmp_path):
    assert FAR in run["outlook"]["wbic"]
    assert sorted(run["survey_plan"].select("wbic", "rank")["rank"]) == [1, 2] and FAR not in run["survey_plan"]["wbic"]
    managed = assess(tmp_path, FILES | {"lakes": LAKES.replace("false", "true")}, QUICK, until="outlook", year=2016)
    assert FAR in managed["harvest_plan"]["wbic"]
    assert managed["harvest_plan"].filter(pl.col("wbic") != FAR).equals(run["harvest_plan"])


def test_its_pages_say_why_it_has_no_recommendation(run, folder, tmp_path):
    said(folder, "sheet", "--lake", FAR, "--to", tmp_path / "far.html")
    sheet = words((tmp_path / "far.html").read_text(encoding="utf-8"))
    assert UNMANAGED in sheet and "has no harvest plan" not in sheet
    assert UNMANAGED in said(folder, "explain", "--lake", FAR, "--year", 2016)
    assert UNMANAGED in said(folder, "whatif", "--lake", FAR, "--harvest", 50)
    assert UNMANAGED in said(folder, "whatif", "--lake", FAR, code=3)


@pytest.mark.parametrize("lake", [SMALL, "middle lake", "Big Lake", "Long Chain", "Long Chain, Oneida"])
def test_a_member_or_the_name_finds_the_chain(run, folder, lake):
    answer = json.loads(said(folder, "whatif", "--lake", lake, "--years", 1, "--json"))
    assert (answer["wbic"], answer["lake"], answer["members"]) == (BIG, "Long Chain", [BIG, MIDDLE, SMALL])


@pytest.mark.parametrize("county", ["Vilas", "Oneida"])
def test_a_county_with_any_member_prints_the_chain_once(run, folder, tmp_path, county):
    said(folder, "sheet", "--county", county, "--to", tmp_path)
    [page] = tmp_path.iterdir()
    assert page.name == "2016-long-chain-200.html"
    assert "Big Lake, Middle Lake, Small &lt;b&gt;Lake" in page.read_text(encoding="utf-8")


def test_explain_shows_how_each_estimate_was_taken(run, folder):
    text = said(folder, "explain", "--lake", SMALL, "--year", 2016)
    assert "The chain's area is their sum, 200.00 ha" in text
    assert text.count("2016 Middle Lake estimate 3,100 whole 100.0% others.csv, row 8") == 2, "lake-year and forecast"
    assert "2008 Small <b>Lake estimate 300 summed 100.0%" in text
    assert "2012 Middle Lake estimate 400 raised 90.0%" in text
    assert "2014 Small <b>Lake estimate 250 left out 10.0%" in text


def test_a_selected_chain_brings_its_members_rows(tmp_path):
    write(tmp_path / "data", FILES)
    assert "Recommended harvest for 2017: 1 lake," in planned(tmp_path, "--lake", "Middle Lake")
    assert pl.read_csv(tmp_path / "out/annual/2016-200/harvest_plan.csv")["wbic"].to_list() == [BIG, MIDDLE, SMALL]
    assert "leave out 1 lake that" in planned(tmp_path, "--lake", FAR)
    said(tmp_path, "check", "--lake", SMALL)


def test_diff_names_the_cause_and_no_row_that_only_points_to_a_chain(tmp_path):
    two = {"chains": CHAINS.removesuffix("\nLong Chain,220"), "lakes": LAKES.replace("false", "true")}
    for files in (FILES | two, FILES):
        write(tmp_path / "data", files)
        planned(tmp_path)
    found = json.loads(walleye("diff", "--out", tmp_path / "out", "--json").stdout)["harvest_plan"]
    causes = {row["wbic"]: row["causes"] for row in found["changed"]}
    assert found["compared"] == 4 and MIDDLE not in causes
    assert causes[SMALL] == ["the list of chains"] and causes[FAR] == ["`managed` in the lake list"]
