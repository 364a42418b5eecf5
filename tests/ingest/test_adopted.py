"""Reading the harvests that people adopted."""

import pytest

from tests.helpers import read
from walleye_cli.errors import DataError

HEADER = "wbic,year,adopted_fish,reason\n"
LAKES = {"lakes": "wbic,name,area_ha,managed\n1,Big,300,\n2,Small,100,\n3,Lone,50,\n4,Private,20,no"}
CHAIN = LAKES | {"chains": "chain,wbic\nTwins,1\nTwins,2"}


def adopted(tables):
    return tables["adopted_harvests"].sort("wbic").select("wbic", "adopted_fish", "adopted_reason").rows()


def notes(tables):
    return " ".join(tables["data_notes"]["note"])


def test_a_blank_is_no_decision_and_999_is_a_figure(tmp_path):
    rows = "1,2017,0,Total\n2,2017,,\n3,2017,999,\n" + "".join(f"{wbic},2017,10,\n" for wbic in range(5, 10))
    tables = read(tmp_path, {"decided": HEADER + rows})
    assert adopted(tables)[:2] == [(1, 0, "Total"), (3, 999, None)]
    assert all(tables[name].is_empty() for name in ("open_questions", "set_aside", "odd_values", "data_cautions"))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Lake,WBIC,Acres,Season,Adopted Fish,Reason\nBig,1,700,2017,5,x", "adopted_harvests"),
        ("wbic,year,adults,recommended_fish,reason,adopted_fish,adopted_reason\n1,2017,90,0,y,5,x", "adopted_harvests"),
        ("wbic,year,adults,adopted_fish\n1,2017,900,5", "population_estimates"),
        ("wbic,year,adults,reason\n1,2017,900,x", "population_estimates"),
    ],
)
def test_the_kind(tmp_path, text, kind):
    tables = read(tmp_path, {"table": text})
    assert tables["files"]["kind"].to_list() == [kind]
    assert adopted(tables) == [(1, 5, "x")] * (kind == "adopted_harvests")


def test_two_figures_stop_the_run_until_one_is_preferred(tmp_path):
    files = {
        "a": HEADER + "1,2017,150,\n2,2017,7,\n3,2017,9,",
        "b": HEADER + "1,2017,0,shut\n2,2017,7,agreed\n3,2017,,",
    }
    with pytest.raises(DataError, match=r"150 in a\.csv, row 2, 0 in b\.csv, row 2"):
        read(tmp_path, files)
    tables = read(tmp_path, {"walleye.toml": '[[files]]\npattern = "b.csv"\nprefer = true'})
    assert adopted(tables) == [(1, 0, "shut"), (2, 7, "agreed"), (3, 9, None)]
    assert "gave way" in notes(tables)


def test_equal_figures_count_once_and_keep_the_reason(tmp_path):
    assert adopted(read(tmp_path, {"a": HEADER + "1,2017,5,\n1,2017,5,agreed"})) == [(1, 5, "agreed")]
    with pytest.raises(DataError, match="different figures"):
        read(tmp_path, {"a": HEADER + "1,2017,5,\n1,2017,6,"})


def test_other_lakes_are_named(tmp_path):
    said = notes(read(tmp_path, LAKES | {"a": HEADER + "1,2017,5,\n4,2017,5,\n77,2017,5,"}))
    assert "no lake list: 77 (row 4)" in said
    assert "in no plan: 4 (row 3)" in said


@pytest.mark.parametrize(
    ("rows", "expected", "told"),
    [
        ("1,,2017,30,\n2,,2017,0,shut", [(1, 30, "Small: shut")], "added together"),
        ("1,,2017,30,\n2,,2017,,", [(1, 30, None)], ""),
        ("2,,2017,0,shut", [], "Small is not used"),
        ("1,Twins,2017,30,\n2,,2017,5,", [(1, 30, None)], "Small is not used"),
    ],
)
def test_a_chain_has_one_figure(tmp_path, rows, expected, told):
    tables = read(tmp_path, CHAIN | {"a": "wbic,lake,year,adopted_fish,reason\n" + rows})
    assert adopted(tables) == expected
    assert told in notes(tables)


def test_the_apostrophe_that_guards_a_copied_reason_is_no_part_of_it(tmp_path):
    files = {"a": HEADER + "1,2017,5,=half\n2,2017,5,'tis agreed", "copy": HEADER + "1,2017,5,'=half"}
    assert adopted(read(tmp_path, files)) == [(1, 5, "=half"), (2, 5, "'tis agreed")]
