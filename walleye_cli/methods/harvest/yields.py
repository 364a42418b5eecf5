"""The yield of both fisheries in every lake-year: in total, by length and by age (Embke et al. 2019).

Y = sum over lengths of n(L) W(L) / A

Y     yield, kg/ha
n(L)  fish harvested at length L
W(L)  weight of one such fish by the length-weight regression, kg
A     area of the lake, ha
"""

from dataclasses import dataclass

import polars as pl

from walleye_cli.methods.harvest import harvested_lengths
from walleye_cli.methods.harvest.harvested_lengths import FISHERY
from walleye_cli.methods.production.published import age_keys
from walleye_cli.methods.production.published.age_structure import count_bins
from walleye_cli.methods.sample import length_weight
from walleye_cli.methods.stats.frames import joined, length_bin, totals
from walleye_cli.reasons import harvest as why
from walleye_cli.schema import LAKE_YEAR

col = pl.col


@dataclass(frozen=True)
class HarvestRules:
    tribal_fishery: bool
    unmeasured_min_mm: float
    unmeasured_max_mm: float


def lake_years(cautions: pl.DataFrame, *sources: pl.DataFrame) -> pl.DataFrame:
    """The lake-years in any of the sources, and those whose only estimate or harvest was set aside."""
    unused = cautions.filter(col("kind").is_in(["population_estimates", "mark_recapture_totals", "harvest_totals"]))
    return pl.concat(source.select(LAKE_YEAR) for source in (*sources, unused.drop_nulls(LAKE_YEAR))).unique()


def fish_taken(
    lake_years: pl.DataFrame,
    creel: pl.DataFrame,
    harvest_totals: pl.DataFrame,
    measured: pl.DataFrame,
    lakes: pl.DataFrame,
    cautions: pl.DataFrame,
    rules: HarvestRules,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A row for each fishery of each lake-year, and its fish by length."""
    creels, angled = harvested_lengths.angling_lengths(creel.drop_nulls("harvested"), measured, lakes)
    angling = pl.concat([creels, creel.filter(col("harvested").is_null())], how="diagonal")
    angling = lake_years.join(angling, on=LAKE_YEAR, how="left").with_columns(
        fishery=pl.lit("angling"),
        reason=pl.coalesce(
            "reason",
            why.NO_CREEL.where(col("harvested").is_null()),
            why.NO_ANGLED_LENGTHS.where(col("lengths_from").is_null() & (col("harvested") > 0)),
            why.PARTIAL_CREEL.where(col("months_lacking").is_not_null(), "months_lacking"),
        ),
    )
    reported = harvest_totals.filter(col("fishery") == "tribal", col("restated").is_null())
    tribal = harvested_lengths.tribal_harvest(lake_years, reported, measured, rules.tribal_fishery)
    speared = harvested_lengths.tribal_lengths(tribal, measured, rules.unmeasured_min_mm, rules.unmeasured_max_mm)
    tribal = tribal.with_columns(fishery=pl.lit("tribal"), source=pl.lit("supplied"))
    rows = _without_unread_rows(pl.concat([angling, tribal], how="diagonal"), cautions)
    return rows, pl.concat([angled, speared], how="diagonal")


def by_length(lengths: pl.DataFrame, regressions: pl.DataFrame, bin_mm: int) -> pl.DataFrame:
    """Fish and kg harvested in each length bin."""
    weighed = length_weight.weigh(lengths, regressions).with_columns(length_bin(bin_mm))
    return totals(weighed, [*FISHERY, "length_bin_mm"], fish=col("fish"), kg=col("fish") * col("kg"))


def by_age(
    binned: pl.DataFrame, keys: pl.DataFrame, choices: pl.DataFrame, lakes: pl.DataFrame, bin_mm: int
) -> pl.DataFrame:
    """Fish, kg and kg/ha harvested at each age, by the lake-year's age-length key."""
    dense = age_keys.Keys.from_table(keys, bin_mm, count_bins(binned, bin_mm))
    rows = harvested_lengths.yield_by_age(binned, choices, dense, bin_mm)
    rows = rows.join(lakes.select("wbic", "area_ha"), on="wbic", how="left")
    return rows.with_columns(yield_kg_ha=col("kg") / col("area_ha"))


def _without_unread_rows(rows: pl.DataFrame, cautions: pl.DataFrame) -> pl.DataFrame:
    """Give a reason to each supplied total that had a row set aside. It is a lower bound, and if 0, unknown."""
    lost = cautions.filter(col("kind") == "harvest_totals").select("wbic", lost_year="year", lost_fishery="fishery")
    could_be = [(col(name) == col(f"lost_{name}")).fill_null(True) for name in ("year", "fishery")]
    hit = rows.select(FISHERY).join(lost, on="wbic").filter(could_be).select(FISHERY).unique()
    rows = rows.join(hit.with_columns(lost=True), on=FISHERY, how="left")
    short = col("lost").fill_null(False) & (col("source") == "supplied").fill_null(False)
    return rows.with_columns(
        reason=pl.coalesce("reason", why.HARVEST_ROWS_LOST.where(short, "fishery")),
        harvested=pl.when(~short | (col("harvested") > 0)).then("harvested"),
    )


def in_total(rows: pl.DataFrame, binned: pl.DataFrame, regressions: pl.DataFrame, lakes: pl.DataFrame) -> pl.DataFrame:
    """Add each fishery's fish, kg and Y to `rows`. Where a `reason` says that part is missing, Y is a lower bound."""
    rows = (
        rows.join(totals(binned, FISHERY, fish=col("fish"), kg=col("kg")), on=FISHERY, how="left")
        .join(regressions.select(*LAKE_YEAR, length_weight_level="level"), on=LAKE_YEAR)
        .join(lakes.select("wbic", "area_ha"), on="wbic", how="left")
    )
    has_lengths = (col("fishery") == "tribal") | col("lengths_from").is_not_null() | (col("harvested") == 0)
    fish = pl.when(col("harvested").is_not_null() & has_lengths).then(col("fish").fill_null(0))
    weighable = col("length_weight_level").is_not_null() | (fish == 0)
    rows = rows.with_columns(fish=fish, kg=pl.when(fish.is_not_null() & weighable).then(col("kg").fill_null(0)))
    bound = col("reason").is_not_null() & col("kg").is_not_null()
    return rows.with_columns(
        yield_kg_ha=col("kg") / col("area_ha"),
        complete=col("reason").is_null(),
        flags=joined("flags", why.YIELD_LOWER_BOUND.where(bound, "fishery")),
    )


def with_other_yield(chosen: pl.DataFrame, other: pl.DataFrame) -> pl.DataFrame:
    """Add the other method's yield."""
    return chosen.join(other.select(*FISHERY, other_yield_kg_ha="yield_kg_ha"), on=FISHERY)


def with_count(rows: pl.DataFrame, lengths: pl.DataFrame, name: str) -> pl.DataFrame:
    """Add each fishery's fish in `lengths` as the column `name`. It is unknown where the harvest or its lengths are."""
    rows = rows.join(totals(lengths, FISHERY, **{name: col("fish")}), on=FISHERY, how="left")
    return rows.with_columns(pl.when(col("fish").is_not_null()).then(col(name).fill_null(0)).alias(name))
