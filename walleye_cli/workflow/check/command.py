"""`walleye check`: the stages of a run through `status`, in memory, and every problem in place of the first."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.errors import DataError, OutOfMemory, UsageError, WalleyeError
from walleye_cli.ingest.kinds import KINDS
from walleye_cli.runner.cache import InMemory
from walleye_cli.runner.execute import Execution
from walleye_cli.runner.stage import Outputs, Stage
from walleye_cli.stages.ingest import UnreadableFiles
from walleye_cli.workflow.ask.desk import by_file
from walleye_cli.workflow.check.chains import likely_chains
from walleye_cli.workflow.check.gaps import gaps
from walleye_cli.workflow.check.totals import as_read
from walleye_cli.workflow.job.execution import run_stages, select, start
from walleye_cli.workflow.job.refusals import faults, nothing_known, strict_failures
from walleye_cli.workflow.job.request import Job, Request
from walleye_cli.workflow.job.selection import choose_lakes

col = pl.col
_LAST_STAGE = "status"


@dataclass
class _Problems:
    """What would stop a run, gathered so that the check can go on."""

    files: list[str] = field(default_factory=list)
    folder: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)

    def tolerant(self, ingest: Stage) -> Stage:
        def run(**arguments: Any) -> Outputs:
            try:
                return ingest.run(**arguments)
            except UnreadableFiles as error:
                self.files = error.errors
                return error.tables

        return dataclasses.replace(ingest, run=run)

    def after_ingest(self, job: Job, done: Execution) -> None:
        self.folder = [] if self.files else nothing_known(job, done)
        self.others += strict_failures(job, done)

    def all(self) -> list[str]:
        return [*self.files, *self.folder, *self.others]


def check(request: Request) -> dict[str, Any]:
    job = Job.prepare(request)
    data, problems = job.find_data(), _Problems()
    ingest, *later = job.pipeline.load_stages()[: job.pipeline.stages.index(_LAST_STAGE) + 1]
    done = start(job, data, "", [ingest, *later], InMemory())
    selection, studies, lake_years, records, chains, totals = Selection(), {}, [], [], [], []
    try:
        run_stages(job, done, [problems.tolerant(ingest), *later], problems.after_ingest)
        if not (problems.files or problems.folder):
            studies = _only_study_inputs(done, later)
            selection = _select_among(request, done, studies) if studies else select(job, done)
        lake_years = selection.rows(gaps(done.table)).to_dicts()
        records = selection.rows(done.table("records_to_check")).to_dicts()
        totals = as_read(done.table, selection).to_dicts()
        chains = [] if problems.files else likely_chains(done.table, selection)
    except (DataError, UsageError) as error:
        # The first problem decides a run's exit code, and those that are gathered all give 3.
        if not done.steps or (isinstance(error, UsageError) and not problems.all()):
            raise
        problems.others.append(str(error))
    except MemoryError as error:
        raise OutOfMemory from error
    except Exception as error:
        if not problems.all():
            first_line = str(error).partition("\n")[0]
            raise WalleyeError(
                f"A fault in walleye stopped the check ({type(error).__name__}: {first_line}). Please report it."
            ) from error
        if not done.steps:
            raise DataError(problems.all()[0]) from error
    set_aside = selection.rows(done.table("set_aside"))
    return {
        "errors": problems.all(),
        "file_errors": len(problems.files),
        "faults": faults(set_aside).height,
        "files": done.table("files").to_dicts(),
        "ignored": list(data.ignored),
        "notes": done.table("data_notes").to_dicts(),
        "questions": [
            {"file": file, "points": points} for file, points in by_file(done.table("open_questions")).items()
        ],
        "set_aside": _by_reason(set_aside),
        "odd_values": selection.rows(done.table("odd_values")).to_dicts(),
        "records_to_check": records,
        "likely_chains": chains,
        "study_inputs": list(studies),
        "lake_years": lake_years,
        "totals": totals,
        "report_units": job.settings.report.units,
    }


def _by_reason(set_aside: pl.DataFrame) -> list[dict[str, Any]]:
    groups = set_aside.group_by("file", "category", "column", "reason", maintain_order=True)
    count = col("rows").clip(lower_bound=1).sum()
    return groups.agg(col("reason_data").first(), count=count, first_rows=col("row").head(10)).to_dicts()


def _only_study_inputs(done: Execution, stages: Sequence[Stage]) -> dict[str, pl.DataFrame]:
    """The tables that only studies read, unless the folder was also meant for the annual run."""
    annual = {name for stage in stages for name in stage.reads}
    lost = done.table("files").filter(col("kind").is_in(annual), col("rows_read") > 0, col("rows_used") == 0)
    if lost.height or done.table("lake_years").height:
        return {}
    return {name: rows for name in KINDS if name not in annual and (rows := done.table(name)).height}


def _select_among(request: Request, done: Execution, studies: dict[str, pl.DataFrame]) -> Selection:
    """A study takes a lake, and never a year."""
    if request.year is not None:
        raise DataError(f"There is no lake-year in {request.year}, for {request.data} holds only inputs of studies.")
    available = pl.concat(rows.select("wbic") for rows in studies.values()).drop_nulls()
    return choose_lakes(request, done.table("lakes"), available, done.table("chains"))
