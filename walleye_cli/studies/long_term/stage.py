"""Yearly production and exploitation of the lakes that are followed with a full creel census."""

import polars as pl

from walleye_cli.methods.length_weight import RegressionRules
from walleye_cli.settings.annual import AbundanceSettings, LengthWeightSettings, SurveySettings
from walleye_cli.settings.studies.long_term import LongTermSettings
from walleye_cli.studies.long_term import findings, model, tables

col = pl.col
TABLES = (tables.YEARS, tables.BY_AGE)


def run(
    lakes: pl.DataFrame,
    abundance: pl.DataFrame,
    mark_recapture_totals: pl.DataFrame,
    survey_fish: pl.DataFrame,
    harvested_fish: pl.DataFrame,
    creel: pl.DataFrame,
    age0_passes: pl.DataFrame,
    age0_estimates: pl.DataFrame,
    survey: SurveySettings,
    weighing: LengthWeightSettings,
    counting: AbundanceSettings,
    settings: LongTermSettings,
) -> dict[str, pl.DataFrame]:
    angled, spring = model.catches(harvested_fish, survey_fish, survey.spring_months)
    adults = model.adult_estimates(abundance, mark_recapture_totals, spring, angled, settings.min_age, counting.max_cv)
    age0 = model.young_of_year(age0_estimates, age0_passes)
    fish = model.with_weights(model.sampled_fish(angled, spring), lakes, weighing.as_rules(RegressionRules))
    kept, netted = fish.filter("in_creel"), fish.filter(~col("in_creel"))
    structure = model.age_structure(kept, netted, settings.min_age, settings.min_aged)
    taken = model.census(kept, creel, settings.min_age)

    every = model.with_reasons(model.gather_years(angled, adults, age0, taken, structure, lakes), settings.min_aged)
    years = model.long_enough(every, settings.min_years)
    if years.is_empty():
        raise findings.too_little(every, settings.min_years)
    by_age = model.production_by_age(years.filter(col("reason").is_null()), structure)
    return {
        "long_term_years": model.summarise(years, by_age, settings.min_age, settings.age_groups),
        "long_term_by_age": by_age,
    }
