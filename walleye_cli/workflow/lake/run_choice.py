"""Find the stored run that holds a lake's outlook, for the commands that read one and change nothing."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.errors import DataError
from walleye_cli.report.lake.dossier import LakeTables
from walleye_cli.report.units import Units
from walleye_cli.runner.folder import OutputFolder
from walleye_cli.settings.load import FILE_NAME, Settings
from walleye_cli.shell import command_line
from walleye_cli.text import listing
from walleye_cli.workflow.job.request import Job, Request
from walleye_cli.workflow.job.selection import choose_lakes
from walleye_cli.workflow.stored.manifest_changes import input_changes
from walleye_cli.workflow.stored.published import Stored, published


class Today(NamedTuple):
    """`origin` is a page's line on its run. `settings` are walleye.toml's, if that has changed since."""

    units: Units
    origin: str
    notices: list[str]
    settings: Settings | None


def runs(request: Request) -> list[tuple[Stored, list[int]]]:
    """Each lake's newest run, among those of the year if there are any, and else those of all years."""
    found = [run for run in published(OutputFolder(request.out), Path(request.pipeline).stem) if run.has("forecasts")]
    if request.year is not None:
        found = [run for year in (request.year, None) for run in found if run.manifest["selection"]["year"] == year]
    if not found:
        raise no_run(request)
    available = pl.concat(found[0].whole(name).select("wbic") for name in ("lake_years", "forecasts"))
    held = defaultdict(list)
    for wbic in choose_lakes(request, found[0].whole("lakes"), available).wbics:
        covers = [wbic in (Selection(**run.manifest["selection"]).wbics or [wbic]) for run in found]
        if not any(covers):
            raise no_run(request)
        held[covers.index(True)].append(wbic)
    return [(found[place], wbics) for place, wbics in held.items()]


def no_run(request: Request) -> DataError:
    command = ["walleye", "run", "--data", str(request.data), "--out", str(request.out)]
    command += ["--year", str(request.year or "latest")]
    return DataError(
        f"{request.out} holds no run with that outlook. A new run gives it, with the recommended harvest: "
        f"{command_line(*command)}"
    )


def today(request: Request, stored: Stored) -> Today:
    """US units if the run or today's settings ask for them, and whether the inputs have changed since the run."""
    run, us = stored.manifest, Units.of(stored.manifest["settings"]).us
    origin = f"From run {run['run']} of walleye {run['walleye_version']}, {run['started'][:10]}."
    data = next(filter(Path.is_dir, (Path(run["data_folder"]), request.data)), None)
    if data is None:
        return Today(Units(us), origin, [], None)
    job, notices = Job.prepare(Request(data, request.out)), []
    if stale := input_changes(run["inputs"], job.input_hashes(job.find_data())):
        notices.append(f"Since run {run['run']}: {listing(stale)}. Run again for current numbers.")
        origin += " The records have changed since that run."
    edited = job.settings if job.settings_digest != run["inputs"].get(FILE_NAME) else None
    return Today(Units(us or job.settings.report.units == "us"), origin, notices, edited)


def selection(request: Request, stored: Stored, wbics: list[int]) -> Selection:
    """Those lakes, up to the year asked for or else the run's own."""
    year = request.year if isinstance(request.year, int) else stored.manifest["selection"]["year"]
    return Selection(year, lakes=wbics)


def lake_tables(stored: Stored) -> LakeTables:
    """A run of an earlier release has no plan."""
    names = (name for name in LakeTables._fields if name not in ("plan_steps", "data_cautions") or stored.has(name))
    return LakeTables(**{name: stored.whole(name) for name in names})
