"""Estimates from raw simulated exports, against the truth."""

import tempfile
from pathlib import Path

import polars as pl

from benchmarks.support import Run, simulate
from walleye_cli.simulate.region import Plan

PAIRS = {
    "N": ("adults", "true_adults"),
    "B": ("biomass_kg_ha", "true_biomass_kg_ha"),
    "P": ("production_kg_ha", "true_production_kg_ha"),
    "Y": ("yield_kg_ha", "true_yield_kg_ha"),
    "P against the growth really made": ("production_kg_ha", "true_growth_kg_ha"),
}


def estimates(folder: Path, apportion: str = "share", by_sex: bool = False) -> pl.DataFrame:
    """Lake-years with their own key and regression, a computed N and a computed creel."""
    plan = Plan(
        seed=11, lakes=120, years=10, surveyed=0.2, surveyed_in_last_year=0.2, aged=1, weighed=1,
        creeled=1, creel_worked_up=0, estimate_supplied=0, never_aged_every=0, studies=False, aged_by_sex=by_sex,
    )  # fmt: skip
    truth = simulate(folder / "data", plan)
    run = Run(folder / "data", folder / "out", {"production.apportion": apportion}, until="status")
    aged = run["aged_fish"].group_by("wbic", "year").agg(aged=pl.col("fish").sum())
    rows = run["lake_years"].join(truth, on=["wbic", "year"]).join(aged, on=["wbic", "year"])
    return rows.filter(pl.col("age_key_level") == "lake_year").drop_nulls("y_over_p")


def errors(rows: pl.DataFrame, name: str) -> pl.Series:
    estimate, truth = PAIRS[name]
    return rows[estimate] / rows[truth] - 1


def main() -> None:
    for apportion, by_sex in (("share", False), ("share", True), ("whole", False)):
        with tempfile.TemporaryDirectory() as folder:
            rows = estimates(Path(folder), apportion, by_sex)
        cv = (rows["adults_se"] / rows["adults"]).median()
        print(f"apportion = {apportion}, aged by length{' and sex' * by_sex}")
        print(f"  {rows.height} lake-years, median CV of N {cv:.3f}, at most {rows['aged'].max()} aged")
        for name in PAIRS:
            low, median, high = (errors(rows, name).quantile(q) for q in (0.05, 0.5, 0.95))
            print(f"  {name}: median error {median:+.1%} (5th to 95th percentile {low:+.0%} to {high:+.0%})")


if __name__ == "__main__":
    main()
