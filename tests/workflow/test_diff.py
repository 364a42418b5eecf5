"""Which runs `diff` compares, and what it says of them."""

import polars as pl
import pytest

from benchmarks.support import Run
from tests.helpers import assess, simple_lake, walleye
from tests.methods.verdict.test_status import HARVEST
from walleye_cli.cli.diff import show_diff
from walleye_cli.context import Selection
from walleye_cli.workflow.history.baseline import baseline
from walleye_cli.workflow.history.diff import diff
from walleye_cli.workflow.history.runs import open_history


def past(year=2016, as_of=None, method="published", by_set=True, pipeline="annual", verdicts=True, **place):
    return {
        "selection": Selection(year, **place).stored,
        "pipeline": pipeline,
        "as_of": as_of,
        "settings": {"production": {"method": method}},
        "command": ["walleye", "run", *(["--set", "production.method=growth"] * (by_set and method == "growth"))],
        "summary": {"assessment": {}} if verdicts else {},
    }


VILAS = {"lakes": [1, 2], "counties": ["Vilas"]}
GROWTH = past(method="growth")
ORDERS = {
    "a lake after the state": ([past(), past(wbic=2), past(wbic=1)], 1),
    "a lake twice": ([past(), past(wbic=1), past(wbic=1)], 2),
    "a lake, the state, the lake": ([past(wbic=1), past(), past(wbic=1)], 2),
    "the state around a lake": ([past(), past(wbic=1), past(**VILAS), past()], 1),
    "a lake after its county": ([past(), past(**VILAS), past(lakes=[3, 4]), past(wbic=1)], 2),
    "a county that gained a lake": ([past(), past(**VILAS), past(lakes=[1, 2, 3], counties=["Vilas"])], 2),
    "the state after parts": ([past(**VILAS), past(wbic=1), past()], 1),
    "a year after all years": ([past(None), past(2015), past()], 1),
    "all years around one": ([past(None), past(), past(None)], 1),
    "around a trial": ([past(), GROWTH, past()], 1),
    "a first trial": ([past(), past(), GROWTH], 2),
    "a trial again": ([GROWTH, past(), GROWTH], 1),
    "an edit of the settings file, undone": ([past(), past(method="growth", by_set=False), past()], 2),
    "around a look back": ([past(), past(as_of=2016), past()], 1),
    "around a short run": ([past(), past(verdicts=False), past()], 1),
    "around a study": ([past(), past(None, pipeline="trends"), past()], 1),
    "before the year was known": ([past(None, as_of=2010), past()], None),
    "other lakes": ([past(**VILAS), past(wbic=3)], None),
}


@pytest.mark.parametrize(("runs", "expected"), ORDERS.values(), ids=ORDERS)
def test_like_is_compared_with_like(runs, expected):
    *earlier, newest = (run | {"run": number} for number, run in enumerate(runs, 1))
    assert (baseline(newest, earlier[::-1]) or {}).get("run") == expected


def test_verdicts_lead_and_a_trial_is_passed_over(tmp_path):
    assess(tmp_path, simple_lake() | HARVEST)
    assess(tmp_path, {}, {"production.method": "growth"})
    assess(tmp_path, {"estimates": "wbic,year,adults\n100,2016,250"})
    shown = walleye("diff", "--out", tmp_path / "out").stdout
    parts = ("From run 1", "run 2 (another --set)", "not overharvested -> overharvested", "own population", "Changed:")
    places = [shown.index(part) for part in parts]
    assert places == sorted(places)
    assert diff(open_history(tmp_path / "out"), [1, 2])["moved"][0]["causes"] == [
        "changed settings (production.method)"
    ]


def test_noise_is_left_out(tmp_path, capsys):
    assess(tmp_path, simple_lake() | HARVEST)
    assess(tmp_path, {"estimates": "wbic,year,adults\n100,2016,1001"})
    show_diff(found := diff(open_history(tmp_path / "out"), []))
    assert "1 moved, 1 of them too little to list" in capsys.readouterr().out
    row = found["moved"][0]
    row["before"] |= {"overharvest_probability": 0.004, "safe_kg": 0.2}
    row["after"] |= {"overharvest_probability": 0.066, "safe_kg": 3.3}
    row["changed"] += ["overharvest_probability", "safe_kg"]
    show_diff(found)
    shown = capsys.readouterr().out
    assert "kg within production 0.20 -> 3.30, chance over under 1% -> 7%" in shown
    assert "safe" not in shown


def test_under_the_growth_method_the_pooled_cause_is_the_curves(small, tmp_path):
    def run():
        Run(small, tmp_path / "out", {"production.method": "growth"}, until="status")

    run()
    aged = pl.read_csv(small / "aged_fish.csv", infer_schema=False)
    edited = (pl.col("wbic") == "9000100") & (pl.col("year") == "2024")
    aged.with_columns(pl.col("age").cast(int) + edited).write_csv(small / "aged_fish.csv")
    run()
    moved = {(row["wbic"], row["year"]): row for row in diff(open_history(tmp_path / "out"), [])["moved"]}
    assert moved.pop((9000100, 2024))["causes"][0] == "its own ages"
    assert moved
    for row in moved.values():
        assert row["only_pooled"]
        assert row["causes"][0].startswith("the pooled growth curves")
        assert "key" not in " ".join(row["causes"])
