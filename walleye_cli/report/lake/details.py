"""The sheet's second page: a lake's survey results beside those of similar lakes, for templates/details.html."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from walleye_cli.reasons import messages
from walleye_cli.reasons import survey_summary as why
from walleye_cli.report import small_charts
from walleye_cli.report.charts import INK, Figure, Panel, Series
from walleye_cli.report.units import INCH_MARKS, Units
from walleye_cli.settings.annual import SizeStructureSettings
from walleye_cli.tables.survey_summary import DRAWN_AGES, FEWEST_FISH, FEWEST_LAKES

col = pl.col
Row = Mapping[str, Any]
_DARK, _BAND, _AGE_IN_TABLE, _EARLIER = "#1B5A85", "#C9D0D6", 7, 2
_NET_CODES = {r.code for r in (why.EFFORT_UNCLEAR, why.EFFORT_PARTIAL, why.EFFORT_FROM_FISH, why.DAYS_WITHOUT_EFFORT)}


class DetailTables(NamedTuple):
    """The whole tables, whatever was selected. A run stored by an earlier release has neither."""

    survey_summary: pl.DataFrame | None = None
    survey_comparisons: pl.DataFrame | None = None


@dataclass(frozen=True)
class Measure:
    """A line of the table. `style` formats its value, and `counted` is the summary's column of what it rests on."""

    index: str
    name: str
    meaning: str
    style: str
    counted: str = ""
    noun: str = "fish"


@dataclass(frozen=True)
class Line:
    """A measure's newest value, as printed. Without a `percentile`, `place` says why there is none."""

    name: str
    meaning: str
    value: str = ""
    when: str = ""
    earlier: Sequence[str] = ()
    usual: str = ""
    place: str = ""
    percentile: int | None = None


@dataclass(frozen=True)
class Details:
    """The page. If there is nothing to show, `nothing` says why."""

    nothing: str = ""
    lines: Sequence[Line] = ()
    charts: str = ""
    notes: Sequence[str] = ()


def of(
    tables: DetailTables, wbic: int, year: int, units: Units, settings: SizeStructureSettings | None = None
) -> Details:
    """The page of one lake, from the surveys before the plan's `year`. `settings` are the run's, else the defaults."""
    if tables.survey_summary is None or tables.survey_comparisons is None:
        return Details("These results were made without a survey summary. A new run of the analysis gives one.")
    own = (col("wbic") == wbic) & (col("year") < year)
    surveys = {row["year"]: row for row in tables.survey_summary.filter(own).to_dicts()}
    found: dict[str, list[Row]] = {}
    for row in tables.survey_comparisons.filter(own).sort("year").to_dicts():
        found.setdefault(row["index"], []).append(_converted(row, units))
    if not found:
        return Details(f"These records hold no survey results for this lake's walleye before {year}.")
    measures = _measures(units, settings or SizeStructureSettings())
    panels = [_growth(sex, found, units) for sex in ("female", "male")]
    drawn = any(panel.series for panel in panels)
    return Details(
        lines=[_line(measure, found.get(measure.index, []), surveys) for measure in measures],
        charts=small_charts.draw(Figure("", "", "", panels, columns=2, panel_height=1.6), "") if drawn else "",
        notes=list(_notes(found, surveys, drawn)),
    )


def _converted(row: Row, units: Units) -> Row:
    factor, amounts = units.factor(row["index"]), ("value", "lower_quartile", "median", "upper_quartile")
    return {**row, **{name: row[name] * factor for name in amounts if row[name] is not None}}


def _measures(units: Units, settings: SizeStructureSettings) -> list[Measure]:
    stock, quality, preferred, *_ = units.psd_lengths(settings.psd_lengths_mm)
    marks, length = INCH_MARKS * units.us, "{:.1f} in" if units.us else "{:.0f} mm"
    return [
        Measure("adults_per_ha", f"Adults per {'acre' if units.us else 'hectare'}", "From the adult estimate", ""),
        Measure("catch_per_net_night", "Catch per net-night", "In spring fyke nets", "", "net_nights", "net-nights"),
        Measure("age0_per_mile", "Young fish per mile", "Age 0, by autumn electrofishing", ""),
        *(
            Measure(name + marks, f"Share {size} or longer", f"Of fish {stock} or longer ({short})", "{:.0f}%",
                    "stock_fish")
            for name, size, short in (("psd", quality, "PSD"), ("psd_preferred", preferred, "PSD-P"))
        ),
        Measure("relative_weight", "Plumpness", "Relative weight; the standard is 100", "{:.0f}", "fish_weighed"),
        *(
            Measure(f"{sex}_{_AGE_IN_TABLE}_mm", f"{sex.title()} length at age {_AGE_IN_TABLE}",
                    "From the growth curve", length, f"{sex}s_aged", "aged")
            for sex in ("female", "male")
        ),
        Measure("annual_mortality", "Deaths in a year", "From all causes; a rough figure", "{:.0%}"),
    ]  # fmt: skip


