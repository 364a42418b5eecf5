"""`check` names the lakes that may be one water, and joins none."""

import json

import pytest

from tests.helpers import walleye, write
from walleye_cli.workflow.check.command import check
from walleye_cli.workflow.job.request import Request

LAKES = """
    wbic,name,county,area_ha
    100100,Alder Lake,Iron,300
    100200,Birch Lake,Iron,100
    100300,Chain Lake,Iron,50
    100400,Birch Lake,Polk,80
    100500,Cedar Chain of Lakes,Iron,400
"""
HEADER = "wbic,year,adults,adults_per_ha,notes\n"
WHOLE = "100200,2010,2000,5.00,"


def folder(tmp_path, rows, **more):
    return write(tmp_path / "data", {"lakes": LAKES, "estimates": HEADER + "\n".join(rows)} | more)


def named(data, **options):
    found = check(Request(data, data.parent / "out", **options))
    assert not found["errors"]
    return [[lake["wbic"] for lake in chain["lakes"]] for chain in found["likely_chains"]]


@pytest.mark.parametrize(
    ("rows", "chains"),
    [
        (["100100,2010,900,,Includes Alder and Birch"], [[100100, 100200]]),
        (["100100,2010,900,,With Birch Lake"], [[100100, 100200]]),
        (["100100,2010,900,,see 100400"], [[100100, 100400]]),
        (["100100,2010,900,,Alder Lake nets set by the birch point"], []),
        ([WHOLE], [[100200]]),
        ([WHOLE, "100300,2012,1600,4.00,"], [[100200, 100300]]),
        (["100100,2010,900,30.0,"], []),
        (["100200,2010,750,5.00,"], []),
        (["100500,2010,900,,", "100300,2010,200,,"], [[100500]]),
        (["100100,2010,419,,", "100200,2010,419,,"], []),
        (["100100,2010,419,,", "100200,2010,419,,", "100100,2013,733,,", "100200,2013,733,,"], [[100100, 100200]]),
        ([WHOLE, "100100,2010,2000,,", "100400,2010,2000,,"], [[100100, 100200]]),
    ],
    ids=[
        *("short names", "a name", "a WBIC", "an everyday word", "a larger area", "the same larger area"),
        *("a smaller area", "a slightly larger area", "named as a chain", "equal once", "equal twice"),
        "equal once, with other evidence, and near",
    ],
)
def test_what_counts_as_evidence(tmp_path, rows, chains):
    assert named(folder(tmp_path, rows)) == chains


def test_the_evidence_is_shown_and_the_example_lists_the_chain(tmp_path):
    data = folder(tmp_path, [WHOLE, "100100,2010,2000,,", "100300,2011,90,,"])
    (chain,) = json.loads(walleye("check", "--data", data, "--json").stdout)["likely_chains"]
    assert chain["evidence"] == [
        "The 2010 estimate under 100200 covers about 400 ha, and that lake has 100 ha",
        "100100 and 100200 have the same estimate: 2,000 in 2010",
    ]
    assert (named(data, lake=100100, year=2010), named(data, lake=100300)) == ([[100100, 100200]], [])
    lines = walleye("check", "--data", data, "--set", "report.units=us").stdout.splitlines()
    assert any("covers about 988" in line for line in lines)
    start = lines.index("  chain,wbic")
    write(data, {"chains": "\n".join(lines[start : start + 3])})
    assert named(data) == []


def test_wisconsin(exports_and_more, tmp_path):
    found = check(Request(exports_and_more, tmp_path / "out"))["likely_chains"]
    chains = [{lake["wbic"] for lake in chain["lakes"]} for chain in found]
    for members in ({1516500, 1516400, 1516800}, {1623800, 1623700}, {2902700, 2904000}):
        assert any(members <= chain for chain in chains), members
    chain_lakes, bony, beaver_dam = {1598000, 2350500}, 2742500, 2081200
    assert not set().union(*chains) & {*chain_lakes, bony, beaver_dam}
