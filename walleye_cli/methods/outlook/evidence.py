"""Which lakes get a forecast, and what was known of each before the spring in question."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from walleye_cli.methods.outlook import recruitment, warning
from walleye_cli.methods.stats.frames import joined, totals, whole
from walleye_cli.reasons import outlook as why
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.tables.method_names import GROWTH

col = pl.col
_RECENT_YEARS, _UNLIKELY_SHARE = 3, 0.6
_FAR_YEARS, _MOST_STRAYS = 3, 4
_LONGEST_CODE = 40


@dataclass(frozen=True)
class Evidence:
    """What was known before the spring of `year`.

    lakes    the lakes to forecast, with their areas
    past     their lake-years, with `gain_kg` and `mean_fish_kg`
    catches  their autumn catches of age-0 fish per mile
    codes    their recruitment codes
    """

    year: int
    lakes: pl.DataFrame
    past: pl.DataFrame
    catches: pl.DataFrame
    codes: pl.DataFrame

    @cached_property
    def past_with_recruitment(self) -> pl.DataFrame:
        return with_recruitment(self.past, self.catches, self.codes)

    def by_lake(self, failed_age0_per_mile: float) -> pl.DataFrame:
        """A row for each lake, with its terms of recruitment, its newest estimate and any warning."""
        rows = with_newest(with_recruitment(self.lakes, self.catches, self.codes), self.past)
        trends = warning.trends(self.catches, self.year, failed_age0_per_mile)
        return rows.join(trends, on="wbic", how="left", maintain_order="left")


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


def with_recent_harvest(rows: pl.DataFrame, harvest: pl.DataFrame) -> pl.DataFrame:
    """The largest known harvest of fish of adult length in the last few years. The forecast does not use it."""
    taken = totals(harvest, LAKE_YEAR, taken=col("long_fish")).rename({"year": "taken_in"})
    recent = rows.select(LAKE_YEAR).join(taken, on="wbic").filter(col("year") - col("taken_in") <= _RECENT_YEARS)
    most = recent.sort("taken", "taken_in").unique("wbic", keep="last")
    return rows.join(most, on=LAKE_YEAR, how="left")


def last_surveyed_year(newest_of_each_lake: pl.Series) -> int | None:
    """The year of the region's newest estimate, leaving out strays: the newest quarter of its lakes, up to four."""
    years = newest_of_each_lake.drop_nulls().sort(descending=True)
    strays = min(len(years) // 4, _MOST_STRAYS)
    return years[strays] if len(years) else None


def with_messages(rows: pl.DataFrame, enough: dict[str, bool], stale_years: int) -> pl.DataFrame:
    """Adds each forecast's reason and flags. `enough` says which of the models had the data to fit themselves."""
    surveyed_until = pl.lit(last_surveyed_year(rows["estimate_year"]), pl.Int64)
    known, recent = col("area_ha").is_not_null(), col("age0_per_mile").round(1)
    return rows.with_columns(
        reason=why.NO_AREA_TO_FORECAST.where(~known),
        flags=joined(
            why.RECRUITMENT_FAILED.where(col("age0_trend") == "failed", recent, "age0_surveys", "age0_year"),
            why.RECRUITMENT_FALLING.where(
                col("age0_trend") == "falling", whole("age0_earlier_per_mile"), recent, "age0_year"
            ),
            why.AGE0_UNRATED.where(col("age0_unrated") > 0, "age0_unrated"),
            why.HARVEST_BELIES.where(col("taken") > _UNLIKELY_SHARE * col("adults"), whole("taken"), "taken_in"),
            why.NEVER_ESTIMATED.where(known & (col("estimates") == 0)),
            why.ESTIMATE_OLD.where(col("estimate_age") > stale_years, "estimate_age"),
            why.FORECAST_FAR_AHEAD.where(col("year") - surveyed_until > _FAR_YEARS, "year", surveyed_until),
            why.CODE_UNKNOWN.where(col("unknown_code").is_not_null(), col("unknown_code").str.head(_LONGEST_CODE)),
            why.CODE_UNDATED.where(col("recruitment").is_not_null() & col("coded").is_null()),
            why.WISCONSIN_DENSITY.where(known & pl.lit(not enough["density_per_ha"])),
            why.WISCONSIN_GAIN.where(known & pl.lit(not enough["gain_kg"])),
        ),
    )
