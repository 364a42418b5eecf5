"""Settings of the long_term study."""

from typing import Self

from pydantic import model_validator

from walleye_cli.settings.base import Section, require_rising, setting

RYPEL = "Rypel et al. 2015"


class LongTermSettings(Section):
    min_age: int = setting(3, "Adults are this old or older", RYPEL, ge=1)
    min_aged: int = setting(20, "Aged adults that a year's age structure needs", ge=2)
    min_years: int = setting(10, "Years with a production estimate that a lake needs", ge=8)
    few_age0: int = setting(20, "Age-0 passes that catch no more than this need no recaptures", ge=0)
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
