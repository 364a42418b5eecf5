"""The outlook as it is published, and where to survey next."""

import polars as pl

from walleye_cli.methods.outlook import survey_plan
from walleye_cli.settings.annual import StatusSettings
from walleye_cli.tables.outlook import OUTLOOK, SURVEY_PLAN

TABLES = (OUTLOOK, SURVEY_PLAN)


def run(forecasts: pl.DataFrame, status: StatusSettings) -> dict[str, pl.DataFrame]:
    return {"outlook": forecasts, "survey_plan": survey_plan.rank(forecasts, status.threshold)}
