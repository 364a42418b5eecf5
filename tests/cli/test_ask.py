"""`walleye check --ask`, and how questions and provisional results are shown. All records here are invented."""

import codecs
import datetime
import json
import tomllib

import openpyxl
import pytest
from typer.testing import CliRunner

from tests.helpers import assess, read, write
from walleye_cli.cli import prompts
from walleye_cli.cli.app import app
from walleye_cli.errors import DataError
from walleye_cli.workflow.ask import rule_file
from walleye_cli.workflow.ask.desk import Desk
from walleye_cli.workflow.job.request import Request

ESTIMATES = "wbic,year,adults,Zq,Zr\n100,2024,1000,a,7\n200,2024,2000,b,9"


def ask(folder, *lines):
    done = CliRunner().invoke(app, ["check", "--ask", "--data", str(folder)], input="".join(f"{x}\n" for x in lines))
    assert done.exception is None or isinstance(done.exception, SystemExit), done.output
    return done


def entries(folder):
    return tomllib.loads((folder / "walleye.toml").read_text())["files"]


def still_open(folder):
    return sorted(read(folder)["open_questions"]["name"])


def creel(year):
    """Each day of June has 10 anglers for 12 hours, who keep a walleye in 4 hours: 30 x 120 / 4 = 900 fish."""
    days = [datetime.date(year, 6, day) for day in range(1, 31)]
    return {
        f"trips_{year}": "Loch,Outing,Crew,Span,Creeled,Sky\n"
        + "".join(f"100,{day},2,120,1,sun\n100,{day},4,180,3,rain\n" for day in days),
        f"rounds_{year}": "Loch,Outing,Tallied,Dawn to dusk\n" + "".join(f"100,{day},10,12\n" for day in days),
    }


def test_an_unknown_agencys_creel_goes_from_refused_to_right_and_stays_right_next_year(tmp_path):
    with pytest.raises(DataError, match=r"rounds_2024\.csv was not read.*check --ask"):
        assess(tmp_path, creel(2024), until="creel")
    place = ["Loch", "wbic", "Outing"]
    counts = ["creel_counts", *place, "Tallied", "anglers", "Dawn to dusk"]
    trips = ["creel_interviews", *place, "Crew", "party_size", "Span", "minutes", "Creeled", "kept"]
    assert ask(tmp_path / "data", *counts, *trips, *["none"] * 3).exit_code == 0

    run = assess(tmp_path, creel(2025), until="creel")
    assert run["creel"].sort("year")["harvested"].to_list() == pytest.approx([900, 900])
    assert run["open_questions"].is_empty()


def test_check_shows_one_question_for_a_file_and_none_of_these_matter_closes_it(tmp_path):
    write(tmp_path, {"pe [old]": ESTIMATES})
    shown = CliRunner().invoke(app, ["check", "--data", str(tmp_path)])
    assert shown.exit_code == 0 and shown.output.count("Question:") == 1
    assert "The column 'Zq' (a, b) is not read" in shown.output
    (question,) = json.loads(CliRunner().invoke(app, ["check", "--json", "--data", str(tmp_path)]).output)["questions"]
    assert [point["name"] for point in question["points"]] == ["Zq", "Zr"]

    ask(tmp_path, "none")
    assert still_open(tmp_path) == []
    write(tmp_path, {"pe o": ESTIMATES.replace("2024", "2023")})
    assert still_open(tmp_path) == ["Zq", "Zr"]
    ask(tmp_path, "Read it in the same way")
    assert still_open(tmp_path) == []


@pytest.mark.parametrize(("lines", "left"), [(["1"], ["Zr"]), (["", "99", "1"], ["Zq"]), (["q", "1"], ["Zq", "Zr"])])
def test_what_is_skipped_or_not_reached_stays_open(tmp_path, lines, left):
    ask(write(tmp_path, {"pe": ESTIMATES}), *lines)
    assert still_open(tmp_path) == left


def test_an_interruption_keeps_the_answers_so_far(tmp_path, monkeypatch):
    lines = ["1"]

    def typed(_):
        if not lines:
            raise KeyboardInterrupt
        return lines.pop()

    monkeypatch.setattr(prompts, "typed", typed)
    assert ask(write(tmp_path, {"pe": ESTIMATES})).exit_code == 130
    assert still_open(tmp_path) == ["Zr"]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["pe.csv", "walleye.toml"]


