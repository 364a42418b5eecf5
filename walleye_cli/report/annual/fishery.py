"""The first page, for a director: the total harvest, the lakes' condition, the trends, and the lakes that stand out.

It reads `plan_steps`, in which a chain has one row.
"""

from collections.abc import Iterator

import polars as pl

from walleye_cli.report import caveat, recommended, standing
from walleye_cli.report.annual import over_time
from walleye_cli.report.annual.view import View
from walleye_cli.report.page import Part, Section, listing
from walleye_cli.text import listing as in_words
from walleye_cli.text import plural

col = pl.col
_LISTED = 5
_CONDITIONS = (
    *("at goal", "below goal", "declining", "recruitment failed"),
    *(standing.SURVEY_FIRST, standing.NEVER_ESTIMATED, "no forecast"),
)


def first_page(view: View) -> Iterator[Part]:
    if (steps := view.ahead(view.tables.plan_steps)) is None:
        yield from over_time.adults_and_young(view)
        return
    plan, year = _as_read(steps), steps["year"][0]
    yield " ".join(_recommended(plan, year))
    yield " ".join([*_adopted(plan), recommended.WHOSE])
    if plan.height > 1:
        yield Section("Lakes by condition", list(_conditions(plan, year)))
    if trends := list(over_time.adults_and_young(view)):
        yield Section("Adults and young over time", trends)
    yield from _largest_changes(plan, year)
    yield from _above_the_advice(plan, year)


def _as_read(steps: pl.DataFrame) -> pl.DataFrame:
    rows = steps.to_dicts()
    return steps.with_columns(
        figure=pl.Series(map(standing.figure, rows), dtype=pl.Int64),
        rough=pl.Series(map(standing.is_rough, rows), dtype=pl.Boolean),
        no_finding=pl.Series(map(standing.zero_is_no_finding, rows), dtype=pl.Boolean),
        labelled=pl.Series(map(_labelled, rows), dtype=pl.String),
    )


def _labelled(row: standing.Row) -> str:
    labels = recommended.labels(row)
    return f"{row['name']} ({'; '.join(labels)})" if labels else row["name"]


def _recommended(plan: pl.DataFrame, year: int) -> Iterator[str]:
    known = plan.drop_nulls("recommended_fish")
    total, rough = int(known["recommended_fish"].sum()), known.filter("rough")
    if known["no_finding"].all():
        yield f"For {year}, {caveat.NO_FINDING}." if known.height else f"No harvest can be recommended for {year}."
    else:
        yield f"For {year}, the recommended harvest for {plural(known.height, 'lake')} is {plural(total, 'adult')}."
        if rough.height == known.height:
            yield f"That is only {caveat.ROUGH}, for want of a recent estimate."
        elif rough.height:
            yield (
                f"Of those adults, {rough['recommended_fish'].sum():,} in {plural(rough.height, 'lake')} are only "
                f"{caveat.ROUGH}, for want of a recent estimate."
            )
        if (both := known.drop_nulls("last_recommended_fish")).height:
            then, now = both["last_recommended_fish"].sum(), both["recommended_fish"].sum()
            same = f", in the {plural(both.height, 'lake')} with both figures" * (both.height < known.height)
            yield f"The total goes from {then:,} for {year - 1} to {now:,}{same}."
        if missing := plan.height - known.height:
            yield f"There is no recommendation for {plural(missing, 'more lake')}."


def _adopted(plan: pl.DataFrame) -> Iterator[str]:
    if (adopted := plan.drop_nulls("adopted_fish")).height:
        beside = adopted["recommended_fish"].drop_nulls()
        some = f" for {beside.len():,} of them" * (beside.len() < adopted.height)
        yield (
            f"The harvest adopted for {plural(adopted.height, 'lake')} is "
            f"{plural(int(adopted['adopted_fish'].sum()), 'adult')}"
            f"{f', beside {beside.sum():,} recommended{some}' * bool(beside.len())}."
        )
        if plan["figure"].count() > adopted.height:
            yield f"With the recommendation for the other lakes, the total is {plan['figure'].sum():,}."


def _conditions(plan: pl.DataFrame, year: int) -> Iterator[Part]:
    now = list(map(standing.counted_as, plan["condition"], plan["evidence"]))
    then = list(map(standing.counted_as, plan["last_condition"], plan["last_evidence"]))
    seasons = {year: now} | ({year - 1: then} if any(then) else {})
    names = [name for name in _CONDITIONS if any(name in lakes for lakes in seasons.values())]
    counts = [{"season": str(when)} | {name: lakes.count(name) for name in names} for when, lakes in seasons.items()]
    yield listing(pl.DataFrame(counts), {"Season": "season"} | {name.capitalize(): f"{name}:,d" for name in names})
    said = [f"The {year - 1} plan is worked out again from today's records."] * (len(seasons) > 1)
    if standing.SURVEY_FIRST in names:
        said.append("“Survey first” here counts the lakes whose surveys are too old to set against the goal.")
    if near := sum(standing.condition(row) == standing.NEAR_GOAL for row in plan.iter_rows(named=True)):
        said.append(f"The forecast decides the side for {plural(near, 'lake')} {standing.NEAR_GOAL}.")
    newly = plan.filter(col("condition") == "recruitment failed", col("condition") != col("last_condition"))
    if newly.height:
        said.append(f"Recruitment has newly failed in {in_words(newly['name'].sort(), _LISTED)}.")
    if said:
        yield " ".join(said)


def _harvests(rows: pl.DataFrame, year: int) -> dict[str, str]:
    adopted = {f"Adopted, {year}": "adopted_fish:,d"} if rows["adopted_fish"].count() else {}
    return {f"Recommended, {year}": "recommended_fish:,d"} | adopted


def _largest_changes(plan: pl.DataFrame, year: int) -> Iterator[Section]:
    change = (col("figure") - col("last_year_fish")).abs()
    rows = plan.filter(change > 0, ~col("no_finding") | col("adopted_fish").is_not_null())
    rows = rows.sort(-change, "wbic").head(_LISTED)
    if rows.height:
        rows = rows.with_columns(recommended_fish=pl.when(~col("no_finding")).then("recommended_fish"))
        adopted_then = rows["last_adopted_fish"].count()
        last = "Adopted" if adopted_then == rows.height else "Adopted or recommended" if adopted_then else "Recommended"
        columns = {"Lake": "labelled", "County": "county", f"{last}, {year - 1}": "last_year_fish:,d"}
        columns |= _harvests(rows, year) | {"Main cause": "why_changed"}
        yield Section("The largest changes in harvest", [listing(rows, columns)])


def _above_the_advice(plan: pl.DataFrame, year: int) -> Iterator[Section]:
    excess = col("last_harvest_fish") - col("recommended_fish")
    long_ago = year - col("last_harvest_year") > standing.RECENT_YEARS
    rows = plan.filter(excess > 0, ~col("no_finding")).sort("rough", long_ago, -excess, "wbic").head(_LISTED)
    if rows.height:
        columns = {"Lake": "labelled", "County": "county", "Last known harvest": "last_harvest_fish:,d"}
        columns |= {"Its year": "last_harvest_year:d"} | _harvests(rows, year)
        said = (
            "The advice would mean the most change here. These harvests of adults came before it, so they did not "
            f"go against it. Lakes with recent surveys and a harvest of the last {standing.RECENT_YEARS} years "
            "come first."
        )
        yield Section("Where the last harvest was furthest above the advice", [listing(rows, columns), said])
