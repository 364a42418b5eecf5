"""Creel files whose headers are known, and whose rows mean something else."""

import random

import pytest
import xlsxwriter

from tests.helpers import read
from tests.ingest.answers import answered

LAKES = {"lakes": "wbic,name,area_ha\n100,Made Up Lake,100"}


def file(header, rows):
    """Each row begins with its day of August."""
    return LAKES | {"creel": "\n".join([f"wbic,date,{header}", *(f"100,2024-08-{row}" for row in rows.split("|"))])}


def anglers(kept):
    return "|".join(f"06,{party},{n},3,4,{kept(party, n)}" for party in range(1, 5) for n in (1, 2, 3))


TRIPS, COUNTS = "creel_interviews", "creel_counts"
ONES = "|".join(f"{day},{hour}:00,1,9" for day in range(10, 18) for hour in (8, 9))
ASKED = {
    "party hours by the clock": (
        file("party_size,start,end,hours,kept", "06,2,7:00,11:00,8,1|06,4,6:00,14:00,32,0|07,1,9:00,10:00,1,0"),
        ("hours", "whole party", TRIPS, "hours", [4, 8, 1]),
    ),
    "party minutes": (
        file("party_size,start,end,minutes,kept", "06,2,7:00,9:00,240,1|07,3,6:00,7:00,180,0"),
        ("minutes", "whole party", TRIPS, "hours", [2, 1]),
    ),
    "party hours with no clock": (
        file("party_size,hours,kept", "|".join(f"06,{n},{n * h},0" for n in (1, 3, 4) for h in (1, 2, 3, 5))),
        ("hours", "whole party", TRIPS, "hours", [1, 2, 3, 5] * 3),
    ),
    "hours against the clock": (
        file("party_size,start,end,hours,kept", "06,1,7:00,9:00,6,1|07,1,7:00,10:00,7,0|08,1,7:00,8:00,5,0"),
        ("hours", "start and end", TRIPS, "hours", [2, 3, 1]),
    ),
    "hours dot minutes": (
        file("party_size,hrs,kept", "06,1,1.30,0|07,2,0.45,1|08,1,2.15,0|09,1,3,0"),
        ("hrs", "30 minutes", TRIPS, "hours", [1.5, 0.75, 2.25, 3]),
    ),
    "day length dot minutes": (
        file("anglers,day_length", "06,3,14.30|16,2,13.45|26,0,13.15"),
        ("day_length", "30 minutes", COUNTS, "day_hours", [14.5, 13.75, 13.25]),
    ),
    "part of a day": (
        file("party_size,hours,kept", "06,1,0.125,0|07,1,0.25,1|08,1,0.0625,0|09,1,0.1875,0"),
        ("hours", "part of a day", TRIPS, "hours", [3, 6, 1.5, 4.5]),
    ),
    "a short time that fits both ways": (
        file("party_size,start,end,kept", "06,1,5,605,0|07,1,830,1330,1"),
        ("start", "00:15", TRIPS, "hours", [6, 5]),
    ),
    "kept as a tick": (
        file("interview,party_size,hours,species,count,kept", "06,1,2,4,WAE,3,1|06,1,2,4,WAE,2,0|06,2,1,3,WAE,4,0"),
        ("kept", "whether", TRIPS, "kept", [3, 0]),
    ),
    "party's fish on each angler": (
        file("interview,angler_no,party_size,hours,harvested", anglers(lambda party, _: party)),
        ("harvested", "repeated", TRIPS, "kept", [1, 2, 3, 4]),
    ),
    "no count": (
        file("anglers,day_hours,Remarks", "06,4,10,|07,0,10,not counted: fog|08,0,10,no anglers seen|09,7,10,VOID"),
        ("Remarks", "left out", COUNTS, "anglers", [4, 0]),
    ),
    "autumn survey not done": (
        file("age0_caught,distance_miles,comments", "26,40,4,|27,0,4,not sampled - generator"),
        ("comments", "left out", "age0_surveys", "age0_caught", [40]),
    ),
    "sections with no row": (
        file("time,section,anglers,day_hours", "06,9:00,N,4,9|06,9:00,S,2,9|06,14:00,N,3,9|07,9:00,S,5,9"),
        ("anglers", "nobody", COUNTS, "anglers", [4, 2, 3, 0, 5, 0]),
    ),
    "times with no row": (
        file("time,anglers,day_hours", f"{ONES}|20,8:00,2,9"),
        ("anglers", "nobody", COUNTS, "anglers", [1] * 16 + [2, 0]),
    ),
    "shifts with no times": (
        file("shift,anglers,shift_hours", "06,AM,1,5|06,PM,0,5|07,A,3,5|07,B,4,5"),
        ("shift", "one shift", COUNTS, "shift", ["am", "am", "pm", "pm"]),
    ),
    "boats": (
        file("boats,shore_anglers,day_hours", "06,4,1,10|07,0,2,10"),
        ("boats", "by 2.5 ", COUNTS, "anglers", [10, 1, 0, 2]),
    ),
    "boats alone": (file("boats,day_hours", "06,4,10|07,0,10"), ("boats", "by 2 ", COUNTS, "anglers", [8, 0])),
}


@pytest.mark.parametrize("case", ASKED)
def test_an_answer_gives_the_right_values(tmp_path, case):
    files, (name, answer, table, column, right) = ASKED[case]
    before = read(tmp_path, files)
    assert "open_question" in before["data_cautions"]["caution_code"]
    after = answered(tmp_path, before, name, answer)
    assert sorted(after[table][column]) == sorted(right)
    assert after["open_questions"].is_empty()


