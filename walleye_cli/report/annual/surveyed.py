"""Advice for the stocks that were surveyed, and each lake's newest results."""

from collections.abc import Iterator

from walleye_cli.report.annual.view import View
from walleye_cli.report.page import Part, Section, listing
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.tables.columns import NOT_LEGAL
from walleye_cli.text import odds, percent


def advice(view: View) -> Iterator[Part]:
    mass, rules = view.units.mass, view.settings["advice"]
    rows = view.chosen.select(*LAKE_YEAR, "name", "county", "collect_next").join(view.tables["advice"], on=LAKE_YEAR)
    if (rows := rows.sort("name", *LAKE_YEAR)).height:
        cut = view.units.mm(view.settings["survey"]["adult_length_mm"])
        counted = f"fish of {cut} or more" if view.method == "published" else "adults"
        yield (
            f"What each stock could bear in the year of its survey. The target is {rules['target']:g} times "
            f"production; the cautious harvest has a {odds(rules['risk'])} risk of exceeding production. Both count "
            f"{counted} in both fisheries, and stay within {percent(view.limit)} of adults. {NOT_LEGAL}."
        )
        if view.method == "published" and view.settings["production"]["apportion"] == "whole":
            yield "The published method overstates production where many adults are young. The outlook does not use it."
        columns = view.who | {"Adults": "adults:,.0f"}
        for title, level in (("Target", "target"), ("Cautious", "safe")):
            columns |= {f"{title} ({mass})": f"{level}_kg:,.0f", f"{title} (fish)": f"{level}_fish:,.0f"}
        columns |= {f"{percent(view.limit)} limit (fish)": "limit_fish:,.0f", "Target limited by": "target_limited_by"}
        yield listing(rows, columns)
        table = listing(rows.drop_nulls("collect_next"), view.who | {"To be surer": "collect_next"})
        yield Section("What to collect next", [table], folded=True)
    yield from _modelled(view)


def _modelled(view: View) -> Iterator[Part]:
    rows = view.chosen.select(*LAKE_YEAR, "name", "county").join(view.tables["modelled_production"], on=LAKE_YEAR)
    if (rows := rows.drop_nulls("modelled_production_kg_ha").sort("name", *LAKE_YEAR)).height:
        columns = view.who | {
            f"Adults per {view.units.area}": "density_per_ha:.1f",
            f"Modelled B ({view.units.rate})": "modelled_biomass_kg_ha:.1f",
            f"Modelled P ({view.units.rate})": "modelled_production_kg_ha:.2f",
        }
        note = f"These have an estimate but no usable lengths. They are {rows['basis'][0]}, and carry no verdict."
        yield Section(f"Modelled, not measured ({rows.height:,})", [note, listing(rows, columns)], folded=True)
