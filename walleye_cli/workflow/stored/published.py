"""Read a published run's tables, checked against its manifest."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from walleye_cli.errors import DataError, UsageError
from walleye_cli.reasons.earlier_releases import with_message_data
from walleye_cli.runner import files
from walleye_cli.runner.folder import FORMAT_VERSION, MANIFEST, OutputFolder
from walleye_cli.runner.history import Manifest


@dataclass(frozen=True)
class Stored:
    folder: Path
    manifest: Manifest

    def paths(self) -> dict[str, str]:
        """Each table's file. A headline table, which holds the selection, hides its stage's whole one."""
        names = sorted((n for n in self.manifest["outputs"] if n.endswith(".parquet")), key=lambda n: "/" not in n)
        return {Path(name).stem: name for name in names}

    def has(self, table: str) -> bool:
        return table in self.paths()

    def whole(self, table: str) -> pl.DataFrame:
        """A stage's table, whatever was selected. Of a table that is revised, the later stage's."""
        paths = (f"stages/{stage['name']}/{table}.parquet" for stage in reversed(self.manifest["stages"]))
        return self.read(next(path for path in paths if path in self.manifest["outputs"]))

    def those(self, tables: Iterable[str]) -> dict[str, pl.DataFrame]:
        """Those of the tables that the run has, whole."""
        return {table: self.whole(table) for table in tables if self.has(table)}

    def read(self, name: str) -> pl.DataFrame:
        path = self.folder / name
        content = path.read_bytes() if path.is_file() else b""
        if files.digest(content) != self.manifest["outputs"][name]:
            raise DataError(
                f"{path} is not as run {self.manifest['run']} wrote it: it is damaged, or a newer run has "
                "replaced it. Run again to rebuild it."
            )
        table = pl.read_parquet(content)
        return with_message_data(table) if pl.read_parquet_metadata(content).get("format_version") == "1" else table


def published(folder: OutputFolder, pipeline: str) -> list[Stored]:
    """The results of a pipeline, newest first."""
    folder.check_version()
    found = [(path.parent, files.read_sealed(path)) for path in (folder.root / pipeline).glob(f"*/{MANIFEST}")]
    return sorted((Stored(path, manifest) for path, manifest in found if manifest), key=lambda s: -s.manifest["run"])


def open_results(folder: Path) -> Stored:
    version = (files.read_json(folder / MANIFEST) or {}).get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise UsageError(f"{folder} was written by a newer walleye (format {version}). Upgrade walleye.")
    if (manifest := files.read_sealed(folder / MANIFEST)) is None:
        raise DataError(
            f"{folder} holds no results, or its manifest is damaged. Give a folder such as results/annual/2016."
        )
    return Stored(folder, manifest)
