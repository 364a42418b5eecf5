"""Build a run: its files, and the facts for its manifest."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from walleye_cli.context import Provenance
from walleye_cli.ingest.formats.discover import DataFolder
from walleye_cli.runner.cache import Cache
from walleye_cli.runner.folder import OutputFolder
from walleye_cli.workflow.job.execution import run_stages, select, start
from walleye_cli.workflow.job.refusals import refuse_bad_data
from walleye_cli.workflow.job.request import Job
from walleye_cli.workflow.run.layout import lay_out
from walleye_cli.workflow.run.summary import summarise


@dataclass(frozen=True)
class Built:
    content: dict[str, bytes]
    kept_tables: dict[str, bytes]
    facts: dict[str, Any]


def build(job: Job, data: DataFolder, code: str, report: Callable[[str, str], None]) -> Built:
    """Run the stages and lay out their files. `report` is told each stage's name and its state or time."""
    stages = job.pipeline.load_stages()
    done = start(job, data, code, stages, Cache(OutputFolder(job.request.out)))
    run_stages(job, done, stages, refuse_bad_data, report)
    selection = select(job, done)
    provenance = done.given[Provenance].value
    content, kept = lay_out(done, selection, provenance.simulated, job.settings.output.csv == "excel")
    facts = {
        "scope": selection.scope,
        "selection": selection.stored,
        "simulated": provenance.simulated,
        "settings": {**provenance.settings, "output": dict(job.settings.output)},
        "stages": done.describe(),
        "stages_not_run": [stage.name for stage in stages[len(done.steps) :]],
        "summary": summarise(job, done, selection),
    }
    return Built(content, kept, facts)
