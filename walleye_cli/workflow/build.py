"""Take a job through its stages, and lay out the files to publish."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from walleye_cli import __version__
from walleye_cli.errors import DataError
from walleye_cli.ingest.discover import DataFolder
from walleye_cli.ingest.findings import FAULTY
from walleye_cli.ingest.read import Inputs
from walleye_cli.runner.cache import Cache
from walleye_cli.runner.execute import Execution, Given
from walleye_cli.runner.folder import OutputFolder
from walleye_cli.runner.stage import Stage
from walleye_cli.settings.load import SECTIONS
from walleye_cli.stages.context import Provenance, Selection
from walleye_cli.text import listing, plural, quoted
from walleye_cli.workflow import selection as selecting
from walleye_cli.workflow.request import Job
from walleye_cli.workflow.summary import summarise


@dataclass(frozen=True)
class Built:
    content: dict[str, bytes]
    kept_tables: dict[str, bytes]
    facts: dict[str, Any]


def start(job: Job, data: DataFolder, code: str, stages: Sequence[Stage]) -> Execution:
    """An execution that knows everything but the selection, which needs the data."""
    done = Execution(Cache(OutputFolder(job.request.out)), code, {}, job.request.force)
    for name in SECTIONS:
        section = getattr(job.settings, name)
        done.give(Given(f"settings {name}", section, section.model_dump(mode="json")))
    rules = job.settings.model_dump(mode="json", include={"files", "exclude"})
    inputs = Inputs(data, job.settings.files, job.settings.exclude, job.request.as_of)
    done.give(Given("input files", inputs, [data.hashes(), data.not_tables, rules, job.request.as_of]))
    used = {kind for stage in stages for kind in stage.uses.values()}
    sections = {name for name, kind in SECTIONS.items() if kind in used}
    facts: dict[str, Any] = {
        "version": __version__,
        "pipeline": job.pipeline.name,
        "as_of": job.request.as_of,
        "simulated": _simulated(job, data),
        "settings": job.settings.model_dump(mode="json", include={"files", "exclude", *sections}),
        "inputs": job.input_hashes(data),
    }
    tables = {table.name: table for stage in stages for table in stage.writes}
    done.give(Given("provenance", Provenance(**facts, tables=tables), facts))
    return done


def _simulated(job: Job, data: DataFolder) -> str | None:
    if job.settings.ingest.simulated:
        return "These data are simulated. Nothing here is a finding about a real lake."
    if data.simulated():
        return (
            f"Some inputs are named as simulated ({listing(data.simulated(), 4)}). "
            "Results that rest on them are not findings about any lake."
        )
    return None


def select(job: Job, done: Execution) -> Selection:
    if Selection not in done.given:
        chosen = selecting.resolve(job, done)
        done.give(Given("selection", chosen, vars(chosen)))
    return done.given[Selection].value


def build(job: Job, data: DataFolder, code: str, report: Callable[[str, str], None]) -> Built:
    """`report` hears each stage's name, with 'running', then its time or 'unchanged'."""
    stages = job.pipeline.load_stages()
    done = start(job, data, code, stages)
    last = job.pipeline.stages.index(job.request.until or stages[-1].name)
    for place, stage in enumerate(stages):
        # Past --until nothing is computed, but results that are still current are not thrown away.
        if place > last and not all(map(done.has, stage.reads)):
            break
        if Selection in stage.uses.values():
            select(job, done)
        if done.reuse(stage):
            report(stage.name, "unchanged")
        elif place > last:
            break
        else:
            report(stage.name, "running")
            report(stage.name, f"{done.compute(stage).seconds:.2f} s")
        if place == 0:
            check_data(job, done)
    selection = select(job, done)
    provenance = done.given[Provenance].value
    content, kept = _lay_out(done, selection)
    facts = {
        "scope": selection.scope,
        "selection": vars(selection),
        "simulated": provenance.simulated,
        "settings": provenance.settings,
        "stages": done.describe(),
        "stages_not_run": [stage.name for stage in stages[len(done.steps) :]],
        "summary": summarise(job, done, selection),
    }
    return Built(content, kept, facts)


def check_data(job: Job, done: Execution) -> None:
    files = done.table("files")
    unread = files.filter(pl.col("kind").is_null())
    if files["kind"].count() == 0 and job.pipeline.subject:
        example = " {} was not read: {}.".format(*unread.select("file", "reason").row(0)) if unread.height else ""
        raise DataError(
            f"{job.request.data} holds no table that walleye knows.{example or ' `walleye init` writes templates.'}"
        )
    if not job.request.strict:
        return
    faulty = done.table("set_aside").filter(pl.col("category").is_in(FAULTY))
    if faulty.height:
        first = faulty.row(0, named=True)
        column = f", column {quoted(first['column'])}" if first["column"] else ""
        raise DataError(
            f"--strict: {plural(faulty.height, 'row or value', 'rows or values')} set aside (`walleye check` "
            f"lists them). {first['file']}, row {first['row']}{column}: {first['reason']}."
        )
    for file, reason in unread.select("file", "reason").rows():
        if reason.startswith("it is nearest"):
            raise DataError(f"--strict: {file} was not read: {reason}. Fix it, or ignore it in walleye.toml.")


def _lay_out(done: Execution, selection: Selection) -> tuple[dict[str, bytes], dict[str, bytes]]:
    """Stage tables are published whole. Headline tables hold the selection."""
    content, kept = {}, {}
    for step in done.steps:
        tables = {f"{table.name}.parquet" for table in step.stage.writes}
        for name in step.entry.hashes:
            content[f"stages/{step.stage.name}/{name}" if name in tables else name] = step.entry.read(name)
        for table in step.stage.writes:
            if table.headline or table.kept:
                rows = selection.rows(done.table(table.name))
                kept[table.name] = table.to_parquet(rows)
                if table.headline:
                    content[f"{table.name}.parquet"] = kept[table.name]
                    content[f"{table.name}.csv"] = table.to_csv(rows)
    return content, kept
