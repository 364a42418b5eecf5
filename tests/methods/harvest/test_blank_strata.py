"""A creel stratum with no figure: one question for the file, and a flag only where it may matter."""

import json

import pytest

from tests.helpers import assess, one, read, simple_lake

HEADER = "wbic,year,fishery,month,day_type,harvested\n"
SEASON = (5, 6, 7, 8, 9, 10, 12, 1, 2)


def creel(wbic, changes=None, months=SEASON):
    """10 fish in each of 18 strata. `changes` has other cells by (month, day type); None leaves out the row."""
    cells = {(month, days): 10 for month in months for days in ("weekday", "weekend")} | (changes or {})
    return "".join(f"{wbic},2016,angling,{m},{d},{fish}\n" for (m, d), fish in cells.items() if fish is not None)


MAY, FEBRUARY = (5, "weekend"), (2, "weekday")
ROWS = (
    HEADER
    + creel(1, {MAY: ""})
    + creel(2, {MAY: None})
    + creel(3, {FEBRUARY: ""})
    + creel(4, months=range(5, 11))
    + creel(5)
)
ANGLED = "wbic,year,fishery,length_mm\n1,2016,angling,450"


def answered(meaning):
    return {"files": [{"pattern": "strata.csv", "constants": {"blank_strata": meaning}}]}


@pytest.mark.parametrize(
    ("meaning", "flags", "lacking"),
    [
        (None, ["blank_strata", "blank_strata", None, "no_winter", None], [None] * 5),
        ("unknown", ["blank_strata", "blank_strata", None, "no_winter", None], [None] * 5),
        ("none kept", [None, None, None, "no_winter", None], [None] * 5),
        (
            "not sampled",
            [None, None, "blank_strata", None, None],
            ["1 unsampled stratum", "1 unsampled stratum", None, "Dec, Jan, Feb", None],
        ),
    ],
)
def test_each_answer_closes_the_question_and_moves_no_total(tmp_path, meaning, flags, lacking):
    run = assess(tmp_path, {"strata": ROWS, "angled": ANGLED}, meaning and answered(meaning))
    assert run["creel"]["harvested"].to_list() == [170, 170, 170, 120, 180]
    assert run["creel"]["flag_codes"].to_list() == flags
    assert run["creel"]["months_lacking"].to_list() == lacking
    assert ("partial_creel" in one(run["lake_years"], wbic=1)["reason_codes"]) == (meaning == "not sampled")
    assert run["open_questions"].filter(name="blank strata").height == (meaning is None)


def test_the_question_offers_the_three_answers_and_no_guess(tmp_path):
    question = one(read(tmp_path, {"strata": ROWS})["open_questions"], file="strata.csv")
    offered = [answer["rule"]["constants"]["blank_strata"] for answer in json.loads(question["answers"])]
    assert (offered, question["guess"]) == (["unknown", "none kept", "not sampled"], None)


def test_a_blank_month_is_0_where_none_was_kept(tmp_path):
    rows = HEADER + creel(1, {MAY: "", (5, "weekday"): ""})
    assert one(assess(tmp_path / "a", {"strata": rows})["creel"])["months_lacking"] == "May"
    row = one(assess(tmp_path / "b", {"strata": rows}, answered("none kept"))["creel"])
    assert (row["harvested"], row["months_lacking"], row["flags"]) == (160, None, None)


def test_usual_shares_are_those_of_the_files_own_complete_creels(tmp_path):
    ice_fishery = "".join(creel(wbic, {FEBRUARY: 500}) for wbic in range(11, 21))
    rows = HEADER + creel(1, {MAY: ""}) + creel(2, {FEBRUARY: ""}) + ice_fishery
    assert assess(tmp_path, {"strata": rows})["creel"]["flag_codes"].to_list()[:2] == [None, "blank_strata"]


def test_a_slight_gap_is_flagged_where_it_would_turn_the_verdict(tmp_path):
    spearing = "wbic,year,fishery,harvested\n1,2016,tribal,0"
    files = simple_lake(1) | {"strata": HEADER + creel(1, {FEBRUARY: ""}), "angled": ANGLED, "spearing": spearing}
    row = one(assess(tmp_path / "a", files)["lake_years"])
    assert row["flags"] is None
    near = {"status": {"threshold": 1.01 * row["y_over_p"]}}
    assert one(assess(tmp_path / "b", files, near)["lake_years"])["flag_codes"] == "blanks_may_turn"
