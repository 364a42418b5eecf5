"""A new length rule on one lake against its present one, from a run's stored tables and per_recruit.py.

Effort is fitted so that the present rule gives the lake's angling rate, and is then held. A new minimum replaces the
present minimum, and a new slot the present slot; the part that is not given stays. This is a model with no real test.
"""

from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.length_rules import LengthRule, parse_length, parse_slot, read_rule
from walleye_cli.methods.outlook.per_recruit import MOST_MORTALITY, Cohort
from walleye_cli.methods.production.growth.curves import LENGTHS
from walleye_cli.projections import PresentRule, Rate, SizeLimit
from walleye_cli.units import MM_PER_INCH

col = pl.col
USUAL_RULE = LengthRule(15 * MM_PER_INCH)
# Chosen: the rates of a lake with no record. Together they are the 0.11 that is usual in Wisconsin.
USUAL_ANGLING_RATE, USUAL_SPEARING_RATE = 0.09, 0.02
# A lake's rate is the mean of this many of its newest.
NEWEST_RATES = 3


class SizeLimitTables(NamedTuple):
    """The stored tables that are read."""

    growth_curves: pl.DataFrame
    length_weight_choices: pl.DataFrame
    lake_years: pl.DataFrame
    regulations: pl.DataFrame | None = None


@dataclass(frozen=True)
class SizeLimitRules:
    """The `whatif` settings, then `growth`'s two K and `survey`'s adult length."""

    present_minimum: str | None
    present_slot: str | None
    release_mortality: float
    natural_mortality: float
    vulnerable_mm: float
    female_mature_mm: float
    male_mature_mm: float
    female_k: float
    male_k: float
    adult_length_mm: float


def compare(
    tables: SizeLimitTables,
    wbic: int,
    year: int,
    rules: SizeLimitRules,
    minimum_mm: float | None = None,
    slot_mm: tuple[float, float] | None = None,
) -> SizeLimit:
    """What a new minimum (0 for none), a protected slot or both would change. `year` is the plan's."""
    present = present_rule(tables.regulations, wbic, year, rules)
    proposed = LengthRule(
        present.rule.minimum_mm if minimum_mm is None else minimum_mm, slot_mm or present.rule.slot_mm
    )
    curve, growth_from = _newest(tables.growth_curves, wbic, (*LENGTHS, "length_cv"), "growth_from", "aged")
    line, weights_from = _newest(tables.length_weight_choices, wbic, ("ln_a", "b"), "level", "weighed")
    cohort = Cohort(
        lengths_mm=tuple(curve[name] for name in LENGTHS),
        k=(rules.female_k, rules.male_k),
        length_cv=curve["length_cv"],
        ln_a=line["ln_a"],
        b=line["b"],
        natural_mortality=rules.natural_mortality,
        vulnerable_mm=rules.vulnerable_mm,
        mature_mm=(rules.female_mature_mm, rules.male_mature_mm),
        adult_mm=rules.adult_length_mm,
    )
    lake = tables.lake_years.filter(col("wbic") == wbic).sort("year")
    angling = _rate(lake.filter(col("year") >= (present.since or 0)), "angling_exploitation_rate", USUAL_ANGLING_RATE)
    spearing = _rate(lake, "tribal_exploitation_rate", USUAL_SPEARING_RATE)
    fishing = cohort.calibrate(present.rule, angling.rate, spearing.rate, rules.release_mortality)
    before = cohort.outcome(present.rule, fishing)
    after = cohort.outcome(proposed, fishing)
    not_reached = fishing.effort >= MOST_MORTALITY
    return SizeLimit(present, proposed, before, after, angling, spearing, growth_from, weights_from, not_reached)


def present_rule(regulations: pl.DataFrame | None, wbic: int, year: int, rules: SizeLimitRules) -> PresentRule:
    """That of the settings; else the newest on record, if it can be read with certainty; else a 15 in minimum."""
    recorded = _recorded_rule(regulations, wbic, year)
    if rules.present_minimum is None and rules.present_slot is None:
        return recorded
    minimum_mm = recorded.rule.minimum_mm if rules.present_minimum is None else parse_length(rules.present_minimum)
    slot_mm = None if rules.present_slot is None else parse_slot(rules.present_slot)
    return PresentRule(LengthRule(minimum_mm, slot_mm), "setting")


def _recorded_rule(regulations: pl.DataFrame | None, wbic: int, year: int) -> PresentRule:
    """The newest rule that has begun and not ended. Several rows of one year are parts of one rule."""
    assumed = PresentRule(USUAL_RULE, "assumed")
    if regulations is None:
        return assumed
    begun = col("year").fill_null(0)
    standing = regulations.filter(col("wbic") == wbic, begun <= year, col("last_year").fill_null(year) >= year)
    rows = standing.filter(begun == begun.max())
    words = rows["regulation"].drop_nulls().to_list()
    words += [f"minimum {mm:g} mm" for mm in rows["minimum_length_mm"].drop_nulls()]
    if not words:
        return assumed
    record = "; ".join(dict.fromkeys(words))
    if rule := read_rule(record):
        return PresentRule(rule, "regulations", since=rows["year"][0])
    return PresentRule(USUAL_RULE, "assumed", unread=record)


def _newest(
    table: pl.DataFrame, wbic: int, names: tuple[str, ...], level: str, fish: str
) -> tuple[dict[str, float], str]:
    """The lake's newest values of the columns `names` and whose fish gave them, or else the mean of all lakes."""
    newest = table.drop_nulls(names).sort("wbic", "year").unique("wbic", keep="last", maintain_order=True)
    if newest.is_empty():
        raise DataError(f"A size limit needs {fish} fish, and this run has too few. Add them, and run again.")
    own = newest.filter(col("wbic") == wbic)
    if own.is_empty():
        return newest.select(names).mean().row(0, named=True), "region"
    return own.select(names).row(0, named=True), own[level][0]


def _rate(lake: pl.DataFrame, name: str, usual: float) -> Rate:
    known = lake.drop_nulls(name).tail(NEWEST_RATES)
    return Rate(sum(known[name]) / known.height if known.height else usual, tuple(known["year"]))
