"""The recommended harvest: a share of production, cut where adults are few or recruitment has failed.

    full harvest = target x P / w
    stock share  = (D - floor) / (goal - floor), kept between 0 and 1
    recommended  = full harvest x stock share x recruitment share, at most the ceiling, rounded down

    P        production forecast for the lake, kg a year
    w        weight of a harvested fish, kg
    D        adults forecast, per ha
    target   the share of production that a lake at its goal may give
    ceiling  the harvest with a small risk of exceeding the numeric limit (`numeric_safe_fish`), in fish

A lake whose adults or young have fallen has a higher floor, since its forecast lags the fall. The recruitment share
is 1 unless recruitment has failed. A stocked lake does not live on its own spawners, so it has a lower goal, no floor,
and no cut for recruitment. `benchmarks/harvest_rule.py` tests the rule in closed loop.

An example. A lake of 100 ha is forecast to hold 500 adults, which will grow 90 kg. A harvested fish weighs 0.8 kg.

    full harvest = 0.8 x 90 / 0.8        = 90 fish
    stock share  = (5 - 1) / (7.4 - 1)   = 0.625
    recommended  = 90 x 0.625            = 56 fish, which is under its ceiling of 70

Had its recruitment failed, the floor would be 0.4 x 7.4 = 2.96, and it would get 90 x 2.04 / 4.44 x 0.25 = 10 fish.

>>> rule = HarvestRule("ramp", 0.8, 7.4, 1.0, declining_floor=0.4, stocked_goal_per_ha=3.7, failed_share=0.25)
>>> lake = {"area_ha": 100, "adults": 500, "production_kg": 90, "mean_fish_kg": 0.8, "numeric_safe_fish": 70}
>>> state = {"recruitment": "natural", "adults_fell": False, "age0_trend": ["holding", "failed"], "reason": ""}
>>> recommend(pl.DataFrame(lake | state), rule)["recommended_fish"].to_list()
[56.0, 10.0]
"""

from dataclasses import dataclass

import polars as pl

from walleye_cli.methods.stats.frames import whole
from walleye_cli.reasons import plan as why

col = pl.col


@dataclass(frozen=True)
class HarvestRule:
    """The settings of the same names, in the section `advice`."""

    rule: str
    target: float
    goal_per_ha: float
    floor_per_ha: float
    declining_floor: float
    stocked_goal_per_ha: float
    failed_share: float


def recommend(forecasts: pl.DataFrame, rule: HarvestRule) -> pl.DataFrame:
    """Add each lake's recommended harvest, in fish and kg, with every step. `forecasts` has `adults_fell` too."""
    rows = _with_shares(forecasts, rule)
    if rule.rule == "production":
        fish = col("advised_fish")
        limited_by = col("limited_by")
    else:
        ramped = col("full_fish") * col("stock_share") * col("recruitment_share")
        fish = pl.min_horizontal(ramped, "numeric_safe_fish").floor()
        limited_by = _what_limits(ramped)
    rows = rows.with_columns(
        rule=pl.lit(rule.rule),
        recommended_fish=fish,
        recommended_kg=fish * col("mean_fish_kg"),
        ceiling_fish=col("numeric_safe_fish").floor(),
        limited_by=limited_by,
    )
    return rows.with_columns(reason=pl.coalesce("reason", _why_none()))


def _with_shares(forecasts: pl.DataFrame, rule: HarvestRule) -> pl.DataFrame:
    stocked = col("recruitment").eq_missing("stocked")
    failed = col("age0_trend").eq_missing("failed")
    declining = col("adults_fell").fill_null(False) | failed | col("age0_trend").eq_missing("falling")
    density = col("adults") / col("area_ha")
    goal = pl.when(stocked).then(rule.stocked_goal_per_ha).otherwise(rule.goal_per_ha)
    raised_floor = max(rule.floor_per_ha, rule.declining_floor * rule.goal_per_ha)
    floor = pl.when(stocked).then(0.0).when(declining).then(raised_floor).otherwise(rule.floor_per_ha)
    return forecasts.with_columns(
        density_per_ha=density,
        goal_per_ha=goal,
        floor_per_ha=floor,
        floor_raised=floor > rule.floor_per_ha,
        target=rule.target,
        full_fish=rule.target * col("production_kg") / col("mean_fish_kg"),
        stock_share=((density - floor) / (goal - floor)).clip(0, 1),
        recruitment_share=pl.when(failed & ~stocked).then(rule.failed_share).otherwise(1.0),
    )


def _what_limits(ramped: pl.Expr) -> pl.Expr:
    """The ceiling if it binds; else the deeper of the two cuts; else production."""
    return (
        pl.when(ramped.is_null())
        .then(None)
        .when(col("numeric_safe_fish") < ramped)
        .then(pl.lit("number"))
        .when(col("recruitment_share") < col("stock_share"))
        .then(pl.lit("recruitment"))
        .when(col("stock_share") < 1)
        .then(pl.lit("stock"))
        .otherwise(pl.lit("production"))
    )


def _why_none() -> pl.Expr:
    """The reason for a recommendation of 0; null for any other."""
    by_ramp = col("rule") == "ramp"
    kept_unfished = whole(col("floor_per_ha") * col("area_ha"))
    return pl.coalesce(
        why.TOO_FEW_TO_HARVEST.where(by_ramp & (col("stock_share") == 0), whole("adults"), kept_unfished),
        why.NONE_WITHOUT_RECRUITS.where(by_ramp & (col("recruitment_share") == 0) & col("adults").is_not_null()),
        why.UNDER_ONE_FISH.where(col("recommended_fish") == 0, whole("adults")),
    )
