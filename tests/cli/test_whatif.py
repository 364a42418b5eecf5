"""`walleye whatif` as a user meets it: its errors, tables and page, on real Wisconsin lakes and an old folder."""

import json
import shutil

import pytest
from typer.testing import CliRunner

from tests.helpers import ROOT, SAMPLE, one, pages, snapshot, walleye
from walleye_cli import api
from walleye_cli.cli.app import app
from walleye_cli.workflow.lake.whatif_options import Question, read_question

MINOCQUA, TURTLE_FLAMBEAU, BIG_MUSKELLUNGE = 1542400, 2294900, 1835300
PROMISED = ["year", "adults", "adults_low", "adults_high", "adults_if_unchanged"]


def said(out, lake, *options):
    arguments = ["whatif", "--data", out.parent / "data", "--out", out, "--lake", lake, *options]
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def found(out, lake, *options):
    return json.loads(said(out, lake, "--json", *options))


@pytest.fixture(scope="module")
def out(statewide):
    return statewide.folder.parents[1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--rate 20", "For 20%, give 0.2"),
        ("--rate -0.1", "from 0 to 1"),
        ("--rate nan", "from 0 to 1"),
        ("--harvest -5", "0 or more"),
        ("--harvest inf", "0 or more"),
        ("--harvest 0.2", "use --rate 0.2"),
        ("--minimum 18", "no unit"),
        ("--minimum 18mm", "Check the unit"),
        ("--slot 24-20in", "upside down"),
        ("--years 0", "from 1 to 30"),
        ("--years 31", "from 1 to 30"),
        ("--harvest 0 --rate 0", "Give one of them"),
        ("--rate 0.1 --slot 20-24in", "one at a time"),
        ("--minimum 25in --slot 20-24in", "protects no more fish"),
        ("--to page.pdf", "whatif.html"),
        ("--lake 2", "one lake at a time"),
    ],
)
def test_a_bad_question_is_refused_before_any_run_is_read(tmp_path, options, message):
    with pytest.raises(api.UsageError, match=message):
        said(tmp_path / "out", 1, *options.split())


def test_numbers_are_read_as_people_type_them():
    assert read_question("1,500", None, None, None, 10) == Question(10, harvest=1500)
    assert read_question(None, "20%", None, None, 30) == Question(30, rate=0.2)
    assert read_question(None, None, "15in", "20-24in", 1) == Question(1, minimum_mm=381, slot_mm=(508, 609.6))


def test_without_a_run_a_program_is_told_how_to_make_one(tmp_path):
    error = json.loads(walleye("whatif", "--lake", 1, "--json", cwd=tmp_path, code=3).stdout)
    assert error["exit_code"] == 3 and "walleye run" in error["error"]


def test_a_lake_that_is_unknown_or_has_no_forecast_is_refused(statewide, out):
    with pytest.raises(api.DataError, match="no data for a lake named"):
        said(out, "Nowhere")
    with pytest.raises(api.DataError, match=r"cannot be projected: .*lake area"):
        said(out, one(statewide["harvest_plan"], condition="no forecast")["wbic"])


def test_with_no_policy_it_starts_from_the_plan_and_changes_nothing(statewide, out):
    before, plan = snapshot(out), one(statewide["harvest_plan"], wbic=BIG_MUSKELLUNGE)
    answer = found(out, BIG_MUSKELLUNGE)
    first = answer["years"][0]
    assert [row["year"] for row in answer["years"]] == list(range(2017, 2028))
    assert list(first)[:5] == PROMISED
    assert first["adults"] == pytest.approx(plan["adults"], rel=0.001)
    assert first["harvest_fish"] == pytest.approx(plan["recommended_fish"])
    assert [outcome["policy"] for outcome in answer["outcomes"]] == ["recommended", "unchanged", "no harvest"]
    assert api.whatif(out.parent / "data", out, lake=BIG_MUSKELLUNGE).to_dicts() == answer["years"]
    assert snapshot(out) == before


def test_more_harvest_leaves_fewer_adults_beside_the_same_carrying_on(out):
    ends = [found(out, BIG_MUSKELLUNGE, "--rate", rate)["years"][-1] for rate in (0, 0.3, 1)]
    assert ends[0]["adults"] > ends[1]["adults"] > ends[2]["adults"] >= 0
    assert len({end["adults_if_unchanged"] for end in ends}) == 1


def test_failed_recruitment_is_shown_first(out):
    answer, text = found(out, MINOCQUA), said(out, MINOCQUA)
    assert answer["recruitment"] == "as seen"
    assert answer["years"][-1]["adults"] < answer["if_recruitment_holds"]["years"][-1]["adults"]
    assert text.index("With the recruitment that is seen:") < text.index("If recruitment holds:")


def test_a_quota_that_cannot_be_taken_is_said_to_be(out):
    assert "From 2017 the quota probably cannot be taken in full" in said(out, BIG_MUSKELLUNGE, "--harvest", 50_000)
    modest = said(out, BIG_MUSKELLUNGE, "--harvest", 20)
    assert "in full" not in modest and "If recruitment holds" in modest and "legal safe harvest" in modest


def test_a_size_limit_is_called_a_model_and_the_present_one_changes_nothing(out):
    same, higher = (found(out, BIG_MUSKELLUNGE, "--minimum", length) for length in ("381mm", "18in"))
    assert all(row["adults"] == pytest.approx(row["adults_if_unchanged"]) for row in same["years"])
    assert higher["years"][-1]["adults"] > higher["years"][-1]["adults_if_unchanged"]
    assert higher["size_limit"]["mean_kept_mm"][1] > 457
    assert "a model with no real test" in " ".join(higher["notes"])


def test_a_rule_that_takes_more_young_says_so(out):
    assert "fewer young fish live to be adults" in said(out, BIG_MUSKELLUNGE, "--minimum", "none")


def test_the_present_rule_can_be_given_without_another_run(tmp_path):
    data, out = shutil.copytree(SAMPLE, tmp_path / "data"), tmp_path / "out"
    api.run(data, out, year=2024, until="outlook", settings={"intervals.draws": 100})
    with (data / "walleye.toml").open("a") as settings:
        settings.write('\n[whatif]\npresent_minimum = "18in"\n')
    assert "nothing changes" in said(out, 9000100, "--minimum", "18in")


def test_a_lake_never_estimated_is_a_rough_guide(statewide, out):
    assert "rough guide" in said(out, one(statewide["harvest_plan"], condition="never estimated")["wbic"])
    assert "rough guide" not in said(out, TURTLE_FLAMBEAU)


@pytest.mark.parametrize("options", ["--years 1", "--slot 20-24in --years 30", "--harvest 5000"])
def test_the_page_prints_on_one_sheet(out, browser, tmp_path, options):
    said(out, MINOCQUA, "--to", tmp_path / "page.html", *options.split())
    page = browser.new_page()
    page.goto((tmp_path / "page.html").as_uri())
    text = page.inner_text("body")
    assert pages(page) == 1
    assert all(words in text for words in ("simulated", "If recruitment holds", "legal safe harvest", "lb"))


def test_a_folder_of_release_1_1_is_projected(tmp_path):
    old = shutil.copytree(ROOT / "tests/fixtures/format-1-release-1.1/results", tmp_path / "results")
    forecast = one(api.load(old / "annual/2016")["outlook"].drop_nulls("adults"))
    for options in ([], ["--minimum", "18in"]):
        assert found(old, forecast["wbic"], *options)["years"][0]["adults"] == pytest.approx(forecast["adults"], 0.001)
