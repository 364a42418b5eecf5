"""Several lakes and counties, and the columns that headline tables gain when they are published."""

import json
import shutil

import polars as pl
import pytest

from benchmarks.support import Run
from tests.helpers import SAMPLE, assess, matching, simple_lake, walleye
from walleye_cli import api
from walleye_cli.schema import without_data

A, B, C, D = 9000100, 9000200, 9000300, 9000400


@pytest.fixture
def data(small):
    counties = pl.Series(["Vilas", "Vilas/Oneida", "St. Croix County", None])
    pl.read_csv(small / "lakes.csv").with_columns(county=counties).write_csv(small / "lakes.csv")
    return small


def test_several_lakes_choose_rows_and_change_no_number(data, tmp_path):
    out = tmp_path / "out"
    whole = api.run(data, out, until="status")["lake_years"]
    lakes = ("--lake", B, "--lake", "Simulated Lake 1", "--lake", A)
    assert json.loads(walleye("run", "--data", data, "--out", out, *lakes, "--json").stdout)["scope"] == f"{A}+{B}"
    assert api.load(out / f"annual/{A}+{B}")["lake_years"].equals(whole.filter(pl.col("wbic").is_in([A, B])))
    assert "0 moved" in walleye("diff", "--out", out).stdout
    checked = json.loads(walleye("check", "--data", data, *lakes, "--json").stdout)
    assert {row["wbic"] for row in checked["lake_years"]} == {A, B}
    shown = walleye("explain", "--out", out, "--year", 2024, *lakes[:4]).stdout
    assert shown.index("Simulated Lake 2") < shown.index("Simulated Lake 1")
    assert shown.count("From run 2") == 2


def test_counties_are_found_however_they_are_written(data, tmp_path):
    for county, scope, wbics in (
        ("vilas county", "vilas-county", {A, B}),
        ("Oneida", "oneida-county", {B}),
        (["Saint Croix", "oneida"], "oneida-county+st-croix-county", {B, C}),
    ):
        results = api.run(data, tmp_path / "out", county=county, until="status")
        assert (results.folder.name, set(results["lake_years"]["wbic"])) == (scope, wbics)
    checked = json.loads(walleye("check", "--data", data, "--county", "Vilas", "--county", "St Croix", "--json").stdout)
    assert {row["wbic"] for row in checked["lake_years"]} == {A, B, C}
    for options, error, message in (
        ({"county": "Vilaz"}, api.DataError, "Did you mean 'Vilas'"),
        ({"lake": [A, 5]}, api.DataError, "no data for lake 5"),
        ({"lake": [A, B], "year": 1990}, api.DataError, "those lakes in 1990"),
        ({"lake": A, "county": "Vilas"}, api.UsageError, "not both"),
        ({"county": "Vilas", "pipeline": "trends"}, api.UsageError, "takes no --county"),
    ):
        with pytest.raises(error, match=message):
            api.run(data, tmp_path / "out", **options)


@pytest.mark.parametrize(("pipeline", "wbic"), [("long_term", 9002500), ("habitat", 9002600), ("retention", 9002700)])
@pytest.mark.slow
def test_a_study_takes_two_lakes(pipeline, wbic, tmp_path):
    data, twin = shutil.copytree(SAMPLE, tmp_path / "data"), 9009900
    for path in matching(data, "**/*.csv*"):
        rows = pl.read_csv(path, infer_schema=False)
        if "wbic" in rows:
            rows = pl.concat([rows, rows.filter(wbic=str(wbic)).with_columns(wbic=pl.lit(str(twin)))])
            path.unlink()
            rows.write_csv(path.with_name(path.name.removesuffix(".gz")))
    run = Run(data, tmp_path / "out", pipeline=pipeline, lake=[wbic, twin])
    shown = [pl.read_parquet(path) for path in matching(run.folder, "*.parquet")]
    assert {wbic for table in shown if "wbic" in table for wbic in table["wbic"].drop_nulls()} == {wbic, twin}
    assert (run.folder / "report.html").is_file()


def test_headline_tables_gain_the_county_and_the_simulated_label_at_the_end(data, tmp_path):
    run = Run(data, tmp_path / "out", until="size_structure")
    for path in matching(run.folder, "*.csv"):
        table, own = run[path.stem], without_data(run._stored.whole(path.stem)).columns
        county = ["county"] * ("wbic" in own and "county" not in own)
        assert table.columns == pl.read_csv(path, infer_schema=False).columns == [*own, *county, "simulated"]
        assert table["simulated"].all()
        assert pl.read_parquet_metadata(path.with_suffix(".parquet"))["simulated"] == run.manifest["simulated"]
    counties = dict(run["lake_years"].select("wbic", "county").rows())
    assert counties == {A: "Vilas", B: "Vilas/Oneida", C: "St. Croix County", D: None}


def test_real_results_are_not_labelled(tmp_path):
    run = assess(tmp_path, simple_lake())
    assert run["lake_years"].columns[-1] == "county"
    assert "simulated" not in pl.read_parquet_metadata(run.folder / "lake_years.parquet")
