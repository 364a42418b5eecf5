"""Each run's log, written as the run goes so that a killed run leaves one too."""

import contextlib
import datetime
import uuid
from dataclasses import dataclass, field
from pathlib import Path

from walleye_cli.runner import files, sharing
from walleye_cli.runner.folder import OutputFolder, now
from walleye_cli.text import printable


@dataclass
class RunLog:
    """Lines wait in memory until there is a folder to put them in."""

    path: Path | None = None
    _waiting: list[str] = field(default_factory=list)

    def attach(self, folder: OutputFolder) -> None:
        if self.path is None:
            sharing.make_folder(folder.root / "logs")
            name = f"{datetime.datetime.now():%Y%m%d-%H%M%S}-{uuid.uuid4().hex[:6]}.log"
            files.write_new(folder.root / "logs" / name, "".join(self._waiting).encode())
            self.path = folder.root / "logs" / name

    def write(self, message: str) -> None:
        text = "".join(f"{now()} {printable(line)}\n" for line in message.splitlines())
        if self.path is None:
            self._waiting.append(text)
            return
        # A full disk must surface as the run's own error, not as a failure to log it.
        with contextlib.suppress(OSError), self.path.open("a", encoding="utf-8") as file:
            file.write(text)
