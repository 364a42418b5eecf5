"""Columns that several tables have."""

import polars as pl

from walleye_cli.schema import Column

NOT_LEGAL = "None of these figures is the legal safe harvest of the Ceded Territory, which is set by its own method"
COUNTY = Column("county", str, "County")
LEVEL = Column("level", str, "lake_year, lake, class or region")
POOL = Column("pool", str, "Which lake-year, lake or class was pooled")
VALID = Column("valid", bool, "Whether it can be used")
WHY_INVALID = Column("reason", str, "Why it cannot be used", coded=True)
PASSED_OVER = Column("passed_over", str, "Why each nearer level was not used")
LENGTH = Column("length_mm", float, "Total length", "mm")
BIN = Column("length_bin_mm", int, "Lower edge of the length bin", "mm")
AGE = Column("age", int, "Age", "years")
FISH = Column("fish", float, "Number of fish", "fish")
SEXED_ADULTS = [Column(sex, float, f"Adults recorded as {sex}", "fish") for sex in ("females", "males")]
FISHERY = Column("fishery", str, "angling or tribal")
AREA = Column("area_ha", float, "Surface area", "ha")
ADULTS = Column("adults", float, "Adult population estimate", "fish")
BIOMASS = Column("biomass_kg_ha", float, "Biomass, B", "kg/ha")
PRODUCTION = Column("production_kg_ha", float, "Production, P", "kg/ha/year")
YIELD = Column("yield_kg_ha", float, "Yield, Y", "kg/ha/year")
OTHER_PRODUCTION = Column("other_production_kg_ha", float, "P by the other method", "kg/ha/year")
EFFORT = (
    Column("angler_hours", float, "Effort in the creel, whatever the anglers sought", "angler-hours"),
    Column("catch_per_hour", float, "Walleye caught, kept or not, in one of those hours", "fish/angler-hour"),
)
KEY_LEVEL = Column("age_key_level", str, "Whose ages made the key: lake_year, lake, class or region")
REGRESSION_LEVEL = Column("length_weight_level", str, "Whose weights made the regression, likewise")
LAKE_NAME = pl.coalesce("lake", pl.format("Lake {}", "wbic"))
STEP = (
    Column("number", float, "Fish of this age in the lake", "fish"),
    Column("mean_weight_kg", float, "Their mean weight", "kg"),
    BIOMASS,
    Column("mean_biomass_kg_ha", float, "Mean of B at this age and the one before, over the gap", "kg/ha"),
    Column("growth", float, "G: ln of this mean weight over the one before"),
    PRODUCTION.meaning_is("G times the mean biomass"),
)
P_VALUE = Column("p_value", float, "Two-sided p-value")
LINE = (
    Column("n", int, "Pairs used; the rest is null with fewer than four"),
    Column("intercept", float, "Intercept"),
    Column("slope", float, "Slope; its interval is 95%"),
    Column("slope_se", float, "Its standard error"),
    Column("slope_low", float, "Lower end of that interval"),
    Column("slope_high", float, "Upper end of that interval"),
    Column("r", float, "Pearson correlation"),
    Column("r_squared", float, "R-squared"),
    P_VALUE.meaning_is("Two-sided p-value against a slope of 0"),
    Column("mean_x", float, "Mean of the predictor"),
    Column("mean_se", float, "Standard error of the line there"),
)


def lake_names(lakes: pl.DataFrame, rows: pl.DataFrame) -> dict[int, str]:
    """A name for each lake in `rows`, in order of WBIC."""
    named = rows.select("wbic").unique().join(lakes.select("wbic", lake="name"), on="wbic", how="left")
    return dict(named.sort("wbic").select("wbic", LAKE_NAME).rows())


def interval_of(column: Column) -> list[Column]:
    ends = (("low", "Lower"), ("high", "Upper"))
    return [
        Column(f"{column.name}_{end}", float, f"{word} end of the interval of `{column.name}`", column.unit)
        for end, word in ends
    ]
