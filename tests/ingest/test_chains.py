"""A chain is one water: its members' records are joined, and give what the whole lake's would."""

import shutil

import numpy as np
import polars as pl
import pytest

from benchmarks.support import Run, simulate
from tests.helpers import assess, one, read, write
from walleye_cli.errors import DataError
from walleye_cli.simulate.region import LAST_YEAR, Plan
from walleye_cli.workflow.job.selection import find_lake

col = pl.col
QUICK = {"intervals.draws": 100}
LAKES = "wbic,name,county,area_ha\n1,Big Lake,Vilas,60\n2,Mid Lake,Vilas,30\n3,Wee Lake,Iron,10\n4,Lone Lake,Iron,50"
CHAIN = {"lakes": LAKES, "chains": "chain,wbic\nLong Chain,2\nLong Chain,1\nLong Chain,3"}


def split(data, wbic, shares):
    """Share a lake's area, fish, anglers and harvests among members of these WBICs, as if each had its own survey."""
    rng, members, parts = np.random.default_rng(0), list(shares), list(shares.values())
    divided = {"lakes": ["area_ha"], "population_estimates": ["adults"], "creel_totals": ["harvested", "se"]}
    counted = {"creel_counts": "anglers", "spearing": "speared", "age0_surveys": "age0_caught"}
    for path in [*data.glob("*.csv"), *data.glob("archive/*")]:
        table, name = pl.read_csv(path, infer_schema=False), path.name.partition(".")[0]
        own, rest = table.filter(wbic=str(wbic)), table.filter(col("wbic") != str(wbic))
        if name in divided or name in counted:
            scaled = [*divided.get(name, []), *({"distance_miles", "hours"} & {*own.columns})]
            copies = [own.with_columns(col(scaled).cast(float) * part, wbic=member) for member, part in shares.items()]
            if name in counted:
                drawn = rng.multinomial(own[counted[name]].cast(int).to_numpy(), parts)
                copies = [copy.with_columns(pl.Series(counted[name], drawn[:, i])) for i, copy in enumerate(copies)]
            own = pl.concat(copies)
        else:
            own = own.with_columns(wbic=rng.choice(members, own.height, p=parts))
        path.unlink()
        pl.concat([rest, own.cast(pl.String)]).write_csv(path.with_name(f"{name}.csv"))
    write(data, {"chain_list": "chain,wbic\n" + "".join(f"Split Chain,{member}\n" for member in members)})


def test_a_lake_split_into_three_members_gives_the_whole_lakes_results(tmp_path):
    plan = Plan(seed=5, lakes=5, years=4, surveyed=0.6, surveyed_in_last_year=1, creel_worked_up=0, studies=False)
    simulate(tmp_path / "whole", plan)
    split(shutil.copytree(tmp_path / "whole", tmp_path / "split"), 9000200, {9000200: 0.5, 71: 0.3, 72: 0.2})
    whole, chain = (
        Run(tmp_path / name, tmp_path / f"{name}-out", QUICK, year=LAST_YEAR, until="outlook")
        for name in ("whole", "split")
    )
    assert chain["open_questions"].is_empty()
    assert chain["lake_years"]["wbic"].to_list() == whole["lake_years"]["wbic"].to_list()
    expected, found = (one(run["lake_years"], wbic=9000200) for run in (whole, chain))
    for name in ("area_ha", "adults", "production_kg_ha", "y_over_p"):
        assert found[name] == pytest.approx(expected[name], rel=1e-6)
    expected, found = (one(run["harvest_plan"], wbic=9000200) for run in (whole, chain))
    assert found["recommended_fish"] == expected["recommended_fish"]
    assert (found["lake"], found["condition"]) == ("Split Chain", expected["condition"])


