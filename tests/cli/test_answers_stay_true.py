"""How far a saved answer reaches, and when a later file is asked about again. All records here are invented."""

import pytest

from tests.cli.test_ask import ESTIMATES, ask, entries, still_open
from tests.cli.test_saving_answers import terminal
from tests.helpers import read, write
from walleye_cli.ingest.formats.discover import matches


def estimates(folder):
    return sorted(read(folder)["population_estimates"].select("wbic", "year", "adults").rows())


def at_terminal(folder, *lines):
    """Type the lines at a real terminal, and wait until the answers are saved."""
    with terminal(folder) as (_, press):
        press("".join(f"{line}\n" for line in lines), until=f"in {folder}")


def test_one_files_lake_is_not_given_to_next_years_file(tmp_path, posix):
    write(tmp_path, {"pe_2023": "year,adults\n2023,1054", "pe_2024": "year,adults\n2024,5200"})
    at_terminal(
        tmp_path, "population_estimates", "same", "wbic", 100, "all", "Give it what it lacks", "same", "wbic", 200
    )
    assert estimates(tmp_path) == [(100, 2023, 1054), (200, 2024, 5200)]


def test_an_answer_stays_out_of_other_folders(tmp_path, posix):
    (tmp_path / "Lake2").mkdir()
    write(tmp_path, {"pe": "year,adults\n2023,1054", "Lake2/pe": "year,adults\n2022,4000"})
    at_terminal(tmp_path, "", "population_estimates", "same", "wbic", 100)
    assert estimates(tmp_path) == [(100, 2023, 1054)]


def test_only_a_leading_slash_anchors_a_pattern():
    assert matches("pe.csv", "a/pe.csv") and matches("./pe.csv", "a/pe.csv") and matches("/A/p?.csv", "a/pe.csv")
    assert not matches("/pe.csv", "a/pe.csv") and not matches("/*.csv", "a/pe.csv")


@pytest.mark.parametrize(
    ("reply", "pattern"), [("all", "/pe_20??.csv"), ("only", "/pe_2023.csv"), ("q", "/pe_2023.csv")]
)
def test_the_other_files_of_a_wider_pattern_are_shown_first(tmp_path, reply, pattern):
    write(tmp_path, {"pe_2023": ESTIMATES.replace("2024", "2023"), "pe_2024": ESTIMATES})
    assert "also apply to:\n    pe_2024.csv" in ask(tmp_path, "none", reply).output
    assert [entry["pattern"] for entry in entries(tmp_path)] == [pattern]


def fyke(year, counts):
    rows = (f"100,{year},fyke,{15 + place / 2},{count}\n" for place, count in enumerate(counts))
    return {f"fyke_{year}": "wbic,year,gear,length_in,Count\n" + "".join(rows)}


@pytest.mark.parametrize(("answer", "fish"), [(1, 8), (2, 236)])
def test_an_ignored_count_that_becomes_a_tally_is_asked_about_for_that_file(tmp_path, answer, fish):
    rule = {"walleye.toml": '[[files]]\npattern = "fyke_20??.csv"\nignore_columns = ["Count"]\n'}
    write(tmp_path, rule | fyke(2023, range(1, 13)) | fyke(2024, [80, 60, 45, 30, 12, 5, 3, 1]))
    assert read(tmp_path)["open_questions"].select("file", "name").rows() == [("fyke_2024.csv", "Count")]
    ask(tmp_path, answer)
    assert still_open(tmp_path) == []
    caught = read(tmp_path)["survey_fish"]
    assert [caught.filter(year=year)["count"].sum() for year in (2023, 2024)] == [12, fish]
    write(tmp_path, fyke(2025, [9, 4, 7]))
    assert read(tmp_path)["open_questions"]["file"].to_list() == ["fyke_2025.csv"]


def test_a_files_own_column_is_used_in_place_of_a_constant_and_asked_about(tmp_path):
    files = {
        "walleye.toml": '[[files]]\npattern = "harvest_20??.csv"\nconstants = { fishery = "angling" }\n',
        "harvest_2023": "wbic,year,harvested\n100,2023,154",
        "harvest_2024": "wbic,year,fishery,harvested\n100,2024,angling,100\n100,2024,tribal,60",
    }
    write(tmp_path, files)
    truth = [(2023, "angling", 154), (2024, "angling", 100), (2024, "tribal", 60)]
    for left in (["fishery"], []):
        assert still_open(tmp_path) == left
        assert sorted(read(tmp_path)["harvest_totals"].select("year", "fishery", "harvested").rows()) == truth
        assert ask(tmp_path, 1).exit_code == 0


def test_a_sign_that_was_chance_in_one_file_is_asked_about_in_the_next(tmp_path):
    def nights(year):
        rows = (f"100,{year}-04-{day},{(day - 9) * 20 + day % 3}\n" for day in range(10, 24))
        return {f"spearing_{year}": "wbic,date,speared\n" + "".join(rows)}

    ask(write(tmp_path, nights(2023)), "none")
    assert entries(tmp_path) == [{"pattern": "/spearing_2023.csv", "meanings": {"running_total": False}}]
    write(tmp_path, nights(2024))
    assert read(tmp_path)["open_questions"]["file"].to_list() == ["spearing_2024.csv"]


@pytest.mark.parametrize(("answer", "fishery"), [(1, "angling"), (2, "tribal")])
def test_a_constant_that_a_header_contradicts_is_asked_about(tmp_path, answer, fishery):
    files = {
        "walleye.toml": '[[files]]\npattern = "harvest_20??.csv"\nconstants = { fishery = "angling" }\n',
        "harvest_2023": "wbic,year,harvested\n100,2023,154",
        "harvest_2024": "wbic,year,speared\n100,2024,60",
    }
    assert still_open(write(tmp_path, files)) == ["speared"]
    ask(tmp_path, answer)
    assert still_open(tmp_path) == []
    write(tmp_path, {"harvest_2025": "wbic,year,harvested\n100,2025,99"})
    found = sorted(read(tmp_path)["harvest_totals"].select("year", "fishery", "harvested").rows())
    assert found == [(2023, "angling", 154), (2024, fishery, 60), (2025, "angling", 99)]
