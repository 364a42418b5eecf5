"""How the harvest plan differs between two runs."""

import math
from collections.abc import Sequence
from typing import Any

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.report import recommended, standing
from walleye_cli.runner.history import History, Manifest
from walleye_cli.tables.plan import HARVEST_PLAN, PLAN_STEPS

Row = dict[str, Any]
_WATCHED = ("recommended_fish", "condition", "adopted_fish")
# `standing` is the condition as pages word it. It is known only if both runs kept the plan's working.
_SHOWN = (
    *_WATCHED,
    "ceiling_fish",
    "limited_by",
    "adults",
    "reason",
    "evidence",
    "reason_codes",
    "adopted_reason",
    "standing",
)
# The columns of the outlook that come from the lake's own records alone.
_OWN = {
    "estimate": "population estimate",
    "estimate_year": "population estimate",
    "area_ha": "area",
    "age0_per_mile": "autumn surveys",
    "age0_earlier_per_mile": "autumn surveys",
    "recruitment": "recruitment code",
}


def plan_changes(history: History, before: Manifest, after: Manifest, method: Sequence[str]) -> dict[str, Any]:
    """`years` has the year that each run planned, or None. `totals` has each plan's fish in the lakes of both.

    `method` names the changes of settings or code, which bear on every lake.
    """
    selections = [Selection(**run["selection"]) for run in (before, after)]
    plans = [_plan(history, run) for run in (before, after)]
    years: list[Any] = [plan["year"].first() for plan in plans]
    found = {"years": years, "compared": 0, "changed": [], "note": recommended.WHOSE, "totals": None}
    if None in years:
        return found
    for selection in selections:
        plans = [plan.filter(pl.col("wbic").is_in(selection.wbics)) if selection.wbics else plan for plan in plans]
    old, new = ({row["wbic"]: row for row in plan.to_dicts()} for plan in plans)
    if all(PLAN_STEPS.name in run["kept_tables"] for run in (before, after)):
        for plan, run in ((old, before), (new, after)):
            for steps in pl.read_parquet(history.table(run, PLAN_STEPS.name)).to_dicts():
                if steps["wbic"] in plan:
                    plan[steps["wbic"]]["standing"] = standing.condition(steps)
    a_year_on = years[0] == years[1] - 1
    if a_year_on:
        # A plan is adopted after its run, so the later run may be the only one that knows of it.
        for wbic, fish in _adopted_the_year_before(history, after).items():
            if wbic in old and old[wbic].get("adopted_fish") != fish:
                old[wbic] |= {"adopted_fish": fish, "adopted_reason": None}
    waters = {wbic for plan in (old, new) for wbic, row in plan.items() if not standing.is_member(row)}
    not_managed = _not_managed(history, before) | _not_managed(history, after)
    lakes = [_change(old.get(wbic, {}), new.get(wbic, {}), method, wbic in not_managed) for wbic in sorted(waters)]
    if years[0] != years[1]:
        for lake in lakes:
            explained = new.get(lake["wbic"], {}) if a_year_on else {}
            lake |= {name: explained.get(name) for name in ("last_year_fish", "why_changed")}
    changed = [lake for lake in lakes if lake["changed"]]
    return found | {"compared": len(lakes), "changed": changed, "totals": _totals(lakes)}


def _totals(lakes: Sequence[Row]) -> Row:
    """Over the lakes with a figure in both plans. `fish` has the adopted figure where there is one."""
    both = [lake for lake in lakes if all(standing.figure(lake[when]) is not None for when in ("before", "after"))]

    def total(when: str) -> Row:
        rows = [lake[when] for lake in both]
        return {
            "fish": sum(standing.figure(row) or 0 for row in rows),
            "recommended_fish": sum(row["recommended_fish"] or 0 for row in rows),
            "lakes_adopted": sum(row["adopted_fish"] is not None for row in rows),
        }

    return {"lakes": len(both), "before": total("before"), "after": total("after")}


def _adopted_the_year_before(history: History, run: Manifest) -> dict[int, int]:
    if PLAN_STEPS.name not in run["kept_tables"]:
        return {}
    steps = pl.read_parquet(history.table(run, PLAN_STEPS.name)).to_dicts()
    return {row["wbic"]: row["last_adopted_fish"] for row in steps if row.get("last_adopted_fish") is not None}


def _plan(history: History, run: Manifest) -> pl.DataFrame:
    """A run's plan, with each lake's own records. It is empty for a run that made none."""
    if HARVEST_PLAN.name not in run["kept_tables"]:
        return HARVEST_PLAN.empty()
    plan = pl.read_parquet(history.table(run, HARVEST_PLAN.name)).drop(_OWN, strict=False)
    return plan.join(pl.read_parquet(history.table(run, "outlook")).select("wbic", *_OWN), on="wbic", how="left")


def _not_managed(history: History, run: Manifest) -> set[int]:
    """The lakes with an outlook, and no row in the plan."""
    outlook, plan = (set(pl.read_parquet(history.table(run, name))["wbic"]) for name in ("outlook", HARVEST_PLAN.name))
    return outlook - plan


def differ(old: Any, new: Any) -> bool:
    """Whether two stored values differ by more than the rounding of floats."""
    if isinstance(old, float) and isinstance(new, float):
        return not math.isclose(old, new, rel_tol=1e-10)
    return old != new


def _change(old: Row, new: Row, method: Sequence[str], not_managed: bool = False) -> Row:
    """One lake in both plans. Its row is empty in a plan that lacks it."""
    own = dict.fromkeys(what for name, what in _OWN.items() if differ(old.get(name), new.get(name)))
    changed = [name for name in _WATCHED if old.get(name) != new.get(name)]
    if old.get("evidence") and new.get("evidence") and standing.survey_first(old) != standing.survey_first(new):
        changed.append("evidence")
    elif "condition" not in changed and old.get("standing") != new.get("standing"):
        changed.append("standing")
    causes = [f"its own {', '.join(own)}"] if own else []
    if not_managed:
        causes = ["`managed` in the lake list"]
    elif old and new and old.get("chain") != new.get("chain"):
        causes = ["the list of chains"]
    return {
        **{name: (new or old)[name] for name in ("wbic", "lake", "year")},
        "changed": changed,
        "before": {name: old.get(name) for name in _SHOWN},
        "after": {name: new.get(name) for name in _SHOWN},
        "causes": [*causes, *method],
        "own_records_changed": bool(own),
    }
