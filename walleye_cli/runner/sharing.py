"""Permissions in a folder that a group shares."""

import contextlib
import itertools
import os
import stat
import sys
from collections.abc import Iterator
from pathlib import Path

from walleye_cli.runner import files, moves


def is_group_shared(folder: Path) -> bool:
    if sys.platform == "win32" or files.nearest(folder) != folder:
        return False
    mode = folder.stat().st_mode
    return bool(mode & stat.S_IWGRP) and (bool(mode & stat.S_ISGID) or not mode & stat.S_IWOTH)


@contextlib.contextmanager
def group_writable(shared: bool) -> Iterator[None]:
    """In a shared folder the umask does not apply to the group, or one run would lock colleagues out."""
    mask = os.umask(0o077)
    os.umask(mask & ~stat.S_IRWXG if shared else mask)
    try:
        yield
    finally:
        os.umask(mask)


def make_folder(folder: Path) -> None:
    """Make a folder that passes on a shared parent's group, even when the parent is not setgid."""
    if files.nearest(folder.parent) != folder.parent:
        make_folder(folder.parent)
    with contextlib.suppress(FileExistsError):
        folder.mkdir()
        if is_group_shared(folder.parent):
            open_to_group(folder, folder.parent.stat().st_gid)


def open_to_group(path: Path, group: int) -> bool:
    """True if the path is this user's and had to be changed. A link is never followed."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            found = path.lstat()
            folder = stat.S_ISDIR(found.st_mode)
            wanted = stat.S_IRWXG if folder else stat.S_IRGRP | stat.S_IWGRP
            mine = found.st_uid == os.geteuid() and (folder or stat.S_ISREG(found.st_mode))
            if mine and (found.st_gid != group or found.st_mode & wanted != wanted):
                with contextlib.suppress(PermissionError):
                    os.chown(path, -1, group, follow_symlinks=False)
                path.chmod(found.st_mode | wanted | (stat.S_ISGID if folder else 0))
                return True
    return False


def is_closed(path: Path) -> bool:
    """True for something that is there and that this user may not read."""
    try:
        if path.is_dir():
            os.scandir(path).close()
        else:
            path.open("rb").close()
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def can_fill(folder: Path) -> bool:
    """Whether this user may add to the folder, or make it."""
    nearest = files.nearest(folder)
    return nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK, effective_ids=sys.platform != "win32")


def holds_foreign_folder(tree: Path) -> bool:
    """One run makes all its folders alike. Earlier releases could sweep someone's private one into scratch."""

    def makers(folder: Path) -> Iterator[tuple[int, int]]:
        found = folder.lstat()
        yield found.st_uid, found.st_mode & 0o777
        for inner in filter(files.is_folder, files.children(folder)):
            yield from makers(inner)

    return files.is_folder(tree) and len(set(makers(tree))) > 1


def step_around(folder: Path) -> list[str]:
    """Free the name of a folder of ours that a colleague's umask closed, and say so.

    Only its owner may move it to another parent, so it stays beside its old place.
    """
    if not (files.is_folder(folder) and is_closed(folder) and is_group_shared(folder.parent)):
        return []
    names = (folder.with_name(f"{folder.name}.private-{number}") for number in itertools.count(1))
    kept = moves.rename(folder, next(name for name in names if not os.path.lexists(name)))
    return [f"{folder} was private to {_owner(kept)}. It is kept, unopened, as {kept}."]


def remedy(path: Path) -> str:
    return (
        f"If an earlier run by {_owner(path)} left it private, their next run opens it to the group; "
        'so do the commands under "Several users" in docs/server.md.'
    )


def _owner(path: Path) -> str:
    nearest = files.nearest(path)
    if sys.platform == "win32":
        return "another user"
    try:
        return nearest.owner()
    except KeyError:
        return f"user {nearest.stat().st_uid}"
