"""The advice for the surveyed year, and the outlook."""

from collections.abc import Iterator, Mapping
from statistics import NormalDist
from typing import Any

from walleye_cli.report.walkthrough.parts import LakeYear
from walleye_cli.tables.columns import NOT_LEGAL
from walleye_cli.text import odds, percent, plural


def advice(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str]:
    row = it.row("advice")
    if row.get("target_limited_by") is None:
        return
    rules, mean = it.settings["advice"], row["mean_fish_kg"]
    limit, low = it.settings["status"]["numeric_limit"], it.row("intervals")["safe_yield_kg_ha"] * result["area_ha"]
    yield f"Production = P x {result['area_ha']:,.2f} {it.units.areas} = {row['production_kg']:,.1f} {it.units.mass}."
    yield f"Numeric limit = {percent(limit)} x {row['adults']:,.1f} adults = {row['limit_fish']:,.1f} fish."
    target = rules["target"] * row["production_kg"]
    for level, kg, origin in (
        ("target", target, f"Target = {rules['target']:g} x production"),
        ("safe", low, f"With a {odds(rules['risk'])} risk, production in the draws is under"),
    ):
        yield f"{origin}: {kg:,.1f} {it.units.mass} / {mean:.4f} {it.units.mass} a fish = {kg / mean:,.1f} fish."
        yield f"  Within both limits: {row[f'{level}_fish']:,.1f} fish, limited by {row[f'{level}_limited_by']}."
    yield f"These are totals for both fisheries, for the stock of {it.year}. {NOT_LEGAL}."


def outlook(it: LakeYear) -> Iterator[str]:
    if not (row := it.row("forecasts", wbic=it.wbic)):
        return
    if row["adults"] is None:
        yield f"For spring {row['year']}: {row['reason']}."
        return
    risk, limit = it.settings["advice"]["risk"], it.settings["status"]["numeric_limit"]
    level = it.settings["intervals"]["level"]
    units = it.units
    newest = f", the newest {row['estimate']:,.0f} in {row['estimate_year']}" if row["estimates"] else ""
    yield f"For spring {row['year']}, from {plural(row['estimates'], 'estimate')} of this lake{newest}."
    yield (
        f"Adults = {row['area_ha']:,.2f} {units.areas} x {row['usual_per_ha']:.4f} per {units.area}, "
        "usual for its size, "
        f"x {row['age0_factor']:.4f} for its age-0 catch x {row['group_factor']:.4f} for its recruitment code "
        f"x {row['own_factor']:.4f} for its own estimates = {row['adults']:,.1f}."
    )
    yield f"{percent(level)} interval: {row['adults_low']:,.0f} to {row['adults_high']:,.0f}."
    yield f"Production = adults x {row['gain_kg']:.4f} {units.mass} each = {row['production_kg']:,.1f} {units.mass}."
    z = NormalDist().inv_cdf(risk) * row["lower_tail"]
    yield f"A {odds(risk)} risk is {-z:.4f} standard deviations down, for errors have a long lower tail."
    yield (
        f"Within {percent(limit)} of adults: {limit:g} x {row['adults']:,.1f} x exp({z:.4f} x {row['adults_sd']:.4f}) "
        f"= {row['numeric_safe_fish']:,.1f} fish."
    )
    yield (
        f"Within production: {row['production_kg']:,.1f} x exp({z:.4f} x {row['production_sd']:.4f}) "
        f"/ {row['mean_fish_kg']:.4f} {it.units.mass} a fish = {row['within_production_fish']:,.1f} fish."
    )
    yield (
        f"Advised: the smaller, rounded down, is {row['advised_fish']:,.0f} fish for both fisheries, "
        f"limited by {row['limited_by']}. {NOT_LEGAL}."
    )
    if row["flags"]:
        yield f"Cautions: {row['flags']}."
