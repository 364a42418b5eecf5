"""An estimate's own density or area shows which water it is of."""

import shutil

import pytest

from benchmarks.support import Run
from tests.helpers import SAMPLE, ingested, one, read, write

# 1,000 acres are 404.7 ha.
LAKES = "wbic,name,area_acres\n1,Ash,1000\n2,Birch,1000\n3,Cedar,1000\n"
CONFIRM = '[[confirm]]\nlake = {}\ncode = "{}"\nreason = "Checked"\n'
USED, FLAGGED, LEFT_OUT = ([2000], []), ([2000], ["estimate_area_differs"]), ([], ["rows_set_aside"])


def estimate(header, value):
    return {"lakes": LAKES, "pe": f"wbic,year,adults,{header}\n1,2016,2000,{value}"}


def fate(tables):
    return tables["population_estimates"]["adults"].to_list(), sorted(tables["data_cautions"]["caution_code"])


@pytest.mark.parametrize(
    ("header", "value", "expected"),
    [
        ("numberPerAcre", 2.01, USED),
        ("Adults/ha", 4.94, USED),
        ("numberPerAcre", 2.55, USED),
        ("numberPerAcre", 2.65, FLAGGED),
        ("numberPerAcre", 1.01, FLAGGED),
        ("numberPerAcre", 0.99, LEFT_OUT),
        ("Density (#/acre)", 4.05, LEFT_OUT),
        ("numberPerAcre", 3, USED),  # It may be 2.5, which is 800 acres.
        ("numberPerAcre", 0, USED),
        ("numberPerAcre", "", USED),
        ("Acres", 1300, USED),
        ("Acres", 2000, FLAGGED),
        ("area_ha", 100, LEFT_OUT),
        ("acres,adults_per_acre", "1000,0.25", LEFT_OUT),
        ("area_surveyed_acres,adults_per_acre", "250,2.0", LEFT_OUT),
        ("lake area", 5, USED),
        ("area", "North", ([2000], ["open_question"])),
        ("density", 20.5, ([2000], ["open_question"])),
    ],
)
def test_an_estimate_against_its_lakes_area(tmp_path, header, value, expected):
    assert fate(read(tmp_path, estimate(header, value))) == expected


def test_a_left_out_estimate_says_how_to_confirm_it(tmp_path):
    row = one(read(tmp_path, estimate("numberPerAcre", 0.25))["set_aside"])
    assert (row["kind"], row["category"], row["wbic"], row["year"]) == ("population_estimates", "rejected", 1, 2016)
    assert "2,000 adults on about 3237.5 ha" in row["reason"]
    assert 'lake = 1, year = 2016, code = "estimate_of_other_water"' in row["reason"]
    tables = read(tmp_path, {"walleye.toml": CONFIRM.format(1, "estimate_of_other_water")})
    assert fate(tables) == USED
    assert one(tables["population_estimates"])["covered_area_ha"] == pytest.approx(3237.5, abs=0.1)


@pytest.mark.parametrize(("other", "used"), [(2000, []), (1999, []), (250, [250])])
def test_a_copy_without_a_density_goes_too_and_a_different_estimate_stays(tmp_path, other, used):
    tables = read(tmp_path, estimate("numberPerAcre", 0.25) | {"a": f"wbic,year,adults\n1,2016,{other}"})
    assert tables["population_estimates"]["adults"].to_list() == used
    assert tables["set_aside"].filter(category="rejected")["file"].to_list() == ["pe.csv"]


@pytest.mark.parametrize("densities", [(1.51, 0.51), (2.01, 2.01)])
def test_a_density_may_be_of_each_sex_or_of_both(tmp_path, densities):
    rows = "wbic,year,sex,adults,adults_per_acre\n1,2016,M,1500,{}\n1,2016,F,500,{}".format(*densities)
    assert fate(read(tmp_path, {"lakes": LAKES, "pe": rows})) == USED


def test_a_file_in_the_wrong_unit_is_flagged_and_not_thrown_out(tmp_path):
    rows = "wbic,year,adults,adults_per_acre\n1,2016,2000,4.94\n2,2016,1000,2.47\n3,2016,500,40.5"
    tables = read(tmp_path, {"lakes": LAKES, "pe": rows})
    assert fate(tables) == ([2000, 1000], ["estimate_area_differs", "estimate_area_differs", "rows_set_aside"])
    assert "acres and hectares" in one(tables["data_notes"], file="pe.csv")["note"]


def test_an_estimate_that_fits_another_lake_list_is_used_until_the_area_is_confirmed(tmp_path):
    files = estimate("numberPerAcre", 0.25) | {"longer": LAKES.replace("Ash,1000", "Ash,8000") + "4,Elm,10"}
    assert fate(read(tmp_path, files)) == ([2000], ["areas_differ", "estimate_area_differs"])
    assert fate(read(tmp_path, {"walleye.toml": CONFIRM.format(1, "areas_differ")}))[0] == []


def test_a_changed_lake_list_checks_the_estimates_again(tmp_path):
    data = write(tmp_path / "data", estimate("numberPerAcre", 0.25) | {"other": "a,b\n1,2"})
    ingested(data, tmp_path / "out")
    changes = [{"other": "wbic,area_acres\n1,8000"}, {"other": "a,b\n1,2"}, {"lakes": LAKES.replace("1000", "8000")}]
    for place, change in enumerate(changes):
        assert ingested(write(data, change), tmp_path / "out") == ingested(data, tmp_path / f"cold{place}"), change


def test_the_plan_names_both_kinds_of_estimate(tmp_path):
    """Lake 1's older estimate is of ten times its area. Lake 2's only one is of 1.9 times, so it may hold 2,105."""
    data = tmp_path / "data"
    shutil.copytree(SAMPLE, data)
    more = "wbic,year,adults,cv,acres\n1,2020,30000,0.1,10000\n1,2022,3000,0.1,1000\n2,2023,4000,0.1,1900"
    write(data, {"more lakes": LAKES, "pe": more, "nets": "wbic,year,gear,length_mm\n1,2020,fyke,450"})
    run = Run(data, tmp_path / "out", {"intervals.draws": 100}, until="outlook")
    assert "in 2020, 30,000 adults on about 4046.9 ha" in one(run["harvest_plan"], wbic=1)["flags"]
    assert "in 2023, the estimate of 4,000 adults covers about 768.9 ha" in one(run["harvest_plan"], wbic=2)["flags"]
    assert one(run["doubts"], wbic=2)["expected"] == 2105
    record = one(run["records_to_check"], code="estimate_of_other_water")
    assert (record["file"], record["row"], record["value"], record["used"]) == ("pe.csv", 2, 30000, False)
    assert "another water" in one(run["lake_years"], wbic=1, year=2020)["flags"]
