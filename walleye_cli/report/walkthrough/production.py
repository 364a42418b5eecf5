"""Biomass and production, by either method."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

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
    for sex in ("female", "male"):
        yield (
            f"  {sex.capitalize()}s: L4 = {curve[f'{sex}_4_mm']:.1f} mm, L10 = {curve[f'{sex}_10_mm']:.1f} mm, "
            f"K = {it.settings['growth'][f'{sex}_k']:g}."
        )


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
                else f"ln g = {fit['ln_a']:.6f} + {fit['b']:.6f} ln mm, R-squared {fit['r_squared']:.3f}"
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
    sampled = ages["fish_sampled"].sum()
    base = sampled if rules["apportion"] == "whole" else it.rows("sample_by_length")["adults"].sum()
    counted = "fish" if rules["apportion"] == "whole" else "adults"
    yield f"{result['fish_sampled']:,} fish were measured."
    yield f"The key makes {sampled:,.2f} {counted} age {rules['min_age']}+."
    yield f"Number = {result['adults']:,.1f} adults x sampled / {base:,.2f} (apportion = {rules['apportion']})."
    yield f"B = number x mean kg / {result['area_ha']:,.2f} ha. G = ln(mean kg / mean kg of the row above)."
    yield "Mean B = (B + B of the row above) / 2 / the gap in years. P = G x mean B."
    yield grid(
        ages,
        age=("age", "d"),
        fish_sampled=("sampled", ",.3f"),
        number=("number", ",.3f"),
        mean_weight_kg=("mean kg", ".4f"),
        biomass_kg_ha=("B kg/ha", ".4f"),
        mean_biomass_kg_ha=("mean B", ".4f"),
        growth=("G", ".4f"),
        production_kg_ha=("P kg/ha", ".4f"),
    )
    yield _totals(result)


def from_growth(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str | Grid]:
    bins, n = it.rows("production_by_length"), col("adults_sampled")
    if bins.is_empty() or result["production_kg_ha"] is None:
        return
    bins = bins.with_columns(all_kg=n * col("mean_weight_kg"), all_gain_kg=n * col("gain_kg"))
    sampled, weight, gain = bins.select(col("adults_sampled", "all_kg", "all_gain_kg").sum()).row(0)
    z, b = it.settings["growth"]["mortality"], it.row("length_weight_choices")["b"]
    made, per_area = (1 + math.exp(-z)) / 2, f"{result['adults']:,.1f} adults / {result['area_ha']:,.2f} ha"
    yield "The spring's adults, by sex and length. Those of unknown sex are shared between the sexes by length."
    yield "Growth is the curve's next year, for a fish of that length, averaged over the ages that it may have."
    yield f"Gain = mean kg x ((1 + growth / length)^{b:.4f} - 1)."
    yield grid(
        bins,
        sex=("sex", ""),
        length_mm=("length mm", ".1f"),
        adults_sampled=("sampled", ",.3f"),
        mean_weight_kg=("mean kg", ".4f"),
        increment_mm=("growth mm", ".2f"),
        gain_kg=("gain kg", ".4f"),
        all_kg=("sampled x kg", ",.3f"),
        all_gain_kg=("sampled x gain", ",.3f"),
    )
    yield f"Fish that die in the year make half their gain, so (1 + exp(-{z:g})) / 2 = {made:.4f} of it is made."
    yield f"B = {per_area} x {weight:,.3f} kg / {sampled:,.3f} sampled."
    yield f"P = {per_area} x {gain:,.3f} kg / {sampled:,.3f} sampled x {made:.4f}."
    yield _totals(result)


def _totals(result: Mapping[str, Any]) -> str:
    return (
        f"B = {result['biomass_kg_ha']:.4f} kg/ha; P = {result['production_kg_ha']:.4f} kg/ha/year; "
        f"P/B = {result['p_over_b']:.3f}."
    )
