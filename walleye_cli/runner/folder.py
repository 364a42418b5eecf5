"""The output folder: its layout, its format version and its lock."""

import contextlib
import datetime
import errno
import getpass
import os
import platform
import uuid
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from walleye_cli.errors import BusyError, UsageError
from walleye_cli.runner import failures, files, moves, sharing

FORMAT_VERSION = 1
MARKER = "walleye-output.json"
MANIFEST = "manifest.json"
RESERVED = ("history", "logs", "rescued")
SHEETS = "sheets"
_ALTERNATIVES = 1000


def now() -> str:
    return datetime.datetime.now().astimezone().isoformat(timespec="seconds")


def who() -> str:
    try:
        user = getpass.getuser()
    except (KeyError, OSError):
        user = f"user {os.getuid()}" if hasattr(os, "getuid") else "unknown user"
    return f"{user} on {platform.node()}"


def holds_results(folder: Path) -> bool:
    """True for an output folder, and for one scope's results copied out of one."""
    return (folder / MARKER).is_file() or "walleye_version" in (files.read_json(folder / MANIFEST) or {})


@dataclass(frozen=True)
class OutputFolder:
    root: Path

    @property
    def private(self) -> Path:
        """Working files. Nothing here is needed to read results or history."""
        return self.root / ".walleye"

    def is_ours(self) -> bool:
        return (self.root / MARKER).is_file()

    def check_version(self) -> None:
        if not self.is_ours():
            return
        if sharing.is_closed(self.root / MARKER):
            raise UsageError(f"Cannot read {self.root / MARKER}. {sharing.remedy(self.root / MARKER)}")
        version = (files.read_json(self.root / MARKER) or {}).get("format_version")
        if not isinstance(version, int):
            raise UsageError(
                f"{self.root / MARKER} is damaged, so the folder's format is unknown. "
                "Restore it from a backup, or choose another --out folder."
            )
        if version > FORMAT_VERSION:
            raise UsageError(
                f"{self.root} was written by a newer walleye (format {version}; this one reads up to "
                f"{FORMAT_VERSION}) and was left untouched. Upgrade walleye, or choose another --out folder."
            )

    def scratch(self) -> Path:
        """A fresh path to build something in before it is moved into place."""
        place = next(path for path in self.alternatives("tmp") if sharing.can_fill(path))
        place.mkdir(exist_ok=True)
        return place / uuid.uuid4().hex[:12]

    def alternatives(self, name: str) -> Iterator[Path]:
        """Places for working files, so that what a colleague left in one does not stop a run."""
        for number in range(1, _ALTERNATIVES):
            yield self.private / (name if number == 1 else f"{name}-{number}")
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(self.private / name))

    def used(self, name: str) -> list[Path]:
        """Those of the `alternatives` that exist."""
        return [p for p in files.children(self.private) if p.name.partition("-")[0] == name and files.is_folder(p)]

    def in_scratch(self) -> list[Path]:
        return [path for place in self.used("tmp") for path in files.children(place)]

    def clear_scratch(self) -> None:
        for path in self.in_scratch():
            if not sharing.holds_foreign_folder(path):
                moves.discard(path)
        for place in self.used("tmp"):
            with contextlib.suppress(OSError):
                place.rmdir()

    def replace(self, path: Path, content: bytes) -> None:
        """Write one of our files whole or not at all."""
        draft = self.scratch()
        files.write_new(draft, content, durable=True)
        path.parent.mkdir(parents=True, exist_ok=True)
        moves.rename(draft, path, overwrite=True)

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        """Everything that writes runs inside this, which sets permissions and words the failures."""
        try:
            self.check_version()
            nearest = files.nearest(self.root)
            if not nearest.is_dir():
                raise UsageError(f"{nearest} is a file. Give a folder with --out.")
            with sharing.group_writable(sharing.is_group_shared(nearest)):
                yield
        except OSError as error:
            raise failures.explain(error, self.root) from error

    @contextlib.contextmanager
    def lock(self, wait_seconds: float, on_wait: Callable[[str], None]) -> Iterator[None]:
        """Hold the folder. The operating system frees the lock of a run that dies."""
        import filelock

        sharing.make_folder(self.root)
        sharing.make_folder(self.private)
        lock = filelock.FileLock(self.private / "lock", fallback_to_soft=False, preserve_lock_file=True)
        try:
            lock.acquire(timeout=0)
        except filelock.Timeout:
            if wait_seconds:
                on_wait(f"Waiting up to {wait_seconds:g} s: {self._holder()}.")
            try:
                lock.acquire(timeout=wait_seconds)
            except filelock.Timeout:
                raise BusyError(
                    f"{self._holder()}. Run again when it has finished, or wait longer with --wait SECONDS."
                ) from None
        except NotImplementedError as error:
            raise failures.no_locks(self.root) from error
        except OSError as error:
            if error.errno in (errno.ENOSYS, errno.ENOTSUP):
                raise failures.no_locks(self.root) from error
            raise
        try:
            self.check_version()
            self.clear_scratch()
            holder = {"who": who(), "process": os.getpid(), "since": now()}
            self.replace(self.private / "holder.json", files.as_json(holder))
            if not self.is_ours():
                self.replace(self.root / MARKER, files.as_json({"format_version": FORMAT_VERSION}))
            yield
        finally:
            self.clear_scratch()
            with contextlib.suppress(OSError):
                (self.private / "holder.json").unlink()
            lock.release()

    def _holder(self) -> str:
        holder = files.read_json(self.private / "holder.json")
        if holder is None:
            return f"{self.root} is held by another run that has just started"
        return f"{self.root} is held by {holder['who']} (process {holder['process']}) since {holder['since']}"