READ = {
    "times without zeros": (
        file("party_size,start,end,kept", "06,1,1915,15,1|07,1,2045,45,0|08,1,30,430,0|09,1,830,1330,0"),
        (TRIPS, "hours", [5, 4, 4, 5]),
    ),
    "whole hours": (file("party_size,start,end,kept", "06,1,7,15,1|07,1,9,11,0"), (TRIPS, "hours", [8, 2])),
    "a whole hour among long times": (file("party_size,start,end,kept", "06,1,830,15,1"), (TRIPS, "hours", [6.5])),
    "kept in words": (
        file("interview,party_size,hours,count,kept", "06,1,2,4,3,Y|06,2,1,3,2,N"),
        (TRIPS, "kept", [3, 0]),
    ),
    "each angler's own fish": (
        file("interview,angler_no,party_size,hours,kept", anglers(lambda party, n: int(n <= party))),
        (TRIPS, "kept", [1, 2, 3, 3]),
    ),
    "ordinary remarks": (
        file("anglers,day_hours,notes", "06,0,10,nobody out|07,3,10,did not count kayaks|08,2,10,avoid the ramp"),
        (COUNTS, "anglers", [0, 3, 2]),
    ),
    "sections counted in turn": (
        file("time,section,anglers,day_hours", "06,9:00,N,4,9|06,9:30,S,2,9|07,9:00,N,3,9|07,9:30,S,5,9"),
        (COUNTS, "anglers", [4, 2, 3, 5]),
    ),
    "anglers per boat": (file("boats,anglers_per_boat,day_hours", "06,4,1.5,10|07,0,,10"), (COUNTS, "anglers", [6, 0])),
    "words in another order": (
        LAKES | {"creel": "wbic,dateSample,sizeParty,timeStart,timeEnd,amtKept\n100,2024-08-06,2,700,1130,1"},
        (TRIPS, "hours", [4.5]),
    ),
}


@pytest.mark.parametrize("case", READ)
def test_read_with_no_question(tmp_path, case):
    files, (table, column, right) = READ[case]
    tables = read(tmp_path, files)
    assert list(tables[table][column]) == right
    assert tables["open_questions"].is_empty()


def test_utc_takes_the_lakes_zone_with_its_summer_time(tmp_path):
    stamps = ("2024-08-17T01:00:00Z", "2024-08-20T05:30:00Z", "2024-12-20 05:30:00+00:00")
    counts = "\n".join(["wbic,date,anglers,day_hours", *(f"100,{stamp},3,10" for stamp in stamps)])
    tables = answered(tmp_path, read(tmp_path, LAKES | {"counts": counts}), "date", "Central")
    assert [str(day) for day in tables[COUNTS]["date"]] == ["2024-08-16", "2024-08-20", "2024-12-19"]
    assert "America/Chicago" in (tmp_path / "walleye.toml").read_text()


def test_plain_dates_as_r_writes_them_are_not_asked_about(tmp_path):
    assert read(tmp_path, file("anglers,day_hours", "06T00:00:00Z,3,10"))["open_questions"].is_empty()


@pytest.mark.slow
def test_honest_interviews_are_seldom_asked_about(tmp_path):
    draw, files = random.Random(1), {}
    for n in range(200):
        step, rows = draw.choice([0.01, 0.1, 0.25, 0.5, 1]), ["wbic,date,party_size,hours,caught,kept"]
        for day in range(draw.choice([4, 8, 15, 40])):
            hours = round(max(round(draw.lognormvariate(1, 0.5) / step), 1) * step, 2)
            party, caught = draw.choice([1, 2, 2, 3, 4]), int(draw.expovariate(0.7))
            kept = sum(draw.random() < 0.35 for _ in range(caught))
            rows.append(f"100,{1970 + n // 4}-{5 + n % 4}-{day % 28 + 1},{party},{hours},{caught},{kept}")
        files[f"creel{n}"] = "\n".join(rows)
    assert read(tmp_path, LAKES | files)["open_questions"]["file"].n_unique() <= 2


def test_wisconsins_interviews_with_their_words_reordered_in_a_workbook(tmp_path):
    header = (
        "wbic surveySeqNo intPartySeqNo dateSample anglersAmt timeStart timeEnd notFishingAmt fishSpeciesCode "
        "fishedPerc caughtAmt keptAmt"
    )
    with xlsxwriter.Workbook(tmp_path / "interviews.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, header.split())
        sheet.write_row(1, 0, [100, 7, 1, "2024-08-06", 2, 1915, 15, 0, "X22", 100, 3, 1])
        sheet.write_row(2, 0, [100, 7, 2, "2024-08-07", 1, 800, 1130, 30, "X22", 100, 2, 2])
    tables = read(tmp_path, LAKES)
    assert tables[TRIPS].select("party_size", "hours", "kept").rows() == [(2, 5, 1), (1, 3, 2)]
    assert tables["open_questions"].is_empty()


def test_an_hour_that_may_be_pm_is_not_moved_past_midnight_unasked(tmp_path):
    trips = "".join(f"\n1,2020-08-03,2,{times},1" for times in ("830,1130", "1700,8"))
    files = {"lakes": "wbic,name,area_ha\n1,Alder,100", "a": f"wbic,date,party_size,start,end,kept{trips}"}
    assert "clock_without_leading_zeros" in "".join(read(tmp_path, files)["open_questions"]["answers"])
