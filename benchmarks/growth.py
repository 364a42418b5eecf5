"""The two methods against the weight that simulated adults really gained, and against themselves on real ages."""

import dataclasses
import shutil
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from benchmarks import WISCONSIN
from benchmarks.support import Run, simulate
from walleye_cli.simulate.region import Plan

col = pl.col
KEY = ["wbic", "year"]
METHODS = ("growth", "published")
PLAN = Plan(
    seed=14,
    lakes=130,
    years=12,
    surveyed=0.3,
    surveyed_in_last_year=0.3,
    creeled=1,
    creel_worked_up=1,
    studies=False,
    aged_by_sex=True,
    biphasic=True,
    misread_ages=True,
    adult_truth=True,
)
VARIANTS: dict[str, dict[str, Any]] = {
    "true ages": {"misread_ages": False},
    "aged at random": {"aged_at_random": True},
    "true ages, at random": {"misread_ages": False, "aged_at_random": True},
    "no sexes": {"sexes_recorded": False},
    "year SD 15%": {"growth_year_sd": 0.15},
    "von Bertalanffy, true ages": {"biphasic": False, "misread_ages": False, "aged_by_sex": False},
}
_LEAST_SEXED, _FOLDS = 80, 5


def simulated(folder: Path, plan: Plan, methods: tuple[str, ...] = METHODS) -> pl.DataFrame:
    """The lake-years to which every method gives a P above 0, with their intervals and the truth."""
    truth, found = simulate(folder / "data", plan), []
    for method in methods:
        run = Run(folder / "data", folder / "out", {"production.method": method}, until="intervals")
        aged = run["growth_curves"].select(*KEY, own_ages=col("fish_aged") > 0)
        rows = run["lake_years"].filter(col("production_kg_ha") > 0).join(run["intervals"], on=KEY)
        found.append(rows.join(aged, on=KEY).join(truth, on=KEY))
    return pl.concat(found).filter(pl.len().over(KEY) == len(methods))


def scores(rows: pl.DataFrame) -> pl.DataFrame:
    true_p = col("true_adult_production_kg_ha")
    error = (col("production_kg_ha") / true_p).log()

    def covers(name: str, truth: pl.Expr) -> pl.Expr:
        return truth.is_between(f"{name}_low", col(f"{name}_high").fill_null(np.inf)).mean()

    found = rows.group_by("method", "own_ages").agg(
        pl.len(),
        median=error.median(),
        rms=error.pow(2).mean().sqrt(),
        rms_adults_known=(error - (col("adults") / col("true_adults")).log()).pow(2).mean().sqrt(),
        covers_p=covers("production_kg_ha", true_p),
        covers_y_over_p=covers("y_over_p", col("true_adult_yield_kg_ha") / true_p),
    )
    return found.sort("method", "own_ages", descending=[False, True])


def real_ages(folder: Path, folds: int = _FOLDS) -> pl.DataFrame:
    """For Wisconsin's large sexed samples: P from one half of the ages over the other, and with none over all.

    Ages are hidden a fifth of the samples at a time. `folds` is how many of the fifths are tried.
    """
    harvest = shutil.ignore_patterns("creel*", "harvested*", "spearing*")
    data = shutil.copytree(WISCONSIN, folder / "data", ignore=harvest, copy_function=shutil.copyfile)
    data.chmod(0o755)
    ages, rng = pl.read_csv(data / "len_age.csv", null_values="NA", infer_schema_length=None), np.random.default_rng(5)

    def production(kept: pl.DataFrame, name: str) -> pl.DataFrame:
        kept.write_csv(data / "len_age.csv")
        rows = Run(data, folder / "out", {"production.method": "growth"}, until="production")["production"]
        rows = rows.select(*KEY, growth="production_kg_ha", published="other_production_kg_ha")
        return rows.unpivot(index=KEY, variable_name="method", value_name=name).filter(col(name) > 0)

    sexed = ages.filter(col("sex").is_in(["F", "M"])).group_by(KEY).len().filter(col("len") >= _LEAST_SEXED)
    rows = production(ages, "whole").join(sexed.select(KEY), on=KEY)
    samples = rows.select(KEY).unique().sort(KEY)
    samples = samples.with_columns(fold=rng.permutation(samples.height) % _FOLDS)
    marked = ages.join(samples, on=KEY, how="left", maintain_order="left").with_columns(luck=rng.random(ages.height))
    first, other = col("luck") < col("luck").median().over(KEY), col("fold").is_null()
    for name, half in (("first", first), ("second", ~first)):
        kept = marked.filter(half | other).select(ages.columns)
        rows = rows.join(production(kept, name), on=[*KEY, "method"], how="left")
    hidden = pl.concat(
        production(ages.join(out, on=KEY, how="anti"), "hidden").join(out, on=KEY, how="semi")
        for out in (samples.filter(fold=fold) for fold in range(folds))
    )
    rows = rows.join(hidden, on=[*KEY, "method"], how="left")
    return rows.select(*KEY, "method", halves=col("first") / col("second"), hidden=col("hidden") / col("whole"))


def spreads(ratios: pl.DataFrame) -> pl.DataFrame:
    rows = ratios.unpivot(index=[*KEY, "method"], variable_name="ratio").drop_nulls()
    low, high = (col("value").quantile(share, "linear") for share in (0.05, 0.95))
    return rows.group_by("method", "ratio").agg(pl.len(), low=low, high=high).sort("method", "ratio")


def main() -> None:
    shown = pl.Config(tbl_formatting="ASCII_MARKDOWN", float_precision=3, tbl_rows=-1, tbl_width_chars=140)
    with tempfile.TemporaryDirectory() as folder, shown:
        print("Both methods", scores(simulated(Path(folder, "both"), PLAN)), sep="\n")
        for number, (name, changes) in enumerate(VARIANTS.items()):
            rows = simulated(Path(folder, str(number)), dataclasses.replace(PLAN, **changes), ("growth",))
            print(name, scores(rows), sep="\n")
        if WISCONSIN.is_dir():
            print("Wisconsin, 5th and 95th percentiles", spreads(real_ages(Path(folder, "wisconsin"))), sep="\n")


if __name__ == "__main__":
    main()
