"""What every page says of the recommended harvest, so that they all say the same."""

from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl

from walleye_cli import reasons
from walleye_cli.reasons.plan import IN_DOUBT
from walleye_cli.report import caveat, provisional, standing
from walleye_cli.settings.stored import RunSettings
from walleye_cli.tables.columns import NOT_LEGAL
from walleye_cli.text import odds, percent, plural

Row = Mapping[str, Any]
FAR_AHEAD = "forecast_far_ahead"
WHOSE = f"The recommended harvest is in adults, for both fisheries together. {NOT_LEGAL}."
WHOSE_IN_BRIEF = "for both fisheries together; not the legal safe harvest"
NOT_IN_THIS_RUN = "This run has no harvest plan. A new `walleye run` gives the recommended harvest."
NOT_MANAGED = "There is no recommended harvest, because the lake list marks this lake as not managed."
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
        caveat.ROUGH: standing.is_rough(row),
    }
    return [label for label in holds if holds[label]]


def sentence(row: Row) -> str:
    """The figure in a row of the plan, without a full stop."""
    if standing.zero_is_no_finding(row):
        return f"For {row['year']}, {caveat.NO_FINDING}"
    what = "A rough guide to the harvest" if standing.survey_first(row) else "The recommended harvest"
    return f"{what} for {row['year']} is {plural(row['recommended_fish'], 'adult')}"


def waters(plan: pl.DataFrame) -> pl.DataFrame:
    """The plan with one row for each chain, to count or to list."""
    return plan.filter(~pl.Series(map(standing.is_member, plan.iter_rows(named=True)), dtype=pl.Boolean))


def not_managed(outlook: pl.DataFrame, lakes: pl.DataFrame) -> int:
    """How many lakes of the outlook are in neither plan."""
    return outlook.join(lakes.filter(~pl.col("managed")), on="wbic", how="semi").height


def conditions(plan: pl.DataFrame, steps: pl.DataFrame | None) -> pl.Series:
    """The condition of each lake of the plan, as pages word it. `steps` is `plan_steps`, in any units."""
    working = {} if steps is None else {row["wbic"]: row for row in steps.iter_rows(named=True)}
    worded = [standing.condition(working.get(row["wbic"], row)) for row in plan.iter_rows(named=True)]
    return pl.Series("condition", worded, pl.String)


def as_shown(plan: pl.DataFrame, steps: pl.DataFrame | None, *after: str | pl.Expr) -> pl.DataFrame:
    """The plan for a page's table: conditions as pages word them, and a blank for a 0 that is not a finding.

    It gains `note`: each row's labels, and then the columns `after`.
    """
    rows = plan.to_dicts()
    said = pl.Series(["; ".join(labels(row)) or None for row in rows], dtype=pl.String)
    no_finding = pl.lit(pl.Series([standing.zero_is_no_finding(row) for row in rows], dtype=pl.Boolean))
    harvests = [name for name in plan.columns if name.startswith("recommended_")]
    shown = plan.with_columns(
        conditions(plan, steps),
        *(pl.when(~no_finding).then(name).alias(name) for name in harvests),
        reason=pl.when(no_finding).then(pl.lit(caveat.NO_FINDING)).otherwise("reason"),
    )
    note = pl.concat_str(pl.lit(said), *after, separator="; ", ignore_nulls=True).replace("", None)
    return shown.with_columns(note=note)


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
