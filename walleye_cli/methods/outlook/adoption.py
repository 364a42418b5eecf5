"""What people decided, beside what was recommended. A decision changes no estimate, and no run changes it."""

import polars as pl

from walleye_cli.methods.stats.frames import joined, totals
from walleye_cli.reasons import plan as why
from walleye_cli.schema import LAKE_YEAR

col = pl.col


def with_adopted(plan: pl.DataFrame, adopted: pl.DataFrame) -> pl.DataFrame:
    """Adds the season's `adopted_fish` and `adopted_reason`, and their flags.

    A figure needs a reason if it differs from the recommendation that people had before them. That is the one in their
    file, where it has one. So a later correction is told as a recommendation that moved, and asks for no reason.
    """
    decided = adopted.select(*LAKE_YEAR, "adopted_fish", "adopted_reason", then="recommended_fish")
    rows = plan.join(decided.drop_nulls("adopted_fish"), on=LAKE_YEAR, how="left", maintain_order="left")
    fish, now, ceiling = col("adopted_fish"), col("recommended_fish").cast(pl.Int64), col("ceiling_fish").cast(pl.Int64)
    before_them = pl.coalesce("then", now)
    return rows.with_columns(
        flags=joined(
            why.ADOPTED_OVER_CEILING.where(fish > ceiling, fish, ceiling),
            why.ADOPTED_WITHOUT_REASON.where(
                (fish != before_them) & col("adopted_reason").is_null(), fish, before_them
            ),
            why.RECOMMENDATION_MOVED.where(col("then") != now, "then", now, fish),
            "flags",
        )
    )


def with_unplanned(records: pl.DataFrame, adopted: pl.DataFrame, plan: pl.DataFrame) -> pl.DataFrame:
    """`records_to_check`, led by the figures adopted for the plan's season in lakes that it has no row for."""
    stray = adopted.join(plan, on="year", how="semi").join(plan, on="wbic", how="anti").sort("wbic")
    stray = stray.select(
        *LAKE_YEAR,
        *("file", "row"),
        problem=why.ADOPTED_WITHOUT_PLAN.of(col("adopted_fish")),
        value="adopted_fish",
    ).with_columns(code=pl.lit(why.ADOPTED_WITHOUT_PLAN.code), used=False, matters=True, moves_plan=True)
    return pl.concat([stray, records], how="diagonal_relaxed").with_columns(rank=pl.int_range(1, pl.len() + 1))


def with_last_harvest(plan: pl.DataFrame, harvest: pl.DataFrame) -> pl.DataFrame:
    """Adds the adults taken in each lake's newest earlier season in which both fisheries' harvests are known."""
    known = harvest.filter("complete").drop_nulls("adult_fish")
    seasons = totals(known, LAKE_YEAR, fish=col("adult_fish"), fisheries=pl.repeat(1, pl.len())).filter(fisheries=2)
    seasons = seasons.select("wbic", last_harvest_year="year", last_harvest_fish=col("fish").round())
    earlier = plan.select(LAKE_YEAR).join(seasons, on="wbic").filter(col("last_harvest_year") < col("year"))
    newest = earlier.sort("last_harvest_year").unique("wbic", keep="last")
    return plan.join(newest, on=LAKE_YEAR, how="left", maintain_order="left")
