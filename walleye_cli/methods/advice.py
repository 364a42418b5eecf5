"""The harvest that stays within production, in weight and in fish."""

import polars as pl

from walleye_cli.methods.frames import joined, totals
from walleye_cli.reasons import advice as why
from walleye_cli.schema import LAKE_YEAR

col = pl.col


def advise(
    rows: pl.DataFrame, harvest: pl.DataFrame, sample: pl.DataFrame, target: float, limit: float
) -> pl.DataFrame:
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

    rows = rows.with_columns(
        production_kg=col("production_kg_ha") * col("area_ha"),
        target_kg=pl.when(col("production_kg_ha") > 0).then(target * col("production_kg_ha") * col("area_ha")),
        safe_kg=col("safe_yield_kg_ha") * col("area_ha"),
        limit_fish=limit * col("adults"),
        mean_fish_kg=mean(col("angling_kg") + col("tribal_kg"), col("angling_fish") + col("tribal_fish")),
        mean_angled_kg=mean(col("angling_kg"), col("angling_fish")),
    )
    rows = rows.with_columns(mean_angled_kg=pl.max_horizontal("mean_fish_kg", "mean_angled_kg"))
    for level in ("target", "safe"):
        kg = col(f"{level}_kg")
        by_number = (col("limit_fish") - col("tribal_fish")) * col("mean_angled_kg")
        left = (kg - col("tribal_kg")).clip(upper_bound=by_number).clip(lower_bound=0)
        rows = rows.with_columns(
            (kg / col("mean_fish_kg")).alias(f"{level}_fish"),
            (100 * kg / col("mean_fish_kg") / col("adults")).alias(f"{level}_percent_of_adults"),
            left.alias(f"anglers_{level}_kg"),
            (left / col("mean_angled_kg")).alias(f"anglers_{level}_fish"),
        )
    return rows.with_columns(
        limit_kg=col("limit_fish") * col("mean_fish_kg"),
        reason=joined(
            why.NO_PRODUCTION.where(col("production_kg") <= 0),
            why.NO_MEAN_WEIGHT.where(col("mean_fish_kg").is_null()),
            why.NO_ANGLERS_PART.where(col("tribal_kg").is_null()),
        ),
        flags=joined(
            why.TARGET_ABOVE_LIMIT.where(col("target_fish") > col("limit_fish")),
            why.TRIBAL_ABOVE_SAFE.where(col("tribal_kg") > col("safe_kg")),
            why.KEY_BORROWED.where(
                (col("age_key_level") != "lake_year") & (col("method") == "published"), "age_key_level"
            ),
            "flags",
        ),
    )
