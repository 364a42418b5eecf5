"""What the user asked for, and the pipeline, settings and files that it comes to."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from walleye_cli.errors import UsageError
from walleye_cli.ingest.formats.discover import DataFolder, discover
from walleye_cli.runner import files
from walleye_cli.runner.folder import holds_results
from walleye_cli.settings import load as settings_file
from walleye_cli.settings.load import Settings
from walleye_cli.text import did_you_mean
from walleye_cli.workflow.job import pipelines
from walleye_cli.workflow.job.pipelines import Pipeline

LATEST = "latest"


@dataclass(frozen=True)
class Request:
    """Where `data` is only the default, the commands that read a stored run look first in that run's own folder."""

    data: Path
    out: Path
    pipeline: str = "annual"
    year: int | str | None = None
    lake: int | str | Sequence[int | str] | None = None
    until: str | None = None
    as_of: int | None = None
    overrides: Mapping[str, Any] = field(default_factory=dict)
    force: bool = False
    strict: bool = False
    wait: float = 0.0
    command: Sequence[str] = ()
    counties: Sequence[str] = ()
    data_is_default: bool = False

    @property
    def lakes(self) -> list[int | str]:
        return [self.lake] if isinstance(self.lake, int | str) else list(self.lake or ())


@dataclass(frozen=True)
class Job:
    request: Request
    pipeline: Pipeline
    settings: Settings
    settings_digest: str | None

    @classmethod
    def prepare(cls, request: Request) -> "Job":
        pipeline = pipelines.load(request.pipeline)
        _check(request, pipeline)
        layers, digest = list(pipeline.settings), None
        if (path := request.data / settings_file.FILE_NAME).is_file():
            layers.append((str(path), settings_file.read_toml(path)))
            digest = files.file_digest(path)
        return cls(request, pipeline, settings_file.resolve([*layers, ("--set", request.overrides)]), digest)

    def find_data(self) -> DataFolder:
        out = self.request.out.resolve()
        if not self.pipeline.subject and not self.request.data.exists():
            return DataFolder((), (), ())
        return discover(self.request.data, self.settings.files, lambda d: d.resolve() == out or holds_results(d))

    def input_hashes(self, data: DataFolder) -> dict[str, str]:
        return data.hashes() | ({settings_file.FILE_NAME: self.settings_digest} if self.settings_digest else {})

    def fingerprint(self, data: DataFolder, code: str) -> str:
        """Everything that decides a run's files. When it is unchanged, no stage need even be loaded."""
        asked = [getattr(self.request, name) for name in ("year", "lakes", "counties", "until", "as_of", "strict")]
        pipeline = dataclasses.replace(self.pipeline, settings=())
        settings = self.settings.model_dump(mode="json")
        return files.digest_of([code, asked, vars(pipeline), settings, self.input_hashes(data), data.not_tables])


def _check(request: Request, pipeline: Pipeline) -> None:
    if request.until is not None and request.until not in pipeline.stages:
        raise UsageError(
            f"--until: {pipeline.name} has no stage '{request.until}'."
            f"{did_you_mean(request.until, pipeline.stages)} Its stages are {', '.join(pipeline.stages)}."
        )
    if isinstance(request.year, str) and request.year != LATEST:
        raise UsageError(f"--year takes a year such as 2016, or '{LATEST}', not '{request.year}'.")
    if isinstance(request.year, int) and request.as_of is not None and request.year > request.as_of:
        raise UsageError(f"--year {request.year} is after --as-of {request.as_of}, which ignores later years.")
    if request.lakes and request.counties:
        raise UsageError('Give --lake or --county, not both. For one lake of a county, give --lake "name, county".')
    asked = {"year": request.year is not None, "lake": request.lakes, "county": request.counties}
    for option, given in asked.items():
        what = "year" if option == "year" else "lake"
        if given and what not in pipeline.select_by:
            hint = " To leave out later years, use --as-of." if option == "year" else ""
            raise UsageError(f"The pipeline {pipeline.name} uses every {what}, so it takes no --{option}.{hint}")
    data, out = request.data.resolve(), request.out.resolve()
    if data == out or data.is_relative_to(out / pipeline.name):
        raise UsageError("Results would be written among the inputs. Give --out a folder of its own.")
