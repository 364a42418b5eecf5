"""From a recruitment code in a file to the lake's row of the plan. All records here are invented."""

import pytest

from tests.helpers import assess, one, read, simple_lake
from tests.ingest.answers import answered, write_answer
from walleye_cli.methods.outlook import recruitment

HEADER = "wbic,year,recruitment_code\n"


def groups(tables):
    """Each lake's group, and its code if that is not known."""
    codes = recruitment.known_codes([tables["recruitment_codes"]], 2020, undated=True)
    lakes = recruitment.with_group(codes.select("wbic").unique().sort("wbic"), codes)
    return lakes.select("recruitment", "unknown_code").rows()


@pytest.mark.parametrize(
    ("group", "codes"),
    [
        ("natural", ["NR", "C-NR", "c_nr", "C-", "C", "Natural"]),
        ("stocked", ["ST", "C-ST", "CST", "Stocked", "Stocked only"]),
        ("remnant", ["NR-2", "O-ST", "0-ST", "REM", "Remnant", "NONE", "No walleye"]),
    ],
)
def test_a_listed_code_has_its_group_and_raises_no_question(tmp_path, group, codes):
    tables = read(tmp_path, {"codes": HEADER + "".join(f"{n},2010,{code}\n" for n, code in enumerate(codes, 1))})
    assert groups(tables) == [(group, None)] * len(codes)
    assert tables["open_questions"].is_empty()


@pytest.mark.parametrize(("saved", "group"), [("Stocked only", "stocked"), ("REM", "remnant")])
def test_an_answer_saved_before_a_spelling_was_listed_still_serves(tmp_path, saved, group):
    write_answer(tmp_path, "codes.csv", {"values": {"recruitment_code": {"Stocked only": saved}}})
    assert groups(read(tmp_path, {"codes": HEADER + "1,2010,Stocked only"})) == [(group, None)]


def test_only_the_newest_code_counts_whether_known_or_not(tmp_path):
    rows = "1,2000,ST\n1,2010,Zq\n2,2000,Zq\n2,2010,ST\n3,2010,Zq\n3,2010,ST\n4,2000,ST\n4,2010,unknown"
    assert groups(read(tmp_path, {"codes": HEADER + rows})) == [(None, "ZQ"), *[("stocked", None)] * 3]


def test_an_unknown_code_has_no_group_and_is_flagged_until_its_meaning_is_given(tmp_path):
    def plan(files):
        return one(assess(tmp_path, files, until="outlook")["plan_steps"], wbic=100)

    without, data = plan(simple_lake()), tmp_path / "data"
    while_open = plan({"codes": HEADER + "100,2010,Put and take"})
    asked = read(data)
    assert answered(data, asked, "Put and take", "none of the others")["open_questions"].is_empty()
    for row in (while_open, plan({})):
        assert (row["recruitment"], row["recommended_fish"]) == (None, without["recommended_fish"])
        assert "code_unknown" in row["flag_codes"]
        assert "'PUT AND TAKE' is not known" in row["flags"]

    answered(data, asked, "Put and take", "ST: Stocking only")
    settled = plan({})
    assert settled["recruitment"] == "stocked"
    assert "code_unknown" not in settled["flag_codes"]


def test_an_unknown_code_in_a_lake_list_is_asked_about_and_flags_only_its_lake(tmp_path):
    tables = read(tmp_path, {"lakes": "wbic,area_ha,recruitment_code\n1,10,Put and take\n2,20,Stocked only"})
    assert tables["open_questions"].height == 1
    assert tables["data_cautions"].select("wbic", "year", "caution_code").rows() == [(1, None, "open_question")]
    assert answered(tmp_path, tables, "Put and take", "ST: Stocking only")["lakes"]["recruitment_code"][0] == "ST"
