"""Settings of the equilibrium study."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from walleye_cli.settings.base import EMBKE, Section, require_order, setting

TABLE_S5 = f"{EMBKE}, Table S5"
Pair = Annotated[list[Annotated[float, Field(ge=0, le=1000)]], Field(min_length=2, max_length=2)]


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
