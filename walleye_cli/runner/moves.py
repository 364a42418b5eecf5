"""Every rename and removal, so that each copes with Windows' held and read-only files."""

import contextlib
import ctypes
import errno
import os
import shutil
import stat
import sys
import time
from collections.abc import Callable
from pathlib import Path

from walleye_cli.runner import files, windows

# Virus scanners and the indexer hold a new file, and so its folder, for a moment.
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)


def rename(source: Path, target: Path, overwrite: bool = False) -> Path:
    if not overwrite and os.path.lexists(target):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(target))
    _patiently(lambda: source.replace(target) if overwrite else source.rename(target), target)
    return target


def move(source: Path, target: Path) -> None:
    try:
        rename(source, target)
    except FileNotFoundError:
        target.parent.mkdir(parents=True, exist_ok=True)
        rename(source, target)


def remove(path: Path) -> None:
    _patiently(path.unlink, path)


def discard(path: Path) -> None:
    """Remove as much as can be of a file or folder that is wholly ours."""
    if not files.is_folder(path):
        with contextlib.suppress(OSError):
            remove(path)
        return
    shutil.rmtree(path, ignore_errors=True)
    if windows.HERE and path.exists():
        for held in path.rglob("*"):
            with contextlib.suppress(OSError):
                _make_writable(held)
        shutil.rmtree(path, ignore_errors=True)


def _patiently(act: Callable[[], object], doomed: Path) -> None:
    for pause in _PAUSES:
        try:
            act()
            return
        except OSError as error:
            if not windows.may_be_held(error):
                raise
        with contextlib.suppress(OSError):
            _make_writable(doomed)
        time.sleep(pause)
    act()


def _make_writable(path: Path) -> None:
    """Windows will not remove or replace a read-only file."""
    mode = path.lstat().st_mode
    if stat.S_ISREG(mode) and not mode & stat.S_IWUSR:
        path.chmod(mode | stat.S_IWUSR)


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
