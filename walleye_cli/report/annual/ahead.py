"""The outlook, and the survey plan."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.report.annual.view import View
from walleye_cli.report.page import Part, Section, listing
from walleye_cli.tables.columns import NOT_LEGAL
from walleye_cli.text import odds, percent, plural

col = pl.col
_PLANNED, _FRESH = 25, 2
_WHO = {"Lake": "name", "County": "county", "WBIC": "wbic:d"}


def outlook(view: View) -> Iterator[Part]:
    if (rows := view.ahead("outlook")) is None:
        return
    rows = rows.sort(-col("adults"), "wbic", nulls_last=True)
    known, fresh = rows["adults"].count(), rows.filter(col("estimate_age") <= _FRESH).height
    yield (
        f"For spring {rows['year'][0]} there is a forecast for {plural(known, 'lake')}: {fresh:,} with an estimate of "
        f"the last {_FRESH} years, and {rows.drop_nulls('adults')['estimate'].null_count():,} with none ever, where it "
        "may be high. The advised harvest is for both fisheries together. It has a "
        f"{odds(view.settings['advice']['risk'])} risk of exceeding production or {percent(view.limit)} of adults, "
        f"whichever binds. {NOT_LEGAL}."
    )
    rows = rows.with_columns(col("numeric_safe_fish").floor())
    columns = _WHO | {"Adults": "adults:,.0f", "Advised (fish)": "advised_fish:,.0f", "Limited by": "limited_by"}
    columns |= {f"Within {percent(view.limit)} (fish)": "numeric_safe_fish:,.0f", "Last estimate": "estimate_year:d"}
    yield Section("The largest stocks first", [listing(rows, columns | {"Age-0 catch": "age0_trend"}, printed=10)])
    if rows["age0_trend"].count():
        yield Section("Recruitment", list(_recruitment(view, rows)))


def _recruitment(view: View, rows: pl.DataFrame) -> Iterator[Part]:
    counts = {word: rows.filter(age0_trend=word).height for word in ("failed", "falling", "holding")}
    yield (
        f"Of {plural(sum(counts.values()), 'lake')} with enough recent autumn surveys, natural recruitment has failed "
        f"in {counts['failed']:,} (under {view.settings['advice']['failed_age0_per_mile']:g} age-0 fish per mile), is "
        f"falling in {counts['falling']:,} and is holding in {counts['holding']:,}. "
        "Some of the first may never have had any, and be stocked."
    )
    warned = rows.filter(col("age0_trend") != "holding")
    if warned.height:
        columns = _WHO | {"Age-0 catch": "age0_trend", "Per mile, lately": "age0_per_mile:.1f"}
        columns |= {"Earlier": "age0_earlier_per_mile:.1f", "Adults": "adults:,.0f"}
        lost = col("age0_earlier_per_mile") - col("age0_per_mile")
        yield listing(warned.sort(-lost, "wbic", nulls_last=True), columns, printed=10)


def survey_plan(view: View) -> Iterator[Part]:
    if (rows := view.ahead("survey_plan")) is None:
        return
    rows = rows.sort("rank").head(_PLANNED)
    yield (
        f"Lakes are ranked by the production that a survey in {rows['year'][0]} would keep from being "
        "misjudged. These surveys add to the agency's random sample of lakes, which trends need, and do not replace it."
    )
    columns = {"Rank": "rank:d"} | _WHO | {"Survey": "survey", "Last estimate": "estimate_year:d"}
    yield listing(rows, columns | {f"Would settle ({view.units.mass})": "settles_kg:,.0f"})
