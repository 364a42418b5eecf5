"""`walleye init`."""

import re

from tests.helpers import read, snapshot, walleye, write
from walleye_cli.ingest.kinds import KINDS
from walleye_cli.workflow.job.request import Job, Request

ANNUAL = {"lakes", "population_estimates", "survey_fish", "subsample", "harvest_totals", "harvested_fish"}


def settings_of(folder):
    return Job.prepare(Request(folder, folder / "out")).settings


def uncommented(path):
    return re.sub(r"(?m)^# (?=\[|\w+ = )", "", path.read_text())


def test_a_newcomer_sees_six_templates_and_short_settings(tmp_path):
    assert len(walleye("init", tmp_path).stdout.splitlines()) <= 12
    assert {path.stem for path in tmp_path.iterdir()} == ANNUAL | {"walleye", "more-templates"}
    assert len((tmp_path / "walleye.toml").read_text().splitlines()) <= 30
    assert set(read(tmp_path)["files"]["kind"].drop_nulls()) == ANNUAL


def test_a_spare_template_is_read_once_moved_up_and_is_not_written_again(tmp_path):
    walleye("init", tmp_path)
    for path in list(tmp_path.glob("more-templates/*.csv")):
        path.rename(tmp_path / path.name)
    found = read(tmp_path)["files"].drop_nulls("kind")
    assert dict(found.select("file", "kind").rows()) == {f"{kind}.csv": kind for kind in KINDS}
    before = snapshot(tmp_path)
    assert "Wrote" not in walleye("init", tmp_path).stdout
    assert snapshot(tmp_path) == before


def test_files_that_are_there_stay_and_the_missing_rule_is_given(tmp_path):
    write(tmp_path, {"lakes": "wbic,area_ha\n1,5", "walleye.toml": "format_version = 1"})
    shown = walleye("init", tmp_path).stdout
    assert "left as they are: lakes.csv, walleye.toml" in shown
    assert 'pattern = "more-templates/*"' in shown
    assert read(tmp_path)["lakes"].height == 1


def test_both_settings_files_hold_the_defaults(tmp_path):
    defaults = settings_of(tmp_path)
    walleye("init", tmp_path)
    for name, entries in (("walleye.toml", (1, 1, 0)), ("more-templates/all-settings.toml", (3, 1, 1))):
        (tmp_path / "walleye.toml").write_text(uncommented(tmp_path / name))
        found = settings_of(tmp_path)
        assert (len(found.files), len(found.exclude), len(found.retention.regulations)) == entries
        retention = found.retention.model_copy(update={"regulations": []})
        assert found.output.csv == ("excel" if name == "walleye.toml" else "plain")
        rest = {"files": [], "exclude": [], "confirm": [], "retention": retention, "output": defaults.output}
        assert found.model_copy(update=rest) == defaults


def test_the_adopted_template_heads_its_reason_as_adopt_does(tmp_path):
    walleye("init", tmp_path)
    header = (tmp_path / "more-templates/adopted_harvests.csv").read_text("utf-8-sig").strip().split(",")
    assert header[:4] == ["wbic", "year", "adopted_fish", "reason"]
