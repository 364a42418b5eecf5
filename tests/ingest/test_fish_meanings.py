"""Rows of fish that mean something else than their headers say, and blanks that mean "as above"."""

import numpy as np
import polars as pl
import pytest

from tests.helpers import read
from tests.ingest.answers import answered

LAKES = "wbic,name,area_ha\n100,One Lake,100\n200,Two Lake,100"


def folder(path, header, rows, **more):
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    return read(path, {"lakes": LAKES, "fish": "\n".join(lines), **more})


def lengths(n, seed=1):
    return np.random.default_rng(seed).normal(460, 60, n).round().astype(int).tolist()


def flagged(tables, code):
    return sorted(set(tables["data_cautions"].filter(caution_code=code).select("wbic", "year").rows()))


@pytest.mark.parametrize("batches", [(9, 17, 14), (12, 12), (30,), (2, 3, 4, 5, 6, 7, 1)])
@pytest.mark.parametrize(
    ("kind", "how"), [("survey_fish", ("gear", "fyke")), ("harvested_fish", ("fishery", "tribal"))]
)
def test_a_total_beside_each_fish(tmp_path, batches, kind, how):
    rows = [(100, 2024, how[1], k, mm) for seed, k in enumerate(batches) for mm in lengths(k, seed)]
    found = folder(tmp_path, f"wbic,year,{how[0]},count,length_mm", sorted(rows, key=lambda row: row[-1]))
    assert flagged(found, "open_question") == [(100, 2024)]
    settled = answered(tmp_path, found, "count", "batch's total")
    assert (settled[kind]["count"].sum(), settled["open_questions"].height) == (sum(batches), 0)


def test_a_total_beside_the_first_fish(tmp_path):
    rows = [(100, 2024, "fyke", "" if i else k, mm) for k in (9, 17, 14) for i, mm in enumerate(lengths(k))]
    found = folder(tmp_path, "wbic,year,gear,count,length_mm", rows)
    assert answered(tmp_path, found, "count", "batch's total")["survey_fish"]["count"].sum() == 40


def test_true_tallies_raise_no_question(tmp_path):
    rng, rows = np.random.default_rng(0), []
    for lake in range(1, 400):
        for day in range(20, 20 + rng.integers(1, 6)):
            inches = (rng.normal(17, 2.5, rng.choice([5, 20, 60, 300])) * 2).round() / 2
            tally = zip(*np.unique(inches, return_counts=True), strict=True)
            rows += [(lake, f"2024-04-{day}", "fyke", *pair) for pair in tally]
    assert folder(tmp_path, "wbic,date,gear,length_in,count", rows)["open_questions"].is_empty()


@pytest.mark.parametrize(
    ("header", "usual", "other", "words"),
    [
        ("length_mm", 1, 10, "in cm"),
        ("length_mm", 1, 25.4, "in inches"),
        ("length_mm", 1, 2.54, "in tenths"),
        ("length_in", 25.4, 1, "in mm"),
        ("length_in", 25.4, 10, "in cm"),
        ("length_in", 25.4, 2.54, "in tenths"),
        ("length_cm", 10, 25.4, "in inches"),
    ],
)
def test_one_year_in_another_unit_of_length(tmp_path, header, usual, other, words):
    years = {2021: usual, 2022: other, 2023: usual}
    rows = [(100, f"{year}-04-21", "fyke", round(mm / size, 2)) for year, size in years.items() for mm in lengths(40)]
    found = folder(tmp_path, f"wbic,date,gear,{header}", rows)
    assert flagged(found, "open_question") == [(100, 2022)]
    settled = answered(tmp_path, found, header, words)
    assert settled["survey_fish"]["length_mm"].to_list() == pytest.approx(lengths(40) * 3, abs=0.2)
    assert settled["set_aside"].is_empty() and settled["open_questions"].is_empty()


@pytest.mark.parametrize(("size", "words"), [(1000, "in kg"), (453.592, "in pounds"), (28.3495, "in ounces")])
def test_one_lake_in_another_unit_of_weight(tmp_path, size, words):
    lakes = [(100, 2021, 1), (200, 2021, size), (100, 2022, 1)]
    rows = [(lake, year, mm, round(1e-5 * mm**3 / unit, 3)) for lake, year, unit in lakes for mm in lengths(20)]
    found = folder(tmp_path, "wbic,year,length_mm,weight_g", rows)
    assert flagged(found, "open_question") == [(200, 2021)]
    fish = answered(tmp_path, found, "weight_g", words)["subsample"]
    assert fish["weight_g"].to_list() == pytest.approx((1e-5 * fish["length_mm"] ** 3).to_list(), abs=1)


