"""What the annual report shows, in the units that it shows them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.report.annual.tables import ReportTables
from walleye_cli.report.lake.dossier import Dossier, LakeTables, dossiers
from walleye_cli.report.units import Units
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.settings.stored import RunSettings
from walleye_cli.tables.columns import LAKE_NAME
from walleye_cli.tables.method_names import second_opinion

col = pl.col


@dataclass(frozen=True)
class View:
    """`region` is every lake-year, with `name` and `county`; `chosen` is the selection, with its intervals."""

    selection: Selection
    units: Units
    settings: RunSettings
    region: pl.DataFrame
    chosen: pl.DataFrame
    tables: ReportTables
    dossiers: Sequence[Dossier]
    courses: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, tables: ReportTables, selection: Selection, units: Units, settings: RunSettings) -> "View":
        shown = ReportTables._make(None if table is None else units.convert(table) for table in tables)
        counties = tables.lakes.select("wbic", "county")
        region = shown.lake_years.with_columns(name=LAKE_NAME)
        region = region.join(counties, on="wbic", how="left", maintain_order="left")
        sure = shown.intervals.drop("lake").rename({"flags": "assumed"})
        chosen = selection.rows(region).join(sure, on=LAKE_YEAR, how="left", maintain_order="left")
        of_lakes = LakeTables(
            tables.lake_years,
            tables.intervals,
            tables.lakes,
            tables.harvest,
            tables.length_frequency,
            tables.forecasts,
            tables.age0_catches,
            tables.plan_steps,
            tables.plan_doubts,
            tables.forecast_estimates,
            tables.chains,
        )
        return cls(selection, units, settings, region, chosen, shown, dossiers(of_lakes, selection, units, settings))

    def ahead(self, table: pl.DataFrame | None) -> pl.DataFrame | None:
        """The selected lakes' rows of a table of the outlook, which a pipeline may leave out."""
        if table is None:
            return None
        rows = replace(self.selection, year=None).rows(table)
        return rows.with_columns(name=LAKE_NAME) if rows.height else None

    @property
    def year(self) -> int | None:
        return self.selection.year

    @property
    def so_far(self) -> pl.DataFrame:
        return self.selection.up_to(self.region)

    @property
    def worst_first(self) -> pl.DataFrame:
        return self.chosen.sort(-col("y_over_p"), -col("y_over_p_minimum"), *LAKE_YEAR, nulls_last=True)

    @property
    def who(self) -> dict[str, str]:
        """The first columns of a listing."""
        return {"Lake": "name", "County": "county", "WBIC": "wbic:d"} | ({} if self.year else {"Year": "year:d"})

    @property
    def reference(self) -> float | None:
        return next(iter(self.tables.kobe_quadrants["biomass_reference_kg_ha"]), None)

    @property
    def threshold(self) -> float:
        return self.settings.status.threshold

    @property
    def limit(self) -> float:
        return self.settings.status.numeric_limit

    @property
    def method(self) -> str:
        return self.settings.production.method

    @property
    def other_method(self) -> str:
        return second_opinion(self.method)
