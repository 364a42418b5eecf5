"""How far one record moves Y/P, and the records that move it far."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import polars as pl

from walleye_cli.messages import worded
from walleye_cli.methods.production.estimator import Estimator
from walleye_cli.methods.production.inputs import ScreeningInputs
from walleye_cli.methods.sample.pools import POOL
from walleye_cli.methods.screening import doubts
from walleye_cli.methods.stats.frames import length_bin, totals
from walleye_cli.reasons import screening as why
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.text import figure

col = pl.col
RECORD = ("file", "row")
_LONGEST_FISH, _FISH_TO_JUDGE = 5, 50


def of_harvest_records(lake_years: pl.DataFrame, inputs: ScreeningInputs) -> pl.DataFrame:
    """The `factor` of each interview, angler count and measured fish, with its `value` and `what` it is.

    Each record is part of a ratio of sums: fish per hour, anglers per count, or weight per fish. So

        factor = 1 + share * (ratio without the record / ratio with it - 1)

    where `share` is the part of the lake-year's yield that rests on that ratio.
    """
    shares = inputs.records.harvest.join(lake_years.select(*LAKE_YEAR, "known_kg_ha"), on=LAKE_YEAR)
    shares = shares.select(
        *LAKE_YEAR, "fishery", "harvested", "lengths_from", share=col("yield_kg_ha") / col("known_kg_ha")
    )
    computed = inputs.records.creel.filter(source="computed").select(LAKE_YEAR)
    strata = inputs.records.creel_strata.join(computed, on=LAKE_YEAR).join(
        shares.filter(fishery="angling"), on=LAKE_YEAR
    )
    stratum = [*LAKE_YEAR, "month", "day_type"]
    strata = strata.select(*stratum, share=col("share") * col("harvested") / col("harvested_right"))

    def in_strata(records: pl.DataFrame) -> pl.DataFrame:
        calendar = pl.when(col("date").dt.weekday() > 5).then(pl.lit("weekend")).otherwise(pl.lit("weekday"))
        dated = records.with_columns(
            month=col("date").dt.month().cast(pl.Int64), day_type=pl.coalesce("day_type", calendar)
        )
        return dated.join(strata, on=stratum)

    def of_a_ratio(
        records: pl.DataFrame, by: list[str], top: pl.Expr, bottom: pl.Expr, value: str, what: str
    ) -> pl.DataFrame:
        rows = records.join(totals(records, by, top=top, bottom=bottom), on=by).filter(
            col("bottom") > bottom, col("top") > 0
        )
        without = (col("top") - top) / (col("bottom") - bottom) * col("bottom") / col("top")
        factor = 1 + col("share") * (without - 1)
        return rows.select(*LAKE_YEAR, *RECORD, value=col(value).cast(pl.Float64), what=pl.lit(what), factor=factor)

    trips, counts = (
        in_strata(inputs.records.creel_interviews.filter("complete")),
        in_strata(inputs.records.creel_counts),
    )
    fish = inputs.records.harvested_fish.join(shares.drop("harvested"), on=[*LAKE_YEAR, "fishery"])
    fish = fish.filter(pl.len().over(*LAKE_YEAR, "fishery") > 2, col("lengths_from") == "lake_year")
    mm = col("length_mm")
    weight = col("count") * mm**3.2 * (mm >= inputs.parameters.adult_length_mm)
    return pl.concat(
        [
            of_a_ratio(trips, stratum, col("kept"), col("party_size") * col("hours"), "kept", "one party that kept {}"),
            of_a_ratio(
                counts,
                stratum,
                col("anglers") * col("day_hours"),
                col("anglers").is_not_null(),
                "anglers",
                "one count of {} anglers",
            ),
            of_a_ratio(fish, [*LAKE_YEAR, "fishery"], weight, col("count"), "length_mm", "one measured length of {mm}"),
        ]
    ).filter(col("factor").is_finite())


def of_weighed_fish(fish: pl.DataFrame, inputs: ScreeningInputs) -> pl.DataFrame:
    """The `factor` of each weighed fish. P is about proportional to the slope b of the lake-year's own regression.

        b without the fish = b - (x - mean x) * residual / Sxx,   factor = b / b without the fish

    x is ln length, and Sxx its sum of squares about the mean.
    """
    own = inputs.surveys.length_weight_choices.filter(level="lake_year").select(*LAKE_YEAR, *POOL)
    rows = fish.join(own.join(inputs.records.length_weight_fits, on=POOL), on=LAKE_YEAR)
    x = col("length_mm").log()
    residual = col("weight_g").log() - col("ln_a") - col("b") * x
    sxx = col("fish") * (col("mean_se") / col("b_se")) ** 2
    b_without = col("b") - col("count") * (x - col("mean_ln_length")) * residual / sxx
    return rows.select(*RECORD, factor=col("b") / b_without).filter(col("factor").is_finite())


def of_netted_fish(removed: pl.DataFrame, estimator: Estimator, inputs: ScreeningInputs) -> pl.DataFrame:
    """The `factor` of each lake-year without these fish, which have a `length_mm` and a `count`."""
    if removed.is_empty():
        return removed.select(*LAKE_YEAR, factor=pl.lit(None, pl.Float64))
    by = [*LAKE_YEAR, "length_bin_mm"]
    gone = totals(removed.with_columns(length_bin(inputs.parameters.keys.bin_mm)), by, gone=col("count"))
    sample = inputs.sample_by_length.join(removed, on=LAKE_YEAR, how="semi")
    left = (1 - col("gone") / col("fish")).clip(lower_bound=0).fill_null(1)
    fewer = sample.join(gone, on=by, how="left").select(*by, pl.exclude(*by, "gone") * left)
    rows = sample.select(LAKE_YEAR).unique().with_columns(adults=1.0, area_ha=1.0)
    before, after = (estimator.estimate(rows, replace(inputs, sample_by_length=table)) for table in (sample, fewer))
    both = before.per_adult.join(after.per_adult, on=LAKE_YEAR).filter(
        col("production_kg", "production_kg_right").gt(0).pipe(pl.all_horizontal)
    )
    return both.select(*LAKE_YEAR, factor=col("production_kg") / col("production_kg_right"))


def is_far(inputs: ScreeningInputs) -> pl.Expr:
    """Whether a `factor` is worth naming. The bar is half as high if it takes Y/P (`ratio`) across the threshold."""
    turns = (col("ratio") > inputs.threshold) != (col("ratio") * col("factor") > inputs.threshold)
    return col("factor").log().abs() > pl.when(turns).then(1).otherwise(2) * math.log1p(inputs.leverage)


def check(
    lake_years: pl.DataFrame, of_records: pl.DataFrame, estimator: Estimator, inputs: ScreeningInputs
) -> pl.DataFrame:
    """Records without which Y/P would be far from what it is. `of_records` is from `of_harvest_records`."""
    far = is_far(inputs)
    judged = lake_years.drop_nulls("overharvested").select(
        *LAKE_YEAR, ratio=pl.coalesce("y_over_p", "y_over_p_minimum")
    )
    strongest = of_records.join(judged, on=LAKE_YEAR).filter(far)

    def found() -> Iterator[dict[str, Any]]:
        for row in strongest.to_dicts():
            yield row | {"reason": why.LEVERAGE(worded(row["what"], figure(row["value"])), moves(row["factor"]))}
        for row in _longest(judged, estimator, inputs).join(judged, on=LAKE_YEAR).filter(far).to_dicts():
            what = worded("the {} longest fish netted, up to {mm}", _LONGEST_FISH, figure(row["value"]))
            yield row | {"reason": why.LEVERAGE(what, moves(row["factor"]))}

    return doubts(found())


def moves(factor: float) -> str:
    """A factor in words, such as "12% lower"."""
    return f"{abs(factor - 1):.0%} {'higher' if factor > 1 else 'lower'}"


def _longest(lake_years: pl.DataFrame, estimator: Estimator, inputs: ScreeningInputs) -> pl.DataFrame:
    enough = inputs.records.surveys.filter(col("fish_sampled") >= _FISH_TO_JUDGE).join(lake_years, on=LAKE_YEAR)
    lengths = inputs.records.length_frequency.reverse().join(enough, on=LAKE_YEAR, how="semi", maintain_order="left")
    longer = (col("fish").cum_sum() - col("fish")).over(LAKE_YEAR)
    removed = lengths.with_columns(count=pl.min_horizontal("fish", _LONGEST_FISH - longer)).filter(col("count") > 0)
    longest = removed.group_by(LAKE_YEAR).agg(length_mm=col("length_mm").max())
    fish = [*LAKE_YEAR, "length_mm"]
    source = inputs.records.survey_fish.select(*fish, *RECORD).filter(
        col("length_mm") >= (longest["length_mm"].min() or 0)
    )
    source = source.join(longest, on=fish, how="semi")
    longest = longest.join(source, on=fish, how="left").sort(RECORD).unique(LAKE_YEAR, keep="first")
    return longest.rename({"length_mm": "value"}).join(of_netted_fish(removed, estimator, inputs), on=LAKE_YEAR)