@pytest.mark.parametrize(
    ("rows", "adults", "taken_as"),
    [
        ("1,600,,\n2,300,,\n3,150,,", 1050, ["summed"] * 3),
        ("1,600,,\n3,170,,", 1100, ["raised"] * 2),  # 770 on 70 of the 100 ha
        ("1,600,10,", 1000, ["raised"]),  # 60 ha, its own
        ("3,900,9,", 900, ["whole"]),
        ("2,900,,For the whole chain\n3,40,,", 900, ["whole", "not needed"]),
        ("1,600,,Long Chain\n2,300,,Long Chain\n3,150,,Long Chain", 1050, ["summed"] * 3),
        ("1,900,,\n2,900,,\n3,900,,", 900, ["whole", "not needed", "not needed"]),
        ("1,300,5,\n2,300,10,\n3,300,30,", 900, ["summed"] * 3),  # equal by chance: each is of its own area
        ("2,300,,\n3,150,,", None, ["left out"] * 2),
        ("2,300,10,", None, ["left out"]),
        ("1,900,,\n2,900,,\n3,100,,", 1000, ["summed", "not needed", "summed"]),
        ("1,900,,\n2,901,,\n3,900,,", 900, ["whole", "not needed", "not needed"]),
        ("1,600,,\n2,300,,\n3,100,,The last lake of the chain", 1000, ["summed"] * 3),
        ("1,600,,\n2,300,,Near Chain Lake", 1000, ["raised"] * 2),
    ],
)
def test_what_a_springs_estimates_make(tmp_path, rows, adults, taken_as):
    estimates = "year,wbic,adults,adults_per_ha,notes\n" + "".join(f"2016,{row}\n" for row in rows.split("\n"))
    tables = read(tmp_path, CHAIN | {"estimates": estimates})
    assert tables["population_estimates"].select("wbic", col("adults").round(6)).rows() == [(1, adults)] * bool(adults)
    assert tables["chain_records"].sort("member")["taken_as"].to_list() == taken_as
    assert tables["open_questions"].is_empty()
    assert ("estimate_raised" in tables["data_cautions"]["caution_code"]) == (taken_as[0] == "raised")


def excluding(kind, lake):
    return {"walleye.toml": f'[[exclude]]\nkind = "{kind}"\nlake = "{lake}"\nreason = "torn nets"'}


@pytest.mark.parametrize(
    ("rows", "more", "adults"),
    [
        ("Big,900,chain,\nMid,950,chain,", {}, [900]),
        ("Big,900,chain,\nMid,900,chain,\nWee,100,lake,", {}, [900]),
        ("Big,900,chain,\nBig,600,lake,\nMid,300,lake,", {}, [900]),
        ("Long Chain,900,,\nBig,600,,\nMid,300,,", {}, [900]),
        ("Big,600,lake,Part of the chain", {}, [1000]),
        ("Big,600,chain if alone,\nMid,300,chain if alone,", {}, [1000]),
        ("Big,900,lake if alone,\nMid,900,lake if alone,", {}, [900]),
        ("Big,900,,Rejected\nMid,900,,\nWee,900,,", {}, []),
        ("Big,900,,\nMid,900,,\nWee,900,,", excluding("population_estimates", "Big"), []),
        ("Mid,900,chain,", excluding("population_estimates", "Long Chain"), []),
        ("Big,600,,\nMid,300,,\nWee,7,,", excluding("population_estimates", "Wee"), [1000]),
    ],
)
def test_no_fish_of_a_chain_is_counted_twice_or_brought_back(tmp_path, rows, more, adults):
    estimates = "year,lake,adults,covers,notes\n" + "".join(f"2016,{row}\n" for row in rows.split("\n"))
    tables = read(tmp_path, CHAIN | {"estimates": estimates} | more)
    assert tables["population_estimates"]["adults"].to_list() == pytest.approx(adults)


@pytest.mark.parametrize("rows", ["2,130,chain\n1,100,lake\n3,10,", "1,130,chain\n2,130,chain\n3,130,chain"])
def test_a_harvest_of_the_whole_chain_counts_once(tmp_path, rows):
    totals = "year,fishery,wbic,harvested,covers\n" + "".join(f"2016,angling,{row}\n" for row in rows.split("\n"))
    tables = read(tmp_path, CHAIN | {"totals": totals})
    assert tables["harvest_totals"]["harvested"].sum() == 130
    assert tables["chain_records"].is_empty()


@pytest.mark.parametrize("rows", ["1,99,119,19,\n2,99,119,19,\n3,99,119,19,", "1,99,119,19,chain\n2,49,59,9,lake"])
def test_marks_of_the_whole_chain_count_once(tmp_path, rows):
    marks = "year,wbic,marked,examined,recaptured,covers\n" + "".join(f"2016,{row}\n" for row in rows.split("\n"))
    assert one(assess(tmp_path, CHAIN | {"marks": marks})["lake_years"])["adults"] == pytest.approx(599)


