"""Faults planted in the sample, one at a time: does the plan's row tell of each that is noticed and moves it?

python -m benchmarks.plan_doubts [--faults 200]
"""

import argparse
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.support import Run
from walleye_cli import reasons
from walleye_cli.errors import DataError
from walleye_cli.reasons.outlook import NO_AREA_TO_FORECAST

col = pl.col
SAMPLE = Path(__file__).parents[1] / "sample_data"
YEAR, MOVED = 2024, 0.1
# Each file's figures, and how often it is drawn. The small files are those in which one row can count for much.
_FILES = {
    "population_estimates": (("adults", "cv", "year"), 6),
    "age0_surveys": (("age0_caught", "distance_miles"), 3),
    "survey_fish": (("length_in", "count"), 3),
    "lakes": (("area_ha",), 1),
    "aged_fish": (("length_in", "age"), 1),
    "weighed_fish": (("weight_g",), 1),
    "speared_fish": (("length_in",), 1),
    "angled_fish": (("length_in",), 1),
    "spearing": (("speared",), 1),
    "creel_totals": (("harvested",), 1),
    "creel_interviews": (("kept", "hours"), 1),
}
_SLIPS = ("extra digit", "dropped digit", "999", "letter", "unread file")
# The stages that the plan rests on.
_STAGES = "ingest survey abundance age_keys length_weight production creel harvest status forecast outlook"


@dataclass(frozen=True)
class Outcome:
    """One fault, and its lake's recommended harvest `before` and `after` it."""

    fault: str
    before: int
    after: int | None
    noticed: bool
    said: bool

    @property
    def moved(self) -> bool:
        return self.after is None or abs(self.after - self.before) > MOVED * self.before


def plant(data: Path, rng: np.random.Generator) -> tuple[str, int]:
    """Spoil one value of the folder, or move a lake's newest rows to a file with a header that is not known."""
    weights = np.array([weight for _, weight in _FILES.values()])
    name = str(rng.choice(list(_FILES), p=weights / weights.sum()))
    column, slip = str(rng.choice(_FILES[name][0])), str(rng.choice(_SLIPS))
    rows = pl.read_csv(data / f"{name}.csv", infer_schema=False).with_row_index("row")
    row = rows.drop_nulls(column).sample(1, seed=int(rng.integers(10**6))).row(0, named=True)
    if slip == "unread file" and name != "lakes":
        year = col("year" if "year" in row else "date").str.head(4)
        moved = (col("wbic") == row["wbic"]) & (year == year.max().over("wbic"))
        rows.filter(moved).drop("row").rename({_FILES[name][0][0]: "Zq"}).write_csv(data / "new.csv")
        rows = rows.filter(~moved)
    else:
        was = float(row[column])
        typed = {"extra digit": f"{10 * was:g}", "dropped digit": f"{was // 10:g}", "999": "999"}
        value = typed.get(slip, row[column] + "q")
        rows = rows.with_columns(pl.when(col("row") == row["row"]).then(pl.lit(value)).otherwise(column).alias(column))
    rows.drop("row").write_csv(data / f"{name}.csv")
    return f"{slip} in {name}, {column}, row {row['row'] + 2}", int(row["wbic"])


def _noticed(run: Run, wbic: int) -> set[str]:
    """All that the reading and the screening say of a lake, of any year."""
    records = pl.read_parquet(run.folder / "stages/status/records_to_check.parquet").filter(wbic=wbic)
    slips = records.filter(~col("code").is_in(["leverage", "negative_growth"]))
    return {*slips.select(pl.format("{} {}", col("year").fill_null(0), "code")).to_series()} | {
        *run["data_cautions"].filter(wbic=wbic)["caution"]
    }


def outcomes(folder: Path, seeds: range) -> Iterator[Outcome]:
    """A fault for each seed, but for those that stop the run with an error."""
    data, pipeline = folder / "data", folder / "plan.toml"
    pipeline.write_text(f"stages = {_STAGES.split()}".replace("'", '"'))
    shutil.copytree(SAMPLE, data, ignore=shutil.ignore_patterns("studies"))
    clean = Run(data, folder / "clean", year=YEAR, pipeline=str(pipeline))
    for seed in seeds:
        fault, wbic = plant(data, np.random.default_rng(seed))
        try:
            run = Run(data, folder / "out", year=YEAR, pipeline=str(pipeline))
        except DataError:
            continue
        finally:
            (data / "new.csv").unlink(missing_ok=True)
            for name in _FILES:
                shutil.copyfile(SAMPLE / f"{name}.csv", data / f"{name}.csv")
        for before in clean["harvest_plan"].filter(wbic=wbic).to_dicts():
            after = next(iter(run["harvest_plan"].filter(wbic=wbic).to_dicts()), dict.fromkeys(before))
            codes = set((after["flag_codes"] or "").split("; "))
            said = (
                bool(codes & {"in_doubt", *reasons.provisional_codes()})
                or after["reason_codes"] == NO_AREA_TO_FORECAST.code
            )
            noticed = bool(_noticed(run, wbic) - _noticed(clean, wbic))
            yield Outcome(fault, before["recommended_fish"], after["recommended_fish"], noticed, said)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=200)
    with tempfile.TemporaryDirectory() as scratch:
        found = list(outcomes(Path(scratch), range(parser.parse_args().faults)))
    moved = [one for one in found if one.moved]
    noticed = [one for one in moved if one.noticed]
    print(
        f"{len(found)} faults; {len(moved)} moved their lake by over {MOVED:.0%}; {len(noticed)} of those were noticed."
    )
    print(f"The plan told of {sum(one.said for one in noticed)} of those.")
    print(f"It also told of {sum(one.said and not one.moved for one in found)} that moved it less.")
    for one in moved:
        if not one.said:
            print("Noticed, and not told:" if one.noticed else "Not noticed:", one)


if __name__ == "__main__":
    main()
