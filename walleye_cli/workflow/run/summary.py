"""A run in brief, as plain data for the terminal, `--json` and the manifest."""

from collections import Counter
from typing import Any

import polars as pl

from walleye_cli import reasons
from walleye_cli.context import Selection
from walleye_cli.methods.verdict.status import QUADRANTS
from walleye_cli.reasons.plan import ADOPTED_OVER_CEILING, ADOPTED_WITHOUT_REASON, IN_DOUBT, RECOMMENDATION_MOVED
from walleye_cli.report import doubts, provisional, recommended, standing
from walleye_cli.runner.execute import Execution
from walleye_cli.settings.stored import RunSettings
from walleye_cli.tables.abundance import ABUNDANCE, CLASSES
from walleye_cli.tables.columns import LAKE_NAME, NOT_LEGAL
from walleye_cli.tables.findings import FINDINGS
from walleye_cli.tables.outlook import OUTLOOK
from walleye_cli.tables.plan import HARVEST_PLAN, PLAN_STEPS
from walleye_cli.tables.records import RECORDS_TO_CHECK
from walleye_cli.workflow.job.request import LATEST, Job
from walleye_cli.workflow.job.selection import newer_years

col = pl.col
_MOST_LAKES, _MOST_NOTES = 12, 20
_OF_ADOPTION = {
    "without_reason": ADOPTED_WITHOUT_REASON,
    "over_ceiling": ADOPTED_OVER_CEILING,
    "moved": RECOMMENDATION_MOVED,
}


def summarise(job: Job, done: Execution, selection: Selection) -> dict[str, Any]:
    summary: dict[str, Any] = {"data": _data(done)}
    if job.pipeline.subject == "lake_years" and job.pipeline.assessment and done.has("lake_years"):
        rows = selection.rows(done.table("lake_years"))
        if done.has("intervals"):
            chances = done.table("intervals").select("wbic", "year", "overharvest_probability", "^.*_(low|high)$")
            rows = rows.join(chances, on=["wbic", "year"], how="left")
        summary["assessment"] = _assessment(rows) | {"method": job.settings.production.method}
        summary["assessment"]["note"] = recommended.RATIO_IS_A_LIMIT
        if rows.height == 1:
            summary["assessment"]["lake_year"] = _lake_year(rows, done) | {"level": job.settings.intervals.level}
        if done.has("sensitivity"):
            summary["assessment"]["flips"] = _flips(selection.rows(done.table("sensitivity")))
        summary["assessment"] |= doubts.counts(selection.of(RECORDS_TO_CHECK, done.table(RECORDS_TO_CHECK.name)))
        if job.request.year == LATEST:
            summary["newer_years"] = newer_years(done.table, selection)
    if done.has(OUTLOOK.name):
        summary["outlook"] = _outlook(selection.of(OUTLOOK, done.table(OUTLOOK.name)))
    if done.has(HARVEST_PLAN.name):
        plan = recommended.waters(selection.of(HARVEST_PLAN, done.table(HARVEST_PLAN.name)))
        settings = RunSettings.of(job.settings.model_dump())
        steps = done.table(PLAN_STEPS.name) if done.has(PLAN_STEPS.name) else None
        summary["harvest_plan"] = _harvest_plan(plan, steps, done.table("lake_years"), settings)
        outlook = selection.of(OUTLOOK, done.table(OUTLOOK.name))
        summary["harvest_plan"] |= {
            "not_managed": recommended.not_managed(outlook, done.table("lakes")),
            "recruitment_failed": outlook.filter(age0_trend="failed").join(plan, on="wbic", how="semi").height,
        }
    if done.declarations().get(FINDINGS.name) == FINDINGS:
        findings = selection.rows(done.table("findings"))
        summary |= {"findings": findings["finding"].to_list(), "findings_data": findings["finding_data"].to_list()}
    return summary


def _harvest_plan(
    plan: pl.DataFrame, steps: pl.DataFrame | None, lake_years: pl.DataFrame, settings: RunSettings
) -> dict[str, Any]:
    """`first` has the lakes with the newest estimates, and of those the highest Y/P.

    Before them come adopted figures: the flagged, those that differ from the recommendation, and the rest.
    `standing` is the condition as pages word it.
    """
    rules = {"rough_guide": standing.is_rough, "no_finding": standing.zero_is_no_finding}
    marks = [pl.Series(name, list(map(holds, plan.to_dicts())), pl.Boolean) for name, holds in rules.items()]
    plan = plan.with_columns(*marks, standing=recommended.conditions(plan, steps))
    ratios = lake_years.select("wbic", "y_over_p", estimate_year="year")
    ranked = plan.join(ratios, on=["wbic", "estimate_year"], how="left")
    adopted = col("adopted_fish").is_not_null()
    differs = adopted & col("adopted_fish").ne_missing(col("recommended_fish"))
    flagged = {name: reason.is_in("flags_data") for name, reason in _OF_ADOPTION.items()}
    decisions = ~pl.any_horizontal(flagged.values()), ~differs, ~adopted
    ranked = ranked.sort(*decisions, -col("estimate_year"), -col("y_over_p"), -col("adults"), "wbic", nulls_last=True)
    ranked = ranked.head(_MOST_LAKES)
    shown = ["wbic", "lake", "condition", "adults", "recommended_fish", "ceiling_fish", "limited_by", "reason"]
    shown += ["adopted_fish", "adopted_reason", "last_year_fish", "why_changed"]
    in_doubt = IN_DOUBT.is_in("flags_data")
    first = ranked.select(*shown, "standing", *rules, provisional=provisional.flagged(), in_doubt=in_doubt)
    codes = {reason.code for reason in _OF_ADOPTION.values()}
    said = [[flag.text for flag in reasons.messages(row, "flags") if flag.code in codes] for row in ranked.to_dicts()]
    counts = {"lakes": adopted, "fish": col("adopted_fish"), "differ": differs, **flagged}
    conditions = Counter(plan["condition"].sort())
    return {
        "year": next(iter(plan["year"]), None),
        "lakes": plan.height,
        "conditions": dict(conditions.most_common()),
        "standings": dict(
            Counter(sorted(map(standing.counted_as, plan["condition"], plan["evidence"]), key=str)).most_common()
        ),
        "first": [row | {"adopted_flags": flags} for row, flags in zip(first.to_dicts(), said, strict=True)],
        "adopted": plan.select(**{name: each.sum() for name, each in counts.items()}).row(0, named=True),
        "provisional": plan.filter(provisional.flagged()).height,
        "in_doubt": plan.filter(in_doubt).height,
        "far_ahead": recommended.far_ahead(plan.iter_rows(named=True), settings),
        "notes": [recommended.WHOSE, recommended.ceiling(settings)],
    }


