"""Are the intervals honest? Coverage of a simulated truth, and of Wisconsin's own-key production."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks import WISCONSIN
from benchmarks.support import Run, simulate
from walleye_cli.simulate.region import Plan

col = pl.col
KEY = ["wbic", "year"]
QUANTITIES = ("biomass_kg_ha", "production_kg_ha", "yield_kg_ha", "y_over_p")


def covers(name: str, truth: str) -> pl.Expr:
    return col(truth).is_between(f"{name}_low", col(f"{name}_high").fill_null(np.inf)).mean().alias(name)


def simulated(folder: Path, lakes: int, seed: int = 21) -> pl.DataFrame:
    plan = Plan(
        seed=seed,
        lakes=lakes,
        years=12,
        surveyed=0.3,
        surveyed_in_last_year=0.3,
        creeled=1,
        never_aged_every=4,
        studies=False,
    )
    truth = simulate(folder / "data", plan).with_columns(
        true_y_over_p=col("true_yield_kg_ha") / col("true_production_kg_ha")
    )
    run = Run(folder / "data", folder / "out", {"production.apportion": "share"}, until="intervals")
    rows = run["lake_years"].drop_nulls("y_over_p").join(run["intervals"], on=KEY).join(truth, on=KEY)
    return rows.with_columns(own_key=col("age_key_level") == "lake_year")


def coverage(rows: pl.DataFrame) -> pl.DataFrame:
    return (
        rows.group_by("own_key").agg(pl.len(), *(covers(name, f"true_{name}") for name in QUANTITIES)).sort("own_key")
    )


def reliability(rows: pl.DataFrame) -> pl.DataFrame:
    """In each fifth of the probability scale: the mean forecast, what happened, and the chance spread."""
    p = col("overharvest_probability")
    bands = rows.group_by(band=(p * 5).floor().clip(0, 4) / 5)
    spread = (p * (1 - p)).sum().sqrt() / pl.len()
    return bands.agg(pl.len(), forecast=p.mean(), observed=(col("true_y_over_p") > 1).mean(), se=spread).sort("band")


def hidden_ages(folder: Path, draws: int = 1000) -> pl.DataFrame:
    """Each Wisconsin lake-year with its own key, assessed with its ages hidden, beside its own-key P."""
    data = shutil.copytree(WISCONSIN, folder / "data", copy_function=shutil.copyfile)
    data.chmod(0o755)
    own = Run(data, folder / "out", until="status")["lake_years"].filter(
        col("production_kg_ha") > 0, age_key_level="lake_year"
    )
    own = own.select(*KEY, own="production_kg_ha").with_columns(
        fold=np.random.default_rng(5).permutation(own.height) % 5
    )
    ages, found = pl.read_csv(data / "len_age.csv", null_values="NA", infer_schema_length=None), []
    for fold in range(5):
        ages.join(own.filter(fold=fold), on=KEY, how="anti").write_csv(data / "len_age.csv")
        run = Run(data, folder / "out", {"intervals.draws": draws}, until="intervals")
        found.append(own.filter(fold=fold).join(run["intervals"], on=KEY).join(run["lake_years"], on=KEY))
    return pl.concat(found).drop_nulls("production_kg_ha_low")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, pl.Config(tbl_formatting="ASCII_MARKDOWN", float_precision=3):
        rows = simulated(Path(folder, "simulated"), lakes=400)
        print(f"Simulated: {rows.height} lake-years", coverage(rows), reliability(rows), sep="\n")
        if WISCONSIN.is_dir():
            rows = hidden_ages(Path(folder, "wisconsin"))
            covered = covers("production_kg_ha", "own")
            print(f"Wisconsin, ages hidden: {rows.select(covered).item():.3f} of {rows.height} covered")
            print(rows.group_by("age_key_level").agg(pl.len(), covered).sort("age_key_level"))


if __name__ == "__main__":
    main()
