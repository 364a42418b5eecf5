"""One run, from taking the lock to publishing. Imports nothing heavy until a stage must run."""

import contextlib
import itertools
import json
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from walleye_cli import __version__
from walleye_cli.errors import OutOfMemory, UsageError, WalleyeError
from walleye_cli.ingest.formats.discover import DataFolder, changed_during_run, require_folder
from walleye_cli.runner import code, files, reopen, windows
from walleye_cli.runner.cache import Cache
from walleye_cli.runner.folder import FORMAT_VERSION, OutputFolder, now, who
from walleye_cli.runner.history import History, Manifest
from walleye_cli.runner.log import RunLog
from walleye_cli.runner.publish import Publisher, intact
from walleye_cli.settings.load import FILE_NAME
from walleye_cli.shell import command_line
from walleye_cli.workflow.job.request import Job, Request
from walleye_cli.workflow.stored import trials
from walleye_cli.workflow.stored.manifest_changes import changes, flat_settings

# The cache holds the stages of the newest run of this many pipeline-and-scope pairs.
_SCOPES_CACHED = 6
Progress = Callable[[str, str], None]


@dataclass(frozen=True)
class Outcome:
    manifest: Manifest
    folder: Path
    notices: list[str]
    log: Path | None


def run(request: Request, progress: Progress = lambda _stage, _state: None) -> Outcome:
    folder, log = OutputFolder(request.out), RunLog()
    log.write(f"walleye {__version__}, run by {who()}: {command_line(*request.command)}")

    def report(stage: str, state: str) -> None:
        log.write(f"{stage}: {state}")
        progress(stage, state)

    try:
        with folder.writing():
            if folder.is_ours():
                reopen.own_files(folder)
                log.attach(folder)
            job = Job.prepare(request)
            windows.check_name(job.pipeline.name)
            if job.pipeline.subject:
                require_folder(request.data)
            with folder.lock(request.wait, lambda message: report("lock", message)):
                log.attach(folder)
                publisher = Publisher(folder)
                publisher.settle()
                manifest = _run_locked(job, publisher, report)
    except WalleyeError as error:
        log.write(f"failed with exit code {error.exit_code}: {error}")
        raise
    except KeyboardInterrupt:
        log.write("interrupted")
        raise
    except Exception as error:
        log.write(traceback.format_exc())
        if isinstance(error, MemoryError):
            raise OutOfMemory from error
        first_line = str(error).partition("\n")[0]
        where = f" with the log {log.path}" if log.path else ""
        raise WalleyeError(
            f"A fault in walleye stopped the run ({type(error).__name__}: {first_line}). "
            f"The last results are intact; please report it{where}."
        ) from error
    log.write("\n".join([*publisher.notices, json.dumps(manifest["summary"]["data"])]))
    log.write(f"run {manifest['run']} is in {publisher.target(manifest)}")
    return Outcome(manifest, publisher.target(manifest), publisher.notices, log.path)


def _run_locked(job: Job, publisher: Publisher, report: Progress) -> Manifest:
    history, started = History(publisher.folder), time.perf_counter()
    libraries = code.library_versions()
    manifest: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "walleye_version": __version__,
        "run": history.next_number(),
        "started": now(),
        "who": who(),
        "command": list(job.request.command),
        "pipeline": job.pipeline.name,
        "data_folder": str(job.request.data.resolve()),
        "as_of": job.request.as_of,
        "overridden": _overridden(job),
        "libraries": libraries,
        "code": code.code_digest(libraries),
        "error": None,
    }
    try:
        data = job.find_data()
        manifest |= {"inputs": job.input_hashes(data), "request": job.fingerprint(data, manifest["code"])}
        current = None if job.request.force else _already_published(manifest["request"], history, publisher)
        if current:
            stages = [stage | {"ran": False, "seconds": 0.0} for stage in current["stages"]]
            manifest = current | manifest | {"stages": stages}
            report("every stage", "unchanged")
        else:
            from walleye_cli.workflow.run.build import build

            built = build(job, data, manifest["code"], report)
            _check_unchanged(job, data)
            for table in built.kept_tables.values():
                history.keep_table(table)
            manifest |= built.facts | {
                "outputs": {name: files.digest(content) for name, content in built.content.items()},
                "kept_tables": {name: files.digest(content) for name, content in built.kept_tables.items()},
            }
    except WalleyeError as error:
        with contextlib.suppress(OSError):
            history.record(files.seal(manifest | {"error": str(error)}))
        raise
    previous = next(history.finished(pipeline=manifest["pipeline"], scope=manifest["scope"]), None)
    if previous and previous["data_folder"] != manifest["data_folder"] and previous["inputs"] != manifest["inputs"]:
        publisher.notices.append(
            f"The results that this run replaced came from {previous['data_folder']}. Their headline tables "
            f"stay in the history, as run {previous['run']}."
        )
    if previous and (tried := trials.trial_settings(manifest)) and not trials.trial_settings(previous):
        publisher.notices.append(
            f"This trial ({trials.named(tried)}) replaced the results of run {previous['run']}. Run again without "
            "--set to bring them back. To keep both, give the trial an --out of its own."
        )
    manifest["changes"] = changes(previous, manifest) if previous else ["first run of this scope"]
    manifest = files.seal(manifest | {"seconds": round(time.perf_counter() - started, 3)})
    if current:
        publisher.restamp(manifest)
    else:
        publisher.publish(manifest, built.content)
        _prune(history)
    return manifest


def _overridden(job: Job) -> list[str]:
    """The settings that `--set` changed. One that is given the value which it already has is not among them."""
    if not job.request.overrides:
        return []
    try:
        usual = Job.prepare(replace(job.request, overrides={})).settings
    except UsageError:  # --set stands in for a bad value in walleye.toml.
        return sorted(flat_settings(job.request.overrides))
    before, after = (flat_settings(settings.model_dump(mode="json")) for settings in (usual, job.settings))
    return sorted(key for key in after if after[key] != before[key])


def _already_published(request: str, history: History, publisher: Publisher) -> Manifest | None:
    for past in itertools.islice(history.finished(), 50):
        if past["request"] == request:
            current = intact(publisher.target(past))
            whole = current and all(map(history.has_table, current["kept_tables"].values()))
            return current if current and whole and current["request"] == request else None
    return None


def _check_unchanged(job: Job, data: DataFolder) -> None:
    before, after = data.hashes(), job.find_data().hashes()
    if changed := sorted(before.items() ^ after.items()):
        raise changed_during_run(changed[0][0])
    if files.file_digest(job.request.data / FILE_NAME) != job.settings_digest:
        raise changed_during_run(FILE_NAME)


def _prune(history: History) -> None:
    newest: dict[tuple[str, str], Manifest] = {}
    for manifest in itertools.islice(history.finished(), 100):
        if len(newest) < _SCOPES_CACHED:
            newest.setdefault((manifest["pipeline"], manifest["scope"]), manifest)
    cache = Cache(history.folder)
    cache.prune({cache.path(s["name"], s["fingerprint"]) for run in newest.values() for s in run["stages"]})
