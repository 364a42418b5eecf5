"""Settings of the regional and long-term analyses."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from walleye_cli.settings.base import EMBKE, Section, require_order, require_rising, setting

TABLE_S5, RYPEL = f"{EMBKE}, Table S5", "Rypel et al. 2015"
Pair = Annotated[list[Annotated[float, Field(ge=0, le=1000)]], Field(min_length=2, max_length=2)]


class TrendSettings(Section):
    first_year: int = setting(1990, "Earlier years are left out", EMBKE)
    end_year: int | None = setting(
        None, "Changes are predicted up to this spring; when not set, the one after the last"
    )
    min_lake_years: int = setting(20, "Lake-years that a trend needs", ge=8)
    history_years: int = setting(5, "Lakes with more years of Y/P than this get a history", EMBKE, ge=2)


class EquilibriumSettings(Section):
    first_age: int = setting(5, "Age at recruitment", EMBKE, ge=1)
    last_age: int = setting(20, "Oldest age; there is no plus group", le=150)
    natural_mortality: float = setting(0.24, "M, per year", TABLE_S5, gt=0, le=3)
    asymptotic_length_cm: float = setting(68.61, "Von Bertalanffy L-infinity", TABLE_S5, gt=0)
    growth_coefficient: float = setting(0.13, "Von Bertalanffy K, per year", TABLE_S5, gt=0)
    t0: float = setting(0.0, "Von Bertalanffy t0, in years")
    weight_a: float = setting(0.0035, "Grams = a x cm^b", TABLE_S5, gt=0)
    weight_b: float = setting(3.28, "The exponent b", TABLE_S5, gt=0, le=6)
    steepness: float = setting(0.8, "Beverton-Holt steepness", EMBKE, gt=0.2, le=1)
    recruits_per_ha: float = setting(2.61, "Unfished recruitment; the paper's mean is taken for it", TABLE_S5, gt=0)
    max_fishing_mortality: float = setting(1.5, "The range of F runs from 0 to this", gt=0, le=10)
    fishing_history: list[Pair] = setting(
        [[0.0, 0.0], [10.0, 0.0], [40.0, 0.6], [55.0, 0.6], [56.0, 0.1], [90.0, 0.1]],
        "Pairs of [year, F], joined by straight lines, for the run through time",
        min_length=2,
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        require_order(self, "first_age", "last_age")
        require_order(self, "t0", "first_age")
        years = [year for year, _ in self.fishing_history]
        if years != sorted(set(years)):
            raise ValueError("the years of fishing_history must rise")
        return self


class LongTermSettings(Section):
    min_age: int = setting(3, "Adults are this old or older", RYPEL, ge=1)
    min_aged: int = setting(20, "Aged adults that a year's age structure needs", ge=2)
    min_years: int = setting(10, "Years with a production estimate that a lake needs", ge=8)
    age_groups: list[int] = setting(
        [3, 6], "Last ages of the young and of the middle group", RYPEL, min_length=2, max_length=2
    )
    exploitation_classes: list[float] = setting(
        [25.0, 50.0, 75.0, 100.0], "Edges between classes of Ep, in percent", RYPEL, min_length=1
    )
    moving_years: int = setting(8, "Years in a moving mean", RYPEL, ge=2)
    lags: int = setting(10, "Lags in the autocorrelation and the Ljung-Box test, at most half the series", ge=1)
    regulation_year: int | None = setting(None, "First year of a new regulation, to compare before and after")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        require_rising(self, "age_groups")
        require_rising(self, "exploitation_classes")
        return self


class CatchabilitySettings(Section):
    min_lakes: int = setting(10, "Lakes with a catch rate and an abundance that a fishery's verdict needs", ge=5)
    min_reliability: float = setting(
        0.5, "Least share of the variance in ln density that is not error, for a verdict", gt=0, lt=1
    )
