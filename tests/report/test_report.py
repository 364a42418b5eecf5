import csv
import os
import re
import shutil
from xml.etree import ElementTree

import openpyxl
import polars as pl
import pytest

from tests.helpers import assess, matching, one, pages, simple_lake, walleye, write
from tests.methods.production.test_production import PLAIN_P
from tests.methods.verdict.test_status import HARVEST

NAMES = ["<script>alert(1)</script>", "=cmd|' /C calc'!A0", "[red]Lake[/red] :smile:", "$x^2$ & $\\oops$ 湖"]
MARKUP_FILE = "&lt;b&gt;more.csv" if os.name == "nt" else "<b>more.csv"  # Windows allows no < in a name.


@pytest.fixture(scope="module")
def hostile(_small, tmp_path_factory):
    """A run of four lakes with awkward names, and what it printed."""
    site = tmp_path_factory.mktemp("hostile")
    data = shutil.copytree(_small, site / "data")
    pl.read_csv(data / "lakes.csv").with_columns(name=pl.Series(NAMES)).write_csv(data / "lakes.csv")
    (data / MARKUP_FILE).write_text("wbic,year,adults\n9000100,2024,\x1b[31m<i>many\n")
    done = walleye("run", "--year", 2024, cwd=site)
    assert done.stderr == ""
    return site / "results/annual/2024", done.stdout + walleye("check", cwd=site).stdout


def test_the_report_in_a_browser(hostile, browser):
    page, problems, requests = browser.new_page(), [], []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: problems.append(what))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address := (hostile[0] / "report.html").as_uri())
    table = page.locator("table", has_text="Quadrant").first

    def column(title):
        place = table.locator("th").all_inner_texts().index(title) + 1
        return table.locator(f"td:nth-child({place})").all_inner_texts()

    assert sorted(column("Lake")) == sorted(NAMES)
    ratios = [float(text.split()[0]) for text in column("Y/P")]
    assert ratios == sorted(ratios, reverse=True) != sorted(ratios)
    table.get_by_role("button", name="Y/P").click()
    assert [float(text.split()[0]) for text in column("Y/P")] == sorted(ratios)
    page.locator("#kobe .tip[data-tip^='<script>'][data-tip*='2024']").hover()
    assert page.locator("#tooltip").inner_text().startswith(f"{NAMES[0]}, 2024: Y/P")
    page.get_by_role("searchbox").fill("<script> simulated")
    assert page.locator(".finder details:visible").count() == 1
    assert "Adults, forecast for 2025" in page.locator(".finder details[open]").inner_text()
    assert page.locator("script").count() == 1
    assert page.locator("b, i").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert 1 < pages(page) <= 12
    assert (problems, requests) == ([], [address])


def test_names_stay_text_in_the_terminal_figures_workbook_and_csv(hostile):
    folder, printed = hostile
    assert all(name in printed for name in NAMES)
    assert "\x1b" not in printed
    tips = [
        title.text for title in ElementTree.parse(folder / "figures/kobe.svg").iter("{http://www.w3.org/2000/svg}title")
    ]
    assert {tip.rpartition(", 20")[0] for tip in tips} == set(NAMES)
    cells = [row[1] for row in openpyxl.load_workbook(folder / "results.xlsx")["lake_years"].iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]
    with (folder / "lake_years.csv").open(encoding="utf-8") as file:
        assert [row["lake"] for row in csv.DictReader(file)] == [NAMES[0], f"'{NAMES[1]}", *NAMES[2:]]
    assert pl.read_parquet(folder / "lake_years.parquet")["lake"].to_list() == NAMES


def test_the_figures_are_complete_and_labelled_as_simulated(hostile):
    folder = hostile[0]
    assert {path.stem for path in folder.glob("figures/*.png")} == {
        "kobe",
        "kobe_by_period",
        "over_time",
        "turnover",
    }
    drawings = list(folder.rglob("*.svg"))
    assert len(drawings) == 8
    assert all("simulated" in "".join(ElementTree.parse(path).getroot().itertext()) for path in drawings)


def test_us_units_change_the_page_and_not_the_tables(tmp_path):
    run = assess(tmp_path, simple_lake() | HARVEST, {"report.units": "us"}, until=None, year=2016)
    page = (run.folder / "report.html").read_text(encoding="utf-8").partition("Settings and inputs</h2>")[0]
    assert f">{PLAIN_P * 0.892179:.2f} <small>" in page
    assert "15 in or more" in page
    assert not re.search(r"\b(kg|ha|\d+ mm)\b", re.sub("<[^>]*>", " ", page))
    assert run["lake_years"]["production_kg_ha"][0] == pytest.approx(PLAIN_P)


