"""What is said of one lake, in words for a lake association."""

from collections.abc import Iterator
from typing import NamedTuple

from walleye_cli import reasons
from walleye_cli.reasons.public import Public
from walleye_cli.report import caveat, estimates, provisional, recommended, standing
from walleye_cli.report import rule_in_words as rule
from walleye_cli.report.estimators.account import account_of
from walleye_cli.report.lake import decision, last_year, past_harvest, today
from walleye_cli.report.lake.dossier import Dossier, Row
from walleye_cli.report.units import Units
from walleye_cli.text import about, figure, listing, plural

_ACRES_PER_HA = Units(us=True).factor("area_ha")
_LEVELS = {"lake_year": "that year", "lake": "the lake's other years", "class": "similar lakes", "region": "the region"}


class Fact(NamedTuple):
    """A `rough` figure is a rough guide, or advice behind a decision, and is never set in bold."""

    heading: str
    figure: str
    detail: str
    rough: bool = False


def place(lake: Dossier) -> str:
    county = lake.county and f"{lake.county.removesuffix(' County')} County"
    area = None
    if lake.area:
        area = (
            f"{lake.area:,.0f} acres"
            if lake.units.us
            else f"{lake.area:,.0f} ha ({lake.area * _ACRES_PER_HA:,.0f} acres)"
        )
    return " · ".join(filter(None, (county, area, f"WBIC {lake.wbic}")))


def members(lake: Dossier, wbics: bool = False) -> str:
    """The lakes of a chain, the largest first. Empty for any other lake."""
    names = [
        f"{row['name']} ({row['wbic']})" if wbics and row["name"] else row["name"] or f"lake {row['wbic']}"
        for row in lake.members
    ]
    return f"Every figure is for these lakes together, as one water: {listing(names, len(names))}." if names else ""


def facts(lake: Dossier) -> Iterator[Fact]:
    yield from measures(lake)
    yield from harvests(lake)


def measures(lake: Dossier) -> Iterator[Fact]:
    """The newest estimate of adults, their forecast, and the last harvest."""
    rough = lake.survey_first
    if row := next(reversed(lake.estimates), None):
        unsure = any(provisional.holds(past) for past in lake.years if past["year"] == row["year"])
        heading = f"Adults, {row['year']} survey{_for_now(unsure)}"
        yield Fact(heading, f"{row['adults']:,.0f}", _density(lake, row["adults"]), rough)
    else:
        yield Fact("Adults, by survey", "No estimate", "", rough)
    if ahead := lake.forecast:
        span = f"likely {about(ahead['adults_low'])} to {about(ahead['adults_high'])}"
        yield Fact(
            f"Adults, forecast for {ahead['year']}", f"{ahead['adults']:,.0f}", span, rough or not ahead["estimates"]
        )
    if last := past_harvest.last(lake):
        parts = (f"{name} {'unknown' if fish is None else f'{fish:,}'}" for name, fish in last.by_fishery.items())
        heading = f"Fish harvested, {last.year}{_for_now(provisional.holds(last.row))}"
        detail = f"all sizes: {', '.join(parts)}"
        if lake.plan and lake.plan.get("last_harvest_year") == last.year and lake.plan["last_harvest_fish"] < last.fish:
            detail += f"; {plural(lake.plan['last_harvest_fish'], 'adult')} in all"
        yield Fact(heading, last.in_words, detail, rough)
    else:
        yield Fact("Fish harvested", "Unknown", "no angler survey", rough)


def harvests(lake: Dossier, closed: bool = False) -> Iterator[Fact]:
    """The adopted harvest, then the recommended one unless it is the same. Behind a decision, ours is only advice."""
    plan, ours = lake.plan, _recommended_harvest(lake)
    if plan and decision.is_adopted(plan):
        same = "as recommended, " * (decision.follows_advice(plan) and not standing.is_rough(plan))
        detail = f"{same}{recommended.WHOSE_IN_BRIEF}"
        yield Fact(f"Adopted harvest, {plan['year']}", plural(plan["adopted_fish"], "adult"), detail)
    if ours is None or decision.follows_advice(plan):
        return
    if closed or decision.is_adopted(plan):
        only = "advice only, which changes no rule" if closed else "advice only"
        ours = ours._replace(detail=f"{only}; {ours.detail}", rough=True)
    yield ours


def _recommended_harvest(lake: Dossier) -> Fact | None:
    if (plan := lake.plan) is None or plan["recommended_fish"] is None:
        return None
    labels = recommended.labels(plan)
    rough = caveat.ROUGH in labels
    shown, detail = plural(plan["recommended_fish"], "adult"), f"{caveat.ROUGH}, " * rough + recommended.WHOSE_IN_BRIEF
    if standing.zero_is_no_finding(plan):
        shown, detail = standing.SURVEY_FIRST.capitalize(), "estimate the adults before setting a harvest"
    elif standing.survey_first(plan):
        detail = f"{standing.SURVEY_FIRST}: {detail}"
    unsure = ", ".join(label for label in labels if label != caveat.ROUGH)
    heading = f"Recommended harvest, {plan['year']}{unsure and f' ({unsure})'}"
    return Fact(heading, shown, detail, rough)


