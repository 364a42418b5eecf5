"""The harvest plan, and the survey plan."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.reasons.plan import IN_DOUBT
from walleye_cli.report import caveat, recommended, standing
from walleye_cli.report.annual.view import View
from walleye_cli.report.page import Part, Section, listing
from walleye_cli.text import plural

col = pl.col
_PLANNED = 25
_WHO = {"Lake": "name", "County": "county", "WBIC": "wbic:d"}


def harvest_plan(view: View) -> Iterator[Part]:
    outlook = view.ahead(view.tables.outlook)
    if outlook is not None and (unplanned := recommended.not_managed(outlook, view.tables.lakes)):
        yield caveat.not_managed(unplanned)
    if (rows := view.ahead(view.tables.harvest_plan)) is None:
        return
    rows = recommended.waters(rows)
    rough = [standing.is_rough(row) for row in rows.to_dicts()]
    rows = recommended.as_shown(rows, view.tables.plan_steps, "reason").with_columns(rough=pl.Series(rough))
    if in_doubt := rows.filter(IN_DOUBT.is_in("flags_data")).height:
        yield f"For {plural(in_doubt, 'lake')} it rests on a record in doubt, which is under Records to look at."
    yield recommended.ceiling(view.settings)
    rows = rows.sort("rough", -col("adults"), "wbic", nulls_last=True)
    columns = _WHO | {"Condition": "condition", "Adults": "adults:,.0f", "Recommended (adults)": "recommended_fish:,d"}
    columns |= {"Adopted (adults)": "adopted_fish:,d"} if rows["adopted_fish"].count() else {}
    columns |= {"Ceiling (adults)": "ceiling_fish:,d", "Limited by": "limited_by", "Last estimate": "estimate_year:d"}
    columns |= {"Note": "note"} if rows["note"].count() else {}
    yield Section("The largest surveyed stocks first", [listing(rows, columns, printed=10)])
    if outlook is not None and (planned := outlook.join(rows, on="wbic", how="semi"))["age0_trend"].count():
        yield Section("Recruitment", list(_recruitment(view, planned)))


def _recruitment(view: View, rows: pl.DataFrame) -> Iterator[Part]:
    counts = {word: rows.filter(age0_trend=word).height for word in ("failed", "falling", "holding")}
    yield (
        f"Of {plural(sum(counts.values()), 'lake')} with enough autumn surveys, natural recruitment has failed "
        f"in {counts['failed']:,} (under {view.settings.advice.failed_age0_per_mile:g} age-0 fish per mile), is "
        f"falling in {counts['falling']:,} and is holding in {counts['holding']:,}. "
        "A warning stands until a survey lifts it. Some of the first may never have had any, and be stocked."
    )
    warned = rows.filter(col("age0_trend") != "holding")
    if warned.height:
        columns = _WHO | {"Age-0 catch": "age0_trend", "Per mile, lately": "age0_per_mile:.1f"}
        columns |= {"Earlier": "age0_earlier_per_mile:.1f", "Last survey": "age0_year:d", "Adults": "adults:,.0f"}
        lost = col("age0_earlier_per_mile") - col("age0_per_mile")
        yield listing(warned.sort(-lost, "wbic", nulls_last=True), columns, printed=10)


def survey_plan(view: View) -> Iterator[Part]:
    if (rows := view.ahead(view.tables.survey_plan)) is None:
        return
    rows = rows.sort("rank").head(_PLANNED)
    yield (
        f"Lakes are ranked by the production that a survey in {rows['year'][0]} would keep from being "
        "misjudged. These surveys add to the agency's random sample of lakes, which trends need, and do not replace it."
    )
    columns = {"Rank": "rank:d"} | _WHO | {"Survey": "survey", "Last estimate": "estimate_year:d"}
    yield listing(rows, columns | {f"Would settle ({view.units.mass})": "settles_kg:,.0f"})