@pytest.mark.parametrize(
    "kept",
    ["estimates", "fyke", "angling", "spearing", "fyke aged", "lakes estimates fyke aged", "measured angling aged"],
)
def test_a_report_is_made_from_any_scrap_of_data(kept, tmp_path):
    files = simple_lake() | HARVEST
    run = assess(tmp_path, {name: files[name] for name in kept.split()}, until=None, lake=100)
    assert "cannot be given a ratio" in (run.folder / "report.html").read_text(encoding="utf-8")


def test_hostile_names_stay_text_on_the_sheets(hostile, browser, tmp_path):
    walleye("sheet", "--county", "simulated county", "--to", tmp_path / "all.html", cwd=hostile[0].parents[2])
    page, problems = browser.new_page(), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: problems.append(what))
    page.goto((tmp_path / "all.html").as_uri())
    assert sorted(page.locator("h1").all_inner_texts()) == sorted(f"Walleye in {name}" for name in NAMES)
    assert (page.locator("script").count(), problems, pages(page)) == (0, [], 4)
    assert page.locator(".simulated").count() == 4
    walleye("sheet", "--lake", 9000100, "--lake", 9000200, "--to", tmp_path / "each", cwd=hostile[0].parents[2])
    assert [path.name for path in matching(tmp_path / "each", "*")] == [
        "2024-cmd-c-calc-a0-9000200.html",
        "2024-script-alert-1-script-9000100.html",
    ]


def test_wisconsins_year_prints_in_twelve_pages_and_each_sheet_on_one(statewide, browser, tmp_path):
    run = statewide
    page = browser.new_page()
    page.goto((run.folder / "report.html").as_uri())
    assert pages(page) <= 12
    assert page.locator(".finder details").count() >= run["outlook"].height > 500
    assert page.locator("#kobe text", has_text="Big Muskellunge").count() == 1
    page.set_viewport_size({"width": 710, "height": 950})
    page.emulate_media(media="print")
    assert page.locator("h2").first.text_content() == "Find a lake"
    assert page.locator("#section-1").is_hidden()
    assert page.locator("#section-3").bounding_box()["y"] < 950
    assert page.locator("#section-3 #kobe").count() == 1
    assert page.get_by_text("SHA-256").is_hidden()
    walleye("sheet", "--county", "Vilas", "--out", run.folder.parents[1], "--to", tmp_path / "vilas.html")
    page.goto((tmp_path / "vilas.html").as_uri())
    assert pages(page) == page.locator("article").count() == run["outlook"].filter(county="Vilas").height


def test_a_sheet_gives_the_stored_numbers_or_the_command_that_makes_them(tmp_path):
    files = simple_lake() | HARVEST | {"autumn": "wbic,year,age0_caught,distance_miles\n200,2016,9,1"}
    files["lakes"] += "\n200,Far Lake,50,CCD"
    where = ("--data", write(tmp_path / "data", files), "--out", tmp_path / "out")

    def sheet(*asked):
        walleye("sheet", *where, *asked, "--to", tmp_path / "sheet.html")
        return " ".join(re.sub("<[^>]*>", " ", (tmp_path / "sheet.html").read_text("utf-8")).split())

    assert "--year latest" in walleye("sheet", *where, "--lake", 100, code=3).stderr
    run = assess(tmp_path, {}, {"report.units": "us"}, until=None, year=2016)
    text, row = sheet("--lake", "Plain"), one(run["lake_years"])
    assert "25 acres" in text and "1,000 40.5 per acre" in text
    assert f"For every 10 lb grown, about {10 * row['y_over_p']:.1f} lb" in text
    assert f"Recommended harvest, 2017 {one(run['harvest_plan'], wbic=100)['recommended_fish']} adults" in text
    assert "We cannot say" in sheet("--lake", "Far Lake", "--year", 2016)
    assert "--year 2015" in walleye("sheet", *where, "--lake", 100, "--year", 2015, code=3).stderr
    write(tmp_path / "data", {"estimates": "wbic,year,adults\n100,2016,900"})
    assert "The records have changed since" in sheet("--lake", 100)
    assert "only an outlook" in (assess(tmp_path, {}, until=None, lake=200).folder / "report.html").read_text("utf-8")
