"""`check` and `run` agree."""

import json

import polars as pl
import pytest

from tests.helpers import KEY, assess, read, simple_lake, walleye, write
from walleye_cli.errors import WalleyeError
from walleye_cli.workflow.check.command import check
from walleye_cli.workflow.job.request import Request

LAKE = simple_lake()
TOTALS = "wbic,year,fishery,month,harvested\n"
COMPLETE = LAKE | {
    "totals": TOTALS + "100,2016,angling,,50\n100,2016,tribal,,10",
    "kept": "wbic,year,fishery,length_mm\n100,2016,angling,450",
}
NEAR_MISS = {"counts": "wbic,date,anglers\n100,2016-06-01,3"}
HABITAT = {"lakes": LAKE["lakes"], "secchi": "wbic,date,secchi_m\n100,2016-06-01,2.5"}


def without(name):
    return {key: value for key, value in COMPLETE.items() if key != name}


def checked(tmp_path, files, settings=None, **options):
    return check(Request(write(tmp_path / "data", files), tmp_path / "out", overrides=settings or {}, **options))


@pytest.mark.slow
def test_check_and_run_agree_on_wisconsin(exports, wisconsin, tmp_path):
    rows = check(Request(exports, tmp_path / "out"))["lake_years"]
    verdicts = wisconsin["lake_years"].select(*KEY, pl.col("y_over_p").is_not_null(), "reason", "flags")
    assert [(r["wbic"], r["year"], not r["lacks"], r["reason"], r["flags"]) for r in rows] == verdicts.rows()
    assert sum(not row["lacks"] for row in rows if row["year"] == 2016) == 8
    assert not any("usable data" in row["lacks"] for row in rows)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("files", "settings", "lacks"),
    [
        (COMPLETE, {}, []),
        (without("estimates"), {}, ["population estimate"]),
        (COMPLETE | {"estimates": "wbic,year,adults,cv\n100,2016,1000,0.9"}, {}, ["population estimate"]),
        (without("fyke"), {}, ["spring lengths"]),
        (without("aged"), {}, ["age-length key", "length-weight regression"]),
        (COMPLETE, {"production.min_fish": 500}, ["enough fish and ages"]),
        (without("lakes"), {}, ["lake area"]),
        (without("kept"), {}, ["angled lengths"]),
        (without("totals"), {}, ["creel", "spearing data"]),
        (without("totals"), {"harvest.tribal_fishery": False}, ["creel"]),
        (COMPLETE | {"totals": TOTALS + "100,2016,angling,5,50\n100,2016,tribal,,10"}, {}, ["full creel"]),
        (COMPLETE | {"totals": COMPLETE["totals"] + "\n100,2016,tribal,4,lots"}, {}, ["full spearing data"]),
    ],
)
def test_what_a_lake_year_lacks(files, settings, lacks, tmp_path):
    (row,) = checked(tmp_path, files, settings)["lake_years"]
    assert row["lacks"] == lacks
    assert assess(tmp_path, files, settings)["lake_years"]["y_over_p"].count() == (not lacks)


def test_enough_aged_fish_that_make_no_key_still_borrow(tmp_path):
    files = {
        name: COMPLETE[name] + "\n" + COMPLETE[name].split("\n", 1)[1].replace("2016", "2017")
        for name in ("fyke", "estimates", "totals")
    }
    files["more"] = "wbic,year,length_mm,age,count\n100,2017,400,5,60"
    rows = checked(tmp_path, COMPLETE | files)["lake_years"]
    assert [(row["lacks"], row["borrows"]) for row in rows] == [([], []), ([], ["ages", "weights", "angled lengths"])]


BAD_2015 = COMPLETE | {"more": "wbic,year,adults\n100,2015,lots\n100,2014,5"}
TWINS = {"lakes": "wbic,name,area_ha\n1,Bass,5\n2,Bass,5", "pe": "wbic,year,adults\n1,2016,5\n2,2016,5"}


