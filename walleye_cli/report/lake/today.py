"""The lake today: the headline of its sheet, and the evidence under it."""

import math
from collections.abc import Iterator
from statistics import fmean

from walleye_cli import reasons
from walleye_cli.messages import Message, printed
from walleye_cli.reasons.plan import doubt_in_plan
from walleye_cli.reasons.public import Public
from walleye_cli.report import caveat, estimates, standing, verdicts
from walleye_cli.report.lake.dossier import Dossier, Row
from walleye_cli.report.lake.past_harvest import SURE
from walleye_cli.report.rule_in_words import against_goal
from walleye_cli.report.standing import RECENT_YEARS
from walleye_cli.text import percent, plural

# A forecast is far from an estimate when the larger is this many times the smaller.
_FAR = 1.5
_MOST_DOUBTS = 2
_TOO_FEW_YOUNG = "Too few young walleye are surviving to replace the adults."
_OLD_WARNINGS = {
    "failed": " Too few young walleye were surviving when they were last surveyed.",
    "falling": " Young fish had fallen when they were last surveyed.",
}


def is_recent(lake: Dossier, row: Row) -> bool:
    return lake.plan_year - row["year"] <= RECENT_YEARS


def is_well(lake: Dossier) -> bool:
    """Only such a lake may have good news near its headline."""
    if lake.plan is None or standing.condition(lake.plan) != "at goal":
        return False
    return not (_doubt(lake) or lake.doubts or estimates.long_fall(lake.estimates, lake.plan))


def _condition_in_doubt(lake: Dossier) -> bool:
    """Unless each doubt is known to leave the condition as it is."""
    return lake.plan is not None and any(row["other_condition"] != lake.plan["condition"] for row in lake.doubts)


def headline(lake: Dossier) -> str:
    """The lake's condition, and what that means here."""
    if lake.plan is None:
        return _without_a_plan(lake)
    label = caveat.WORD if lake.plan_is_provisional else caveat.IN_DOUBT * _condition_in_doubt(lake)
    start = f"{label.capitalize()}: condition" if label else "Condition"
    condition, fall = standing.condition(lake.plan), estimates.long_fall(lake.estimates, lake.plan)
    said = [f"{start} for {lake.plan_year}: {condition}.", _meaning(lake.plan), fall]
    if condition in ("at goal", standing.NEAR_GOAL) and (doubt := _doubt(lake)):
        plainly_good = condition == "at goal" and not fall
        said.append(f"But {doubt}." if plainly_good else f"{doubt[0].upper()}{doubt[1:]}.")
    return " ".join(filter(None, said))


def _doubt(lake: Dossier) -> str:
    """What stands against a forecast that meets the goal: a recent heavy harvest, or no recent estimate."""
    judged, rated = lake.newest("overharvested"), lake.newest("over_numeric_limit")
    if judged and judged["overharvested"] and is_recent(lake, judged):
        sure = not judged["unsettled"] and (judged["overharvest_probability"] or 1) >= SURE
        return f"the lake {'was' if sure else 'may have been'} {verdicts.OVER} in {judged['year']}"
    if rated and rated["over_numeric_limit"] and is_recent(lake, rated):
        return f"the {rated['year']} harvest took over {percent(lake.limit)} of the adults"
    if lake.plan and (unused := estimates.unused_year(lake.plan)):
        return f"the newest estimate, of {unused}, could not be used"
    if lake.estimates and not is_recent(lake, newest := lake.estimates[-1]):
        return f"adults were last estimated in {newest['year']}"
    return ""


def _meaning(plan: Row) -> str:
    young = {"failed": _TOO_FEW_YOUNG, "falling": "Young fish have fallen."}.get(plan["age0_trend"])
    if standing.survey_first(plan) and plan["condition"] != "no forecast":
        warning = _OLD_WARNINGS.get(plan["age0_trend"], "")
        return f"Nobody knows how many adults are here{' now' * bool(plan['estimate_year'])}.{warning}"
    if standing.near_goal(plan):
        return standing.why_near_goal(plan)
    match plan["condition"]:
        case "never estimated":
            return young or "Nobody knows how many adults are here."
        case "no forecast":
            return young or ("Adults have fallen." if plan["adults_fell"] else "The lake's area is not on record.")
        case "recruitment failed":
            return _TOO_FEW_YOUNG
        case "declining":
            return _what_fell(plan)
        case "below goal":
            return f"{'Slightly fewer' if standing.close_to_goal(plan) else 'Fewer'} adults are forecast than the goal."
        case _:
            return "The forecast of adults meets the goal."


def _what_fell(plan: Row) -> str:
    years = f"between {plan['earlier_year']} and {plan['estimate_year']}{estimates.if_earlier_is_doubted(plan)}"
    if plan["adults_fell"]:
        fell = f"Adults fell {years}"
        return f"{fell}, and young fish have fallen too." if plan["age0_trend"] == "falling" else f"{fell}."
    if plan["earlier_estimate"] is not None and plan["estimate"] > plan["earlier_estimate"]:
        return f"Young fish have fallen, though adults rose {years}."
    return "Young fish have fallen."


