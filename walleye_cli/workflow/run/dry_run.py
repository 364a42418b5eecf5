"""`walleye run --dry-run`: which stages would run, and why. Writes nothing."""

from typing import Any

from walleye_cli.ingest.formats.discover import DataFolder
from walleye_cli.runner import code
from walleye_cli.runner.cache import Cache
from walleye_cli.runner.execute import Execution
from walleye_cli.runner.folder import OutputFolder
from walleye_cli.runner.history import History, Manifest
from walleye_cli.runner.publish import intact
from walleye_cli.runner.stage import Stage
from walleye_cli.text import listing
from walleye_cli.workflow.job import execution
from walleye_cli.workflow.job.refusals import refuse_bad_data
from walleye_cli.workflow.job.request import Job, Request
from walleye_cli.workflow.stored.manifest_changes import input_changes


def stages_to_run(request: Request) -> list[dict[str, str]]:
    folder = OutputFolder(request.out)
    folder.check_version()
    job = Job.prepare(request)
    data, stages = job.find_data(), job.pipeline.load_stages()
    done = execution.start(job, data, code.code_digest(code.library_versions()), stages, Cache(folder))
    past = list(History(folder).finished())
    maker = {table.name: stage.name for stage in reversed(stages) for table in stage.writes}
    steps = []
    for stage in stages[: job.pipeline.stages.index(request.until or stages[-1].name) + 1]:
        waiting = list(dict.fromkeys(maker[name] for name in stage.reads if not done.has(name)))
        if execution.needs_selection(stage) and not waiting:
            execution.select(job, done)
        if not waiting and done.reuse(stage):
            steps.append({"stage": stage.name, "action": "skip", "why": "unchanged"})
            if stage is stages[0]:
                refuse_bad_data(job, done)
            continue
        runs = ((run, step) for run in past for step in run["stages"] if step["name"] == stage.name)
        run, step = next(runs, (None, None))
        if request.force or run is None or step is None:
            causes = ["--force" if request.force else "it has no stored result"]
        else:
            causes = _causes(done, stage, step, _input_causes(run, job, data))
        if causes or not waiting:
            why = listing(causes) or "its stored result is missing or damaged"
            steps.append({"stage": stage.name, "action": "run", "why": why})
        else:
            why = f"only if it gets different tables from {listing(waiting)}"
            steps.append({"stage": stage.name, "action": "may run", "why": why})
    if all(step["action"] == "skip" for step in steps):
        target = folder.root / job.pipeline.name / execution.select(job, done).scope
        if not intact(target):
            steps.append({"stage": "(publishing)", "action": "run", "why": f"files in {target} are missing or edited"})
    return steps


def _input_causes(run: Manifest, job: Job, data: DataFolder) -> list[str]:
    as_of = ["--as-of changed"] if run["as_of"] != job.request.as_of else []
    return input_changes(run["inputs"], job.input_hashes(data)) + as_of


def _causes(done: Execution, stage: Stage, last: dict[str, Any], files: list[str]) -> list[str]:
    before = {name.removeprefix("table ") for name in last["depends_on"] if name.startswith("table ")}
    gained = [name for name in stage.reads if name not in before]
    causes = [f"it now gets the table {name}" for name in gained]
    causes += [f"it no longer gets the table {name}" for name in stage.optional if name in before]
    for name, digest in done.ingredients(stage).items():
        if name not in [f"table {table}" for table in gained] and not digest.startswith(
            last["depends_on"].get(name, "?")
        ):
            named = {"input files": files, "provenance": ["the inputs or settings that it lists changed"]}
            causes += named.get(name) or [f"{name} changed"]
    return causes
