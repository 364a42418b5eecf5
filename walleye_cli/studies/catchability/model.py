"""Whether catchability changes with density (Hansen et al. 2000)."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from scipy import stats

from walleye_cli.methods.frames import floats
from walleye_cli.methods.statistics import ALPHA, line_row
from walleye_cli.schema import LAKE_YEAR

col = pl.col
Row = dict[str, Any]


def density_dependence(
    ln_density: np.ndarray, ln_rate: np.ndarray, cv: np.ndarray, lake: np.ndarray, min_reliability: float
) -> dict[str, Any]:
    """The slope of ln catch rate on ln density: 1 when catchability is constant.

    Error in density flattens the least-squares slope, so it is divided by the share of the variance in ln
    density that is real. The geometric-mean slope is inflated by any scatter in q, and decides nothing.
    The interval is a jackknife over lakes, since a lake's years are alike.
    """

    def slopes(keep: np.ndarray) -> tuple[float, float, float]:
        (sxx, sxy), (_, syy) = np.cov(ln_density[keep], ln_rate[keep])
        return sxy / sxx, 1 - np.mean(cv[keep] ** 2) / sxx, np.sign(sxy) * np.sqrt(syy / sxx)

    if np.ptp(ln_density) == 0:
        return {"verdict": "unknown"}
    plain, reliability, geometric = slopes(np.ones(len(lake), dtype=bool))
    found = {"least_squares_slope": plain, "reliability": reliability, "geometric_mean_slope": geometric}
    if reliability < min_reliability:
        return found | {"verdict": "unknown"}
    without = np.array([b / r for b, r, _ in (slopes(lake != one) for one in np.unique(lake))])
    slope, margin = (
        plain / reliability,
        stats.t.ppf(1 - ALPHA / 2, len(without) - 1) * np.sqrt((len(without) - 1) * without.var()),
    )
    verdict = "hyperstable" if slope + margin < 1 else "hyperdepleted" if slope - margin > 1 else "constant"
    return found | {"slope": slope, "slope_low": slope - margin, "slope_high": slope + margin, "verdict": verdict}


def geometric_mean_of_lakes(values: np.ndarray, lake: np.ndarray) -> tuple[float, float, int]:
    """The mean of each lake's mean logarithm, its standard error, and the number of lakes."""
    group = np.unique(lake, return_inverse=True)[1]
    means = np.bincount(group, np.log(values)) / np.bincount(group)
    return means.mean(), stats.sem(means), len(means)


def interval(ln_mean: float, se: float, lakes: int) -> list[float]:
    return np.exp(ln_mean + np.array([0, -1, 1]) * stats.t.ppf(1 - ALPHA / 2, lakes - 1) * se).tolist()


def usable_fisheries(rows: pl.DataFrame, min_lakes: int) -> tuple[dict[str, pl.DataFrame], dict[str, int]]:
    """The rows with a q above 0 of each fishery that has enough lakes, and how many lakes each other one has."""
    found = {fishery: rows.filter(col("q") > 0, fishery=fishery).sort(LAKE_YEAR) for fishery in ("angling", "tribal")}
    short = {fishery: n for fishery, own in found.items() if (n := own["wbic"].n_unique()) < min_lakes}
    return {fishery: own for fishery, own in found.items() if fishery not in short}, short


def verdicts(usable: dict[str, pl.DataFrame], assumed_cv: float, min_reliability: float) -> Iterator[Row]:
    means = {f: geometric_mean_of_lakes(floats(rows["q"]), rows["wbic"].to_numpy()) for f, rows in usable.items()}
    ends = ("", "_low", "_high")
    for fishery, rows in usable.items():
        mean, se, lakes = means[fishery]
        row: Row = {"fishery": fishery, "lake_years": rows.height, "lakes": lakes}
        row |= {f"q{end}": value for end, value in zip(ends, interval(mean, se, lakes), strict=True)}
        if fishery == "tribal" and "angling" in means:
            other, other_se, other_lakes = means["angling"]
            ratio = interval(mean - other, math.hypot(se, other_se), min(lakes, other_lakes))
            row |= {f"q_over_angling{end}": value for end, value in zip(ends, ratio, strict=True)}
        cv = floats((rows["population_se"] / rows["population"]).fill_null(assumed_cv))
        x, y = (np.log(floats(rows[name])) for name in ("density_per_acre", "catch_rate"))
        yield row | density_dependence(x, y, cv, rows["wbic"].to_numpy(), min_reliability)


def relations(usable: dict[str, pl.DataFrame]) -> Iterator[Row]:
    pairs = (
        ("population", "area_acres"),
        ("q", "area_acres"),
        ("catch_rate", "density_per_acre"),
        ("q", "density_per_acre"),
    )
    for fishery, rows in usable.items():
        for response, predictor in pairs:
            line = line_row(np.log(floats(rows[predictor])), np.log(floats(rows[response])))
            yield {"fishery": fishery, "response": response, "predictor": predictor} | line