def _outlook(rows: pl.DataFrame) -> dict[str, Any]:
    shown = rows.drop_nulls("adults").select("wbic", "lake", "^adults.*$", "advised_fish", "limited_by")
    return {
        "year": next(iter(rows["year"]), None),
        "lakes": shown.height,
        "without_area": rows.height - shown.height,
        "recruitment_failed": rows.filter(age0_trend="failed").height,
        "each": shown.to_dicts() if shown.height <= _MOST_LAKES else [],
        "note": NOT_LEGAL,
    }


def _flips(again: pl.DataFrame) -> dict[str, list[str]]:
    """The lake-years whose verdict another choice within the method would turn."""
    flips = again.filter("verdict_flips", ~col("choice").str.starts_with("status."))
    named = flips.group_by("choice", maintain_order=True).agg(pl.format("{} {}", LAKE_NAME, "year"))
    return dict(sorted(named.rows()))


def _data(done: Execution) -> dict[str, Any]:
    files, notes = done.table("files"), done.table("data_notes")
    aside = done.table("set_aside").group_by("category").agg(col("rows").clip(lower_bound=1).sum())
    return {
        "files_read": files["kind"].count(),
        "rows_read": files["rows_read"].sum(),
        "rows_used": files["rows_used"].sum(),
        "rows_set_aside": files["rows_set_aside"].sum(),
        "set_aside_by_category": dict(sorted(aside.rows())),
        "files_not_read": dict(files.filter(col("kind").is_null()).select("file", "reason").rows()),
        "questions": sorted(set(done.table("open_questions")["file"])),
        "note_count": notes.height,
        "notes": [f"{file}: {note}" for file, note in notes.head(_MOST_NOTES).rows()],
    }


def _lake_year(rows: pl.DataFrame, done: Execution) -> dict[str, Any]:
    """The only row, with its estimate of adults and the marks behind that, summed over length classes."""
    shown = ["wbic", "lake", "year", "^(biomass|production|yield)_kg_ha(_low|_high)?$", "^y_over_p.*$"]
    shown += ["other_y_over_p", "^overharvest.*$", "over_numeric_limit", "quadrant", "unsettled", "why_unsettled"]
    shown += ["reason", "reason_data", "flags", "flags_data"]
    row = rows.select(*shown, provisional=provisional.flagged()).row(0, named=True)
    estimates, classes = (
        (done.table(table.name) if done.has(table.name) else table.empty()).filter(wbic=row["wbic"], year=row["year"])
        for table in (ABUNDANCE, CLASSES)
    )
    estimates = estimates.select("adults", "adults_low", "adults_high", "source", "computed")
    marks = classes.select(
        col("marked", "examined", "recaptured", "removed").sum(),
        estimator=col("estimator").unique().sort().str.join(" and "),
        classes=pl.len(),
    )
    return row | {
        "estimate": next(estimates.iter_rows(named=True), {}),
        "marks": marks.row(0, named=True) if classes.height else None,
    }


def _assessment(rows: pl.DataFrame) -> dict[str, Any]:
    shown = ["wbic", "lake", "year", "biomass_kg_ha", "production_kg_ha", "yield_kg_ha", "y_over_p"]
    shown += ["other_production_kg_ha", "other_y_over_p", "unsettled", "why_unsettled"]
    shown += [name for name in ("y_over_p_minimum", "overharvest_probability") if name in rows.columns]

    def lakes(where: pl.Expr) -> dict[str, Any]:
        found = rows.filter(where).sort(-pl.coalesce("y_over_p", "y_over_p_minimum"), "wbic", "year")
        return {
            "count": found.height,
            "worst": found.select(*shown, provisional=provisional.flagged()).head(_MOST_LAKES).to_dicts(),
        }

    return {
        "lake_years": rows.height,
        "with_production": rows["production_kg_ha"].count(),
        "with_y_over_p": rows["y_over_p"].count(),
        "overharvested": rows.filter(col("y_over_p").is_not_null())["overharvested"].sum(),
        "over_numeric_limit": rows.filter(col("y_over_p").is_not_null())["over_numeric_limit"].sum(),
        "flagged": rows["flags"].count(),
        "provisional": rows.filter(provisional.flagged()).height,
        "quadrants": {
            name: {"meaning": meaning, **lakes(col("quadrant") == name)} for name, meaning in QUADRANTS.items()
        },
        "overharvested_on_partial_harvest": lakes(col("overharvested") & col("y_over_p").is_null()),
        "unsettled": lakes(col("unsettled")),
        "not_estimated": reasons.counted(rows, "reason"),
    }
