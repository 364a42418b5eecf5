"""Gill-net and creel records drawn from the posterior means of Wszola et al., at their sample sizes."""

import numpy as np
import polars as pl

from walleye_cli.simulate.population import Lake

# Tables 3 and 4.
LIFE = {
    "F": {"theta0": -7.65, "theta1": 1.95, "h": 6.7885, "g": 0.2422, "tau": -2.8729, "a": 0.0057, "b": 3.1139},
    "M": {"theta0": -6.18, "theta1": 2.39, "h": 7.5744, "g": 0.3584, "tau": -2.4479, "a": 0.0047, "b": 3.1678},
    "both": {"length_cv": 0.0984, "mass_precision": 0.0002},
}
# Table 1: fish, and their mean age.
_NETTED = {"F": (4731, 3.5), "M": (3957, 3.1)}
# Tables 2 and 5: a year in force, edges in cm, fish, mean and SD of length, intercept and slope.
BINS = {
    "18-26 in slot: liberal": (2010, 0, 45.72, 71040, 36, 6, -7.7703, 0.2232),
    "18-26 in slot: slot": (2010, 45.72, 66.04, 47579, 55, 5, -0.3881, -0.2384),
    "18-26 in slot: restricted": (2010, 66.04, 100, 1800, 69, 3, -1.2142, -0.1116),
    "20-26 in slot: liberal": (2014, 0, 50.8, 40120, 37, 7, -4.2958, 0.1212),
    "20-26 in slot: slot": (2014, 50.8, 66.04, 19771, 57, 4, -2.7650, -0.0492),
    "20-26 in slot: restricted": (2014, 66.04, 100, 884, 69, 3, -1.2058, -0.1115),
    "one over 20 in: liberal": (2019, 0, 50.8, 20993, 37, 7, -4.1360, 0.1160),
    "one over 20 in: restricted": (2019, 50.8, 100, 10803, 57, 5, -3.0771, 0.0235),
}
SETTINGS = "".join(
    f'\n[[retention.regulations]]\nname = "{name}"\ntype = "{kind}"\nlengths_in = {inches}\n{years}'
    for name, kind, inches, years in (
        ("18-26 in slot", "slot", [18, 26], "first_year = 2005\nlast_year = 2013\n"),
        ("20-26 in slot", "slot", [20, 26], "first_year = 2014\nlast_year = 2018\n"),
        ("one over 20 in", "one_over", [20], "first_year = 2019\n"),
        ("15 in minimum", "minimum", [15], ""),
    )
)
# The paper's error in mass is the same at every size, which would give small fish negative weights.
_LIGHTEST_WEIGHED_G = 300


def _chance(logit: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-logit))


def _netted(sex: str, rng: np.random.Generator) -> pl.DataFrame:
    (count, mean_age), it = _NETTED[sex], LIFE[sex]
    age = rng.negative_binomial(3, 3 / (3 + mean_age), count).clip(max=20)
    t50, k = -it["theta0"] / it["theta1"], np.log(1 + it["g"] / 3)
    t0 = t50 + np.log(1 - it["g"] * (t50 - it["tau"]) / 3) / k
    mean = np.where(age < t50, it["h"] * (age - it["tau"]), 3 * it["h"] / it["g"] * (1 - np.exp(-k * (age - t0))))
    cm = rng.normal(mean, LIFE["both"]["length_cv"] * mean).round(1)
    grams = it["a"] * cm ** it["b"]
    weight = np.where(
        grams < _LIGHTEST_WEIGHED_G, np.nan, rng.normal(grams, LIFE["both"]["mass_precision"] ** -0.5).clip(1).round()
    )
    mature = np.where(rng.random(count) < _chance(it["theta0"] + it["theta1"] * age), "Y", "N")
    fish = pl.DataFrame({"length_cm": cm, "weight_g": weight, "age": age, "mature": mature}).fill_nan(None)
    return fish.with_columns(date=pl.lit("2019-09-10"), gear=pl.lit("GILL NET"), sex=pl.lit(sex))


def _caught(rng: np.random.Generator) -> pl.DataFrame:
    parts = []
    for year, lower, upper, count, mean, sd, intercept, slope in BINS.values():
        cm = np.arange(max(np.ceil(2 * lower), 24), 2 * upper) / 2
        density = np.exp(-(((cm - mean) / sd) ** 2) / 2)
        fish = rng.multinomial(count, density / density.sum())
        kept = rng.binomial(fish, _chance(intercept + slope * (cm - lower)))
        parts += [
            pl.DataFrame({"year": year, "length_cm": cm, "fate": fate, "count": n})
            for fate, n in (("kept", kept), ("released", fish - kept))
        ]
    return pl.concat(parts).filter(pl.col("count") > 0)


def follow(lake: Lake, rng: np.random.Generator) -> dict[str, pl.DataFrame]:
    tables = {
        "studies/gill_nets": pl.concat(_netted(sex, rng) for sex in _NETTED),
        "studies/angler_catch": _caught(rng),
    }
    return {name: table.select(pl.lit(lake.wbic).alias("wbic"), pl.all()) for name, table in tables.items()}