def test_a_night_filed_under_the_chain_replaces_only_that_nights_rows(tmp_path):
    nights = "lake,date,speared\nLong Chain,2016-04-20,50\nMid,2016-04-20,20\nMid,2016-04-21,7\nBig,2016-05-02,9"
    assert read(tmp_path, CHAIN | {"nights": nights})["harvest_totals"]["harvested"].sum() == 50 + 7 + 9


def test_a_note_of_chain_lake_is_not_of_a_chain(tmp_path):
    estimates = "wbic,year,adults,notes\n1,2016,600,Chain Lake survey\n4,2016,500,The whole chain"
    assert read(tmp_path, {"lakes": LAKES, "estimates": estimates})["data_cautions"]["wbic"].to_list() == [4]


def test_a_misspelt_member_is_offered_with_its_own_wbic(tmp_path):
    tables = read(tmp_path, CHAIN | {"estimates": "wbic,year,adults\n1,2016,600\n2,2016,300"})
    assert tables["set_aside"]["category"].to_list() == ["summed"]
    with pytest.raises(DataError, match=r"Did you mean .?Wee Lake.? \(\D*3\b"):
        find_lake("Weee Lake", tables["lakes"], tables["population_estimates"], tables["chains"])


def test_the_errors_of_summed_estimates_add_as_variances(tmp_path):
    estimates = "wbic,year,adults,se\n1,2016,600,120\n2,2016,300,40\n3,2016,100,30"
    row = one(read(tmp_path, CHAIN | {"estimates": estimates})["population_estimates"])
    assert (row["se"], row["cv"]) == pytest.approx((130, 0.13))


@pytest.mark.parametrize(
    "survey",
    ["wbic,year,adults\n1,2016,599", "wbic,year,marked,examined,recaptured\n1,2016,99,119,19"],
    ids=["supplied", "marks"],
)
def test_an_unclear_estimate_is_a_question_whose_answers_give_both_readings(tmp_path, survey):
    def adults(answer):
        rule = f'[[files]]\npattern = "survey.csv"\nconstants = {{ covers = "{answer}" }}' if answer else ""
        run = assess(tmp_path, CHAIN | {"survey": survey, "walleye.toml": rule})
        row = one(run["lake_years"])
        assert run["open_questions"].height == ("open_question" in (row["flag_codes"] or "")) == (not answer)
        return row["adults"]

    assert [adults(answer) for answer in (None, "chain", "lake")] == pytest.approx([599, 599, 599 / 0.6])


def test_a_creel_of_only_some_members_is_a_lower_bound(tmp_path):
    def angling(rows):
        totals = "wbic,year,fishery,harvested,covers\n" + rows
        run = assess(tmp_path, CHAIN | {"totals": totals, "fish": "wbic,year,fishery,length_mm\n2,2016,angling,400"})
        return one(run["harvest"], fishery="angling")

    some = angling("1,2016,angling,100,\n2,2016,angling,30,")
    assert (some["harvested"], some["complete"], some["reason"]) == (130, False, "partial creel (it lacks Wee Lake)")
    every = angling("1,2016,angling,100,\n2,2016,angling,30,\n3,2016,angling,0,")
    assert (every["harvested"], every["complete"], every["flags"]) == (130, True, None)
    assert angling("2,2016,angling,130,chain")["complete"]
    assert (
        "same_harvest"
        in read(tmp_path / "data", {"totals": "wbic,year,speared\n1,2016,80\n2,2016,80"})["data_cautions"][
            "caution_code"
        ]
    )


def test_a_listed_lake_that_is_the_chain_adds_no_area_and_its_records_are_the_whole(tmp_path):
    files = {
        "lakes": LAKES + "\n9,Long Chain Of Lakes,,",
        "chains": CHAIN["chains"] + "\nLong Chain,9",
        "estimates": "wbic,year,adults\n9,2016,900\n2,2016,250",
        "speared": "wbic,year,speared\n9,2016,70\n2,2016,20",
    }
    row = one(assess(tmp_path, files)["lake_years"])
    assert (row["wbic"], row["lake"], row["area_ha"], row["adults"]) == (1, "Long Chain", 100, 900)
    assert read(tmp_path / "data")["harvest_totals"].select("wbic", "harvested").rows() == [(1, 70)]


