"""A doubt reaches the recommended harvest that rests on it, and no other."""

import json
import re
import shutil

import pytest

from benchmarks import plan_doubts
from benchmarks.support import Run
from tests.helpers import SAMPLE, assess, one, simple_lake, walleye, write

QUICK = {"intervals.draws": 100}


@pytest.fixture(scope="module")
def spoilt(tmp_path_factory):
    """The sample, with a slip in one lake's estimate of 2014, and a file of another lake's that is not read."""
    site = tmp_path_factory.mktemp("spoilt")
    data = shutil.copytree(SAMPLE, site / "data")
    estimates = data / "population_estimates.csv"
    estimates.write_text(estimates.read_text().replace("9000300,2014,3592,", "9000300,2014,35920,"))
    write(data, {"new_estimates": "wbic,year,Adult N-hat,cv\n9000400,2024,400,0.1"})
    return Run(data, site / "out", QUICK, year=2024), ["--data", data, "--out", site / "out"]


def pages(lake, folders, tmp_path):
    walleye("sheet", "--lake", lake, "--to", tmp_path / "sheet.html", *folders)
    return {
        "sheet": (tmp_path / "sheet.html").read_text(encoding="utf-8"),
        "whatif": walleye("whatif", "--lake", lake, *folders).stdout,
        "explain": walleye("explain", "--lake", lake, "--year", 2024, *folders).stdout,
    }


def test_a_slip_of_another_year_is_named_on_the_plan_on_every_page_and_in_the_years_list(spoilt, tmp_path):
    run, folders = spoilt
    row = one(run["harvest_plan"], wbic=9000300)
    assert row["flag_codes"].startswith("in_doubt; far_from_history")
    for text in (row["flags"], *pages(9000300, folders, tmp_path).values()):
        assert "in 2014, the adult estimate is 35,920" in text
    record = one(run["records_to_check"], wbic=9000300, year=2014)
    assert (record["file"], record["row"], record["value"]) == ("population_estimates.csv", 3, 35920)
    assert record["matters"] and record["moves_plan"]
    assert json.loads(walleye("whatif", "--lake", 9000300, "--json", *folders).stdout)["in_doubt"]
    assert run["harvest_plan"]["flag_codes"].str.contains("in_doubt").sum() == 1


def test_a_file_that_was_not_read_makes_its_lakes_plan_provisional(spoilt, tmp_path):
    run, folders = spoilt
    assert "'new_estimates.csv' has rows of this lake" in one(run["harvest_plan"], wbic=9000400)["flags"]
    assert run.manifest["summary"]["harvest_plan"]["provisional"] == 1
    for page in pages(9000400, folders, tmp_path).values():
        assert "provisional: a question about how to read the records is still open" in page


def test_the_terminal_and_the_report_count_the_same_records(spoilt):
    run, _ = spoilt
    counts = run.manifest["summary"]["assessment"]
    report = (run.folder / "report.html").read_text(encoding="utf-8")
    said = re.search(r"(\d+) records? may hold a slip.*?; (\d+) could turn a verdict, and (\d+) could move", report)
    assert [int(count) for count in said.groups()] == [counts[n] for n in ("could_change", "could_turn", "move_plan")]


def plan(tmp_path, files):
    return one(assess(tmp_path, files, QUICK, until="outlook", year=2016)["harvest_plan"], wbic=100)


def test_two_areas_are_weighed_and_the_other_ones_figure_is_near_a_real_runs(tmp_path):
    lake = simple_lake(adults=100)
    row = plan(tmp_path / "both", lake | {"other_list": "wbic,area_ha\n100,20\n200,5"})
    other = plan(tmp_path / "other", lake | {"lakes": "wbic,area_ha\n100,20"})
    fish, condition = re.search(r"10\.0 ha \(used\) and 20\.0 ha .* about (\d+) fish.*?'(.*?)'", row["flags"]).groups()
    assert (row["condition"], condition) == ("at goal", other["condition"]) == ("at goal", "below goal")
    assert int(fish) == pytest.approx(other["recommended_fish"], abs=1)


