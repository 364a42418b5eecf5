"""Settings of the trends study."""

from walleye_cli.settings.base import EMBKE, Section, setting


class TrendSettings(Section):
    first_year: int = setting(1990, "Earlier years are left out", EMBKE)
    end_year: int | None = setting(
        None, "Changes are predicted up to this spring; when not set, the one after the last"
    )
    min_lake_years: int = setting(20, "Lake-years that a trend needs", ge=8)
    history_years: int = setting(5, "Lakes with more years of Y/P than this get a history", EMBKE, ge=2)
