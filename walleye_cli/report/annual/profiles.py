"""A close look at each lake of a `--year` or `--lake` run."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.report.annual.view import View
from walleye_cli.report.charts import AMBER, BLUE, GREY, TEAL, Figure, Panel, Rule, Series
from walleye_cli.report.page import Bullets, Part, Section
from walleye_cli.text import chance, number

col = pl.col
Row = Mapping[str, Any]
_LEVELS = {
    "lake_year": "its own",
    "lake": "the lake's, over all years",
    "class": "its class's",
    "region": "the region's",
    None: "none",
}


def profiles(view: View) -> Iterator[Part]:
    rows = view.chosen.join(view.tables["size_structure"], on=["wbic", "year"]).sort("name", "wbic", -col("year"))
    for place, row in enumerate(rows.iter_rows(named=True)):
        with_history = view.wbic is None or place == 0
        panels = [*_this_year(view, row), *(_history(view, row) if with_history else ())]
        title = f"{row['name']} ({row['wbic']}), {row['year']}"
        caption = "Large points are this year. Dotted lines are the lake's own medians; the solid one is the threshold."
        has_past = any(panel.rules for panel in panels)
        figure = Figure(f"lakes/{row['wbic']}-{row['year']}", title, caption * has_past, panels, columns=4, small=True)
        yield Section(title, [Bullets(list(_facts(view, row))), figure])


def _facts(view: View, row: Row) -> Iterator[str]:
    if row["y_over_p"] is not None:
        likely = chance(row["overharvest_probability"])
        yield f"{row['quadrant'].capitalize()}: Y/P is {row['y_over_p']:.2f}; the chance of overharvest is {likely}."
    else:
        yield f"No Y/P: {row['reason']}."
    if row["unsettled"]:
        yield f"Unsettled. {row['why_unsettled']}."
    yield (
        f"Adults: {number(row['adults'], ',.0f')}. Fish measured: {row['fish_sampled']:,}. "
        f"Key: {_LEVELS[row['age_key_level']]}. Regression: {_LEVELS[row['length_weight_level']]}."
    )
    stock, *marks = map(view.units.mm, view.settings["size_structure"]["psd_lengths_mm"])
    shares = (row[name] for name in ("psd", "psd_preferred", "psd_memorable", "psd_trophy"))
    if row["psd"] is not None:
        reaching = (f"{share:.0f}% reach {mark}" for share, mark in zip(shares, marks, strict=True))
        yield f"PSD, of fish of {stock} or more: {', '.join(reaching)}."
    weight = (
        "no fish weighed"
        if row["relative_weight"] is None
        else f"{row['relative_weight']:.0f} ({row['fish_weighed']} fish)"
    )
    deaths = (
        "too few ages"
        if row["total_mortality"] is None
        else f"{row['annual_mortality']:.0%} a year (Z = {row['total_mortality']:.2f})"
    )
    yield f"Relative weight: {weight}. Catch-curve mortality: {deaths}."
    if row["flags"]:
        yield f"Cautions: {row['flags']}."


def _this_year(view: View, row: Row) -> Iterator[Panel]:
    def own(name: str) -> pl.DataFrame:
        return view.tables[name].filter(wbic=row["wbic"], year=row["year"])

    units, lengths, ages = view.units, own("length_frequency"), own("production_by_age")
    step = 1 if units.us else 25
    bins, place = np.unique(np.floor(lengths["length_mm"].to_numpy() / step + 1e-9), return_inverse=True)
    bars = Series("bars", (bins + 0.5) * step, np.bincount(place, lengths["fish"].to_numpy()), width=0.9 * step)
    yield Panel(f"Length ({units.length})", "Fish measured", [bars], from_zero=True)
    if ages.height and view.method == "published":
        for name, title, colour in (("biomass_kg_ha", "Biomass", BLUE), ("production_kg_ha", "Production", TEAL)):
            yield Panel(
                "Age",
                f"{title} ({units.rate})",
                [Series("bars", ages["age"], ages[name], colour=colour)],
                from_zero=True,
                whole_x=True,
            )
    if (growth := own("length_at_age")).height:
        yield Panel(
            "Age", f"Mean length ({units.length})", [Series("line", growth["age"], growth["length_mm"])], whole_x=True
        )


def _history(view: View, row: Row) -> Iterator[Panel]:
    lake = view.region.filter(wbic=row["wbic"])

    def path(rows: pl.DataFrame, x: str, y: str) -> list[Series]:
        now, tips = (
            rows.filter(year=row["year"]),
            [f"{year}: {value:.2f}" for year, value in rows.select("year", y).rows()],
        )
        this_year = Series(
            "points", now[x], now[y], colour=AMBER, tips=[f"{row['year']}: {value:.2f}" for value in now[y]]
        )
        return [Series("line", rows[x], rows[y], colour=GREY, tips=tips), this_year]

    threshold = Rule("y", view.threshold)
    if (judged := lake.drop_nulls("y_over_p")).height:
        biomass, ratio = judged.select(col("biomass_kg_ha", "y_over_p").median()).row(0)
        medians = [Rule("x", biomass, "median"), Rule("y", ratio, "median")]
        yield Panel(
            f"Biomass ({view.units.rate})",
            "Kobe path: Y/P",
            path(judged, "biomass_kg_ha", "y_over_p"),
            [threshold, *medians],
            from_zero=True,
        )
        yield Panel("Year", "Y/P", path(judged, "year", "y_over_p"), [threshold], from_zero=True, whole_x=True)
    if (counted := lake.drop_nulls("density_per_ha")).height:
        yield Panel(
            "Year",
            f"Adults per {view.units.area}",
            path(counted, "year", "density_per_ha"),
            from_zero=True,
            whole_x=True,
        )
