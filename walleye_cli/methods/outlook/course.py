"""The course of adults and of young over recent years, within lakes. The scales are those of the study `trends`:

adults   ln(estimate)           = level of the lake + slope * year
young    ln(catch per mile + 1) = level of the lake + slope * year
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.methods.stats import lake_trend

col = pl.col
YEARS = 20
Course = dict[str, Any]


def of_adults(estimates: pl.DataFrame, last_year: int | None) -> Course:
    return _course(estimates.with_columns(y=col("adults").log()), np.exp, last_year)


def of_young(catches: pl.DataFrame, last_year: int | None) -> Course:
    return _course(catches.with_columns(y=col("age0_per_mile").log1p()), np.expm1, last_year)


def _course(surveys: pl.DataFrame, back: Callable[[np.ndarray], np.ndarray], last_year: int | None) -> Course:
    """`back` undoes the scale of `y`. With too few repeat surveys there is only `window`, the years looked at.

    `verdict` is rose, fell or unclear. `change`, `low` and `high` are percentages from the first year to the last.
    `means` and `line` are a typical lake's in each of `years`.
    """
    newest = pl.lit(last_year) if last_year else col("year").max()
    rows = surveys.filter(col("y").is_finite(), col("year").is_between(newest - YEARS + 1, newest)).sort("wbic", "year")
    y, year, wbic = (rows[name].to_numpy() for name in ("y", "year", "wbic"))
    if (trend := lake_trend.fit(y, year, wbic)) is None:
        return {"window": YEARS}
    years, means, line = lake_trend.typical_lake(y, year, wbic, trend.slope)
    half_span = np.array([-0.5, 0.5]) * (years[-1] - years[0])
    middle = (line[0] + line[-1]) / 2
    slopes = {"change": trend.slope, "low": trend.low, "high": trend.high}
    return {
        "window": YEARS,
        "verdict": "rose" if trend.low > 0 else "fell" if trend.high < 0 else "unclear",
        "lakes": trend.lakes,
        "years": years,
        "means": back(means).clip(0),
        "line": back(line).clip(0),
        **{name: lake_trend.percent_change(back(middle + slope * half_span)) for name, slope in slopes.items()},
    }
