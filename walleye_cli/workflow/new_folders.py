"""Commands that make a data folder. They never overwrite a file."""

from collections.abc import Mapping
from pathlib import Path

from walleye_cli.errors import UsageError
from walleye_cli.ingest.kinds import KINDS
from walleye_cli.runner import files
from walleye_cli.settings.load import FILE_NAME
from walleye_cli.settings.template import template
from walleye_cli.simulate.region import Plan, Region


def write_files(folder: Path, content: Mapping[str, bytes]) -> None:
    """Add the files that are missing. One that is there with other content stops everything."""
    for name, data in content.items():
        if (folder / name).exists() and files.file_digest(folder / name) != files.digest(data):
            raise UsageError(f"{folder / name} already exists, and would be overwritten. Choose a new folder.")
    for name, data in content.items():
        if not (folder / name).exists():
            files.write_new(folder / name, data)


def write_simulation(folder: Path, plan: Plan) -> None:
    content = Region.simulate(plan).files()
    strangers = [name for name in files.files_under(folder) if name not in content and name[0] != "."]
    if strangers:
        raise UsageError(
            f"{folder} already holds {strangers[0]}, and simulated data must not mix with real. "
            "Choose a new or empty folder."
        )
    write_files(folder, content)


def write_templates(folder: Path) -> tuple[list[str], list[str]]:
    """An empty table of each kind, and the settings file. Returns those written, and those already there."""
    content = {f"{name}.csv": (",".join(kind.template) + "\n").encode() for name, kind in KINDS.items()}
    content[FILE_NAME] = template().encode()
    existing = [name for name in content if (folder / name).exists()]
    new = {name: data for name, data in content.items() if name not in existing}
    write_files(folder, new)
    return list(new), existing
