"""Careful file operations: whole writes, hashes, shared folders and swapping two folders."""

import contextlib
import ctypes
import errno
import hashlib
import json
import os
import stat
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digest_of(value: Any) -> str:
    return digest(json.dumps(value, sort_keys=True).encode())


def file_digest(path: Path) -> str | None:
    """None when there is no such file."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
        return None


def as_json(value: Any, indent: int | None = 1) -> bytes:
    return (json.dumps(value, indent=indent, separators=(",", ": " if indent else ":")) + "\n").encode()


def read_json(path: Path) -> dict[str, Any] | None:
    """None when the file is missing or damaged."""
    try:
        value = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return None
    return value if isinstance(value, dict) else None


def seal(record: dict[str, Any]) -> dict[str, Any]:
    """Add a checksum, so that an edit or damage shows."""
    body = {key: value for key, value in record.items() if key != "checksum"}
    return {**body, "checksum": digest_of(body)}


def read_sealed(path: Path) -> dict[str, Any] | None:
    """None when the record is missing, damaged or edited."""
    record = read_json(path)
    return record if record is not None and seal(record) == record else None


def write_new(path: Path, content: bytes, durable: bool = False) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as file:
        file.write(content)
        if durable:
            file.flush()
            os.fsync(file.fileno())


def files_under(folder: Path) -> list[str]:
    """Relative paths of everything but folders. Links are listed, never followed."""
    found = []
    for parent, folders, names in os.walk(folder):
        links = [name for name in folders if Path(parent, name).is_symlink()]
        found += [Path(parent, name).relative_to(folder).as_posix() for name in names + links]
    return sorted(found)


def is_group_shared(folder: Path) -> bool:
    if sys.platform == "win32":
        return False
    mode = folder.stat().st_mode
    return bool(mode & stat.S_IWGRP) and (bool(mode & stat.S_ISGID) or not mode & stat.S_IWOTH)


@contextlib.contextmanager
def group_writable(shared: bool) -> Iterator[None]:
    """In a shared folder, let the group write what the umask lets it read.

    Cron's umask of 022 would otherwise lock colleagues out of their own results.
    """
    mask = os.umask(0o077)
    os.umask(mask & ~stat.S_IWGRP if shared and not mask & stat.S_IRGRP else mask)
    try:
        yield
    finally:
        os.umask(mask)


def make_folder(folder: Path) -> None:
    """Make a folder that passes on a shared parent's group, even when the parent is not setgid."""
    with contextlib.suppress(FileExistsError):
        folder.mkdir(parents=True)
        if sys.platform != "win32" and is_group_shared(folder.parent):
            group = folder.parent.stat().st_gid
            if folder.stat().st_gid != group:
                with contextlib.suppress(PermissionError):
                    os.chown(folder, -1, group)
                    folder.chmod(folder.stat().st_mode | stat.S_ISGID)


def exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step. False where the system or the file system cannot."""
    if sys.platform == "win32":
        return False
    libc = ctypes.CDLL(None, use_errno=True)
    swap_flag, current_folder = 2, -100
    if hasattr(libc, "renameat2"):
        failed = libc.renameat2(current_folder, bytes(first), current_folder, bytes(second), swap_flag)
    elif hasattr(libc, "renamex_np"):
        failed = libc.renamex_np(bytes(first), bytes(second), swap_flag)
    else:
        return False
    code = ctypes.get_errno()
    if failed and code not in (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EXDEV, errno.EPERM):
        raise OSError(code, os.strerror(code), str(second))
    return not failed