def _printed(value: float, style: str) -> str:
    """A density or a catch rate has no style of its own: it gets the decimals that its size needs."""
    if style:
        return style.format(value)
    return f"{value:,.0f}" if value >= 100 or value == 0 else f"{value:.1f}" if value >= 0.1 else f"{value:.1g}"


def _line(measure: Measure, history: Sequence[Row], surveys: Mapping[int, Row]) -> Line:
    if not history:
        return Line(measure.name, measure.meaning)
    newest, style = history[-1], measure.style
    count = surveys[newest["year"]][measure.counted] if measure.counted else None
    when = str(newest["year"]) + ("" if count is None else f", {count:,.0f} {measure.noun}")
    earlier = [f"{_printed(row['value'], style)} in {row['year']}" for row in reversed(history[-1 - _EARLIER : -1])]
    own = measure.name, measure.meaning, _printed(newest["value"], style), when, earlier
    if newest["percentile"] is None:
        few_fish = measure.noun == "fish" and count is not None and count < FEWEST_FISH
        return Line(*own, place="Too few fish to compare" if few_fish else "Too few surveys to compare")
    usual = f"{_printed(newest['lower_quartile'], style)} to {_printed(newest['upper_quartile'], style)}"
    lakes = f"{newest['lakes']:,} lakes {'of its class' if newest['among'] == 'class' else 'in the region'}"
    percentile = round(newest["percentile"])
    return Line(*own, usual, f"Percentile {percentile} among {lakes}", percentile)


def _growth(sex: str, found: Mapping[str, Sequence[Row]], units: Units) -> Panel:
    title = f"Length of {sex}s by age ({units.length})"
    if f"{sex}_{DRAWN_AGES[0]}_mm" not in found:
        return Panel("", title, [], title=f"No survey aged {FEWEST_FISH} or more {sex}s")
    rows = [found[f"{sex}_{age}_mm"][-1] for age in DRAWN_AGES]
    series = []
    if rows[0]["median"] is not None:
        # The band is shaded with upright strokes, close together.
        ages = np.linspace(DRAWN_AGES[0], DRAWN_AGES[-1], 225)
        low, high = (
            np.interp(ages, DRAWN_AGES, [row[f"{end}_quartile"] for row in rows]) for end in ("lower", "upper")
        )
        series.append(Series("ranges", ages, low, "middle half of similar lakes", _BAND, "s", top=high))
    own = [row["value"] for row in rows]
    series.append(Series("line", DRAWN_AGES, own, f"this lake, {rows[0]['year']}", _DARK if series else INK))
    return Panel("Age (years)", title, series, whole_x=True)


def _notes(found: Mapping[str, Sequence[Row]], surveys: Mapping[int, Row], drawn: bool) -> Iterator[str]:
    def flagged(year: int) -> dict[str, str]:
        return {flag.code: flag.text for flag in messages(surveys[year], "flags")}

    yield (
        "Similar lakes are the other lakes of this one's class, or all the others in these records if fewer than "
        f"{FEWEST_LAKES} of its class have the measure. Each counts once, at its newest survey up to the same year. "
        "They are the lakes that were surveyed, not a random sample."
    )
    yield (
        "Percentile 50 is the middle: half of similar lakes are lower, with ties shared. Higher is not always better. "
        "A large share of long fish can mean that few young ones are coming."
    )
    if "psd" in found:
        yield "Spring surveys catch mostly spawning fish, so they show more long fish than the lake as a whole holds."
    if "relative_weight" in found:
        yield "Plumpness changes with the season: females are heaviest just before they spawn."
    if drawn:
        yield "Growth curves are fitted to the survey's aged fish, helped by the lake's other years and other lakes."
    if "annual_mortality" in found:
        year = found["annual_mortality"][-1]["year"]
        borrowed = why.MORTALITY_BORROWED.code in flagged(year)
        yield (
            "Deaths in a year are judged from how the catch falls off with age. That assumes year classes of equal "
            "size, which walleye seldom have: where young fish are failing, it comes out too low. It is not the share "
            "harvested." + f" The {year} figure rests on the ages of fish from other lakes." * borrowed
        )
    netted = [year for year, row in surveys.items() if row["net_nights"] or flagged(year).keys() & _NET_CODES]
    for code, text in flagged(max(netted)).items() if netted else ():
        if code in _NET_CODES:
            yield f"In {max(netted)}, {text}."
