"""What the annual report shows, in the units that it shows them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.report.lake.dossier import Dossier, dossiers
from walleye_cli.report.units import Units
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.tables.columns import LAKE_NAME

col = pl.col


@dataclass(frozen=True)
class View:
    """`region` is every lake-year, with `name` and `county`; `chosen` is the selection, with its intervals."""

    selection: Selection
    units: Units
    settings: Mapping[str, Any]
    region: pl.DataFrame
    chosen: pl.DataFrame
    tables: Mapping[str, pl.DataFrame]
    dossiers: Sequence[Dossier]

    @classmethod
    def of(
        cls, tables: Mapping[str, pl.DataFrame], selection: Selection, units: Units, settings: Mapping[str, Any]
    ) -> "View":
        shown = {name: units.convert(table) for name, table in tables.items()}
        counties = tables["lakes"].select("wbic", "county")
        region = shown["lake_years"].with_columns(name=LAKE_NAME)
        region = region.join(counties, on="wbic", how="left", maintain_order="left")
        sure = shown["intervals"].drop("lake").rename({"flags": "assumed"})
        chosen = selection.rows(region).join(sure, on=LAKE_YEAR, how="left", maintain_order="left")
        return cls(selection, units, settings, region, chosen, shown, dossiers(tables, selection, units, settings))

    def ahead(self, name: str) -> pl.DataFrame | None:
        """The selected lakes' rows of a table of the outlook, which a pipeline may leave out."""
        if name not in self.tables:
            return None
        rows = replace(self.selection, year=None).rows(self.tables[name])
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
        return next(iter(self.tables["kobe_quadrants"]["biomass_reference_kg_ha"]), None)

    @property
    def threshold(self) -> float:
        return self.settings["status"]["threshold"]

    @property
    def limit(self) -> float:
        return self.settings["status"]["numeric_limit"]

    @property
    def method(self) -> str:
        return self.settings["production"]["method"]

    @property
    def other_method(self) -> str:
        return "growth" if self.method == "published" else "published"
