"""Typing slips: the impossible is set aside, the unlikely is flagged with its value, and nothing is guessed."""

import polars as pl
import pytest

from benchmarks import slips
from tests.helpers import assess, one, read, simple_lake, walleye, write
from walleye_cli.errors import UsageError
from walleye_cli.methods.screening.identifiers import one_slip_from

WBIC = 1234500


def lake(**more):
    """`simple_lake` with 100 fish of 450 mm angled, and none speared. `more` adds rows to a file, or a file."""
    files = simple_lake(WBIC) | {
        "harvest": f"wbic,year,fishery,harvested\n{WBIC},2016,angling,100\n{WBIC},2016,tribal,0\n",
        "angled": f"wbic,year,fishery,length_mm\n{WBIC},2016,angling,450",
    }
    return files | {name: (files.get(name, "").rstrip() + "\n" + rows).lstrip() for name, rows in more.items()}


def result(tmp_path, files, settings=None):
    run = assess(tmp_path, files, settings)
    return one(run["lake_years"], wbic=WBIC, year=2016), run["records_to_check"]


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    row, records = result(tmp_path_factory.mktemp("clean"), lake())
    assert (row["flags"], records.height) == (None, 0)
    return row["y_over_p"]


@pytest.mark.parametrize(
    ("file", "rows", "said"),
    [
        ("fyke", f"{WBIC},2016,999,FYKE NET,4", "the length 999 looks like a code"),
        ("fyke", f"{WBIC},2016,600,FYKE NET,9999", "the count 9999 looks like a code"),
        ("aged", f"{WBIC},2016,560,0,,9", "560 mm cannot be age 0"),
        ("aged", f"{WBIC},2016,48,7,1100,9", "1,100 g cannot be the weight of a fish of 48 mm"),
        ("aged", f"{WBIC},2016,480,,11000,9", "11,000 g cannot be the weight"),
        ("aged", f"{WBIC},2016,600,,9999,9", "the weight 9999 looks like a code"),
    ],
)
def test_what_cannot_be_true_is_set_aside(tmp_path, clean, file, rows, said):
    row, records = result(tmp_path, lake(**{file: rows}))
    assert row["y_over_p"] == pytest.approx(clean)
    assert "rows_set_aside" in row["flag_codes"]
    assert one(
        records.filter(pl.col("problem").str.contains(said, literal=True)), file=f"{file}.csv", row=7, used=False
    )


def test_a_code_typed_in_acres_is_known(tmp_path):
    tables = read(tmp_path, {"lakes": "wbic,area_acres\n" + "".join(f"{n},{n}00\n" for n in range(1, 6)) + "6,9999"})
    assert "9999 looks like a code" in one(tables["set_aside"], file="lakes.csv", row=7)["reason"]


def test_a_value_that_only_resembles_a_code_is_used(tmp_path):
    nights = "".join(
        f"1,2016-04-{day},{fish}\n" for day, fish in zip(range(20, 26), (80, 99, 120, 60, 140, 30), strict=True)
    )
    tables = read(tmp_path, {"nights": "wbic,date,speared\n" + nights})
    assert (tables["harvest_totals"]["harvested"].sum(), tables["odd_values"].height) == (529, 0)


def test_fish_kept_are_judged_by_the_bag_limit(tmp_path):
    parties = "".join(f"1,2016-06-0{day},2,4,{kept}\n" for day, kept in enumerate((12, 13, 40), 1))
    tables = read(tmp_path, {"interviews": "wbic,date,party_size,hours,kept\n" + parties})
    assert tables["creel_interviews"]["kept"].to_list() == [12, 13]
    assert tables["odd_values"].select("row", "value").rows() == [(3, 13)]


def test_an_estimate_far_from_its_history_is_used_flagged_and_can_be_confirmed(tmp_path, clean):
    files = lake(estimates=f"{WBIC},2010,9000\n{WBIC},2013,11000")
    row, records = result(tmp_path / "a", files)
    assert row["y_over_p"] == pytest.approx(clean)
    assert row["flags"] == "the adult estimate is 1,000, where this lake's other years have about 9,900"
    record = one(records)
    assert (record["file"], record["row"]) == ("estimates.csv", 2)
    assert record["y_over_p_without"] == pytest.approx(clean * 1000 / (9000 * 11000) ** 0.5)
    entry = {"lake": "Plain Lake", "year": 2016, "code": "far_from_history", "value": 1000.0, "reason": "winterkill"}
    row, records = result(tmp_path / "b", files, {"confirm": [entry]})
    assert (row["flags"], one(records)["confirmed"]) == (None, "winterkill")
    row, _ = result(tmp_path / "c", files, {"confirm": [entry | {"value": 1200.0}]})
    assert row["flag_codes"] == "far_from_history"
    with pytest.raises(UsageError, match="Did you mean 'far_from_history'"):
        result(tmp_path / "d", files, {"confirm": [entry | {"code": "far_from_histry"}]})


