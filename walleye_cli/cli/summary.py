"""The summary that ends a run. It reads only the manifest, so a run in which nothing changed loads no tables."""

import re
from collections.abc import Iterator
from typing import Any

from walleye_cli.cli import fitting, summary_plan, summary_verdicts
from walleye_cli.cli.fitting import GAP, Cut, Line, Part, aside, fixed, listed, sentence, wrapped
from walleye_cli.messages import for_json
from walleye_cli.report import caveat
from walleye_cli.report.units import Units
from walleye_cli.text import listing, plural
from walleye_cli.workflow.run.command import Outcome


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
    """The plan leads, but for one lake-year, whose figures lead up to it."""
    summary, units = outcome.manifest["summary"], Units.of(outcome.manifest["settings"])
    plan, assessment = summary.get("harvest_plan", {}), summary.get("assessment", {})
    planned = list(summary_plan.parts(plan)) if plan.get("year") else []
    if unplanned := plan.get("not_managed"):
        planned.append(sentence(caveat.not_managed(unplanned)))
    judged = list(summary_verdicts.parts(assessment, units)) if assessment else []
    if newer := summary.get("newer_years"):
        judged.append(sentence(" ".join(f"Newer data, {years}: {lack}." for years, lack in newer.items())))
    findings = [wrapped(f"- {units.text(finding)}") for finding in summary.get("findings_data", [])]
    found = [listed(findings, lambda count: f"findings.csv has {plural(count, 'more finding')}.")] if findings else []
    one_lake_year = assessment.get("lake_year") and plan.get("lakes", 0) <= 1
    results = (judged, planned) if one_lake_year else (planned, judged)

    parts = [GAP, *_heading(outcome)]
    for section in filter(None, (*results, found, [*_data(summary["data"]), *_ending(outcome)])):
        parts += [GAP, *section]
    fitting.show(parts)


def _heading(outcome: Outcome) -> Iterator[Part]:
    manifest, chosen = outcome.manifest, outcome.manifest["selection"]
    year, wbic = chosen["year"], chosen["wbic"]
    several = listing(f"{name} County" for name in chosen.get("counties", ())) or listing(chosen.get("lakes", ()))
    title = f"{manifest['pipeline']}: {f'lake {wbic}' if wbic else several or 'all lakes'}, {year or 'all years'}"
    yield sentence(title + (f", as known in {manifest['as_of']}" if manifest["as_of"] else ""), "bold")
    if manifest["simulated"]:
        yield sentence(manifest["simulated"], "italic")


def _data(data: dict[str, Any]) -> Iterator[Part]:
    yield sentence(
        f"Read {plural(data['rows_read'], 'row')} from {plural(data['files_read'], 'table')}: "
        f"{data['rows_used']:,} used, {data['rows_set_aside']:,} set aside."
    )
    if data["set_aside_by_category"]:
        counts = ", ".join(f"{name} {count:,}" for name, count in data["set_aside_by_category"].items())
        yield sentence(f"  Set aside: {counts}. `walleye check` says why.")
    if unread := data["files_not_read"]:
        yield listed(
            [wrapped(f"  Not read: {file}: {reason}.", "yellow") for file, reason in unread.items()],
            lambda count: (
                f"  Not read (`walleye check` says why): {plural(count, 'file')}, " + listing(list(unread)[-count:], 4)
            ),
            "yellow",
        )
    if files := data.get("questions"):
        there_is = "There is a question" if len(files) == 1 else "There are questions"
        yield sentence(f"  {there_is} about {listing(files, 4)}. {caveat.HOW}", "yellow")
    if notes := [wrapped(f"  Note: {note}") for note in data["notes"]]:
        unkept = data["note_count"] - len(notes)
        part = listed(notes, lambda count: f"  `walleye check` lists {plural(count + unkept, 'more note')}.")
        yield Part(part.forms[1:], part.cut) if unkept else part


def _ending(outcome: Outcome) -> Iterator[Part]:
    manifest = outcome.manifest
    # A notice may hold a path to copy, so it is broken only between its sentences.
    notices = [[Line(said, "yellow") for said in re.split(r"(?<=\.) (?=[A-Z])", text)] for text in outcome.notices]
    yield listed(notices, lambda count: f"The run's log has {plural(count, 'more notice')}.", "yellow", Cut.SENTENCE)
    unchanged = [stage["name"] for stage in manifest["stages"] if not stage["ran"]]
    if len(unchanged) == len(manifest["stages"]):
        yield sentence("Nothing changed, so no stage ran.")
    elif unchanged:
        yield aside(f"Unchanged, so not run again: {listing(unchanged, 6)}.")
    if stopped := manifest["stages_not_run"]:
        yield sentence(f"Stopped before {stopped[0]}, so the folder holds nothing from there on.")
    yield fixed([Line(f"Results (run {manifest['run']}): {outcome.folder}", "bold")])
    best = ("report.html", "results.xlsx", "harvest_plan.csv", "lake_years.csv")
    if first := [name for name in best if name in manifest["outputs"]]:
        yield Part([[Line(f"  Start with {listing(first)}.")], []], Cut.SENTENCE)
