"""Zeros with no row, copies, running totals, shared totals and densities, on invented rows."""

import random

import pytest

from tests.helpers import read
from tests.ingest.answers import answered

LAKES = {"lakes": "wbic,name,area_acres\n1,Alder,100\n2,Birch,300\n3,Cedar,600"}


def sheet(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def nights(fish, lake=1):
    return [(lake, f"2024-04-{10 + night}", "tribal", number) for night, number in enumerate(fish)]


def autumn(tables):
    sums = tables["age0_surveys"].select("year", "age0_caught", "distance_miles").group_by("year").sum()
    return sorted(sums.rows())


def test_an_autumn_with_other_species_only_is_a_zero_over_its_distance_once(tmp_path):
    rows = [(2020, "walleye", 8, 4), (2020, "muskellunge", 2, 4), (2020, "bluegill", 90, 0.5)]
    rows += [(2021, "bluegill", 70, 0.5), (2021, "muskellunge", 3, 4), (2021, "northern pike", "", 4)]
    tables = read(tmp_path, LAKES | {"a": sheet("wbic,year,species,yoy,distance_miles", [(1, *row) for row in rows])})
    assert autumn(tables) == [(2020, 8, 4), (2021, 0, 4)]
    assert tables["open_questions"].is_empty() and tables["data_cautions"].is_empty()


def test_a_station_with_no_walleye_adds_its_distance(tmp_path):
    rows = [("A", "walleye", 8), ("A", "muskellunge", 1), ("B", "muskellunge", 2), ("B", "bluegill", 2)]
    text = sheet("wbic,date,station,species,yoy,distance_miles", [(1, "2020-09-20", *row, 0.5) for row in rows])
    assert autumn(read(tmp_path, LAKES | {"a": text})) == [(2020, 8, 1)]


def test_no_zero_is_made_where_the_walleye_are_in_a_bad_row_or_another_file(tmp_path):
    header = "wbic,date,species,yoy,distance_miles"
    others = [(lake, "2020-09-20", species, 2, 4) for lake in (1, 2) for species in ("muskellunge", "bluegill")]
    files = {"a": sheet(header, [*others, (2, "2020-19-40", "walleye", 5, 4)])}
    files["b"] = sheet(header, [(1, "2020-09-20", "walleye", 9, 4)])
    assert autumn(read(tmp_path, LAKES | files)) == [(2020, 9, 4)]


def test_a_creel_with_no_walleye_row_is_asked_about_and_a_month_is_zero(tmp_path):
    rows = [(1, 5, "walleye", 40), (1, 6, "bluegill", 70), (2, 5, "bluegill", 9), (2, 5, "muskellunge", 1)]
    tables = read(
        tmp_path,
        LAKES | {"a": sheet("year,fishery,wbic,month,species,harvested", [(2024, "angling", *r) for r in rows])},
    )
    assert tables["harvest_totals"].select("wbic", "month", "harvested").rows() == [(1, 5, 40), (1, 6, 0)]
    assert answered(tmp_path, tables, "species", "is a 0")["harvest_totals"].filter(wbic=2)["harvested"].to_list() == [
        0
    ]


def test_spring_nights_are_left_out_and_asked_about_if_they_have_fish(tmp_path):
    def text(in_may):
        return sheet("wbic,date,yoy,distance_miles", [(1, "2020-05-02", in_may, 3), (1, "2020-09-20", 30, 3)])

    assert autumn(read(tmp_path, LAKES | {"a": text(0)})) == [(2020, 30, 3)]
    assert autumn(answered(tmp_path, read(tmp_path, {"a": text(7)}), "yoy", "left out")) == [(2020, 30, 3)]


def test_march_spearing_is_of_that_spring_and_march_angling_of_the_season_before(tmp_path):
    rows = [(1, "2024-03-29", "tribal", 4), (1, "2024-03-01", "angling", 5), (1, "2024-02-01", "tribal", 6)]
    fish = "wbic,year,month,day,fishery,length_in\n1,2024,3,29,tribal,17"
    tables = read(tmp_path, LAKES | {"a": sheet("wbic,date,fishery,harvested", rows), "b": fish})
    assert dict(tables["harvest_totals"].select("harvested", "year").rows()) == {4: 2024, 5: 2023, 6: 2023}
    assert tables["harvested_fish"]["year"].to_list() == [2024]


DRAW = random.Random(1)
FISH = [(1, "2024-04-20", "fyke", DRAW.randrange(300, 600)) for _ in range(30)]
PARTIES = [(1, f"2024-06-{10 + n // 6}", DRAW.randint(1, 3), DRAW.randint(2, 30) / 4, n % 2) for n in range(24)]
PLANTS = [(1, 2020, "fry", 41230), (2, 2020, "fry", 8312), (2, 2021, "fry", 977)]
AUTUMNS = [(1, 2020, 31, 2), (1, 2021, 112, 2), (1, 2022, 58, 2)]
MONTHS = [(1, 2024, "angling", month, fish) for month, fish in zip(range(5, 12), range(11, 99, 12), strict=False)]
SPEARED, SURVEY = "wbic,date,fishery,harvested", "wbic,date,age0,distance_miles"
# The header, the rows, the column asked about, words of the answer, and the table and column with their right sum.
ASKED = {
    "nights twice": (SPEARED, nights([37, 64, 23]) * 2, "harvested", "copies", "harvest_totals.harvested", 124),
    "nights thrice": (SPEARED, nights([37, 64, 23]) * 3, "harvested", "copies", "harvest_totals.harvested", 124),
    "sorted twice": (SPEARED, sorted(nights([37, 64, 23]) * 2), "harvested", "copies", "harvest_totals.harvested", 124),
    "some fish twice": ("wbic,date,gear,length_mm", FISH + FISH[8:20], "length_mm", "copies", "survey_fish.count", 30),
    "parties twice": ("wbic,date,party_size,hours,kept", PARTIES * 2, "date", "copies", "creel_interviews.kept", 12),
    "plants twice": ("wbic,year,life_stage,stocked", PLANTS * 2, "stocked", "copies", "stockings.stocked", 50519),
    "autumns twice": ("wbic,year,age0,distance_miles", AUTUMNS * 2, "age0", "copies", "age0_surveys.age0_caught", 201),
    "running nights": (
        SPEARED, nights([9, 21, 21, 48, 77, 83, 96])[::-1], "harvested", "to date", "harvest_totals.harvested", 96,
    ),
    "running months": ("wbic,year,fishery,month,harvest", MONTHS, "harvest", "to date", "harvest_totals.harvested", 83),
    "total on each night": (SPEARED, nights([184] * 4), "harvested", "counts once", "harvest_totals.harvested", 184),
    "night on each band": (
        f"{SPEARED},band", [(*row, band) for row in nights([37, 64, 23]) for band in "AB"],
        "harvested", "counts once", "harvest_totals.harvested", 124,
    ),
    "distance on each row": (
        SURVEY, [(1, "2020-09-20", fish, 2.3) for fish in (4, 9, 2)],
        "distance_miles", "counts once", "age0_surveys.distance_miles", 2.3,
    ),
    "per acre": ("wbic,year,pe\n1,2024,3.6", [(2, 2024, 2)], "pe", "per acre", "population_estimates.adults", 960),
    "per hectare": ("wbic,year,pe", [(1, 2024, 2.471)], "pe", "per hectare", "population_estimates.adults", 100),
    "harvest per acre": (
        "wbic,year,fishery,harvest", [(1, 2024, "angling", 0.4), (2, 2024, "angling", 1.1)],
        "harvest", "per acre", "harvest_totals.harvested", 370,
    ),
    "estimate of three lakes": (
        "wbic,year,pe,se", [(lake, 2024, 4017, 412) for lake in (1, 2, 3)],
        "pe", "by area", "population_estimates.adults", 4017,
    ),
    "harvest of two lakes": (
        SPEARED, nights([237, 164]) + nights([237, 164], 2), "harvested", "by area", "harvest_totals.harvested", 401,
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", ASKED)
def test_the_question_has_an_answer_that_gives_the_right_value(name, tmp_path):
    header, rows, asked, answer, look, right = ASKED[name]
    tables = read(tmp_path, LAKES | {"a": sheet(header, rows)})
    # No estimate rests on stockings.
    assert ("open_question" in tables["data_cautions"]["caution_code"]) == (asked != "stocked")
    tables = answered(tmp_path, tables, asked, answer)
    table, column = look.split(".")
    assert tables[table][column].sum() == pytest.approx(right, rel=1e-4)
    assert tables["open_questions"].is_empty()


HONEST = {
    "a short rise": {"a": sheet(SPEARED, nights([9, 21, 48, 77]))},
    "two equal nights": {"a": sheet(SPEARED, nights([25, 25]))},
    "half-mile stations": {"a": sheet(SURVEY, [(1, "2020-09-20", fish, 0.5) for fish in (4, 9, 2)])},
    "an estimate with a fraction": {"a": "wbic,year,pe\n1,2024,449.8\n2,2024,9"},
    "round estimates": {"a": "wbic,year,pe\n1,2024,1500\n2,2024,1500"},
    "a listed chain": {"a": "wbic,year,pe\n1,2024,4017\n2,2024,4017", "chains": "chain,wbic\nTwin,1\nTwin,2"},
    "two nets' tallies": {
        "a": sheet("wbic,date,gear,length_in,count", [(1, "2024-04-20", "fyke", n, 1) for n in range(12, 20)] * 2)
    },
}


@pytest.mark.parametrize("name", HONEST)
def test_what_may_well_be_chance_raises_no_question(name, tmp_path):
    assert read(tmp_path, LAKES | HONEST[name])["open_questions"].is_empty()


def test_a_lake_written_two_ways_gets_no_false_zero(tmp_path):
    rows = [(1, "Alder", "walleye", 40), (1, "", "muskellunge", 2), (1, "ALDER", "bluegill", 9)]
    rows += [("", "Alder", "northern pike", 1)]
    text = sheet("year,distance_miles,wbic,lake,species,yoy", [(2020, 4, *row) for row in rows])
    assert autumn(read(tmp_path, LAKES | {"a": text})) == [(2020, 40, 4)]


def test_a_summer_night_of_other_species_is_asked_about_and_is_no_zero(tmp_path):
    rows = [(1, "2020-09-20", "walleye", 40, 4), (1, "2021-07-20", "largemouth bass", 25, 2)]
    tables = read(tmp_path, LAKES | {"a": sheet("wbic,date,species,yoy,distance_miles", rows)})
    assert autumn(tables) == [(2020, 40, 4)]
    assert "no_row_is_zero" in tables["open_questions"]["answers"].item()


def test_the_walleyes_code_among_other_words_is_asked_about(tmp_path):
    rows = [(1, 2020, "walleye", 30, 4), (1, 2021, "WAE YOY", 25, 4)]
    tables = read(tmp_path, LAKES | {"a": sheet("wbic,year,species,yoy,distance_miles", rows)})
    assert tables["open_questions"]["name"].to_list() == ["WAE YOY", "species"]
