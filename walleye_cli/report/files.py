"""The files of a report, for any pipeline: its page, figures and workbook."""

from collections.abc import Iterable, Mapping, Sequence

import polars as pl

from walleye_cli.context import Provenance, Selection
from walleye_cli.report import record
from walleye_cli.report.page import Page, Part, Section, render
from walleye_cli.report.plan_sheet import plan_sheet
from walleye_cli.report.summary_sheet import summary
from walleye_cli.report.units import Units
from walleye_cli.report.workbook import sheet_of, workbook
from walleye_cli.tables.plan import HARVEST_PLAN

# The annual workbook shows these beside the plan, the summary and the dictionary, and hides its other sheets.
_SHOWN = ("lake_years", "records_to_check", "latest_by_lake", "survey_plan", "survey_summary")


def report_files(
    title: str,
    sections: Sequence[Section],
    methods: Section,
    tables: Mapping[str, pl.DataFrame],
    provenance: Provenance,
    selection: Selection,
    problems: Iterable[Part] = (),
) -> dict[str, bytes]:
    """The page, its figures and the workbook. `tables` has ingest's findings and the headline tables."""
    if provenance.as_of:
        title += f" (as known in {provenance.as_of})"
    units = Units.of(provenance.settings)
    set_aside = units.convert(selection.rows(tables["set_aside"]))
    reading = record.reading(tables["files"], tables["data_notes"], set_aside)
    end = record.settings_and_inputs(provenance.version, provenance.pipeline, provenance.settings, provenance.inputs)
    page = Page(title, provenance.simulated, [*sections, Section("Data problems", [*reading, *problems]), methods, end])
    return render(page) | {"results.xlsx": _workbook(title, tables, provenance, selection)}


def _workbook(title: str, tables: Mapping[str, pl.DataFrame], provenance: Provenance, selection: Selection) -> bytes:
    annual = {"lake_years", "intervals", "lakes"} <= tables.keys()
    units = Units.of(provenance.settings)
    headline = [table for table in provenance.tables.values() if table.headline and table.name in tables]
    sheets = {
        table.name: sheet_of(table, selection.of(table, tables[table.name]), units, tables.get("lakes"))
        for table in sorted(headline, key=lambda t: t.name == "set_aside")
    }
    plan = sheets.pop(HARVEST_PLAN.name, None)
    note = f"Made by walleye {provenance.version}. A blank cell is unknown, not zero."
    note += " This workbook is in pounds, acres and inches; the CSV and Parquet files are metric." * units.us
    front = summary(tables, selection, provenance.settings) if annual else None
    first = plan_sheet(plan, tables.get("plan_steps"), units, bool(provenance.simulated)) if plan else None
    hidden = [name for name in sheets if annual and name not in _SHOWN]
    return workbook(title, provenance.simulated, note, list(sheets.values()), front, first, hidden)
