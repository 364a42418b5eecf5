"""report.html, its figures and results.xlsx for the annual assessment."""

from dataclasses import replace

from walleye_cli.context import Provenance, Selection
from walleye_cli.report.annual.tables import ReportTables
from walleye_cli.report.units import Units
from walleye_cli.settings.annual import ReportSettings
from walleye_cli.settings.stored import RunSettings

TABLES = ()


def run(
    tables: ReportTables,
    selection: Selection,
    provenance: Provenance,
    settings: ReportSettings,
) -> dict[str, bytes]:
    from walleye_cli.methods.outlook import course
    from walleye_cli.report.annual import assemble
    from walleye_cli.report.annual.view import View
    from walleye_cli.report.files import report_files

    present = {name: table for name, table in tables._asdict().items() if table is not None}
    view = View.of(tables, selection, Units(settings.units == "us"), RunSettings.of(provenance.settings))
    surveys = {"adults": (course.of_adults, tables.forecast_estimates), "young": (course.of_young, tables.age0_catches)}
    courses = {
        name: fit(selection.up_to(rows), selection.year) for name, (fit, rows) in surveys.items() if rows is not None
    }
    view = replace(view, courses=courses)
    sections, methods = assemble.sections(view), assemble.methods(view)
    return report_files(
        assemble.title(view), sections, methods, present, provenance, selection, assemble.problems(view)
    )
