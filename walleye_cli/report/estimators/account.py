"""An estimator's sentences and walkthrough, found by its name."""

import importlib
import importlib.util
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from walleye_cli.report.units import Units
from walleye_cli.report.walkthrough import production
from walleye_cli.report.walkthrough.parts import Grid, LakeYear
from walleye_cli.settings.stored import RunSettings


def _in_general(settings: RunSettings, units: Units) -> list[str]:
    return [f"Biomass (B) and production (P) are by the {settings.production.method} method."]


@dataclass(frozen=True)
class Account:
    """What the pages say of one estimator. The defaults fit one that keeps the defaults of `Estimator`.

    methods          its sentences in the report's Methods
    left_out         ends the sentence "The intervals leave out ..."
    fits_title       the heading in `explain` over what it fitted
    fits             the lines under that heading
    working          the lines and tables in `explain` that lead to B and P, given the row of `lake_years`
    who_counts       which harvested fish are in its yield; {length} is the adult length
    counted_heading  the heading of a column of those fish
    counts_short     its yield has the adults under the adult length too
    by_age_class     pages say whose key gave the ages, and chart production by age
    """

    methods: Callable[[RunSettings, Units], Sequence[str]] = _in_general
    left_out: str = "any error that the method does not draw, and bias in the gear or the population estimate"
    fits_title: str = "Length-weight regression"
    fits: Callable[[LakeYear], Iterable[str]] = production.regression
    working: Callable[[LakeYear, Mapping[str, Any]], Iterable[str | Grid]] = production.from_one_adult
    who_counts: str = "Only fish of {length} or more count."
    counted_heading: str = "{length}+"
    counts_short: bool = False
    by_age_class: bool = False


@cache
def account_of(method: str) -> Account:
    """The `ACCOUNT` of the file here that has the method's name, or the general one if there is no such file."""
    name = f"{__package__}.{method}"
    return importlib.import_module(name).ACCOUNT if importlib.util.find_spec(name) else Account()
