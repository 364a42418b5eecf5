import pytest

from tests.helpers import assess, one
from walleye_cli.methods.abundance.mark_recapture import chapman

TOTALS = "wbic,year,length_class,marked,examined,recaptured,removed,removed_marked\n"


@pytest.mark.parametrize(
    ("counts", "estimate", "se"),
    [
        pytest.param((948, 421, 167), 2383, None, id="krebs_1989"),
        pytest.param((109, 177, 57), 337, None, id="ricker_1975"),
        pytest.param((500, 149, 7), 9393, 3022, id="seber_2002_few_recaptures"),
        pytest.param((1000, 243, 21), 11101, 2184, id="seber_2002"),
    ],
)
def test_chapman_reproduces_the_textbooks(counts, estimate, se, tmp_path):
    n, variance = chapman(*counts)
    assert round(n) == estimate
    assert se is None or round(variance**0.5) == se
    totals = "wbic,year,marked,examined,recaptured\n1,2000,{},{},{}".format(*counts)
    row = one(assess(tmp_path, {"totals": totals})["abundance"])
    assert round(row["adults"]) == estimate
    assert row["adults_low"] < estimate < row["adults_high"]


def test_thin_classes_join_and_speared_fish_are_added_back(tmp_path):
    rows = """1,2000,20+,30,20,1,0,0
1,2000,<12,10,10,2,0,0
1,2000,12-14.9,90,40,8,0,0
1,2000,15-19.9,200,100,29,25,6"""
    row = one(assess(tmp_path, {"totals": TOTALS + rows})["abundance"])
    assert row["adults"] == pytest.approx((101 * 51 / 11 - 1) + (225 * 121 / 31 - 1) + 25)
    variance = 101 * 51 * 90 * 40 / (11**2 * 12) + 225 * 121 * 194 * 90 / (31**2 * 32)
    assert row["adults_se"] == pytest.approx(variance**0.5)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("1,2000,,50,50,0,,", "no marked fish was recaptured"),
        ("1,2000,,200,200,3,,", "above 0.4"),
        ("1,2000,<15,50,40,45,,\n1,2000,15+,300,200,60,,", "more fish were recaptured"),
        ("1,2000,<15,5O,40,9,,\n1,2000,15+,300,200,60,,", "is not a number"),
    ],
)
def test_a_bad_survey_gives_a_reason_and_no_number(rows, expected, tmp_path):
    run = assess(tmp_path, {"totals": f"{TOTALS}{rows}\n2,2000,,948,421,167,,"})
    bad = one(run["lake_years"], wbic=1)
    assert bad["adults"] is None
    assert "no population estimate" in bad["reason"]
    assert expected in f"{bad['reason']} {bad['flags']}"
    assert round(one(run["lake_years"], wbic=2)["adults"]) == 2383


def test_a_supplied_estimate_wins_unless_it_is_too_imprecise(tmp_path):
    files = {
        "totals": TOTALS + "1,2000,,948,421,167,,\n2,2000,,948,421,167,,",
        "estimates": "wbic,year,adults,cv\n1,2000,2500,0.4\n2,2000,2500,0.41\n3,2000,900,0.5",
    }
    found = assess(tmp_path, files)["abundance"]
    assert found["source"].to_list() == ["supplied", "computed", None]
    assert (one(found)["adults"], round(one(found)["computed"])) == (2500, 2383)


RAW = """
    wbic,date,gear,length_in,sex,count,mark_given,mark_found
    1,2016-04-20,FYKE NET,16.0,M,100,LV,
    1,2016-04-20,FYKE NET,15.0,U,9,LV,
    1,2016-04-20,FYKE NET,10.0,U,50,LV,
    1,2016-04-21,FYKE NET,16.0,M,7,,LV
    1,2016-04-25,BOOM SHOCKER,16.0,M,120,TC,
    1,2016-04-26,BOOM SHOCKER,16.0,M,57,,LV
    1,2016-04-25,BOOM SHOCKER,10.0,U,30,TC,
    1,2016-05-15,BOOM SHOCKER,16.0,M,40,,LV
    1,2016-09-15,BOOM SHOCKER,16.0,M,500,,
    1,2016-04-20,MINI FYKE NET,16.0,M,500,LV,
"""


def test_raw_rows_give_rickers_example(tmp_path):
    """M = 109 adults, n = 177, m = 57. Juveniles, net recaptures, later runs and other gear stay out."""
    run = assess(tmp_path, {"survey": RAW})
    assert round(one(run["abundance"])["adults"]) == 337
    assert one(run["lake_years"])["fish_sampled"] == 100 + 9 + 50 + 120 + 30


def test_raw_spearing_counts_only_between_marking_and_recapture(tmp_path):
    speared = """
        wbic,date,fishery,length_in,count,mark_found
        1,2016-04-23,tribal,16,4,LV
        1,2016-04-23,tribal,16,8,
        1,2016-04-29,tribal,16,20,LV
    """
    run = assess(tmp_path, {"survey": RAW, "speared": speared})
    assert one(run["abundance"])["adults"] == pytest.approx(106 * 178 / 58 - 1 + 12)


def test_a_first_night_that_only_marked_is_no_sample(tmp_path):
    marks = "wbic,date,examined,recaptured,marked\n100,2024-04-20,99,0,99\n100,2024-04-21,79,19,0"
    assert one(assess(tmp_path, {"marks": marks}, until="abundance")["abundance"])["adults"] == 100 * 80 / 20 - 1
