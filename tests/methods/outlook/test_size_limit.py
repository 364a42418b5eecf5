from dataclasses import replace
from math import exp, log

import polars as pl
import pytest

from walleye_cli.errors import DataError
from walleye_cli.length_rules import LengthRule
from walleye_cli.methods.outlook.per_recruit import Cohort, Fishing
from walleye_cli.methods.outlook.size_limit import SizeLimitRules, SizeLimitTables, compare, present_rule
from walleye_cli.settings.whatif import WhatIfSettings

RULES = WhatIfSettings().as_rules(SizeLimitRules, female_k=0.1, male_k=0.14, adult_length_mm=381.0)
L_INF, K, T0, M, GRAMS_PER_MM3 = 700, 0.15, -0.5, 0.2, 1e-5
SLOT = (508, 609.6)


def length_at(age):
    return L_INF * (1 - exp(-K * (age - T0)))


# Beverton and Holt's fish: one curve, no spread, weight as the cube of length, and all vulnerable.
TEXTBOOK = Cohort(
    (length_at(4), length_at(10)) * 2, (K, K), 0, log(GRAMS_PER_MM3), 3, M, -1000, (420, 320), 381, last_age=80
)


def beverton_holt_kg(F, first_kept, hooking=0):
    """Y/R = F exp(-M (tc - tr)) Winf sum(U[n] exp(-n K (tc - t0)) / (F + M + n K)), with recruits of age 1."""
    terms = sum(U * exp(-n * K * (first_kept - T0)) / (F + M + n * K) for n, U in enumerate([1, -3, 3, -1]))
    return F * exp(-(M + hooking * F) * (first_kept - 1)) * GRAMS_PER_MM3 * L_INF**3 / 1000 * terms


@pytest.mark.parametrize("F", [0.05, 0.3, 1.0])
@pytest.mark.parametrize("age", [3, 5, 8])
@pytest.mark.parametrize("hooking", [0, 0.2])
def test_yield_is_beverton_and_holts(F, age, hooking):
    outcome = TEXTBOOK.outcome(LengthRule(length_at(age)), Fishing(F, 0, hooking))
    assert outcome.yield_kg == pytest.approx(beverton_holt_kg(F, age, hooking), rel=0.001)
    # Their mean length in the catch: Z = K (Linf - mean) / (mean - Lc).
    assert outcome.mean_kept_mm == pytest.approx((K * L_INF + (F + M) * length_at(age)) / (F + M + K), rel=0.001)


def test_a_slot_is_two_fisheries_with_a_rest_between():
    F, first, enters, leaves = 0.3, 4, 7, 11
    rule = LengthRule(length_at(first), (length_at(enters), length_at(leaves)))
    escape = exp(-F * (enters - first))
    expected = beverton_holt_kg(F, first) + escape * (beverton_holt_kg(F, leaves) - beverton_holt_kg(F, enters))
    assert TEXTBOOK.outcome(rule, Fishing(F, 0, 0)).yield_kg == pytest.approx(expected, rel=0.001)


def test_with_no_limit_adults_die_at_the_rate_of_effort():
    assert TEXTBOOK.outcome(LengthRule(0), Fishing(0.3, 0, 0)).adult_death_rate == pytest.approx(1 - exp(-0.3))


def tables(angling=0.12, spearing=0.03):
    lake_year = {"wbic": [1], "year": [2010]}
    lengths = {"female_4_mm": 380.0, "female_10_mm": 600.0, "male_4_mm": 350.0, "male_10_mm": 500.0}
    return SizeLimitTables(
        pl.DataFrame(lake_year | lengths | {"length_cv": 0.066, "growth_from": "lake"}),
        pl.DataFrame(lake_year | {"ln_a": -13.5, "b": 3.32, "level": "lake"}),
        pl.DataFrame(lake_year | {"angling_exploitation_rate": angling, "tribal_exploitation_rate": spearing}),
    )


