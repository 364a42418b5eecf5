"""The harvest that stays within production and the numeric limit, in weight and in fish.

most     = target x P x A  (the `target` level),  or  P_low x A  (the `safe` level)
limit_kg = limit x N x w
kg       = min(most, limit_kg)
fish     = kg / w
anglers' = max(0, min(most - tribal_kg, (limit x N - tribal adults) x w_angled))

P         production, kg/ha/year             A      the lake's area, ha
P_low     P's quantile at the accepted risk  N      adults
target    the Y/P to aim at                  limit  the numeric limit, as a share of adults
w         mean weight of a harvested fish, kg
w_angled  mean weight of an angled fish, or w if that is more, kg
"""

import polars as pl

from walleye_cli.methods.production.catalogue import USING_KEY
from walleye_cli.methods.stats.frames import joined, totals
from walleye_cli.reasons import verdict as why
from walleye_cli.schema import LAKE_YEAR

col = pl.col


def binding(by_production: pl.Expr, by_number: pl.Expr) -> pl.Expr:
    """Which of two harvests is the smaller, and so sets the limit: "production" or "number"."""
    return (by_number < by_production).replace_strict({True: "number", False: "production"}, return_dtype=pl.String)


def with_mean_weights(rows: pl.DataFrame, harvest: pl.DataFrame, sample: pl.DataFrame) -> pl.DataFrame:
    """The weight of a harvested fish, or where the harvest is not fully known, of a netted one of adult length."""
    for fishery in ("angling", "tribal"):
        known = harvest.filter("complete", fishery=fishery)
        rows = rows.join(
            known.select(*LAKE_YEAR, col("fish", "kg").name.prefix(f"{fishery}_")), on=LAKE_YEAR, how="left"
        )
    rows = rows.join(totals(sample, LAKE_YEAR, long=col("long"), long_kg=col("long_kg")), on=LAKE_YEAR)

    def mean(kg: pl.Expr, fish: pl.Expr) -> pl.Expr:
        return pl.coalesce(
            pl.when(fish > 0).then(kg / fish), pl.when(col("long") > 0).then(col("long_kg") / col("long"))
        )

    both = mean(col("angling_kg") + col("tribal_kg"), col("angling_fish") + col("tribal_fish"))
    angled = mean(col("angling_kg"), col("angling_fish"))
    return rows.with_columns(mean_fish_kg=both, mean_angled_kg=pl.max_horizontal(both, angled))


def advise(
    rows: pl.DataFrame, harvest: pl.DataFrame, sample: pl.DataFrame, target: float, limit: float
) -> pl.DataFrame:
    """The rows of `advice`, from lake-years joined to their intervals. `sample` is `sample_by_length`."""
    speared = harvest.filter("complete", fishery="tribal").select(*LAKE_YEAR, tribal_adults="adult_fish")
    rows = rows.join(speared, on=LAKE_YEAR, how="left")
    rows = with_mean_weights(rows, harvest, sample).with_columns(
        production_kg=col("production_kg_ha") * col("area_ha"),
        limit_fish=limit * col("adults"),
        limit_kg=limit * col("adults") * col("mean_fish_kg"),
    )
    within_production = {
        "target": pl.when(col("production_kg") > 0).then(target * col("production_kg")),
        "safe": col("safe_yield_kg_ha") * col("area_ha"),
    }
    for level, most in within_production.items():
        by_number = (col("limit_fish") - col("tribal_adults")) * col("mean_angled_kg")
        left = (most - col("tribal_kg")).clip(upper_bound=by_number).clip(lower_bound=0)
        kg = pl.when(most > col("limit_kg")).then("limit_kg").otherwise(most)
        fish = (kg / col("mean_fish_kg")).clip(upper_bound=col("limit_fish"))
        rows = rows.with_columns(
            kg.alias(f"{level}_kg"),
            fish.alias(f"{level}_fish"),
            (100 * fish / col("adults")).alias(f"{level}_percent_of_adults"),
            binding(most, col("limit_kg")).alias(f"{level}_limited_by"),
            left.alias(f"anglers_{level}_kg"),
            (left / col("mean_angled_kg")).alias(f"anglers_{level}_fish"),
        )
    return rows.with_columns(
        reason=joined(
            why.NO_PRODUCTION.where(col("production_kg") <= 0),
            why.NO_MEAN_WEIGHT.where(col("mean_fish_kg").is_null()),
            why.NO_ANGLERS_PART.where(col("tribal_kg").is_null()),
        ),
        flags=joined(
            why.TARGET_ABOVE_LIMIT.where(col("target_limited_by") == "number"),
            why.KEY_BORROWED.where(
                (col("age_key_level") != "lake_year") & col("method").is_in(USING_KEY), "age_key_level"
            ),
            "flags",
        ),
    )
