"""The history of an output folder."""

from pathlib import Path
from typing import Any

from walleye_cli.errors import DataError
from walleye_cli.runner.folder import OutputFolder
from walleye_cli.runner.history import History

_LISTED = ("started", "who", "pipeline", "scope", "command", "changes", "error")


def open_history(out: Path) -> History:
    folder = OutputFolder(out)
    folder.check_version()
    if not History(folder).numbers():
        raise DataError(f"{out} holds no runs. Give the folder of results with --out, or use `walleye run` first.")
    return History(folder)


def list_runs(history: History) -> list[dict[str, Any]]:
    """The runs in the history, oldest first. A damaged record is listed as such, never passed over."""
    records = {run: history.get(run) or {"error": _why_unread(history, run)} for run in history.numbers()}
    return [{"run": run, **{key: record.get(key) for key in _LISTED}} for run, record in records.items()]


def _why_unread(history: History, run: int) -> str:
    if history.is_closed(run):
        return "its record is private to the user who ran it, until their next run"
    return "its record is damaged or was edited"
