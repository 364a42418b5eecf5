"""Catch rates and catchability, and whether catchability changes with density (Hansen et al. 2000)."""

from typing import Any

import numpy as np
import polars as pl
from scipy import stats

from walleye_cli.methods import creel
from walleye_cli.methods.creel_days import DAY
from walleye_cli.methods.frames import say, totals
from walleye_cli.methods.statistics import ALPHA
from walleye_cli.schema import LAKE_YEAR

col = pl.col


def angling_rates(counts: pl.DataFrame, interviews: pl.DataFrame, days: pl.DataFrame) -> pl.DataFrame:
    """Catch per targeted hour: the strata's rates, weighted by their targeted effort."""
    unasked = col("targeted").is_null().all().over(LAKE_YEAR)
    trips = (
        interviews.filter("complete")
        .drop_nulls("caught")
        .with_columns(targeted=col("targeted") | unasked, unasked=unasked)
    )
    hours = col("party_size") * col("hours")
    asked = trips.drop_nulls("targeted").drop("day_type").join(days, on=DAY)
    shares = totals(asked, creel.STRATUM, every=hours, aimed=hours * col("targeted"), unasked=col("unasked"))
    strata = creel.rates(trips.filter("targeted"), days, creel.effort(counts, days), "caught").join(
        shares, on=creel.STRATUM
    )
    weight = col("effort_hours") * col("aimed") / col("every")
    sums = totals(
        strata.filter(weight > 0),
        LAKE_YEAR,
        hours=weight,
        caught=weight * col("rate"),
        variance=weight**2 * col("rate_variance"),
        unknown=col("rate_variance").is_null(),
        unasked=col("unasked"),
    )
    return sums.select(
        *LAKE_YEAR,
        "hours",
        catch_rate=col("caught") / col("hours"),
        catch_rate_se=pl.when(col("unknown") == 0).then(col("variance").sqrt() / col("hours")),
        flags=say(col("unasked") > 0, "the interviews do not say who targeted the species, so all hours count"),
    )


def reported_rates(rows: pl.DataFrame, catch: str) -> pl.DataFrame:
    """Catch over hours for nights or strata that give both, with the variance of a ratio among them."""
    found = creel.ratio_of_sums(rows.filter(col("hours") > 0).drop_nulls(catch), LAKE_YEAR, col(catch), col("hours"))
    return found.select(*LAKE_YEAR, "hours", catch_rate="rate", catch_rate_se=(col("scatter") / col("divisor")).sqrt())


def with_catchability(rows: pl.DataFrame) -> pl.DataFrame:
    """q = C A / (f N), with A in acres as published."""
    density = col("population") / col("area_acres")
    q = col("catch_rate") / density
    variance = (col("catch_rate_se") / density) ** 2 + (q * col("population_se") / col("population")) ** 2
    return rows.with_columns(density_per_acre=density, q=q, q_se=variance.sqrt())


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
