"""Settings of the habitat study."""

from typing import Literal, Self

from pydantic import model_validator

from walleye_cli.settings.base import Section, require_order, setting

HANSEN_2019 = "Hansen et al. 2019"


class HabitatSettings(Section):
    min_temperature_c: float = setting(11.0, "Coldest thermal habitat", HANSEN_2019)
    max_temperature_c: float = setting(25.0, "Warmest thermal habitat", HANSEN_2019)
    min_lux: float = setting(8.0, "Dimmest optical habitat", HANSEN_2019, gt=0)
    max_lux: float = setting(68.0, "Brightest optical habitat", HANSEN_2019, gt=0)
    secchi_constant: float = setting(1.7, "Light extinction per metre is this over the Secchi depth", gt=0)
    step_minutes: Literal[1, 2, 3, 4, 5, 6, 10] = setting(2, "Step through each day; twilight is short")
    long_gap_days: int = setting(45, "Longer gaps between observations are flagged", ge=1)
    warm_gap_days: int = setting(
        120,
        "A longer gap takes the lake's mean temperature for the day, unless it spans a winter with both ends cold",
        ge=1,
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
