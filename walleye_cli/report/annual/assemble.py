"""The annual report's sections, in order."""

from collections.abc import Iterable, Iterator

import polars as pl

from walleye_cli import reasons
from walleye_cli.report import doubts
from walleye_cli.report.annual import ahead, answer, attention, finder, fishery, region, surveyed
from walleye_cli.report.annual.view import View
from walleye_cli.report.estimators.account import account_of
from walleye_cli.report.page import Bullets, Finder, Part, Section, listing
from walleye_cli.tables.records import RECORDS_TO_CHECK
from walleye_cli.text import listing as in_words

_FIRST_PAGE = "The fishery"


def title(view: View) -> str:
    chosen = view.selection
    lakes = [f"{name} County" for name in chosen.counties] or [lake.name for lake in view.dossiers if chosen.wbics]
    return f"Walleye: {in_words(lakes, 3) or 'all lakes'}, {view.year or 'all years'}"


def sections(view: View) -> list[Section]:
    """The box that finds a lake comes first, and is never printed. A few lakes shown whole come last."""
    lakes = list(finder.lakes(view))
    searched = any(isinstance(part, Finder) for part in lakes)
    parts: dict[str, Iterable[Part]] = {
        "Find a lake": lakes if searched else [],
        _FIRST_PAGE: [*answer.warnings(view), *fishery.first_page(view)],
        "Harvest against production": answer.of_the_year(view),
        "Lakes that need attention": attention.lakes(view),
        "The recommended harvest": ahead.harvest_plan(view),
        "Where to survey next": ahead.survey_plan(view),
        "Records to look at": doubts.section(view.selection.of(RECORDS_TO_CHECK, view.tables.records_to_check)),
        "The surveyed stocks": surveyed.stocks(view),
        "The region": iter(()) if view.selection.wbic else region.figures(view),
        "Lake by lake": [] if searched else lakes,
    }
    made = (Section(name, list(held), brief=name == _FIRST_PAGE) for name, held in parts.items())
    return [section for section in made if section.parts]


def problems(view: View) -> Iterator[Part]:
    who = {"Lake": "name", "WBIC": "wbic:d", "Year": "year:d"}
    rows = view.chosen.with_columns(
        pl.concat_str("flags", "assumed", separator="; ", ignore_nulls=True).replace("", None)
    )
    if ranked := reasons.counted(rows, "reason").items():
        yield f"Why there is no Y/P, with the lake-years: {in_words(f'{why} ({n:,})' for why, n in ranked)}."
    for name, heading in (("reason", "Why there is no Y/P"), ("flags", "Cautions and assumptions")):
        if (found := rows.drop_nulls(name).sort("name", "wbic", "year")).height:
            yield Section(f"{heading} ({found.height:,})", [listing(found, who | {heading: name})], folded=True)


def methods(view: View) -> Section:
    account = account_of(view.method)
    steps = [
        "Adults are the agency's estimate or, without one, Chapman's mark-recapture estimate by length class. Weights "
        "come from a length-weight regression.",
        *account.methods(view.settings, view.units),
        "Yield covers angling and spearing in the season that opens that spring. A lake with no creel has an unknown "
        "yield, never a yield of 0.",
        f"These results are by the {view.method} method. Where the {view.other_method} method gives the opposite "
        "verdict, it is called unsettled.",
        f"Intervals come from {view.settings.intervals.draws:,} draws of the population estimate, the length "
        "sample, growth, the regression, the creel total and the angled lengths, with the error of whatever is "
        f"borrowed. They leave out {account.left_out}.",
        "The command 'walleye explain --lake WBIC --year YEAR' shows the working behind any one result.",
    ]
    return Section("Methods", [Bullets(steps)])
