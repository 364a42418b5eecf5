"""The harvest rule of methods/outlook/harvest_rule.py in words, for every page.

`why` is for any reader, and `steps` for one with a calculator. Each function takes a row of `plan_steps` that has been
through `units.convert`.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from walleye_cli.reasons.plan import TOO_FEW_TO_HARVEST
from walleye_cli.report import caveat, estimates, standing
from walleye_cli.report.units import Units
from walleye_cli.text import figure, percent, plural

Row = Mapping[str, Any]
_FRACTIONS = {
    0.03: "under a tenth",
    1 / 10: "about a tenth",
    1 / 5: "about a fifth",
    1 / 4: "about a quarter",
    1 / 3: "about a third",
    2 / 5: "about two fifths",
    1 / 2: "about half",
    3 / 5: "about three fifths",
    2 / 3: "about two thirds",
    3 / 4: "about three quarters",
    4 / 5: "about four fifths",
    9 / 10: "about nine tenths",
    0.97: "over nine tenths",
}


def why(row: Row, units: Units) -> str:
    """What sets the recommended harvest, or why it is 0 or missing."""
    if standing.zero_is_no_finding(row):
        return f"{caveat.NO_FINDING.capitalize()}. The forecast is only a rough guide."
    return " ".join(_why_none(row, units) if row["reason"] else _why_so_many(row, units))


def _why_none(row: Row, units: Units) -> Iterator[str]:
    said = row["reason"]
    if row["reason_codes"] == TOO_FEW_TO_HARVEST.code:
        unfished = row["floor_per_ha"] * row["area_ha"]
        said = TOO_FEW_TO_HARVEST.message(f"{row['adults']:,.0f}", f"{unfished:,.0f}").text
        said += f" ({row['floor_per_ha']:.2f} per {units.area}{_if_raised(row)})"
    yield f"{said[0].upper()}{said[1:]}."
    failed = row["age0_trend"] == "failed" and row["rule"] == "ramp"
    if failed and row["recommended_fish"] == 0 and row["recruitment"] is None:
        yield "A stocked lake would be treated differently, and these records do not class this lake as one."


def _why_so_many(row: Row, units: Units) -> Iterator[str]:
    yield f"Adults are forecast to grow by {figure(row['production_kg'])} {units.mass} in {row['year']}."
    each = f"{row['mean_fish_kg']:.2f} {units.mass} a fish"
    if row["rule"] == "production":
        within = row["within_production_fish"]
        low_end = figure(within * row["mean_fish_kg"])
        yield f"The low end of that forecast, {low_end} {units.mass}, is {int(within):,} fish at {each}."
    else:
        fish = row["full_fish"]
        yield f"The full harvest is {percent(row['target'])} of that: at {each}, {int(fish):,} fish."
        if row["stock_share"] < 1:
            fish *= row["stock_share"]
            yield from _below_goal(row, fish)
        if row["recruitment_share"] < 1:
            fish *= row["recruitment_share"]
            yield (
                f"Recruitment has failed, so the harvest is cut to {percent(row['recruitment_share'])}: "
                f"{int(fish):,} fish."
            )
    if row["limited_by"] == "number":
        yield "It is held to its ceiling, in case there are fewer adults than forecast."


def _below_goal(row: Row, fish: float) -> Iterator[str]:
    """The two fractions differ where there is a floor, so that is given too."""
    adults, share = row["adults"], row["stock_share"]
    floor, goal = row["floor_per_ha"] * row["area_ha"], row["goal_per_ha"] * row["area_ha"]
    never_none_or_all = min(max(share, 0.01), 0.99)
    yield (
        f"The lake is forecast to have {_fraction(adults / goal)} as many adults as its goal "
        f"({adults:,.0f} against {goal:,.0f}), "
        f"so the harvest is {_fraction(share)} of the full one ({never_none_or_all:.0%}): {int(fish):,} fish."
    )
    if floor:
        yield f"It falls to none at {floor:,.0f} adults{_if_raised(row)}."


def _if_raised(row: Row) -> str:
    return ", more than usual because adults or young fish have fallen" if row["floor_raised"] else ""


def _fraction(share: float) -> str:
    """0.47 is "about half"."""
    return _FRACTIONS[min(_FRACTIONS, key=lambda fraction: abs(fraction - share))]


def against_goal(row: Row, units: Units) -> str:
    """Such as "2.1 adults per acre, below the goal of 3.0". No side is taken on a small difference."""
    density, goal = row["density_per_ha"], row["goal_per_ha"]
    if standing.close_to_goal(row):
        side, decimals = "close to", 1
    else:
        side = "below" if density < goal else "above"
        decimals = next((n for n in (1, 2) if round(density, n) != round(goal, n)), 3)
    whose = "a stocked lake's" if row["recruitment"] == "stocked" else "the"
    return f"{density:.{decimals}f} adults per {units.area}, {side} {whose} goal of {goal:.{decimals}f}"


def condition(row: Row, units: Units) -> str:
    """The evidence for the lake's condition."""
    if standing.survey_first(row) and row["condition"] != "no forecast":
        return standing.why_survey_first(row)
    if row["condition"] == "never estimated":
        none = (
            "No estimate of its adults could be used"
            if standing.left_out(row)
            else "Its adults have never been estimated"
        )
        return f"{none}, so its figures are a rough guide."
    if row["condition"] == "no forecast":
        return "Without the lake's area there is no forecast."
    evidence = []
    if row["age0_trend"] in ("failed", "falling"):
        evidence.append(f"the autumn catch of young fish has {'failed' if row['age0_trend'] == 'failed' else 'fallen'}")
    if row["adults_fell"]:
        evidence.append(
            f"adults fell from {row['earlier_estimate']:,.0f} in {row['earlier_year']} "
            f"to {row['estimate']:,.0f} in {row['estimate_year']}{estimates.if_earlier_is_doubted(row)}"
        )
    evidence.append(f"the forecast is {against_goal(row, units)}")
    sentence = "; ".join(evidence)
    near = f"{standing.why_near_goal(row)} " if standing.near_goal(row) else ""
    return f"{near}{sentence[0].upper()}{sentence[1:]}."


