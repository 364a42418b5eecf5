import csv
import re
import shutil
from xml.etree import ElementTree

import openpyxl
import polars as pl
import pytest
from helpers import assess, matching, simple_lake, unavailable, walleye
from test_production import PLAIN_P
from test_status import HARVEST

NAMES = ["<script>alert(1)</script>", "=cmd|' /C calc'!A0", "[red]Lake[/red] :smile:", "$x^2$ & $\\oops$ 湖"]


@pytest.fixture(scope="module")
def hostile(_small, tmp_path_factory):
    """A run of four lakes with awkward names, and what it printed."""
    site = tmp_path_factory.mktemp("hostile")
    data = shutil.copytree(_small, site / "data")
    pl.read_csv(data / "lakes.csv").with_columns(name=pl.Series(NAMES)).write_csv(data / "lakes.csv")
    (data / "<b>more.csv").write_text("wbic,year,adults\n9000100,2024,\x1b[31m<i>many\n")
    done = walleye("run", "--year", 2024, cwd=site)
    assert done.stderr == ""
    return site / "results/annual/2024", done.stdout + walleye("check", cwd=site).stdout


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        unavailable("there is no Chromium on the PATH to open the report in")
    offline = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=offline)


def test_the_report_in_a_browser(hostile, browser):
    page, problems, requests = browser.new_page(), [], []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: problems.append(what))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address := (hostile[0] / "report.html").as_uri())
    table = page.locator("table").first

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
    assert page.locator("script").count() == 1
    assert page.locator("b, i").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert len(page.pdf()) > 50_000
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


def test_the_workbook_and_figures_are_complete_and_labelled_as_simulated(hostile):
    folder = hostile[0]
    book = openpyxl.load_workbook(folder / "results.xlsx")
    assert set(book.sheetnames) == {"about", *(path.stem for path in matching(folder, "*.csv"))}
    assert "simulated" in book["about"]["A2"].value
    sheet = book["lake_years"]
    assert (sheet.freeze_panes, sheet["K1"].value, sheet["A2"].number_format) == ("C2", "biomass_kg_ha\n(kg/ha)", "0")
    assert sheet["K2"].value == pytest.approx(pl.read_parquet(folder / "lake_years.parquet")["biomass_kg_ha"][0])
    assert {path.stem for path in folder.glob("figures/*.png")} == {
        "kobe",
        "kobe_by_period",
        "over_time",
        "turnover",
        "map",
    }
    drawings = list(folder.rglob("*.svg"))
    assert len(drawings) == 9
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