def test_young_fish_are_not_in_another_unit(tmp_path):
    catches = [("04-21", "fyke", 1), ("09-20", "boom shocker", 3), ("07-01", "seine", 10), ("06-25", "boom shocker", 9)]
    rows = [(100, f"2024-{day}", gear, mm // less) for day, gear, less in catches for mm in lengths(30)]
    rows += [(200, "2024-04-21", "fyke", mm) for mm in lengths(90)]
    assert folder(tmp_path, "wbic,date,gear,length_mm", rows)["open_questions"].is_empty()


@pytest.mark.parametrize("header", ["recap", "recaps"])
@pytest.mark.parametrize("recaptures", [(9, 6, 4, 0), (12, 1, 24, ""), (1, 1, 1, 0)])
def test_a_number_of_recaptures_in_a_tally(tmp_path, header, recaptures):
    rows = [(100, "2024-04-24", "boom shocker", 16 + i, 24, n) for i, n in enumerate(recaptures)]
    found = folder(tmp_path, f"wbic,date,gear,length_in,count,{header}", rows)
    fish = answered(tmp_path, found, header, "number of recaptures")["survey_fish"]
    assert (fish["count"].sum(), fish.filter("mark_found")["count"].sum()) == (96, sum(filter(None, recaptures)))


def test_numbers_marked_and_recaptured_in_one_tally(tmp_path):
    rows = [(100, "2024-04-21", "fyke", 16, 30, 5, 22), (100, "2024-04-21", "fyke", 17, 20, 0, 20)]
    found = folder(tmp_path, "wbic,date,gear,length_in,count,recap,mark_given", rows)
    found = answered(tmp_path, found, "recap", "number of recaptures")
    fish = answered(tmp_path, found, "mark_given", "number of fish marked")["survey_fish"]
    sums = fish.group_by("mark_found", "mark_given").agg(pl.col("count").sum()).sort("count")
    assert sums.rows() == [(False, False, 3), (True, False, 5), (False, True, 42)]


@pytest.mark.parametrize(
    ("fish", "corrected", "shuffled"), [(60, 2, False), (60, 4, True), (12, 1, False), (900, 60, False)]
)
def test_an_export_again_after_corrections(tmp_path, fish, corrected, shuffled):
    first = lengths(fish)
    second = [mm + 300 * (place % 10 == 5 and place < 10 * corrected) for place, mm in enumerate(first)]
    again = "".join(f"\n100,2024-04-24,fyke,{mm}" for mm in (sorted(second) if shuffled else second))
    header = "wbic,date,gear,length_mm"
    found = folder(tmp_path, header, [(100, "2024-04-24", "fyke", mm) for mm in first], again=header + again)
    assert found["survey_fish"].height == fish
    assert flagged(found, "files_differ") == [(100, 2024)]


@pytest.mark.parametrize("order", [list, sorted])
@pytest.mark.parametrize("fish", [30, 150, 3000])
def test_two_boats_on_one_night_add_up(tmp_path, order, fish):
    header = "wbic,date,gear,length_mm"
    other = "".join(f"\n100,2024-04-24,fyke,{mm}" for mm in order(lengths(fish, 2)))
    found = folder(tmp_path, header, [(100, "2024-04-24", "fyke", mm) for mm in order(lengths(fish))], b=header + other)
    assert found["survey_fish"].height == 2 * fish


def test_labels_on_the_first_row_only(tmp_path):
    """The row that names the second lake is of a perch, and so is the blank under it."""
    rows = [(100, "2023-04-20", "fyke", "walleye", 400), *[("", "", "", "", 410)] * 3]
    rows += [(200, "2024-04-20", "", "yellow perch", 200), ("", "", "", "", 210), ("", "", "", "walleye", 420)]
    found = folder(tmp_path, "wbic,date,gear,species,length_mm", rows)
    assert flagged(found, "open_question") == [(100, 2023), (200, 2024)]
    assert (100, 2023) in flagged(found, "rows_set_aside")
    fish = answered(tmp_path, found, "wbic", "Fill down")["survey_fish"]
    assert fish.select("wbic", "year", "length_mm").rows() == [
        (100, 2023, 400),
        *[(100, 2023, 410)] * 3,
        (200, 2024, 420),
    ]


def test_a_lake_named_once_in_a_list_of_estimates(tmp_path):
    rows = [("One Lake", 2020, 500), ("", 2022, 600), ("Two Lake", 2021, 700), ("", 2023, 800)]
    found = answered(tmp_path, folder(tmp_path, "lake,year,adults", rows), "lake", "Fill down")
    assert found["population_estimates"]["wbic"].to_list() == [100, 100, 200, 200]


@pytest.mark.parametrize("lake", ["", "1O0"])
def test_one_row_without_its_lake_flags_the_lake_year_around_it(tmp_path, lake):
    rows = [(lake if i == 5 else 100 if i < 10 else 200, 2024, "fyke", mm) for i, mm in enumerate(lengths(20))]
    found = folder(tmp_path, "wbic,year,gear,length_mm", rows)
    assert flagged(found, "rows_set_aside") == [(100, 2024)]
    assert found["open_questions"].is_empty()


def test_a_species_named_once_in_a_spearing_sheet(tmp_path):
    nights = [("walleye", 30), ("", 12), ("", 7), ("muskellunge", 2), ("", 1)]
    rows = [(100, f"2024-04-2{night}", "tribal", *catch) for night, catch in enumerate(nights)]
    found = answered(tmp_path, folder(tmp_path, "wbic,date,fishery,species,harvested", rows), "species", "Fill down")
    assert found["harvest_totals"]["harvested"].sum() == 49