def steps(row: Row, units: Units) -> Iterator[str]:
    """The arithmetic from the forecast and the ceiling to the recommended harvest."""
    if row["recommended_fish"] is None:
        return
    result = "A rough guide" if standing.survey_first(row) else "Recommended"
    adults = plural(row["recommended_fish"], "adult")
    if row["rule"] == "production":
        yield f"With advice.rule = production, the harvest within production is {row['within_production_fish']:,.1f}."
        yield f"{result}: the smaller of that and the ceiling, rounded down, is {adults}."
        return
    density, goal, floor = row["density_per_ha"], row["goal_per_ha"], row["floor_per_ha"]
    stocked = row["recruitment"] == "stocked"
    yield f"Density = {row['adults']:,.1f} / {row['area_ha']:,.2f} {units.areas} = {density:.4f} per {units.area}."
    if row["floor_raised"]:
        yield f"Adults or young have fallen, so the floor is raised to {floor:.4f} per {units.area}."
    yield (
        f"Stock share, between the floor and the goal{' of a stocked lake' if stocked else ''}: "
        f"({density:.4f} - {floor:.4f}) / ({goal:.4f} - {floor:.4f}), kept from 0 to 1 = {row['stock_share']:.4f}."
    )
    if stocked:
        cause = "the lake is stocked"
    else:
        cause = "recruitment has failed" if row["age0_trend"] == "failed" else "no survey shows that it has failed"
    yield f"Recruitment share = {row['recruitment_share']:g}, since {cause}."
    ramped = row["full_fish"] * row["stock_share"] * row["recruitment_share"]
    yield (
        f"Rule: {row['target']:g} x {row['production_kg']:,.1f} {units.mass} x {row['stock_share']:.4f} "
        f"x {row['recruitment_share']:g} / {row['mean_fish_kg']:.4f} {units.mass} a fish = {ramped:,.1f}."
    )
    yield f"{result}: that, rounded down and at most the ceiling, is {adults}."
