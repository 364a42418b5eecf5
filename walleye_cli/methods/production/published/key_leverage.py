"""What the published P hangs on: steps of negative growth, and single aged fish that sit badly in their key."""

import math
from collections.abc import Callable
from dataclasses import replace

import polars as pl

from walleye_cli.messages import worded
from walleye_cli.methods.production.estimator import DOUBTS, Estimate
from walleye_cli.methods.production.inputs import EstimatorInputs, ScreeningInputs
from walleye_cli.methods.production.published import age_keys
from walleye_cli.methods.sample.pools import POOL_NAMES
from walleye_cli.methods.screening.leverage import is_far, moves
from walleye_cli.methods.stats.frames import totals_in_order
from walleye_cli.methods.stats.lines import line_of_sums, line_terms
from walleye_cli.reasons import screening as why
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.text import figure, listing

col = pl.col
_ODD_RESIDUAL, _EXTREME = 3.0, 3.0


def negative_steps(lake_years: pl.DataFrame, by_age: pl.DataFrame, inputs: ScreeningInputs) -> pl.DataFrame:
    """Lake-years whose Y/P is raised by steps to a lighter older age.

    A few such steps are the method's ordinary noise. They are named as one record would be, and also where
    Y/P is extreme.
    """
    step = col("production_kg_ha")
    sums = totals_in_order(by_age, LAKE_YEAR, net=step, gained=step * (step > 0)).filter(col("net") > 0)
    sums = sums.join(lake_years.select(*LAKE_YEAR, ratio=pl.coalesce("y_over_p", "y_over_p_minimum")), on=LAKE_YEAR)
    extreme = (col("ratio") > _EXTREME * inputs.threshold) & (col("gained") > (1 + inputs.leverage / 2) * col("net"))
    sums = sums.with_columns(factor=col("net") / col("gained")).filter(is_far(inputs) | extreme)
    worst = by_age.filter(step < 0).sort(step, "age").group_by(LAKE_YEAR, maintain_order=True).agg(col("age").head(3))
    found = [
        {
            "wbic": row["wbic"],
            "year": row["year"],
            "factor": row["factor"],
            "reason": why.NEGATIVE_GROWTH(listing(sorted(row["age"])), f"{1 - row['factor']:.0%}"),
        }
        for row in sums.join(worst, on=LAKE_YEAR).to_dicts()
    ]
    return pl.DataFrame(found, schema=DOUBTS)


def misfit_ages(
    lake_years: pl.DataFrame, estimate: Callable[[pl.DataFrame, EstimatorInputs], Estimate], inputs: ScreeningInputs
) -> pl.DataFrame:
    """In each lake-year with its own key, the aged fish that fits worst, and the factor by which it moves P.

    That is the fish furthest from the line of ln length on ln(age + 1), if it is over 3 SDs away. The key is fitted
    again without it, and factor = P with the fish / P without it.
    """
    own = lake_years.filter(col("age_key_level") == "lake_year", col("production_kg_ha") > 0)
    aged = inputs.surveys.aged_fish.join(own, on=LAKE_YEAR, how="semi", maintain_order="left")
    x = (col("age") + 1).log()
    y = col("length_mm").log()
    sums = totals_in_order(aged, LAKE_YEAR, **line_terms(x, y, "fish")).rename({"fish": "lake_year_fish"})
    line = line_of_sums("lake_year_fish")
    residual = y - line.intercept - line.slope * x
    spread = (line.residual_squares / line.n).sqrt()
    scored = aged.join(sums, on=LAKE_YEAR).with_columns(score=(residual / spread).abs().round(9))
    fish = [*LAKE_YEAR, "length_mm", "age"]
    worst = scored.filter(col("score") > _ODD_RESIDUAL).sort("score", *fish).unique(LAKE_YEAR, keep="last").select(fish)
    rest = aged.join(worst, on=LAKE_YEAR, how="semi").join(worst, on=fish, how="anti")
    members = worst.select(*LAKE_YEAR, level=pl.lit("lake_year"), pool=POOL_NAMES["lake_year"])
    rules = inputs.parameters.keys
    fits, keys, _ = age_keys.fit_keys(age_keys.tally(rest, members, rules.bin_mm), rules, tolerance=1e-3)
    refitted = own.join(members.join(fits.filter("valid"), on="pool", how="semi"), on=LAKE_YEAR, how="semi")
    after = estimate(
        refitted.select(*LAKE_YEAR, "adults", "area_ha"),
        replace(inputs, surveys=inputs.surveys._replace(age_keys=keys)),
    ).per_adult
    factor = col("production_kg_ha") / col("density_per_ha") / col("production_kg")
    rows = worst.join(refitted, on=LAKE_YEAR).join(after.filter(col("production_kg") > 0), on=LAKE_YEAR)
    found = rows.select(*fish, factor=factor.round(3), value="age").to_dicts()
    for row in found:
        what = worded("one fish of {mm} aged {}", figure(row["length_mm"]), row["age"])
        far = abs(math.log(max(row["factor"], 0.001))) > math.log1p(inputs.leverage)
        row["reason"] = why.LEVERAGE(what, moves(row["factor"])) if far else None
    return pl.DataFrame(found, schema=DOUBTS)
