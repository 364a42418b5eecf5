from collections import Counter

import numpy as np
import pytest
from helpers import KEY, assess, one, simple_lake

from benchmarks.support import Run, simulate
from walleye_cli.errors import DataError
from walleye_cli.simulate.region import Plan
from walleye_cli.studies.catchability.model import density_dependence


def verdicts(slope, trials):
    """Sixty lakes seen twice, with Hansen's CV of total abundance, and scatter in q by lake and by year."""
    rng, lake, found = np.random.default_rng(7), np.repeat(np.arange(60), 2), []
    for _ in range(trials):
        density = rng.normal(1.5, 0.8, 60)[lake] + rng.normal(0, 0.3, 120)
        rate = slope * density + rng.normal(0, 0.4, 60)[lake] + rng.normal(0, 0.4, 120)
        cv = rng.uniform(0.1, 0.4, 120)
        found.append(density_dependence(density + rng.normal(0, cv), rate, cv, lake, 0.5))
    return Counter(row["verdict"] for row in found), np.mean([row["geometric_mean_slope"] for row in found])


def test_false_alarms_are_near_5_percent_although_the_published_slope_is_inflated():
    counts, geometric = verdicts(1, 600)
    assert 0.03 <= 1 - counts["constant"] / 600 <= 0.07
    assert geometric > 1.1


@pytest.mark.parametrize(("slope", "verdict"), [(0.6, "hyperstable"), (1.4, "hyperdepleted")])
def test_departures_are_found(slope, verdict):
    assert verdicts(slope, 100)[0][verdict] >= 90


@pytest.mark.parametrize(("slope", "verdict"), [(0.5, "hyperstable"), (1, "constant"), (1.5, "hyperdepleted")])
def test_simulated_fisheries_are_told_apart_from_their_raw_exports(slope, verdict, tmp_path):
    truth = simulate(
        tmp_path / "data",
        Plan(seed=5, lakes=120, years=1, surveyed_in_last_year=1, catch_rate_slope=slope, studies=False),
    )
    run = Run(tmp_path / "data", tmp_path / "out", pipeline="catchability", until="catchability")
    assert run["catchability_verdicts"]["verdict"].to_list() == [verdict] * 2
    ratio = one(run["catchability_verdicts"], fishery="tribal")
    assert slope != 1 or ratio["q_over_angling_low"] < 18 / 0.12 < ratio["q_over_angling_high"]
    totals = run["total_abundance"].join(truth, on=KEY)
    assert (totals["all_fish"] / totals["true_all_fish"]).median() == pytest.approx(1, abs=0.05)


def test_q_by_hand_and_what_is_missing(tmp_path):
    with pytest.raises(DataError, match="spearing totals with hours"):
        assess(tmp_path, simple_lake(), pipeline="catchability", until=None)
    lakes = range(1, 11)
    files = {
        "lakes": "wbic,area_acres\n" + "".join(f"{n},{100 * n}\n" for n in lakes),
        "estimates": "wbic,year,adults,cv\n" + "".join(f"{n},2016,{200 * n * n},0.1\n" for n in lakes),
        "nights": "wbic,date,speared,hours\n"
        + "".join(f"{n},2016-04-21,{30 * n},2\n{n},2016-04-22,{10 * n},2\n" for n in lakes),
    }
    run = assess(tmp_path, files, pipeline="catchability", until=None)
    row = one(run["catchability"], wbic=1)
    assert (row["catch_rate"], row["catch_rate_se"], row["q"]) == pytest.approx((10, 5, 5))
    assert row["q_se"] == pytest.approx(5 * (0.5**2 + 0.1**2) ** 0.5)
    assert "Angling has a catch rate and a density in 0 of the 10" in run["findings"]["finding"][-1]
