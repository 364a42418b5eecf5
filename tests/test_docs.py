"""The manual's commands run, its examples load, its links lead somewhere and its generated pages are current."""

import re
import shlex
import shutil
import types

import pytest

from docs import generate
from tests.helpers import ROOT, SAMPLE, matching, walleye, walleye_process, write
from walleye_cli import api
from walleye_cli.runner.stage import Stage
from walleye_cli.schema import CODE_COLUMNS
from walleye_cli.workflow.job.request import Job, Request

PAGES = {path.name: path for path in [ROOT / "README.md", *matching(ROOT, "docs/*.md")]}


def blocks(page, *languages):
    return re.findall(rf"(?ms)^```(?:{'|'.join(languages)})\n(.*?)^```", PAGES[page].read_text(encoding="utf-8"))


def commands(page):
    return [line for block in blocks(page, "sh", "bat") for line in block.splitlines() if line.startswith("walleye ")]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
@pytest.mark.slow
def test_the_commands_of_a_page_run_in_order(page, tmp_path):
    shutil.copytree(SAMPLE, tmp_path / "data")
    run = walleye_process if page == "README.md" else walleye
    for line in commands(page):
        assert run(*shlex.split(line, comments=True)[1:], cwd=tmp_path).stderr == "", line


def test_the_python_examples_run(tmp_path, monkeypatch):
    shutil.copytree(SAMPLE, tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    exec(blocks("python-r-excel.md", "python")[0], names := {})
    assert (round(names["estimate"]), names["biomass"]) == (2383, pytest.approx(468 / 85))
    exec(blocks("architecture.md", "python")[0], vars(module := types.ModuleType("headroom")))
    stage, rows = Stage.from_module(module, "headroom"), names["results"]["lake_years"]
    made = stage.run(rows, stage.uses["status"]())["headroom"]
    assert stage.writes[0].conform(made)["headroom_kg_ha"].count() == rows["y_over_p"].count()
    text = PAGES["python-r-excel.md"].read_text(encoding="utf-8")
    assert all(f"`{name}" in text for name in api.__all__)


@pytest.mark.parametrize("text", [text for page in PAGES for text in blocks(page, "toml")])
def test_the_settings_examples_load(text, tmp_path):
    pipeline = str(write(tmp_path, {"mine.toml": text}) / "mine.toml") if "extends" in text else "annual"
    data = write(tmp_path / "data", {"walleye.toml": "" if "extends" in text else text})
    defaults = Job.prepare(Request(tmp_path / "none", tmp_path / "out")).settings
    assert Job.prepare(Request(data, tmp_path / "out", pipeline)).settings != defaults


def test_generated_pages_are_current():
    for path, text in generate.pages().items():
        assert path.read_text(encoding="utf-8") == text, f"{path.name}: run `make docs`"


def test_every_published_column_is_under_its_table():
    text = "".join(PAGES[f"{name}-tables.md"].read_text(encoding="utf-8") for name in ("output", "stage", "study"))
    sections = re.findall(r"(?ms)^#+ (\w+)\n(.*?)(?=^#|\Z)", text)
    tables = [table for made in generate.made().values() for table, _ in made]
    assert sorted(name for name, _ in sections) == sorted(table.name for table in tables)
    for table in tables:
        for name in table.schema.keys() - CODE_COLUMNS.values():
            assert f"`{name}`" in dict(sections)[table.name], f"{table.name}.{name}"


def test_the_readme_leads_to_every_page():
    text = PAGES["README.md"].read_text(encoding="utf-8")
    assert [name for name in PAGES if f"(docs/{name})" not in text] == ["README.md"]


def test_every_table_has_a_rule_under_its_header():
    for name, page in PAGES.items():
        for header, rule in re.findall(r"\n\n(\|.*)\n(.*)", page.read_text(encoding="utf-8")):
            assert re.fullmatch(r"[-| ]+", rule), f"{name}: {header}"
            assert rule.count("|") == header.count("|"), f"{name}: {header}"


def test_links_lead_somewhere():
    for page in PAGES.values():
        for target, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", (page.parent / target).read_text(encoding="utf-8"))
                assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], anchor


def test_the_github_workflow_has_every_command_of_the_readme():
    workflow = (ROOT / ".github/workflows/readme.yml").read_text(encoding="utf-8")
    lines = [line for block in blocks("README.md", "sh", "bat") for line in block.splitlines()]
    assert len(lines) > 10
    assert [line for line in lines if line.partition("#")[0].strip() not in workflow] == []
