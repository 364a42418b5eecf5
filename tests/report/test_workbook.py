import re
import shutil

import openpyxl
import polars as pl
import pytest

from benchmarks.support import Run
from tests.helpers import assess, matching, simple_lake
from tests.methods.verdict.test_status import HARVEST
from tests.report.reading import sheets
from walleye_cli.tables.columns import NOT_LEGAL

NAMES = ["<script>alert(1)</script>", "=cmd|' /C calc'!A0", "[red]Lake[/red] :smile:", "$x^2$ & $\\oops$ 湖"]
COUNTIES = ["Vilas", "=1+1", "<r>A & B</r>", "Iron"]


@pytest.fixture(scope="module")
def hostile(_small, tmp_path_factory):
    site = tmp_path_factory.mktemp("workbook")
    data = shutil.copytree(_small, site / "data")
    lakes = pl.read_csv(data / "lakes.csv").with_columns(name=pl.Series(NAMES), county=pl.Series(COUNTIES))
    lakes.write_csv(data / "lakes.csv")
    run = Run(data, site / "out", year=2024)
    return run, opened(run)


def opened(run):
    return openpyxl.load_workbook(run.folder / "results.xlsx")


def summary(book):
    """The notes above the grid, and its rows."""
    rows = list(book["summary"].values)
    top = [row[0] for row in rows].index("Lake")
    notes = " ".join(row[0] for row in rows[:top] if row[0])
    return notes, [dict(zip(rows[top], row, strict=True)) for row in rows[top + 1 :]]


def test_it_opens_on_the_plan_and_then_each_lakes_verdict(hostile):
    run, book = hostile
    notes, rows = summary(book)
    assert (book.active.title, book.sheetnames[:2]) == ("harvest_plan", ["harvest_plan", "summary"])
    assert book.sheetnames[-1] == "about"
    assert sheets(run)["harvest_plan"][0]["note"].startswith("simulated data; ")
    assert "simulated" in notes
    assert NOT_LEGAL in notes
    assert {row["Lake"]: row["County"] for row in rows} == dict(zip(NAMES, COUNTIES, strict=True))
    ratios = [row["Harvest over production (Y/P)"] for row in rows]
    assert ratios == sorted(ratios, reverse=True)
    for row in rows:
        result, sure = (
            run[name].filter(wbic=row["WBIC"], year=2024).row(0, named=True) for name in ("lake_years", "intervals")
        )
        ahead = run["harvest_plan"].filter(wbic=row["WBIC"]).row(0, named=True)
        assert row["Verdict"].startswith("Overharvested" if result["overharvested"] else "Not overharvested")
        assert ("unsettled" in row["Verdict"]) == bool(result["unsettled"])
        assert row["Why the verdict is unsettled, or there is none"] == result["why_unsettled"]
        assert row["Y/P, high end of 90% interval"] == pytest.approx(sure["y_over_p_high"])
        assert row["Chance of overharvest"] == pytest.approx(sure["overharvest_probability"])
        assert row["Adults forecast for spring 2025"] == pytest.approx(ahead["adults"])
        assert row["Recommended harvest in 2025 (adults)"] == ahead["recommended_fish"]


def test_the_tables_are_complete_with_the_county_beside_the_lake(hostile):
    run, book = hostile
    assert set(book.sheetnames) == {"summary", "about", *(path.stem for path in matching(run.folder, "*.csv"))}
    assert "simulated" in book["about"]["A2"].value
    sheet = book["lake_years"]
    assert (sheet.freeze_panes, sheet["L1"].value, sheet["A2"].number_format) == ("C2", "biomass_kg_ha\n(kg/ha)", "0")
    assert sheet["L2"].value == pytest.approx(run["lake_years"].filter(year=2024)["biomass_kg_ha"][0])
    for name in ("lake_years", "intervals", "advice", "outlook"):
        assert [row[1:3] for row in book[name].values] == [("lake", "county"), *zip(NAMES, COUNTIES, strict=True)]
        assert next(book[name].values).count("county") == 1


