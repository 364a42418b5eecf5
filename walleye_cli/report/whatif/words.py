"""What is said of a projection, in words for a public meeting. The terminal and the page say the same."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from walleye_cli.length_rules import LengthRule
from walleye_cli.projections import SizeLimit
from walleye_cli.report import caveat, recommended, standing
from walleye_cli.report.lake import decision, today
from walleye_cli.report.units import Units
from walleye_cli.report.whatif import length_rule, stocking_words
from walleye_cli.report.whatif.answer import Answer, Case, Scenario
from walleye_cli.tables.columns import NOT_LEGAL
from walleye_cli.text import about, chance, number, percent, plural, quoted, year_ranges

SIMULATED = "Some or all of the records behind this are simulated, so it is not a finding about any real lake."
# A quota is said to fall short from this chance up.
_WORTH_SAYING = 0.05
# A change in adults under carrying on is explained from this share up.
_DRIFT = 0.15
# And one in the young that live to be adults, from this share up.
_YOUNG = 0.02
_FISH_OF = {"class": "similar lakes", "region": "the region's lakes"}
_RULE_FROM = {"setting": "as given in the settings", "regulations": "as on record", "assumed": "which is assumed"}


class Grid(NamedTuple):
    header: list[str]
    rows: list[list[str]]


def question(answer: Answer) -> str:
    """Such as "What if 500 adults are taken each year, from 2017 to 2026?"."""
    asked, first, last = answer.asked, answer.lake.plan_year, answer.last_year - 1
    if answer.size_limit:
        what = f"anglers have {_rule(answer.size_limit.proposed, answer.lake.units)}"
    elif asked.amount is None:
        what = "the recommended harvest is taken each year"
    elif asked.policy == "rate":
        what = f"{percent(asked.amount)} of the adults are taken each year"
    else:
        what = f"{plural(asked.amount, 'adult is', 'adults are')} taken each year"
    what += stocking_words.asked(answer)
    return f"What if {what}, in {first}?" if first == last else f"What if {what}, from {first} to {last}?"


def name(future: Scenario) -> str:
    """A policy in a table or a legend."""
    return _policy(future) + {True: ", stocked", False: ", unstocked", None: ""}[future.stocked]


def _policy(future: Scenario) -> str:
    if future.amount is not None:
        return f"{percent(future.amount)} a year" if future.policy == "rate" else f"{future.amount:,.0f} fish a year"
    names = {"size limit": "new size limit", "recommended": "recommended rule", "unchanged": "carrying on"}
    return names.get(future.policy, future.policy)


def assumption(case: Case) -> str:
    return "If recruitment holds" if case.recruitment == "holds" else "With the recruitment that is seen"


def headline(answer: Answer) -> str:
    case = answer.cases[0]
    start, end = case.asked.years["adults"][0], case.asked.end
    said = (
        f"{assumption(case)}, adults go from about {about(start)} in {answer.lake.plan_year} to about "
        f"{about(end['adults'])} in {answer.last_year} (likely {_range(end)})."
    )
    labels = recommended.labels(answer.lake.plan) if answer.lake.plan else [caveat.ROUGH] * answer.rough
    return f"{', and '.join(labels).capitalize()}. {said}" if labels else said


def findings(answer: Answer) -> Iterator[str]:
    """The policy against carrying on, and what it asks that cannot or should not be had."""
    case, lake = answer.cases[0], answer.lake
    asked, unchanged = case.asked, case.unchanged
    yield (
        f"Carrying on would leave about {about(unchanged.end['adults'])}. "
        f"The goal is {answer.goal_fish:,.0f} adults, and the chance of ending below it is "
        f"{chance(asked.below_goal)} (carrying on: {chance(unchanged.below_goal)})."
    )
    yield from stocking_words.findings(answer)
    if answer.size_limit and abs(change := answer.size_limit.new_adults_ratio - 1) >= _YOUNG:
        yield (
            f"Under this rule {abs(change):.0%} {'fewer' if change < 0 else 'more'} young fish live to be adults, "
            "which the yearly figures allow for."
        )
    yield from _drift(answer)
    yield from _shortfall(answer)
    yield from _over_the_limit(answer)
    if case.recruitment == "as seen" and lake.forecast:
        state = "has failed" if lake.forecast["age0_trend"] == "failed" else "is falling"
        so = f", so new adults are put at {answer.recruitment_seen:.0%} of their past number"
        if round(answer.recruitment_seen, 2) == 1:
            so = ". That is no fewer than before, so new adults are put at their past number or below"
        yield (
            f"Recruitment {state} here: autumn surveys find {lake.forecast['age0_per_mile']:.1f} young fish per "
            f"mile{so}. If recruitment holds after all, there would be about "
            f"{about(answer.cases[1].asked.end['adults'])} adults."
        )


def _drift(answer: Answer) -> Iterator[str]:
    """Or a reader would put down to the policy a change that comes without it."""
    case = answer.cases[0]
    change = case.unchanged.end["adults"] / case.unchanged.years["adults"][0] - 1
    if case.recruitment == "holds" and abs(change) >= _DRIFT:
        way, side = ("rise", "below") if change > 0 else ("fall", "above")
        yield f"Adults {way} even when carrying on, because the lake is now {side} its usual level and tends to return."


def _shortfall(answer: Answer) -> Iterator[str]:
    asked = answer.asked
    if asked.policy != "harvest" or asked.amount is None or asked.falls_short < _WORTH_SAYING:
        return
    short = asked.years.filter(asked.years["harvest_fish"] < asked.amount - 0.5)
    start = f"From {short['year'][0]} the quota probably cannot" if short.height else "The quota may not"
    yield (
        f"{start} be taken in full. The chance that in some year it is over {percent(answer.highest_rate)} of the "
        f"adults, the most that fishing is assumed to take, is {chance(asked.falls_short)}."
    )


def _over_the_limit(answer: Answer) -> Iterator[str]:
    asked, lake = answer.asked, answer.lake
    if asked.amount is None:
        return
    if asked.policy == "rate" and asked.amount > lake.limit:
        yield f"This rate is over the limit of {percent(lake.limit)} of adults."
    if asked.policy == "harvest" and lake.plan and asked.amount > lake.plan["ceiling_fish"]:
        yield (
            f"This quota is over the ceiling for {lake.plan_year}, {plural(lake.plan['ceiling_fish'], 'adult')}. "
            + recommended.ceiling(lake.settings, public=True)
        )


def warnings(answer: Answer) -> list[str]:
    """What must be known before any figure is read."""
    lake, said = answer.lake, [SIMULATED] * answer.simulated
    said += today.unsure(lake)
    said += today.on_estimates(lake)
    if lake.outlook and lake.survey_first:
        said.append(f"{standing.SURVEY_FIRST.capitalize()}. {standing.why_survey_first(lake.outlook)}")
    elif not lake.estimates:
        said.append("There is no estimate of this lake's adults, so this is a rough guide, from lakes like it.")
    elif not today.is_recent(lake, newest := lake.estimates[-1]):
        said.append(f"Adults were last estimated in {newest['year']}, and much may have changed.")
    if lake.forecast and (far := recommended.far_ahead([lake.forecast], lake.settings)):
        said.append(far)
    return said


def outcomes(answer: Answer, case: Case) -> Grid:
    """A row for each policy."""
    units = answer.lake.units
    header = ["policy", f"adults {answer.last_year}", _level(answer), "fish a year", *_masses(units)]
    rows = [
        [
            name(future),
            f"{future.end['adults']:,.0f}",
            _range(future.end),
            f"{future.harvest_fish:,.0f}",
            *_weights(future.harvest_kg, units),
            chance(future.below_goal),
            chance(future.halved),
        ]
        for future in case.futures
    ]
    return Grid([*header, "below goal", "halved"], rows)


def years(answer: Answer, most_rows: int = 11) -> Grid:
    """A row for each year of the first case; over a long span, for the first, the last and some between."""
    case, units = answer.cases[0], answer.lake.units
    beside = ({"if unstocked": case.unstocked} if case.unstocked else {}) | {"if carrying on": case.unchanged}
    springs = list(zip(case.asked.years.to_dicts(), *(one.years["adults"] for one in beside.values()), strict=True))
    step = math.ceil((len(springs) - 1) / (most_rows - 1))
    rows = [
        [
            str(row["year"]),
            f"{row['adults']:,.0f}",
            _range(row),
            *(f"{adults:,.0f}" for adults in others),
            number(row["harvest_fish"], ",.0f"),
            *_weights(row["harvest_kg"], units),
        ]
        for row, *others in [*springs[:-1:step], springs[-1]]
    ]
    header = ["year", "adults", _level(answer), *beside, "fish taken", *_masses(units)]
    return Grid(header, rows)


def _level(answer: Answer) -> str:
    return f"{percent(answer.lake.settings.intervals.level)} range"


def _range(row: dict[str, float]) -> str:
    return f"{about(row['adults_low'])} to {about(row['adults_high'])}"


def _masses(units: Units) -> list[str]:
    return ["lb"] if units.us else ["kg", "lb"]


def _weights(kg: float | None, units: Units) -> list[str]:
    """Pounds are always given: they are what a meeting asks for."""
    lb = None if kg is None else kg * Units(us=True).factor("kg")
    return [number(value, ",.0f") for value in ([lb] if units.us else [kg, lb])]


def _rule(rule: LengthRule, units: Units) -> str:
    minimum = f"a minimum length of {units.mm(round(rule.minimum_mm))}" if rule.minimum_mm else "no minimum length"
    if rule.slot_mm is None:
        return minimum
    low, high = (units.mm(round(mm)) for mm in rule.slot_mm)
    return f"{minimum} and a protected slot from {low} to {high}"


def size_limit(answer: Answer) -> list[str]:
    """What the length rule changes in the long run, and what that rests on."""
    limit, units = answer.size_limit, answer.lake.units
    if limit is None:
        return []
    present = f"The present rule is {_rule(limit.present.rule, units)}, {_RULE_FROM[limit.present.source]}."
    if limit.present.unread:
        present += f" The rule on record, {quoted(limit.present.unread, 120)}, could not be read with certainty."
    if limit.present.since and answer.creel_years and min(answer.creel_years) < limit.present.since:
        present += f" It dates from {limit.present.since}, and the harvest rate rests on an earlier survey."
    if limit.rate_not_reached and not limit.rule_in_doubt:
        present += " Under it, too few fish could be kept to give the harvest on record, so it may be wrong."
    growth = _FISH_OF.get(limit.growth_from, "this lake")
    release_mortality = answer.lake.settings.whatif.release_mortality
    return [
        present,
        *length_rule.left_out(answer),
        "The rule asked about is the same, so nothing changes." if _same(limit) else _changes(limit, units),
        f"This part is a model with no real test. It uses the growth of fish in {growth}. It assumes that anglers fish "
        f"as much as before, that {percent(release_mortality)} of released fish die, and that spearing takes "
        "the same share.",
    ]


def _same(limit: SizeLimit) -> bool:
    return _rule(limit.present.rule, Units(us=False)) == _rule(limit.proposed, Units(us=False))


def _changes(limit: SizeLimit, units: Units) -> str:
    mm_before, mm_after = limit.before.mean_kept_mm, limit.after.mean_kept_mm
    before, after = limit.before.spawning_potential, limit.after.spawning_potential
    said = "In the long run, if recruitment holds:"
    if limit.yield_change is None or limit.kept_fish_change is None:
        said += " anglers keep no fish on record, so there is no yield to change."
    else:
        said += (
            f" the weight that anglers keep (yield) {_change(limit.yield_change)}, and the number of fish "
            f"{_change(limit.kept_fish_change)}."
        )
    if mm_before and mm_after:
        said += f" The mean length kept goes from {units.mm(round(mm_before))} to {units.mm(round(mm_after))}."
    return f"{said} Spawning potential goes from {before:.0%} to {after:.0%} of that with no fishing."


def _change(share: float) -> str:
    return "barely changes" if abs(share) < 0.005 else f"{'rises' if share > 0 else 'falls'} by {abs(share):.0%}"


def notes(answer: Answer) -> list[str]:
    """What the words in the tables mean, and what the figures are not."""
    lake = answer.lake
    source = "the usual rate, since no survey has measured it here"
    if answer.creel_years:
        source = f"as measured in {year_ranges(answer.creel_years)}"
    said = [
        f"Carrying on takes about {answer.past_rate:.0%} of the adults a year, {source}.",
        f'"Below goal" and "halved" are the chances for {answer.last_year}; halved is against {lake.plan_year}. '
        "Other figures are the middle of many possible futures. Every policy meets the same good and bad years, so "
        "the differences between them are the policies' own.",
        'Recruitment is the young fish that grow to be adults. The figures given for "if recruitment holds" are too '
        "hopeful if it fails.",
        *stocking_words.notes(answer),
    ]
    if lake.plan and lake.plan["recommended_fish"] is not None:
        said.append(f"{recommended.sentence(lake.plan)}.")
        if answer.asked.policy == "recommended":
            said[-1] += " The rule sets it again as new estimates come in."
    if lake.plan and decision.is_adopted(lake.plan) and answer.asked.policy == "recommended":
        said.append("This projection follows the recommended rule, and not the adopted figure.")
    if answer.context.closures:
        said.append("No policy here allows for the closure, and carrying on means the harvests on record.")
    if not lake.managed:
        said.append(recommended.NOT_MANAGED)
    if answer.context.safe_harvest and answer.context.safe_harvest.sentence not in answer.context.closures:
        said.append(answer.context.safe_harvest.sentence)
    return [*said, f"Harvests are in adults, for both fisheries together. {NOT_LEGAL}."]
