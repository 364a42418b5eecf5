import json
import math
import re

import numpy as np
import pytest

from tests.helpers import assess, one, simple_lake, walleye, walleye_process, write
from tests.methods.production.test_production import PLAIN_P
from tests.methods.verdict.test_status import HARVEST
from tests.report.reading import printed
from walleye_cli.cli import check as shown_check
from walleye_cli.cli.diff import show_diff
from walleye_cli.messages import worded
from walleye_cli.reasons import declared
from walleye_cli.reasons.earlier_releases import with_quantities
from walleye_cli.report.units import Units
from walleye_cli.tables.findings import FINDINGS, tabulate
from walleye_cli.workflow.check.command import check
from walleye_cli.workflow.history.diff import diff
from walleye_cli.workflow.history.runs import open_history
from walleye_cli.workflow.job.request import Request

US, METRIC = Units(us=True), Units(us=False)
LB_ACRE = 0.892179
METRIC_WORD = r"\b(kg|ha|mm|g|hectares?)\b"
STANDARD = [250.0, 380.0, 510.0, 630.0, 760.0]


def explained(site, wbic=100, year=2016, out="out"):
    return walleye("explain", "--out", site / out, "--lake", wbic, "--year", year).stdout


def figures(pattern, text):
    return [float(found) for found in re.search(pattern.replace("#", r"(-?[\d.]*\d)"), text.replace(",", "")).groups()]


@pytest.mark.parametrize(
    ("metric", "us"),
    [
        ("381-508 mm", "15-20 in"),
        (
            "lake lists give areas of 10 ha (used) and 1,000 ha",
            "lake lists give areas of 24.7 acres (used) and 2,471 acres",
        ),
        ("without one fish of 254 mm aged 3, Y/P would be 1", "without one fish of 10 in aged 3, Y/P would be 1"),
        (
            "a weight of 907 g is odd for 254 mm, where about 150 g is usual",
            "a weight of 2 lb is odd for 10 in, where about 0.331 lb is usual",
        ),
        ("the class 'under 400 mm' at Lake 5 g", "the class 'under 400 mm' at Lake 5 g"),
        ("was -1.0 to 10.0 kg/ha a year", "was -0.9 to 8.9 lb/acre a year"),
        ("3 gears, 2 harvests", "3 gears, 2 harvests"),
    ],
)
def test_quantities_in_the_messages_of_earlier_releases(metric, us):
    message = with_quantities(metric)
    assert (US.text(message), METRIC.text(message)) == (us, metric)


def test_only_the_slots_of_a_message_are_converted_and_only_once():
    inner = worded("one fish of {mm} at {}", 254, "Lake 5 g")
    message = worded("without {message}, biomass ({kg/ha:bare} -> {kg/ha})", inner, "1.000", "2.000")
    us = "without one fish of 10 in at Lake 5 g, biomass (0.892 -> 1.784 lb/acre)"
    assert METRIC.text(message) == "without one fish of 254 mm at Lake 5 g, biomass (1.000 -> 2.000 kg/ha)"
    assert US.text(message) == us
    table = FINDINGS.conform(tabulate("study", [message]))
    assert US.convert(US.convert(table))["finding"].to_list() == [us]


def test_no_message_holds_a_quantity_outside_a_slot_with_its_unit():
    for reason in declared().values():
        message = reason(*["12"] * (reason.sentence + reason.detail).count("{"))
        assert not re.search(rf"\d {METRIC_WORD}", US.text(message)), reason.code