def test_a_typed_year_is_not_given_to_next_years_file(tmp_path):
    ask(
        write(tmp_path, {"pe_2024": "wbic,Grown\n100,1000"}),
        "population_estimates",
        "same",
        "year",
        "24",
        2024,
        "Grown",
    )
    write(tmp_path, {"pe_2025": "wbic,Grown\n100,1200"})
    with pytest.raises(DataError, match=r"pe_2025\.csv should be population_estimates, but has no column for: year"):
        read(tmp_path)
    ask(tmp_path, "Give it what it lacks", "same", "year", 2025)
    assert read(tmp_path)["population_estimates"].select("year", "adults").rows() == [(2024, 1000), (2025, 1200)]


def test_an_answer_is_not_spread_to_another_year_of_another_layout(tmp_path):
    ask(write(tmp_path, {"pe_2024": ESTIMATES, "pe_2023": "wbic,year,adults\n100,2023,5"}), "none")
    assert entries(tmp_path) == [{"pattern": "/pe_2024.csv", "ignore_columns": ["Zq", "Zr"]}]


@pytest.mark.parametrize("wbic", [201200, 2012])
def test_a_lakes_number_in_a_name_is_not_taken_for_a_year(tmp_path, wbic):
    ask(write(tmp_path, {f"pe_{wbic}": "year,adults\n2024,1000"}), "population_estimates", "same", "wbic", wbic)
    assert [entry["pattern"] for entry in entries(tmp_path)] == [f"/pe_{wbic}.csv"]


def test_an_answer_is_for_its_own_sheet(tmp_path):
    book = openpyxl.Workbook()
    for title, year in (("north", "2024"), ("south", "2023")):
        sheet = book.create_sheet(title)
        for line in ESTIMATES.replace("2024", year).splitlines():
            sheet.append(line.split(","))
    book.save(tmp_path / "pe.xlsx")
    ask(tmp_path, "none")
    assert set(read(tmp_path)["open_questions"]["file"]) == {"pe.xlsx [south]"}


def test_a_unit_settles_a_file_that_could_not_be_read(tmp_path):
    ask(write(tmp_path, {"lakes": "wbic,size\n100,250"}), "'size' is area_acres")
    assert read(tmp_path)["lakes"]["area_ha"][0] == pytest.approx(101.17, abs=0.01)


TYPED = """\
# Señor Lake's settings
[[files]]
pattern = "PE.csv"  # from the field office
ignore_columns = ["a"]  # checked
[files.values.sex]
1 = "M"

# Show pounds.
[report]
units   = 'us'

[[files]]
pattern = "other.csv"
# The end"""


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(b"", "utf-8"), (b"", "cp1252"), (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le")],
)
def test_writing_keeps_what_the_user_typed(tmp_path, line_end, mark, encoding):
    path = tmp_path / "walleye.toml"
    path.write_bytes(mark + TYPED.replace("\n", line_end).encode(encoding))
    answer = {"pattern": "pe.csv", "ignore_columns": ["b"], "values": {"sex": {"2": "F"}}, "columns": {"se": 'a "b"'}}
    rule_file.add(path, [answer, {"pattern": "new.csv", "kind": "lakes"}])

    assert path.read_bytes().startswith(mark + "# Señor".encode(encoding))
    text = path.read_bytes()[len(mark) :].decode(encoding)
    assert text.count("\n") == text.count(line_end) and ("\r" in text) == ("\r" in line_end)
    kept = [line for line in text.splitlines() if line in TYPED.splitlines() and line]
    assert kept == [*(line for line in TYPED.splitlines() if line and "checked" not in line), "[[files]]"]
    assert 'ignore_columns = ["a", "b"]  # checked' in text
    first, _, new = tomllib.loads(text)["files"]
    assert first["values"] == {"sex": {"1": "M", "2": "F"}} and first["columns"] == {"se": 'a "b"'}
    assert new == {"pattern": "new.csv", "kind": "lakes"}


def test_entries_written_as_a_list_are_added_to(tmp_path):
    ask(write(tmp_path, {"pe": ESTIMATES, "walleye.toml": 'files = [{ pattern = "x", ignore = true }]'}), "none")
    assert still_open(tmp_path) == []


