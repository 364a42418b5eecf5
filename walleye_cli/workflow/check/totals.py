"""Each lake-year's plain totals as they were read, for a biologist to tick off against the field sheets."""

from collections.abc import Callable

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.methods.stats.frames import totals
from walleye_cli.schema import LAKE_YEAR

col = pl.col


def as_read(table: Callable[[str], pl.DataFrame], selection: Selection) -> pl.DataFrame:
    """A row for each selected lake-year that has any of these records. A total is null where it has none of that kind.

    `fish` are all in the survey's catch, of any gear and month, recaptures included. `net_days` are the dates on which
    fyke nets held walleye. `marked`, `examined` and `recaptured` are the M, n and m of an estimate computed here.
    """

    def rows(name: str) -> pl.DataFrame:
        return selection.rows(table(name)).drop_nulls(LAKE_YEAR)

    def days(records: pl.DataFrame, name: str) -> pl.DataFrame:
        return records.drop_nulls("date").group_by(LAKE_YEAR).agg(col("date").n_unique().alias(name))

    fish, interviews = rows("survey_fish"), rows("creel_interviews")
    speared = rows("harvest_totals").filter(col("restated").is_null(), fishery="tribal").drop_nulls("harvested")
    autumn = rows("age0_surveys")
    parts = [
        totals(fish, LAKE_YEAR, fish=col("count")),
        days(fish.filter(gear="fyke"), "net_days"),
        totals(
            rows("abundance_classes"), LAKE_YEAR, **{name: col(name) for name in ("marked", "examined", "recaptured")}
        ),
        interviews.group_by(LAKE_YEAR).agg(interviews=pl.len(), mean_trip_hours=col("hours").mean().round(2)),
        days(speared, "nights"),
        totals(speared, LAKE_YEAR, speared=col("harvested")),
        totals(autumn.drop_nulls("distance_miles"), LAKE_YEAR, autumn_miles=col("distance_miles")),
        totals(autumn, LAKE_YEAR, autumn_fish=col("age0_caught")),
    ]
    found = pl.concat(part.select(LAKE_YEAR) for part in parts).unique()
    found = found.join(table("lakes").select("wbic", lake="name"), on="wbic", how="left")
    for part in parts:
        found = found.join(part, on=LAKE_YEAR, how="left")
    return found.sort("lake", *LAKE_YEAR, nulls_last=True)
