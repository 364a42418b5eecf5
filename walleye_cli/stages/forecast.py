"""Forecast every walleye lake for the spring after the selected year, from what was known by then."""

import math

import polars as pl

from walleye_cli.context import Horizon
from walleye_cli.methods.outlook import evidence, flags, recruitment, season
from walleye_cli.methods.outlook.doubts import weigh
from walleye_cli.methods.outlook.harvest_rule import HarvestRule
from walleye_cli.methods.outlook.models import fit_models
from walleye_cli.methods.verdict import within_production
from walleye_cli.reasons import carried
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.settings.annual import AdviceSettings, GrowthSettings, IntervalSettings, StatusSettings
from walleye_cli.tables.outlook import AGE0_CATCHES, ESTIMATES, FORECASTS, MODELS
from walleye_cli.tables.records import PLAN_DOUBTS

col = pl.col
TABLES = (FORECASTS, MODELS, ESTIMATES, AGE0_CATCHES, PLAN_DOUBTS)


def run(
    lake_years: pl.DataFrame,
    abundance: pl.DataFrame,
    set_aside: pl.DataFrame,
    lakes: pl.DataFrame,
    harvest: pl.DataFrame,
    sample_by_length: pl.DataFrame,
    growth_curves: pl.DataFrame,
    age0_surveys: pl.DataFrame,
    recruitment_codes: pl.DataFrame,
    population_estimates: pl.DataFrame,
    mark_recapture_totals: pl.DataFrame,
    survey_fish: pl.DataFrame,
    subsample: pl.DataFrame,
    harvested_fish: pl.DataFrame,
    doubts: pl.DataFrame,
    horizon: Horizon,
    growth: GrowthSettings,
    status: StatusSettings,
    drawing: IntervalSettings,
    settings: AdviceSettings,
) -> dict[str, pl.DataFrame]:
    year = horizon.spring([*lake_years["year"], *age0_surveys["year"]])
    before = col("year") < year
    catches = recruitment.catch_per_mile(age0_surveys.filter(before))
    codes = recruitment.known_codes(
        [recruitment_codes, population_estimates, age0_surveys, lakes], year, undated=horizon.as_of is None
    )
    not_used = carried(set_aside.filter(before, kind="population_estimates", category="rejected")).drop_nulls("wbic")
    signs = [
        not_used,
        population_estimates,
        mark_recapture_totals,
        survey_fish,
        subsample,
        harvested_fish,
        harvest.filter(col("harvested") > 0),
        age0_surveys.filter(col("age0_caught") > 0),
        codes.filter(~col("absent")),
    ]
    weights = within_production.with_mean_weights(lake_years.select(LAKE_YEAR), harvest, sample_by_length)
    past = lake_years.filter(before).join(weights.select(*LAKE_YEAR, "mean_fish_kg"), on=LAKE_YEAR, how="left")
    past = evidence.with_imprecise(evidence.with_gain(past, growth_curves), abundance)
    known = evidence.Evidence(year, evidence.walleye_lakes(signs, lakes, year), past, catches, codes)
    rules = season.OutlookRules(
        gain_error=math.hypot(growth.year_cv, growth.ageing_cv),
        level=drawing.level,
        risk=settings.risk,
        numeric_limit=status.numeric_limit,
        failed_age0_per_mile=settings.failed_age0_per_mile,
        decline=settings.decline,
        harvest=settings.as_rules(HarvestRule),
    )
    models = fit_models(known, settings.min_lake_years)
    rows, estimates = season.forecasts(known, models, rules)
    moving = weigh(carried(doubts), known, rows, estimates, models, rules)
    rows = flags.about_estimates(rows, estimates, past, not_used, moving)
    rows = flags.with_recent_harvest(rows, harvest.filter(before))
    enough = {name: model.enough for name, model in models.items()}
    return {
        "forecasts": flags.with_messages(rows, enough, settings.stale_years),
        "forecast_estimates": estimates,
        "forecast_models": MODELS.from_rows([row for name, model in models.items() for row in model.described(name)]),
        "age0_catches": catches,
        "plan_doubts": moving,
    }
