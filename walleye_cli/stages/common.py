"""Columns and conversions that several stages share."""

import dataclasses
from typing import TypeVar

import polars as pl
from pydantic import BaseModel

from walleye_cli.schema import Column

T = TypeVar("T")

LEVEL = Column("level", str, "lake_year, lake, class or region")
POOL = Column("pool", str, "Which lake-year, lake or class was pooled")
VALID = Column("valid", bool, "Whether it can be used")
WHY_INVALID = Column("reason", str, "Why it cannot be used")
PASSED_OVER = Column("passed_over", str, "Why each nearer level was not used")
LENGTH = Column("length_mm", float, "Total length", "mm")
BIN = Column("length_bin_mm", int, "Lower edge of the length bin", "mm")
AGE = Column("age", int, "Age", "years")
FISH = Column("fish", float, "Number of fish", "fish")
FISHERY = Column("fishery", str, "angling or tribal")
AREA = Column("area_ha", float, "Surface area", "ha")
ADULTS = Column("adults", float, "Adult population estimate", "fish")
BIOMASS = Column("biomass_kg_ha", float, "Biomass, B", "kg/ha")
PRODUCTION = Column("production_kg_ha", float, "Production, P", "kg/ha/year")
YIELD = Column("yield_kg_ha", float, "Yield, Y", "kg/ha/year")
KEY_LEVEL = Column("age_key_level", str, "Whose ages made the key: lake_year, lake, class or region")
REGRESSION_LEVEL = Column("length_weight_level", str, "Whose weights made the regression, likewise")
LAKE_NAME = pl.coalesce("lake", pl.format("Lake {}", "wbic"))


def rules(kind: type[T], *sections: BaseModel) -> T:
    """A method's parameters, taken by name from settings. The first section that has a name wins."""
    values = {name: value for section in reversed(sections) for name, value in section}
    return kind(**{field.name: values[field.name] for field in dataclasses.fields(kind)})  # type: ignore[arg-type]


def interval_of(column: Column) -> list[Column]:
    ends = (("low", "Lower"), ("high", "Upper"))
    return [
        Column(f"{column.name}_{end}", float, f"{word} end of the interval of `{column.name}`", column.unit)
        for end, word in ends
    ]
