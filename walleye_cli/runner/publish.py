"""Put one run's results in place, all at once, without losing a file that is not ours.

The new folder is built in scratch space, moved to `swap/<pipeline>/<scope>/new`, and exchanged with
the published folder. Where the system has no exchange, the published folder is first moved to `old`.
`settle` finishes or undoes whatever an interrupted run left in `swap`.
"""

import os
import shutil
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from walleye_cli.errors import BusyError, UsageError
from walleye_cli.runner import files
from walleye_cli.runner.folder import MANIFEST, OutputFolder
from walleye_cli.runner.history import History, Manifest

_EXCEL_OWNER_FILE = "~$"
_WINDOWS_IN_USE = (5, 32, 33)


def intact(target: Path) -> Manifest | None:
    """The manifest of a published folder, if every file that it lists is as it was written."""
    manifest = files.read_sealed(target / MANIFEST)
    if manifest and all(files.file_digest(target / n) == digest for n, digest in manifest["outputs"].items()):
        return manifest
    return None


@dataclass
class Publisher:
    folder: OutputFolder
    notices: list[str] = field(default_factory=list)

    def target(self, manifest: Manifest) -> Path:
        return self.folder.root / manifest["pipeline"] / manifest["scope"]

    def publish(self, manifest: Manifest, content: Mapping[str, bytes]) -> None:
        target = self.target(manifest)
        if target.is_symlink() or (target.exists() and not target.is_dir()):
            raise UsageError(f"{target} is in the way of the results folder. Move it, then run again.")
        draft = self.folder.scratch()
        for name, data in {**content, MANIFEST: files.as_json(manifest)}.items():
            files.write_new(draft / name, data, durable=True)
        self._carry_over(target, draft)
        swap = self.folder.private / "swap" / manifest["pipeline"] / manifest["scope"]
        swap.mkdir(parents=True, exist_ok=True)
        files.make_folder(target.parent)
        new = draft.rename(swap / "new")
        try:
            if not target.exists():
                new.rename(target)
            elif not files.exchange(new, target):
                target.rename(swap / "old")
                new.rename(target)
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _WINDOWS_IN_USE:
                raise
            raise BusyError(
                f"A file in {target} is open in another program, most likely results.xlsx or a CSV in "
                "Excel. Close it and run again; the earlier results are intact."
            ) from error
        finally:
            self.settle()

    def restamp(self, manifest: Manifest) -> None:
        """Publish a run whose files are all already in place."""
        History(self.folder).record(manifest)
        self.folder.replace(self.target(manifest) / MANIFEST, files.as_json(manifest))

    def settle(self) -> None:
        for swap in sorted((self.folder.private / "swap").glob("*/*")):
            target = self.folder.root / swap.parent.name / swap.name
            if (swap / "old").exists() and not target.exists():
                (swap / "old").rename(target)
            if manifest := files.read_sealed(target / MANIFEST):
                History(self.folder).record(manifest)
            for leftover in sorted(swap.iterdir()):
                self._dissolve(leftover, target)
            swap.rmdir()

    def _ours(self, place: Path, target: Path) -> dict[str, str]:
        """The files that we wrote in `place`, by its manifest or, if that is damaged, by the history."""
        manifest = files.read_sealed(place / MANIFEST)
        if manifest is not None:
            return {**manifest["outputs"], MANIFEST: files.file_digest(place / MANIFEST)}
        past = History(self.folder).finished(pipeline=target.parent.name, scope=target.name)
        newest = [run for run, _ in zip(past, range(2), strict=False)]
        hashes = [(name, digest) for run in newest for name, digest in run["outputs"].items()]
        return dict(hashes) | {n: digest for n, digest in hashes if files.file_digest(place / n) == digest}

    def _carry_over(self, target: Path, draft: Path) -> None:
        ours = self._ours(target, target)
        for name in files.files_under(target):
            if name in ours or (draft / name).exists():
                continue
            if Path(name).name.startswith(_EXCEL_OWNER_FILE):
                self.notices.append(
                    f"{Path(name).name[2:]} seems to be open in Excel, which still shows the earlier "
                    "results. Close it without saving, and open it again."
                )
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            try:
                os.link(target / name, draft / name, follow_symlinks=sys.platform == "win32")
            except (OSError, NotImplementedError):
                continue  # `_dissolve` moves it across just after the swap.
        for path in target.rglob("*"):
            if path.is_dir() and not path.is_symlink() and not any(path.iterdir()):
                (draft / path.relative_to(target)).mkdir(parents=True, exist_ok=True)

    def _dissolve(self, leftover: Path, target: Path) -> None:
        """Drop our own files, and find every other one a home."""
        ours = self._ours(leftover, target)
        for name in files.files_under(leftover):
            path, twin = leftover / name, target / name
            if name in ours and files.file_digest(path) == ours[name]:
                continue
            if not os.path.lexists(twin) and name not in ours:
                twin.parent.mkdir(parents=True, exist_ok=True)
                path.rename(twin)
            elif not (os.path.lexists(twin) and os.path.samestat(path.lstat(), twin.lstat())):
                self._rescue(path, twin.relative_to(self.folder.root))
        shutil.rmtree(leftover.rename(self.folder.scratch()), ignore_errors=True)

    def _rescue(self, path: Path, name: Path) -> None:
        files.make_folder(rescued := self.folder.root / "rescued")
        copy = 1
        while os.path.lexists(home := rescued / str(copy) / name):
            copy += 1
        home.parent.mkdir(parents=True, exist_ok=True)
        path.rename(home)
        self.notices.append(f"{name.as_posix()} was edited, damaged or not written by walleye. It is kept as {home}.")
