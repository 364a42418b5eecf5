"""The summary that ends a run."""

from typing import Any

from walleye_cli.cli.terminal import say, table
from walleye_cli.messages import for_json
from walleye_cli.report import caveat, verdicts
from walleye_cli.report.units import Units
from walleye_cli.text import chance, listing, number, plural
from walleye_cli.workflow.run.command import Outcome

_STYLES = {"red": "bold red", "orange": "bold dark_orange", "yellow": "bold yellow", "green": "bold green"}
_FEW_LAKES = 3
_LABELS = {"provisional": caveat.WORD, "in_doubt": caveat.IN_DOUBT, "rough_guide": caveat.ROUGH}


def as_json(outcome: Outcome) -> dict[str, Any]:
    manifest = outcome.manifest
    return {
        "exit_code": 0,
        **{key: manifest[key] for key in ("run", "pipeline", "scope", "selection", "as_of", "simulated")},
        "results": str(outcome.folder),
        "log": str(outcome.log),
        "seconds": manifest["seconds"],
        "changes": manifest["changes"],
        "stages_run": [stage["name"] for stage in manifest["stages"] if stage["ran"]],
        "notices": outcome.notices,
        **for_json(manifest["summary"]),
    }


def show(outcome: Outcome) -> None:
    manifest, summary = outcome.manifest, outcome.manifest["summary"]
    chosen, units = manifest["selection"], Units.of(manifest["settings"])
    year, wbic = chosen["year"], chosen["wbic"]
    several = listing(f"{name} County" for name in chosen.get("counties", ())) or listing(chosen.get("lakes", ()))
    title = f"{manifest['pipeline']}: {f'lake {wbic}' if wbic else several or 'all lakes'}, {year or 'all years'}"
    say()
    say(title + (f", as known in {manifest['as_of']}" if manifest["as_of"] else ""), "bold")
    if manifest["simulated"]:
        say(manifest["simulated"], "italic")
    if "assessment" in summary:
        _assessment(summary["assessment"], units, brief=not (year or wbic))
    if summary.get("harvest_plan", {}).get("year"):
        _harvest_plan(summary["harvest_plan"])
    if unplanned := summary.get("harvest_plan", {}).get("not_managed"):
        say(caveat.not_managed(unplanned))
    for years, lack in summary.get("newer_years", {}).items():
        say(f"Newer data, {years}: {lack}.")
    for finding in summary.get("findings_data", []):
        say(f"- {units.text(finding)}")
    say()
    _data(summary["data"])
    for notice in outcome.notices:
        say(notice, "yellow")
    ran = [stage["name"] for stage in manifest["stages"] if stage["ran"]]
    if not ran:
        say("Nothing changed, so no stage ran.")
    elif unchanged := [stage["name"] for stage in manifest["stages"] if not stage["ran"]]:
        say(f"Unchanged, so not run again: {', '.join(unchanged)}.")
    if manifest["stages_not_run"]:
        say(f"Stopped before {manifest['stages_not_run'][0]}, so the folder holds nothing from there on.")
    say(f"Results (run {manifest['run']}): {outcome.folder}", "bold")
    best = ("report.html", "results.xlsx", "harvest_plan.csv", "lake_years.csv")
    if first := [name for name in best if name in manifest["outputs"]]:
        say(f"  Start with {listing(first)}.")


def _assessment(found: dict[str, Any], units: Units, brief: bool) -> None:
    say(
        f"{plural(found['lake_years'], 'lake-year')}: {found['with_production']:,} with production (P), "
        f"{found['with_y_over_p']:,} with yield over production (Y/P), by the {found['method']} method."
    )
    if count := found.get("provisional"):
        say(caveat.sentence(f"The results of {plural(count, 'lake-year')} are"), "bold yellow")
    if found["with_y_over_p"]:
        say(
            f"{verdicts.OVER.capitalize()} by production: {found['overharvested']:,} of {found['with_y_over_p']:,}. "
            f"Over the limit by number: {found['over_numeric_limit']:,}."
        )
        say(found["note"])
    for name, quadrant in found["quadrants"].items():
        if found["with_y_over_p"]:
            _lakes(f"{name.capitalize()} ({quadrant['meaning']})", quadrant, _STYLES[name], units, brief)
    partial = found["overharvested_on_partial_harvest"]
    if partial["count"]:
        _lakes(f"{verdicts.OVER.capitalize()} {verdicts.PARTIAL} (no quadrant)", partial, "bold", units, brief)
    _unsettled(found, brief)
    if found["not_estimated"]:
        say()
        say("Without a Y/P (a lake-year may have several reasons):", "bold")
        for reason, count in found["not_estimated"].items():
            say(f"{count:>7,}  {reason}")
    if found["flagged"]:
        say(f"Cautions: see the flags of {plural(found['flagged'], 'lake-year')} in lake_years.csv.")
    if found.get("records_to_check"):
        say(
            f"Records to look at: {found['records_to_check']:,} in records_to_check.csv, of which "
            f"{found['could_change']:,} could change a figure."
        )
        graver = {"turn a verdict": found["could_turn"], "move a recommended harvest": found["move_plan"]}
        for what, count in graver.items():
            say(f"  {f'{count:,} of them' if count else 'None'} could {what}.")


