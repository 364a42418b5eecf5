"""How the harvest plan differs between two runs."""

import math
from collections.abc import Sequence
from typing import Any

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.report import recommended, standing
from walleye_cli.runner.history import History, Manifest
from walleye_cli.tables.plan import HARVEST_PLAN

Row = dict[str, Any]
_WATCHED = ("recommended_fish", "condition")
_SHOWN = (*_WATCHED, "ceiling_fish", "limited_by", "adults", "reason", "evidence", "reason_codes")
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
    """`years` has the year that each run planned, or None. Only plans of one year are compared.

    `method` names the changes of settings or code, which bear on every lake.
    """
    selections = [Selection(**run["selection"]) for run in (before, after)]
    plans = [_plan(history, run) for run in (before, after)]
    years = [plan["year"].first() for plan in plans]
    found = {"years": years, "compared": 0, "changed": [], "note": recommended.WHOSE}
    if None in years or years[0] != years[1]:
        return found
    for selection in selections:
        plans = [selection.of(HARVEST_PLAN, plan) for plan in plans]
    old, new = ({row["wbic"]: row for row in plan.to_dicts()} for plan in plans)
    waters = {wbic for plan in (old, new) for wbic, row in plan.items() if not standing.is_member(row)}
    not_managed = _not_managed(history, before) | _not_managed(history, after)
    lakes = [_change(old.get(wbic, {}), new.get(wbic, {}), method, wbic in not_managed) for wbic in sorted(waters)]
    return found | {"compared": len(lakes), "changed": [lake for lake in lakes if lake["changed"]]}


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
