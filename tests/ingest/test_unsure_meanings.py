"""Where a second reading is only likely, it is asked about, and not taken."""

from tests.helpers import read
from tests.ingest.answers import answered


def test_a_night_with_only_an_unknown_code_is_no_certain_zero(tmp_path):
    rows = "100,2020-09-20,walleye,84,4\n100,2020-09-20,muskellunge,2,4\n100,2021-09-20,WE,63,4"
    tables = read(tmp_path, {"autumn": "wbic,date,species,age0,distance_miles\n" + rows})
    assert tables["age0_surveys"]["year"].to_list() == [2020]
    assert tables["open_questions"].height == 1


def test_yes_beside_the_fish_caught_is_a_question(tmp_path):
    rows = "100,2024-08-06,2,4,11,Y\n100,2024-08-07,2,3,2,N"
    tables = read(tmp_path, {"interviews": "wbic,date,party_size,hours,caught,kept\n" + rows})
    assert 11 not in tables["creel_interviews"]["kept"]
    assert answered(tmp_path, tables, "kept", "whether")["creel_interviews"]["kept"].to_list() == [11, 0]
