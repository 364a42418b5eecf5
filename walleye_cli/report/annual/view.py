"""What the annual report shows, in the units that it shows them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.report.units import Units
from walleye_cli.tables.columns import LAKE_NAME


@dataclass(frozen=True)
class View:
    """`region` is every lake-year, with `name`; `chosen` is the selection, with its intervals."""

    year: int | None
    wbic: int | None
    units: Units
    settings: Mapping[str, Any]
    region: pl.DataFrame
    chosen: pl.DataFrame
    tables: Mapping[str, pl.DataFrame]

    def ahead(self, name: str) -> pl.DataFrame:
        """The selected lakes' rows of a table of the outlook, which a pipeline may leave out."""
        if name not in self.tables:
            return pl.DataFrame({"rank": []})
        return Selection(wbic=self.wbic).rows(self.tables[name]).with_columns(name=LAKE_NAME)

    @property
    def records(self) -> pl.DataFrame:
        return Selection(self.year, self.wbic).rows(self.tables["records_to_check"])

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
