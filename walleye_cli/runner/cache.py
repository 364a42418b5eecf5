"""Stage outputs kept by fingerprint. An entry appears whole, and is checked by hash before use."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from walleye_cli.runner import files, moves
from walleye_cli.runner.folder import OutputFolder

_RECORD = "entry.json"


@dataclass(frozen=True)
class Entry:
    """A stage's files: a folder of them, or their bytes by name."""

    source: Path | Mapping[str, bytes]
    record: dict[str, Any]

    @property
    def hashes(self) -> dict[str, str]:
        return self.record["files"]

    def read(self, name: str) -> bytes:
        return (self.source / name).read_bytes() if isinstance(self.source, Path) else self.source[name]


class Store(Protocol):
    def find(self, stage: str, fingerprint: str) -> Entry | None: ...

    def holds(self, stage: str) -> bool: ...

    def newest(self, stage: str) -> Entry | None: ...

    def put(self, stage: str, fingerprint: str, content: Mapping[str, bytes], **facts: Any) -> Entry: ...


class InMemory:
    """Touches no disk, and so has nothing from earlier runs."""

    def find(self, stage: str, fingerprint: str) -> Entry | None:
        return None

    def holds(self, stage: str) -> bool:
        return False

    def newest(self, stage: str) -> Entry | None:
        return None

    def put(self, stage: str, fingerprint: str, content: Mapping[str, bytes], **facts: Any) -> Entry:
        return Entry(content, _record(fingerprint, content, facts))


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
        whole = all(files.stored_digest(path / name) == digest for name, digest in record["files"].items())
        return Entry(path, record) if whole else None

    def _paths(self, stage: str) -> list[Path]:
        paths = files.children(self.folder.private / "cache")
        return [path for path in paths if path.name.startswith(f"{stage}-") and files.is_folder(path)]

    def holds(self, stage: str) -> bool:
        return bool(self._paths(stage))

    def newest(self, stage: str) -> Entry | None:
        for path in sorted(self._paths(stage), key=lambda path: path.stat().st_mtime, reverse=True):
            if (record := files.read_sealed(path / _RECORD)) and (entry := self.find(stage, record["fingerprint"])):
                return entry
        return None

    def put(self, stage: str, fingerprint: str, content: Mapping[str, bytes], **facts: Any) -> Entry:
        record = _record(fingerprint, content, facts)
        draft = self.folder.scratch()
        for name, data in {**content, _RECORD: files.as_json(record)}.items():
            files.write_new(draft / name, data)
        path = self.path(stage, fingerprint)
        try:
            if path.exists():
                moves.rename(path, self.folder.scratch())
            moves.move(draft, path)
        except PermissionError:
            # An entry that a colleague or a scanner holds costs the next run time, and stops nothing.
            return Entry(content, record)
        return Entry(path, record)

    def prune(self, keep: Collection[Path]) -> None:
        for path in files.children(self.folder.private / "cache"):
            if "-" in path.name and path not in keep:
                moves.discard(path)


def _record(fingerprint: str, content: Mapping[str, bytes], facts: Mapping[str, Any]) -> dict[str, Any]:
    hashes = {name: files.digest(data) for name, data in content.items()}
    return files.seal({"fingerprint": fingerprint, "files": hashes, **facts})
