"""Every lake, to be found by name or county and opened."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.report.annual.view import View
from walleye_cli.report.charts import BLUE, TEAL, Figure, Panel, Rule, Series
from walleye_cli.report.estimators.account import account_of
from walleye_cli.report.lake import panels, words
from walleye_cli.report.lake.dossier import Dossier, Row
from walleye_cli.report.page import Bullets, Finder, Part, Section

# A report of this many lakes shows them open, and prints them.
_FEW = 3


def lakes(view: View) -> Iterator[Part]:
    sizes = {(row["wbic"], row["year"]): row for row in view.tables.size_structure.to_dicts()}
    few = 0 < len(view.selection.wbics) <= _FEW
    found = []
    for lake in view.dossiers:
        selected = [row for row in lake.years if view.year in (None, row["year"])]
        close = selected[-1] if selected and (view.year or few) else None
        size = sizes.get((lake.wbic, close["year"])) if close else None
        drawn = [panel(lake) for panel in (panels.adults, panels.autumns, panels.harvest)]
        said = [
            f"{fact.heading}: {fact.figure}{f' ({fact.detail})' * bool(fact.detail)}." for fact in words.facts(lake)
        ]
        if close:
            drawn += [panels.lengths(lake), *_more_panels(view, lake, close)]
            said += _details(view, close, size)
        # Only a surveyed lake's charts get a file, which people put in their own documents.
        name = f"lakes/{lake.wbic}-{close['year']}" if close and size else ""
        figure = Figure(name, lake.name, "", [p for p in drawn if p.series], columns=3, panel_height=1.1, small=True)
        parts: list[Part] = [*filter(None, [words.members(lake)]), " ".join(words.verdict(lake))]
        if condition := words.condition(lake):
            parts.append(f"{'. '.join(condition)} {words.recommendation(lake)}")
        elif not lake.managed:
            parts.append(words.recommendation(lake))
        parts.append(Bullets([*said, *words.cautions(lake)]))
        # The search box reads titles, so a chain's has every member.
        others = (f"{row['name'] or 'Lake'} {row['wbic']}" for row in lake.members[1:] if not few)
        title = " · ".join([lake.name, words.place(lake), *others])
        found.append(Section(title, parts + [figure] * bool(figure.panels), not few))
    yield from found if few or not found else [Finder(found)]


def _details(view: View, row: Row, size: Row | None) -> Iterator[str]:
    if row["y_over_p"] is None:
        yield f"No Y/P in {row['year']}: {row['reason']}."
    if row["unsettled"]:
        yield f"{row['why_unsettled']}."
    if row["adults"]:
        yield f"Share of adults harvested: angling {_share(row, 'angling')}, tribal {_share(row, 'tribal')}."
    if row["angler_hours"] is not None:
        caught = "" if row["catch_per_hour"] is None else f", and caught {row['catch_per_hour']:.2f} walleye an hour"
        yield f"Anglers fished {row['angler_hours']:,.0f} hours{caught}."
    if size is None:
        return
    stock, *marks = view.units.psd_lengths(view.settings.size_structure.psd_lengths_mm)
    shares = (size[name] for name in ("psd", "psd_preferred", "psd_memorable", "psd_trophy"))
    if size["psd"] is not None:
        reaching = (f"{share:.0f}% reach {mark}" for share, mark in zip(shares, marks, strict=True))
        yield f"PSD, of fish of {stock} or more: {', '.join(reaching)}."
    if size["relative_weight"] is not None:
        yield f"Relative weight: {size['relative_weight']:.0f} ({size['fish_weighed']} fish)."
    if size["total_mortality"] is not None:
        yield f"Catch-curve mortality: {size['annual_mortality']:.0%} a year (Z = {size['total_mortality']:.2f})."


def _share(row: Row, fishery: str) -> str:
    """One fishery's part of `adult_exploitation_rate`."""
    taken = row[f"{fishery}_adult_fish"]
    return f"{taken / row['adults']:.1%}" if taken is not None and row[f"{fishery}_complete"] else "unknown"


def _more_panels(view: View, lake: Dossier, row: Row) -> Iterator[Panel]:
    def own(table: pl.DataFrame) -> pl.DataFrame:
        return table.filter(wbic=lake.wbic, year=row["year"])

    if row["fish_sampled"] and (growth := own(view.tables.growth_by_sex)).height:
        series = []
        for sex, label, colour, marker in (("F", "females", "#F6CF85", "o"), ("M", "males", BLUE, "s")):
            part = growth.filter(sex=sex)
            series.append(Series("points", part["age"], part["length_mm"], label, colour, marker))
        yield Panel("Age", f"Length on the curves ({view.units.length})", series, whole_x=True)
    if (
        row["fish_sampled"]
        and account_of(view.method).by_age_class
        and (ages := own(view.tables.production_by_age)).height
    ):
        bars = Series("bars", ages["age"], ages["production_kg_ha"], colour=TEAL)
        yield Panel("Age", f"Production ({view.units.rate})", [bars], from_zero=True, whole_x=True)
    if len(judged := lake.having("y_over_p")) > 1:
        x, y = [past["year"] for past in judged], [past["y_over_p"] for past in judged]
        path = [Series("line", x, y, tips=[f"{a}: {b:.2f}" for a, b in zip(x, y, strict=True)])]
        yield Panel("", "Y/P", path, [Rule("y", view.threshold)], from_zero=True, whole_x=True)
