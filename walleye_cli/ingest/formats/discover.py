"""Find the table files under the data folder, and hash them."""

import fnmatch
import hashlib
import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from walleye_cli.errors import DataError
from walleye_cli.ingest.formats import limits
from walleye_cli.settings.inputs import FileRule
from walleye_cli.text import printable

SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".gz", ".xlsx", ".xlsm", ".xls", ".parquet")
_QUIET_SUFFIXES = (".toml", ".md", ".ini", ".db", ".r", ".rproj")
# TOML reads the backslash of a Windows path such as "old\treaty.csv" as the start of an escape.
_ESCAPED = str.maketrans({"\t": "/t", "\n": "/n", "\r": "/r", "\b": "/b", "\f": "/f"})
_SIMULATED = re.compile(r"(?<![a-z])(standin|simulated)(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class DataFile:
    """A table file. `name` is its path under the data folder, and `sha256` the hash of its bytes when it was found."""

    path: Path
    name: str
    sha256: str

    def read(self) -> bytes:
        try:
            content = self.path.read_bytes()
        except OSError as error:
            raise _unreadable(self.name, error) from error
        if hashlib.sha256(content).hexdigest() != self.sha256:
            raise changed_during_run(self.name)
        return content


@dataclass(frozen=True)
class DataFolder:
    files: Sequence[DataFile]
    not_tables: Sequence[str]
    ignored: Sequence[str]

    def hashes(self) -> dict[str, str]:
        return {file.name: file.sha256 for file in self.files}

    def simulated(self) -> list[str]:
        """Files whose names say that they are simulated."""
        return [file.name for file in self.files if _SIMULATED.search(file.name)]


def changed_during_run(name: str) -> DataError:
    return DataError(f"{name} changed during the run, so nothing was published. Run again once it is saved.")


def matches(pattern: str, name: str) -> bool:
    """Whether a pattern of walleye.toml matches a file's path, name or folder, ignoring case as Windows does.

    One that begins with / is the whole path under the data folder, and so matches in no other folder.
    """
    pattern = pattern.translate(_ESCAPED).strip()
    pattern, name = pattern.replace("\\", "/").lower().removeprefix("./"), name.lower()
    if pattern.startswith("/"):
        wanted, parts = pattern[1:].split("/"), name.replace("\\", "/").split("/")
        return wanted == parts or (len(wanted) == len(parts) and all(map(fnmatch.fnmatchcase, parts, wanted)))
    candidates = (name, name.rpartition("/")[2])
    return (
        pattern in candidates
        or name.startswith(pattern.rstrip("/") + "/")
        or any(fnmatch.fnmatchcase(candidate, pattern) for candidate in candidates)
    )


def require_folder(root: Path) -> None:
    if not root.is_dir():
        problem = "is a file, not a folder" if root.exists() else "does not exist"
        raise DataError(f"The data folder {root} {problem}. Give one with --data, or try `walleye demo`.")


def discover(root: Path, rules: Sequence[FileRule], is_output: Callable[[Path], bool]) -> DataFolder:
    require_folder(root)
    found, not_tables, ignored = [], [], []
    for path in _walk(root, is_output, {root.resolve()}):
        name = printable(path.relative_to(root).as_posix())
        if any(rule.ignore and rule.sheet is None and matches(rule.pattern, name) for rule in rules):
            ignored.append(name)
        elif path.suffix.lower() in SUFFIXES or any(r.kind and matches(r.pattern, name) for r in rules):
            found.append(DataFile(path, name, _hash(path, name)))
        elif path.suffix.lower() not in _QUIET_SUFFIXES:
            not_tables.append(name)
    return DataFolder(found, not_tables, ignored)


def _walk(folder: Path, is_output: Callable[[Path], bool], seen: set[Path]) -> Iterator[Path]:
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        for entry in entries:
            path = Path(entry.path)
            if entry.name.startswith((".", "~$", "__MACOSX")):
                continue
            if not entry.is_dir():
                yield path
            elif path.resolve() not in seen and not is_output(path):
                seen.add(path.resolve())
                yield from _walk(path, is_output, seen)
    except OSError as error:
        raise _unreadable(str(error.filename or folder), error) from error


def _hash(path: Path, name: str) -> str:
    try:
        limits.check(name, path.stat().st_size, limits.FILE_BYTES, "bytes")
        if not path.is_file():
            raise DataError(f"{name} is not an ordinary file. Move it out of the data folder.")
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise _unreadable(name, error) from error


def _unreadable(name: str, error: OSError) -> DataError:
    return DataError(
        f"Cannot read {name}: {error.strerror}. Close it if it is open in Excel, and check its permissions."
    )
