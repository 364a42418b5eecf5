"""`walleye adopt`, and `diff` from one season to the next, on the lakes stored with release 1.2."""

import json
import shutil

import polars as pl
import pytest

from tests.helpers import ROOT, one, walleye, write
from walleye_cli.report.units import Units
from walleye_cli.workflow.adopt import plan_file

FILE = "data/adopted_harvests_2017.csv"


@pytest.fixture
def site(tmp_path):
    return shutil.copytree(ROOT / "tests/fixtures/format-1-release-1.2", tmp_path / "site")


def run(site, year=2016, *more):
    return walleye("run", "--year", year, "--until", "outlook", *more, cwd=site).stdout


def table(site, name="harvest_plan", year=2016):
    return pl.read_parquet(site / f"results/annual/{year}/stages/outlook/{name}.parquet")


@pytest.mark.parametrize("saved_as", ["csv", "xlsx"])
def test_adopt_edit_and_run_again(site, saved_as):
    run(site)
    before = table(site)
    assert "for the 2017 season" in walleye("adopt", "--year", 2016, cwd=site).stdout
    assert (site / FILE).read_bytes().startswith(b"\xef\xbb\xbfwbic,")
    assert "never overwritten" in walleye("adopt", "--year", 2016, cwd=site, code=2).stderr
    sheet = pl.read_csv(site / FILE)
    advised = one(before, wbic=100)["recommended_fish"]
    assert one(sheet, wbic=100)["adopted_fish"] == advised > 0

    ours = pl.col("wbic") == 100
    sheet = sheet.with_columns(adopted_fish=pl.when(ours).then(0), reason=pl.when(ours).then(pl.lit("Fermé")))
    (site / FILE).unlink()
    if saved_as == "csv":
        (site / FILE).write_bytes(sheet.write_csv().encode("cp1252"))
    else:
        sheet.write_excel(site / "data/adopted.xlsx")
    assert "adopted" not in str(json.loads(walleye("check", "--json", cwd=site).stdout)["questions"])
    run(site)
    after = table(site)
    assert after.drop_nulls("adopted_fish").select("wbic", "adopted_fish", "adopted_reason").rows() == [
        (100, 0, "Fermé")
    ]
    assert after["recommended_fish"].equals(before["recommended_fish"])
    assert f"{advised} recommended -> 0 adopted (Fermé)" in walleye("diff", cwd=site).stdout

    assert "already has adopted" in walleye("adopt", "--year", 2016, "--to", "again.csv", cwd=site).stdout
    assert one(pl.read_csv(site / "again.csv"), wbic=100)["adopted_fish"] == 0


def test_the_season_for_the_year_a_changed_folder_and_a_trial(site):
    assert "give --year 2016" in walleye("adopt", "--year", 2017, cwd=site, code=3).stderr
    write(site / "data", {"typed": "wbic,year,adopted_fish,reason\n100,2017,3,agreed\n777,2017,8,"})
    said = " ".join(walleye("adopt", "--year", 2016, "--to", "old.csv", cwd=site).stdout.split())
    assert "typed.csv added" in said
    assert "already has adopted figures" in said
    run(site, 2016, "--set", "advice.target=0.5")
    assert "trial" in walleye("adopt", "--year", 2016, cwd=site, code=2).stderr
    assert not (site / FILE).exists()
    stray = one(table(site, "records_to_check"), code="adopted_without_plan")
    assert (stray["wbic"], stray["file"], stray["row"], stray["used"]) == (777, "typed.csv", 3, False)


def test_a_zero_that_is_no_finding_is_left_blank_and_a_name_stays_text():
    row = {"wbic": 1, "lake": "=1+1", "county": None, "year": 2017, "recommended_fish": 0, "ceiling_fish": 4}
    row |= {"condition": "below goal", "adults": 50.0, "density_per_ha": 2.47, "reason": None, "flags": None}
    lines = [plan_file.line(row | {"evidence": known}, None, Units(True)) for known in ("old or none", "estimate")]
    assert pl.read_csv(plan_file.as_csv(lines)).select("lake", "adopted_fish", "forecast_per_acre").rows() == [
        ("'=1+1", None, 1.0),
        ("'=1+1", 0, 1.0),
    ]


def test_diff_goes_from_a_stored_plan_to_the_next_season(site):
    write(site / "data", {"typed": "wbic,year,adopted_fish,reason\n100,2017,0,shut"})
    write(site / "data", {"new": "wbic,year,adults\n100,2017,1000"})
    run(site, 2017)
    found = json.loads(walleye("diff", "--json", cwd=site).stdout)["harvest_plan"]
    lake = next(row for row in found["changed"] if row["wbic"] == 100)
    now = one(table(site, year=2017), wbic=100)
    assert found["years"] == [2017, 2018]
    assert (lake["before"]["recommended_fish"], lake["before"]["adopted_fish"]) == (29, 0)
    assert found["totals"]["before"]["recommended_fish"] - found["totals"]["before"]["fish"] == 29
    said = " ".join(walleye("diff", cwd=site).stdout.split())
    assert f"0 adopted -> {now['recommended_fish']} recommended; {now['why_changed']}" in said
    assert "No verdict changed" not in said


def test_provisional_rows_are_named_and_other_decisions_are_not_said_to_be_copied(site):
    write(site / "data", {"typed": "wbic,year,adopted_fish\n100,2017,3\n777,2017,8\n100,2016,9"})
    run(site)
    said = " ".join(walleye("adopt", "--year", 2016, cwd=site).stdout.split())
    # Only Far Lake's estimates have a column, `basis`, with an open question.
    assert "1 row, marked under `caution`. Simulated Far Lake (200)." in said
    assert pl.read_csv(site / FILE).filter(pl.col("caution").str.contains("provisional"))["wbic"].to_list() == [200]
    assert "a copy of 1 of them, and nothing of other seasons" in said


def test_diff_after_a_correction_words_the_condition_as_the_run_does(tmp_path):
    estimates = "wbic,year,adults\n100,2015,2500\n300,2015,600"
    write(tmp_path / "data", {"lakes": "wbic,lake,area_ha\n100,Aa,300\n300,Cc,50", "estimates": estimates})
    run(tmp_path, 2015)
    walleye("adopt", "--year", 2015, cwd=tmp_path)
    # 12 adults per ha meet the goal of 7.4, but the year before's 2 per ha pull the forecast under it.
    write(tmp_path / "data", {"estimates": estimates + "\n300,2014,100"})
    assert "near the goal" in run(tmp_path, 2015)
    said = " ".join(walleye("diff", cwd=tmp_path).stdout.split())
    assert "at goal -> near the goal" in said
    assert "same as the recommendation" not in said
