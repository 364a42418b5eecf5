"""Pipeline files and stages as users write them."""

import html
import importlib
import json
import re
import sys

import pytest

from benchmarks.support import Run, simulate
from tests.helpers import ROOT, simple_lake, write
from walleye_cli import stages
from walleye_cli.errors import UsageError
from walleye_cli.simulate.region import Plan
from walleye_cli.workflow.job import pipelines
from walleye_cli.workflow.job.request import Request
from walleye_cli.workflow.run.dry_run import stages_to_run

ANNUAL = list(pipelines.load("annual").stages)
TO_STATUS = ANNUAL[: ANNUAL.index("status") + 1]
STAGE = """
import polars as pl

from walleye_cli.schema import Column, Table

TABLES = (Table("{table}", "A count", (), [Column("n", int, "The count")], headline=True),)


def run({inputs}):
    return {{"{table}": pl.DataFrame({{"n": [{value}]}})}}
"""


def stage(table, value="1", inputs=""):
    return STAGE.format(table=table, value=value, inputs=inputs)


def pipeline(folder, names, more=""):
    return str(write(folder, {"mine.toml": f"stages = {json.dumps(names)}\n{more}"}) / "mine.toml")


@pytest.fixture
def add_stages(tmp_path, monkeypatch):
    """Drops modules into the stages package, for one test."""
    monkeypatch.setattr(stages, "__path__", [*stages.__path__, str(tmp_path / "stages")])
    added = []

    def add(**sources):
        write(tmp_path / "stages", {f"{name}.py": source for name, source in sources.items()})
        importlib.invalidate_caches()
        added.extend(sources)

    yield add
    for name in added:
        sys.modules.pop(f"{stages.__name__}.{name}", None)
        vars(stages).pop(name, None)


@pytest.fixture
def lake(tmp_path):
    return write(tmp_path / "lake", simple_lake())


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    """Just enough lake-years for a trend."""
    folder = tmp_path_factory.mktemp("region")
    simulate(folder, Plan(seed=3, lakes=6, years=4, surveyed=1, surveyed_in_last_year=1, creel_worked_up=1))
    return folder


def test_the_annual_pipeline_of_the_first_release_runs_to_its_report(small, tmp_path):
    """Never update this file: it stands for the pipelines that users have copied and edited."""
    run = Run(small, tmp_path / "out", pipeline=str(ROOT / "tests/fixtures/first_annual.toml"))
    assert run.ran[-1] == "report"
    assert (run.folder / "report.html").stat().st_size
    assert run.manifest["summary"]["assessment"]["with_y_over_p"]


def test_an_optional_input_is_none_unless_an_earlier_stage_makes_it(lake, tmp_path, add_stages):
    add_stages(
        giver=stage("given", "7"),
        taker=stage("taken", '-1 if given is None else given["n"].item()', "given: pl.DataFrame | None"),
    )

    def planned_and_taken(*names):
        file = pipeline(tmp_path, ["ingest", *names], 'subject = ""')
        steps = {step["stage"]: step for step in stages_to_run(Request(lake, tmp_path / "out", file))}
        run = Run(lake, tmp_path / "out", pipeline=file)
        assert {step["action"] for step in stages_to_run(Request(lake, tmp_path / "out", file))} == {"skip"}
        return steps["taker"]["action"], steps["taker"]["why"], run["taken"]["n"].item()

    assert planned_and_taken("taker") == ("run", "it has no stored result", -1)
    assert planned_and_taken("giver", "taker") == ("run", "it now gets the table given", 7)
    assert planned_and_taken("taker", "giver") == ("run", "it no longer gets the table given", -1)


def test_two_studies_keep_all_their_findings_and_both_reports(region, tmp_path):
    alone = [Run(region, tmp_path / "out", pipeline=name) for name in ("trends", "equilibrium")]
    file = pipeline(tmp_path, [*TO_STATUS, "trends", "trends_report", "equilibrium", "equilibrium_report"])
    both = Run(region, tmp_path / "out", pipeline=file)
    trends, equilibrium = (run["findings"]["finding"].to_list() for run in alone)
    assert trends
    assert equilibrium
    assert both["findings"].select("number", "finding").rows() == list(enumerate(trends + equilibrium, 1))
    assert both.manifest["summary"]["findings"] == trends + equilibrium
    for page, said in {"trends_report/report.html": trends, "report.html": equilibrium}.items():
        text = html.unescape((both.folder / page).read_text(encoding="utf-8"))
        assert [finding for finding in trends + equilibrium if finding in text] == said
    assert "assessment" not in alone[0].manifest["summary"]
    assert "assessment" in both.manifest["summary"]


def test_two_stages_that_write_one_table_are_refused_by_name(lake, tmp_path, add_stages):
    add_stages(first=stage("tally"), second=stage("tally"))
    file = pipeline(tmp_path, ["ingest", "first", "second"])
    with pytest.raises(UsageError, match="first and second both write the table tally"):
        Run(lake, tmp_path / "out", pipeline=file)
    with pytest.raises(UsageError, match="first and second both write the table tally"):
        stages_to_run(Request(lake, tmp_path / "out", file))


@pytest.mark.parametrize("extra", ["equilibrium", "own_findings"])
def test_findings_leave_the_assessment_in_the_summary(extra, lake, tmp_path, add_stages):
    add_stages(own_findings=stage("findings"))
    run = Run(lake, tmp_path / "out", pipeline=pipeline(tmp_path, [*ANNUAL, extra]))
    assert run["findings"].height
    assert run.manifest["summary"]["assessment"]["lake_years"] == 1
    assert ("findings" in run.manifest["summary"]) == (extra == "equilibrium")


def test_the_stage_in_the_architecture_page_runs_from_a_pipeline_file(small, tmp_path, add_stages):
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    add_stages(headroom=next(code for code in re.findall(r"(?ms)^```python\n(.*?)^```", page) if "headroom" in code))
    run = Run(small, tmp_path / "out", pipeline=pipeline(tmp_path, [*TO_STATUS, "headroom"]))
    assert run["headroom"]["headroom_kg_ha"].count() == run["lake_years"]["y_over_p"].count() > 0
    assert (run.folder / "headroom.csv").is_file()
