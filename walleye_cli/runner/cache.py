"""Stage outputs kept by fingerprint. An entry appears whole, and is checked by hash before use."""

import shutil
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from walleye_cli.runner import files
from walleye_cli.runner.folder import OutputFolder

_RECORD = "entry.json"


@dataclass(frozen=True)
class Entry:
    path: Path
    record: dict[str, Any]

    @property
    def hashes(self) -> dict[str, str]:
        return self.record["files"]

    def read(self, name: str) -> bytes:
        return (self.path / name).read_bytes()


@dataclass(frozen=True)
class Cache:
    folder: OutputFolder

    def path(self, stage: str, fingerprint: str) -> Path:
        return self.folder.private / "cache" / f"{stage}-{fingerprint[:16]}"

    def find(self, stage: str, fingerprint: str) -> Entry | None:
        path = self.path(stage, fingerprint)
        record = files.read_sealed(path / _RECORD)
        if record is None or record["fingerprint"] != fingerprint:
            return None
        whole = all(files.file_digest(path / name) == digest for name, digest in record["files"].items())
        return Entry(path, record) if whole else None

    def put(self, stage: str, fingerprint: str, content: Mapping[str, bytes], **facts: Any) -> Entry:
        hashes = {name: files.digest(data) for name, data in content.items()}
        record = files.seal({"fingerprint": fingerprint, "files": hashes, **facts})
        draft = self.folder.scratch()
        for name, data in {**content, _RECORD: files.as_json(record)}.items():
            files.write_new(draft / name, data)
        path = self.path(stage, fingerprint)
        path.parent.mkdir(exist_ok=True)
        if path.exists():
            path.rename(self.folder.scratch())
        draft.rename(path)
        return Entry(path, record)

    def prune(self, keep: Collection[Path]) -> None:
        for path in (self.folder.private / "cache").glob("*-*"):
            if path not in keep:
                shutil.rmtree(path, ignore_errors=True)
