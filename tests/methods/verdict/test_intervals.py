"""Quick versions of `python -m benchmarks.calibration`, and the advice that rests on the intervals."""

import math

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from benchmarks import borrowing as measured
from benchmarks import calibration
from benchmarks.support import Run
from tests.helpers import KEY, ROOT, SAMPLE, assess, one, simple_lake
from tests.methods.production.test_production import PLAIN_P
from tests.methods.verdict.test_status import ANGLING, HARVEST, TRIBAL
from walleye_cli.methods.calibration import WISCONSIN_KEYS, WISCONSIN_REGRESSIONS
from walleye_cli.methods.verdict import regional_model

col = pl.col


@pytest.mark.slow
def test_intervals_cover_the_simulated_truth_and_probabilities_are_calibrated(tmp_path):
    rows = calibration.simulated(tmp_path, lakes=150, seed=22)
    assert rows.height >= 500
    for group in calibration.coverage(rows).to_dicts():
        assert group["len"] > 200
        assert all(0.85 <= group[name] <= 0.95 for name in calibration.QUANTITIES), group
    for band in calibration.reliability(rows).to_dicts():
        assert abs(band["observed"] - band["forecast"]) < 3 * band["se"], band


@pytest.mark.slow
def test_borrowed_keys_cover_wisconsins_own_key_production(exports, tmp_path):
    rows = calibration.hidden_ages(tmp_path, draws=300)
    assert rows.height > 200
    assert "lake_year" not in rows["age_key_level"]
    assert 0.85 <= rows.select(calibration.covers("production_kg_ha", "own")).item() <= 0.95


def test_the_fallback_errors_are_those_measured_in_wisconsin(exports, tmp_path):
    found = measured.measure(tmp_path)
    for fit, stored in (("key", WISCONSIN_KEYS), ("regression", WISCONSIN_REGRESSIONS)):
        for level, (model, _) in found[fit].items():
            assert [*model.first, *model.second] == pytest.approx(
                [*stored[level].first, *stored[level].second], abs=0.011
            )


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    return Run(SAMPLE, tmp_path_factory.mktemp("full"), until="sensitivity")


def test_a_selection_changes_no_draw(full, tmp_path):
    selected = Run(SAMPLE, tmp_path, year=2024, lake=9001000, until="sensitivity")
    for name in ("intervals", "advice", "sensitivity"):
        assert_frame_equal(selected[name], full[name].filter(year=2024, wbic=9001000), check_exact=True)


def test_probabilities_and_shares_add_up(full):
    rows = full["intervals"].drop_nulls("overharvest_probability")
    assert rows.select(pl.sum_horizontal("^.*_share$")).to_series().to_numpy() == pytest.approx(1)
    over = rows["red_probability"] + rows["orange_probability"]
    assert over.to_numpy() == pytest.approx(rows["overharvest_probability"].to_numpy())
    assert (over + rows["yellow_probability"] + rows["green_probability"]).to_numpy() == pytest.approx(1)
    assert rows["collect_next"].str.starts_with("age fish from this lake: the borrowed key is").any()


def exact_lake():
    """So many fish that only the population estimate is uncertain."""
    files = simple_lake() | HARVEST
    files |= {"fyke": files["fyke"].replace(",20\n", ",100000\n"), "aged": files["aged"].replace(",8\n", ",9000\n")}
    return files | {"angling": "wbic,year,fishery,harvested\n100,2016,angling,0"}


def test_with_one_source_of_error_the_interval_is_its_log_normal(tmp_path):
    run = assess(tmp_path, exact_lake(), {"intervals.draws": 40_000}, until="advice")
    row, sigma = one(run["intervals"]), math.sqrt(math.log(1 + 0.15**2))
    assert "a CV of 0.15 is assumed" in row["flags"]
    assert row["adults_share"] > 0.99
    ends = (PLAIN_P * math.exp(-1.645 * sigma), PLAIN_P * math.exp(1.645 * sigma))
    assert (row["production_kg_ha_low"], row["production_kg_ha_high"]) == pytest.approx(ends, rel=0.01)
    assert one(run["advice"])["safe_kg"] == pytest.approx(10 * PLAIN_P * math.exp(-1.96 * sigma), rel=0.01)


def test_yield_and_production_share_the_regressions_draw(tmp_path):
    files = {name: text.replace("2016", "2015") if name == "aged" else text for name, text in exact_lake().items()}
    files["ages"] = exact_lake()["aged"].replace("weight_g", "unread")
    files["estimates"] = "wbic,year,adults,cv\n100,2016,1000,0.0001"
    row = one(assess(tmp_path, files, until="intervals")["intervals"])
    assert "borrowing a regression is Wisconsin's" in row["flags"]
    ratio, *parts = (
        math.log(row[f"{n}_high"] / row[f"{n}_low"]) for n in ("y_over_p", "yield_kg_ha", "production_kg_ha")
    )
    # Separate draws would add in quadrature. Shared, the level of the weights cancels and only the slope is left.
    assert ratio < 0.8 * math.hypot(*parts)


