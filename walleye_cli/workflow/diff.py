"""`walleye diff`: what changed between two runs, and why."""

import math
from collections.abc import Sequence
from typing import Any

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.errors import DataError, UsageError
from walleye_cli.runner.history import History, Manifest
from walleye_cli.settings.load import ENTRIES
from walleye_cli.text import year_ranges
from walleye_cli.workflow.changes import changes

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
_LOW = ("red", "yellow")


def diff(history: History, runs: Sequence[int]) -> dict[str, Any]:
    before, after = _choose(history, runs)
    tables = before["kept_tables"].keys() & after["kept_tables"].keys() - {"lineage"}
    found: dict[str, Any] = {
        "runs": [{key: run[key] for key in ("run", "started", "who", "pipeline", "scope")} for run in (before, after)],
        "simulated": after["simulated"] or before["simulated"],
        "changes": changes(before, after),
        "tables_changed": sorted(name for name in tables if before["kept_tables"][name] != after["kept_tables"][name]),
    }
    if not all("assessment" in run["summary"] for run in (before, after)):
        return found
    selections = [Selection(**run["selection"]) for run in (before, after)]
    old, new = (_rows(history, run, selections) for run in (before, after))
    references = [_reference(history, run) for run in (before, after)]
    settings = before["settings"], after["settings"]
    same_method = before["code"] == after["code"] and all(
        settings[0][name] == settings[1][name] for name in settings[0].keys() & settings[1].keys() - {*ENTRIES}
    )
    moved = [_movement(old[key], new[key], references, same_method) for key in sorted(old.keys() & new.keys())]
    return found | {
        "compared": len(moved),
        "added": [list(key) for key in sorted(new.keys() - old.keys())],
        "removed": [list(key) for key in sorted(old.keys() - new.keys())],
        "biomass_reference_kg_ha": references,
        "moved": [movement for movement in moved if movement["changed"]],
    }


def _choose(history: History, runs: Sequence[int]) -> tuple[Manifest, Manifest]:
    if len(runs) not in (0, 2):
        raise UsageError("Give two run numbers, or none for the last two runs. `walleye history` lists them.")
    finished = {manifest["run"]: manifest for manifest in history.finished()}
    for run in runs:
        if run not in finished:
            raise UsageError(
                f"There is no finished run {run}. The finished runs are {year_ranges(finished) or 'none'}."
            )
    if runs:
        return finished[runs[0]], finished[runs[1]]
    newest, *earlier = [*finished.values()] or [{}]
    for other in earlier:
        alike = other["pipeline"] == newest["pipeline"] or all("assessment" in m["summary"] for m in (other, newest))
        pairs = zip(other["selection"].values(), newest["selection"].values(), strict=True)
        if alike and all(None in pair or pair[0] == pair[1] for pair in pairs):
            return other, newest
    raise DataError(
        f"{history.folder.root} holds no earlier run that covers the same lakes and years as the last. `walleye "
        "history` lists what it has."
    )


def _rows(history: History, run: Manifest, selections: Sequence[Selection]) -> dict[tuple[int, int], Row]:
    """Only what both runs selected is compared."""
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


def _differ(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return not math.isclose(old, new, rel_tol=1e-10)
    return old != new


def _movement(old: Row, new: Row, references: Sequence[float | None], same_method: bool) -> Row:
    def changed(name: str) -> bool:
        return name in old and name in new and _differ(old[name], new[name])

    own = [what for name, what in _OWN.items() if changed(name)]
    pooled = []
    for fit, level in (("key", "age_key_level"), ("regression", "length_weight_level")):
        if changed(fit) and new[level] != "lake_year":
            counts = " -> ".join(f"{row[f'{fit}_fish'] or 0:,.0f}" for row in (old, new))
            switch = f"{old[level]} -> {new[level]}" if changed(level) else new[level]
            pooled.append(f"the pooled {fit} ({switch}, {counts} fish)")
    if changed("borrowed_lengths"):
        pooled.append("the borrowed angling lengths")
    if old["quadrant"] and new["quadrant"] and references[0] is not None:
        low_by_old_reference = new["biomass_kg_ha"] < references[0]
        if low_by_old_reference != (new["quadrant"] in _LOW):
            pooled.append(
                f"the {'median' if same_method else 'reference'} biomass ({references[0]:.3f} -> "
                f"{references[1]:.3f} kg/ha)"
            )
    causes = [*([f"its own {', '.join(own)}"] if own else []), *pooled]
    return {
        **{name: new[name] for name in ("wbic", "lake", "year")},
        "changed": [name for name in _WATCHED if changed(name)],
        "before": {name: old.get(name) for name in _WATCHED},
        "after": {name: new.get(name) for name in _WATCHED},
        "causes": causes if same_method else [*causes, "changed settings or code"],
        "only_pooled": bool(pooled) and not own and same_method,
    }
