"""Pages say what a lake's forecast rests on, and their headline agrees with the surveys under it."""

import re

import pytest

from tests.helpers import assess, one, simple_lake
from tests.report.reading import printed, sheets
from tests.report.test_one_number import QUICK, every_page, explained, request, sheet, words
from walleye_cli.cli import whatif as terminal
from walleye_cli.report import estimates, standing
from walleye_cli.report.rule_in_words import against_goal
from walleye_cli.report.units import Units
from walleye_cli.report.whatif import page
from walleye_cli.workflow.lake.whatif import ask
from walleye_cli.workflow.lake.whatif_options import Question

OLD_THIN, OLD_FULL, FALLING, SLIP, ROUGH, ZERO, JUMP = range(200, 900, 100)
# Each lake has 100 ha, so its goal is about 740 adults.
SURVEYS = {
    OLD_THIN: {1990: 4, 1992: 3, 1993: 1},
    OLD_FULL: {1993: 2000},
    FALLING: {2000: 4000, 2004: 3400, 2008: 2900, 2012: 2400, 2016: 2000},
    SLIP: {2008: 1500, 2010: 1600, 2012: 150000, 2014: 1550, 2016: 1580},
    ROUGH: {2012: 3000, 2014: 3000, 2016: 30},
    ZERO: {2014: 2000, 2016: 0},
    JUMP: {2012: 450, 2013: 440, 2014: 460, 2015: 450, 2016: 780},
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    rows = [
        f"{wbic},{year},{adults},{0.41 if (wbic, year) == (ROUGH, 2016) else 0.1}"
        for wbic, counts in SURVEYS.items()
        for year, adults in counts.items()
    ]
    files = {
        "lakes": "wbic,name,area_ha\n100,Plain Lake,10" + "".join(f"\n{wbic},Lake {wbic},100" for wbic in SURVEYS),
        "others": "\n".join(["wbic,year,adults,cv", *rows]),
    }
    settings = QUICK | {"advice.floor_per_ha": 5}
    return assess(tmp_path_factory.mktemp("standing"), simple_lake() | files, settings, until=None, year=2016)


def lead(run, wbic):
    return words(re.search(r'(?s)<section class="lead.*?</section>', sheet(run, wbic))[0])


def what_if(run, wbic):
    answer = ask(request(run, wbic), Question(5))
    return page.render(answer).decode(), " ".join(printed(lambda found: terminal.show(found, None), answer).split())


@pytest.mark.parametrize("wbic", [OLD_THIN, OLD_FULL])
def test_old_evidence_means_survey_first_and_no_bold_figure(run, wbic, capsys):
    projected, said = what_if(run, wbic)
    for name, text in (every_page(run, wbic, capsys) | {"whatif": words(projected), "its terminal": said}).items():
        assert "survey first" in text.lower() and "rough guide" in text, name
        assert name == "sheet" or "in adults" in text, name
    assert lead(run, wbic).startswith("Condition for 2017: survey first.") and "goal" not in lead(run, wbic)
    for markup in (sheet(run, wbic), projected):
        assert not re.search(r"\d", " ".join(re.findall("<strong>(.*?)<", markup)).replace("2017", ""))


def test_a_zero_on_old_evidence_is_no_finding(run, capsys):
    assert one(run["harvest_plan"], wbic=OLD_THIN)["recommended_fish"] == 0
    found = every_page(run, OLD_THIN, capsys) | {"whatif": what_if(run, OLD_THIN)[1]}
    for name, text in found.items():
        assert "not a finding" in text, name
    assert not re.search(r"\b0 (adults|fish)", found["sheet"] + found["whatif"].partition("Carrying on takes")[2])
    assert f"None for Lake {OLD_THIN}" not in found["terminal"]
    row = next(row for row in sheets(run)["harvest_plan"] if row["wbic"] == OLD_THIN)
    assert (row["condition"], row["recommended_fish"], row["last_year_fish"]) == ("survey first", None, None)


def test_a_fresh_estimate_across_the_goal_from_the_forecast_is_near_it_on_every_page(run, capsys):
    assert one(run["harvest_plan"], wbic=JUMP)["condition"] == "below goal"
    for name, text in every_page(run, JUMP, capsys).items():
        assert "near the goal" in text, name
    assert "near the goal. The 2016 estimate of adults meets the goal" in lead(run, JUMP)


@pytest.mark.parametrize(
    ("condition", "estimate", "year", "said"),
    [
        ("at goal", 900, 2016, "near the goal"),
        ("below goal", 1100, 2012, "near the goal"),
        ("below goal", 1100, 2011, "below goal"),
        ("at goal", 1100, 2016, "at goal"),
        ("below goal", 900, 2016, "below goal"),
        ("declining", 1100, 2016, "declining"),
    ],
)
def test_near_the_goal_needs_a_recent_estimate_and_hides_no_warning(condition, estimate, year, said):
    row = {"year": 2017, "area_ha": 100, "goal_per_ha": 10, "evidence": "estimate"}
    assert standing.condition(row | {"condition": condition, "estimate": estimate, "estimate_year": year}) == said


def test_no_side_is_taken_on_a_hair():
    row = {"density_per_ha": 2.96, "goal_per_ha": 2.99, "recruitment": None}
    assert against_goal(row, Units(us=True)) == "3.0 adults per acre, close to the goal of 3.0"


def test_a_long_fall_is_named_in_a_lake_at_its_goal(run, capsys):
    found = every_page(run, FALLING, capsys)
    for name in ("sheet", "report", "explain"):
        assert "fallen at each survey since 2000, by 50% in all" in found[name], name
    assert "at goal" in lead(run, FALLING) and 'class="lead well"' not in sheet(run, FALLING)


@pytest.mark.parametrize(
    "counts",
    [
        {2000: 900, 2016: 100},
        {2012: 900, 2014: 500, 2016: 100},
        {2000: 900, 2008: 850, 2016: 800},
        {2000: 900, 2005: 500, 2010: 100, 2016: 110},
    ],
)
def test_a_fall_that_is_brief_slight_or_over_is_not_a_long_one(counts):
    rows = [{"year": year, "adults": adults, "weight": 1} for year, adults in counts.items()]
    assert not estimates.long_fall(rows, {"evidence": "estimate"})


@pytest.mark.parametrize(
    ("wbic", "said"),
    [
        (SLIP, "The 2012 estimate of 150,000 adults counts for less"),
        (ROUGH, "The 2016 estimate of 30 adults is imprecise"),
        (ROUGH, "is far from what the lake's other surveys suggest"),
        (ZERO, "The newest estimate, of 2016, is not used"),
    ],
)
def test_the_sheet_and_whatif_say_which_estimate_to_beware_of(run, wbic, said):
    projected, printed_out = what_if(run, wbic)
    assert said in lead(run, wbic) and said in words(projected) and said in printed_out


def test_a_slip_is_no_peak_and_an_imprecise_estimate_is_shown(run, capsys):
    assert lead(run, SLIP).count("150,000") == 1
    assert float(re.search(r"2012 +150,000 +0.10 +[\d,]+ +(\S+)", explained(run, SLIP, capsys))[1]) < 0.5
    assert "Adults, 2016 survey 30 " in words(sheet(run, ROUGH))
