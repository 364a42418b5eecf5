"""The harvest rule is put into words once, and every page gives those words."""

import pytest

from tests.helpers import assess, one, simple_lake
from tests.report.test_one_number import QUICK, every_page
from walleye_cli.report.rule_in_words import why
from walleye_cli.report.units import Units

METRIC = Units(us=False)


def plan(adults, floor_per_ha=0.0, raised=False):
    """A lake of 100 ha, with a goal of 1,000 adults and a full harvest of 400 fish."""
    floor = 100 * floor_per_ha
    return {
        **{"year": 2017, "reason": None, "rule": "ramp", "limited_by": "stock", "recruitment_share": 1},
        **{"production_kg": 500, "mean_fish_kg": 1, "target": 0.8, "full_fish": 400, "area_ha": 100},
        **{"adults": adults, "goal_per_ha": 10, "floor_per_ha": floor_per_ha, "floor_raised": raised},
        "stock_share": (adults - floor) / (1000 - floor),
    }


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (plan(470), "about half as many adults as its goal (470 against 1,000), so the harvest is about half of the"),
        (plan(999), "over nine tenths of the full one (99%): 399 fish."),
        (plan(101, 1), "under a tenth of the full one (1%): 0 fish. It falls to none at 100 adults."),
        (plan(750, 5, True), "about three quarters as many adults as its goal (750 against 1,000), so the harvest is"),
        (plan(750, 5, True), "about half of the full one (50%): 200 fish. It falls to none at 500 adults, more than"),
    ],
)
def test_a_cut_is_said_in_fractions_beside_its_figures(row, said):
    assert said in why(row, METRIC)


def test_the_sheet_the_report_and_explain_say_the_same(tmp_path, capsys):
    run = assess(tmp_path, simple_lake(adults=40), QUICK, until=None, year=2016)
    said, pages = why(one(run["plan_steps"]), METRIC), every_page(run, 100, capsys)
    assert "of the full one" in said
    for name in ("sheet", "report", "explain"):
        assert said in pages[name], name
