"""The settings of `walleye whatif`. No result of a run depends on them."""

from typing import Self

from pydantic import model_validator

from walleye_cli.errors import UsageError
from walleye_cli.length_rules import parse_limits
from walleye_cli.settings.base import EMBKE, Section, setting


class WhatIfSettings(Section):
    present_minimum: str | None = setting(
        None, "The minimum length now in force, such as `18in` or `none`. Unset, it is that in `regulations`, or 15 in"
    )
    present_slot: str | None = setting(None, "The protected slot now in force, such as `20-24in`")
    release_mortality: float = setting(
        0.05,
        "The share of released fish that die",
        "our choice; on Mille Lacs it was 0% in May and 12% in July and August",
        ge=0,
        le=1,
    )
    natural_mortality: float = setting(0.24, "Natural mortality a year, M, under every policy", EMBKE, ge=0.01, le=1)
    stocking_survival: float = setting(
        0.08,
        "The share of large fingerlings that live to be adults. A lake's may be a quarter of it, or three times it",
        "a rough figure, from the adults in Wisconsin's stocked lakes",
        gt=0,
        le=1,
    )
    vulnerable_mm: float = setting(300.0, "Length at which fish are half as easy to hook as large ones", ge=0, le=600)
    female_mature_mm: float = setting(420.0, "Length at which half of females are mature", ge=200, le=700)
    male_mature_mm: float = setting(320.0, "That of males", ge=200, le=700)

    @model_validator(mode="after")
    def _readable(self) -> Self:
        try:
            parse_limits(self.present_minimum, self.present_slot, ("present_minimum", "present_slot"))
        except UsageError as error:
            raise ValueError(str(error).rstrip(".")) from None
        return self
