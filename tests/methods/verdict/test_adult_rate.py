"""The numeric limit counts the same fish above and below the line."""

import pytest

from tests.helpers import assess, one, simple_lake, walleye

# Of 200 angled fish, 100 are long and 100 are 350 mm. Of 230 speared, 30 are long and 200 are 350 mm.
HARVEST = {
    "totals": "wbic,year,fishery,harvested\n100,2016,angling,200\n100,2016,tribal,230",
    "measured": """
        wbic,year,fishery,length_mm,count
        100,2016,angling,350,5
        100,2016,angling,450,5
        100,2016,tribal,350,200
        100,2016,tribal,450,30
    """,
}


def short_fish(wbic=100, males=10, immature=30):
    rows = f"{wbic},2016,350,FYKE NET,M,{males}\n{wbic},2016,350,FYKE NET,U,{immature}"
    return "wbic,year,length_mm,gear,sex,count\n" + rows


def lake():
    """1,000 adults. A quarter of the spring's 350 mm fish are mature, so 100 + 25 + 230 adults are harvested."""
    return simple_lake() | HARVEST | {"short": short_fish()}


@pytest.mark.parametrize("method", ["published", "growth"])
def test_short_adults_count_against_the_limit_under_either_method(method, tmp_path):
    run = assess(tmp_path, lake(), {"production.method": method})
    row = one(run["lake_years"])
    assert row["adult_exploitation_rate"] == pytest.approx(0.355)
    assert row["over_numeric_limit"]
    assert one(run["rule_comparison"], span="year")["over_numeric_limit_percent"] == 100
    by_length = [row[f"{part}exploitation_rate"] for part in ("", "angling_", "tribal_")]
    assert by_length == pytest.approx([0.13, 0.1, 0.03])


@pytest.mark.parametrize(("speared", "over"), [(360, True), (340, None)])
def test_without_a_creel_short_speared_fish_can_show_that_the_limit_was_passed(speared, over, tmp_path):
    totals = f"wbic,year,fishery,harvested\n100,2016,tribal,{speared}"
    measured = f"wbic,year,fishery,length_mm,count\n100,2016,tribal,350,{speared}"
    row = one(assess(tmp_path, simple_lake() | {"totals": totals, "measured": measured})["lake_years"])
    assert (row["adult_exploitation_rate"], row["over_numeric_limit"]) == (None, over)


def test_without_a_spring_sample_the_regions_share_of_mature_fish_serves(tmp_path):
    files = lake() | {"lakes": "wbic,area_ha\n100,10\n200,10", "short": short_fish(200, males=30, immature=10)}
    del files["fyke"]
    row = one(assess(tmp_path, files)["lake_years"], wbic=100)
    assert row["adult_exploitation_rate"] == pytest.approx((100 + 75 + 230) / 1000)


def test_with_no_sample_or_regression_anywhere_speared_and_long_fish_count(tmp_path):
    files = {name: lake()[name] for name in ("lakes", "estimates", "totals", "measured")}
    row = one(assess(tmp_path, files)["lake_years"])
    assert (row["adult_exploitation_rate"], row["over_numeric_limit"]) == (pytest.approx(0.33), False)


def test_the_anglers_part_of_the_limit_allows_for_every_speared_fish(tmp_path):
    settings = {"production.method": "published", "status.numeric_limit": 0.24, "intervals.draws": 100}
    row = one(assess(tmp_path, lake(), settings, until="advice")["advice"])
    assert row["anglers_target_fish"] == pytest.approx(240 - 230)


def test_the_pages_show_the_rate_with_parts_that_add_up(tmp_path):
    run = assess(tmp_path, lake(), until=None, year=2016)
    where = ("--lake", 100, "--data", tmp_path / "data", "--out", tmp_path / "out")
    explained = " ".join(walleye("explain", *where, "--year", 2016).stdout.split())
    assert "125.0 angling + 230.0 tribal" in explained
    assert "355.0 / 1,000.0 adults = 35.5%: over the 35% limit. Angling 12.5%, tribal 23.0%." in explained
    report = (run.folder / "report.html").read_text(encoding="utf-8")
    assert "Share of adults harvested: angling 12.5%, tribal 23.0%." in report
