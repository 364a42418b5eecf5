"""The survey summary and the agency's context, against values worked by hand."""

import numpy as np
import polars as pl
import pytest
from scipy.stats import percentileofscore

from tests.helpers import assess, one, read, simple_lake
from walleye_cli.methods.sample import net_catch, similar_lakes
from walleye_cli.report.lake import context
from walleye_cli.report.units import Units


def test_places_agree_with_scipy_on_each_other_lakes_newest_value():
    rng = np.random.default_rng(1)
    rows = [(w, y, w % 3, float(rng.integers(9))) for w in range(24) for y in range(2000, 2008) if rng.random() < 0.3]
    frame = pl.DataFrame(rows, ["wbic", "year", "class_number", "value"], orient="row")
    for (wbic, year, group, value), got in zip(rows, similar_lakes.places(frame, 5).to_dicts(), strict=True):
        region = {w: v for w, y, _, v in rows if y <= year and w != wbic}
        alike = [v for w, v in region.items() if group and w % 3 == group]
        among, others = ("class", alike) if len(alike) >= 5 else ("region", list(region.values()))
        if len(others) < 5:
            assert got["percentile"] is None
            continue
        assert (got["among"], got["lakes"]) == (among, len(others))
        assert got["percentile"] == pytest.approx(percentileofscore(others, value, "mean"))
        assert [got["lower_quartile"], got["upper_quartile"]] == pytest.approx(np.quantile(others, [0.25, 0.75]))


def test_the_indices_of_a_plain_lake(tmp_path):
    files = simple_lake() | {"effort": "WBIC,Year,Number of Nets,Number of Nights\n100,2016,4,2"}
    row = one(pl.read_csv(assess(tmp_path, files, until=None).folder / "survey_summary.csv"))
    names = ("adults_per_ha", "catch_per_net_night", "psd", "psd_preferred", "adults_percentile")
    assert [row[name] for name in names] == [100, 12.5, 100, 40, None]


@pytest.mark.parametrize(("first", "second", "rate"), [(4, 6, 3), (1, 1, 15), (10, 10, None), (4, "", None)])
def test_effort_beside_fish_counts_once_for_each_lift(tmp_path, first, second, rate):
    lifts = [f"100,2016-04-2{day},fyke,{mm},5,{n}" for day, n in enumerate((first, second)) for mm in (400, 420, 440)]
    tables = read(tmp_path, {"a": "\n".join(["wbic,date,gear,length_mm,count,Net Nights", *lifts])})
    found = net_catch.catch_per_net_night(tables["survey_fish"], tables["net_effort"], [4])
    assert one(found)["catch_per_net_night"] == rate


def test_agency_records_are_read_without_a_question_and_flag_nothing(tmp_path):
    files = {
        "lakes": "wbic,name,county,area_ha\n100,Plain Lake,Vilas,10",
        "a": "County Name,Waterbody Name,Local Waterbody Name,Location,Year,Species,Strain (Stock),Age Class,"
        "Number Fish Stocked,Avg Fish Length (IN),Source Type\n"
        "VILAS,PLAIN LAKE,,41N-6E-2,2015,WALLEYE,MISSISSIPPI HEADWATERS,LARGE FINGERLING,1200,7.1,DNR\n"
        "VILAS,PLAIN LAKE,,41N-6E-2,2015,MUSKELLUNGE,UPPER WISCONSIN,LARGE FINGERLING,50,11,DNR",
        "b": "WBIC,Effective Year,Minimum Length (in),Daily Bag Limit\n100,2010,15,3\n100,2018,18,1",
        "c": "WBIC,Year,Safe Harvest\n100,2017,310\n100,2016,many",
    }
    tables = read(tmp_path, files)
    assert tables["open_questions"].is_empty() and tables["data_cautions"].is_empty()
    supplied = context.ContextTables(*(tables[name] for name in context.ContextTables._fields))
    assert context.of(supplied, 100, 2017, Units(us=True)).sentences == [
        "The legal safe harvest for 2017 is 310 fish.",
        "Angling rule on record from 2010: minimum length 15 in, daily bag limit 3.",
        "Last stocking on record: 1,200 large fingerlings in 2015.",
    ]


@pytest.mark.parametrize("header", ["stocked", "regulation", "safe_harvest", "net_nights"])
def test_other_files_keep_their_kind(tmp_path, header):
    kinds = {"adults": "population_estimates", "recruitment_code": "recruitment_codes"}
    files = {kind: f"wbic,year,{column},{header}\n100,2016,50,1" for column, kind in kinds.items()}
    files["lakes"] = f"wbic,area_ha,{header}\n100,50,1"
    assert dict(read(tmp_path, files)["files"].select("file", "kind").rows()) == {f"{k}.csv": k for k in files}
