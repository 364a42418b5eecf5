"""`walleye diff`: what changed between two runs, and why."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.errors import DataError, UsageError
from walleye_cli.messages import printed, worded
from walleye_cli.methods.production.catalogue import USING_CURVES, USING_KEY
from walleye_cli.runner.history import History, Manifest
from walleye_cli.schema import without_data
from walleye_cli.tables.method_names import PUBLISHED
from walleye_cli.text import listing, year_ranges
from walleye_cli.workflow.history.baseline import assessed, baseline, covers, of_another_year, why_passed_over
from walleye_cli.workflow.history.plan_changes import differ, plan_changes
from walleye_cli.workflow.stored.manifest_changes import changes, setting_changes

Row = dict[str, Any]
_WATCHED = (
    "adults",
    "biomass_kg_ha",
    "production_kg_ha",
    "angling_yield_kg_ha",
    "tribal_yield_kg_ha",
    "yield_kg_ha",
    "y_over_p",
    "y_over_p_minimum",
    "overharvested",
    "over_numeric_limit",
    "quadrant",
    "overharvest_probability",
    "safe_kg",
)
_OWN = {
    "adults": "population estimate",
    "adults_se": "standard error",
    "area_ha": "area",
    "spring_lengths": "spring lengths",
    "ages": "ages",
    "weights": "weights",
    "harvest_totals": "harvest totals",
    "harvest_lengths": "measured harvest",
}
_OWN_FOR_CURVES = {"spring_sexes": "sexes of spring fish", "aged_sexes": "sexes of aged fish"}
_FIGURES = {"adults", "adults_se", "area_ha"}
_CHECKSUMS = {*_OWN, *_OWN_FOR_CURVES, "key", "regression", "borrowed_lengths", "curves", "other_ages"} - _FIGURES
_VERDICT = ("overharvested", "over_numeric_limit", "quadrant")
_LOW = ("red", "yellow")


def diff(history: History, runs: Sequence[int]) -> dict[str, Any]:
    before, after, passed_over = _choose(history, runs)
    tables = before["kept_tables"].keys() & after["kept_tables"].keys() - {"lineage"}
    method = _method_changes(before, after)
    found: dict[str, Any] = {
        "runs": [{key: run[key] for key in ("run", "started", "who", "pipeline", "scope")} for run in (before, after)],
        "passed_over": [{"run": run["run"], "why": why_passed_over(run, after)} for run in passed_over],
        "covered": covers(before, after),
        "simulated": after["simulated"] or before["simulated"],
        "report_units": after["settings"].get("report", {}).get("units", "metric"),
        "harvest_plan": plan_changes(history, before, after, method),
        "changes": changes(before, after),
        "tables_changed": sorted(name for name in tables if _differs(history, before, after, name)),
    }
    if not (assessed(before) and assessed(after)):
        return found
    selections = [Selection(**run["selection"]) for run in (before, after)]
    old, new = (_rows(history, run, selections) for run in (before, after))
    references = [_reference(history, run) for run in (before, after)]
    moved = [_movement(old[key], new[key], references, method) for key in sorted(old.keys() & new.keys())]
    return found | {
        "compared": len(moved),
        "added": [list(key) for key in sorted(new.keys() - old.keys())],
        "removed": [list(key) for key in sorted(old.keys() - new.keys())],
        "biomass_reference_kg_ha": references,
        "moved": [movement for movement in moved if movement["changed"]],
    }


def _choose(history: History, runs: Sequence[int]) -> tuple[Manifest, Manifest, list[Manifest]]:
    """The two runs, and those between them that were passed over."""
    if len(runs) not in (0, 2):
        raise UsageError(
            "Give two run numbers, or none for the last run and the latest like it. `walleye history` lists them."
        )
    finished = {manifest["run"]: manifest for manifest in history.finished()}
    for run in runs:
        if run not in finished:
            raise UsageError(
                f"There is no finished run {run}. The finished runs are {year_ranges(finished) or 'none'}."
            )
    if runs:
        return finished[runs[0]], finished[runs[1]], []
    newest, *earlier = [*finished.values()] or [{}]
    if other := baseline(newest, earlier) or of_another_year(newest, earlier):
        return other, newest, [run for run in earlier if run["run"] > other["run"]]
    raise DataError(
        f"{history.folder.root} holds no earlier run that covers the same lakes and years as the last. `walleye "
        "history` lists what it has."
    )


def _differs(history: History, before: Manifest, after: Manifest, table: str) -> bool:
    """Whether a table differs in its declared columns. One that cannot be read is judged by its checksum."""
    if before["kept_tables"][table] == after["kept_tables"][table]:
        return False
    try:
        old, new = (without_data(pl.read_parquet(history.table(run, table))) for run in (before, after))
    except DataError:
        return True
    return not old.equals(new)


def _method_changes(before: Manifest, after: Manifest) -> list[str]:
    settings = setting_changes(before, after)
    causes = [f"changed settings ({listing(settings, 3)})"] if settings else []
    return causes + ["changed code"] * (before["code"] != after["code"])


def _rows(history: History, run: Manifest, selections: Sequence[Selection]) -> dict[tuple[int, int], Row]:
    """A run's rows by (WBIC, year), cut to the lakes and years that both runs selected."""
    rows = pl.read_parquet(history.table(run, "lake_years"))
    for name in ("lineage", "intervals", "advice"):
        if name in run["kept_tables"]:
            rows = rows.join(
                pl.read_parquet(history.table(run, name)), on=["wbic", "year"], how="left", suffix=f" of {name}"
            )
    for selection in selections:
        rows = selection.rows(rows)
    return {(row["wbic"], row["year"]): row for row in rows.to_dicts()}


