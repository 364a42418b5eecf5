"""`walleye adopt`: write a stored run's plan as a file of adopted harvests."""

import datetime
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.errors import DataError, UsageError
from walleye_cli.ingest.read import Inputs, read_folder
from walleye_cli.report import provisional
from walleye_cli.report.units import Units
from walleye_cli.runner import loose
from walleye_cli.runner.folder import OutputFolder, who
from walleye_cli.shell import command_line
from walleye_cli.text import listing, plural
from walleye_cli.workflow.adopt import plan_file
from walleye_cli.workflow.job.request import Job, Request
from walleye_cli.workflow.lake import run_choice
from walleye_cli.workflow.stored import trials
from walleye_cli.workflow.stored.published import Stored, published

_PLAN, _ADOPTED = "plan_steps", "adopted_harvests"


@dataclass(frozen=True)
class Written:
    """The file's `lines`, with the names of the `provisional` ones. `rerun` is the command that will read it."""

    path: Path
    data: Path
    year: int
    run: int
    lines: list[dict[str, Any]]
    provisional: list[str]
    notices: list[str]
    rerun: str

    @property
    def is_in_data(self) -> bool:
        return self.path.resolve().is_relative_to(self.data.resolve())


def write(request: Request, year: int, to: Path | None) -> Written:
    """`year` is the run's, so the figures are for the season after it."""
    stored, notices = _run_of(request, year)
    run, season = stored.manifest, year + 1
    job, stale = run_choice.records_now(request, stored)
    data = job.request.data if job else request.data
    if job is None and to is None:
        raise UsageError(f"There is no folder {data} to write to. Give the data folder with --data.")
    if data.resolve() == request.data.resolve():
        data = request.data
    path = _new_file(to or data, season)

    selected = Selection(**run["selection"]).wbics
    plan = stored.whole(_PLAN).filter(pl.col("wbic").is_in(selected) if selected else True)
    earlier = _adopted_already(stored, job if stale else None).filter(year=season)
    decisions = {row["wbic"]: row for row in earlier.to_dicts()}
    rows = [row for row in plan.to_dicts() if row["recommended_fish"] is not None or row["wbic"] in decisions]
    if not rows:
        raise DataError(f"Run {run['run']} recommends no harvest for any lake. Its harvest_plan.csv says why.")
    rows.sort(key=lambda row: ((row["county"] or "").casefold(), (row["lake"] or "").casefold(), row["wbic"]))
    units = Units(Units.of(run["settings"]).us or bool(job and job.settings.report.units == "us"))
    origin = {"written_by": who(), "written_on": datetime.date.today(), "from_run": run["run"]}
    lines = [plan_file.line(row, decisions.get(row["wbic"]), units) | origin for row in rows]
    notices += loose.write(OutputFolder(request.out), path, plan_file.as_csv(lines))

    notices += [*filter(None, [run["simulated"]]), *run_choice.not_compared(request)]
    if selected:
        notices.append(f"Run {run['run']} selected only some lakes, so the file has only those.")
    if without := plan.height - len(rows):
        notices.append(f"Left out for want of a recommendation: {plural(without, 'lake')}. A row can be added by hand.")
    if stale:
        notices.append(
            f"Since run {run['run']}: {listing(stale)}. For current figures, delete {path.name}, run again and adopt."
        )
    if decisions:
        copied = sum(row["wbic"] in decisions for row in rows)
        notices.append(
            f"{season} already has adopted figures for {plural(len(decisions), 'lake')}, in "
            f"{listing(sorted(set(earlier['file'])))}. The new file has a copy of {copied:,} of them, and nothing of "
            "other seasons. Keep each lake's figure in one file only: two different figures for a lake stop the run."
        )
    unsure = [f"{row['lake'] or 'Lake'} ({row['wbic']})" for row in rows if provisional.holds(row)]
    return Written(path, data, year, run["run"], lines, unsure, notices, _rerun(data, request.out, year))


def _run_of(request: Request, year: int) -> tuple[Stored, list[str]]:
    """The newest run that plans the next season, a run of all lakes before one of some. A trial is refused."""
    runs = [run for run in published(OutputFolder(request.out), "annual") if run.has(_PLAN)]
    seasons = [run.whole(_PLAN)["year"].first() for run in runs]
    found = [run for run, season in zip(runs, seasons, strict=True) if season == year + 1]
    if not found and year in seasons:
        raise DataError(
            f"{request.out} holds no run of {year}. --year is the run's year, and its plan is for the season after. "
            f"To adopt the plan for {year}, give --year {year - 1}."
        )
    if not found:
        raise DataError(
            f"{request.out} holds no run of {year} with a harvest plan. Make one: "
            + _rerun(request.data, request.out, year)
        )
    of_all_lakes = [run for run in found if not Selection(**run.manifest["selection"]).wbics]
    stored, notices = run_choice.prefer_ordinary(of_all_lakes or found)
    if trial := trials.warning(stored.manifest):
        raise UsageError(
            f"Run {stored.manifest['run']} cannot be adopted. {trial} Run again without --set; a setting that is "
            "meant to stay belongs in walleye.toml."
        )
    return stored, notices


def _rerun(data: Path, out: Path, year: int) -> str:
    return command_line("walleye", "run", "--data", data, "--out", out, "--year", str(year))


def _new_file(to: Path, season: int) -> Path:
    path = to / f"{_ADOPTED}_{season}.csv" if to.is_dir() else to
    if os.path.lexists(path):
        raise UsageError(f"{path} is already there, and is never overwritten. Edit it, or name a new file with --to.")
    if path.suffix.lower() != ".csv":
        raise UsageError(f"The file is a CSV, which Excel opens. Give --to a name such as {path.stem}.csv.")
    return path


def _adopted_already(stored: Stored, changed: Job | None) -> pl.DataFrame:
    """The adopted harvests that the run read or, if the data folder has `changed`, those that are in it now."""
    if changed:
        settings = changed.settings
        inputs = Inputs(changed.find_data(), settings.files, settings.exclude, None, settings.confirm)
        return read_folder(inputs, settings.ingest).tables[_ADOPTED]
    return stored.whole(_ADOPTED) if stored.has(_ADOPTED) else pl.DataFrame(schema={"year": pl.Int64})