def test_members_by_name_and_a_record_by_the_chains_name(tmp_path):
    files = {
        "lakes": LAKES,
        "chains": "Chain Name,Lake,County\nLong Chain,Big,Vilas\nLONG CHAIN,Wee Lake,Iron\n,Lone Lake,Iron",
        "estimates": "lake,year,adults\nLong Chain,2016,900",
        "codes": "wbic,year,WRC\n1,2000,NR\n3,2010,ST",
    }
    tables = read(tmp_path, files)
    assert tables["chains"].select("wbic", "chain_ha").rows() == [(1, 70), (3, 70)]
    assert tables["population_estimates"].select("wbic", "adults").rows() == [(1, 900)]
    assert tables["recruitment_codes"]["recruitment_code"].to_list() == ["NR"]


@pytest.mark.parametrize(
    ("files", "error"),
    [
        ({"chains": CHAIN["chains"] + "\nOther,4\nOther,2"}, "row 6: 'Mid Lake' .2. is in two chains"),
        ({"chains": CHAIN["chains"] + "\nLong Chain,77"}, "row 5: lake 77, of the chain 'Long Chain', is in no lake"),
        ({"chains": "chain,lake\nLong Chain,Big Lake\nLong Chain,Mdi Lake"}, "row 3: no lake named 'Mdi Lake'"),
        ({"lakes": LAKES.replace("Iron,10", "Iron,")}, "row 4: 'Wee Lake' .3. has no area"),
        ({"chains": "chain,wbic\nLong Chain,1\n,2\n,3"}, "named on one row only"),
    ],
)
def test_a_faulty_list_of_chains_is_refused(tmp_path, files, error):
    with pytest.raises(DataError, match=f"chains.csv.*{error}"):
        read(tmp_path, CHAIN | files)


def test_a_lake_list_that_names_chains_joins_nothing(tmp_path):
    tables = read(tmp_path, {"lakes": "wbic,area_ha,chain\n1,60,Long\n2,30,Long\n4,50,"})
    assert tables["chains"].is_empty()
    assert tables["lakes"]["area_ha"].to_list() == [60, 30, 50]


def test_two_areas_of_a_member_are_a_doubt_only_if_they_move_the_chains(tmp_path):
    def cautions(row):
        return read(tmp_path, CHAIN | {"other": f"wbic,area_ha\n{row}\n5,1\n6,1\n7,1\n8,1"})["data_cautions"]

    assert cautions("3,15").is_empty()
    assert "areas of 100.0 ha (used) and 130.0 ha" in one(cautions("2,60"), wbic=1)["caution"]


def test_a_corrected_file_keeps_what_was_decided_of_the_others(tmp_path):
    files = CHAIN | {"marks": "wbic,year,marked,examined,recaptured\n1,2016,99,59,9\n2,2016,49,59,9"}
    before = assess(tmp_path, files | {"autumn": "wbic,year,age0_caught,distance_miles\n2,2016,5,1"})
    assert one(before["lake_years"])["adults"] == pytest.approx((599 + 299) / 0.9)
    after = assess(tmp_path, {"autumn": "wbic,year,age0_caught,distance_miles\n2,2016,6,1"})
    assert after["chain_records"].equals(before["chain_records"])


def test_wisconsins_chains_have_one_figure_each_and_move_no_other_lake(exports, tmp_path):
    for folder in ("exports", "more", "codes"):
        shutil.copytree(exports.parent / folder, tmp_path / "data" / folder)
    members = {"Nokomis": (1516500, 1516400, 1516800, 1519600), "Twin Lakes": (1623800, 1623700)}
    apart = Run(tmp_path / "data", tmp_path / "apart", QUICK, year=2016, until="outlook")["harvest_plan"]
    rows = "".join(f"{chain},{wbic}\n" for chain, wbics in members.items() for wbic in wbics)
    write(tmp_path / "data", {"chains": "chain,wbic\n" + rows})
    plan = Run(tmp_path / "data", tmp_path / "joined", QUICK, year=2016, until="outlook")["harvest_plan"]
    in_chain = col("wbic").is_in([wbic for wbics in members.values() for wbic in wbics])
    assert plan.filter(in_chain).drop_nulls("recommended_fish")["wbic"].to_list() == [1516500, 1623800]
    assert 8000 <= one(plan, wbic=1516500)["adults"] <= 15_000
    others = plan.filter(~in_chain).join(apart, on="wbic")
    assert others.height > 500
    assert others.select((col("adults") / col("adults_right") - 1).abs().max()).item() <= 0.03
