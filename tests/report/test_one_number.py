"""Every page gives one recommended harvest, and the same one."""

import html
import json
import math
import re
import shutil

import openpyxl
import polars as pl
import pytest

from benchmarks.outlook import with_autumn_surveys
from benchmarks.support import Run
from tests.helpers import ROOT, assess, matching, one, simple_lake, walleye
from tests.methods.verdict.test_status import HARVEST
from tests.report.test_workbook import summary
from walleye_cli.cli.audit import show_blocks
from walleye_cli.cli.diff import show_diff
from walleye_cli.cli.summary import as_json, show
from walleye_cli.workflow.history.diff import diff
from walleye_cli.workflow.history.runs import open_history
from walleye_cli.workflow.job.request import Request
from walleye_cli.workflow.lake import sheets
from walleye_cli.workflow.lake.explain import explain

BIG_MUSKELLUNGE = 1835300
QUICK = {"intervals.draws": 100}
PLAIN, NEVER, SPARSE, NO_AREA = 100, 200, 300, 400
FOUR_LAKES = (
    simple_lake()
    | HARVEST
    | {
        "lakes": "wbic,name,area_ha\n100,Plain Lake,10\n200,Far Lake,50\n300,Thin Lake,900\n400,Vague Lake,",
        "autumn": "wbic,year,age0_caught,distance_miles\n200,2016,9,1\n400,2016,9,1",
        "thin": "wbic,year,adults\n300,2014,60\n300,2015,50\n300,2016,55",
    }
)


@pytest.fixture(scope="module")
def state(exports, tmp_path_factory):
    site = tmp_path_factory.mktemp("state")
    return Run(with_autumn_surveys(site / "data"), site / "out", QUICK, year=2016, lake=BIG_MUSKELLUNGE)


@pytest.fixture(scope="module")
def four(tmp_path_factory):
    return assess(tmp_path_factory.mktemp("four"), FOUR_LAKES, QUICK | {"report.units": "us"}, until=None, year=2016)