def test_a_doubt_that_moves_nothing_is_not_on_the_plan_and_a_confirmed_one_is_lifted(tmp_path):
    ponds = "wbic,conductivity\n7,300\n8,500\n9,700\n6,800\n100,999"
    close = {"again": "wbic,year,adults\n100,2016,1020", "ponds": ponds}
    run = assess(tmp_path / "close", simple_lake() | close, QUICK, until="outlook", year=2016)
    assert "estimates_differ" in one(run["lake_years"], wbic=100)["flag_codes"]
    assert "in_doubt" not in one(run["harvest_plan"], wbic=100)["flag_codes"]
    assert run["odd_values"]["value"].to_list() == [999] and run["records_to_check"].is_empty()

    chain = simple_lake() | {"estimates": "wbic,year,adults,notes\n100,2016,1000,for the whole chain"}
    assert "in_doubt; estimate_of_chain" in plan(tmp_path, chain)["flag_codes"]
    confirm = '[[confirm]]\nlake = 100\ncode = "estimate_of_chain"\nreason = "The note is of another survey"'
    assert "in_doubt" not in plan(tmp_path, {"walleye.toml": confirm})["flag_codes"]


@pytest.mark.parametrize(
    "lost", [{"more": "wbic,year,adults\n100,2015,4oo"}, {"more": "wbic,year,Zq\n100,2015,400"}], ids=["row", "file"]
)
def test_an_estimate_that_could_not_be_read_is_not_lost_in_silence(tmp_path, lost):
    assert re.match("in_doubt; rows_set_aside|file_not_read", plan(tmp_path, simple_lake() | lost)["flag_codes"])


def test_a_rough_estimate_passed_over_for_a_computed_one_is_listed_by_its_row_as_unused_and_can_be_confirmed(tmp_path):
    rough = simple_lake() | {"more": "wbic,year,adults,cv\n100,2015,400,0.5"}
    rough["marks"] = "wbic,year,marked,examined,recaptured\n100,2015,300,200,60"
    run = assess(tmp_path, rough, QUICK, until="outlook", year=2016)
    assert "in_doubt; estimate_imprecise" in one(run["harvest_plan"], wbic=100)["flag_codes"]
    record = one(run["records_to_check"], code="estimate_imprecise")
    assert (record["file"], record["row"], record["value"], record["used"]) == ("more.csv", 2, 400, False)

    confirm = '[[confirm]]\nlake = 100\nyear = {}\ncode = "estimate_imprecise"\nreason = "Few recaptures"'
    assert "in_doubt" in plan(tmp_path, {"walleye.toml": confirm.format(2014)})["flag_codes"]
    assert "in_doubt" not in plan(tmp_path, {"walleye.toml": confirm.format(2015)})["flag_codes"]


def test_wisconsins_chain_and_its_two_areas_reach_the_plan(exports_and_more, tmp_path):
    rows = Run(exports_and_more, tmp_path / "out", QUICK, year=2016, until="outlook")["harvest_plan"]
    # The chain's estimate is at 4.1 adults an acre, which makes 3,885 acres.
    nokomis = one(rows, wbic=1516500)["flags"]
    assert "15,928 adults covers about 1572.2 ha" in nokomis and "covers several lakes or a chain" in nokomis
    assert re.search(r"areas of 1706\.6 ha \(used\) and 2551\.9 ha", one(rows, wbic=1528300)["flags"])
    assert rows["flag_codes"].str.contains("in_doubt").sum() < rows.height / 6


@pytest.mark.parametrize("seeds", [range(8), pytest.param(range(8, 48), marks=pytest.mark.slow)], ids=["few", "many"])
def test_a_planted_fault_that_is_noticed_and_moves_the_plan_is_told_on_its_row(tmp_path, seeds):
    moved = [fault for fault in plan_doubts.outcomes(tmp_path, seeds) if fault.noticed and fault.moved]
    assert len(moved) >= 2
    assert [fault for fault in moved if not fault.said] == []
