"""From the forecast to the recommended harvest."""

from collections.abc import Iterator, Mapping
from statistics import NormalDist
from typing import Any

from walleye_cli.report import caveat, estimates, provisional, recommended, standing
from walleye_cli.report import rule_in_words as rule
from walleye_cli.report.walkthrough import chain
from walleye_cli.report.walkthrough.parts import Grid, LakeYear, grid
from walleye_cli.text import percent, plural


def forecast(it: LakeYear) -> Iterator[str | Grid]:
    if not (row := it.row("forecasts", wbic=it.wbic)):
        return
    if row["adults"] is None:
        yield f"For spring {row['year']}: {row['reason']}."
        return
    level = it.settings.intervals.level
    units = it.units
    newest = f", the newest {row['estimate']:,.0f} in {row['estimate_year']}" if row["estimates"] else ""
    yield f"For spring {row['year']}, from {plural(row['estimates'], 'estimate')} of this lake{newest}."
    yield from chain.estimates(it, before=row["year"])
    if (used := it.rows("forecast_estimates", wbic=it.wbic)).height:
        columns = {"year": ("year", "d"), "adults": ("adults", ",.0f"), "cv": ("CV", ".2f")}
        yield grid(used, **columns, expected=("the others suggest", ",.0f"), weight=("weight", ".2g"))
        yield "Each counts by its precision. Its weight is under 1 where the lake's other estimates contradict it."
    yield (
        f"Adults = {row['area_ha']:,.2f} {units.areas} x {row['usual_per_ha']:.4f} per {units.area}, "
        "usual for its size, "
        f"x {row['age0_factor']:.4f} for its age-0 catch and any warning on it "
        f"x {row['group_factor']:.4f} for its recruitment code "
        f"x {row['own_factor']:.4f} for its own estimates = {row['adults']:,.1f}."
    )
    yield f"{percent(level)} interval: {row['adults_low']:,.0f} to {row['adults_high']:,.0f}."
    yield f"Production = adults x {row['gain_kg']:.4f} {units.mass} each = {row['production_kg']:,.1f} {units.mass}."
    if cautions := recommended.cautions(it.row("plan_steps", wbic=it.wbic) or row):
        yield f"Cautions: {'; '.join(cautions)}."
    if warning := recommended.far_ahead([row], it.settings):
        yield f"Warning: {warning}"


def recommendation(it: LakeYear) -> Iterator[str]:
    if it.table("plan_steps") is None:
        yield recommended.NOT_IN_THIS_RUN
        return
    if it.row("lakes").get("managed") is False:
        yield recommended.NOT_MANAGED
    if not (plan := it.row("plan_steps", wbic=it.wbic)):
        return
    if plan["year"] != it.year + 1:
        yield f"This run looks ahead to {plan['year']}. `walleye run --year {it.year}` plans for {it.year + 1}."
    yield f"Condition: {standing.condition(plan)}. {rule.condition(plan, it.units)}"
    if fall := estimates.long_fall(it.rows("forecast_estimates", wbic=it.wbic).to_dicts(), plan):
        yield fall
    if plan["recommended_fish"] is None:
        yield f"There is no recommended harvest: {plan['reason']}."
        return
    yield from _low_ends(it, it.row("forecasts", wbic=it.wbic), plan)
    yield from rule.steps(plan, it.units)
    if provisional.holds(plan):
        yield f"{caveat.sentence('The recommended harvest is')} {caveat.HOW}"
    yield rule.why(plan, it.units)
    yield recommended.WHOSE


def _low_ends(it: LakeYear, row: Mapping[str, Any], plan: Mapping[str, Any]) -> Iterator[str]:
    """The ceiling, from the low end of the forecast `row`; and the low end of production, if the rule uses it."""
    limit = it.settings.status.numeric_limit
    z = NormalDist().inv_cdf(it.settings.advice.risk) * row["lower_tail"]
    yield recommended.ceiling(it.settings)
    yield f"That risk is {-z:.4f} standard deviations down, for errors have a long lower tail."
    yield (
        f"Ceiling = {limit:g} x {row['adults']:,.1f} x exp({z:.4f} x {row['adults_sd']:.4f}), "
        f"rounded down = {plural(plan['ceiling_fish'], 'adult')}."
    )
    if plan["rule"] == "production":
        yield (
            f"Low end of production = {row['production_kg']:,.1f} x exp({z:.4f} x {row['production_sd']:.4f}) "
            f"/ {row['mean_fish_kg']:.4f} {it.units.mass} a fish = {row['within_production_fish']:,.1f} fish."
        )
