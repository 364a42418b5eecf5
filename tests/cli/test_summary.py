"""The summary that ends a run: it fits a screen, and gives a lake's figures from its marks to its harvest."""

import copy
import json
import re
from dataclasses import replace

import pytest

from tests.helpers import ROOT, assess, matching, one, simple_lake
from walleye_cli.cli.summary import show

QUICK = {"intervals.draws": 100}
LAKE = simple_lake() | {"creel": "wbic,year,angler_harvest\n100,2016,50", "spearing": "wbic,year,speared\n100,2016,10"}


def printed(outcome, capsys):
    show(outcome)
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 40
    assert [line for line in lines if len(line) > 120 and not line.startswith("Results (run")] == []
    return " ".join(" ".join(lines).split())


def planned(folder, files, settings=None):
    return assess(folder, files, QUICK | (settings or {}), until="outlook", year=2016)


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    files = {name: text for name, text in LAKE.items() if name != "estimates"}
    files["marks"] = "wbic,year,marked,examined,recaptured\n100,2016,199,149,29"
    return planned(tmp_path_factory.mktemp("marked"), files, {"report.units": "us"})


def test_one_lake_year_goes_from_its_marks_to_its_harvest(marked, capsys):
    # Chapman: 200 x 150 / 30 - 1 = 999 adults. Their mean mass is 1.325 kg, so B is 132.4 kg/ha, or 118.1 lb/acre.
    said, plan = printed(marked.outcome, capsys), one(marked["harvest_plan"])
    steps = [
        r"Adults: 999 \(95% limits 7\d\d to 1,3\d\d\), by Chapman",
        "M = 199; examined, n = 149; recaptured, m = 29",
        r"B lb/acre P lb/acre Y lb/acre Y/P .*estimate 118\.1\d ",
        f"recommended {plan['recommended_fish']:.0f}, ceiling {plan['ceiling_fish']:.0f}",
    ]
    assert re.search(".*".join(steps), said), said
    assert said.count("in adults, for both fisheries together") == said.count("legal safe harvest") == 1


def test_a_lake_year_without_a_harvest_says_what_it_lacks(tmp_path, capsys):
    said = printed(assess(tmp_path, simple_lake()).outcome, capsys)
    assert re.search(r"Adults: 1,000 \(.*\), as supplied\..*No Y/P: no creel", said) and "M =" not in said


def test_an_adopted_figure_leads_and_what_is_odd_about_it_is_counted(tmp_path, capsys):
    adopted = "wbic,year,adopted_fish,recommended_fish,reason\n100,2017,900,7,\n100,2016,40,,Agreed"
    said = printed(planned(tmp_path, LAKE | {"adopted": adopted}).outcome, capsys)
    assert "Adopted harvest for 2017: 900 adults in 1 of 1 lake" in said and "Recommended harvest for" not in said
    assert "1 differing without a reason; 1 over the ceiling" in said
    assert "has moved for 1 lake since adoption. The adopted figure stands" in said and "moved from 7 to" in said
    assert re.search(r"adopted 900, recommended \d+.*Last year: 40\. Why it changed: a decision", said)


def test_a_crowded_summary_keeps_the_first_lakes_of_the_plan(marked, capsys):
    manifest = copy.deepcopy(marked.manifest)
    plan, data = manifest["summary"]["harvest_plan"], manifest["summary"]["data"]
    plan |= {"first": [plan["first"][0] | {"adopted_fish": 0, "adopted_reason": "Closed " * 20}] * 12, "lakes": 500}
    data |= {"notes": ["A note."] * 20, "note_count": 20}
    said = printed(replace(marked.outcome, manifest=manifest), capsys)
    shown = said.count("Reason given for Plain Lake (100): Closed")
    assert shown >= 2 and f"and {500 - shown} more" in said


@pytest.mark.parametrize("alone", [True, False])
def test_a_run_with_everything_to_say_still_fits_and_says_it(marked, capsys, alone):
    manifest, long = copy.deepcopy(marked.manifest), "very long words " * 30
    plan, found, data = (manifest["summary"][name] for name in ("harvest_plan", "assessment", "data"))
    row = plan["first"][0] | {"lake": long, "reason": long, "adopted_fish": 5, "adopted_reason": long}
    row |= {"standing": "survey first (recruitment failed)", "provisional": True, "in_doubt": True, "rough_guide": True}
    plan |= {"first": [row] * 12, "lakes": 500, "provisional": 3, "in_doubt": 4, "far_ahead": long, "not_managed": 2}
    plan |= {"recruitment_failed": 9, "adopted": dict.fromkeys(plan["adopted"], 6)}
    found |= {"provisional": 2, "flagged": 1, "records_to_check": 8, "flips": {str(n): [long] for n in range(9)}}
    found["lake_year"] |= {"provisional": True, "unsettled": True, "why_unsettled": long}
    if not alone:
        del found["lake_year"]
    data |= {"files_not_read": {f"{n}.csv": long for n in range(60)}, "questions": ["a.csv"], "notes": [long] * 20}
    data |= {"note_count": 50, "set_aside_by_category": {"duplicate": 7}}
    manifest["summary"] |= {"newer_years": {"2018": long}, "findings_data": [long] * 30}
    manifest["simulated"] = long
    said = printed(replace(marked.outcome, manifest=manifest, notices=["A notice."] * 50), capsys)
    for words in ("For 3 lakes the recommendation is provisional", "are provisional", "60 files", "duplicate 7"):
        assert words in said
    for words in ("question about a.csv", "50 more notes", "6 over the ceiling", "figure stands", "legal safe harvest"):
        assert words in said


def test_a_manifest_of_an_earlier_release_is_printed(marked, capsys):
    paths = matching(ROOT, "tests/fixtures/*/results/annual/2016/manifest.json")
    assert paths
    for path in paths:
        manifest = json.loads(path.read_text(encoding="utf-8"))
        said = printed(replace(marked.outcome, manifest=manifest), capsys)
        assert f"{manifest['summary']['assessment']['with_production']} with production" in said


@pytest.mark.slow
def test_wisconsin_fits_and_the_plan_comes_first(statewide, capsys):
    said = printed(statewide.outcome, capsys)
    assert said.index("Recommended harvest for 2017") < said.index("Big Muskellunge") < said.index("lake-years:")
