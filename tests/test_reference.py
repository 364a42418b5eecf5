"""Agreement with R on the Wisconsin exports. The tolerances are those that came with the R results."""

import polars as pl
from helpers import KEY, reference

from benchmarks.support import Run

col = pl.col


def test_keys_agree_with_nnet_multinom(wisconsin):
    theirs = reference("age_keys_nnet.csv.gz").with_columns(pool=pl.format("{}_{}", "wbic", "year"))
    ours = wisconsin["age_keys"].filter(level="lake_year")
    assert set(ours["pool"]) == set(theirs["pool"])
    both = theirs.join(ours, on=["pool", "length_bin_mm", "age"], how="left")
    assert (both["probability"] - both["probability_right"].fill_null(0)).abs().max() < 0.02


def test_regressions_agree_with_the_authors_script(wisconsin):
    theirs = reference("length_weight_authors.csv").with_columns(pool=col("group").replace("ALL", "all"))
    ours = wisconsin["length_weight_fits"]
    assert set(ours.filter("valid").select("level", "pool").rows()) == set(
        theirs.filter("valid").select("level", "pool").rows()
    )
    both = theirs.filter("valid").join(ours, on=["level", "pool"])
    for name in ("ln_a", "b"):
        assert (both[name] - both[f"{name}_right"]).abs().max() < 1e-6


def test_production_agrees_with_the_authors_script(exports, tmp_path):
    ours = Run(exports, tmp_path, pipeline="embke2019", until="status")["lake_years"]
    both = reference("production_authors.csv").join(ours.drop_nulls("production_kg_ha"), on=KEY)
    assert both.height > 550
    production = both["production_kg_ha"] / both["production_kg_ha_mean"]
    assert abs(production.median() - 1) < 0.015
    assert abs((both["biomass_kg_ha"] / both["biomass_kg_ha_mean"]).median() - 1) < 0.015
    assert ((production - 1).abs() <= 0.1).mean() >= 0.85


def test_every_wisconsin_row_is_used_and_every_gap_explained(wisconsin):
    files, rows = wisconsin["files"], wisconsin["lake_years"]
    assert files["rows_used"].sum() == files["rows_read"].sum() == 766_521
    assert (rows["y_over_p"].is_null() == rows["reason"].is_not_null()).all()