def words(page):
    page = re.sub(r"(?s)<(svg|style|script)\b.*?</\1>", " ", page).partition("Settings and inputs</h2>")[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def request(run, wbic):
    out = run.folder.parents[1]
    return Request(out.parent / "data", out, year=run.manifest["selection"]["year"] or 2016, lake=wbic)


def sheet(run, wbic):
    return sheets.write(request(run, wbic), None).paths[0].read_text("utf-8")


def explained(run, wbic, capsys):
    show_blocks(explain(request(run, wbic)))
    return capsys.readouterr().out


def every_page(run, wbic, capsys):
    show(run.outcome)
    terminal = " ".join(capsys.readouterr().out.split())
    notes, rows = summary(openpyxl.load_workbook(run.folder / "results.xlsx"))
    cells = next(row for row in rows if row["WBIC"] == wbic).values()
    return {
        "terminal": terminal,
        "report": words((run.folder / "report.html").read_text("utf-8")),
        "sheet": words(sheet(run, wbic)),
        "explain": explained(run, wbic, capsys),
        "summary": " ".join([notes, *(f"{c:,.0f}" if isinstance(c, int | float) else c or "" for c in cells)]),
    }


def shows(page, fish):
    return bool(re.search(rf"(?<![\d.,]){fish:,.0f}(?![.,]?\d|%)", page))


def test_big_muskellunge_has_one_harvest_and_one_condition_everywhere(state, capsys):
    plan, advice, ahead = (one(state[name], wbic=BIG_MUSKELLUNGE) for name in ("harvest_plan", "advice", "outlook"))
    older = [advice["target_fish"], advice["limit_fish"], ahead["advised_fish"]]
    for name, page in every_page(state, BIG_MUSKELLUNGE, capsys).items():
        assert shows(page, plan["recommended_fish"]) and shows(page, plan["ceiling_fish"]), name
        assert plan["condition"] in page, name
        assert not any(shows(page, fish) for fish in older), name
        assert "both fisheries together" in page and "legal safe harvest" in page, name
        assert page.count("1 in 40") == page.count("ceiling is the harvest with a 1 in 40 risk") == 1, name
        assert not re.search(r"(?i)(?<!legal )safe (harvest|yield)|sustainab|advised|cautious", page), name


def test_no_table_claims_to_be_the_safe_harvest(state):
    for path in matching(state.folder, "*.csv"):
        assert not re.search(r"(?i)(?<!legal )safe (harvest|yield)|tribal harvest alone", path.read_text("utf-8"))


def test_explain_reaches_the_harvest_and_its_ceiling_by_calculator(state, capsys):
    text, plan = explained(state, BIG_MUSKELLUNGE, capsys).replace(",", ""), one(state["harvest_plan"])

    def worked(start):
        sum_ = re.search(rf"{start} (.*?)(?: rounded down)? =", text)[1]
        sum_ = re.sub(r" (kg|a fish)\b", "", sum_).replace(" x ", " * ")
        return eval(sum_, {"exp": math.exp})

    assert worked("Ceiling =") == pytest.approx(plan["ceiling_fish"] + 0.5, abs=0.6)
    assert min(worked("Rule:"), worked("Ceiling =")) == pytest.approx(plan["recommended_fish"] + 0.5, abs=0.6)


def test_a_lake_never_estimated_gets_a_rough_guide_that_is_not_bold(four, capsys):
    fish = one(four["harvest_plan"], wbic=NEVER)["recommended_fish"]
    for name, page in every_page(four, NEVER, capsys).items():
        assert "rough guide" in page and "never estimated" in page and shows(page, fish), name
    bold = {wbic: " ".join(re.findall(r"<(?:strong|h\d)>(.*?)<", sheet(four, wbic))) for wbic in (PLAIN, NEVER)}
    assert re.search(r"\d adults", bold[PLAIN]) and not re.search(r"\d adults", bold[NEVER])
    first = openpyxl.load_workbook(four.folder / "results.xlsx").worksheets[0]
    cells = next(row for row in first.iter_rows() if row[0].value == NEVER)
    row = dict(zip(next(first.values), (cell.value for cell in cells), strict=True))
    assert (first.title, row["recommended_fish\n(fish)"], row["remarks"]) == ("harvest_plan", fish, "a rough guide")
    assert "recommended_lb\n(lb)" in row and not any(cell.font.b for cell in cells)


@pytest.mark.parametrize(("wbic", "fish"), [(SPARSE, 0), (NO_AREA, None)])
def test_no_harvest_comes_with_its_reason(four, wbic, fish, capsys):
    plan = one(four["harvest_plan"], wbic=wbic)
    assert plan["recommended_fish"] == fish
    for name, page in every_page(four, wbic, capsys).items():
        assert plan["reason"] in page.lower(), name


def test_a_harvest_below_production_is_not_left_to_look_lasting(four, capsys):
    assert one(four["lake_years"], wbic=PLAIN)["y_over_p"] < 1
    for name, page in every_page(four, PLAIN, capsys).items():
        assert re.search("does not show that a harvest can last|can still be too much", page), name


def test_json_keeps_the_outlook_and_gains_the_plan(four):
    found = as_json(four.outcome)
    assert found["outlook"]["each"][0]["advised_fish"] == four["outlook"]["advised_fish"][0]
    listed = {row["wbic"]: row["recommended_fish"] for row in found["harvest_plan"]["first"]}
    assert listed == dict(four["harvest_plan"].select("wbic", "recommended_fish").rows())


def test_the_production_rule_is_called_what_it_is(tmp_path, capsys):
    run = assess(tmp_path, FOUR_LAKES, QUICK | {"advice.rule": "production"}, until=None, year=2016)
    for name, page in every_page(run, PLAIN, capsys).items():
        assert shows(page, one(run["outlook"], wbic=PLAIN)["advised_fish"]), name
        assert "that risk of passing production" in page, name


def test_a_forecast_far_past_the_estimates_is_said_once_on_each_page(tmp_path, capsys):
    run = assess(tmp_path, FOUR_LAKES | {"later": "wbic,year,speared\n100,2023,5"}, QUICK, until=None)
    plan = one(run["harvest_plan"], wbic=PLAIN)
    warning = dict(zip(plan["flag_codes"].split("; "), plan["flags"].split("; "), strict=True))["forecast_far_ahead"]
    written = sheets.write(Request(tmp_path / "data", tmp_path / "out", lake=PLAIN), None).paths[0]
    show(run.outcome)
    pages = [" ".join(capsys.readouterr().out.split()), explained(run, PLAIN, capsys)]
    for page in (*pages, *(words(path.read_text("utf-8")) for path in (written, run.folder / "report.html"))):
        assert page.count(warning[1:]) == 1
        assert "--year" in page.partition(warning[1:])[2][:200]


def test_diff_leads_with_the_corrected_lake(state, tmp_path, capsys):
    site = shutil.copytree(state.folder.parents[2], tmp_path / "site")

    def run(**selection):
        return Run(site / "data", site / "out", QUICK, year=2016, until="outlook", **selection)

    before = run()
    old = one(before["harvest_plan"], wbic=BIG_MUSKELLUNGE)["recommended_fish"]
    estimates = pl.read_csv(site / "data/PE.csv")
    mistaken = pl.col("wbic_year") == f"{BIG_MUSKELLUNGE}_2016"
    estimates.with_columns(PE=pl.when(mistaken).then(6500).otherwise("PE")).write_csv(site / "data/PE.csv")
    for after in (run(lake=BIG_MUSKELLUNGE), run()):
        new = one(after["harvest_plan"], wbic=BIG_MUSKELLUNGE)["recommended_fish"]
        show_diff(found := diff(open_history(site / "out"), [before.manifest["run"], after.manifest["run"]]))
        text = capsys.readouterr().out
        lines = text.partition("that changed")[2].partition("\n\n")[0].splitlines()
        assert new > 1.2 * old
        assert lines[1].startswith(f"  Big Muskellunge Lake (1835300): {old:,} -> {new:,} fish")
        assert "its own population estimate" in lines[2]
        assert len(lines) < 20 and "within production" not in text
        changed = {row["wbic"]: row for row in json.loads(json.dumps(found))["harvest_plan"]["changed"]}
        assert changed[BIG_MUSKELLUNGE]["after"]["recommended_fish"] == new
        assert (len(changed) > 20) == (after.manifest["selection"]["wbic"] is None)


def test_diff_says_when_it_has_no_plan_or_no_change_to_show(tmp_path, capsys):
    for year, until in ((2016, "advice"), (2016, "outlook"), (2016, "outlook")):
        assess(tmp_path, FOUR_LAKES, QUICK, until=until, year=year)
    for runs, said in {(1, 2): "first run has no", (2, 3): "No recommended"}.items():
        show_diff(found := diff(open_history(tmp_path / "out"), runs))
        assert said in capsys.readouterr().out
        assert found["harvest_plan"]["changed"] == []


def test_a_run_without_a_plan_says_how_to_get_one(tmp_path, capsys):
    run = assess(tmp_path, FOUR_LAKES, QUICK, until="advice", year=2016)
    for page in (words(sheet(run, PLAIN)), explained(run, PLAIN, capsys)):
        assert "A new `walleye run` gives the recommended harvest" in page
        assert "1 in 40" not in page
    site = shutil.copytree(ROOT / "tests/fixtures/format-1", tmp_path / "site")
    assert "gives the recommended harvest" in walleye("explain", "--lake", 100, "--year", 2016, cwd=site).stdout
