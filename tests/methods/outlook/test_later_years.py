"""What a plan for a past year may know of later ones: with `--as-of` nothing, and with `--year` only growth."""

import pytest
from polars.testing import assert_frame_equal

from tests.helpers import assess, one, simple_lake


def surveys(adults, older_by):
    """A lake surveyed in 2010, and in 2016 with these `adults`, whose ages are `older_by` years more than in 2010."""
    later = simple_lake(year=2016, adults=adults)
    lengths = {5: 400, 6: 450, 7: 500, 8: 550, 9: 600}
    later["aged"] = "wbic,year,length_mm,age,weight_g,count\n" + "".join(
        f"100,2016,{mm},{age + older_by},{1e-5 * mm**3},8\n" for age, mm in lengths.items()
    )
    return simple_lake(year=2010) | {f"later_{name}": later[name] for name in ("estimates", "fyke", "aged")}


def both(tmp_path, **options):
    versions = {"as_found": surveys(1000, 0), "changed": surveys(300, 3)}
    return [assess(tmp_path / name, files, until="outlook", **options) for name, files in versions.items()]


def test_with_as_of_later_ages_and_estimates_change_nothing(tmp_path):
    first, second = both(tmp_path, as_of=2010)
    assert one(first["outlook"])["production_kg"] > 0
    for table in ("outlook", "harvest_plan"):
        assert_frame_equal(first[table], second[table])


def test_with_year_they_reach_the_forecast_of_growth_and_not_that_of_adults(tmp_path):
    runs = both(tmp_path, year=2010)
    first, second = (one(run["outlook"]) for run in runs)
    for name in ("adults", "adults_low", "adults_high", "numeric_safe_fish"):
        assert first[name] == second[name]
    # The manual warns of this. If it stops being so, take the warning out.
    assert first["production_kg"] != pytest.approx(second["production_kg"], rel=1e-3)
    every_year = assess(tmp_path / "every_year", surveys(300, 3))["lake_years"]
    assert_frame_equal(runs[1]["lake_years"], every_year.filter(year=2010))
