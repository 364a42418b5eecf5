"""Which things in a results folder walleye wrote."""

import itertools
import os
import stat
from collections.abc import Collection, Iterable
from pathlib import Path, PurePosixPath

from walleye_cli.runner import files
from walleye_cli.runner.folder import MANIFEST
from walleye_cli.runner.history import History

Written = dict[str, str | None]


def written(place: Path, target: Path, history: History) -> Written:
    """The hashes of our files in `place`, by its manifest or, if that is damaged, by the history of `target`."""
    manifest = files.read_sealed(place / MANIFEST)
    if manifest is not None:
        return {**manifest["outputs"], MANIFEST: files.stored_digest(place / MANIFEST)}
    newest = itertools.islice(history.finished(pipeline=target.parent.name, scope=target.name), 2)
    hashes = [(name, digest) for run in newest for name, digest in run["outputs"].items()]
    return dict(hashes) | {n: digest for n, digest in hashes if files.stored_digest(place / n) == digest}


def folders_of(names: Iterable[str]) -> set[str]:
    return {name.rsplit("/", up)[0] for name in names for up in range(1, name.count("/") + 1)}


def real_folders(place: Path, names: Iterable[str]) -> set[str]:
    """The folders of these files that are reached through no link. The place itself is the empty name."""
    real = {""}
    for name in sorted(folders_of(names)):
        if name.rpartition("/")[0] in real and files.is_folder(place / name):
            real.add(name)
    return real


def only_ours(place: Path, ours: Collection[str]) -> bool:
    folders = folders_of(ours)

    def check(folder: Path, prefix: str) -> bool:
        for path in folder.iterdir():
            name = prefix + path.name
            if name in folders and files.is_folder(path):
                if not check(path, f"{name}/"):
                    return False
            elif name not in ours or not stat.S_ISREG(path.lstat().st_mode):
                return False
        return True

    try:
        return check(place, "")
    except (PermissionError, FileNotFoundError):
        return False


def occupant(place: Path, name: str) -> str | None:
    """What stands at `name`, or is a file or link where one of its folders should be."""
    for parent in reversed(PurePosixPath(name).parents[:-1]):
        if not files.is_folder(place / parent):
            return str(parent) if os.path.lexists(place / parent) else None
    return name if os.path.lexists(place / name) else None
