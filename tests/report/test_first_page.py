"""The report's first page, on lakes whose course is known."""

import re

import numpy as np
import openpyxl
import pytest

from tests.helpers import assess, one, simple_lake
from tests.methods.verdict.test_status import HARVEST
from tests.report.reading import sheets
from tests.report.test_one_number import QUICK, words
from walleye_cli.errors import DataError
from walleye_cli.methods.stats import lake_trend

RICH, POOR, NEVER = range(200, 206), range(300, 306), 400


def files():
    """No lake's adults change until 2017, but rich lakes are surveyed first. Young fall from 40 to 5 a mile."""
    lakes = [f"{wbic},Lake {wbic},100" for wbic in (*RICH, *POOR, NEVER)]
    estimates = [
        f"{wbic},{year},{adults * (1 + 0.05 * (-1) ** (wbic + year)):.0f}"
        for group, years, adults in ((RICH, (2001, 2004, 2007), 4000), (POOR, (2010, 2013, 2016), 800))
        for wbic in group
        for year in years
    ]
    estimates += [f"{wbic},2018,50" for wbic in POOR]
    autumns = [
        f"{wbic},{2007 + 3 * k},{1000 * (41 * (6 / 41) ** (k / 3) - 1):.0f},1000" for wbic in POOR for k in range(4)
    ]
    made = {
        "lakes": ["wbic,name,area_ha", "100,Plain Lake,10", *lakes],
        "more": ["wbic,year,adults", *estimates],
        "autumn": ["wbic,year,age0_caught,distance_miles", *autumns, f"{NEVER},2016,9,1"],
        "angling": ["wbic,year,fishery,harvested", "100,2016,angling,600"],
        "adopted": ["wbic,year,adopted_fish,reason", "200,2017,5000,Agreed in March"],
    }
    return simple_lake() | HARVEST | {name: "\n".join(lines) for name, lines in made.items()}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return assess(tmp_path_factory.mktemp("fishery"), files(), QUICK, until=None, year=2016)


@pytest.fixture(scope="module")
def page(run):
    markup = (run.folder / "report.html").read_text("utf-8")
    return words(markup.partition("The fishery</h2>")[2].partition("Harvest against production</h2>")[0])


def test_neither_the_choice_of_lakes_nor_a_later_year_makes_a_trend(page):
    assert "Adults show no clear trend from 2001 to 2016, in 12 lakes" in page
    assert "2018" not in page


def test_a_fall_in_young_has_its_true_size(page):
    fall = re.search(r"Young fish fell by about (\d+)% from 2007 to 2016, in 6 lakes", page)
    assert int(fall[1]) == pytest.approx(100 * (1 - 5 / 40), abs=0.6)


def test_the_typical_lake_is_level_when_only_the_lakes_surveyed_change():
    y, year, wbic = np.array([9.0, 9, 3, 3, 50]), np.array([1, 2, 3, 4, 4]), np.array([7, 7, 8, 8, 9])
    _, means, line = lake_trend.typical_lake(y, year, wbic, slope=0)
    assert [*means, *line] == [6] * 8


def test_totals_name_the_rough_guides_and_set_adopted_beside_recommended(run, page):
    plan = run["harvest_plan"]
    total, rough, replaced = (
        plan["recommended_fish"].sum(),
        *(one(plan, wbic=w)["recommended_fish"] for w in (NEVER, 200)),
    )
    assert f"for 14 lakes is {total:,} adults" in page
    old = plan.filter((plan["evidence"] == "old or none") | (plan["wbic"] == NEVER))["recommended_fish"].sum()
    assert old >= rough > 0 and f"Of those adults, {old:,} in" in page
    assert f"adopted for 1 lake is 5,000 adults, beside {replaced:,} recommended" in page
    assert f"the total is {total - replaced + 5000:,}" in page
    assert re.search(r"Main cause Lake 200 .*? 5,000 a decision", page)


def test_the_plan_sheet_has_the_decision_beside_the_recommendation(run):
    row = next(row for row in sheets(run)["harvest_plan"] if row["wbic"] == 200)
    assert (row["adopted_fish"], row["adopted_reason"], row["estimate_year"]) == (5000, "Agreed in March", 2007)
    assert row["remarks"].endswith("adopted: Agreed in March")


def test_a_harvest_above_the_advice_has_its_year(run, page):
    plain = one(run["harvest_plan"], wbic=100)
    assert plain["last_harvest_fish"] > plain["recommended_fish"]
    listed = page.partition("furthest above the advice")[2]
    assert re.search(rf"Plain Lake .*?{plain['last_harvest_fish']} 2016 {plain['recommended_fish']} ", listed)


def test_the_printed_plan_is_no_wider_than_a_page(run):
    sheet = openpyxl.load_workbook(run.folder / "results.xlsx")["harvest_plan"]
    printed = openpyxl.utils.column_index_from_string(re.search(r":\$([A-Z]+)", sheet.print_area)[1])
    characters = sum(c.width * (c.max - c.min + 1) for c in sheet.column_dimensions.values() if c.max <= printed)
    # In Excel a character is 7 pixels at 96 an inch, and landscape Letter has 10.2 inches within the margins.
    assert 10.2 / (characters * 7 / 96) > 0.95


def test_a_planned_lake_without_data_that_year_is_pointed_to_its_sheet(tmp_path):
    with pytest.raises(DataError, match="run --year 2016 for all lakes, then `walleye sheet --lake 200`"):
        assess(tmp_path, files(), year=2016, lake=200, until="ingest")
