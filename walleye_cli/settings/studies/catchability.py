"""Settings of the catchability study."""

from walleye_cli.settings.base import Section, setting


class CatchabilitySettings(Section):
    min_lakes: int = setting(10, "Lakes with a catch rate and an abundance, in two years, that a verdict needs", ge=5)
    min_reliability: float = setting(
        0.5, "Least share of the variance in ln density that is not error, for a verdict", gt=0, lt=1
    )