def _reference(history: History, run: Manifest) -> float | None:
    return pl.read_parquet(history.table(run, "kobe_quadrants"))["biomass_reference_kg_ha"].first()  # type: ignore[return-value]


def _movement(old: Row, new: Row, references: Sequence[float | None], method: Sequence[str]) -> Row:
    def changed(name: str) -> bool:
        if name in _CHECKSUMS and old.get("checksum_version") != new.get("checksum_version"):
            return False  # They were made in different ways, so they tell nothing.
        return name in old and name in new and differ(old[name], new[name])

    same_method = not method
    estimators = {row.get("method") or PUBLISHED for row in (old, new)}
    by_curves, by_key = estimators.issubset(USING_CURVES), estimators.issubset(USING_KEY)
    own = [what for name, what in (_OWN | (_OWN_FOR_CURVES if by_curves else {})).items() if changed(name)]
    for name, follows in (("spring_sexes", "spring_lengths"), ("aged_sexes", "ages")):
        own = [what for what in own if what != _OWN_FOR_CURVES[name] or not changed(follows)]
    pooled = []
    # Every aged fish in the region bears on the curves, so its own are the cause only if no others changed.
    own_ages = changed("ages") or changed("aged_sexes")
    if by_curves and changed("curves") and (changed("other_ages") or not own_ages):
        counts = " -> ".join(f"{row['curves_fish'] or 0:,.0f}" for row in (old, new))
        pooled.append(f"the pooled growth curves ({counts} aged fish)")
    fits = {"key": "age_key_level"} if by_key else {}
    for fit, level in (fits | {"regression": "length_weight_level"}).items():
        if changed(fit) and new[level] != "lake_year":
            counts = " -> ".join(f"{row[f'{fit}_fish'] or 0:,.0f}" for row in (old, new))
            switch = f"{old[level]} -> {new[level]}" if changed(level) else new[level]
            pooled.append(f"the pooled {fit} ({switch}, {counts} fish)")
    if changed("borrowed_lengths"):
        pooled.append("the borrowed angling lengths")
    if changed("quadrant") and old["quadrant"] and new["quadrant"] and references[0] is not None:
        low_by_old_reference = new["biomass_kg_ha"] < references[0]
        if low_by_old_reference != (new["quadrant"] in _LOW):
            which, figures = "median" if same_method else "reference", (f"{kg_ha:.3f}" for kg_ha in references)
            pooled.append(worded("the {} biomass ({kg/ha:bare} -> {kg/ha})", which, *figures))
    causes = [*([f"its own {', '.join(own)}"] if own else []), *pooled, *method]
    return {
        **{name: new[name] for name in ("wbic", "lake", "year")},
        "changed": [name for name in _WATCHED if changed(name)],
        "before": {name: old.get(name) for name in _WATCHED},
        "after": {name: new.get(name) for name in _WATCHED},
        "causes": list(map(printed, causes)),
        "causes_data": causes,
        "verdict_changed": any(map(changed, _VERDICT)),
        "only_pooled": bool(pooled) and not own and same_method,
    }
