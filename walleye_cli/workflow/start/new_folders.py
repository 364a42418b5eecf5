"""Commands that make a data folder. They never overwrite a file."""

import gzip
import zlib
from collections.abc import Mapping
from pathlib import Path

from walleye_cli.errors import UsageError
from walleye_cli.ingest.formats.discover import matches
from walleye_cli.ingest.kinds import KINDS
from walleye_cli.runner import files, loose
from walleye_cli.settings.load import FILE_NAME, read_toml, resolve
from walleye_cli.settings.template import ALL_SETTINGS, SPARE, all_settings, first_settings
from walleye_cli.simulate.region import Plan, Region

FIRST_FILES = {
    "lakes.csv": "each lake's name, county and area",
    "population_estimates.csv": "adults in each lake and year",
    "survey_fish.csv": "lengths from the spring nets",
    "subsample.csv": "aged and weighed fish",
    "harvest_totals.csv": "fish taken by angling and spearing",
    "harvested_fish.csv": "lengths of those fish",
    FILE_NAME: "settings; none is needed to start",
}
# Fields that users head otherwise, and that a layout in ingest/vocabulary reads.
_HEADED = {"adopted_reason": "reason"}


def write_files(folder: Path, content: Mapping[str, bytes]) -> None:
    """Add the files that are missing. One that is there with other content stops everything."""
    for name, data in content.items():
        if (folder / name).exists() and not _holds(folder / name, data):
            raise UsageError(f"{folder / name} already exists, and would be overwritten. Choose a new folder.")
    for name, data in content.items():
        if not (folder / name).exists():
            loose.write_whole(folder / name, data)


def _holds(path: Path, content: bytes) -> bool:
    """Whether a file has this content. Packed files are compared unpacked, since Pythons pack them differently."""
    if path.suffix != ".gz":
        return files.file_digest(path) == files.digest(content)
    unpacked = gzip.decompress(content)
    try:
        with gzip.open(path) as file:
            return file.read(len(unpacked) + 1) == unpacked
    except (OSError, EOFError, zlib.error):
        return False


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
    """An empty table of each kind, and the settings files. Returns those written, and those already there."""
    content = {FILE_NAME: first_settings().encode(), f"{SPARE}/{ALL_SETTINGS}": all_settings().encode()}
    for kind in KINDS.values():
        name = f"{kind.name}.csv"
        in_use = name in FIRST_FILES or (folder / name).exists()
        header = ",".join(_HEADED.get(field, field) for field in kind.template)
        content[name if in_use else f"{SPARE}/{name}"] = f"{header}\n".encode()
    existing = [name for name in content if (folder / name).exists()]
    new = {name: data for name, data in content.items() if name not in existing}
    write_files(folder, new)
    return list(new), existing


def reads_spare_templates(folder: Path) -> bool:
    """A walleye.toml that was there before may lack the rule that ignores them."""
    try:
        rules = resolve([(FILE_NAME, read_toml(folder / FILE_NAME))]).files
    except UsageError:
        return True
    return not any(rule.ignore and matches(rule.pattern, f"{SPARE}/lakes.csv") for rule in rules)
