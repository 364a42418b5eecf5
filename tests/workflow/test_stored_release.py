"""What release 1.2 stored: a plan, flags that hold quantities, and an open question. Never regenerate the folder."""

import json
import re
import shutil

import pytest

from tests.helpers import ROOT, snapshot, walleye
from tests.report.test_sheet import plain

# Lake 200 has the open question. Lake 300 has two areas, an impossible weight, and too few adults for a harvest.
PLAN = {100: ("at goal", 29), 200: ("recruitment failed", 4), 300: ("below goal", 0)}


@pytest.fixture
def site(tmp_path):
    return shutil.copytree(ROOT / "tests/fixtures/format-1-release-1.2", tmp_path / "site")


def explained(site, wbic):
    return walleye("explain", "--lake", wbic, "--year", 2016, cwd=site).stdout


@pytest.mark.parametrize("wbic", PLAN)
def test_every_page_gives_the_stored_plan_and_its_open_question(site, wbic):
    (condition, fish), before = PLAN[wbic], snapshot(site / "results/annual")
    walleye("sheet", "--lake", wbic, "--details", "--to", "sheet.html", cwd=site)
    sheet, text = plain((site / "sheet.html").read_text("utf-8")), explained(site, wbic)
    answer = json.loads(walleye("whatif", "--lake", wbic, "--json", cwd=site).stdout)
    assert f"for 2017: {condition}." in sheet and f"Condition: {condition}." in text
    assert f" {fish} adults" in sheet.partition("Recommended harvest, 2017")[2][:30]
    assert f"at most the ceiling, is {fish} adults" in text
    assert answer["years"][0]["harvest_fish"] == pytest.approx(fish)
    assert answer["provisional"] or wbic != 200
    assert ("a question about how to read the records" in sheet) == ("'basis'" in text) == (wbic == 200)
    assert snapshot(site / "results/annual") == before


def test_stored_flags_keep_their_quantities(site):
    text = explained(site, 300)
    assert "areas of 600.0 ha (used) and 900.0 ha" in text
    assert "12 g cannot be the weight of a fish of 500 mm" in text
    with (site / "data/walleye.toml").open("a") as settings:
        settings.write('\n[report]\nunits = "us"\n')
    text = explained(site, 300)
    assert re.search(r"areas of 1,?48[\d.]+ acres \(used\) and 2,?22[\d.]+ acres", text)
    assert re.search(r"lb cannot be the weight of a fish of 19.7 in", text)


def test_diff_compares_two_stored_plans_and_a_stored_plan_with_a_new_one(site):
    def changed(*runs):
        found = json.loads(walleye("diff", *runs, "--json", cwd=site).stdout)["harvest_plan"]["changed"]
        return {row["wbic"]: row["after"]["recommended_fish"] for row in found}

    assert changed(1, 2)[100] == 29
    walleye("run", "--year", 2016, "--until", "outlook", cwd=site)
    assert changed(2, 3) == {100: 28, 200: 3}  # The forecast's regional level is steadier than release 1.2's.
    assert len(json.loads(walleye("history", "--json", cwd=site).stdout)) == 3
