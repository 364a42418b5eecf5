"""Which lakes get a forecast, and what was known of each before the spring in question."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from walleye_cli.methods.outlook import recruitment, warning
from walleye_cli.methods.stats.frames import say
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.tables.method_names import GROWTH

col = pl.col
# A survey is evidence of a lake's present state for this many years.
FRESH_YEARS = 10


@dataclass(frozen=True)
class Evidence:
    """What was known before the spring of `year`.

    lakes      the lakes to forecast, with their areas
    past       their lake-years, with `gain_kg` and `mean_fish_kg`
    catches    their autumn catches of age-0 fish per mile
    codes      their recruitment codes
    stockings  the years in which they were stocked
    """

    year: int
    lakes: pl.DataFrame
    past: pl.DataFrame
    catches: pl.DataFrame
    codes: pl.DataFrame
    stockings: pl.DataFrame

    @cached_property
    def past_with_recruitment(self) -> pl.DataFrame:
        return with_recruitment(self.past, self.catches, self.codes)

    def of_lakes(self, lakes: pl.DataFrame) -> "Evidence":
        """What was known of those of its lakes that have a row in `lakes`."""
        own = (
            table.join(lakes, on="wbic", how="semi", maintain_order="left")
            for table in (self.lakes, self.past, self.catches, self.codes, self.stockings)
        )
        return Evidence(self.year, *own)

    def by_lake(self, failed_age0_per_mile: float) -> pl.DataFrame:
        """A row for each lake, with its terms of recruitment, its newest estimate, any warning and its `evidence`."""
        rows = with_newest(with_recruitment(self.lakes, self.catches, self.codes), self.past)
        trends = warning.trends(self.catches, self.year, failed_age0_per_mile)
        evidence = pl.coalesce(
            say(col("estimate_age") <= FRESH_YEARS, "estimate"),
            say(col("year") - col("age0_year") <= FRESH_YEARS, "autumn surveys"),
            pl.lit("old or none"),
        )
        return rows.join(trends, on="wbic", how="left", maintain_order="left").with_columns(evidence=evidence)


def walleye_lakes(signs: Iterable[pl.DataFrame], lakes: pl.DataFrame, year: int) -> pl.DataFrame:
    """A row for `year` for each lake with a sign of walleye before it: a row in any of the tables `signs`."""
    wbic = pl.concat(sign.filter((col("year") < year).fill_null(True)).select("wbic").unique() for sign in signs)
    listed = lakes.select("wbic", "county", "area_ha", lake="name")
    return wbic.unique().join(listed, on="wbic", how="left").sort("wbic").with_columns(year=pl.lit(year, pl.Int64))


def with_recruitment(rows: pl.DataFrame, catches: pl.DataFrame, codes: pl.DataFrame) -> pl.DataFrame:
    """Adds each lake-year's indices of age-0 catch, and the group of its recruitment code."""
    return recruitment.with_group(recruitment.with_index(rows, catches), codes)


def with_gain(lake_years: pl.DataFrame, curves: pl.DataFrame) -> pl.DataFrame:
    """Adds `gain_kg`, one adult's production in kg a year, and its `curve_error`: always by the growth method."""
    grown = pl.when(col("method") == GROWTH).then("production_kg_ha").otherwise("other_production_kg_ha")
    rows = lake_years.join(curves.select(*LAKE_YEAR, "curve_error"), on=LAKE_YEAR, how="left")
    return rows.with_columns(gain_kg=grown / col("density_per_ha"))


def with_imprecise(lake_years: pl.DataFrame, abundance: pl.DataFrame) -> pl.DataFrame:
    """Fills in the estimates that were too imprecise to give a lake-year. The forecast takes them by their variance."""
    lost = abundance.filter(col("adults").is_null()).select(
        *LAKE_YEAR,
        rough=pl.coalesce("supplied", "computed"),
        rough_se=pl.when(col("supplied").is_not_null()).then("supplied_se").otherwise("computed_se"),
    )
    rows = lake_years.join(lost, on=LAKE_YEAR, how="left", maintain_order="left")
    rows = rows.with_columns(adults=pl.coalesce("adults", "rough"), adults_se=pl.coalesce("adults_se", "rough_se"))
    return rows.with_columns(density_per_ha=col("adults") / col("area_ha"), imprecise=col("rough").is_not_null())


def with_newest(rows: pl.DataFrame, past: pl.DataFrame) -> pl.DataFrame:
    """Adds each lake's newest population estimate in `past`, its age in years, and the counts of its results."""
    counted = past.drop_nulls("adults").sort(LAKE_YEAR).group_by("wbic")
    newest = counted.agg(
        estimates=pl.len(),
        estimate_year=col("year").last(),
        estimate=col("adults").last(),
        productions=(col("gain_kg") > 0).sum(),
    )
    rows = rows.join(newest, on="wbic", how="left", maintain_order="left")
    return rows.with_columns(
        col("estimates", "productions").fill_null(0), estimate_age=col("year") - col("estimate_year")
    )
