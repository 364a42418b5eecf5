"""From a forecast to its intervals, and the harvests that stay within its two limits.

percentile q of a forecast = forecast x exp(z(q) x SD x tail)
numeric_safe_fish          = limit x the percentile `risk` of adults
within_production_fish     = the percentile `risk` of production / w
advised_fish               = the lesser of those two, rounded down
target_fish                = target x production / w, at most numeric_safe_fish

z(q)   R's qnorm(q)
SD     that of ln of the forecast
tail   the stretch of the lower or upper half of the errors (forecast.py)
limit  the share of adults that may be taken
risk   the chance that is accepted of exceeding a limit
w      the weight of a harvested fish, kg; production is in kg a year for the whole lake
"""

from statistics import NormalDist

import polars as pl

from walleye_cli.methods.verdict.within_production import binding

col = pl.col


def percentile(name: str, sd: str, share: float) -> pl.Expr:
    """The value that the column `name` falls below with the chance `share`. The column `sd` is the SD of its ln."""
    z = NormalDist().inv_cdf(share)
    tail = col("lower_tail" if share < 0.5 else "upper_tail")
    return col(name) * (z * col(sd) * tail).exp()


def with_limits(rows: pl.DataFrame, level: float, risk: float, limit: float, target: float) -> pl.DataFrame:
    """Add each lake's adults and production, their intervals at `level`, and the harvests above."""
    adults = col("density_per_ha") * col("area_ha")
    rows = rows.with_columns(adults=adults, production_kg=adults * col("gain_kg"))
    ends = {"low": (1 - level) / 2, "high": (1 + level) / 2}
    within_kg = percentile("production_kg", "production_sd", risk)
    rows = rows.with_columns(
        **{f"adults_{end}": percentile("adults", "adults_sd", share) for end, share in ends.items()},
        **{f"production_kg_{end}": percentile("production_kg", "production_sd", share) for end, share in ends.items()},
        numeric_safe_fish=limit * percentile("adults", "adults_sd", risk),
        within_production_kg=within_kg,
        within_production_fish=within_kg / col("mean_fish_kg"),
    )
    advised = pl.min_horizontal("numeric_safe_fish", "within_production_fish").floor()
    return rows.with_columns(
        advised_fish=advised,
        advised_kg=advised * col("mean_fish_kg"),
        limited_by=binding(col("within_production_fish"), col("numeric_safe_fish")),
        target_fish=pl.min_horizontal("numeric_safe_fish", target * col("production_kg") / col("mean_fish_kg")),
    )