@pytest.mark.parametrize(
    ("records", "cause"),
    [
        (
            "wbic,year,adults\n#FORMULA!,#FORMULA!,#FORMULA!",
            "Every row of a.csv was set aside. Row 2.*formula with no stored value",
        ),
        ("wbic,year,adults\n100,lately,5", "Every row of a.csv was set aside. Row 2, column 'year'"),
        ("wbic,year,species,adults\n100,2024,Northern Pike,5", "no usable row of the species.*Northern Pike"),
        ("Loch,Grown\n100,5", "a.csv was not read.*check --ask"),
    ],
)
def test_a_run_with_no_records_names_the_cause(tmp_path, records, cause):
    with pytest.raises(DataError, match=cause) as refusal:
        assess(tmp_path, {"a": records, "lakes": "wbic,area_ha\n100,50"})
    assert "needs" not in str(refusal.value)


def offers(folder):
    """The rules on offer for each file or sheet that could not be read."""
    subjects = Desk(Request(folder, folder / "unused")).unsettled()
    return {subject.name: [answer.rule for answer in subject.answers] for subject in subjects if subject.failed}


def ignoring(header):
    return {"ignore_columns": [header]}


def reading(header, *ours):
    return [*({"columns": {name: header}} for name in ours), ignoring(header)]


LENGTHS, AREAS = ("length_mm", "length_cm", "length_in"), ("area_ha", "area_acres", "area_m2", "area_km2")
REPEATED = "wbic,year,adults,adults\n100,2024,5,6"
FAULTS = {
    "repeated": (REPEATED, [ignoring("adults")]),
    "decimal": ("wbic;area_ha\n100;1,234", [{"decimal": "."}, {"decimal": ","}, *reading("area_ha", *AREAS)]),
    "date": ("wbic;date;adults\n100;04/05/2024;5", [{"date_order": "mdy"}, {"date_order": "dmy"}, ignoring("date")]),
    "size": ("wbic,Size\n100,250", reading("Size", *AREAS)),
    "no unit": ("wbic,year,gear,length\n100,2024,fyke,40", reading("length", *LENGTHS)),
    "wrong unit": ("wbic,year,gear,length_in\n" + "100,2024,fyke,400\n" * 12, reading("length_in", *LENGTHS)),
    "serial": (
        "wbic,year,gear,length_mm,count\n" + "".join(f"100,2024,fyke,400,{n}\n" for n in range(1, 13)),
        [ignoring("count")],
    ),
    "total": ("wbic,year,fishery,length_mm,harvested\n100,2024,tribal,400,7", reading("harvested", "count")),
    "parties": (
        "wbic,date,party_size,hours,species,kept\n100,2024-06-01,2,6,walleye,1\n100,2024-06-01,2,6,perch,1",
        [{"constants": {"row_per": "species"}}, {"constants": {"row_per": "party"}}],
    ),
}


@pytest.mark.parametrize("reworded", [False, True])
@pytest.mark.parametrize("fault", FAULTS)
def test_an_error_offers_its_answers_however_it_is_worded(tmp_path, monkeypatch, fault, reworded):
    if reworded:
        monkeypatch.setattr(DataError, "__str__", lambda _: "Something is amiss with the decimal in 'wbic'.")
    records, answers = FAULTS[fault]
    assert offers(write(tmp_path, {"a": records})) == {"a.csv": answers}


def test_a_files_name_brings_no_answers(tmp_path):
    shown = ask(write(tmp_path, {"encoding_decimal": REPEATED}), "q").output
    assert "Do not read the column 'adults'" in shown
    assert "decimal mark" not in shown


def test_a_header_misspelt_in_the_settings_is_mended_by_the_nearest(tmp_path):
    rule = '[[files]]\npattern = "pe.csv"\ncolumns = { adults = "Grwon" }'
    ask(write(tmp_path, {"pe": "wbic,year,Grown\n100,2024,5", "walleye.toml": rule}), "'Grown' is adults")
    assert read(tmp_path)["population_estimates"]["adults"].to_list() == [5]


def test_an_error_belongs_to_its_own_sheet(tmp_path):
    book = openpyxl.Workbook()
    for title, records in (("north", ESTIMATES), ("south", REPEATED)):
        sheet = book.create_sheet(title)
        for line in records.splitlines():
            sheet.append(line.split(","))
    book.save(tmp_path / "pe.xlsx")
    assert offers(tmp_path) == {"pe.xlsx [south]": [ignoring("adults")]}
