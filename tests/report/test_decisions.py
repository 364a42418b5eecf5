"""Adopted harvests and closures on the sheet, in `whatif` and in `explain`, from one run of invented lakes."""

import re

import pytest

from tests.helpers import assess, one, pages, simple_lake, walleye
from tests.report.test_sheet import plain
from walleye_cli.workflow.job.request import Request
from walleye_cli.workflow.lake import sheets

CUT, OVER, MOVED, OLD, RELEASE, ZERO, EXPIRED, LAST_YEAR, SAME = LAKES = range(101, 110)
HOSTILE = "<script>alert(1)</script> {{ 7 * 7 }} " + "W" * 3000


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """SAME is a pond too small for any harvest, so its recommendation is known to be 0."""
    site = tmp_path_factory.mktemp("decisions")
    counts = {OLD: [(1995, 1000)], SAME: [(2016, 2)]}
    files = simple_lake() | {
        "lakes": "wbic,name,area_ha\n" + "".join(f"{n},Lake {n},{0.2 if n == SAME else 100}\n" for n in (100, *LAKES)),
        "more_estimates": "wbic,year,adults\n"
        + "".join(f"{n},{year},{fish}\n" for n in LAKES for year, fish in counts.get(n, [(2014, 900), (2016, 1000)])),
        "adopted": f"""wbic,year,adopted_fish,reason,recommended_fish
{CUT},2017,7,Agreed at the spring meeting,
{OVER},2017,5000,{HOSTILE},
{MOVED},2017,3,,3
{OLD},2017,12,,
{LAST_YEAR},2016,2000,A removal,
{SAME},2017,0,,""",
        "rules": f"""wbic,year,last_year,regulation
{RELEASE},2015,,Catch and release only
{OVER},2015,,Catch and release only
{EXPIRED},2010,2016,Closed
{EXPIRED},2018,,Closed
{CUT},2010,,Closed
{CUT},2012,2014,15 in minimum""",
        "legal": f"wbic,year,safe_harvest\n{ZERO},2017,0\n{EXPIRED},2016,0\n{CUT},2017,55\n{OVER},2017,0",
    }
    run = assess(site, files, {"intervals.draws": 100}, until="outlook", year=2016)
    sheets.write(Request(site / "data", site / "out", lake=list(LAKES)), site / "all.html")
    return site, run["plan_steps"]


@pytest.fixture(scope="module")
def sheet(site):
    """Each lake's markup, from below its header."""
    found = re.findall(r"(?s)WBIC (\d+).*?</header>(.*?)</article>", (site[0] / "all.html").read_text("utf-8"))
    return {int(wbic): page for wbic, page in found}


def bold(page):
    return re.findall(r"<strong>([\d,]+ (?:adults?|fish))<", page)


def test_the_adopted_figure_leads_with_its_reason_and_is_not_the_legal_one(site, sheet):
    text, ours = plain(sheet[CUT]), one(site[1], wbic=CUT)["recommended_fish"]
    assert text.startswith("Adopted harvest, 2017 7 adults for both fisheries together; not the legal safe harvest")
    assert f"{ours} adults advice only" in text and bold(sheet[CUT]) == ["7 adults", "55 fish"]
    assert "Reason given: “Agreed at the spring meeting”." in text
    assert "dopted" not in re.search("Legal safe harvest, 2017.*?</p>", sheet[CUT])[0]
    assert not re.search("over the ceiling|has moved|No reason", text)


def test_an_adopted_figure_equal_to_ours_is_one_figure(sheet):
    assert plain(sheet[SAME]).startswith("Adopted harvest, 2017 0 adults as recommended")
    assert "Recommended harvest, 2017" not in sheet[SAME]


def test_what_the_plan_flags_is_said(site, sheet):
    assert f"over the ceiling of {one(site[1], wbic=OVER)['ceiling_fish']} adults" in sheet[OVER]
    now = one(site[1], wbic=MOVED)["recommended_fish"]
    assert f"has moved from 3 to {now}. The adopted figure stands." in sheet[MOVED]
    assert "No reason is on record" in sheet[OLD] and "No reason" not in sheet[MOVED]


def test_an_adopted_figure_is_firm_in_a_lake_to_survey_first(sheet):
    assert "survey first" in sheet[OLD] and bold(sheet[OLD]) == ["12 adults"]


def test_a_closure_comes_first_and_ours_is_then_only_advice(sheet):
    assert plain(sheet[RELEASE]).startswith(
        "Anglers may keep no walleye here in 2017. Angling rule on record from 2015"
    )
    assert plain(sheet[ZERO]).startswith("The legal safe harvest for 2017 is 0 fish. Condition")
    assert bold(sheet[RELEASE]) == [] and bold(sheet[ZERO]) == ["0 fish"]
    assert {wbic for wbic, page in sheet.items() if 'class="closed"' in page} == {RELEASE, ZERO, OVER}


def test_last_years_adopted_figure_is_the_one_compared(site, sheet):
    fewer = 2000 - one(site[1], wbic=LAST_YEAR)["recommended_fish"]
    assert f"for 2016 was 2,000 adults; the figure for 2017 is {fewer:,} fewer" in sheet[LAST_YEAR]
    assert "mainly because of what was decided for 2016." in sheet[LAST_YEAR]


def test_a_hostile_reason_stays_text(sheet):
    assert "<script" not in sheet[OVER] and "begins: “<script>alert(1)</script> {{ 7 * 7 }} W" in plain(sheet[OVER])


def test_explain_gives_steps_that_add_up(site):
    text = walleye("explain", "--lake", CUT, "--year", 2016, "--out", "out", cwd=site[0]).stdout
    assert "The adopted harvest for 2017 is 7 adults" in text.partition("1. ")[0]
    steps = re.findall(r"(?m)^  [A-Z][\w ,]+? {2,}(\d+)(?: +([+-]\d+) .*)? *$", text.partition("from last year")[2])
    assert len(steps) == 6 and int(steps[0][0]) + sum(int(change or 0) for _, change in steps) == int(steps[-1][0]) == 7


def test_whatif_says_the_closure_and_the_decision_before_its_question(site):
    before = " ".join(
        walleye("whatif", "--lake", OVER, "--out", "out", cwd=site[0]).stdout.partition("What if")[0].split()
    )
    assert before.index("Anglers may keep no") < before.index("The adopted harvest for 2017 is 5,000 adults")


def test_pages_with_a_closure_and_a_long_reason_print_on_one_page(site, browser):
    walleye("whatif", "--lake", OVER, "--to", "whatif.html", "--out", "out", cwd=site[0])
    page = browser.new_page()
    for name, count in (("all.html", len(LAKES)), ("whatif.html", 1)):
        page.goto((site[0] / name).as_uri())
        assert pages(page) == count
