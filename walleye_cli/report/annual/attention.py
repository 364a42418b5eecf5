"""The lakes that need attention, and every verdict."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from walleye_cli.report import caveat, provisional, verdicts
from walleye_cli.report.annual.view import View
from walleye_cli.report.next_data import NEW_ADULTS
from walleye_cli.report.page import Bullets, Part, Section, listing
from walleye_cli.text import chance, percent
from walleye_cli.text import listing as in_words

col = pl.col
_MOST, _POSSIBLE = 10, 0.2


def lakes(view: View) -> Iterator[Part]:
    rows, rate = view.worst_first, view.units.rate
    said = [
        f"{row['name']}{'' if view.year else ', ' + str(row['year'])}"
        f"{f' ({caveat.WORD})' * provisional.holds(row)}: {'; '.join(concerns)}."
        for row in rows.to_dicts()
        if (concerns := list(_concerns(view, row)))
    ]
    if said:
        yield Bullets(said[:_MOST])
    elif rows["overharvested"].count():
        yield "No lake with a verdict is over either limit, or likely to be."
    if rest := said[_MOST:]:
        yield Section(f"And {len(rest):,} more", [Bullets(rest)], folded=True)
    if (judged := rows.drop_nulls("y_over_p")).height:
        columns = view.who | {
            "Quadrant": "quadrant",
            "Y/P": "y_over_p:.2f",
            "Chance over": "overharvest_probability:chance",
            f"By the {view.other_method} method": "other_y_over_p:.2f",
            f"Yield, Y ({rate})": "yield_kg_ha:.2f",
            f"Production, P ({rate})": "production_kg_ha:.2f",
            f"Biomass, B ({rate})": "biomass_kg_ha:.1f",
            "Adults taken": "adult_exploitation_rate:.0%",
        }
        judged = judged.with_columns(for_now=pl.when(provisional.flagged()).then(pl.lit(caveat.WORD)))
        columns |= {"Note": "for_now"} if judged["for_now"].count() else {}
        note = (
            f"The worst come first. Brackets hold {percent(view.settings.intervals.level)} intervals. Red and "
            f"orange have a Y/P above {view.threshold:g}; red and yellow have a biomass below {view.reference:.1f} "
            f"{rate}. {NEW_ADULTS}"
        )
        yield Section(f"Every verdict ({judged.height:,})", [listing(judged, columns), note])
    yield from _flips(view)


def _concerns(view: View, row: Mapping[str, Any]) -> Iterator[str]:
    p = row["overharvest_probability"]
    if row["overharvested"] and row["y_over_p"] is None:
        yield f"{verdicts.OVER} {verdicts.PARTIAL}, with a Y/P of at least {row['y_over_p_minimum']:.2f}"
    elif row["overharvested"] or (p or 0) >= _POSSIBLE:
        verdict = verdicts.WORDS[row["overharvested"]]
        yield f"{verdict}; Y/P is {row['y_over_p']:.2f}, and the chance of overharvest is {chance(p)}"
    if row["over_numeric_limit"]:
        yield f"harvest passed {percent(view.limit)} of adults"
    if row["unsettled"]:
        yield f"{verdicts.UNSETTLED}, for {row['why_unsettled']}"


def _flips(view: View) -> Iterator[Part]:
    again = view.tables.sensitivity.join(
        view.chosen.select("wbic", "year", "name", "county", was="y_over_p"), on=["wbic", "year"]
    )
    flips = again.filter("verdict_flips").sort("choice", "wbic", "year")
    if flips.height:
        flips = flips.with_columns(verdict=col("overharvested").replace_strict(verdicts.WORDS))
        columns = {"With this choice": "choice"} | view.who | {"Y/P now": "was:.2f", "Y/P then": "y_over_p:.2f"}
        table = listing(flips, columns | {"It would be": "verdict"}, printed=10)
        yield Section(f"Verdicts that another choice of method would flip ({flips.height:,})", [table])
    elif again.height:
        yield f"No verdict would flip under the other choices of method ({in_words(again['choice'].unique().sort())})."
