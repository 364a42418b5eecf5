"""`walleye explain`: find the stored run that holds a lake-year, and gather what it knows of it."""

import dataclasses
import tempfile
from pathlib import Path

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.errors import DataError, UsageError
from walleye_cli.report.units import Units
from walleye_cli.report.walkthrough.parts import Block, LakeYear
from walleye_cli.report.walkthrough.steps import walk
from walleye_cli.runner.folder import OutputFolder
from walleye_cli.settings.load import FILE_NAME
from walleye_cli.settings.stored import RunSettings
from walleye_cli.text import listing
from walleye_cli.workflow.job import pipelines
from walleye_cli.workflow.job.request import Request
from walleye_cli.workflow.job.selection import check_year, find_lake
from walleye_cli.workflow.lake import run_choice
from walleye_cli.workflow.run.command import run
from walleye_cli.workflow.stored import trials
from walleye_cli.workflow.stored.published import Stored, published


def explain(request: Request) -> list[Block]:
    stored_runs = published(OutputFolder(request.out), Path(request.pipeline).stem)
    if runs := [stored for stored in stored_runs if stored.has("lake_years")]:
        return _from_stored(runs, request)
    pipeline = pipelines.load(request.pipeline)
    if "status" not in pipeline.stages:
        raise UsageError(f"The pipeline {pipeline.name} gives no verdicts to explain. Read its report.html.")
    if not request.data.is_dir():
        raise DataError(f"{request.out} holds no results of {pipeline.name}. Use `walleye run` first, or give --out.")
    with tempfile.TemporaryDirectory() as scratch:
        outcome = run(dataclasses.replace(request, out=Path(scratch)))
        origin = f"Computed now from {request.data}, since {request.out} holds no results."
        stored = Stored(outcome.folder, outcome.manifest)
        return _blocks(stored, *_place(stored, request), [origin], Units.of(outcome.manifest["settings"]))


def _place(stored: Stored, request: Request) -> tuple[int, int]:
    assert isinstance(request.year, int)
    available = stored.whole("lake_years").select("wbic", "year")
    if stored.has("forecasts"):
        available = pl.concat([available, stored.whole("forecasts").select("wbic", pl.col("year") - 1)])
    wbic = find_lake(request.lakes[0], stored.whole("lakes"), available, run_choice.chains(stored))
    check_year(request.year, Selection(wbic=wbic), available)
    return wbic, request.year


def _from_stored(runs: list[Stored], request: Request) -> list[Block]:
    """The newest run that selected the lake-year and is no trial, for those are the numbers that people have seen."""
    holding, selecting, errors = [], [], []
    for stored in runs:
        try:
            wbic, year = _place(stored, request)
        except DataError as error:
            errors.append(error)
            continue
        holding.append(stored)
        selection = Selection(**stored.manifest["selection"])
        if selection.year in (None, year) and wbic in (selection.wbics or [wbic]):
            selecting.append(stored)
            if not trials.trial_settings(stored.manifest):
                break
    if not holding:
        raise errors[0]
    stored, passed_over = run_choice.prefer_ordinary(selecting or holding)
    manifest = stored.manifest
    origin = [f"From run {manifest['run']} ({manifest['started']}, {manifest['who']}): {' '.join(manifest['command'])}"]
    origin += [*passed_over, *run_choice.not_compared(request)]
    job, stale = run_choice.records_now(request, stored)
    if stale:
        origin.append(f"Since that run: {listing(stale)}. Run again for current numbers.")
    units = Units.of(manifest["settings"])
    # Units change no result, so a choice made since the run need not wait for another.
    edited = job and job.settings_digest != manifest["inputs"].get(FILE_NAME)
    if job and edited and "units" in job.settings.report.model_fields_set:
        units = Units(job.settings.report.units == "us")
    return _blocks(stored, *_place(stored, request), origin, units)


def _blocks(stored: Stored, wbic: int, year: int, origin: list[str], units: Units) -> list[Block]:
    def table(name: str) -> pl.DataFrame | None:
        return stored.whole(name) if stored.has(name) else None

    said = [line for line in (trials.warning(stored.manifest), *origin, stored.manifest["simulated"]) if line]
    return walk(LakeYear(wbic, year, table, RunSettings.of(stored.manifest["settings"]), units), said)
