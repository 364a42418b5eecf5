"""Biomass and production, by either method."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from walleye_cli.report.units import Units
from walleye_cli.report.walkthrough.parts import Grid, LakeYear, grid

col = pl.col
_LEVELS = {
    "lake_year": "this lake-year",
    "lake": "all years of this lake",
    "class": "its class",
    "region": "the region",
}


def _curves(it: LakeYear) -> Iterator[str]:
    if not (curve := it.row("growth_curves")):
        return
    yield (
        f"Curves: from {curve['fish_aged']:,} fish aged in this lake-year and "
        f"{curve['lake_fish_aged'] - curve['fish_aged']:,} in the lake's other years, drawn towards the region."
    )
    yield "Length at age t = L4 + (L10 - L4) x (1 - exp(-K (t - 4))) / (1 - exp(-6 K))."
    spec, unit = ".2f" if it.units.us else ".1f", it.units.length
    for sex in ("female", "male"):
        yield (
            f"  {sex.capitalize()}s: L4 = {curve[f'{sex}_4_mm']:{spec}} {unit}, "
            f"L10 = {curve[f'{sex}_10_mm']:{spec}} {unit}, "
            f"K = {it.settings['growth'][f'{sex}_k']:g}."
        )


def _regression(ln_a: float, b: float, units: Units) -> str:
    if units.us:
        ln_a += math.log(units.factor("weight_kg") / 1000) - b * math.log(units.factor("length_mm"))
    return f"ln {'lb' if units.us else 'g'} = {ln_a:.6f} + {b:.6f} ln {units.length}"


def fits(it: LakeYear) -> Iterator[str]:
    if it.by_growth:
        yield from _curves(it)
    for name, what in (("age_key", "Key"), ("length_weight", "Regression"))[it.by_growth :]:
        if not (choice := it.row(f"{name}_choices")):
            continue
        if choice["level"]:
            fit = it.row(f"{name}_fits", level=choice["level"], pool=choice["pool"])
            detail = (
                f"{fit['ages']} ages in {fit['bins']} length bins; see '{choice['pool']}' in age_keys.parquet"
                if name == "age_key"
                else f"{_regression(fit['ln_a'], fit['b'], it.units)}, R-squared {fit['r_squared']:.3f}"
            )
            yield f"{what}: from {_LEVELS[choice['level']]}, {fit['fish']:,} fish: {detail}."
        else:
            yield f"{what}: none is valid."
        if choice["passed_over"]:
            yield f"  Passed over: {choice['passed_over']}."


def published(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str | Grid]:
    ages, rules = it.rows("production_by_age"), it.settings["production"]
    if ages.is_empty():
        return
    units, mean = it.units, f"mean {it.units.mass}"
    sampled = ages["fish_sampled"].sum()
    base = sampled if rules["apportion"] == "whole" else it.rows("sample_by_length")["adults"].sum()
    counted = "fish" if rules["apportion"] == "whole" else "adults"
    yield f"{result['fish_sampled']:,} fish were measured."
    yield f"The key makes {sampled:,.2f} {counted} age {rules['min_age']}+."
    yield f"Number = {result['adults']:,.1f} adults x sampled / {base:,.2f} (apportion = {rules['apportion']})."
    yield f"B = number x {mean} / {result['area_ha']:,.2f} {units.areas}. G = ln({mean} / {mean} of the row above)."
    yield "Mean B = (B + B of the row above) / 2 / the gap in years. P = G x mean B."
    yield grid(
        ages,
        age=("age", "d"),
        fish_sampled=("sampled", ",.3f"),
        number=("number", ",.3f"),
        mean_weight_kg=(mean, ".4f"),
        biomass_kg_ha=(f"B {units.rate}", ".4f"),
        mean_biomass_kg_ha=("mean B", ".4f"),
        growth=("G", ".4f"),
        production_kg_ha=(f"P {units.rate}", ".4f"),
    )
    yield _totals(result, units)


def from_growth(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str | Grid]:
    bins, n = it.rows("production_by_length"), col("adults_sampled")
    if bins.is_empty() or result["production_kg_ha"] is None:
        return
    bins = bins.with_columns(all_kg=n * col("mean_weight_kg"), all_gain_kg=n * col("gain_kg"))
    sampled, weight, gain = bins.select(col("adults_sampled", "all_kg", "all_gain_kg").sum()).row(0)
    units, mean = it.units, f"mean {it.units.mass}"
    z, b = it.settings["growth"]["mortality"], it.row("length_weight_choices")["b"]
    made, per_area = (1 + math.exp(-z)) / 2, f"{result['adults']:,.1f} adults / {result['area_ha']:,.2f} {units.areas}"
    yield "The spring's adults, by sex and length. Those of unknown sex are shared between the sexes by length."
    yield "Growth is the curve's next year, for a fish of that length, averaged over the ages that it may have."
    yield f"Gain = {mean} x ((1 + growth / length)^{b:.4f} - 1)."
    yield grid(
        bins,
        sex=("sex", ""),
        length_mm=(f"length {units.length}", ".3f" if units.us else ".1f"),
        adults_sampled=("sampled", ",.3f"),
        mean_weight_kg=(mean, ".4f"),
        increment_mm=(f"growth {units.length}", ".4f" if units.us else ".2f"),
        gain_kg=(f"gain {units.mass}", ".4f"),
        all_kg=(f"sampled x {units.mass}", ",.3f"),
        all_gain_kg=("sampled x gain", ",.3f"),
    )
    yield f"Fish that die in the year make half their gain, so (1 + exp(-{z:g})) / 2 = {made:.4f} of it is made."
    yield f"B = {per_area} x {weight:,.3f} {units.mass} / {sampled:,.3f} sampled."
    yield f"P = {per_area} x {gain:,.3f} {units.mass} / {sampled:,.3f} sampled x {made:.4f}."
    yield _totals(result, units)


def _totals(result: Mapping[str, Any], units: Units) -> str:
    return (
        f"B = {result['biomass_kg_ha']:.4f} {units.rate}; P = {result['production_kg_ha']:.4f} {units.rate}/year; "
        f"P/B = {result['p_over_b']:.3f}."
    )
