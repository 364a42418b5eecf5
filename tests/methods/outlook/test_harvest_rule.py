"""The recommended harvest: by calculator, and followed for twenty years on simulated lakes."""

import numpy as np
import polars as pl
import pytest

from benchmarks.harvest_rule import RULES, YEARS, Trial, carry_on, followed, planned, spread_of_estimates
from tests.helpers import one
from walleye_cli.messages import printed
from walleye_cli.methods.outlook import condition, harvest_rule
from walleye_cli.settings.annual import AdviceSettings
from walleye_cli.simulate.closed_loop import Lakes, Stock


def plan(adults, earlier=None, settings=None, cv=0.1, **lake):
    """A lake of 100 ha that grows 500 kg, in fish of 1 kg, so that its full harvest is 400 fish."""
    usual = {"wbic": 1, "area_ha": 100.0, "production_kg": 500.0, "mean_fish_kg": 1.0, "numeric_safe_fish": 999.0}
    usual |= {"recruitment": "natural", "age0_trend": "holding", "advised_fish": 77, "limited_by": "production"}
    usual |= {"estimates": 1, "estimate": 1000.0, "estimate_year": 2015, "year": 2016, "adults": float(adults)}
    reason = pl.lit(None, pl.String)
    past = pl.DataFrame([(1, 2007, earlier)], {"wbic": int, "year": int, "adults": float}, orient="row")
    past = past.with_columns(cv=cv, contradicted=False)
    advice = AdviceSettings(**settings or {})
    rows = condition.with_trend(pl.DataFrame([usual | lake]).with_columns(reason=reason), past, advice.decline)
    return one(condition.with_condition(harvest_rule.recommend(rows, advice.as_rules(harvest_rule.HarvestRule))))


@pytest.mark.parametrize(
    ("lake", "fish", "limited_by", "state"),
    [
        ({"adults": 900}, 400, "production", "at goal"),
        ({"adults": 900, "numeric_safe_fish": 123.9}, 123, "number", "at goal"),
        ({"adults": 421}, 200, "stock", "below goal"),  # 3.21 / 6.4
        ({"adults": 421, "earlier": 1600}, 200, "stock", "below goal"),
        ({"adults": 421, "earlier": 1700}, 112, "stock", "declining"),  # 1.25 / 4.44
        ({"adults": 421, "earlier": 1700, "year": 2025}, 112, "stock", "declining"),
        ({"adults": 421, "earlier": 1700, "year": 2026}, 200, "stock", "below goal"),  # the fall is 11 years old
        ({"adults": 421, "earlier": 1700, "cv": 0.8}, 200, "stock", "below goal"),  # ln 1.7 = 0.53, and the SD is 0.70
        ({"adults": 421, "age0_trend": "falling"}, 112, "stock", "declining"),
        ({"adults": 900, "age0_trend": "failed"}, 100, "recruitment", "recruitment failed"),
        ({"adults": 186, "recruitment": "stocked", "age0_trend": "failed"}, 201, "stock", "recruitment failed"),
        ({"adults": 421, "estimates": 0}, 200, "stock", "never estimated"),
        ({"adults": 900, "settings": {"rule": "production"}}, 77, "production", "at goal"),
    ],
)
def test_the_rule_by_calculator(lake, fish, limited_by, state):
    row = plan(**lake)
    assert (row["recommended_fish"], row["limited_by"], row["condition"]) == (fish, limited_by, state)
    assert row["reason"] is None


@pytest.mark.parametrize(
    ("lake", "reason"),
    [
        ({"adults": 100}, "no more than the 100"),
        ({"adults": 290, "earlier": 5000}, "no more than the 296"),
        ({"adults": 101}, "less than one fish"),
        ({"adults": 900, "age0_trend": "failed", "settings": {"failed_share": 0}}, "recruitment has failed"),
    ],
)
def test_a_zero_has_its_reason(lake, reason):
    row = plan(**lake)
    assert row["recommended_fish"] == 0
    assert reason in printed(row["reason"])


def test_a_few_more_adults_never_make_the_harvest_jump_or_fall():
    fish = [plan(adults, earlier=5000)["recommended_fish"] for adults in range(200, 800, 20)]
    assert 0 <= np.diff(fish).min() <= np.diff(fish).max() <= 19


def test_an_unfished_lake_without_luck_stays_as_it_is():
    lakes = Lakes.draw(8, 0, np.random.default_rng(0))
    for luck in (lakes.year_class, lakes.growth_luck):
        luck[:] = 1
    stock = Stock(lakes, 0)
    before = stock.adults
    for _ in range(30):
        stock.fish(np.zeros(8))
    fixed_growth = lakes.kind != "density-dependent growth"
    assert stock.adults[fixed_growth] == pytest.approx(before[fixed_growth])


def test_the_simulated_estimates_vary_as_wisconsins_do():
    halfway = Trial.start(2000, YEARS, seed=11).followed(carry_on, YEARS // 2)
    assert [spread_of_estimates(halfway, apart) for apart in (1, 5, 9)] == pytest.approx([0.44, 0.68, 0.81], abs=0.05)


@pytest.mark.slow
def test_over_twenty_years_the_rule_keeps_the_yield_and_spares_failing_lakes():
    starts = [Trial.start(120, YEARS, seed) for seed in (11, 12)]
    rule = followed(planned(), starts)
    old_rule = followed(RULES["advice.rule = production"], starts)
    assert rule["yield_share"] > 1.4 * old_rule["yield_share"]
    assert rule["worst_kind"] >= 0.5 > followed(carry_on, starts)["worst_kind"]
    assert rule["over_35"] <= 0.03
    assert rule["over_p"] <= 0.2
