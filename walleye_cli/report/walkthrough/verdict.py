"""The verdict, and what stands against it."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from walleye_cli import reasons
from walleye_cli.report import caveat, provisional, verdicts
from walleye_cli.report.next_data import NEW_ADULTS
from walleye_cli.report.numeric_limit import counts_all_adults, limit_columns
from walleye_cli.report.recommended import RATIO_IS_A_LIMIT
from walleye_cli.report.walkthrough.parts import LakeYear
from walleye_cli.tables.method_names import second_opinion
from walleye_cli.text import chance, number, percent

col = pl.col


def verdict(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str]:
    rules, production = it.settings.status, result["production_kg_ha"]
    over = verdicts.WORDS[result["overharvested"]]
    over += f" ({caveat.WORD})" * provisional.holds(result)
    if result["y_over_p"] is not None:
        yield (
            f"Y/P = {result['yield_kg_ha']:.4f} / {production:.4f} = {result['y_over_p']:.3f}, "
            f"against {rules.threshold:g}: {over}."
        )
        reference = it.rows("kobe_quadrants", span="year")["biomass_reference_kg_ha"][0]
        origin = "as set" if rules.biomass_reference_kg_ha else "the median of all lake-years with a Y/P"
        low = "below" if result["biomass_kg_ha"] < reference else "not below"
        yield f"B = {result['biomass_kg_ha']:.3f} is {low} {reference:.3f} {it.units.rate}, {origin}."
        yield f"Quadrant: {result['quadrant']}."
        if not result["overharvested"]:
            yield RATIO_IS_A_LIMIT
    else:
        yield f"No Y/P: {result['reason']}."
        if (least := result["y_over_p_minimum"]) is not None:
            yield f"Known yield / P = {least * production:.4f} / {production:.4f} = {least:.3f}, a minimum: {over}."
    yield from _other_method(it, result)
    yield from _by_number(it, result)
    if result.get("angler_hours") is not None:
        rate = (
            "" if result["catch_per_hour"] is None else f", and caught {result['catch_per_hour']:.3f} walleye an hour"
        )
        yield f"Anglers fished {result['angler_hours']:,.0f} hours{rate}."
    if (sure := it.row("intervals")).get("overharvest_probability") is not None:
        yield (
            f"{percent(it.settings.intervals.level)} interval of Y/P: {number(sure['y_over_p_low'])} to "
            f"{number(sure['y_over_p_high'])}. Chance of overharvest: {chance(sure['overharvest_probability'])}."
        )
        if sure.get("left_out"):
            yield f"The intervals leave out {sure['left_out']}."
    if production is not None:
        yield NEW_ADULTS
    if not sure and production is not None:
        yield f"This run drew no intervals for this lake-year. `walleye run --year {it.year}` does."
    if sure.get("collect_next"):
        yield f"To be surer, {sure['collect_next']}."


def _by_number(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str]:
    rate_column, fish_column = limit_columns(result)
    if (rate := result[rate_column]) is None:
        return
    adults, cut, harvest = result["adults"], it.units.mm(it.settings.survey.adult_length_mm), it.rows("harvest")
    parts = harvest.select("fishery", fish_column).rows() if fish_column in harvest else []
    which = f"fish of {cut} or more"
    if counts_all_adults(result):
        which = f"adults (every speared fish, and angled fish that are mature or {cut} or more)"
    if parts:
        yield f"The numeric limit counts {which}: {' + '.join(f'{fish:,.1f} {name}' for name, fish in parts)}."
    yield (
        f"Exploitation = {rate * adults:,.1f} / {adults:,.1f} adults = {rate:.1%}: "
        f"{'over' if result['over_numeric_limit'] else 'within'} the {percent(it.settings.status.numeric_limit)} limit."
    )
    if parts:
        yield f"  {', '.join(f'{name} {fish / adults:.1%}' for name, fish in parts).capitalize()}."
    if counts_all_adults(result) and f"{result['exploitation_rate']:.1%}" != f"{rate:.1%}":
        yield f"  Fish of {cut} or more alone, as in exploitation_rate, are {result['exploitation_rate']:.1%}."


def _other_method(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str]:
    if result.get("other_production_kg_ha") is None:
        return
    other = second_opinion(it.settings.production.method)
    ratio = "" if result["other_y_over_p"] is None else f" and Y/P = {result['other_y_over_p']:.3f}"
    yield f"With production.method={other}, P = {result['other_production_kg_ha']:.4f} {it.units.rate}/year{ratio}."
    if result["unsettled"]:
        yield f"The verdict is {verdicts.UNSETTLED}. {result['why_unsettled']}."


def remedies(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str]:
    codes = [why.code for why in reasons.messages(result, "reason")]
    for remedy in dict.fromkeys(reasons.remedy(code, it.settings.stored) for code in codes):
        if remedy:
            yield f"- {remedy}."


def flags(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str]:
    for message in reasons.messages(result, "flags"):
        flag, remedy = it.units.text(message.data), reasons.remedy(message.code, it.settings.stored)
        yield f"- {flag}. {remedy}." if remedy else f"- {flag}"
