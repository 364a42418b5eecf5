"""Whole processes, timed against a floor measured in the same run.

The floor is Python and polars reading the same files as text and writing them as Parquet. Name rows
to run only those: `python -m benchmarks.speed status year`. Peak memory needs Linux or macOS.
"""

import compileall
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks import WISCONSIN

REPEATS = 5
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
    before: Callable[[], object] = lambda: None
    repeats: int = REPEATS


def measure(command: list[object]) -> tuple[float, float]:
    """Seconds, and peak gigabytes."""
    started = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"Failed: {command}")
    return time.perf_counter() - started, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)


def make(*arguments: object) -> None:
    """Inputs are made in another process, since a child's peak memory starts from its parent's."""
    subprocess.run([sys.executable, "-m", "benchmarks.inputs", *map(str, arguments)], check=True)


def cases(work: Path) -> Iterator[Case]:
    data, out = work / "data", work / "out"
    year = 2016 if WISCONSIN.is_dir() else 2024
    lake = 2331600 if WISCONSIN.is_dir() else 9000100

    def run(*options: object, source: Path = data) -> list[object]:
        return [*WALLEYE, "run", "--data", source, "--out", out, *options]

    def cold(kind: str | None = None) -> Callable[[], None]:
        def prepare() -> None:
            shutil.rmtree(out, ignore_errors=True)
            if kind and not (work / kind).exists():
                make(kind, work / kind, data)

        return prepare

    def warm() -> None:
        measure(run("--year", year))

    def correct() -> None:
        warm()
        make("correction", data, lake, year)

    yield Case("status", "cold, all years, through `status`", run("--until", "status"), "7 floors", cold())
    yield Case("year", "cold, `--year`, with intervals and report", run("--year", year), "20 floors", cold())
    yield Case(
        "lake",
        "one lake-year after correcting one record",
        run("--year", year, "--lake", lake),
        "12 floors",
        correct,
        3,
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
    sample = Path(__file__).parents[1] / "sample_data"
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


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        make("state", work / "data")
        # pip compiles what it installs, but not a checkout.
        compileall.compile_dir(Path(__file__).parents[1] / "walleye_cli", quiet=1)
        floor_command = [sys.executable, "-c", FLOOR, work / "data", work]
        print("Wisconsin exports" if WISCONSIN.is_dir() else "Simulated state")
        print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores\n")
        print("| run | seconds | floor | floors | peak GB | at most |\n|---|---|---|---|---|---|")
        for case in cases(work):
            if sys.argv[1:] and case.name not in sys.argv[1:]:
                continue
            results, floors = [], []
            for _ in range(case.repeats):
                case.before()
                # A shared machine's speed drifts, so the floor is measured beside every run.
                floors += [measure(floor_command)[0] for _ in range(2)]
                results.append(measure(case.command))
                floors.append(measure(floor_command)[0])
            seconds, floor = statistics.median(s for s, _ in results), statistics.median(floors)
            figures = f"{seconds:.2f} | {floor:.2f} | {seconds / floor:.1f} | {max(gb for _, gb in results):.2f}"
            print(f"| {case.title} | {figures} | {case.limit} |", flush=True)


if __name__ == "__main__":
    main()
