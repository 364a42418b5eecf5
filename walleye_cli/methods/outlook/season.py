"""One season's plan, from the evidence and the fitted models: the steps of the outlook in their order."""

from dataclasses import dataclass

import polars as pl

from walleye_cli.methods.outlook import condition, harvest_rule, limits, recruitment
from walleye_cli.methods.outlook.evidence import Evidence
from walleye_cli.methods.outlook.forecast import forecast, weighed_estimates
from walleye_cli.methods.outlook.harvest_rule import HarvestRule
from walleye_cli.methods.outlook.models import Model

col = pl.col


@dataclass(frozen=True)
class OutlookRules:
    """The settings of the same names. `gain_error` is the SD, in ln, of the gain that growth curves cannot show."""

    gain_error: float
    level: float
    risk: float
    numeric_limit: float
    failed_age0_per_mile: float
    decline: float
    harvest: HarvestRule


def forecasts(known: Evidence, models: dict[str, Model], rules: OutlookRules) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each lake's forecast, with its intervals and limits, and the estimates behind it. It needs the lake's area."""
    estimates = weighed_estimates(known, models)
    lakes = known.by_lake(rules.failed_age0_per_mile)
    found = forecast(lakes.drop_nulls("area_ha"), known, estimates, models, rules.gain_error)
    found = limits.with_limits(found, rules.level, rules.risk, rules.numeric_limit, rules.harvest.target)
    found = pl.concat([found, lakes.filter(col("area_ha").is_null())], how="diagonal")
    return recruitment.with_stockings(found, known.stockings, rules.failed_age0_per_mile), estimates


def plan(forecasts: pl.DataFrame, estimates: pl.DataFrame, decline: float, rule: HarvestRule) -> pl.DataFrame:
    """Adds each lake's trend, recommended harvest and condition to its forecast."""
    rows = condition.with_trend(forecasts, estimates, decline)
    return condition.with_condition(harvest_rule.recommend(rows, rule))


def trial_plan(known: Evidence, models: dict[str, Model], rules: OutlookRules) -> pl.DataFrame:
    """The plan that this evidence would give, without its reasons and flags."""
    rows, estimates = forecasts(known, models, rules)
    return plan(rows.with_columns(reason=pl.lit(None, pl.String)), estimates, rules.decline, rules.harvest)