def test_the_plan_is_by_county_and_most_sheets_are_hidden(hostile):
    run, book = hostile
    plan = sheets(run)["harvest_plan"]
    assert [row["county"] for row in plan] == ["<r>A & B</r>", "=1+1", "Iron", "Vilas"]
    for row in plan:
        stored = run["harvest_plan"].filter(wbic=row["wbic"]).row(0, named=True)
        assert row["adults_per_ha"] == pytest.approx(stored["adults"] / stored["area_ha"])
    assert set(pl.read_csv(run.folder / "harvest_plan.csv").columns) - {"simulated"} <= set(plan[0])
    hidden = [sheet.title for sheet in book if sheet.sheet_state == "hidden"]
    assert len(book.sheetnames) - len(hidden) <= 8
    about = " ".join(row[0] or "" for row in list(book["about"].values)[:8])
    assert all(name in about for name in hidden) and "Unhide" in about and "Unhide" in summary(book)[0]


def test_no_cell_is_a_formula(hostile):
    assert {cell.data_type for sheet in hostile[1] for row in sheet.iter_rows() for cell in row} <= set("snbd")


def test_a_lake_without_a_verdict_says_why_and_one_only_in_the_outlook_is_listed(small, tmp_path):
    def drop(name, wbic):
        rows = pl.read_csv(small / name, infer_schema=False)
        year = pl.col("year" if "year" in rows.columns else "date").str.contains("2024|2025")
        rows.filter(~((pl.col("wbic") == str(wbic)) & year)).write_csv(small / name)

    unsurveyed, cut_short = pl.read_csv(small / "lakes.csv")["wbic"][:2]
    for path in matching(small, "*.csv"):
        header = path.read_text("utf-8").partition("\n")[0].split(",")
        if "wbic" in header and {"year", "date"} & set(header):
            drop(path.name, unsurveyed)
            if path.name.startswith("creel"):
                drop(path.name, cut_short)
    rows = {row["WBIC"]: row for row in summary(opened(assess(tmp_path, {}, until=None, year=2024)))[1]}
    why = "Why the verdict is unsettled, or there is none"
    assert re.fullmatch(r"no creel; Y/P is at least 0\.\d\d", rows[cut_short][why])
    assert (rows[unsurveyed]["Verdict"], rows[unsurveyed]["Year"]) == ("No verdict", None)
    assert rows[unsurveyed][why] == "no estimate, spring survey or harvest in 2024"
    assert rows[unsurveyed]["Recommended harvest in 2025 (adults)"] > 0


def test_us_units_convert_values_and_headers_together(tmp_path):
    run = assess(tmp_path, simple_lake() | HARVEST, {"report.units": "us"}, until=None)
    book, metric = opened(run), run["lake_years"].row(0, named=True)
    row = dict(zip(*book["lake_years"].values, strict=True))
    assert row["production_lb_acre\n(lb/acre/year)"] == pytest.approx(metric["production_kg_ha"] * 0.892179)
    assert row["area_acres\n(acres)"] == pytest.approx(24.71054)
    assert row["density_per_acre\n(fish/acre)"] == pytest.approx(1000 / 24.71054)
    texts = " ".join(cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str))
    assert not re.findall(r"(?<![a-z])(?:kg|ha|mm|hectares?)(?![a-z])", texts)
    assert [row["Year"] for row in summary(book)[1]] == [2016]


def test_the_first_sheets_print_their_answers_on_one_pages_width(hostile):
    for name, answer in (("harvest_plan", "recommended_fish"), ("summary", "Verdict")):
        sheet = hostile[1][name]
        assert (sheet.page_setup.orientation, sheet.sheet_properties.pageSetUpPr.fitToPage) == ("landscape", True)
        heading_row = int(sheet.print_title_rows.rpartition("$")[2])
        printed = sheet[sheet.print_area.partition("!")[2].replace("$", "")][heading_row - 1]
        assert answer in [cell.value.partition("\n")[0] for cell in printed]
