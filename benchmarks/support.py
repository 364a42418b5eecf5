"""What the benchmarks and the tests share: running a pipeline, and simulated regions beside their truth."""

from pathlib import Path
from typing import Any

import polars as pl

from walleye_cli.api import Results
from walleye_cli.simulate.region import Plan, Region
from walleye_cli.workflow.job.request import Request
from walleye_cli.workflow.run.command import run
from walleye_cli.workflow.start.new_folders import write_files
from walleye_cli.workflow.stored.published import Stored


class Run(Results):
    """A finished run, with which stages it computed."""

    def __init__(self, data: Path, out: Path, settings: dict[str, Any] | None = None, **options: Any) -> None:
        self.outcome = run(Request(Path(data), Path(out), overrides=settings or {}, **options))
        super().__init__(Stored(self.outcome.folder, self.outcome.manifest))
        self.ran = [stage["name"] for stage in self.manifest["stages"] if stage["ran"]]


def simulate(folder: Path, plan: Plan) -> pl.DataFrame:
    """Write a region's exports, and return its truth."""
    region = Region.simulate(plan)
    write_files(folder, region.files())
    return pl.DataFrame(region.truth)
