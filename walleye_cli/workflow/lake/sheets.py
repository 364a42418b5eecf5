"""`walleye sheet`: find the stored run that holds each lake's outlook, and write its page."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from walleye_cli.errors import DataError, UsageError
from walleye_cli.report.lake import context, details, dossier, sheet
from walleye_cli.report.lake.dossier import Dossier
from walleye_cli.runner import loose
from walleye_cli.runner.folder import SHEETS, OutputFolder
from walleye_cli.settings.stored import RunSettings
from walleye_cli.text import slug
from walleye_cli.workflow.job.request import Request
from walleye_cli.workflow.lake import run_choice
from walleye_cli.workflow.stored import trials

PAGES = (".html", ".htm")


@dataclass(frozen=True)
class Written:
    paths: Sequence[Path]
    notices: Sequence[str]


def write(request: Request, to: Path | None, with_details: bool = False) -> Written:
    if bool(request.lakes) == bool(request.counties):
        raise UsageError("Give --lake, once or more, or else --county.")
    if to and to.suffix and to.suffix.lower() not in PAGES and not to.is_dir():
        raise UsageError(f"A sheet is a web page, to print from a browser. Give --to a folder, or {to.stem}.html.")
    sheets, notices, simulated = [], [], None
    for stored, wbics, passed_over in run_choice.runs(request):
        run, (units, origin, stale, _) = stored.manifest, run_choice.today(request, stored)
        notices += [*passed_over, *stale]
        if trial := trials.warning(run):
            notices.append(f"{trial} For the plan's own sheet, run again without --set.")
        tables = run_choice.lake_tables(stored)
        if tables.plan_steps is None:
            notices.append(f"Run {run['run']} has no harvest plan. A new `walleye run` gives the recommended harvest.")
        selection = run_choice.selection(request, stored, wbics)
        settings = RunSettings.of(run["settings"])
        supplied = context.ContextTables(**stored.those(context.ContextTables._fields))
        surveys = details.DetailTables(**stored.those(details.DetailTables._fields if with_details else ()))
        for lake in dossier.dossiers(tables, selection, units, settings):
            which = lake.wbic, lake.plan_year, units
            second_page = details.of(surveys, *which, settings.size_structure) if with_details else None
            sheets.append(sheet.Sheet(lake, context.of(supplied, *which), second_page, origin, trial))
        simulated = simulated or run["simulated"]
    if not sheets:
        raise DataError(f"There is no sign of walleye there by {request.year or 'the year of the stored run'}.")
    sheets.sort(key=lambda page: (page.lake.name.casefold(), page.lake.wbic))
    if to and to.suffix.lower() in PAGES:
        pages = {to: sheets}
    else:
        pages = {(to or request.out / SHEETS) / _file_name(page.lake): [page] for page in sheets}
    for path, held in pages.items():
        notices += loose.write(OutputFolder(request.out), path, sheet.render(held, simulated))
    return Written(list(pages), notices)


def _file_name(lake: Dossier) -> str:
    year = lake.outlook["year"] - 1 if lake.outlook else lake.years[-1]["year"]
    return f"{year}-{slug(lake.name) or 'lake'}-{lake.wbic}.html"
