"""Open to the group what this user's earlier runs left private. People's own files keep their permissions."""

from pathlib import Path

from walleye_cli.runner import files, sharing
from walleye_cli.runner.folder import MANIFEST, MARKER, RESERVED, SHEETS, OutputFolder

_FIXED = (MARKER, *RESERVED, "history/runs", "history/tables", SHEETS, ".walleye", ".walleye/lock", ".walleye/cache")
_RECORDS = {"history/runs": ".json", "history/tables": ".parquet", "logs": ".log"}


def own_files(folder: OutputFolder) -> None:
    root = folder.root
    if not sharing.is_group_shared(root):
        return
    group = root.stat().st_gid

    def reopen(path: Path) -> bool:
        return sharing.open_to_group(path, group)

    def folders(parent: Path) -> list[Path]:
        return list(filter(files.is_folder, files.children(parent)))

    for name in _FIXED:
        reopen(root / name)
    for name, suffix in _RECORDS.items():
        for path in files.children(root / name):
            if path.suffix == suffix:
                reopen(path)
    for entry in filter(reopen, folders(folder.private / "cache")):
        for path in entry.rglob("*"):
            reopen(path)
    for scope in (scope for pipeline in folders(root) for scope in folders(pipeline)):
        manifest = files.read_sealed(scope / MANIFEST)
        if not manifest or (manifest.get("pipeline"), manifest.get("scope")) != (scope.parent.name, scope.name):
            continue
        reopen(scope.parent)
        if reopen(scope) | reopen(scope / MANIFEST):
            for output in map(Path, manifest["outputs"]):
                if all(files.is_folder(scope / parent) for parent in output.parents):
                    for path in (output, *output.parents):
                        reopen(scope / path)
