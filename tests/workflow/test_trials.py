"""A run made with `--set` is a trial. The pages about one lake prefer an ordinary run, or say that they have none."""

import json
import shutil

import pytest

from tests.helpers import ROOT, SAMPLE, matching, one, simple_lake, walleye, write
from tests.report.test_sheet import plain
from walleye_cli import api
from walleye_cli.workflow.stored.trials import trial_settings, warning

LAKE = 9000100
TRIED = ("--set", "advice.goal_per_ha=3", "--set", "advice.target=1.2")
WARNING = "This is a trial, not the harvest plan. It was run with advice.goal_per_ha = 3, advice.target = 1.2."


@pytest.fixture(scope="module")
def _year(tmp_path_factory):
    """The sample's 2024, in the README's units."""
    site = tmp_path_factory.mktemp("year")
    walleye("run", "--data", SAMPLE, "--year", 2024, "--until", "outlook", "--set", "report.units=us", cwd=site)
    return site


@pytest.fixture
def site(_year, tmp_path):
    return shutil.copytree(_year, tmp_path / "site")


def run(site, *options):
    return walleye("run", "--data", SAMPLE, "--until", "outlook", *options, cwd=site).stdout


def test_the_readme_shows_lines_of_a_real_run(site):
    shown = (ROOT / "README.md").read_text(encoding="utf-8").partition("```text\n")[2].partition("```")[0]
    printed = run(site, "--year", 2024, "--set", "report.units=us")
    assert "Simulated Lake" in shown and " ".join(shown.split()) in " ".join(printed.split())


def recommended(site, scope):
    return one(api.load(site / "results/annual" / scope)["harvest_plan"], wbic=LAKE)["recommended_fish"]


def pages(site, *options, year=2024):
    def said(command, *more):
        return " ".join(walleye(command, "--lake", LAKE, *options, *more, cwd=site).stdout.split())

    return {
        "sheet's terminal": said("sheet", "--to", "sheet.html"),
        "sheet": plain((site / "sheet.html").read_text("utf-8")),
        "whatif": said("whatif", "--to", "whatif.html"),
        "whatif's page": plain((site / "whatif.html").read_text("utf-8")),
        "json": said("whatif", "--json"),
        "explain": said("explain", "--year", year),
    }


def give(found, fish):
    assert f"Recommended harvest, 2025 {fish:,} adults" in found["sheet"]
    assert f"The recommended harvest for 2025 is {fish:,} adults" in found["whatif's page"]
    assert f"at most the ceiling, is {fish:,} adults" in found["explain"]


@pytest.mark.parametrize(("year", "scope"), [(["--year", 2024], f"2024-{LAKE}"), ([], str(LAKE))])
def test_a_trial_of_one_lake_does_not_become_its_public_sheet(site, year, scope):
    assert "replaced" not in run(site, *year, "--lake", LAKE, *TRIED)
    assert recommended(site, scope) > 1.2 * recommended(site, "2024")
    give(found := pages(site, *year), recommended(site, "2024"))
    assert not any("This is a trial" in page for page in found.values())
    assert json.loads(found["json"])["trial"] is None
    assert "trial" not in found["sheet"] + found["whatif's page"]
    if not year:
        for name in ("sheet's terminal", "whatif", "explain"):
            assert "Run 2 is a trial (advice.goal_per_ha = 3, advice.target = 1.2), so run 1 is used" in found[name]


def test_a_trial_that_replaced_the_plan_says_so_on_every_page_until_the_plan_is_run_again(site):
    planned = recommended(site, "2024")
    run(site, "--year", 2023)  # Last year's plan must not stand in for it.
    assert "replaced the results of run 1" in run(site, "--year", 2024, *TRIED)
    give(found := pages(site), recommended(site, "2024"))
    for name, page in found.items():
        assert page.count(WARNING) == 1, name
    assert json.loads(found["json"])["trial"] == {"advice.goal_per_ha": 3, "advice.target": 1.2}
    walleye("sheet", "--lake", LAKE, "--details", "--to", "both.html", cwd=site)
    assert (site / "both.html").read_text("utf-8").count(WARNING) == 2
    run(site, "--year", 2024)
    give(found := pages(site), planned)
    assert not any("a trial" in page for page in found.values())


