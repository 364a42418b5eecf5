"""The lake sheet: one page for a public meeting."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from walleye_cli import reasons
from walleye_cli.report import recommended, rule_in_words, small_charts, standing, verdicts
from walleye_cli.report.charts import Figure
from walleye_cli.report.lake import decision, last_year, panels, past_harvest, today, words
from walleye_cli.report.lake.against_last_harvest import against_last_harvest
from walleye_cli.report.lake.context import Context
from walleye_cli.report.lake.details import Details
from walleye_cli.report.lake.dossier import Dossier
from walleye_cli.report.page import templates
from walleye_cli.text import plural

SIMULATED = "Some or all of the records behind this sheet are simulated, so it is not a finding about any real lake."
# The height of a chart in inches: the most, the least, and what each character of text past the first few takes.
_TALLEST, _SHORTEST, _FREE_CHARACTERS, _INCHES_EACH = 1.4, 0.6, 1700, 0.0004
# A closure, a second harvest figure, and the rules and stocking, each take as much room as this many characters more.
_BLOCK = 500
# Past this many characters the charts are at their shortest, and the type is set smaller.
_DENSE = _FREE_CHARACTERS + (_TALLEST - _SHORTEST) / _INCHES_EACH


class Sheet(NamedTuple):
    """What one lake's sheet shows. `origin` is a line on the run that it is from, and `details` the second page.

    `trial` is the warning that the run is a trial, or empty.
    """

    lake: Dossier
    context: Context
    details: Details | None
    origin: str
    trial: str


class Finding(NamedTuple):
    """A paragraph on past harvests. One that `leads` is in the box at the top, and the rest follow the charts."""

    bold: str
    text: str
    leads: bool


def render(sheets: Sequence[Sheet], simulated: str | None) -> bytes:
    """One document, with a page for each lake, or two with its details."""
    pages = [
        _page(one.lake, one.context) | {"details": one.details, "origin": one.origin, "trial": one.trial}
        for one in sheets
    ]
    title = pages[0]["name"] if len(pages) == 1 else plural(len(pages), "lake")
    template = templates().get_template("sheet.html")
    return template.render(title=title, pages=pages, simulated=simulated and SIMULATED).encode()


def _page(lake: Dossier, context: Context) -> dict[str, Any]:
    said = {
        "name": _cut(lake.name, 70),
        "place": _cut(words.place(lake), 110),
        "members": words.members(lake),
        "far_ahead": _far_ahead(lake),
        "headline": today.headline(lake),
        "evidence": today.evidence(lake),
        "findings": list(_findings(lake)),
        "closures": context.closures,
        "harvests": _harvests(lake, context),
        "decision": " ".join(decision.remarks(lake.plan)),
        "reason": _reason(lake),
        "changes": " ".join(filter(None, (last_year.sentence(lake.plan), against_last_harvest(lake)))),
        "ceiling": _ceiling(lake),
        "facts": list(words.measures(lake)),
        "management": " ".join(filter(None, (_rule_unless_said(context), context.stocking))),
        "cautions": words.public_cautions(lake),
        "basis": f"{verdicts.meaning(lake.threshold)} " * bool(lake.newest("overharvested")) + words.basis(lake),
    }
    blocks = bool(context.closures) + (len(_harvests(lake, context)) > 1) + bool(said["management"])
    characters = len(str(list(said.values()))) + _BLOCK * blocks
    return said | {
        "charts": _charts(lake, characters),
        "dense": characters > _DENSE,
        "adopted": decision.is_adopted(lake.plan),
        "well": today.is_well(lake),
        "for_staff": recommended.NOT_IN_THIS_RUN if lake.outlook and lake.managed and not lake.plan else "",
    }


def _findings(lake: Dossier) -> Iterator[Finding]:
    """Only what is recent leads, and good news only in a lake that is at its goal."""
    if row := lake.newest("over_numeric_limit"):
        leads = row["over_numeric_limit"] and today.is_recent(lake, row)
        yield Finding("", past_harvest.share_of_adults(lake, row), leads)
    row = lake.newest("overharvested")
    leads = row is not None and today.is_recent(lake, row) and (row["overharvested"] or today.is_well(lake))
    answer, behind = words.verdict(lake)
    yield Finding(answer, behind, True) if leads else Finding("", f"{answer} {behind}", False)
    if apart := past_harvest.methods_apart(lake):
        yield Finding("", apart, False)


def _harvests(lake: Dossier, context: Context) -> list[words.Fact]:
    """The plan's figures, and the legal one beside them. It is first where it is what closes the lake."""
    ours = list(words.harvests(lake, closed=bool(context.closures)))
    if (legal := context.safe_harvest) is None:
        return ours
    detail = "the figure in law, set separately from this plan"
    if legal.year != lake.plan_year:
        detail = f"the figure in law then; that for {lake.plan_year} is not in these records"
    fact = words.Fact(f"Legal safe harvest, {legal.year}", f"{legal.figure} fish", detail)
    return [fact, *ours] if legal.sentence in context.closures else [*ours, fact]


def _rule_unless_said(context: Context) -> str | None:
    rule = context.regulation
    return None if rule and any(rule in closure for closure in context.closures) else rule


def _reason(lake: Dossier) -> str:
    if lake.plan is None:
        return "There is no recommended harvest for this lake." if lake.managed else recommended.NOT_MANAGED
    why = rule_in_words.why(lake.plan, lake.units)
    if lake.plan["recommended_fish"] is None:
        return f"There is no recommended harvest. {why}"
    if not decision.is_adopted(lake.plan):
        return why
    # With one figure shown, the recommendation's labels have no figure to stand beside.
    labels = ", ".join(recommended.labels(lake.plan)) * decision.follows_advice(lake.plan)
    return f"Behind the recommendation{labels and f' ({labels})'}: {why}"


def _ceiling(lake: Dossier) -> str:
    if lake.plan is None or lake.plan["recommended_fish"] is None or standing.zero_is_no_finding(lake.plan):
        return ""
    meaning = recommended.ceiling(lake.settings, public=True)
    return f"{meaning} For {lake.plan_year} it is {plural(lake.plan['ceiling_fish'], 'adult')}."


def _far_ahead(lake: Dossier) -> tuple[str, str] | None:
    """The warning that the forecast is far past the newest estimates, and its remedy, which is not printed."""
    ahead = lake.outlook
    for flag in reasons.messages(ahead, "flags") if ahead else ():
        if flag.code == recommended.FAR_AHEAD:
            return f"{flag.text[0].upper()}{flag.text[1:]}.", f"{reasons.remedy(flag.code, lake.settings.stored)}."
    return None


def _charts(lake: Dossier, characters: int) -> str:
    """The charts give way to the text, so that nothing has to be cut to fit the page."""
    height = max(_TALLEST - _INCHES_EACH * max(characters - _FREE_CHARACTERS, 0), _SHORTEST)
    drawn = [panel(lake) for panel in (panels.adults, panels.autumns, panels.lengths, panels.harvest)]
    return small_charts.draw(Figure("", "", "", drawn, columns=2, panel_height=height), "")


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
