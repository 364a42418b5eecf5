"""One answer has one natural mortality and one past rate, and doubts an assumed rule before it gives a figure."""

import json
import shutil
from dataclasses import replace

import polars as pl
import pytest

from tests.cli.test_whatif import said
from tests.helpers import SAMPLE
from tests.methods.outlook.test_size_limit import RULES, tables
from walleye_cli import api
from walleye_cli.length_rules import LengthRule
from walleye_cli.methods.outlook import size_limit
from walleye_cli.projections import Rate
from walleye_cli.workflow.lake.whatif_options import read_question

LAKE, ASKS = 9000100, "real length rule"


def test_the_size_limit_starts_from_the_projections_rate():
    limit = size_limit.compare(tables(0.12, 0.03), 1, 2017, RULES, 457.2, past=Rate(0.2, (2010,)))
    assert sum(limit.before.adult_rates) == pytest.approx(0.2, rel=1e-3)
    assert limit.before.angling_rate / limit.before.spearing_rate == pytest.approx(4, rel=1e-3)


def test_only_an_assumed_rule_in_a_slow_and_heavily_fished_lake_is_doubted():
    fast = tables(angling=0.25)
    slow = fast._replace(growth_curves=fast.growth_curves.with_columns(pl.col("^.*_mm$") * 0.7))
    assert size_limit.compare(slow, 1, 2017, RULES, 457.2).rule_in_doubt
    assert not size_limit.compare(fast, 1, 2017, RULES, 457.2).rule_in_doubt
    assert not size_limit.compare(slow, 1, 2017, replace(RULES, present_minimum="15in"), 457.2).rule_in_doubt


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("no_rules")
    data = shutil.copytree(SAMPLE, folder / "data", ignore=shutil.ignore_patterns("regulations.csv"))
    api.run(data, folder / "out", year=2024, until="outlook", settings={"intervals.draws": 100})
    return folder / "out"


def test_the_doubt_comes_first_everywhere(out, tmp_path, monkeypatch):
    assert ASKS not in said(out, LAKE, "--minimum", "18in")
    monkeypatch.setattr(size_limit, "MOST_LEGAL_SHARE", 0.0)
    page = tmp_path / "page.html"
    terminal = said(out, LAKE, "--minimum", "18 in minimum, 3 bag", "--to", page)
    data = said(out, LAKE, "--minimum", "18 in minimum, 3 bag", "--json")
    for text in (" ".join(terminal.split()), page.read_text(encoding="utf-8"), data):
        assert text.index(ASKS) < text.index("Carrying on")
        assert "3 bag" in text
    assert ASKS in next(iter(json.loads(data).values()))


def test_both_models_share_the_mortality_and_the_rate(out):
    usual = json.loads(said(out, LAKE, "--minimum", "18in", "--json"))
    quota = json.loads(said(out, LAKE, "--harvest", "0", "--json"))
    assert usual["size_limit"]["past_rate"] == pytest.approx(quota["past_rate"], rel=1e-3)
    with (out.parent / "data" / "walleye.toml").open("a") as settings:
        settings.write("\n[whatif]\nnatural_mortality = 0.5\n")
    # Fish that die sooner anyway gain less from being spared.
    for before, option in ((usual, ("--minimum", "18in")), (quota, ("--harvest", "0"))):
        after = json.loads(said(out, LAKE, *option, "--json"))
        assert after["years"][-1]["adults"] < before["years"][-1]["adults"]


def test_a_present_slot_stays_unless_it_is_given_as_none():
    def proposed(slot):
        given = read_question(None, None, "18in", slot, 10)
        rules = replace(RULES, present_minimum="15 in minimum, 20-24 in protected slot")
        return size_limit.compare(tables(), 1, 2017, rules, given.minimum_mm, given.slot_mm).proposed

    assert proposed(None) == LengthRule(457.2, (508, 609.6))
    assert proposed("None") == LengthRule(457.2)
