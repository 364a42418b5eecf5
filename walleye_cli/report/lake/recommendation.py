"""The recommended harvest of one lake for the public: its arithmetic, and why it differs from the last harvest."""

from collections.abc import Iterator

from walleye_cli import reasons
from walleye_cli.reasons.plan import TOO_FEW_TO_HARVEST
from walleye_cli.report.lake import past_harvest
from walleye_cli.report.lake.dossier import Dossier, Row
from walleye_cli.report.lake.past_harvest import Harvest
from walleye_cli.report.walkthrough.plan import share
from walleye_cli.text import figure, percent

# Two harvests are far apart when the larger is this many times the smaller.
_FAR = 1.5


def reason(lake: Dossier) -> str:
    """What sets the recommended harvest, or why it is 0 or missing."""
    plan = lake.plan
    if plan is None:
        return "There is no recommended harvest for this lake."
    if plan["recommended_fish"] is None:
        return f"There is no recommended harvest: {plan['reason']}."
    said = _why_none(lake, plan) if plan["reason"] else _arithmetic(lake, plan)
    return " ".join(said)


def _why_none(lake: Dossier, plan: Row) -> Iterator[str]:
    why = reasons.messages(plan, "reason")[0]
    text = why.text
    if why.code == TOO_FEW_TO_HARVEST.code:
        unfished = plan["floor_per_ha"] * plan["area_ha"]
        text = TOO_FEW_TO_HARVEST.message(f"{plan['adults']:,.0f}", f"{unfished:,.0f}").text
        text += f" ({plan['floor_per_ha']:.2f} per {lake.units.area}"
        text += ", more than usual because adults or young fish have fallen)" if plan["floor_raised"] else ")"
    yield f"None is recommended for {plan['year']}: {text}."
    if plan["age0_trend"] == "failed" and plan["recruitment"] is None and plan["rule"] == "ramp":
        yield "A stocked lake would be treated differently, and these records do not class this lake as one."


def _arithmetic(lake: Dossier, plan: Row) -> Iterator[str]:
    mass = lake.units.mass
    yield f"Adults are forecast to grow by {figure(plan['production_kg'])} {mass} in {plan['year']}."
    each = f"{plan['mean_fish_kg']:.2f} {mass} a fish"
    if plan["rule"] == "production":
        within = plan["within_production_fish"]
        low_end = figure(within * plan["mean_fish_kg"])
        yield f"The low end of that forecast, {low_end} {mass}, is {int(within):,} fish at {each}."
    else:
        left = plan["full_fish"]
        yield f"{percent(plan['target'])} of that, at {each}, is {int(left):,} fish."
        if plan["stock_share"] < 1:
            left *= plan["stock_share"]
            floor, goal = (f"{plan[name] * plan['area_ha']:,.0f}" for name in ("floor_per_ha", "goal_per_ha"))
            part = share(plan["stock_share"])
            yield (
                f"The {plan['adults']:,.0f} adults forecast are {part} of the way from the {floor} kept unfished to "
                f"the goal of {goal}, so it is cut to {part}: {int(left):,} fish."
            )
        if plan["recruitment_share"] < 1:
            left *= plan["recruitment_share"]
            yield f"Recruitment has failed, so it is cut to {percent(plan['recruitment_share'])}: {int(left):,} fish."
    if plan["limited_by"] == "number":
        yield "It is held to its ceiling, in case there are fewer adults than forecast."


def against_last_harvest(lake: Dossier) -> str:
    """One sentence on why the recommended harvest is far from the last one, where it is."""
    plan, last = lake.plan, past_harvest.last(lake)
    if plan is None or plan["recommended_fish"] is None or last is None:
        return ""
    fish, then = plan["recommended_fish"], f"the {last.year} harvest of {last.in_words} fish"
    if last.fish > _FAR * fish:
        return f"The recommendation is far below {then}, because {_why_less(lake, plan, last)}."
    if fish > _FAR * last.fish:
        return f"The recommendation is far above {then}, because {_why_more(plan, last)}."
    return ""


def _why_less(lake: Dossier, plan: Row, last: Harvest) -> str:
    cause = {
        "recruitment": "recruitment has failed",
        "stock": f"adults are below the goal{' and the stock is declining' * bool(plan['floor_raised'])}",
        "number": "it must stay within the limit even if adults are far fewer than forecast",
        "production": "it is held to a part of the growth that is forecast",
    }[plan["limited_by"]]
    if not plan["recommended_fish"] or last.long is None or last.fish < 1.1 * last.long:
        return cause
    sizes = f"only {last.long:,} of those were {lake.adult_length} and over, the size that it is worked out for"
    return f"{cause}, and {sizes}" if last.long > _FAR * plan["recommended_fish"] else sizes


def _why_more(plan: Row, last: Harvest) -> str:
    if not last.whole:
        return "part of that year's harvest was not counted"
    adults = last.row["adults"]
    if adults and plan["adults"] > _FAR * adults:
        return f"{plan['adults']:,.0f} adults are forecast, against {adults:,.0f} then"
    return "it follows from the adults and their growth, and not from how much people fished; it is no target to reach"
