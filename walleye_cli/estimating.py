"""The settings of the estimators of production and of the outlook, as the stages that call one ask for them."""

import math
from typing import NamedTuple

from walleye_cli.methods.outlook.harvest_rule import HarvestRule
from walleye_cli.methods.outlook.season import OutlookRules
from walleye_cli.methods.production import catalogue
from walleye_cli.methods.production.estimator import Estimator
from walleye_cli.methods.production.inputs import GrowthRules, Parameters
from walleye_cli.methods.production.published.age_keys import KeyRules
from walleye_cli.methods.production.published.age_structure import ProductionRules
from walleye_cli.settings.annual import (
    AdviceSettings,
    AgeKeySettings,
    GrowthSettings,
    IntervalSettings,
    ProductionSettings,
    StatusSettings,
    SurveySettings,
)
from walleye_cli.tables.method_names import second_opinion


class EstimatorSettings(NamedTuple):
    survey: SurveySettings
    age_keys: AgeKeySettings
    production: ProductionSettings
    growth: GrowthSettings

    @property
    def chosen(self) -> Estimator:
        return catalogue.ESTIMATORS[self.production.method]

    @property
    def other(self) -> Estimator:
        """The second opinion, which every run shows beside the chosen method."""
        return catalogue.ESTIMATORS[second_opinion(self.production.method)]

    @property
    def parameters(self) -> Parameters:
        return Parameters(
            adult_length_mm=self.survey.adult_length_mm,
            too_short_share=self.age_keys.too_short_share,
            keys=self.age_keys.as_rules(KeyRules),
            production=self.production.as_rules(ProductionRules, assignment=self.age_keys.assignment),
            growth=self.growth.as_rules(GrowthRules),
        )


class OutlookSettings(NamedTuple):
    growth: GrowthSettings
    status: StatusSettings
    intervals: IntervalSettings
    advice: AdviceSettings

    @property
    def rules(self) -> OutlookRules:
        return OutlookRules(
            gain_error=math.hypot(self.growth.year_cv, self.growth.ageing_cv),
            level=self.intervals.level,
            risk=self.advice.risk,
            numeric_limit=self.status.numeric_limit,
            failed_age0_per_mile=self.advice.failed_age0_per_mile,
            decline=self.advice.decline,
            harvest=self.advice.as_rules(HarvestRule),
        )
