import numpy as np
import pytest
from helpers import assess, one, simple_lake

from benchmarks.support import Run
from walleye_cli.settings.studies.equilibrium import EquilibriumSettings
from walleye_cli.studies.equilibrium.model import Stock


def test_embke_2019_the_productions_cross_at_31_percent_of_unfished(tmp_path):
    run = Run(tmp_path / "no data", tmp_path / "out", pipeline="equilibrium", until="equilibrium")
    crossing = one(run["equilibrium_crossing"])
    assert round(run["equilibrium"]["biomass_kg_ha"][0], 1) == 11.4
    assert (round(crossing["biomass_kg_ha"], 1), round(crossing["percent_of_unfished"])) == (3.5, 31)
    assert crossing["growth_production_kg_ha"] == pytest.approx(crossing["surplus_production_kg_ha"])
    assert "no assessed lake-years" in run["findings"]["finding"][-1]


def test_the_run_through_time_settles_at_the_equilibrium_and_conserves_biomass():
    stock = EquilibriumSettings(last_age=80).as_rules(Stock)
    years = stock.through_time(np.full(400, 0.3))
    assert years[-1] == pytest.approx(stock.equilibrium(0.3))
    change = [year["surplus_production_kg_ha"] - year["yield_kg_ha"] for year in years[:20]]
    assert np.diff([year["biomass_kg_ha"] for year in years[:21]]) == pytest.approx(change, abs=1e-5)


@pytest.mark.parametrize(("adults", "below"), [(20, True), (40, False)])
def test_assessed_lake_years_are_placed_against_the_crossing(adults, below, tmp_path):
    run = assess(tmp_path, simple_lake(adults=adults), pipeline="equilibrium", until="equilibrium")
    assert one(run["equilibrium_lake_years"])["below_crossing"] is below
