"""The reason and flags of each forecast."""

import polars as pl

from walleye_cli import reasons
from walleye_cli.messages import in_brief
from walleye_cli.methods.stats.frames import joined, totals, whole
from walleye_cli.reasons import outlook as why
from walleye_cli.reasons.reading import ESTIMATE_OF_OTHER_WATER
from walleye_cli.schema import LAKE_YEAR, each_cell

col = pl.col
_RECENT_YEARS, _UNLIKELY_SHARE = 3, 0.6
_FAR_YEARS, _MOST_STRAYS = 3, 4
_LONGEST_CODE = 40


def about_estimates(
    rows: pl.DataFrame, estimates: pl.DataFrame, past: pl.DataFrame, not_used: pl.DataFrame, doubts: pl.DataFrame
) -> pl.DataFrame:
    """Adds `of_estimates`: the flags that say which of a lake's estimates did not count in the usual way.

    `not_used` has the rows of `set_aside` for estimates that were rejected, 0, or of another water. A lake's newest
    is named whatever the cause, and an earlier one if it is of another water. One that is among the plan's `doubts`
    is told there, and not again here.
    """
    newest = col("year") == col("year").max().over("wbic")
    figures = "year", _with_commas(col("adults")), _with_commas(col("expected").round_sig_figs(2))
    said = estimates.join(past.select(*LAKE_YEAR, "imprecise"), on=LAKE_YEAR).sort(LAKE_YEAR, descending=True)
    said = said.with_columns(
        said=joined(
            why.NEWEST_IMPRECISE.where(newest & col("imprecise"), *figures[:2], col("cv").round(2)),
            why.NEWEST_SURPRISING.where(newest & col("contradicted"), *figures),
            why.WEIGHTED_DOWN.where(~newest & col("contradicted"), *figures),
        )
    )
    said = said.drop_nulls("said").group_by("wbic").agg(of_used=reasons.in_order("said"))
    rows = rows.join(said, on="wbic", how="left").join(_of_unused(not_used, estimates, doubts), on="wbic", how="left")
    return rows.with_columns(of_estimates=joined("of_unused", "of_used"))


def _of_unused(not_used: pl.DataFrame, estimates: pl.DataFrame, doubts: pl.DataFrame) -> pl.DataFrame:
    """Each lake's flags for the years in which it has an estimate, but none that is used."""
    last_used = estimates.group_by("wbic").agg(last_used=col("year").max())
    lost = not_used.join(estimates, on=LAKE_YEAR, how="anti").sort(*LAKE_YEAR, "row").unique(LAKE_YEAR, keep="last")
    lost = lost.join(last_used, on="wbic", how="left").with_columns(
        newest=(col("year") == col("year").max().over("wbic")) & (col("year") > col("last_used").fill_null(0))
    )
    lost = lost.join(doubts.filter(col("factor").is_null(), figure="adults"), on=LAKE_YEAR, how="anti")
    lost = lost.with_columns(cause=each_cell(lost["reason"], in_brief)).with_columns(
        said=pl.coalesce(
            why.NEWEST_NOT_USED.where(col("newest"), "year", "cause"),
            why.EARLIER_LEFT_OUT.where(ESTIMATE_OF_OTHER_WATER.is_in("reason"), "year", "cause"),
        )
    )
    return (
        lost.drop_nulls("said").sort("year", descending=True).group_by("wbic").agg(of_unused=reasons.in_order("said"))
    )


def _with_commas(count: pl.Expr) -> pl.Expr:
    """82070.4 is "82,070"."""
    backwards = whole(count).cast(pl.String).str.reverse()
    return backwards.str.replace_all(r"(\d{3})\B", "$1,").str.reverse()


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
    by_stockings = col("stocked_years").is_not_null()
    return rows.with_columns(
        reason=why.NO_AREA_TO_FORECAST.where(~known),
        flags=joined(
            "of_estimates",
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
            why.CODE_UNDATED.where(col("recruitment").is_not_null() & col("coded").is_null() & ~by_stockings),
            why.TAKEN_AS_STOCKED.where(by_stockings, "stocked_years"),
            why.WISCONSIN_DENSITY.where(known & pl.lit(not enough["density_per_ha"])),
            why.WISCONSIN_GAIN.where(known & pl.lit(not enough["gain_kg"])),
        ),
    )
