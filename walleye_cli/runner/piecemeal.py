"""Replace results file by file, in a folder that must stay where it is because it holds other things too.

All the earlier files leave before a new one arrives, so the folder never holds two runs. The manifest leaves
first and arrives last, so a folder without one is incomplete, and `undo` can be repeated at any point.
"""

import contextlib
import os
from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from walleye_cli.runner import files, moves, ownership
from walleye_cli.runner.folder import MANIFEST

INCOMING, OUTGOING = "entering", "leaving"
Rescue = Callable[[Path, Path], None]


def replace(swap: Path, target: Path, old: Collection[str], new: Collection[str], rescue: Rescue) -> None:
    outgoing, real = swap / OUTGOING, ownership.real_folders(target, old)
    for name in reversed(_manifest_last({*old, MANIFEST})):
        path = target / name
        if name.rpartition("/")[0] in real and os.path.lexists(path) and not files.is_folder(path):
            moves.move(path, outgoing / name)
    _remove_emptied(target, old)
    _move_in(swap / INCOMING, target, new, rescue)


def undo(swap: Path, target: Path, rescue: Rescue) -> None:
    """Bring back the earlier results, if `replace` began and did not finish."""
    manifest = files.read_sealed(swap / INCOMING / MANIFEST)
    if manifest is None or files.read_sealed(target / MANIFEST):
        return
    for name in manifest["outputs"]:
        if not os.path.lexists(swap / INCOMING / name) and ownership.occupant(target, name) == name:
            moves.move(target / name, swap / INCOMING / name)
    _remove_emptied(target, manifest["outputs"])
    _move_in(swap / OUTGOING, target, files.files_under(swap / OUTGOING), rescue)


def _move_in(source: Path, target: Path, names: Iterable[str], rescue: Rescue) -> None:
    real = {""}
    for name in _manifest_last(names):
        path, parent = target / name, name.rpartition("/")[0]
        if (parent not in real or os.path.lexists(path)) and (occupant := ownership.occupant(target, name)):
            rescue(target / occupant, target / occupant)
        moves.move(source / name, path)
        real.add(parent)


def _manifest_last(names: Iterable[str]) -> list[str]:
    return sorted(names, key=lambda name: (name == MANIFEST, name))


def _remove_emptied(target: Path, names: Iterable[str]) -> None:
    for name in sorted(ownership.real_folders(target, names) - {""}, reverse=True):
        with contextlib.suppress(OSError):
            (target / name).rmdir()