def test_a_confirmed_code_is_used(tmp_path):
    entry = {"lake": WBIC, "code": "code_for_unknown", "reason": "a pike-sized walleye"}
    row, _ = result(tmp_path, lake(fyke=f"{WBIC},2016,999,FYKE NET,1"), {"confirm": [entry]})
    assert row["fish_sampled"] == 101


@pytest.mark.parametrize("typed", [1234600, 1324500, 123450])
def test_harvest_under_a_wbic_one_slip_away_flags_the_lake(tmp_path, clean, typed):
    row, records = result(tmp_path, lake(harvest=f"{typed},2016,tribal,50"))
    assert row["y_over_p"] == pytest.approx(clean)
    assert f"tribal harvest totals under {typed}" in row["flags"]
    assert f"Plain Lake {WBIC}" in one(records, wbic=typed)["problem"]
    assert one(records, wbic=WBIC)["y_over_p_without"] == pytest.approx(1.5 * clean)


def test_two_slips_are_not_one():
    assert {1235400, 1234509} <= one_slip_from(WBIC)
    assert not {WBIC, 1243600, 5234100} & one_slip_from(WBIC)


def test_the_effect_of_long_fish_is_the_one_that_removing_them_has(tmp_path, clean):
    aged = f"{WBIC},2016,860,14,6360,8"
    without, _ = result(tmp_path / "a", lake(aged=aged))
    row, records = result(tmp_path / "b", lake(aged=aged, fyke=f"{WBIC},2016,890,FYKE NET,5"))
    assert row["y_over_p"] < 0.9 * without["y_over_p"]
    assert one(records, code="very_long")["y_over_p_without"] == pytest.approx(without["y_over_p"])


def test_check_lists_what_could_change_an_answer_and_counts_the_rest(tmp_path):
    files = lake(aged=f"{WBIC},2016,500,,3000,1", estimates=f"{WBIC},2010,9000\n{WBIC},2013,11000")
    listed = walleye("check", "--data", write(tmp_path, files)).stdout.partition("Records to look at (1)")[2]
    assert "estimates.csv, row 2" in listed and "aged.csv, row 7" not in listed
    assert "1 other record looks odd, but could not change an answer" in listed


def test_negative_growth_is_named_on_real_data(wisconsin):
    row = one(wisconsin["lake_years"], wbic=1835300, year=2016)
    assert "negative growth (to age 9, 10)" in row["flags"]


def test_planted_slips_are_caught():
    figures = slips.measure(seed=5, lakes=30, rounds=2)
    assert figures.counts()["moved"] >= 5
    assert figures.caught_with_set_aside >= 0.95
    assert figures.false_alarms <= 0.05


def test_one_odd_weight_is_listed_and_flags_nothing_but_many_do(tmp_path):
    row, records = result(tmp_path / "a", lake(aged=f"{WBIC},2016,500,,2500,1"))
    assert (row["flags"], one(records, code="weight_odd")["matters"]) == (None, False)
    odd = "".join(f"{WBIC},2016,{500 + n},,2700,1\n" for n in range(5))
    usual = "".join(f"{WBIC},2016,{500 + n},,1250,1\n" for n in range(5))
    row, records = result(tmp_path / "b", lake(aged=odd + usual))
    assert "weight_odd" in row["flag_codes"]
    assert records["matters"][0]


def test_two_estimates_that_only_doubt_each_other_are_one_item(tmp_path):
    files = lake(estimates=f"{WBIC},2018,9000")
    row, records = result(tmp_path / "a", files)
    assert (records.height, one(records, matters=True)["year"]) == (2, 2016)
    assert "only 2018, so either may be wrong" in row["flags"]
    entry = {"lake": WBIC, "year": 2016, "code": "far_from_history", "reason": "stocked"}
    _, records = result(tmp_path / "b", files, {"confirm": [entry]})
    assert records["confirmed"].to_list() == ["stocked", "stocked"]


def test_without_a_verdict_an_odd_estimate_of_any_year_matters(tmp_path):
    estimates = "".join(f"{WBIC},{year},{n}\n" for year, n in ((2005, 90), (2010, 1100), (2013, 900), (2019, 12000)))
    _, records = result(tmp_path, lake(estimates=estimates))
    assert records.select("year", "matters").rows() == [(2019, True), (2005, True)]


def test_a_value_of_a_lake_with_no_result_is_not_listed(tmp_path):
    ponds = "wbic,conductivity\n" + "".join(f"{n},{value}\n" for n, value in enumerate((300, 500, 700, 800, 999), 1))
    run = assess(tmp_path, lake(ponds=ponds))
    assert run["odd_values"]["reason_codes"].to_list() == ["may_be_code"]
    assert run["records_to_check"].is_empty()
