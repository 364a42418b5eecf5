"""What long_term says of lakes whose truth is known, where a verdict is true and where it is false."""

import numpy as np
import polars as pl
import pytest
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import acf

from tests.helpers import assess, one
from tests.studies.census_lakes import census_lakes, swinging
from tests.studies.test_long_term import ADULTS, KG, escanaba
from walleye_cli.methods.stats import time_series
from walleye_cli.studies.long_term import findings
from walleye_cli.studies.long_term.relations import DENSITY, EI, EP, Lake, P, RelationRules

pytestmark = pytest.mark.slow
col = pl.col
AREA = 118.57
LAKES = {
    1: lambda y: {"angling_rate": swinging(y), "spearing_rate": 0.15},
    2: lambda y: {"angling_rate": 0.05},
    3: lambda y: {"angling_rate": 0.45 if y // 8 % 2 else 0.05},
    4: lambda y: {"angling_rate": 0.2, "size_limit_mm": 381.0 if y >= 2010 else 270.0},
    5: lambda y: {"angling_rate": 0.2, "size_limit_mm": 457.0 if y >= 2010 else 270.0},
    6: lambda y: {"angling_rate": 0.15, "recruits_per_ha": 0.3 if y % 5 == 0 else 11.0},
    7: lambda y: {"angling_rate": 0.15, "growth_rate": 0.19 - 0.0015 * max(y - 1995, 0)},
}


def flagged(code):
    return col("flag_codes").str.contains(code).fill_null(False)


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    files, truth = census_lakes(LAKES)
    run = assess(tmp_path_factory.mktemp("census"), files, pipeline="long_term", until="long_term_statistics")
    said = {wbic: run["findings"].filter(wbic=wbic)["finding"].to_list() for wbic in LAKES}
    return run, run["long_term_years"].join(truth, on=["wbic", "year"]), said


def years_of(tmp_path, files, settings=None):
    return assess(tmp_path, files, settings, pipeline="long_term", until="long_term")["long_term_years"]


def test_both_fisheries_are_counted(region):
    rows = region[1].filter(wbic=1)
    assert rows["harvest_kg_ha"].to_list() == pytest.approx(rows["true_kg_ha"].to_list(), rel=0.002)
    assert (rows[EI] / rows["true_ei"]).median() == pytest.approx(1, abs=0.08)


def test_a_size_limit_is_told_from_a_failed_year_class(region):
    _, years, said = region
    limited = col("wbic").is_in([4, 5]) & (col("year") >= 2010)
    under, others = (years.filter(part, col(P).is_not_null()) for part in (limited, ~limited))
    assert (under["biomass_kg_ha"] / under["true_biomass"]).median() > 1.4
    assert under.select(flagged("size_limited").mean()).item() > 0.85
    assert others.select(flagged("size_limited").mean()).item() < 0.1
    assert "size limit" in said[5][1]
    assert "no clear relation to time" in said[5][-2]


def test_a_limit_beyond_the_years_seen_says_so(region):
    run, _, said = region
    assert one(run["long_term_limit"], wbic=2)["flag_codes"] == "long_term_extrapolated"
    assert "By extrapolation only" in said[2][0]
    assert one(run["long_term_limit"], wbic=3)["flags"] is None
    assert all(words in text for words, text in zip(("On average", "95% interval", "rests on"), said[3], strict=False))


def test_planted_effects_are_found_and_absent_ones_are_not(region):
    said = {wbic: " ".join(texts) for wbic, texts in region[2].items()}
    assert "production falls with the share" in said[3]
    assert "production shows no clear relation to the share" in said[2]
    assert "it falls with time" in said[7]
    assert "no clear relation to time" in said[6]


def reading(made, taken, **others):
    rows = {"wbic": 1, "year": np.arange(len(made)), P: made, EP: 100 * taken / made, "flags_data": ""}
    rest = ("biomass_kg_ha", "p_over_b", "harvest_kg_ha", "age0_per_ha", "juvenile_growth", DENSITY, EI)
    groups = (f"production_{group}_kg_ha" for group in ("young", "middle", "old"))
    lake = Lake(pl.DataFrame(rows | dict.fromkeys((*rest, *groups), np.nan) | others), RelationRules([50], 8, 10, None))
    return " ".join(findings.reading("Lake", lake, lake.analyse()))


def test_the_bend_of_a_ratio_is_not_called_a_threshold():
    rng = np.random.default_rng(1)
    assert "That shows no threshold" in reading(rng.lognormal(1.5, 0.6, 40), rng.lognormal(1, 0.15, 40))
    rates = rng.uniform(10, 130, 40)
    made = 8 - 0.08 * np.maximum(rates - 70, 0) + rng.normal(0, 0.4, 40)
    assert "falls more steeply beyond it" in reading(made, made * rates / 100)


def test_no_limit_is_given_where_the_line_is_unclear_or_never_under_100():
    made, rates = np.full(20, 5.0), np.linspace(5, 30, 20)
    for taken in (2 + 0.01 * rates + np.tile([-1, 1], 10), 6 + 0.2 * rates):
        assert "cannot say what share" in reading(made, taken, **{EI: rates})


def test_spearing_by_hand_and_unknown_spearing(tmp_path):
    """Year 2005 has a total alone, 2006 measured fish too, and 2007 a blank; the rest have no data."""
    files = escanaba([10] * 10, [1] * 10) | {
        "spearing": f"wbic,year,speared\n1,2005,{2 * ADULTS}\n1,2006,100\n1,2007,",
        "speared": "wbic,year,fishery,length_mm,weight_g,count\n1,2006,tribal,500,1200,100",
    }
    rows = years_of(tmp_path, files)
    assert rows[EI].to_list() == pytest.approx([30, 10 + 1000 / ADULTS, *[None] * 8])
    mean_kg = 0.95e-8 * (483**4 - 381**4) / 4 / (483 - 381)
    assert (rows["harvest_kg_ha"][:2] * AREA).to_list() == pytest.approx([KG + 2 * ADULTS * mean_kg, KG + 120], 0.001)
    assert rows["reason_codes"][3] == "no_spearing"


@pytest.mark.parametrize("speared", [True, False])
def test_a_lake_with_no_record_of_spearing_keeps_its_years(tmp_path, speared):
    rows = years_of(tmp_path, escanaba([10] * 10), {"harvest.tribal_fishery": speared})
    assert rows[EI].to_list() == pytest.approx([10] * 10)
    assert rows.select(flagged("angling_only").all(), total=flagged("no_creel_total").all()).row(0) == (speared, True)


def test_no_age_0_fish_is_a_count_and_the_step_stays(tmp_path):
    files = escanaba([1] * 10)
    files["age0"] = "\n".join(files["age0"].splitlines()[:-5]) + "\n1,2010,0,0\n1,2011,1,"
    catches = {2012: (0, 0, 0), 2013: (0, 1, 0), 2014: (200, 200, 200)}
    files["passes"] = "wbic,year,run,age0_caught,age0_recaptured\n" + "".join(
        f"1,{year},{run},{n},0\n" for year, caught in catches.items() for run, n in enumerate(caught, 1)
    )
    rows = years_of(tmp_path, files, {"long_term.min_years": 8}).tail(5)
    assert rows["age0_population"].to_list() == [0, 1, 0, 1, None]
    step = np.log((271 / 924) / (1307 / 11984)) * 271 / AREA / 2 / 3
    assert rows["production_young_kg_ha"][:4].to_list() == pytest.approx([step] * 4, abs=0.001)


def test_autocorrelation_matches_statsmodels():
    values = np.random.default_rng(0).normal(size=30).cumsum()
    ours, theirs = pl.DataFrame(time_series.autocorrelation(values, 10)), acf(values, nlags=10, fft=False)
    assert ours["autocorrelation"].to_list() == pytest.approx(theirs[1:])
    test = acorr_ljungbox(values, lags=10)
    assert ours.select("ljung_box", "p_value").to_numpy() == pytest.approx(test.to_numpy())


def test_gaps_and_runs_raise_few_false_alarms():
    rng, years = np.random.default_rng(0), np.arange(30.0)
    gappy = np.where(rng.random((300, 30)) < 0.35, np.nan, rng.normal(size=(300, 30)))
    assert np.mean([time_series.autocorrelation(values, 10)[-1]["p_value"] < 0.05 for values in gappy]) < 0.1
    # Moving averages, which are not the AR(1) that the adjustment takes them for.
    runs = [np.convolve(noise, np.ones(4) / 2, "valid") for noise in rng.normal(size=(300, 33))]
    assert np.mean([time_series.autocorrelation(values, 10)[-1]["p_value"] < 0.05 for values in runs]) > 0.8
    assert np.mean([time_series.p_allowing_for_runs(years, years, values) < 0.05 for values in runs]) < 0.1


def test_the_wider_interval_covers_the_limit_under_runs_and_uneven_scatter():
    rng, covered = np.random.default_rng(0), []
    for _ in range(150):
        rates = 100 * swinging(np.arange(30)) * rng.lognormal(0, 0.25, 30)
        runs = np.convolve(rng.normal(size=32), np.ones(3) / 3**0.5, "valid")
        limit = Lake(pl.DataFrame({EI: rates, EP: rates / 0.3 * (1 + 0.15 * runs)}), None).limit()
        covered.append(limit["wider_low"] < 30 < limit["wider_high"])
    assert np.mean(covered) > 0.9
