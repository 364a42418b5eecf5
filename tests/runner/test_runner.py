import os
import random

import polars as pl
import pyarrow.parquet
import pytest
from polars.testing import assert_frame_equal

from benchmarks.support import Run
from tests.helpers import SAMPLE, double_effort, matching, walleye_process, write
from walleye_cli.errors import DataError, UsageError


def same(first, second):
    assert_frame_equal(first, second, check_exact=True)


def test_a_selection_changes_no_number(sample, tmp_path):
    everything = sample["lake_years"]
    for options, where, scope in (
        ({"year": 2024}, {"year": 2024}, "2024"),
        ({"lake": "simulated lake 10"}, {"wbic": 9001000}, "9001000"),
        ({"year": 2024, "lake": 9000100}, {"year": 2024, "wbic": 9000100}, "2024-9000100"),
    ):
        run = Run(SAMPLE, tmp_path / scope, until="status", **options)
        assert run.folder == tmp_path / scope / "annual" / scope
        same(run["lake_years"], everything.filter(**where))


@pytest.mark.parametrize("split", ["shuffled", "halves", "alternate rows"])
def test_row_order_and_file_boundaries_change_no_number(split, sample, tmp_path):
    rng = random.Random(1)
    for number, path in enumerate(sorted(set(matching(SAMPLE, "**/*.csv*")) - set(matching(SAMPLE, "truth/*")))):
        header, *rows = pl.read_csv(path, infer_schema=False).write_csv().splitlines()
        if split == "shuffled":
            rng.shuffle(rows)
        parts = (
            (rows[::2], rows[1::2]) if split == "alternate rows" else (rows[: len(rows) // 2], rows[len(rows) // 2 :])
        )
        for part in parts:
            write(tmp_path / "data", {f"{rng.random():.9f}-{number}.csv": "\n".join([header, *part])})
    same(Run(tmp_path / "data", tmp_path / "out", until="status")["lake_years"], sample["lake_years"].drop("simulated"))


@pytest.mark.slow
def test_the_thread_count_changes_no_byte(small, tmp_path):
    for threads in ("1", "7"):
        env = {"POLARS_MAX_THREADS": threads, "OPENBLAS_NUM_THREADS": threads}
        walleye_process("run", "--data", small, "--out", tmp_path / threads, env=env)
    for path in matching(tmp_path / "1", "annual/all/*.csv"):
        assert path.read_bytes() == (tmp_path / "7/annual/all" / path.name).read_bytes()


def test_only_the_stages_that_a_change_reaches_run_again(small, tmp_path):
    def run(settings=None, **options):
        return Run(small, tmp_path / "out", settings, **{"until": "status", **options})

    assert run(until="age_keys").ran == ["ingest", "survey", "abundance", "age_keys"]
    assert run().ran == ["length_weight", "production", "creel", "harvest", "lineage", "status"]
    os.utime(small / "lakes.csv", (0, 0))
    assert run().ran == []
    counts = small / "creel_counts.csv"
    before, times = run()["lake_years"], counts.stat()
    double_effort(small)
    os.utime(counts, ns=(times.st_atime_ns, times.st_mtime_ns))
    after = run()
    assert after.ran == ["ingest", "creel", "harvest", "lineage", "status"]
    assert after.manifest["changes"] == ["creel_counts.csv changed"]
    doubled = (after["lake_years"]["angling_yield_kg_ha"] / before["angling_yield_kg_ha"]).max()
    assert doubled == pytest.approx(2)
    assert run({"status.threshold": 0.9}).ran == ["status"]
    assert len(run(force=True).ran) == 10


def test_as_of_gives_what_the_earlier_files_gave(small, tmp_path):
    then = Run(small, tmp_path / "then", as_of=2023, until="status")["lake_years"]
    for path in matching(small, "*.csv"):
        table = pl.read_csv(path, infer_schema=False)
        if (small / "archive" / f"{path.name}.gz").exists():
            path.unlink()
        elif when := {"year", "date"}.intersection(table.columns):
            table.filter(~pl.col(when.pop()).str.starts_with("2024")).write_csv(path)
    assert then["year"].max() == 2023
    same(then, Run(small, tmp_path / "cut", until="status")["lake_years"])


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"year": 1950}, DataError, "no data for 1950. There is data for .*2024"),
        ({"lake": 5}, DataError, r"There is data for Simulated Lake 1 \(9000100\)"),
        ({"lake": "Simulted Lake 2"}, DataError, "Did you mean 'Simulated Lake 2'"),
        ({"until": "prodution"}, UsageError, "Did you mean 'production'"),
        ({"pipeline": "anual"}, UsageError, "Did you mean 'annual'"),
        ({"settings": {"production.aportion": "share"}}, UsageError, "Did you mean 'production.apportion'"),
        ({"settings": {"production.apportion": "half"}}, UsageError, "'whole' or 'share'"),
        ({"settings": {"status.numeric_limit": 35}}, UsageError, "less than or equal to 1"),
    ],
)
def test_mistakes_say_what_there_is(options, error, message, small, tmp_path):
    with pytest.raises(error, match=message):
        Run(small, tmp_path / "out", **options)


def test_settings_apply_in_order(small, tmp_path):
    mine = 'extends = "embke2019"\n[status]\nthreshold = 2\nnumeric_limit = 0.2\nperiod_years = 3'
    write(tmp_path, {"mine.toml": mine})
    with (small / "walleye.toml").open("a") as file:
        file.write("[status]\nnumeric_limit = 0.25\nperiod_years = 4\n")
    run = Run(small, tmp_path / "out", {"status.period_years": 5}, pipeline=str(tmp_path / "mine.toml"), until="status")
    status = run.manifest["settings"]["status"]
    assert (status["threshold"], status["numeric_limit"], status["period_years"]) == (2, 0.25, 5)
    assert run.manifest["settings"]["age_keys"]["assignment"] == "published"
    assert run.folder == tmp_path / "out/mine/all"


def test_outputs_follow_the_contract(sample):
    columns = """wbic lake year area_ha adults adults_se density_per_ha fish_sampled age_key_level
        length_weight_level biomass_kg_ha production_kg_ha p_over_b replacement_years angling_yield_kg_ha
        tribal_yield_kg_ha yield_kg_ha y_over_p y_over_p_minimum exploitation_rate overharvested
        over_numeric_limit quadrant reason flags method other_production_kg_ha other_y_over_p unsettled
    why_unsettled angling_exploitation_rate tribal_exploitation_rate angler_hours catch_per_hour
        reason_codes flag_codes adult_exploitation_rate county simulated"""
    assert pl.read_csv(sample.folder / "lake_years.csv").columns == columns.split()
    field = pyarrow.parquet.read_schema(sample.folder / "stages/status/lake_years.parquet").field("biomass_kg_ha")
    assert field.metadata[b"unit"] == b"kg/ha"
    assert len(sample.manifest["inputs"]["lakes.csv"]) == 64
    assert sample.manifest["stages"][-1]["rows"]["lake_years"] == sample["lake_years"].height
