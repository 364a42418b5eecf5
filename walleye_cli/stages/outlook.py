"""The harvest plan, the outlook behind it, and where to survey next."""

import polars as pl

from walleye_cli.methods.outlook import adoption, change, doubts, harvest_rule, plan_rows, season, survey_plan
from walleye_cli.reasons import carried
from walleye_cli.settings.annual import AdviceSettings, StatusSettings
from walleye_cli.tables.outlook import OUTLOOK, SURVEY_PLAN
from walleye_cli.tables.plan import HARVEST_PLAN, PLAN_STEPS
from walleye_cli.tables.records import RECORDS_TO_CHECK

TABLES = (HARVEST_PLAN, PLAN_STEPS, OUTLOOK, SURVEY_PLAN, RECORDS_TO_CHECK)


def run(
    forecasts: pl.DataFrame,
    forecast_estimates: pl.DataFrame,
    data_cautions: pl.DataFrame,
    plan_doubts: pl.DataFrame,
    records_to_check: pl.DataFrame,
    harvest: pl.DataFrame,
    adopted_harvests: pl.DataFrame,
    last_season: pl.DataFrame | None,
    lakes: pl.DataFrame,
    chains: pl.DataFrame,
    status: StatusSettings,
    advice: AdviceSettings,
) -> dict[str, pl.DataFrame]:
    rule = advice.as_rules(harvest_rule.HarvestRule)
    plan = season.plan(carried(forecasts), forecast_estimates, advice.decline, rule)
    moving = plan_rows.managed(carried(plan_doubts), lakes)
    plan = doubts.with_doubts(plan, moving, carried(data_cautions))
    managed = adoption.with_last_harvest(plan_rows.managed(plan, lakes), harvest)
    managed = change.with_change(adoption.with_adopted(managed, adopted_harvests), last_season, adopted_harvests)
    records = doubts.listed(carried(records_to_check), moving, plan)
    return {
        "harvest_plan": plan_rows.with_members(managed, chains),
        "plan_steps": managed,
        "outlook": carried(forecasts).drop("flags").join(plan.select("wbic", "flags"), on="wbic"),
        "records_to_check": adoption.with_unplanned(records, adopted_harvests, managed),
        "survey_plan": survey_plan.rank(plan_rows.managed(forecasts, lakes), status.threshold),
    }
