"""Agreement with results computed in R from the Wisconsin exports."""

import tempfile
from pathlib import Path

import polars as pl

from benchmarks import SHARED, WISCONSIN
from benchmarks.support import Run

col = pl.col


def reference(name: str) -> pl.DataFrame:
    return pl.read_csv(SHARED / "reference" / name, null_values="NA", infer_schema_length=None)


def measure(folder: Path) -> dict[str, float]:
    # The script uses three weights that we set aside as impossible. They are kept, to compare on the same fish.
    kept = [{"lake": wbic, "code": "weight_impossible", "reason": "As the authors did"} for wbic in (1881900, 2288900)]
    run, pool = Run(WISCONSIN, folder, {"confirm": kept}, pipeline="embke2019", until="status"), ["level", "pool"]
    nnet = reference("age_keys_nnet.csv.gz").with_columns(pool=pl.format("{}_{}", "wbic", "year"))
    own = run["age_keys"].filter(level="lake_year")
    keys = nnet.join(own, on=["pool", "length_bin_mm", "age"], how="left")
    theirs = (
        reference("length_weight_authors.csv").filter("valid").with_columns(pool=col("group").replace("ALL", "all"))
    )
    fits = theirs.join(run["length_weight_fits"].filter("valid"), on=pool, how="full")
    both = reference("production_authors.csv").join(
        run["lake_years"].drop_nulls("production_kg_ha"), on=["wbic", "year"]
    )
    production = both["production_kg_ha"] / both["production_kg_ha_mean"]
    return {
        "keys": nnet["pool"].n_unique(),
        "keys that only one has": len(set(nnet["pool"]) ^ set(own["pool"])),
        "largest difference in a probability": (keys["probability"] - keys["probability_right"].fill_null(0))
        .abs()
        .max(),
        "regressions": theirs.height,
        "regressions that only one finds valid": fits["b"].null_count() + fits["b_right"].null_count(),
        "largest difference in a coefficient": max((fits[n] - fits[f"{n}_right"]).abs().max() for n in ("ln_a", "b")),
        "lake-years": both.height,
        "median ratio of P": production.median(),
        "median ratio of B": (both["biomass_kg_ha"] / both["biomass_kg_ha_mean"]).median(),
        "share of P within 10%": ((production - 1).abs() <= 0.1).mean(),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for name, value in measure(Path(scratch)).items():
            print(f"{name}: {value:.4g}")
