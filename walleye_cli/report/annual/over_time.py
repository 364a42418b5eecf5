"""Adults and young over time. Both are measured within lakes, so the choice of lakes to survey makes no trend."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from walleye_cli.methods.stats import lake_trend
from walleye_cli.report.annual.view import View
from walleye_cli.report.charts import BLUE, INK, TEAL, Figure, Panel, Series
from walleye_cli.report.page import Part
from walleye_cli.text import plural

col = pl.col
_YEARS = 20


@dataclass(frozen=True)
class _Measure:
    """`logged` is the scale of the fit, as in the study `trends`, and `back` undoes it."""

    who: str
    axis: str
    colour: str
    logged: pl.Expr
    back: Callable[[np.ndarray], np.ndarray]


_ADULTS = _Measure("Adults", "Adults", BLUE, col("adults").log(), np.exp)
_YOUNG = _Measure("Young fish", "Young caught per mile in autumn", TEAL, col("age0_per_mile").log1p(), np.expm1)


def adults_and_young(view: View) -> Iterator[Part]:
    said, panels = [], []
    for measure, table in ((_ADULTS, view.tables.forecast_estimates), (_YOUNG, view.tables.age0_catches)):
        if table is not None:
            sentence, panel = _course(measure, view.selection.up_to(table), view.year)
            said.append(sentence)
            panels += [panel] if panel else []
    if said:
        yield " ".join(said)
    if panels and view.selection.wbic is None:  # One lake's own charts follow on the page.
        caption = (
            "A typical lake, year by year, and the trend. Each lake is compared only with itself, so it does not "
            "matter whether rich or poor lakes were surveyed in a year. Ranges are 95% intervals."
        )
        yield Figure("adults_and_young", "Adults and young over time", caption, panels, 2, 1.0, small=True)


def _course(measure: _Measure, surveys: pl.DataFrame, last_year: int | None) -> tuple[str, Panel | None]:
    newest = pl.lit(last_year) if last_year else col("year").max()
    rows = surveys.select("year", "wbic", y=measure.logged).filter(col("y").is_finite(), col("year") > newest - _YEARS)
    y, year, wbic = (rows.sort("wbic", "year")[name].to_numpy() for name in ("y", "year", "wbic"))
    if (trend := lake_trend.fit(y, year, wbic)) is None:
        return f"{measure.who} have too few repeat surveys in the last {_YEARS} years to show a trend.", None
    years, means, line = lake_trend.typical_lake(y, year, wbic, trend.slope)
    half_span = np.array([-0.5, 0.5]) * (years[-1] - years[0])
    middle = (line[0] + line[-1]) / 2
    change, low, high = (
        lake_trend.percent_change(measure.back(middle + slope * half_span))
        for slope in (trend.slope, trend.low, trend.high)
    )
    when = f"from {years[0]:.0f} to {years[-1]:.0f}, in {plural(trend.lakes, 'lake')} surveyed more than once"
    bounds = "" if low is None or high is None else f" (range {low:+,.0f}% to {high:+,.0f}%)"
    if trend.low <= 0 <= trend.high:
        what = "show no clear trend"
    else:
        what = ("rose" if trend.slope > 0 else "fell") + ("" if change is None else f" by about {abs(change):,.0f}%")
    series = [
        Series("line", years, measure.back(line).clip(0), colour=INK, marker="none"),
        Series("points", years, measure.back(means).clip(0), colour=measure.colour),
    ]
    return f"{measure.who} {what} {when}{bounds}.", Panel("", measure.axis, series, from_zero=True, whole_x=True)
