"""The first two sections: the verdicts, and the advice."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.report.annual.view import View
from walleye_cli.report.next_data import NEW_ADULTS
from walleye_cli.report.page import Part, Section, listing
from walleye_cli.tables.columns import NOT_LEGAL
from walleye_cli.text import listing as words
from walleye_cli.text import percent, plural

col = pl.col
_SURE, _LONG_TABLE = 0.9, 40


def _who(view: View) -> dict[str, str]:
    return {"Lake": "name", "WBIC": "wbic:d"} | ({} if view.year else {"Year": "year:d"})


def _names(view: View, rows: pl.DataFrame) -> str:
    return words((name if view.year else f"{name} in {year}" for name, year in rows.select("name", "year").rows()), 5)


def _folded_if_long(title: str, rows: pl.DataFrame, columns: dict[str, str], *before: str) -> Section:
    return Section(f"{title} ({rows.height:,})", [*before, listing(rows, columns)], folded=rows.height > _LONG_TABLE)


def verdicts(view: View) -> Iterator[Part]:
    rows = view.chosen.sort(-col("y_over_p"), -col("y_over_p_minimum"), "wbic", "year", nulls_last=True)
    judged, rate = rows.drop_nulls("y_over_p"), view.units.rate
    partial = rows.filter(col("y_over_p").is_null() & col("overharvested"))
    unit = "lake" if view.year else "lake-year"
    if judged.height:
        yield from _in_sentences(view, judged, unit)
    if rest := rows.height - judged.height:
        settled = (
            f" For {partial.height:,} of them, the known part of the harvest already exceeds it."
            if partial.height
            else ""
        )
        yield (
            f"{plural(rest, unit)} with some data cannot be given a ratio of harvest to production; "
            f"the reasons are under Data problems.{settled}"
        )
    if judged.height:
        columns = _who(view) | {
            "Quadrant": "quadrant",
            "Y/P": "y_over_p:.2f",
            "Chance over": "overharvest_probability:chance",
            f"Y/P, {view.other_method} method": "other_y_over_p:.2f",
            f"Yield, Y ({rate})": "yield_kg_ha:.2f",
            f"Production, P ({rate})": "production_kg_ha:.2f",
            f"Biomass, B ({rate})": "biomass_kg_ha:.1f",
            "Adults taken": "exploitation_rate:.0%",
        }
        yield listing(judged.head(_LONG_TABLE), columns)
        yield (
            "The worst come first; click a heading to sort. Brackets hold "
            f"{percent(view.settings['intervals']['level'])} "
            f"intervals. A Y/P above {view.threshold:g} is overharvest. Red and orange are overharvested; red and "
            f"yellow have a biomass below {view.reference:.1f} {rate}. {NEW_ADULTS}"
        )
        if judged.height > _LONG_TABLE:
            yield Section(
                f"Those are the worst {_LONG_TABLE}. All {judged.height:,}", [listing(judged, columns)], folded=True
            )
    if partial.height:
        columns = _who(view) | {"Y/P is at least": "y_over_p_minimum:.2f", f"P ({rate})": "production_kg_ha:.2f"}
        yield _folded_if_long("Overharvested on the known harvest alone", partial, columns | {"Why": "reason"})
    yield from _unsettled(view, rows.filter("unsettled"), unit)
    yield from _flips(view)


def _unsettled(view: View, rows: pl.DataFrame, unit: str) -> Iterator[Part]:
    if rows.height:
        said = f"For {plural(rows.height, unit)}, the two methods fall on different sides of {view.threshold:g}."
        yield _folded_if_long("Unsettled verdicts", rows, _who(view) | {"Why they differ": "why_unsettled"}, said)


def _in_sentences(view: View, judged: pl.DataFrame, unit: str) -> Iterator[str]:
    over = judged.filter("overharvested")
    what = "lost more biomass to harvest than it grew" if view.threshold == 1 else f"had a Y/P above {view.threshold:g}"
    what = what if over.height == 1 else what.replace("it grew", "they grew")
    yield (
        f"Of {plural(judged.height, unit)} with a full assessment, {over.height or 'none'} {what}"
        f"{f' ({over.height / judged.height:.0%}): {_names(view, over)}' if over.height else ''}. "
        f"By number, {judged['over_numeric_limit'].sum() or 'none'} went over the limit of "
        f"{percent(view.limit)} of adults."
    )
    if (apart := judged.filter("unsettled")).height:
        yield f"The verdict is unsettled for {_names(view, apart)}: the {view.other_method} method gives the opposite."
    p = col("overharvest_probability")
    sure_over, sure_not = judged.filter(p >= _SURE).height, judged.filter(p <= 1 - _SURE + 1e-9).height
    unsure = judged.height - sure_over - sure_not
    yield (
        f"Allowing for error, overharvest is at least {_SURE:.0%} likely for {sure_over}, "
        f"at most {1 - _SURE:.0%} likely for {sure_not}, and too close to call for {unsure}."
    )


def _flips(view: View) -> Iterator[Part]:
    again = view.tables["sensitivity"].join(
        view.chosen.select("wbic", "year", "name", was="y_over_p"), on=["wbic", "year"]
    )
    flips = again.filter("verdict_flips").sort("choice", "wbic", "year")
    if flips.height:
        verdict = col("overharvested").replace_strict(
            {True: "overharvested", False: "not overharvested"}, default="no verdict"
        )
        columns = {"With this choice": "choice"} | _who(view) | {"Y/P now": "was:.2f", "Y/P then": "y_over_p:.2f"}
        yield _folded_if_long(
            "Verdicts that another choice of method would flip",
            flips.with_columns(verdict=verdict),
            columns | {"It would be": "verdict"},
        )
    elif again.height:
        yield f"No verdict would flip under the other choices of method ({words(again['choice'].unique().sort())})."


def advice(view: View) -> Iterator[Part]:
    mass, rate, rules = view.units.mass, view.units.rate, view.settings["advice"]
    keys = ["wbic", "year"]
    rows = view.chosen.select(*keys, "name", "collect_next").join(view.tables["advice"], on=keys).sort("name", *keys)
    if rows.height:
        yield (
            f"The target is a harvest of {rules['target']:g} times production. The cautious harvest has "
            f"only a 1 in {1 / rules['risk']:.3g} risk of exceeding production. Both count fish of "
            f"{view.units.mm(view.settings['survey']['adult_length_mm'])} or more in both fisheries; the last two "
            f"columns take off the tribal harvest, and stay within the {percent(view.limit)} limit. {NOT_LEGAL}."
        )
        if view.method == "published" and view.settings["production"]["apportion"] == "whole":
            yield (
                "These figures follow the published method, which overstates production where many adults are "
                "young. Before setting a quota, compare a run with production.method=growth."
            )
        if (capped := rows.filter(target_limited_by="number")).height:
            yield (
                f"The target is above the {percent(view.limit)} limit for {_names(view, capped)}; there the "
                "limit holds."
            )
        columns = _who(view)
        for title, level in (("Target", "target"), ("Cautious", "safe")):
            columns |= {f"{title} ({mass})": f"{level}_kg:,.0f", f"{title} (fish)": f"{level}_fish:,.0f"}
            columns[f"{title} (% of adults)"] = f"{level}_percent_of_adults:.1f"
        columns |= {
            f"{percent(view.limit)} limit (fish)": "limit_fish:,.0f",
            "Anglers at target (fish)": "anglers_target_fish:,.0f",
            "Anglers at cautious (fish)": "anglers_safe_fish:,.0f",
        }
        yield _folded_if_long("Harvest advice", rows, columns)
        table = listing(rows.drop_nulls("collect_next"), _who(view) | {"To be surer": "collect_next"})
        yield Section("What to collect next", [table], folded=True)
    modelled = view.chosen.select(*keys, "name").join(view.tables["modelled_production"], on=keys)
    if (modelled := modelled.drop_nulls("modelled_production_kg_ha").sort("name", *keys)).height:
        columns = _who(view) | {f"Adults per {view.units.area}": "density_per_ha:.1f"}
        columns |= {
            f"Modelled B ({rate})": "modelled_biomass_kg_ha:.1f",
            f"Modelled P ({rate})": "modelled_production_kg_ha:.2f",
        }
        note = f"These have an estimate but no usable lengths. They are {modelled['basis'][0]}, and carry no verdict."
        yield Section(f"Modelled, not measured ({modelled.height:,})", [note, listing(modelled, columns)], folded=True)
    latest = (
        view.region.select("wbic", "name").unique().join(view.tables["latest_by_lake"], on="wbic").sort("name", "wbic")
    )
    columns = {"Lake": "name", "WBIC": "wbic:d", "Estimate year": "estimate_year:d", "Adults": "adults:,.0f"}
    columns |= {
        "P year": "production_year:d",
        f"P ({rate})": "production_kg_ha:.2f",
        "Target (fish)": "target_fish:,.0f",
    }
    columns |= {
        "Cautious (fish)": "safe_fish:,.0f",
        "Verdict year": "verdict_year:d",
        "Over": "overharvested",
        "Quadrant": "quadrant",
    }
    table = listing(latest, columns | {"Cautions": "flags"})
    yield Section(f"Newest results for every lake ({latest.height:,})", [table], folded=True)
