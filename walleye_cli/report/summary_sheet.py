"""The workbook's summary: each lake's verdict, how sure it is, and the recommended harvest."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.report import caveat, provisional, recommended, verdicts
from walleye_cli.report.units import Units
from walleye_cli.report.workbook import Field, Front
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.settings.stored import RunSettings
from walleye_cli.tables.columns import LAKE_NAME, NOT_LEGAL
from walleye_cli.tables.outlook import OUTLOOK
from walleye_cli.tables.plan import HARVEST_PLAN
from walleye_cli.text import percent

col = pl.col
# A thousand draws cannot show that something is certain.
_CHANCE = '[>0.99]"over 99%";[<0.01]"under 1%";0%'
_AHEAD = (
    "condition",
    "adults",
    "adults_low",
    "adults_high",
    "recommended_fish",
    "recommended_kg",
    "adopted_fish",
    "ceiling_fish",
    "limited_by",
    "note",
    "flags",
)


def summary(tables: Mapping[str, pl.DataFrame], selection: Selection, stored: Mapping[str, Any]) -> Front:
    settings = RunSettings.of(stored)
    units, rules = Units.of(stored), settings.status
    ranges = tables.get("outlook", OUTLOOK.empty()).select("wbic", "adults_low", "adults_high")
    plan = selection.of(HARVEST_PLAN, tables.get("harvest_plan", HARVEST_PLAN.conform(HARVEST_PLAN.empty())))
    plan = recommended.waters(plan).join(ranges, on="wbic", how="left")
    plan = units.convert(plan)
    plan = recommended.as_shown(plan, tables.get("plan_steps"), "reason")
    rows = _rows(tables, units.convert(selection.rows(tables["lake_years"])), plan)
    level = percent(settings.intervals.level)
    absent = f"no estimate, spring survey or harvest{f' in {selection.year}' if selection.year else ''}"
    fields = [
        Field("Lake", rows["lake"], 24),
        Field("County", rows["county"], 13),
        Field("WBIC", rows["wbic"], 10, "0"),
        Field("Year", rows["year"], 7, "0"),
        Field("Verdict", rows.select(_verdict()).to_series(), 42, wrap=True),
        Field("Harvest over production (Y/P)", rows["y_over_p"], 12, "0.00"),
        Field(f"Y/P, low end of {level} interval", rows["y_over_p_low"], 11, "0.00"),
        Field(f"Y/P, high end of {level} interval", rows["y_over_p_high"], 11, "0.00"),
        Field("Chance of overharvest", rows["overharvest_probability"], 12, _CHANCE),
    ]
    printed = len(fields)  # The plan's own sheet prints the recommended harvests.
    notes = [
        f"{verdicts.meaning(rules.threshold)} “{verdicts.UNSETTLED.capitalize()}” means that the two methods disagree.",
        recommended.RATIO_IS_A_LIMIT,
        *["Each lake has its newest year with a verdict, or else its newest year."] * (selection.year is None),
    ]
    if any(table.select(provisional.flagged().any()).item() for table in (plan, rows)):
        notes.insert(0, f"{caveat.sentence('Some results are')} Each is marked. {caveat.HOW}")
    if plan.height:
        spring = plan["year"][0]
        fields += [
            Field("Condition", rows["next_condition"], 18, wrap=True),
            Field(f"Adults forecast for spring {spring}", rows["next_adults"], 12, "#,##0"),
            Field(f"Adults, low end of {level} interval", rows["next_adults_low"], 11, "#,##0"),
            Field(f"Adults, high end of {level} interval", rows["next_adults_high"], 11, "#,##0"),
            Field(f"Recommended harvest in {spring} (adults)", rows["next_recommended_fish"], 15, "#,##0"),
            Field(f"Recommended harvest in {spring} ({units.mass})", rows["next_recommended_kg"], 15, "#,##0"),
            Field("Its ceiling (adults)", rows["next_ceiling_fish"], 10, "#,##0"),
            Field("It is limited by", rows["next_limited_by"], 12),
            Field("Note on the recommended harvest", rows["next_note"], 45, wrap=True),
        ]
        if plan["adopted_fish"].count():
            fields.append(Field(f"Adopted harvest in {spring} (adults)", rows["next_adopted_fish"], 15, "#,##0"))
        notes += [recommended.WHOSE, recommended.ceiling(settings)]
        notes += filter(None, [recommended.far_ahead(plan.iter_rows(named=True), settings)])
    else:
        notes.append(f"{NOT_LEGAL}.")
    if unplanned := recommended.not_managed(selection.of(OUTLOOK, ranges), tables["lakes"]):
        notes.append(caveat.not_managed(unplanned))
    fields += [
        Field("Why the verdict is unsettled, or there is none", rows.select(_why(absent)).to_series(), 90, wrap=True),
        Field("Cautions on the verdict", rows["flags"], 60),
    ]
    if plan.height:
        fields.append(Field("Cautions on the forecast", rows["next_flags"], 60))
    return Front(notes, fields, printed)


def _rows(tables: Mapping[str, pl.DataFrame], lake_years: pl.DataFrame, plan: pl.DataFrame) -> pl.DataFrame:
    """One for each lake: those with a verdict from the highest Y/P down, then the rest by name."""
    judged = col("overharvested").is_not_null()
    newest = lake_years.sort(judged, "year").unique("wbic", keep="last").drop("lake", "county", strict=False)
    sure = tables["intervals"].select(*LAKE_YEAR, "y_over_p_low", "y_over_p_high", "overharvest_probability")
    return (
        newest.join(sure, on=LAKE_YEAR, how="left")
        .join(plan.select("wbic", col(_AHEAD).name.prefix("next_")), on="wbic", how="full", coalesce=True)
        .join(tables["lakes"].select("wbic", "county", lake="name"), on="wbic", how="left")
        .with_columns(lake=LAKE_NAME)
        .sort(
            -pl.when(judged).then(pl.coalesce("y_over_p", "y_over_p_minimum")),
            col("year").is_null(),
            col("lake").str.to_lowercase(),
            "wbic",
            nulls_last=True,
        )
    )


def _verdict() -> pl.Expr:
    return pl.concat_str(
        col("overharvested").replace_strict({value: word.capitalize() for value, word in verdicts.WORDS.items()}),
        pl.when(col("quadrant").is_in(["red", "yellow"])).then(pl.lit(", low biomass")),
        pl.when(col("overharvested") & col("y_over_p").is_null()).then(pl.lit(f" {verdicts.PARTIAL}")),
        pl.when("unsettled").then(pl.lit(f" ({verdicts.UNSETTLED})")),
        pl.when(provisional.flagged()).then(pl.lit(f" ({caveat.WORD})")),
        ignore_nulls=True,
    )


def _why(absent: str) -> pl.Expr:
    least = col("y_over_p_minimum").round(2).cast(pl.Decimal(scale=2), strict=False)
    return pl.concat_str(
        pl.when(col("year").is_null()).then(pl.lit(absent)),
        pl.when(col("y_over_p").is_null()).then("reason"),
        pl.when(col("y_over_p").is_null(), least > 0).then(pl.format("Y/P is at least {}", least)),
        "why_unsettled",
        separator="; ",
        ignore_nulls=True,
    ).replace("", None)