def _without_a_plan(lake: Dossier) -> str:
    trend = lake.outlook and lake.outlook["age0_trend"]
    if trend in ("failed", "falling"):
        return f"Recruitment has failed. {_TOO_FEW_YOUNG}" if trend == "failed" else "Young fish have fallen."
    if count := next(reversed(lake.estimates), None):
        return f"The newest survey estimated {count['adults']:,.0f} adults, in {count['year']}."
    return "There is no usable estimate of adults."


def evidence(lake: Dossier) -> list[str]:
    """A line each on adults, on any estimate that needs a caution, on young fish and on the goal."""
    lines = [" ".join(_adults(lake)), *filter(None, [" ".join(on_estimates(lake))]), _young(lake)]
    if (plan := lake.plan) and plan["density_per_ha"] is not None and not lake.survey_first:
        lines.append(f"The forecast for {plan['year']} is {against_goal(plan, lake.units)}.")
        if standing.near_goal(plan):
            lines[-1] += f" The {plan['estimate_year']} estimate was {plan['estimate'] / plan['area_ha']:.1f}."
        if plan["estimate"] and not 1 / _FAR < plan["adults"] / plan["estimate"] < _FAR:
            lines[-1] += (
                f" It is far from the {plan['estimate_year']} estimate because it also draws on the lake's other "
                "surveys and on lakes of its size."
            )
    return [*lines, *unsure(lake)]


def on_estimates(lake: Dossier) -> Iterator[str]:
    return estimates.cautions(lake.estimates, lake.plan or lake.outlook)


def unsure(lake: Dossier) -> Iterator[str]:
    """Why the plan's figures are provisional, and the records in doubt that they rest on, in words for the public."""
    if lake.plan_is_provisional:
        yield caveat.sentence("These figures are")
    said = list(dict.fromkeys(_in_public_words(row, lake.survey_first) for row in lake.doubts))
    if said:
        more = f"; and {len(said) - _MOST_DOUBTS} more" * (len(said) > _MOST_DOUBTS)
        yield f"The recommended harvest is {caveat.IN_DOUBT}: {'; '.join(said[:_MOST_DOUBTS])}{more}."


def _in_public_words(row: Row, survey_first: bool) -> str:
    """A doubt that names two figures is plain as it stands. Any other has its public sentence."""
    (doubt,) = reasons.messages(row, "reason")
    if not row["other_value"]:
        doubt = Message(doubt.code, next(iter(reasons.public_sentences([doubt.code])), Public.GENERAL))
    return printed(doubt_in_plan(doubt.data, row["year"], row["other_fish"], row["other_condition"], survey_first))


def _adults(lake: Dossier) -> Iterator[str]:
    counts = {row["year"]: round(row["adults"]) for row in estimates.in_full(lake.estimates)}
    if not counts:
        unused = standing.left_out(lake.plan or lake.outlook or {})
        none = "No estimate of adults could be used" if unused else "No survey has estimated the adults"
        yield none + ", so the forecast is a rough guide" * bool(lake.forecast) + "."
        return
    *before, newest = counts
    # The estimate that the condition was judged against, or else the one before the newest.
    earlier = lake.plan["earlier_year"] if lake.plan and lake.plan["earlier_year"] in before else max(before, default=0)
    now = f"{counts[newest]:,} in {newest}"
    left_out = len(counts) < len(lake.estimates)
    if not before:
        yield f"Adults were estimated {'' if left_out else 'once, '}at {now}."
    else:
        way = "fell" if counts[newest] < counts[earlier] else "rose" if counts[newest] > counts[earlier] else "went"
        yield f"Estimates of adults {way} from {counts[earlier]:,} in {earlier} to {now}."
        if before[-1] != earlier:
            yield f"In between, {before[-1]} had {counts[before[-1]]:,}."
        peak = max(counts, key=counts.__getitem__)
        if peak not in (earlier, before[-1]) and counts[peak] >= 2 * counts[newest]:
            yield f"The highest{' that counts in full' * left_out} was {counts[peak]:,}, in {peak}."
    if (age := lake.plan_year - newest) > RECENT_YEARS:
        yield f"By {lake.plan_year} the {newest} estimate is {plural(age, 'year')} old, and much may have changed."


def _young(lake: Dossier) -> str:
    if not lake.autumns:
        return "No autumn survey gives a catch of young fish per mile."
    ahead, newest = lake.outlook, lake.autumns[-1]
    if not ahead or ahead["age0_trend"] is None:
        return (
            f"The autumn survey of {newest['year']} caught {newest['age0_per_mile']:.1f} young fish per mile. "
            "There are too few recent surveys to show a trend."
        )
    recent, earlier = ahead["age0_per_mile"], ahead["age0_earlier_per_mile"]
    said = f"Autumn surveys caught {recent:.1f} young fish per mile {_autumns_behind(lake, recent)}"
    if earlier is not None:
        said += f", against {earlier:.1f} in earlier years back to {lake.autumns[0]['year']}"
    if ahead["age0_trend"] == "failed":
        return f"{said}: natural recruitment has failed."
    return f"{said}."


def _autumns_behind(lake: Dossier, mean: float) -> str:
    """The years of the newest surveys, at most three, whose mean catch this is."""
    for count in (3, 2, 1):
        rows = lake.autumns[-count:]
        if math.isclose(fmean(row["age0_per_mile"] for row in rows), mean):
            *first, last = (str(row["year"]) for row in rows)
            return f"on average in {', '.join(first)} and {last}" if first else f"in {last}"
    return f"in the newest surveys before {lake.plan_year}"
