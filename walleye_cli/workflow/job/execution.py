"""Take a job through its stages: the one path of `run` and `check`."""

from collections.abc import Callable, Sequence
from typing import Any

from walleye_cli import __version__
from walleye_cli.context import Horizon, Provenance, Selection
from walleye_cli.ingest.formats.discover import DataFolder
from walleye_cli.ingest.read import Inputs
from walleye_cli.runner.cache import Store
from walleye_cli.runner.execute import Execution, Provided
from walleye_cli.runner.stage import Stage
from walleye_cli.settings.load import ENTRIES, SECTIONS
from walleye_cli.text import listing
from walleye_cli.workflow.job import selection as selecting
from walleye_cli.workflow.job.request import Job


def start(job: Job, data: DataFolder, code: str, stages: Sequence[Stage], store: Store) -> Execution:
    """An execution that knows everything but the selection, which needs the data."""
    done = Execution(store, code, {}, job.request.force)
    for name in SECTIONS:
        section = getattr(job.settings, name)
        done.give(Provided(f"settings {name}", section, section.model_dump(mode="json")))
    rules = job.settings.model_dump(mode="json", include={*ENTRIES})
    inputs = Inputs(data, job.settings.files, job.settings.exclude, job.request.as_of, job.settings.confirm)
    done.give(Provided("input files", inputs, [data.hashes(), data.not_tables, rules, job.request.as_of]))
    used = {kind for stage in stages for kind in stage.uses.values()}
    sections = {name for name, kind in SECTIONS.items() if kind in used}
    facts: dict[str, Any] = {
        "version": __version__,
        "pipeline": job.pipeline.name,
        "as_of": job.request.as_of,
        "simulated": _simulated(job, data),
        "settings": job.settings.model_dump(mode="json", include={*ENTRIES, *sections}),
        "inputs": job.input_hashes(data),
    }
    tables = {table.name: table for stage in stages for table in stage.writes}
    done.give(Provided("provenance", Provenance(**facts, tables=tables), facts))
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


def needs_selection(stage: Stage) -> bool:
    return not {Selection, Horizon}.isdisjoint(stage.uses.values())


def select(job: Job, done: Execution) -> Selection:
    if Selection not in done.given:
        chosen = selecting.resolve(job, done)
        done.give(Provided("selection", chosen, chosen.stored))
        horizon = Horizon(chosen.year, job.request.as_of)
        done.give(Provided("last year", horizon, vars(horizon)))
    return done.given[Selection].value


def run_stages(
    job: Job,
    done: Execution,
    stages: Sequence[Stage],
    after_ingest: Callable[[Job, Execution], None],
    report: Callable[[str, str], None] = lambda _stage, _state: None,
) -> None:
    """Run or reuse the stages, in order. `report` is told each one's name, with 'running', its time or 'unchanged'."""
    end = job.pipeline.stages.index(job.request.until or stages[-1].name) + 1
    wanted = list(stages[:end])
    try:
        while wanted:
            if needs_selection(wanted[0]):
                select(job, done)
            count = _independent(wanted, Selection in done.given)
            done.advance(wanted[:count], report)
            wanted = wanted[count:]
            done.release(keep={name for stage in wanted for name in stage.reads})
            if len(done.steps) == 1:
                after_ingest(job, done)
    finally:
        done.finish()
    # Past --until nothing is computed, but results that are still current are not thrown away.
    for stage in stages[end:]:
        if needs_selection(stage):
            select(job, done)
        if not done.reuse(stage):
            break
        report(stage.name, "unchanged")


def _independent(stages: Sequence[Stage], selected: bool) -> int:
    """How many of the first stages can run side by side. Ingest runs alone, since it may refuse the data."""
    written = {table.name for table in stages[0].writes}
    for count, stage in enumerate(stages[1:], 1):
        own = {table.name for table in stage.writes}
        if stages[0].name == "ingest" or written & {*stage.reads, *own} or (needs_selection(stage) and not selected):
            return count
        written |= own
    return len(stages)
