"""The outlook, and the survey plan."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.report.annual.view import View
from walleye_cli.report.page import Part, Section, listing
from walleye_cli.tables.columns import NOT_LEGAL
from walleye_cli.text import odds, percent, plural

col = pl.col
_PLANNED = 25
_WHO = {"Lake": "name", "County": "county", "WBIC": "wbic:d"}


def outlook(view: View) -> Iterator[Part]:
    if (rows := view.ahead("outlook")).is_empty():
        return
    yield (
        f"For spring {rows['year'][0]}, {plural(rows['adults'].count(), 'lake')} with a forecast. The advised harvest "
        f"is for both fisheries together. It has a {odds(view.settings['advice']['risk'])} risk of exceeding "
        f"production or {percent(view.limit)} of adults, whichever binds. {NOT_LEGAL}."
    )
    columns = _WHO | {"Adults": "adults:,.0f", "Advised (fish)": "advised_fish:,.0f", "Limited by": "limited_by"}
    columns |= {"Last estimate": "estimate_year:d", "Age-0 catch": "age0_trend"}
    yield Section(f"Every lake ({rows.height:,})", [listing(rows.sort("name", "wbic"), columns)], folded=True)


def survey_plan(view: View) -> Iterator[Part]:
    if (rows := view.ahead("survey_plan").sort("rank").head(_PLANNED)).is_empty():
        return
    yield (
        f"Surveys in {rows['year'][0]} would settle most in these lakes, where much production is at stake and little "
        "is known. They add to the agency's random sample of lakes, which trends need, and do not replace it."
    )
    columns = {"Rank": "rank:d"} | _WHO | {"Survey": "survey", "Last estimate": "estimate_year:d"}
    yield listing(rows, columns | {f"Would settle ({view.units.mass})": "settles_kg:,.0f"})
