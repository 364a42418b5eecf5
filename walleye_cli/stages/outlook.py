"""The harvest plan, the outlook behind it, and where to survey next."""

import polars as pl

from walleye_cli.methods.outlook import harvest_rule, provisional, season, survey_plan
from walleye_cli.reasons import carried
from walleye_cli.settings.annual import AdviceSettings, StatusSettings
from walleye_cli.tables.outlook import OUTLOOK, SURVEY_PLAN
from walleye_cli.tables.plan import HARVEST_PLAN, PLAN_STEPS

TABLES = (HARVEST_PLAN, PLAN_STEPS, OUTLOOK, SURVEY_PLAN)


def run(
    forecasts: pl.DataFrame,
    lake_years: pl.DataFrame,
    data_cautions: pl.DataFrame,
    status: StatusSettings,
    advice: AdviceSettings,
) -> dict[str, pl.DataFrame]:
    plan = season.plan(carried(forecasts), lake_years, advice.decline, advice.as_rules(harvest_rule.HarvestRule))
    plan = provisional.with_open_questions(plan, data_cautions)
    return {
        "harvest_plan": plan,
        "plan_steps": plan,
        "outlook": forecasts,
        "survey_plan": survey_plan.rank(forecasts, status.threshold),
    }
