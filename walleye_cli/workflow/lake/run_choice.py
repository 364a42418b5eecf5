"""Find the stored run that holds a lake's outlook, for the commands that read one and change nothing."""

from pathlib import Path
from typing import NamedTuple

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.errors import DataError
from walleye_cli.report.lake.dossier import LakeTables
from walleye_cli.report.units import Units
from walleye_cli.runner.folder import OutputFolder
from walleye_cli.settings.whatif import WhatIfSettings
from walleye_cli.shell import command_line
from walleye_cli.tables.chains import CHAINS
from walleye_cli.text import listing
from walleye_cli.workflow.job.request import Job, Request
from walleye_cli.workflow.job.selection import choose_lakes
from walleye_cli.workflow.stored import trials
from walleye_cli.workflow.stored.manifest_changes import input_changes
from walleye_cli.workflow.stored.published import Stored, published


class Today(NamedTuple):
    """`origin` is a page's line on its run. `whatif` is that section of walleye.toml, where the data are at hand."""

    units: Units
    origin: str
    notices: list[str]
    whatif: WhatIfSettings | None


class Choice(NamedTuple):
    """A run, the lakes that are taken from it, and a word on each newer trial that was passed over."""

    stored: Stored
    wbics: list[int]
    notices: list[str]


def runs(request: Request) -> list[Choice]:
    """Each lake's newest run that is no trial, among those of the year if there are any, else those of all years."""
    found = [run for run in published(OutputFolder(request.out), Path(request.pipeline).stem) if run.has("forecasts")]
    planning = found
    if isinstance(request.year, int):
        found = [run for year in (request.year, None) for run in found if _year(run) == year]
        planning = [run for run in found if request.year + 1 in run.whole("forecasts")["year"]]
    if not found:
        raise no_run(request)
    available = pl.concat(found[0].whole(name).select("wbic") for name in ("lake_years", "forecasts"))
    choices: dict[Path, Choice] = {}
    for wbic in choose_lakes(request, found[0].whole("lakes"), available, chains(found[0])).wbics:
        holding = _holding(planning, wbic, found[0]) or _holding(found, wbic, found[0])
        if not holding:
            raise no_run(request)
        # Last year's plan is no answer to a question about this year's, though it be the only one that is no trial.
        stored, notices = prefer_ordinary([run for run in holding if not _of_an_earlier_year(run, holding[0])])
        choice = choices.setdefault(stored.folder, Choice(stored, [], []))
        choice.wbics.append(wbic)
        choice.notices.extend(notice for notice in notices if notice not in choice.notices)
    return list(choices.values())


def chains(stored: Stored) -> pl.DataFrame:
    """A run of an earlier release has none."""
    return stored.whole(CHAINS.name) if stored.has(CHAINS.name) else CHAINS.empty()


def _holding(found: list[Stored], wbic: int, newest: Stored) -> list[Stored]:
    """The runs that selected the WBIC, and in which it is the same water as in the newest: lake, or chain."""

    def water(run: Stored) -> set[int]:
        listed = chains(run)
        return set(listed.filter((pl.col("wbic") == wbic).any().over("chain"))["wbic"])

    selecting = [run for run in found if wbic in (Selection(**run.manifest["selection"]).wbics or [wbic])]
    return [run for run in selecting if run is newest or water(run) == water(newest)]


def _year(run: Stored) -> int | None:
    return run.manifest["selection"]["year"]


def _of_an_earlier_year(run: Stored, other: Stored) -> bool:
    year, other_year = _year(run), _year(other)
    return year is not None and other_year is not None and year < other_year


def prefer_ordinary(holding: list[Stored]) -> tuple[Stored, list[str]]:
    """The first run that is no trial, or else the first; and a notice if a newer trial is passed over."""
    first = holding[0]
    chosen = next((run for run in holding if not trials.trial_settings(run.manifest)), first)
    if first.manifest["run"] <= chosen.manifest["run"]:
        return chosen, []
    return chosen, [
        f"Run {first.manifest['run']} is a trial ({trials.named(trials.trial_settings(first.manifest))}), so run "
        f"{chosen.manifest['run']} is used. For a trial's pages, give it an --out of its own."
    ]


def no_run(request: Request) -> DataError:
    command = ["walleye", "run", "--data", str(request.data), "--out", str(request.out)]
    command += ["--year", str(request.year or "latest")]
    return DataError(
        f"{request.out} holds no run with that outlook. A new run gives it, with the recommended harvest: "
        f"{command_line(*command)}"
    )


def records_now(request: Request, stored: Stored) -> tuple[Job | None, list[str]]:
    """The job of today's data folder, if there is one, and the files in it that have changed since the run.

    That folder is `--data`. Without the option, it is the one that the run read.
    """
    folders = [request.data, Path(stored.manifest["data_folder"])]
    data = next(filter(Path.is_dir, reversed(folders) if request.data_is_default else folders[:1]), None)
    if data is None:
        return None, []
    job = Job.prepare(Request(data, request.out))
    return job, input_changes(stored.manifest["inputs"], job.input_hashes(job.find_data()))


def not_compared(request: Request) -> list[str]:
    """A mistyped `--data` must not pass for records that have not changed."""
    if request.data_is_default or request.data.is_dir():
        return []
    return [f"There is no folder {request.data}, so it is not known whether the records have changed since the run."]


def today(request: Request, stored: Stored) -> Today:
    """US units if the run or today's settings ask for them, and whether the inputs have changed since the run."""
    run, us = stored.manifest, Units.of(stored.manifest["settings"]).us
    origin = f"From run {run['run']} of walleye {run['walleye_version']}, {run['started'][:10]}."
    job, stale = records_now(request, stored)
    if job is None:
        return Today(Units(us), origin, not_compared(request), None)
    notices = []
    if stale:
        notices.append(f"Since run {run['run']}: {listing(stale)}. Run again for current numbers.")
        origin += " The records have changed since that run."
    return Today(Units(us or job.settings.report.units == "us"), origin, notices, job.settings.whatif)


def selection(request: Request, stored: Stored, wbics: list[int]) -> Selection:
    """Those lakes, up to the year asked for or else the run's own."""
    year = request.year if isinstance(request.year, int) else _year(stored)
    return Selection(year, lakes=wbics)


def lake_tables(stored: Stored) -> LakeTables:
    """A run of an earlier release may lack the plan, its doubts, the forecast's estimates, or chains."""
    newer = ("plan_steps", "plan_doubts", "forecast_estimates", "chains")
    names = (name for name in LakeTables._fields if name not in newer or stored.has(name))
    return LakeTables(**{name: stored.whole(name) for name in names})
