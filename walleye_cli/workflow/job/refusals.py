"""Why a folder that could be read is still refused: it holds nothing known, or fails `--strict`."""

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.ingest.records.ledger import FAULTY
from walleye_cli.runner.execute import Execution
from walleye_cli.text import plural, quoted
from walleye_cli.workflow.job import no_records
from walleye_cli.workflow.job.request import Job

col = pl.col


def refuse_bad_data(job: Job, done: Execution) -> None:
    if problems := nothing_known(job, done) or strict_failures(job, done):
        raise DataError(problems[0])


def nothing_known(job: Job, done: Execution) -> list[str]:
    files = done.table("files")
    if files["kind"].count() or not job.pipeline.subject:
        return []
    if causes := no_records.causes(done.table):
        return [f"{job.request.data} holds no table that walleye knows. {' '.join(causes)}"]
    example = " {} was not read: {}.".format(*files.select("file", "reason").row(0)) if files.height else ""
    return [f"{job.request.data} holds no table that walleye knows.{example or ' `walleye init` writes templates.'}"]


def strict_failures(job: Job, done: Execution) -> list[str]:
    """What `--strict` refuses, in the whole folder: an unselected lake-year may lend its fish to a selected one."""
    if not job.request.strict:
        return []
    failures = []
    if (faulty := faults(done.table("set_aside"))).height:
        first = faulty.row(0, named=True)
        column = f", column {quoted(first['column'])}" if first["column"] else ""
        failures.append(
            f"--strict: {plural(faulty.height, 'row or value', 'rows or values')} set aside (`walleye check` "
            f"lists them). {first['file']}, row {first['row']}{column}: {first['reason']}."
        )
    for file, reason in done.table("files").filter("near_miss").select("file", "reason").rows():
        failures.append(f"--strict: {file} was not read: {reason}. Fix it, or ignore it in walleye.toml.")
    return failures


def faults(set_aside: pl.DataFrame) -> pl.DataFrame:
    return set_aside.filter(col("category").is_in(FAULTY))
