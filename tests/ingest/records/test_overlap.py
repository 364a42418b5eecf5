import shutil

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from benchmarks.support import Run
from tests.helpers import KEY, SAMPLE, matching, one, read, shared
from tests.ingest.dialects import Dialect, typed

PREFER = '[[files]]\npattern = "b.csv"\nprefer = true'


def test_every_export_saved_twice_changes_nothing(small, tmp_path):
    before = Run(small, tmp_path / "out", until="status")["lake_years"]
    for path in matching(small, "*.csv", "archive/*"):
        (small / f"{path.name} (copy).xlsx").write_bytes(Dialect("xlsx").save(typed(path).reverse())[1])
    after = Run(small, tmp_path / "out", until="status", strict=True)
    assert_frame_equal(after["lake_years"], before)
    assert set(after["set_aside"]["category"]) == {"duplicate"}


def test_a_longer_export_replaces_a_shorter_one_even_with_a_correction(tmp_path):
    fish = pl.read_csv(SAMPLE / "archive/aged_fish.csv.gz")
    older = (
        fish.filter(pl.col("year") < 2015)
        .with_columns(length_mm=(pl.col("length_in") * 25.4).round())
        .drop("length_in")
    )
    older[0, "age"] = 9
    tables = read(tmp_path, {"to 2014": older.write_csv(), "to 2023": fish.write_csv()})
    assert set(tables["subsample"]["file"]) == {"to 2023.csv"}
    assert tables["subsample"].height == fish.height
    assert tables["data_notes"]["note"].str.contains("differs in 1 lake-year").any()


def test_identical_rows_are_separate_fish_and_separate_surveys_add_up(tmp_path):
    header, totals = "wbic,year,gear,length_mm\n", "wbic,year,fishery,harvested\n"
    files = {
        "fish": header + "1,2016,FYKE NET,400\n" * 3,
        "summer": totals + "1,2016,angling,90",
        "winter": totals + "1,2016,angling,10",
    }
    tables = read(tmp_path, files)
    assert (tables["survey_fish"].height, tables["harvest_totals"]["harvested"].sum()) == (3, 100)


def test_a_season_total_beside_its_own_months_counts_once(tmp_path):
    files = {"months": "wbic,year,fishery,month,harvested\n1,2016,angling,5,60.2\n1,2016,angling,6,40"}
    files["season"] = "wbic,year,fishery,harvested\n1,2016,angling,100"
    assert read(tmp_path, files)["harvest_totals"]["harvested"].sum() == pytest.approx(100.2)


def test_estimates(tmp_path):
    files = {
        "a": "wbic,year,adults\n1,2016,500\n2,2016,500\n3,2016,500\n4,2016,0\n5,2016,70",
        "b": """
            wbic,year,adults,cv,notes
            1,2016,500,7.4,
            2,2016,600,0.1,
            3,2016,500,0.2,REJECTED BY TWG
            5,2016,70,0,PE IS FOR PIPE AND NORTH PIPE LAKES COMBINED
            6,2016,80,0.1,METHODS WERE COMBINED
        """,
    }
    tables = read(tmp_path, files)
    chosen = tables["population_estimates"].sort("wbic").select("wbic", "adults", "cv")
    assert chosen.rows() == [(1, 500, 0.074), (2, 500, None), (5, 70, None), (6, 80, 0.1)]
    cautions = dict(tables["data_cautions"].select("wbic", "caution").rows())
    assert set(cautions) == {2, 3, 4, 5}
    assert "500 was used, not 600" in cautions[2]
    assert "several lakes" in cautions[5]
    assert one(read(tmp_path, {"walleye.toml": PREFER})["population_estimates"], wbic=2)["adults"] == 600


def test_lake_lists_merge_field_by_field(tmp_path):
    files = {
        "a": "wbic,name,area_ha,lake_class\n1,Short,100,\n2,Two,,SIM",
        "b": "WBIC,OFFICIAL_NAME,OFFICIAL_SIZE_ACRES,Final Lake Class\n"
        "1,Long,100,Complex - Two Story\n2,Two,100,Complex Warm Dark\n3,Three,0,Simple Cool Clear",
    }
    tables = read(tmp_path, files)
    lakes = tables["lakes"].sort("wbic").select("name", pl.col("area_ha").round(), "lake_class")
    assert lakes.rows() == [("Short", 100, "C2S"), ("Two", 40, "SIM"), ("Three", None, "SIM")]
    assert "as if one were in acres" in one(tables["data_cautions"])["caution"]
    assert one(read(tmp_path, {"walleye.toml": PREFER})["lakes"], wbic=1)["name"] == "Long"


def test_lakes_are_matched_by_name_and_county_only_where_unique(tmp_path):
    files = {
        "lakes": "wbic,name,county,area_ha\n1,Bass Lake,Vilas,5\n2,Bass Lake,Oneida,5\n3,Lake Laura,Vilas,5",
        "pe": "lake,county,year,adults\nBASS,ONEIDA,2016,10\nLaura Lake,,2016,20\nBass Lake,,2016,30\nMud,,2016,9",
    }
    tables = read(tmp_path, files)
    assert tables["population_estimates"].select("wbic", "adults").rows() == [(2, 10), (3, 20)]
    ambiguous, unknown = tables["set_aside"]["reason"]
    assert "1 (Vilas), 2 (Oneida)" in ambiguous
    assert "no lake named 'Mud'" in unknown


def test_wisconsin_with_the_treaty_estimates_and_the_state_lake_list(exports, wisconsin, tmp_path):
    (tmp_path / "data").mkdir()
    more = [shared(f"wisconsin/more/{name}") for name in ("TREATY_WALLEYE_PE.csv", "lake class predictions.csv")]
    for path in [*matching(exports, "*"), *more]:
        shutil.copyfile(path, tmp_path / "data" / path.name)
    run = Run(tmp_path / "data", tmp_path / "out", until="status")
    assert run["files"]["kind"].null_count() == 0
    assert run["set_aside"].filter(pl.col("reason").str.contains("marked rejected")).height == 34
    elsewhere = run["records_to_check"].filter(code="estimate_of_other_water").select("wbic", "year", "value").rows()
    pike, chippewa = (2904000, 2010, 1451), (2399700, 1997, 340)
    assert {pike, chippewa, (716800, 2015, 2232), (1018500, 2015, 2073)} <= set(elsewhere)
    assert "26 CVs read as a percentage" in one(run["data_notes"])["note"]
    both = run["lake_years"].join(wisconsin["lake_years"].drop_nulls("area_ha"), on=KEY)
    assert (both["area_ha"] == both["area_ha_right"]).all()
    assert (both["adults"] <= both["adults_right"]).all()
    assert both["adults_se"].count() > 650
