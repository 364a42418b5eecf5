"""Settings for reading the data folder."""

import zoneinfo
from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from walleye_cli.settings.base import Section, require_order, setting

Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class IngestSettings(Section):
    species: list[Text] = setting(
        ["walleye", "X22", "WAE", "Sander vitreus"],
        "Names and codes of the species to assess",
        "Wisconsin DNR codes",
        min_length=1,
    )
    simulated: bool = setting(False, "Label every result as coming from simulated data")
    min_length_mm: float = setting(20.0, "Shorter fish are impossible", gt=0)
    max_length_mm: float = setting(1100.0, "Longer fish are impossible", gt=0, le=5000)
    max_age: int = setting(40, "Older fish are impossible", ge=1, le=150)
    max_weight_g: float = setting(15000.0, "Heavier fish are impossible", gt=0)
    bag_limit: int = setting(
        6,
        "The highest daily bag of any lake. More fish per angler are flagged, and three times as many set aside",
        ge=1,
    )
    condition: float = setting(
        0.95,
        "Usual Fulton condition (100,000 g / mm^3), used only to check units and weights",
        "median of the Wisconsin weights",
        gt=0,
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        require_order(self, "min_length_mm", "max_length_mm")
        return self


class FileRule(Section):
    """A `[[files]]` entry: how to read the files that match a pattern."""

    pattern: str = Field(
        min_length=1,
        description="File name or path under the data folder; `*` matches anything. "
        "With a leading `/`, it is the whole path, and matches in no other folder",
    )
    sheet: str | None = Field(default=None, description="Only the workbook sheets that match this pattern")
    ignore: bool = Field(default=False, description="Do not read these files")
    prefer: bool = Field(default=False, description="These files win where files disagree")
    kind: str | None = Field(default=None, description="The kind of table, in place of recognising it")
    columns: dict[str, str] = Field(default={}, description="Our column name (with its unit) = the file's header")
    ignore_columns: list[str] = Field(default=[], description="Headers not to read")
    constants: dict[str, str | int | float | bool] = Field(default={}, description="Our column name = its value")
    values: dict[str, dict[str, str]] = Field(default={}, description="For a column, the file's code = our value")
    meanings: dict[str, bool] = Field(default={}, description="For each test of meaning, whether the rows mean that")
    decimal: Literal[".", ","] | None = Field(default=None, description="The decimal mark")
    date_order: Literal["mdy", "dmy"] | None = Field(default=None, description="The order of day and month")
    encoding: str | None = Field(default=None, description="The text encoding, such as `cp850` or `mac_roman`")
    time_zone: str | None = Field(default=None, description="The lake's, for times in UTC, such as `America/Chicago`")

    @model_validator(mode="after")
    def _zone_is_known(self) -> Self:
        if self.time_zone is not None and self.time_zone not in zoneinfo.available_timezones():
            raise ValueError("time_zone must be the name of a time zone, such as America/Chicago")
        return self


class Exclusion(Section):
    """An `[[exclude]]` entry: a bad survey to leave out."""

    kind: Text = Field(description="The kind of table")
    lake: int | Text = Field(description="WBIC or name")
    year: int | None = Field(default=None, description="The year; every year when left out")
    fishery: Literal["angling", "tribal"] | None = Field(default=None, description="For harvest: only this fishery")
    reason: Text = Field(description="Why; shown with each row that is left out")


class Confirmation(Section):
    """A `[[confirm]]` entry: a record to look at that was checked, and is right."""

    lake: int | Text = Field(description="WBIC or name")
    year: int | None = Field(default=None, description="The year; every year when left out")
    code: Text = Field(description="The code in `records_to_check`")
    value: float | None = Field(default=None, description="The value there; any value when left out")
    reason: Text = Field(description="How it is known to be right")
