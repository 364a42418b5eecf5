"""Data folders for the speed benchmark: `python -m benchmarks.inputs KIND FOLDER [ARGUMENTS]`."""

import gzip
import shutil
import sys
from pathlib import Path

import polars as pl

from benchmarks import WISCONSIN
from benchmarks.support import simulate
from walleye_cli.simulate.region import Plan


def state(folder: Path) -> None:
    """The Wisconsin exports, or a simulated state with about as many rows."""
    if WISCONSIN.is_dir():
        shutil.copytree(WISCONSIN, folder, copy_function=shutil.copyfile)
        folder.chmod(0o755)
    else:
        simulate(folder, Plan(lakes=150, surveyed_in_last_year=0.17))


def _write(path: Path, table: pl.DataFrame) -> None:
    text = table.write_csv().encode()
    path.write_bytes(gzip.compress(text, 1) if path.suffix == ".gz" else text)


def _survey_file(folder: Path) -> Path:
    return next(path for name in ("fyke*", "survey_fish.csv") for path in folder.glob(name))


def correction(folder: Path, wbic: str, year: str) -> None:
    """Lengthen one aged fish of the lake, which reaches every key that pools it, and so every stage."""
    path = next(path for name in ("len_age.csv", "aged_fish.csv") for path in folder.glob(name))
    table = pl.read_csv(path, infer_schema=False)
    row = table.with_row_index().filter(pl.col("wbic") == wbic).sort(pl.col("year") != year)["index"][0]
    for name, step in (("len.in", 1), ("len.mm", 25.4), ("length_in", 1)):
        if name in table.columns:
            table[row, name] = f"{float(table[row, name]) + step:.2f}"
    _write(path, table)


def tenfold(folder: Path, source: str) -> None:
    shutil.copytree(source, folder)
    for path in folder.rglob("*.csv*"):
        table = pl.read_csv(path, infer_schema=False)
        wbic = pl.col(next(name for name in table.columns if name.lower() == "wbic")).cast(pl.Float64).cast(pl.Int64)
        _write(path, pl.concat(table.with_columns(wbic + 10_000_000 * copy) for copy in range(10)))


def species(folder: Path, source: str) -> None:
    """The survey file among other species and the agency's other columns, 400 MB in all."""
    shutil.copytree(source, folder)
    survey = _survey_file(folder)
    table = pl.read_csv(survey, infer_schema=False).with_columns(
        pl.lit("DATA ENTRY COMPLETE AND PROOFED").alias("Survey Status"), pl.int_range(pl.len()).alias("Sequence")
    )
    survey.unlink()
    with (folder / "all_species.csv").open("wb") as file:
        number = 0
        while file.tell() < 400e6:
            code = pl.lit(f"W{number:02d}" if number else "X22").alias("Species Code")
            file.write(table.with_columns(code).write_csv(include_header=not number).encode())
            number += 1


if __name__ == "__main__":
    kind, folder, *arguments = sys.argv[1:]
    {"state": state, "correction": correction, "tenfold": tenfold, "species": species}[kind](Path(folder), *arguments)