def verdict(lake: Dossier) -> tuple[str, str]:
    """The newest verdict and what is behind it. An old one is called history, and a very old one gets only a line."""
    answer, behind = past_harvest.verdict(lake)
    row = lake.newest("overharvested")
    if row is None or today.is_recent(lake, row):
        return answer, behind
    history = f"That is history: it was {lake.plan_year - row['year']} years before {lake.plan_year}."
    return answer, history if past_harvest.is_long_ago(lake, row) else f"{behind} {history}"


def _for_now(unsure: bool) -> str:
    return f" ({caveat.WORD})" if unsure else ""


def _density(lake: Dossier, adults: float) -> str:
    if not lake.area:
        return ""
    if lake.units.us:
        return f"{adults / lake.area:.1f} per acre"
    return f"{adults / lake.area:.1f} per ha, {adults / lake.area / _ACRES_PER_HA:.1f} per acre"


def condition(lake: Dossier) -> tuple[str, str] | None:
    """The lake's condition, and the evidence for it."""
    if (plan := lake.plan) is None:
        return None
    evidence = (rule.condition(plan, lake.units), estimates.long_fall(lake.estimates, plan))
    return f"Condition: {standing.condition(plan)}", " ".join(filter(None, evidence))


def recommendation(lake: Dossier) -> str:
    """Any adopted harvest; the recommended one, what sets it and its ceiling; and last year's figure."""
    return " ".join(filter(None, (decision.in_full(lake.plan), _advice(lake), last_year.sentence(lake.plan))))


def _advice(lake: Dossier) -> str:
    if not lake.managed:
        return recommended.NOT_MANAGED
    if (plan := lake.plan) is None:
        return recommended.NOT_IN_THIS_RUN if lake.outlook else "There is no recommended harvest for this lake."
    why = rule.why(plan, lake.units)
    if plan["recommended_fish"] is None:
        return f"There is no recommended harvest. {why}"
    if standing.zero_is_no_finding(plan):
        return why
    weight = f" (about {figure(round(plan['recommended_kg'], 1))} {lake.units.mass})" * bool(plan["recommended_fish"])
    for_now = f" {caveat.sentence('It is')}" if lake.plan_is_provisional else ""
    return (
        f"{recommended.sentence(plan)}{weight}.{for_now} {why} Its ceiling is {plural(plan['ceiling_fish'], 'adult')}."
    )


def basis(lake: Dossier) -> str:
    counts, judged = lake.estimates, lake.newest("overharvested") or lake.newest("production_kg_ha")
    said = [
        f"This rests on {plural(len(counts), 'estimate')} of adults and {plural(len(lake.autumns), 'autumn survey')}."
    ]
    if lake.forecast and not counts:
        said.append("The forecast comes from other lakes of this size, and from any autumn surveys here.")
    if judged and not past_harvest.is_long_ago(lake, judged):
        by_age_class = account_of(judged["method"]).by_age_class
        ages = f", with ages from {_LEVELS[judged['age_key_level']]}" if by_age_class else ""
        said.append(
            f"Growth in {judged['year']} is by the {judged['method']} method, from {judged['fish_sampled']:,} fish "
            f"measured{ages}. It leaves out young fish that become adults during the year."
        )
    if any(row["adults_se"] is None for row in lake.having("adults")):
        said.append("Ranges are assumed for estimates that came without one.")
    return " ".join(said)


def public_cautions(lake: Dossier) -> list[str]:
    """The flags of the forecast and of every year that the sheet quotes, in public words, the gravest first."""
    last = past_harvest.last(lake)
    quoted = [lake.newest(name) for name in ("overharvested", "over_numeric_limit", "adults")]
    years: dict[Public, set[int]] = {}
    rows = list(filter(None, [*quoted, last.row if last else None]))
    for row in rows:
        for sentence in reasons.public_sentences(_codes(row)):
            years.setdefault(sentence, set()).add(row["year"])
    said = {sentence: f"In {' and '.join(map(str, sorted(when)))}, {sentence}." for sentence, when in years.items()}
    if unusual := " ".join(dict.fromkeys(_unusual(rows))):
        said[Public.UNUSUAL_FIGURE] = f"{unusual} That has not been confirmed."
    for sentence in reasons.public_sentences(_codes(lake.outlook)):
        said[sentence] = f"{sentence[0].upper()}{sentence[1:]}."
    return [said[sentence] for sentence in sorted(said, key=lambda sentence: sentence.gravity)]


def _unusual(rows: list[Row]) -> Iterator[str]:
    """These flags name the figure and what is usual, which says more than their public sentence."""
    for row in rows:
        for flag in reasons.messages(row, "flags"):
            if Public.UNUSUAL_FIGURE in reasons.public_sentences([flag.code]):
                yield f"In {row['year']}, {flag.without_detail().text}."


def _codes(row: Row | None) -> list[str]:
    return [flag.code for flag in reasons.messages(row, "flags")] if row else []


def cautions(lake: Dossier) -> list[str]:
    """The flags as they are stored, for biologists."""
    judged, counted = lake.newest("overharvested"), lake.newest("adults")
    said = [text[0].upper() + text[1:] for text in _flags(lake.plan or lake.outlook)]
    for row in filter(None, [judged, counted] if judged is not counted else [judged]):
        said += [f"In {row['year']}, {text}" for text in _flags(row)]
    return [f"{text}." for text in said]


def _flags(row: Row | None) -> list[str]:
    return recommended.cautions(row) if row else []
