"""Stocks whose growth is not the habitat model's, each with the kill that it can truly bear."""

import numpy as np
import polars as pl

from walleye_cli.studies.habitat import findings
from walleye_cli.studies.habitat.safe_harvest import FitRules, assess, with_stock

RULES = FitRules(bootstraps=100, level=0.9, seed=0, min_years=10)
SURPLUS = {
    "logistic": lambda x, K: 0.6 * x * (1 - x / K),
    "beverton_holt": lambda x, K: 2 * x / (1 + x / K) - x,
    "depensatory": lambda x, K: 1.5 * x * (x / K) * (1 - x / K),
}


def runs(rng, years, sd, carry):
    """Noise that comes in runs."""
    values = rng.normal(0, sd, years)
    for t in range(1, years):
        values[t] = carry * values[t - 1] + np.sqrt(1 - carry**2) * values[t]
    return values


def simulate(seed, shape="logistic", ceiling="habitat", end=0.7, predation=0.0, error=0.0, carry=0.0, years=30):
    """The kill steers the stock, loosely, from 80% of its ceiling to `end`. `error` is in the counts alone."""
    rng, surplus = np.random.default_rng(seed), SURPLUS[shape]
    habitat = 0.05 * np.exp(np.linspace(0.25, -0.25, years) + runs(rng, years, 0.2, 0.6))
    K = {"habitat": 4e5 * habitat, "constant": np.full(years, 2e4), "drift": np.geomspace(2.8e4, 1.4e4, years)}[ceiling]
    predators, luck = rng.lognormal(0, 0.4, years), runs(rng, years, 0.06, carry)
    aims = np.linspace(0.8, end, years) * K * rng.lognormal(0, 0.15, years)
    x, kill = np.full(years + 1, 0.8 * K[0]), np.zeros(years)
    for t in range(years):
        grown = max(x[t] + surplus(x[t], K[t]), 0.3 * x[t]) * np.exp(luck[t] - predation * (predators[t] - 1))
        kill[t] = np.clip(grown - aims[t], 0, 0.5 * grown)
        x[t + 1] = grown - kill[t]
    sizes = np.linspace(0, 1, 1001)
    best = sizes[surplus(sizes, 1).argmax()] * K
    return pl.DataFrame(
        {
            "wbic": 1,
            "year": range(1990, 1990 + years),
            "habitat_share": habitat,
            "population": x[:-1] * rng.lognormal(0, error, years),
            "total_kill": kill,
            "predators": predators,
            "true_limit": surplus(np.minimum(x[:-1], best), K),
            "truly_depleted": x[:-1] < best,
        }
    )


def judge(rows):
    """The study's assessment of such a stock, and all that it says."""
    years = rows.select(
        "wbic",
        "year",
        thermal_optical="habitat_share",
        thermal_optical_mean="habitat_share",
        source=pl.lit("supplied"),
        **dict.fromkeys(("reason", "flags_data"), pl.lit(None, pl.String)),
    )
    found = assess(with_stock(years, rows.with_columns(file=pl.lit("stock.csv"), row="year")), RULES)
    return found, " ".join(findings.of_lake("Lake", years, found, RULES))