@pytest.mark.parametrize(
    ("files", "options", "code"),
    [
        (COMPLETE, {"strict": True}, 0),
        (COMPLETE | NEAR_MISS, {}, 0),
        (COMPLETE | NEAR_MISS, {"strict": True}, 3),
        (COMPLETE | {"staff": "who,phone\nAnn,5"}, {"strict": True}, 0),
        (BAD_2015, {"strict": True, "year": 2016}, 3),
        (COMPLETE, {"year": 1990}, 3),
        (COMPLETE, {"lake": "Nowhere"}, 3),
        (COMPLETE, {"settings": {"status.threshold": "high"}}, 2),
        (COMPLETE | {"empty": b""}, {}, 3),
        ({"lakes": LAKE["lakes"]}, {}, 3),
        (NEAR_MISS, {}, 3),
        (HABITAT, {"year": 2016}, 3),
        (HABITAT | {"fyke": "wbic,year,length_mm,gear\nx,2016,400,FYKE NET"}, {}, 3),
        (TWINS, {"lake": "Bass"}, 2),
        (TWINS | NEAR_MISS, {"lake": "Bass", "strict": True}, 3),
        (
            COMPLETE | {"counts": "wbic,date,anglers,day_hours\n100,2016-06-01,3,16"},
            {"settings": {"creel.holidays": "XX"}},
            2,
        ),
    ],
)
def test_check_and_run_exit_alike(files, options, code, tmp_path):
    def exit_code(command):
        try:
            found = command(tmp_path, files, **options)
        except WalleyeError as error:
            return error.exit_code
        return 3 if command is checked and found["errors"] else 0

    assert (exit_code(checked), exit_code(assess)) == (code, code)


def test_a_folder_for_a_study_passes(tmp_path):
    found = checked(tmp_path, HABITAT, lake="plain")
    assert (found["errors"], found["lake_years"], found["study_inputs"]) == ([], [], ["secchi_readings"])


def test_every_problem_is_listed(tmp_path):
    found = checked(tmp_path, BAD_2015 | NEAR_MISS | {"a": b"", "b": b"\0\1"}, strict=True)
    named = zip(("a.csv", "b.csv", "more.csv", "counts.csv"), found["errors"], strict=True)
    assert all(file in error for file, error in named)
    assert (found["file_errors"], found["faults"], len(found["lake_years"])) == (2, 1, 3)


def test_the_command_shows_flags_and_lake_years_although_strict_fails(tmp_path):
    data = write(tmp_path, BAD_2015)
    shown = walleye("check", "--data", data, "--strict", code=3).stdout
    assert "3 lake-years; 1 with every kind" in shown
    assert "Plain Lake (100), 2015: 1 row of population estimates set aside" in shown
    found = json.loads(walleye("check", "--data", data, "--strict", "--year", 2016, "--json", code=3).stdout)
    assert (found["faults"], len(found["errors"])) == (0, 1)


def test_the_lines_that_an_error_gives_can_be_pasted_as_printed(tmp_path):
    interviews = "wbic,date,party_size,hours,species,kept\n1,2024-06-03,2,3,walleye,1\n1,2024-06-03,2,3,perch,4"
    data = write(tmp_path / "data", {"interviews": interviews})
    printed = walleye("check", "--data", data, code=3).stderr.splitlines()
    start = printed.index("[[files]]")
    write(data, {"walleye.toml": "\n".join(printed[start : start + 3])})
    assert read(data)["creel_interviews"]["kept"].sum() == 1


def test_a_total_of_0_beside_blank_strata_is_unknown(tmp_path):
    strata = "wbic,year,fishery,month,harvested\n1,2020,angling,5,\n1,2020,angling,6,"
    files = {"strata": strata, "totals": "wbic,year,fishery,harvested\n1,2020,angling,0"}
    assert assess(tmp_path, files, until="creel")["creel"]["harvested"].to_list() == [None]


def test_a_years_totals_are_those_of_the_field_sheets(tmp_path):
    files = {
        "lakes": "wbic,name,area_ha\n100,Plain Lake,10\n200,Young Lake,20",
        "fyke": "wbic,date,gear,length_mm,count\n100,2024-04-20,fyke,400,7\n100,2024-04-21,fyke,450,5",
        "marks": "wbic,year,marked,examined,recaptured\n100,2024,120,90,30",
        "interviews": "wbic,date,party_size,hours,kept\n100,2024-06-04,2,2,1\n100,2024-06-05,1,5,0",
        "spearing": "wbic,date,speared\n100,2024-04-25,37\n100,2024-04-26,20\n100,2023-04-26,99",
        "autumn": "wbic,date,age0_caught,distance_miles\n200,2024-09-20,12,2.5\n200,2024-09-21,30,3",
    }
    arguments = "check", "--data", write(tmp_path, files), "--year", 2024
    plain, young = json.loads(walleye(*arguments, "--json").stdout)["totals"]
    assert list(plain.values())[3:] == [12, 2, 120, 90, 30, 2, 3.5, 2, 57, None, None]
    assert (young["fish"], young["autumn_fish"], young["autumn_miles"]) == (None, 42, 5.5)
    printed = " ".join(walleye(*arguments).stdout.split())
    assert "Plain Lake 100 2024 12 / 2 120 / 90 / 30 2 / 3.5 57 / 2 - Young Lake 200 2024 - - - - 42 / 5.5" in printed