def test_the_terminal_converts_also_when_nothing_changed_and_json_does_not(tmp_path):
    write(tmp_path / "data", simple_lake() | HARVEST)
    run = ("run", "--until", "status", "--set", "report.units=us")
    first = walleye(*run, cwd=tmp_path).stdout
    again = walleye_process(*run, cwd=tmp_path, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "polars" not in again.stderr
    for text in (first, again.stdout):
        assert "P lb/acre" in text
        assert f" {PLAIN_P * LB_ACRE:.2f} " in text
        assert not re.search(METRIC_WORD, text)
    quadrants = json.loads(walleye(*run, "--json", cwd=tmp_path).stdout)["assessment"]["quadrants"]
    assert [row["production_kg_ha"] for q in quadrants.values() for row in q["worst"]] == [pytest.approx(PLAIN_P)]


def test_explain_is_checkable_in_us_units(tmp_path):
    assess(tmp_path, simple_lake() | HARVEST, {"report.units": "us"}, until="advice", year=2016)
    text = explained(tmp_path)
    assert not re.search(METRIC_WORD, text)
    assert "Only fish of 15 in or more count." in text
    ln_a, b = figures(r"ln lb = # \+ # ln in", text)
    assert math.exp(ln_a) * 20**b == pytest.approx(1e-5 * 508**3 / 453.59237, rel=1e-4)
    (p,), (acres,) = figures("P = # lb/acre", text), figures("B = number x mean lb / # acres", text)
    assert (p, acres) == (pytest.approx(PLAIN_P * LB_ACRE, abs=1e-4), 24.71)


def test_growth_production_and_the_outlook_are_checkable_in_us_units(small, tmp_path):
    run = assess(tmp_path, {}, {"report.units": "us", "production.method": "growth"}, until="outlook", year=2024)
    row = one(run["lake_years"].drop_nulls("y_over_p"), year=2024)
    text = explained(tmp_path, row["wbic"], 2024)
    assert not re.search(METRIC_WORD, text)
    table = [line.replace(",", "").split()[1:] for line in text.splitlines() if re.match(r"\s+[FM]\s+\d", line)]
    inches, _, lb, growth, gain = np.array(table, float).T[:5]
    assert lb * ((1 + growth / inches) ** figures(r"\)\^#", text)[0] - 1) == pytest.approx(gain, abs=3e-4)
    adults, acres, gained, sampled, made = figures("P = # adults / # acres x # lb / # sampled x #", text)
    assert adults / acres * gained / sampled * made == pytest.approx(row["production_kg_ha"] * LB_ACRE, rel=1e-3)
    *factors, forecast = figures("Adults = # acres x # per acre .* x # .* x # .* x # .* = #", text)
    assert math.prod(factors) == pytest.approx(forecast, rel=1e-3)


def test_explain_follows_units_chosen_since_the_run(tmp_path):
    assess(tmp_path, simple_lake() | HARVEST)
    assert "kg/ha" in explained(tmp_path)
    write(tmp_path / "data", {"walleye.toml": '[report]\nunits = "us"'})
    assert not re.search(METRIC_WORD, explained(tmp_path))


def test_psd_is_counted_at_the_lengths_that_label_it(tmp_path):
    catch = {9.9: 50, 10: 40, 15: 30, 20: 20, 24.9: 5, 25: 4, 30: 1}
    fyke = "wbic,year,length_in,gear,count\n" + "".join(f"100,2016,{at},FYKE NET,{n}\n" for at, n in catch.items())
    table = assess(tmp_path, simple_lake() | {"fyke": fyke}, {"report.units": "us"}, until="size_structure")[
        "size_structure"
    ]
    assert US.psd_lengths(STANDARD) == ["10 in", "15 in", "20 in", "25 in", "30 in"]
    assert US.convert(table).select("psd", "psd_preferred", "psd_memorable", "psd_trophy").row(0) == pytest.approx(
        (60, 30, 5, 1)
    )
    assert METRIC.psd_lengths(STANDARD)[2] == "510 mm"
    assert table["psd_preferred"][0] == pytest.approx(100 * 10 / 150)
    assert US.psd_lengths([250, 300, 400, 500, 600])[:2] == ["9.8 in", "11.8 in"]


def test_check_converts_what_it_prints_and_not_its_json(tmp_path):
    fish = "wbic,year,length_in,weight_lb,age\n100,2015,400,2,5\n100,2015,10,20,3\n100,2015,20,900,6\n100,2015,20,3,6\n"
    data = write(tmp_path / "data", simple_lake() | HARVEST | {"more_fish": fish})
    found = check(Request(data, tmp_path / "out", overrides={"report.units": "us"}))
    text = "\n".join(line for line in printed(shown_check.show, found).splitlines() if "Columns:" not in line)
    assert "a fish of 10 in" in text
    assert "the limits are" in text
    assert not re.search(rf"\d {METRIC_WORD}", text)
    assert "a fish of 254 mm" in json.dumps(found)


def test_diff_converts_what_it_prints_and_not_its_json(tmp_path):
    assess(tmp_path, simple_lake() | HARVEST, {"report.units": "us"}, until="advice")
    assess(tmp_path, {"estimates": "wbic,year,adults\n100,2016,250"}, {"report.units": "us"}, until="advice")
    found = diff(open_history(tmp_path / "out"), [1, 2])
    text = printed(show_diff, found)
    assert f"P {PLAIN_P * LB_ACRE:.2f} -> {PLAIN_P * LB_ACRE / 4:.2f} (-75.00%)" in text
    assert not re.search(METRIC_WORD, text)
    assert found["moved"][0]["before"]["production_kg_ha"] == pytest.approx(PLAIN_P)
