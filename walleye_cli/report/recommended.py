"""What every page says of the recommended harvest, so that they all say the same."""

from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl

from walleye_cli import reasons
from walleye_cli.report import caveat, provisional
from walleye_cli.settings.stored import RunSettings
from walleye_cli.tables.columns import NOT_LEGAL
from walleye_cli.text import odds, percent

Row = Mapping[str, Any]
NEVER_ESTIMATED = "never estimated"
FAR_AHEAD = "forecast_far_ahead"
WHOSE = f"The recommended harvest is for both fisheries together. {NOT_LEGAL}."
WHOSE_IN_BRIEF = "for both fisheries together; not the legal safe harvest"
NOT_IN_THIS_RUN = "This run has no harvest plan. A new `walleye run` gives the recommended harvest."
RATIO_IS_A_LIMIT = (
    "A Y/P under 1 does not show that a harvest can last: Y = P is about the greatest yield that a stock can give, "
    "and production cannot show that recruitment is failing."
)


def ceiling(settings: RunSettings, public: bool = False) -> str:
    """What the ceiling is. Only under `advice.rule = production` has the recommendation a stated risk too."""
    risk, limit = odds(settings.advice.risk), percent(settings.status.numeric_limit)
    said = f"The ceiling is the harvest with a {risk} risk of passing {limit} of adults."
    if settings.advice.rule == "production":
        rule = "Under the rule chosen here" if public else "With advice.rule = production"
        said += (
            f" {rule}, the recommended harvest is the one with that risk of passing "
            "production, or the ceiling if that is less."
        )
    return said


def note(unsure: Iterable[int], condition: str = "condition", reason: str = "reason") -> pl.Expr:
    """For a table, from the columns named: that the figure is a rough guide, and why it is 0 or missing.

    It says first that the figure is provisional, for the lakes in `unsure`.
    """
    for_now = pl.when(provisional.of_lakes(unsure)).then(pl.lit(caveat.WORD))
    rough = pl.when(pl.col(condition) == NEVER_ESTIMATED).then(pl.lit("a rough guide"))
    return pl.concat_str(for_now, rough, reason, separator="; ", ignore_nulls=True).replace("", None)


def cautions(row: Row) -> list[str]:
    """A row's flags, but for the warning that every lake shares, which a page gives once."""
    return [flag.text for flag in reasons.messages(row, "flags") if flag.code != FAR_AHEAD]


def far_ahead(rows: Iterable[Row], settings: RunSettings) -> str | None:
    """The warning, with its remedy, that the forecast is far past the newest estimates. Every row bears it."""
    for row in rows:
        for flag in reasons.messages(row, "flags"):
            if flag.code == FAR_AHEAD:
                return f"{flag.text[0].upper()}{flag.text[1:]}. {reasons.remedy(flag.code, settings.stored)}."
    return None
