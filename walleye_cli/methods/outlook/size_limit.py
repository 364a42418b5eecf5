"""A new length rule on one lake against its present one, from a run's stored tables and per_recruit.py.

Effort is fitted so that the present rule gives the harvest rate that the projection starts from, and is held. A new
minimum replaces the present minimum, and a new slot the present slot; the part that is not given stays. This is a model
with no real test.
"""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.length_rules import LengthRule, parse_limits, read_clauses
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
# Chosen, not fitted: an assumed rule is in doubt if anglers would have to keep over this share of legal fish a year.
MOST_LEGAL_SHARE = 0.5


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
    past: Rate | None = None,
    left_out: tuple[str, ...] = (),
) -> SizeLimit:
    """What a new minimum (0 for none), a protected slot or both would change. `year` is the plan's.

    `past` is the share of adults that the projection takes as harvested. The two fisheries' rates only divide it.
    """
    present = present_rule(tables.regulations, wbic, year, rules)
    proposed = present.rule.changed(minimum_mm, slot_mm)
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
    if past and past.years:
        lake = lake.filter(col("year").is_in(past.years))
    angling = _rate(lake, "angling_exploitation_rate", USUAL_ANGLING_RATE)
    spearing = _rate(lake, "tribal_exploitation_rate", USUAL_SPEARING_RATE)
    adult_rate = past.rate if past else None
    fishing = cohort.calibrate(present.rule, angling.rate, spearing.rate, rules.release_mortality, adult_rate)
    before = cohort.outcome(present.rule, fishing)
    after = cohort.outcome(proposed, fishing)
    not_reached = fishing.effort >= MOST_MORTALITY
    legal_share = 1 - math.exp(-fishing.effort)
    in_doubt = present.source == "assumed" and legal_share > MOST_LEGAL_SHARE
    return SizeLimit(
        present,
        proposed,
        before,
        after,
        angling,
        spearing,
        growth_from,
        weights_from,
        not_reached,
        legal_share,
        in_doubt,
        left_out,
    )


def present_rule(regulations: pl.DataFrame | None, wbic: int, year: int, rules: SizeLimitRules) -> PresentRule:
    """That of the settings; else the newest on record, if it can be read with certainty; else a 15 in minimum."""
    recorded = _recorded_rule(regulations, wbic, year)
    if rules.present_minimum is None and rules.present_slot is None:
        return recorded
    given = parse_limits(rules.present_minimum, rules.present_slot)
    rule = LengthRule(recorded.rule.minimum_mm).changed(given.minimum_mm, given.slot_mm)
    return PresentRule(rule, "setting", left_out=given.left_out)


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
    read = read_clauses(record)
    if read and read.minimum_mm is not None:
        bags = rows["bag_limit"].drop_nulls().to_list() if "bag_limit" in rows else []
        in_words = re.search("bag|da(y|ily)", record, re.IGNORECASE)
        left_out = (*read.left_out, *dict.fromkeys(f"bag limit {bag}" for bag in bags if not in_words))
        return PresentRule(LengthRule(read.minimum_mm, read.slot_mm), "regulations", rows["year"][0], left_out=left_out)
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