def test_advice_by_hand(tmp_path):
    row = one(assess(tmp_path, simple_lake() | HARVEST, until="advice")["advice"])
    target, mean_kg = 0.8 * PLAIN_P * 10, (ANGLING + TRIBAL) * 10 / 176
    assert (row["target_kg"], row["target_fish"], row["limit_fish"]) == pytest.approx(
        (target, target / mean_kg, 350), rel=1e-5
    )
    assert row["target_percent_of_adults"] == pytest.approx(target / mean_kg / 10, rel=1e-5)
    assert row["anglers_target_kg"] == pytest.approx(target - TRIBAL * 10, rel=1e-5)
    capped = one(assess(tmp_path, {}, {"status.numeric_limit": 0.1}, until="advice")["advice"])
    assert capped["anglers_target_fish"] == pytest.approx(100 - 30)
    assert (capped["target_fish"], capped["safe_fish"]) == pytest.approx((100, 100))
    assert (row["target_limited_by"], capped["target_limited_by"]) == ("production", "number")


def test_advice_needs_no_creel_and_the_latest_results_show_their_age(tmp_path):
    files = simple_lake() | {"later": "wbic,year,adults\n100,2022,700\n100,2024,900"}
    run = assess(tmp_path, files, until="advice", year=2022)
    latest = one(run["latest_by_lake"])
    assert [latest[f"{what}_year"] for what in ("estimate", "production", "verdict")] == [2022, 2016, None]
    ahead = one(run["forecasts"])
    assert (latest["advice_year"], latest["safe_fish"], latest["anglers_target_fish"]) == (
        2023,
        ahead["advised_fish"],
        None,
    )
    assert latest["limit_fish"] == pytest.approx(0.35 * 700)
    assert latest["flags"].startswith("adults have fallen to 70% of")
    assert latest["flags"].endswith("; production 6 years old")
    first = assess(tmp_path, {}, until="advice", year=2022, pipeline=str(ROOT / "tests/fixtures/first_annual.toml"))
    assert one(first["latest_by_lake"])["target_kg"] == pytest.approx(0.7 * 8 * PLAIN_P)
    assert one(run["modelled_production"])["basis"].startswith("not modelled")


def test_the_regional_models_interval_covers_new_lakes():
    rng = np.random.default_rng(0)
    wbic = np.repeat(np.arange(600), 3)
    density = rng.normal(1.5, 0.8, len(wbic))
    biomass = 0.3 + 0.9 * density + rng.normal(0, 0.2, 600)[wbic] + rng.normal(0, 0.1, len(wbic))
    logs = np.column_stack([density, biomass, biomass - 1.7 + rng.normal(0, 0.3, len(wbic))])
    old = wbic < 300
    low, high = regional_model.prediction_errors(logs[old], wbic[old], 0.9)
    errors = logs[~old, 1:] - regional_model.predict(logs[old], density[~old])
    assert ((errors >= low) & (errors <= high)).mean(axis=0) == pytest.approx([0.9, 0.9], abs=0.04)


def test_only_lake_years_without_production_are_modelled(exports, tmp_path):
    run = Run(exports, tmp_path, year=2016, lake=None, until="advice", settings={"intervals.draws": 100})
    rows = run["modelled_production"].join(run["lake_years"], on=KEY)
    assert (rows.height, rows["production_kg_ha"].count()) == (24, 0)
    assert (rows["modelled_production_kg_ha_low"] < rows["modelled_production_kg_ha"]).all()


@pytest.mark.parametrize(
    ("key", "value"),
    [("production.apportion", "share"), ("age_keys.assignment", "published"), ("status.threshold", 0.75)],
)
def test_sensitivity_is_what_a_run_with_that_choice_gives(key, value, full, tmp_path):
    rerun = Run(SAMPLE, tmp_path, {key: value}, until="status")["lake_years"].drop_nulls("overharvested")
    said = full["sensitivity"].filter(choice=f"{key}={value}")
    columns = [*KEY, "y_over_p", "overharvested", "quadrant"]
    assert_frame_equal(said.drop_nulls("overharvested").select(columns), rerun.select(columns))
    assert said["verdict_flips"].any()


def test_size_structure_by_hand(tmp_path):
    files = simple_lake()
    counts = zip(files["fyke"].splitlines()[1:], (80, 160, 80, 40, 20), strict=True)
    files["fyke"] = (
        "wbic,year,length_mm,gear,count\n"
        + "".join(f"{row[:-2]}{n}\n" for row, n in counts)
        + "100,2016,250,FYKE NET,20"
    )
    run = assess(tmp_path, files, until="size_structure")
    row = one(run["size_structure"])
    assert (row["psd"], row["psd_preferred"], row["psd_memorable"]) == (95, 15, 0)
    assert (row["total_mortality"], row["annual_mortality"]) == pytest.approx((math.log(2), 0.5))
    weights = [1e-3 * mm**3 / 10 ** (-5.453 + 3.18 * math.log10(mm)) for mm in range(400, 601, 50)]
    assert row["relative_weight"] == pytest.approx(np.mean(weights))
    assert run["length_at_age"]["length_mm"].to_list() == pytest.approx([400, 450, 500, 550, 600])
