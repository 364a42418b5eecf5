"""Settings of the management pipelines."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from walleye_cli.settings.base import Section, require_order, setting
from walleye_cli.settings.inputs import Text

HANSEN_2019, WSZOLA = "Hansen et al. 2019", "Wszola et al."
Lengths = list[Annotated[float, Field(gt=0)]]


class HabitatSettings(Section):
    min_temperature_c: float = setting(11.0, "Coldest thermal habitat", HANSEN_2019)
    max_temperature_c: float = setting(25.0, "Warmest thermal habitat", HANSEN_2019)
    min_lux: float = setting(8.0, "Dimmest optical habitat", HANSEN_2019, gt=0)
    max_lux: float = setting(68.0, "Brightest optical habitat", HANSEN_2019, gt=0)
    secchi_constant: float = setting(1.7, "Light extinction per metre is this over the Secchi depth", gt=0)
    step_minutes: Literal[1, 2, 3, 4, 5, 6, 10] = setting(2, "Step through each day; twilight is short")
    long_gap_days: int = setting(45, "Longer gaps between observations are flagged", ge=1)
    warm_gap_days: int = setting(
        120, "Temperature is unknown in a longer gap, unless it spans a winter and both its ends are cold", ge=1
    )
    secchi_gap_days: int = setting(400, "Clarity is unknown in a longer gap", ge=1)
    light_gap_hours: float = setting(
        3.0, "Measured light is interpolated over gaps up to this; then the sky is clear", gt=0
    )
    utc_offset_hours: float | None = setting(
        None, "Standard time zone of measured light; when not set, the one that the longitude falls in", ge=-12, le=14
    )
    mean_years: int = setting(3, "Habitat is the mean of this year and those just before it", HANSEN_2019, ge=1)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        require_order(self, "min_temperature_c", "max_temperature_c")
        require_order(self, "min_lux", "max_lux")
        return self


class SafeHarvestSettings(Section):
    bootstraps: int = setting(10_000, "Residual bootstraps", HANSEN_2019, ge=100, le=200_000)
    level: float = setting(0.9, "Share of the bootstraps that an interval holds", HANSEN_2019, ge=0.5, lt=1)
    seed: int = setting(0, "Joined with the WBIC to seed the bootstraps", ge=0)
    min_years: int = setting(10, "Year-to-year steps that the population model needs", ge=6)


class Regulation(Section):
    """A `[[retention.regulations]]` entry. One without years is a proposal."""

    name: Text = Field(description="What to call it")
    type: Literal["minimum", "slot", "one_over"] = Field(
        description="A minimum length; a protected slot with one fish allowed over it; or one fish over a length"
    )
    lengths_in: Lengths = Field(default=[], description="Its length, or a slot's two, in inches")
    lengths_cm: Lengths = Field(default=[], description="The same in centimetres, in place of inches")
    first_year: int | None = Field(default=None, description="First season in force")
    last_year: int | None = Field(default=None, description="Last season in force; none while it still is")
    lake: int | None = Field(default=None, description="The WBIC that it is for; every lake when left out")

    @property
    def edges_cm(self) -> list[float]:
        return self.lengths_cm or [round(inches * 2.54, 6) for inches in self.lengths_in]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        wanted = 2 if self.type == "slot" else 1
        if (
            (self.lengths_in and self.lengths_cm)
            or len(set(self.edges_cm)) != wanted
            or self.edges_cm != sorted(set(self.edges_cm))
        ):
            raise ValueError(f"a {self.type} needs {wanted} of lengths_in or of lengths_cm, in rising order")
        if self.last_year is not None and (self.first_year is None or self.first_year > self.last_year):
            raise ValueError("last_year needs a first_year that is not after it")
        return self


class RetentionSettings(Section):
    regulations: list[Regulation] = setting([], "The regulations to fit and to project", "none")
    undersize_retention: float = setting(
        0.0, "Chance of keeping a fish under a minimum length, where no creel shows it", ge=0, le=1
    )
    max_age: int = setting(20, "Retention is averaged over ages from 0 to this", WSZOLA, ge=2, le=150)
    min_fish: int = setting(50, "Fish of each sex, with an age and a maturity, that a lake needs", ge=20)
    min_bin_fish: int = setting(20, "Creel records that a size bin needs to be fitted", ge=5)
    steps: int = setting(
        2000, "Steps of each of the sampler's 32 walkers; the first third are discarded", ge=30, le=100_000
    )
    max_r_hat: float = setting(1.05, "A larger split R-hat stops the run", gt=1)
    min_effective_draws: int = setting(400, "Fewer effective draws stop the run", ge=1)
    seed: int = setting(0, "Joined with the WBIC to seed the sampler", ge=0)

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        for place, first in enumerate(self.regulations):
            for second in self.regulations[place + 1 :]:
                if None not in (first.lake, second.lake) and first.lake != second.lake:
                    continue
                if first.name == second.name:
                    raise ValueError(f"two regulations are named '{first.name}'")
                if (
                    first.first_year
                    and second.first_year
                    and max(first.first_year, second.first_year)
                    <= min(first.last_year or 9999, second.last_year or 9999)
                ):
                    raise ValueError(f"the years of '{first.name}' and '{second.name}' overlap")
        return self
