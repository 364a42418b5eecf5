"""The harvest that people adopted for a lake, in public words. Each function takes a row of `plan_steps`.

Pages keep the word "adopted" for this figure, and never use it of the legal safe harvest.
"""

from collections.abc import Iterator

from walleye_cli import reasons
from walleye_cli.reasons.plan import ADOPTED_OVER_CEILING, ADOPTED_WITHOUT_REASON, RECOMMENDATION_MOVED
from walleye_cli.report import standing
from walleye_cli.report.lake.dossier import Row
from walleye_cli.text import plural, printable

_LONGEST_REASON = 240


def is_adopted(plan: Row | None) -> bool:
    return plan is not None and plan.get("adopted_fish") is not None


def follows_advice(plan: Row | None) -> bool:
    """The adopted figure is the recommended one, so a page shows one figure."""
    return plan is not None and is_adopted(plan) and plan["adopted_fish"] == plan["recommended_fish"]


def in_full(plan: Row | None, longest: int | None = _LONGEST_REASON) -> str:
    """The adopted figure, the advice beside it, and the remarks. Empty if none was adopted."""
    if plan is None or not is_adopted(plan):
        return ""
    advice = ""
    if plan["recommended_fish"] is not None and not standing.zero_is_no_finding(plan):
        ours = "the rough guide" if standing.is_rough(plan) else "the recommendation"
        advice = f", the same as {ours}" if follows_advice(plan) else f"; {ours} is {plan['recommended_fish']:,}"
    figure = f"The adopted harvest for {plan['year']} is {plural(plan['adopted_fish'], 'adult')}{advice}."
    return " ".join([figure, *remarks(plan, longest), "It is not the legal safe harvest."])


def remarks(plan: Row | None, longest: int | None = _LONGEST_REASON) -> Iterator[str]:
    """The reason given, cut to `longest` characters, and what the plan flags about the figure."""
    if plan is None or not is_adopted(plan):
        return
    flags = {flag.code: flag for flag in reasons.messages(plan, "flags")}
    if reason := printable(" ".join((plan["adopted_reason"] or "").split())):
        if longest and len(reason) > longest:
            yield f"The reason given begins: “{reason[:longest].rstrip()}…”"
        else:
            yield f"Reason given: “{reason}”{'' if reason[-1] in '.!?' else '.'}"
    elif ADOPTED_WITHOUT_REASON.code in flags:
        yield "No reason is on record for the difference from the recommendation."
    if ADOPTED_OVER_CEILING.code in flags:
        yield f"The adopted harvest is over the ceiling of {plural(plan['ceiling_fish'], 'adult')}."
    if moved := flags.get(RECOMMENDATION_MOVED.code):
        then, now, _ = moved.values
        yield f"Since it was adopted, the recommendation has moved from {then} to {now}. The adopted figure stands."
