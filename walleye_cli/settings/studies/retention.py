"""Settings of the retention study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from walleye_cli.settings.base import Section, setting
from walleye_cli.settings.inputs import Text

WSZOLA = "Wszola et al."
Lengths = list[Annotated[float, Field(gt=0)]]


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
