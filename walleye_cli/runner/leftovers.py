"""Clear away a folder that publishing has finished with. Only a file whose hash shows it to be ours is dropped."""

import contextlib
import itertools
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

from walleye_cli.runner import files, moves, ownership, sharing
from walleye_cli.runner.folder import MANIFEST, OutputFolder
from walleye_cli.runner.history import History


@dataclass
class Leftovers:
    folder: OutputFolder
    notices: list[str]

    def dissolve(self, leftover: Path, target: Path) -> None:
        """Drop our own files, and find every other one a home."""
        if sharing.is_closed(leftover) or not files.is_folder(leftover):
            self.keep(leftover, target)
            return
        ours = ownership.written(leftover, target, History(self.folder))
        held: list[str] = []
        self._empty(leftover, target, "", ours, held)
        if held:
            return
        try:
            leftover.rmdir()
        except OSError:
            self.keep(leftover, target)

    def keep(self, leftover: Path, target: Path) -> None:
        """For a folder that holds what this user may not move by itself."""
        try:
            home = self._shelve(leftover, target)
        except OSError:
            home = leftover
        self._tell(f"An earlier run left files that may be someone's only copy. They are kept in {home}.")

    def rescue(self, path: Path, twin: Path) -> None:
        home, name = self._shelve(path, twin), twin.relative_to(self.folder.root).as_posix()
        self._tell(f"{name} was edited, damaged or not written by walleye. It is kept as {home}.")

    def _empty(self, leftover: Path, target: Path, prefix: str, ours: ownership.Written, held: list[str]) -> None:
        """`held` gathers our files that cannot go yet. The manifest goes last, as it tells a later run which."""
        for path in sorted(files.children(leftover / prefix), key=lambda path: path.name == MANIFEST):
            name = prefix + path.name
            twin = target / name
            with contextlib.suppress(OSError):
                if ours.get(name) and not path.is_symlink() and files.stored_digest(path) == ours[name]:
                    if not (name == MANIFEST and held):
                        held.append(name)
                        moves.remove(path)
                        held.pop()
                elif files.is_folder(path) and (files.is_folder(twin) or any(n.startswith(f"{name}/") for n in ours)):
                    self._empty(leftover, target, f"{name}/", ours, held)
                    path.rmdir()
                elif name in ours or name == MANIFEST:
                    self.rescue(path, twin)
                elif (occupant := ownership.occupant(target, name)) is None:
                    _put_back(path, twin)
                elif occupant == name and os.path.samestat(path.lstat(), twin.lstat()):
                    moves.remove(path)
                else:
                    self.rescue(path, twin)

    def _shelve(self, path: Path, twin: Path) -> Path:
        sharing.make_folder(rescued := self.folder.root / "rescued")
        name = twin.relative_to(self.folder.root)
        for copy in itertools.count(1):
            home = rescued / str(copy) / name
            fresh = not os.path.lexists(rescued / str(copy))
            if fresh or (ownership.occupant(rescued, f"{copy}/{name.as_posix()}") is None and sharing.can_fill(home)):
                break
        moves.move(path, home)
        return home

    def _tell(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)


def _put_back(path: Path, twin: Path) -> None:
    """What sits in a colleague's folder cannot be moved, so a copy goes where they will look for it."""
    try:
        moves.move(path, twin)
    except PermissionError:
        if files.is_folder(path):
            shutil.copytree(path, twin, symlinks=True)
        else:
            shutil.copy2(path, twin, follow_symlinks=False)
