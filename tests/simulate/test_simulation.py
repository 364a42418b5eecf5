import gzip

import polars as pl
import pytest

from benchmarks import accuracy
from tests.helpers import KEY, SAMPLE, matching, walleye
from walleye_cli.methods.sample.pools import LEVELS
from walleye_cli.simulate.region import Plan, Region


@pytest.mark.slow
def test_estimates_from_raw_exports_are_unbiased(tmp_path):
    rows = accuracy.estimates(tmp_path)
    assert rows.height >= 200
    assert 0.08 <= (rows["adults_se"] / rows["adults"]).median() <= 0.15
    assert rows["aged"].max() <= 300
    for name in "NBPY":
        assert abs(accuracy.errors(rows, name).median()) <= 0.05, name


def test_the_sample_is_small_and_shows_every_quadrant_and_level(sample):
    assert sum(path.stat().st_size for path in matching(SAMPLE, "**/*.*")) < 3_000_000
    rows = sample["lake_years"].drop_nulls("quadrant")
    assert set(rows["quadrant"]) == {"red", "orange", "yellow", "green"}
    assert set(rows["age_key_level"]) == set(rows["length_weight_level"]) == set(LEVELS)
    # Two of the chain's three estimates of 2022 are added to the third.
    assert (
        sample["set_aside"].select("file", "year", "category").rows() == [("chain_estimates.csv", 2022, "summed")] * 2
    )
    assert sample["open_questions"].is_empty()
    assert sample["data_notes"].is_empty()
    assert "simulated" in sample.manifest["simulated"]


def test_the_samples_chain_is_one_water_that_is_near_its_truth(sample):
    members = pl.read_csv(SAMPLE / "chains.csv")["wbic"].to_list()
    rows = sample["lake_years"].filter(pl.col("wbic").is_in(members))
    rows = rows.join(pl.read_csv(SAMPLE / "truth/simulated_truth.csv"), on=KEY, how="left").sort("year")
    assert rows.select("lake", *KEY).rows() == [("Simulated Chain", members[0], year) for year in (2019, 2022)]
    filed = pl.read_csv(SAMPLE / "chain_estimates.csv").group_by("year").agg(pl.col("adults").sum()).sort("year")
    assert rows["adults"].to_list() == filed["adults"].to_list()
    # Twice the CV of the estimates.
    assert rows["adults"].to_list() == pytest.approx(rows["true_adults"].to_list(), rel=0.24)
    assert rows["y_over_p"].null_count() == 0


def test_a_chain_leaves_the_other_lakes_as_they_are():
    plain, joined = (Region.simulate(Plan(lakes=2, years=6, chain=chain)).files() for chain in (False, True))
    assert joined.keys() - plain.keys() >= {"chains.csv", "chain_estimates.csv"}
    for name, content in plain.items():
        unpack = gzip.decompress if name.endswith(".gz") else bytes
        assert unpack(joined[name]).startswith(unpack(content)), name


def test_the_sample_is_what_the_simulator_makes():
    for name, content in Region.simulate(Plan(chain=True)).files().items():
        unpack = gzip.decompress if name.endswith(".gz") else bytes
        assert unpack((SAMPLE / name).read_bytes()) == unpack(content), f"{name}: run `make sample`"


def test_simulate_never_mixes_with_other_files(tmp_path):
    (tmp_path / "real.csv").write_text("wbic,year,adults\n1,2016,5\n")
    assert "must not mix" in walleye("simulate", tmp_path, "--lakes", 1, "--years", 1, code=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["real.csv"]
