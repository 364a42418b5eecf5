"""Which fish a stored run counted against the numeric limit, so that a page's figures agree with its verdict."""

from collections.abc import Mapping
from typing import Any


def counts_all_adults(lake_year: Mapping[str, Any]) -> bool:
    """False for a run stored by releases up to 1.2, which counted only fish of adult length."""
    return "adult_exploitation_rate" in lake_year


def limit_columns(lake_year: Mapping[str, Any]) -> tuple[str, str]:
    """The column of `lake_years` with the rate that was judged, and the column of `harvest` with its fish."""
    if counts_all_adults(lake_year):
        return "adult_exploitation_rate", "adult_fish"
    return "exploitation_rate", "long_fish"
