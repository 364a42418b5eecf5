"""`walleye whatif --stock`, and the stocking that the goal would take, on the sample lakes."""

import json
import shutil

import pytest
from typer.testing import CliRunner

from tests.helpers import ROOT, SAMPLE, one, pages
from walleye_cli import api
from walleye_cli.cli.app import app
from walleye_cli.methods.outlook.projection import Lake

# It is below its goal.
LAKE, AREA_HA = 9000100, 241.5


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stock")
    settings = {"intervals.draws": 100}
    api.run(shutil.copytree(SAMPLE, folder / "data"), folder / "out", year=2024, until="outlook", settings=settings)
    return folder / "out"


def said(out, *options, lake=LAKE):
    arguments = ["whatif", "--data", out.parent / "data", "--out", out, "--lake", lake, *options]
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def found(out, *options, lake=LAKE):
    return json.loads(said(out, "--json", *options, lake=lake))


def test_the_gain_is_the_one_worked_by_hand(out):
    """13,390 x 0.08 x (1 + 0.619 + 0.383 + 0.237) = 2,398; a quarter of it at 2%, and 25/8 of it at 25%."""
    answer = found(out, "--stock", "13,390", "--harvest", 0)
    gains = [answer["stocking"][f"adults_added{end}"] for end in ("_low", "", "_high")]
    assert gains == pytest.approx([600, 2398, 7494], rel=0.1)
    notes = " ".join(answer["notes"])
    assert all(words in notes for words in ("rough figure", "do not restore natural recruitment", "spring, 2029"))


@pytest.mark.parametrize("policy", [{}, {"harvest": 200}, {"minimum": "18in"}])
def test_it_is_compared_with_the_same_policy_and_adds_nothing_before_the_fourth_spring(out, policy):
    plain = api.whatif(out.parent / "data", out, lake=LAKE, years=5, **policy)
    stocked = api.whatif(out.parent / "data", out, lake=LAKE, years=5, stock=5000, every=1, **policy)
    assert stocked.columns[: plain.width] == plain.columns
    assert stocked["adults_if_unstocked"].to_list() == plain["adults"].to_list()
    assert (stocked["adults"] > plain["adults"]).to_list() == [False] * 4 + [True] * 2


def test_a_short_projection_says_why_it_shows_nothing(out):
    assert "adds no adults by 2028" in " ".join(found(out, "--stock", 5000, "--years", 3)["notes"])


@pytest.mark.parametrize(("typed", "per_ha"), [("10/acre", 24.71), ("10 per Acre", 24.71), ("25/ha", 25)])
def test_a_rate_is_turned_into_fish(out, typed, per_ha):
    stocking = found(out, "--stock", typed, "--rate", 0, "--years", 1)["stocking"]
    assert stocking["fingerlings"] == pytest.approx(per_ha * AREA_HA, rel=0.001)


def test_the_stocking_named_for_the_goal_gives_even_odds(out):
    need = found(out, "--rate", 0.1)["stocking_to_goal"]
    assert need["fingerlings"] > 0
    chances = [
        found(out, "--rate", 0.1, "--stock", round(need["fingerlings"] * share))["outcomes"][0]["chance_below_goal"]
        for share in (1, 0.8)
    ]
    assert chances[0] <= 0.5 < chances[1]


def test_a_goal_out_of_reach_is_said_to_be(out):
    answer = found(out, "--rate", 0.9)
    assert answer["stocking_to_goal"]["fingerlings"] is None
    assert "no usual rate of stocking" in " ".join(answer["notes"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *((f"--stock {bad}", "such as 13000") for bad in ("-5", "-1/acre", "lots", "nan", "inf/ha", "0.5", "13.000")),
        ("--stock 13000/acre", "highest usual rate"),
        ("--stock 9000000", "highest usual rate"),
        ("--stock 100 --every 0", "For every autumn, give 1"),
        ("--stock 100 --every -2", "For every autumn, give 1"),
        ("--every 2", "Give --stock too"),
    ],
)
def test_a_bad_stocking_is_refused(out, options, message):
    with pytest.raises(api.UsageError, match=message):
        said(out, *options.split())


def test_the_page_prints_on_one_sheet(out, browser, tmp_path):
    said(out, "--stock", "10/acre", "--slot", "20-24in", "--years", 30, "--to", tmp_path / "page.html")
    page = browser.new_page()
    page.goto((tmp_path / "page.html").as_uri())
    assert pages(page) == 1
    assert "rough figure" in page.inner_text("body")


def test_a_folder_of_release_1_1_can_be_stocked(tmp_path):
    old = shutil.copytree(ROOT / "tests/fixtures/format-1-release-1.1/results", tmp_path / "results")
    wbic = one(api.load(old / "annual/2016")["outlook"].drop_nulls("adults"))["wbic"]
    assert found(old, "--stock", "10/acre", lake=wbic)["stocking"]["adults_added"] > 0


def test_the_fish_are_said_to_be_large_and_on_top_of_the_usual_stocking(out):
    notes = found(out, "--stock", 5000)["notes"]
    assert "on top of any usual stocking" in next(note for note in notes if "would take about" in note)
    assert "Fry and small fingerlings are not covered" in " ".join(notes)


def test_a_failed_lake_that_never_had_more_young_is_not_said_to_lose_none(out, monkeypatch):
    of = Lake.of

    def failed(*given):
        lake = of(*given)
        lake.forecast.update(recruitment="stocked", age0_trend="failed", age0_per_mile=1.0, age0_earlier_per_mile=0.1)
        return lake

    monkeypatch.setattr(Lake, "of", failed)
    notes = " ".join(found(out, "--harvest", 0)["notes"])
    assert "their past number or below" in notes
    assert "100% of their past" not in notes
