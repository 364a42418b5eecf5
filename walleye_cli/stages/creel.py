"""Angling harvest of each lake-year: supplied totals, or else counts times interviews."""

import polars as pl

from walleye_cli.methods.harvest import angling_effort, creel, creel_days
from walleye_cli.methods.sample import cover
from walleye_cli.schema import FLAGS, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.settings.annual import CreelSettings
from walleye_cli.tables.columns import EFFORT

_HARVESTED = Column("harvested", float, "Fish kept, of all sizes", "fish")

TABLES = (
    Table(
        "creel_strata",
        "Effort, rate and harvest of each computed creel, by month and day type",
        creel.STRATUM,
        [
            WBIC,
            YEAR,
            Column("month", int, "Month"),
            Column("day_type", str, "weekday, or weekend with holidays"),
            Column("days", int, "Days in season, D"),
            Column("days_sampled", int, "Days with counts, d"),
            Column("effort_hours", float, "Effort, E; null when no day was sampled", "angler-hours"),
            Column("effort_variance", float, "Its variance"),
            Column("trips", int, "Completed trips interviewed"),
            Column("rate", float, "Harvest rate, R", "fish/angler-hour"),
            Column("rate_variance", float, "Its variance"),
            Column("rate_from", str, "Whose trips gave the rate: own, month or season"),
            _HARVESTED,
            Column("variance", float, "Its variance"),
        ],
    ),
    Table(
        "creel",
        "Angling harvest of each season",
        LAKE_YEAR,
        [
            WBIC,
            YEAR,
            _HARVESTED,
            Column("harvested_se", float, "Its standard error", "fish"),
            Column("source", str, "supplied or computed"),
            Column("computed", float, "The computed harvest, even where a supplied one wins", "fish"),
            Column("months_lacking", str, "What makes it partial: required months, a day type, or lakes of a chain"),
            REASON,
            FLAGS,
            *EFFORT,
            Column("missing_share", float, "Usual share of a season in a supplied creel's blank strata and winter"),
        ],
    ),
)


def run(
    creel_counts: pl.DataFrame,
    creel_interviews: pl.DataFrame,
    harvest_totals: pl.DataFrame,
    chain_records: pl.DataFrame,
    settings: CreelSettings,
) -> dict[str, pl.DataFrame]:
    season = settings.as_rules(creel_days.Season)
    angling = harvest_totals.filter(fishery="angling")
    supplied, efforts = creel.supplied_totals(angling, season), angling_effort.supplied(angling)
    strata, computed = TABLES[0].empty(), supplied.clear()
    if creel_counts.height or creel_interviews.height:
        days = creel_days.season_days(creel_counts, creel_interviews, season)
        strata = creel.harvest_by_stratum(creel_counts, creel_interviews, days)
        computed = creel.computed_totals(strata, creel_counts, creel_interviews, days, season)
        efforts = pl.concat([efforts, angling_effort.computed(strata, creel_interviews, days)])
    seasons = creel.choose(supplied, computed).join(efforts.unique(LAKE_YEAR, keep="first"), on=LAKE_YEAR, how="left")
    return {"creel_strata": strata, "creel": cover.with_parts_lacking(seasons, chain_records)}
