"""What every page says of the recommended harvest, so that they all say the same."""

from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl

from walleye_cli import reasons
from walleye_cli.reasons.plan import IN_DOUBT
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


def labels(row: Row) -> list[str]:
    """What must stand beside the figure in a row of the plan."""
    holds = {
        caveat.WORD: provisional.holds(row),
        caveat.IN_DOUBT: any(flag.code == IN_DOUBT.code for flag in reasons.messages(row, "flags")),
        caveat.ROUGH: row["condition"] == NEVER_ESTIMATED,
    }
    return [label for label in holds if holds[label]]


def notes(plan: pl.DataFrame, *after: str | pl.Expr) -> pl.Series:
    """For a table of the plan: each row's labels, and then the columns `after`."""
    said = pl.Series(["; ".join(labels(row)) or None for row in plan.iter_rows(named=True)], dtype=pl.String)
    note = pl.concat_str(pl.lit(said), *after, separator="; ", ignore_nulls=True).replace("", None)
    return plan.with_columns(note=note)["note"]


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
