"""Take a job through its stages, and lay out the files to publish."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from walleye_cli.ingest.discover import DataFolder
from walleye_cli.runner.cache import Cache
from walleye_cli.runner.execute import Execution
from walleye_cli.runner.folder import OutputFolder
from walleye_cli.stages.context import Provenance, Selection
from walleye_cli.workflow.execution import run_stages, select, start
from walleye_cli.workflow.refusals import refuse_bad_data
from walleye_cli.workflow.request import Job
from walleye_cli.workflow.summary import summarise


@dataclass(frozen=True)
class Built:
    content: dict[str, bytes]
    kept_tables: dict[str, bytes]
    facts: dict[str, Any]


def build(job: Job, data: DataFolder, code: str, report: Callable[[str, str], None]) -> Built:
    """`report` hears each stage's name, with 'running', then its time or 'unchanged'."""
    stages = job.pipeline.load_stages()
    done = start(job, data, code, stages, Cache(OutputFolder(job.request.out)))
    run_stages(job, done, stages, refuse_bad_data, report)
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