def test_the_same_rule_changes_nothing_and_gives_the_lakes_rates():
    same = compare(tables(), 1, 2017, RULES, 381)
    assert same.after == same.before
    assert (same.yield_change, same.death_rate_ratio, same.new_adults_ratio) == (0, 1, 1)
    assert (same.before.angling_rate, same.before.spearing_rate) == pytest.approx((0.12, 0.03), rel=1e-4)
    assert not same.rate_not_reached


def test_a_higher_minimum_keeps_fewer_larger_fish_and_spares_spawners():
    higher = compare(tables(), 1, 2017, RULES, 457.2)
    assert higher.before.mean_kept_mm < 457.2 + 20 < higher.after.mean_kept_mm
    assert higher.kept_fish_change < 0 < higher.spawning_potential_change
    assert higher.harvest_rate_ratio < higher.death_rate_ratio < 1 < higher.weight_ratio


def test_no_minimum_takes_fish_before_they_are_adults():
    assert compare(tables(), 1, 2017, RULES, 0).new_adults_ratio < 0.95


def test_a_limit_saves_nothing_if_every_released_fish_dies():
    futile = compare(tables(), 1, 2017, replace(RULES, release_mortality=1), 457.2)
    assert futile.spawning_potential_change == pytest.approx(0, abs=1e-12)
    assert futile.yield_change < 0


def test_a_limit_leaves_spearing_alone():
    speared = compare(tables(angling=0.0, spearing=0.1), 1, 2017, RULES, 700)
    assert speared.after == speared.before
    assert speared.after.speared_fish > 0
    assert speared.yield_change is None


def test_the_present_minimum_holds_under_a_slot_unless_replaced():
    assert compare(tables(), 1, 2017, RULES, slot_mm=SLOT).proposed == LengthRule(381, SLOT)
    assert compare(tables(), 1, 2017, RULES, 0, SLOT).proposed == LengthRule(0, SLOT)
    assert compare(tables(), 1, 2017, RULES, slot_mm=(355.6, 457.2)).slot_under_minimum


def test_a_rate_that_the_present_rule_cannot_give_is_marked():
    assert compare(tables(angling=0.4), 1, 2017, replace(RULES, present_minimum="28in"), 381).rate_not_reached


def test_a_lake_with_no_records_has_the_regions_and_says_so():
    other = compare(tables(), 2, 2017, RULES, 457.2)
    assert (other.growth_from, other.weights_from, other.angling.years) == ("region", "region", ())
    with pytest.raises(DataError, match="needs aged fish"):
        compare(tables()._replace(growth_curves=tables().growth_curves.clear()), 1, 2017, RULES, 457.2)


def regulations(*rows):
    schema = {"year": pl.Int64, "last_year": pl.Int64, "regulation": pl.String, "minimum_length_mm": pl.Float64}
    return pl.DataFrame(list(rows), schema, orient="row").with_columns(wbic=1)


@pytest.mark.parametrize(
    ("rows", "rule", "source"),
    [
        ([(2000, None, None, 0), (2012, None, None, 457.2), (2020, None, None, 700)], (457.2,), "regulations"),
        ([(None, None, "20-24 in protected slot", 0)], (0, SLOT), "regulations"),
        ([(2000, 2005, None, 457.2)], (381,), "assumed"),
        ([(2000, None, "one over 14 in", 0)], (0,), "regulations"),
        ([(2000, None, "14-18 in harvest slot", 0)], (381,), "assumed"),
    ],
)
def test_the_rule_on_record_is_used_when_it_stands_and_is_certain(rows, rule, source):
    present = present_rule(regulations(*rows), 1, 2017, RULES)
    assert (present.rule, present.source) == (LengthRule(*rule), source)
    assert present_rule(regulations(*rows), 1, 2017, replace(RULES, present_minimum="20in")).rule == LengthRule(508)
