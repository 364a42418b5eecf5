"""Every page owns up to an estimate that was left out, and none takes old evidence for a finding."""

import pytest

from tests.helpers import assess, one, simple_lake
from tests.report.reading import printed
from tests.report.test_one_number import QUICK, explained, sheet, words
from walleye_cli import messages
from walleye_cli.cli.plan_changes import show_plan_changes
from walleye_cli.reasons.plan import doubt_in_plan
from walleye_cli.workflow.history.plan_changes import _change

OLD_STRAY, ONLY_STRAY, THEN_ZERO, COLLAPSE = 200, 300, 400, 500
# Each lake has 100 ha. The rows with a density cover 10 and 1,000 ha.
ESTIMATES = """wbic,year,adults,cv,adults_per_ha
200,1990,2000,0.1,
200,1997,34,0.1,3.4
200,2014,2000,0.1,
300,2010,12500,0.1,12.5
400,2009,3000,0.1,
400,2016,0,,
500,2012,1234567,0.1,
500,2014,1234567,0.1,
500,2016,1500,0.41,"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    lakes = "wbic,name,area_ha\n100,Plain Lake,10" + "".join(f"\n{n},Lake {n},100" for n in (200, 300, 400, 500))
    files = simple_lake() | {"lakes": lakes, "others": ESTIMATES}
    return assess(tmp_path_factory.mktemp("left_out"), files, QUICK, until=None, year=2016)


def test_an_old_estimate_of_another_water_is_named_in_the_plan_and_explain(run, capsys):
    said = "the 1997 estimate is left out: 34 adults on about 10.0 ha"
    assert said in one(run["harvest_plan"], wbic=OLD_STRAY)["flags"]
    assert said in " ".join(explained(run, OLD_STRAY, capsys).split())


def test_a_lake_whose_estimates_are_left_out_is_not_called_never_estimated(run, capsys):
    assert "never estimated" not in one(run["harvest_plan"], wbic=ONLY_STRAY)["flags"]
    for text in (words(sheet(run, ONLY_STRAY)), " ".join(explained(run, ONLY_STRAY, capsys).split())):
        assert "survey first (no usable estimate)" in text and text.count("another water") == 1
        assert "never estimated" not in text and "No survey has estimated" not in text


def test_a_newest_estimate_of_0_comes_before_the_age_of_the_one_in_use(run):
    text = words(sheet(run, THEN_ZERO))
    assert "But the newest estimate, of 2016, could not be used" in text and "the newest estimate is" not in text


def test_a_rough_surprise_is_not_said_to_count_in_full_and_has_its_commas(run):
    flags = one(run["harvest_plan"], wbic=COLLAPSE)["flags"]
    assert flags.count("estimate of 1,500 adults") == 2 and "in full" not in flags


@pytest.mark.parametrize(("fish", "said"), [(0, ""), (40, " (the other figure would give a rough guide of 40 fish)")])
def test_a_doubt_on_old_evidence_gives_no_condition_and_no_0(fish, said):
    assert messages.printed(doubt_in_plan("odd", 1990, fish, "below goal", survey_first=True)) == f"in 1990, odd{said}"


def test_diff_says_survey_first():
    row = {"wbic": 1, "lake": "A", "year": 2017, "condition": "below goal", "recommended_fish": 0, "reason": "too few"}
    fresh, old = row | {"evidence": "estimate"}, row | {"evidence": "old or none"}
    found = {"years": [2017, 2017], "changed": [_change(fresh, old, [])], "note": ""}
    said = " ".join(printed(show_plan_changes, found).split())
    assert "(a rough guide); below goal -> survey first" in said and "not a finding" in said
    assert not _change(row, old, [])["changed"], "a run of an earlier release has no evidence to compare"
