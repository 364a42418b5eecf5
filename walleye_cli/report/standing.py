"""A lake's condition as every page words it, from its row of `plan_steps`.

The tables keep the plain `condition`. Pages word it more finely in two cases:

    survey first    `evidence` is "old or none", so the forecast says little of this lake
    near the goal   a recent estimate is on one side of the goal, and the forecast on the other

And "never estimated" reads "no usable estimate" where the lake has estimates that are all left out. The row of
`harvest_plan` that only points to a lake's chain reads "part of a chain".

A run of an earlier release has no `evidence`, and is never "survey first".
"""

from collections.abc import Mapping
from typing import Any

from walleye_cli.messages import SEPARATOR
from walleye_cli.reasons.outlook import EARLIER_LEFT_OUT, NEWEST_NOT_USED
from walleye_cli.reasons.plan import IN_CHAIN
from walleye_cli.reasons.reading import ESTIMATE_OF_OTHER_WATER

Row = Mapping[str, Any]
NEVER_ESTIMATED, SURVEY_FIRST, NEAR_GOAL = "never estimated", "survey first", "near the goal"
NONE_USABLE, MEMBER = "no usable estimate", "part of a chain"
_LEFT_OUT = {reason.code for reason in (NEWEST_NOT_USED, EARLIER_LEFT_OUT, ESTIMATE_OF_OTHER_WATER)}
# The age, in the year of the plan, up to which a survey speaks of the lake today.
RECENT_YEARS = 5
# A forecast within this share of the goal is close to it.
_CLOSE = 0.05
# What still stands beside "survey first". Only a warning on its young can make such a lake "declining".
_STANDS = {
    NEVER_ESTIMATED: NEVER_ESTIMATED,
    NONE_USABLE: NONE_USABLE,
    "no forecast": "no forecast",
    "recruitment failed": "recruitment failed",
    "declining": "young fish fell",
}


def condition(row: Row) -> str:
    if is_member(row):
        return MEMBER
    plain = NONE_USABLE if row["condition"] == NEVER_ESTIMATED and left_out(row) else row["condition"]
    if survey_first(row):
        return f"{SURVEY_FIRST} ({_STANDS[plain]})" if plain in _STANDS else SURVEY_FIRST
    return NEAR_GOAL if near_goal(row) else plain


def counted_as(condition: str | None, evidence: str | None) -> str | None:
    """The heading under which every page counts a lake. Old evidence cannot place it against its goal."""
    return SURVEY_FIRST if evidence == "old or none" and condition in ("at goal", "below goal") else condition


def is_member(row: Row) -> bool:
    """The row only points to its chain's. It is no lake of the plan, and nothing counts it."""
    return row.get("reason_codes") == IN_CHAIN.code


def left_out(row: Row) -> bool:
    """The row's flags name an estimate that the forecast does not use."""
    return not _LEFT_OUT.isdisjoint((row.get("flag_codes") or "").split(SEPARATOR))


def survey_first(row: Row) -> bool:
    return row.get("evidence") == "old or none"


def is_rough(row: Row) -> bool:
    """Its figures are a rough guide, and no page sets them in bold."""
    return survey_first(row) or row["condition"] == NEVER_ESTIMATED


def zero_is_no_finding(row: Row) -> bool:
    return survey_first(row) and row["recommended_fish"] == 0


def near_goal(row: Row) -> bool:
    if row["condition"] not in ("at goal", "below goal") or not (row.get("estimate") and row.get("goal_per_ha")):
        return False
    recent = row["year"] - row["estimate_year"] <= RECENT_YEARS
    estimate_meets_goal = row["estimate"] / row["area_ha"] >= row["goal_per_ha"]
    return recent and estimate_meets_goal != (row["condition"] == "at goal")


def close_to_goal(row: Row) -> bool:
    return abs(row["density_per_ha"] - row["goal_per_ha"]) < _CLOSE * row["goal_per_ha"]


def why_survey_first(row: Row) -> str:
    year = row["estimate_year"]
    adults = f"Adults were last estimated in {year}" if year else "There is no estimate of adults to go on"
    return f"{adults}, and no recent autumn survey fills the gap, so the figures are a rough guide."


def why_near_goal(row: Row) -> str:
    if row["condition"] == "at goal":
        return f"The {row['estimate_year']} estimate of adults is below the goal, though the forecast meets it."
    return f"The {row['estimate_year']} estimate of adults meets the goal, though the forecast is below it."


def figure(row: Row) -> int | None:
    """The season's harvest in adults: the adopted figure, or else the recommended one."""
    adopted = row.get("adopted_fish")
    return row["recommended_fish"] if adopted is None else adopted