def _harvest_plan(plan: dict[str, Any]) -> None:
    say()
    say(f"Recommended harvest for {plan['year']}: {plural(plan['lakes'], 'lake')}, in harvest_plan.csv", "bold")
    if plan["far_ahead"]:
        say(f"  Warning: {plan['far_ahead']}", "bold yellow")
    if count := plan.get("provisional"):
        say("  " + caveat.sentence(f"For {plural(count, 'lake')} it is"), "bold yellow")
    if count := plan["in_doubt"]:
        say(f"  For {plural(count, 'lake')} it is {caveat.IN_DOUBT}: the flags name the record.", "yellow")
    shown = [row | {"recommended_fish": None} if row["no_finding"] else row for row in plan["first"]]
    table(
        ["lake", "WBIC", "condition", "forecast", "recommended adults", "ceiling", "limited by", ""],
        (
            [
                *(row[name] for name in ("lake", "wbic", "standing")),
                *(number(row[name], ",.0f") for name in ("adults", "recommended_fish", "ceiling_fish")),
                row["limited_by"],
                ", ".join(label for name, label in _LABELS.items() if row[name]),
            ]
            for row in shown
        ),
        left=(0, 2, 6, 7),
    )
    if plan["lakes"] > len(shown):
        say(f"  and {plan['lakes'] - len(shown):,} more; those with the newest estimates come first.")
        say(f"  By condition: {', '.join(f'{name} {count:,}' for name, count in plan['standings'].items())}.")
    for row in shown:
        if row["no_finding"]:
            say(f"  Survey {row['lake'] or 'Lake'} ({row['wbic']}) first: {caveat.NO_FINDING}.")
        elif row["reason"]:
            say(f"  None for {row['lake'] or 'Lake'} ({row['wbic']}): {row['reason']}.")
    if others := plan["recruitment_failed"] - plan["conditions"].get("recruitment failed", 0):
        say(f"  Natural recruitment has also failed in {plural(others, 'lake')} of another condition.")
    for note in plan["notes"]:
        say(f"  {note}")


def _unsettled(found: dict[str, Any], brief: bool) -> None:
    group = found["unsettled"]
    shown = group["worst"][:_FEW_LAKES] if brief else group["worst"]
    if shown:
        say()
        say(f"* {verdicts.UNSETTLED.capitalize()}, since the two methods disagree: {group['count']:,}", "bold")
    for row in shown:
        say(f"  {row['lake'] or 'Lake'} ({row['wbic']}), {row['year']}: {row['why_unsettled']}.")
    if group["count"] > len(shown):
        say(f"  and {group['count'] - len(shown):,} more")
    for choice, lakes in found.get("flips", {}).items():
        say(f"With {choice}, the verdict would differ for {listing(lakes, _FEW_LAKES)}.")


def _lakes(title: str, group: dict[str, Any], style: str, units: Units, brief: bool) -> None:
    say()
    say(f"{title}: {group['count']:,}", style)
    shown = group["worst"][:_FEW_LAKES] if brief else group["worst"]
    if not shown:
        return
    rates = [f"{letter} {units.rate}" for letter in "BPY"]
    marked = any(row["provisional"] for row in shown)
    drawn = "overharvest_probability" in shown[0]
    table(
        ["lake", "WBIC", "year", *rates, "Y/P", *["chance over"] * drawn, "other Y/P", *[""] * marked],
        (
            [
                *(row[name] for name in ("lake", "wbic", "year")),
                *(number(units.value(row, name)) for name in ("biomass_kg_ha", "production_kg_ha", "yield_kg_ha")),
                number(row["y_over_p"]) if row["y_over_p"] is not None else f">={row['y_over_p_minimum']:.2f}",
                *[chance(row.get("overharvest_probability"))] * drawn,
                number(row["other_y_over_p"]) + "*" * bool(row["unsettled"]),
                *[caveat.WORD * row["provisional"]] * marked,
            ]
            for row in shown
        ),
    )
    if group["count"] > len(shown):
        say(f"  and {group['count'] - len(shown):,} more")


def _data(data: dict[str, Any]) -> None:
    say(
        f"Read {plural(data['rows_read'], 'row')} from {plural(data['files_read'], 'table')}: "
        f"{data['rows_used']:,} used, {data['rows_set_aside']:,} set aside."
    )
    if data["set_aside_by_category"]:
        counts = ", ".join(f"{name} {count:,}" for name, count in data["set_aside_by_category"].items())
        say(f"  Set aside: {counts}. `walleye check` says why.")
    for file, reason in data["files_not_read"].items():
        say(f"  Not read: {file}: {reason}.", "yellow")
    if files := data["questions"]:
        there_is = "There is a question" if len(files) == 1 else "There are questions"
        say(f"  {there_is} about {listing(files, 4)}. {caveat.HOW}", "yellow")
    for note in data["notes"]:
        say(f"  Note: {note}")
    if data["note_count"] > len(data["notes"]):
        say(f"  `walleye check` lists {plural(data['note_count'] - len(data['notes']), 'more note')}.")
