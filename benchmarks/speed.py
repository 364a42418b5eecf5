"""Whole processes, timed against a floor measured in the same run.

The floor is Python and polars reading the same files as text and writing them as Parquet. Name rows
to run only those: `python -m benchmarks.speed status year`. In a git checkout, the first rows are run in
turn with release 1.2 too. Peak memory needs Linux or macOS.
"""

import compileall
import io
import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import WISCONSIN

REPEATS = 5
ROOT = Path(__file__).parents[1]
EARLIER_RELEASE = "b1f787c"  # 1.2
COMPARED = "times release 1.2, 0.6 GB"
WALLEYE = [sys.executable, "-m", "walleye_cli"]
FLOOR = """
import pathlib, sys, polars
for number, path in enumerate(sorted(pathlib.Path(sys.argv[1]).rglob("*.csv*"))):
    polars.read_csv(path, infer_schema=False).write_parquet(f"{sys.argv[2]}/floor{number}.parquet")
"""


@dataclass(frozen=True)
class Case:
    name: str
    title: str
    command: list[object]
    limit: str
    before: Callable[[Path], object] = lambda _: None
    repeats: int = REPEATS
    compared: bool = False


class Cost(NamedTuple):
    """What one process took. `cpu_seconds` adds up its threads, and depends less on what else the machine is doing."""

    seconds: float
    cpu_seconds: float
    peak_gb: float


def measure(command: list[object], release: Path = ROOT) -> Cost:
    """`python -m` runs the package in its working folder."""
    started = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, cwd=release)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"Failed: {command}")
    peak_gb = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    return Cost(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak_gb)


def make(*arguments: object) -> None:
    """Inputs are made in another process, since a child's peak memory starts from its parent's."""
    subprocess.run([sys.executable, "-m", "benchmarks.inputs", *map(str, arguments)], check=True)


def cases(work: Path) -> Iterator[Case]:
    data, out = work / "data", work / "out"
    year = 2016 if WISCONSIN.is_dir() else 2024
    lake = 2331600 if WISCONSIN.is_dir() else 9000100

    def run(*options: object, source: Path = data) -> list[object]:
        return [*WALLEYE, "run", "--data", source, "--out", out, *options]

    def cold(kind: str | None = None) -> Callable[[Path], None]:
        def prepare(_: Path) -> None:
            shutil.rmtree(out, ignore_errors=True)
            if kind and not (work / kind).exists():
                make(kind, work / kind, data)

        return prepare

    def warm(release: Path) -> None:
        measure(run("--year", year), release)

    def correct(release: Path) -> None:
        cold()(release)
        warm(release)
        make("correction", data, lake, year)

    yield Case(
        "status", "cold, all years, through `status`", run("--until", "status"), f"1.1 {COMPARED}", cold(), 5, True
    )
    yield Case(
        "year", "cold, `--year`, with intervals and report", run("--year", year), f"1.05 {COMPARED}", cold(), 5, True
    )
    yield Case(
        "lake",
        "one lake-year after correcting one record",
        run("--year", year, "--lake", lake),
        f"0.85 {COMPARED}",
        correct,
        3,
        True,
    )
    yield Case("all", "cold, all years, with intervals and report", run(), "60 floors", cold(), 3)
    yield Case("unchanged", "nothing changed", run("--year", year), "2 floors", warm)
    yield Case("help", "`walleye --help`", [*WALLEYE, "--help"], "1 floor")
    yield Case(
        "tenfold",
        "ten times the lakes, all years, with intervals and report",
        run(source=work / "tenfold"),
        "11 times `all`, 3 GB",
        cold("tenfold"),
        1,
    )
    yield Case(
        "species",
        "walleye picked out of a 400 MB export",
        run("--until", "status", source=work / "species"),
        "2 GB",
        cold("species"),
        1,
    )
    sample = ROOT / "sample_data"
    yield Case(
        "habitat",
        "`habitat`: 30 years and 10,000 bootstraps",
        run("--pipeline", "habitat", source=sample),
        "20 floors",
        cold(),
        3,
    )
    yield Case(
        "retention",
        "`retention`: 8,688 fish and 212,990 creel records",
        run("--pipeline", "retention", source=sample),
        "100 floors",
        cold(),
        3,
    )


def earlier_release(folder: Path) -> Path | None:
    """Its source, from git. None outside a checkout that has the commit."""
    command = ["git", "archive", EARLIER_RELEASE, "walleye_cli", "pipelines"]
    if not shutil.which("git") or (packed := subprocess.run(command, cwd=ROOT, capture_output=True)).returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder


def figures(costs: list[Cost], earlier: list[Cost], floors: list[float]) -> str:
    """The cells of one row. Times and ratios are medians, and memory is the most of any run."""
    seconds = median(cost.seconds for cost in costs)
    cpu_seconds = median(cost.cpu_seconds for cost in costs)
    peak_gb = max(cost.peak_gb for cost in costs)
    ratios = " | "
    if earlier:
        pairs = list(zip(costs, earlier, strict=True))
        by_clock = median(now.seconds / then.seconds for now, then in pairs)
        by_cpu = median(now.cpu_seconds / then.cpu_seconds for now, then in pairs)
        ratios = f"{by_clock:.2f} | {by_cpu:.2f}"
    return f"{seconds:.2f} | {cpu_seconds:.2f} | {peak_gb:.2f} | {seconds / median(floors):.1f} | {ratios}"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        make("state", work / "data")
        earlier = earlier_release(work / "earlier")
        for release in filter(None, (ROOT, earlier)):
            # pip compiles what it installs, but not a checkout.
            compileall.compile_dir(release / "walleye_cli", quiet=1)
        floor_command = [sys.executable, "-c", FLOOR, work / "data", work]
        print("Wisconsin exports" if WISCONSIN.is_dir() else "Simulated state")
        print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores\n")
        print("| run | seconds | CPU seconds | peak GB | floors | over release 1.2 | the same, in CPU | at most |")
        print("|---" * 8 + "|")
        for case in cases(work):
            if sys.argv[1:] and case.name not in sys.argv[1:]:
                continue
            costs, earlier_costs, floors = [], [], []
            for _ in range(case.repeats):
                case.before(ROOT)
                # A shared machine's speed drifts, so the floor and release 1.2 are measured beside every run.
                floors.append(measure(floor_command).seconds)
                costs.append(measure(case.command))
                if earlier and case.compared:
                    case.before(earlier)
                    earlier_costs.append(measure(case.command, earlier))
                floors.append(measure(floor_command).seconds)
            print(f"| {case.title} | {figures(costs, earlier_costs, floors)} | {case.limit} |", flush=True)


if __name__ == "__main__":
    main()