def test_a_run_of_all_years_does_not_stand_in_for_a_trial_that_plans_another_season(site):
    run(site)
    run(site, "--year", 2020, *TRIED)
    answer = json.loads(walleye("whatif", "--lake", LAKE, "--year", 2020, "--json", cwd=site).stdout)
    assert answer["trial"] and answer["years"][0]["year"] == 2021


EXCLUSION = {"kind": "population_estimates", "lake": 100, "year": 2001, "reason": "A trial"}


@pytest.mark.parametrize(
    ("settings", "tried"),
    [
        ({}, []),
        ({"report.units": "us", "output.csv": "excel", "whatif.release_mortality": 0.2}, []),
        ({"status.threshold": 0.8}, []),  # As walleye.toml has it.
        ({"status.threshold": 1}, ["status.threshold"]),  # The default, which walleye.toml does not have.
        ({"status": {"threshold": 2, "numeric_limit": 0.35}, "report": {"units": "us"}}, ["status.threshold"]),
        ({"exclude": [EXCLUSION]}, ["exclude"]),
        ({"exclude": EXCLUSION}, ["exclude"]),
    ],
)
def test_only_a_setting_that_can_move_a_number_makes_a_trial(tmp_path, settings, tried):
    data = write(tmp_path / "data", simple_lake() | {"walleye.toml": "[status]\nthreshold = 0.8"})
    manifest = api.run(data, tmp_path / "out", until="status", settings=settings).manifest
    assert list(trial_settings(manifest)) == tried
    assert all(key in warning(manifest) for key in tried) and bool(warning(manifest)) == bool(tried)


def test_a_setting_that_stands_in_for_a_bad_one_makes_a_trial(tmp_path):
    data = write(tmp_path / "data", simple_lake() | {"walleye.toml": "[status]\nthreshold = -1"})
    manifest = api.run(data, tmp_path / "out", until="status", settings={"status.threshold": 2}).manifest
    assert trial_settings(manifest) == {"status.threshold": 2}


@pytest.mark.parametrize("fixture", [path.name for path in matching(ROOT, "tests/fixtures/format-*")])
def test_the_trials_of_earlier_releases_are_known(fixture):
    manifest = api.load(ROOT / "tests/fixtures" / fixture / "results/annual/2016").manifest
    assert trial_settings(manifest) == {}
    manifest["command"] += ["--data=a", "--set", "report.units=us", "--set=status.threshold=1"]
    if "overridden" in manifest:
        manifest["overridden"] = ["report.units", "status.threshold"]
    assert trial_settings(manifest) == {"status.threshold": 1}


def test_changes_are_looked_for_in_the_data_that_is_given_and_else_in_the_runs_own(site):
    write(shutil.copytree(SAMPLE, site / "data"), {"new": "wbic,year,adults\n9000100,2001,500"})
    for options, said in {(): None, ("--data", "data"): "new.csv added", ("--data", "dat"): "no folder dat"}.items():
        found = pages(site, *options)
        for name in ("sheet's terminal", "whatif", "explain"):
            assert said in found[name] if said else "Since" not in found[name], name
        assert ("records have changed" in found["sheet"]) == (said == "new.csv added")


def test_whatif_uses_the_present_rule_that_was_set_before_the_run(tmp_path):
    write(tmp_path / "data", simple_lake() | {"walleye.toml": '[whatif]\npresent_minimum = "18in"'})
    walleye("run", "--until", "outlook", cwd=tmp_path)
    assert "nothing changes" in walleye("whatif", "--lake", 100, "--minimum", "18in", cwd=tmp_path).stdout
