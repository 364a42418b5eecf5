"""The warnings that head the report, the year's verdicts, the Kobe plot, and the verdicts that turned."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.report import caveat, provisional, recommended, verdicts
from walleye_cli.report.annual import region
from walleye_cli.report.annual.view import View
from walleye_cli.report.page import Bullets, Notice, Part, Section
from walleye_cli.text import listing, percent, plural

col = pl.col
_SURE, _NAMED = 0.9, 4


def warnings(view: View) -> Iterator[Part]:
    if warning := recommended.far_ahead((lake.outlook for lake in view.dossiers if lake.outlook), view.settings):
        yield Notice(warning)
    yield from _provisional(view, view.worst_first.filter(provisional.flagged()))


def of_the_year(view: View) -> Iterator[Part]:
    rows = view.worst_first
    judged, unit = rows.drop_nulls("y_over_p"), "lake" if view.year else "lake-year"
    said = list(_in_sentences(view, judged, unit)) if judged.height else []
    if said:
        yield said.pop(0)
    if rest := rows.height - judged.height:
        said.append(
            f"{plural(rest, unit)} with some data cannot be given a ratio of harvest to production; "
            "the reasons are under Data problems."
        )
    if partial := rows.filter(col("y_over_p").is_null() & col("overharvested")).height:
        said.append(f"Of those, {plural(partial, 'is', 'are')} {verdicts.OVER} {verdicts.PARTIAL}.")
    yield " ".join(said) if rows.height else "There is no spring survey or harvest here, so there is only an outlook."
    if judged.height:
        yield recommended.RATIO_IS_A_LIMIT
    yield from region.kobe(view)
    if view.year and (changes := list(_changes(view, view.year))):
        yield Section("Against earlier verdicts", [Bullets(changes)])


def _provisional(view: View, rows: pl.DataFrame) -> Iterator[Part]:
    what = [f"the results for {_names(view, rows)}"] if rows.height else []
    if plans := [lake for lake in view.dossiers if lake.plan_is_provisional]:
        what.append(f"the recommended harvest for {plural(len(plans), 'lake')}")
    if what:
        files = listing(view.tables.open_questions["file"].unique().sort(), _NAMED)
        where = f", in {files}" if files else ""
        yield Notice(f"Provisional: {', and '.join(what)}. They may change, for {caveat.WHY}{where}. {caveat.HOW}")


def _names(view: View, rows: pl.DataFrame) -> str:
    named = (name if view.year else f"{name} in {year}" for name, year in rows.select("name", "year").rows())
    return listing(named, _NAMED)


def _in_sentences(view: View, judged: pl.DataFrame, unit: str) -> Iterator[str]:
    over = judged.filter("overharvested")
    what = f"{'were' if over.height > 1 else 'was'} {verdicts.OVER}"
    yield (
        f"Of {plural(judged.height, unit)} with a full assessment, {over.height or 'none'} {what}"
        f"{f' ({over.height / judged.height:.0%}): {_names(view, over)}' if over.height else ''}. "
        f"{verdicts.meaning(view.threshold)} "
        f"By number, {judged['over_numeric_limit'].sum() or 'none'} went over the limit of "
        f"{percent(view.limit)} of adults."
    )
    p = col("overharvest_probability")
    sure_over, sure_not = judged.filter(p >= _SURE).height, judged.filter(p <= 1 - _SURE + 1e-9).height
    yield (
        f"Allowing for error, overharvest is at least {_SURE:.0%} likely for {sure_over}, at most {1 - _SURE:.0%} "
        f"likely for {sure_not}, and less sure for {judged.height - sure_over - sure_not}."
    )
    if (apart := judged.filter("unsettled")).height:
        yield f"The verdict is unsettled for {_names(view, apart)}: the {view.other_method} method gives the opposite."


def _changes(view: View, year: int) -> Iterator[str]:
    last = view.so_far.filter(year=year - 1).drop_nulls("y_over_p")
    if last.height:
        yield (
            f"In {year - 1}, {last['overharvested'].sum()} of {last.height} were overharvested. Other lakes are "
            "surveyed each year, so the two counts are no trend."
        )
    turned: dict[bool, list[str]] = {True: [], False: []}
    for lake in view.dossiers:
        judged = lake.having("overharvested")[-2:]
        if judged[1:] and judged[1]["year"] == year and judged[0]["overharvested"] != judged[1]["overharvested"]:
            turned[judged[1]["overharvested"]].append(f"{lake.name} ({judged[0]['year']})")
    for words, names in {
        "Overharvested now, and not at the last verdict": turned[True],
        "No longer overharvested, as at the last verdict": turned[False],
    }.items():
        if names:
            yield f"{words}: {listing(names, _NAMED)}."
