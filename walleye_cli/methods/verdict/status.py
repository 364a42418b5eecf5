"""Verdicts: Y/P, the 35% rule, and the quadrants of the Kobe plot (Embke et al. 2019).

    overharvested       Y / P > threshold
    over_numeric_limit  H / N > numeric_limit
    low biomass         B < the reference, by default the median B of lake-years with a Y/P

    Y  yield of both fisheries, kg/ha/year      H  adults harvested
    P  production, kg/ha/year                   N  adults
    B  biomass, kg/ha

H is every speared fish, and the angled fish that are adults (production/growth/harvested.py), whichever method gave
P. H / N is `adult_exploitation_rate`. `exploitation_rate` counts only fish of adult length, so it is never higher.

Where part of the harvest is unknown, the known part is a lower bound. It can show that a limit was passed, and
cannot show that it was kept.
"""

from collections.abc import Sequence
from typing import Any

import polars as pl

from walleye_cli.methods.stats.frames import joined, say
from walleye_cli.reasons import gathered, stock
from walleye_cli.reasons.harvest import BLANKS_MAY_TURN, HARVEST_ABOVE_ADULTS
from walleye_cli.schema import LAKE_YEAR

col = pl.col
QUADRANTS = {
    "red": "overharvested, low biomass",
    "orange": "overharvested, biomass not low",
    "yellow": "not overharvested, low biomass",
    "green": "not overharvested, biomass not low",
}


def both_fisheries(harvest: pl.DataFrame) -> pl.DataFrame:
    """One row for each lake-year, with the harvest that is known."""
    angling, tribal = (harvest.filter(col("fishery") == fishery) for fishery in ("angling", "tribal"))

    def known(name: str) -> pl.Expr:
        return pl.coalesce(col(name) + col(f"{name}_right"), name, f"{name}_right")

    return angling.join(tribal, on=LAKE_YEAR).select(
        *LAKE_YEAR,
        "age_key_level",
        "length_weight_level",
        angling_yield_kg_ha="yield_kg_ha",
        tribal_yield_kg_ha="yield_kg_ha_right",
        known_kg_ha=known("yield_kg_ha"),
        known_fish=known("long_fish"),
        known_adults=known("adult_fish"),
        angling_fish=pl.when("complete").then("long_fish"),
        tribal_fish=pl.when("complete_right").then("long_fish_right"),
        other_known_kg_ha=known("other_yield_kg_ha"),
        complete=col("complete") & col("complete_right"),
        harvest_reason=joined("reason", "reason_right"),
        harvest_flags=joined("flags", "flags_right"),
    )


def gather(
    lakes: pl.DataFrame, surveys: pl.DataFrame, abundance: pl.DataFrame, production: pl.DataFrame, harvest: pl.DataFrame
) -> pl.DataFrame:
    """All that a lake-year's verdict rests on, in one row."""
    return (
        both_fisheries(harvest)
        .join(lakes.select("wbic", "area_ha", lake="name"), on="wbic", how="left")
        .join(surveys, on=LAKE_YEAR, how="left")
        .join(abundance.select(*LAKE_YEAR, "adults_se", counting="flags"), on=LAKE_YEAR, how="left")
        .join(production.drop("area_ha").with_columns(assessed=True), on=LAKE_YEAR, how="left")
        .with_columns(
            density_per_ha=col("adults") / col("area_ha"),
            angling_exploitation_rate=col("angling_fish") / col("adults"),
            tribal_exploitation_rate=col("tribal_fish") / col("adults"),
            yield_kg_ha=col("angling_yield_kg_ha") + col("tribal_yield_kg_ha"),
        )
    )


def with_messages(rows: pl.DataFrame, cautions: pl.DataFrame) -> pl.DataFrame:
    """The reasons and flags of every step, and the cautions from reading the files."""
    unassessed = col("assessed").is_null()
    return _with_cautions(rows, cautions).with_columns(
        reason=joined(
            "reason",
            stock.NO_ESTIMATE.where(unassessed, pl.lit("")),
            stock.NO_LENGTHS.where(unassessed),
            stock.NO_AREA.where(unassessed & col("area_ha").is_null()),
            stock.NO_RATIO.where(col("production_kg_ha") <= 0),
            "harvest_reason",
        ),
        flags=joined(
            "counting",
            "flags",
            "harvest_flags",
            HARVEST_ABOVE_ADULTS.where(col("known_adults") > col("adults")),
            "cautions",
        ),
    )


def with_blanks_that_turn(rows: pl.DataFrame, creel: pl.DataFrame, threshold: float) -> pl.DataFrame:
    """Flag a Y/P that would pass the threshold if the creel's strata with no figure held their usual share m.

    Y with them = tribal yield + angling yield / (1 - m)
    """
    share = col("missing_share")
    with_them = col("tribal_yield_kg_ha") + col("angling_yield_kg_ha") / (1 - share)
    turns = (col("y_over_p") <= threshold) & (share < 1) & (with_them / col("production_kg_ha") > threshold)
    rows = rows.join(creel.select(*LAKE_YEAR, "missing_share"), on=LAKE_YEAR, how="left")
    return rows.with_columns(flags=joined("flags", BLANKS_MAY_TURN.where(turns, (100 * share).ceil().cast(pl.Int64))))


def _with_cautions(rows: pl.DataFrame, cautions: pl.DataFrame) -> pl.DataFrame:
    found = rows.select(LAKE_YEAR).join(cautions.select("wbic", "caution", when="year"), on="wbic")
    found = found.filter(col("when").is_null() | (col("when") == col("year")))
    of_the_year = rows.select(LAKE_YEAR).join(cautions.filter(col("wbic").is_null()).drop("wbic"), on="year")
    texts = pl.concat([found, of_the_year], how="diagonal").group_by(LAKE_YEAR).agg(cautions=gathered("caution"))
    return rows.join(texts, on=LAKE_YEAR, how="left")


def exceeds(known: pl.Expr, complete: pl.Expr, limit: float) -> pl.Expr:
    """A lower bound above the limit settles the question. One below it does not."""
    return pl.when(known > limit).then(True).when(complete & known.is_not_null()).then(False)


def judge(rows: pl.DataFrame, threshold: float, numeric_limit: float) -> pl.DataFrame:
    """Adds Y/P, P/B, the exploitation rates and both verdicts to each lake-year.

    `known_kg_ha`, `known_adults` and `known_fish` (of adult length) are the known harvest: all of it when `complete`.
    """
    production = pl.when(col("production_kg_ha") > 0).then("production_kg_ha")
    ratio = col("known_kg_ha") / production
    rate = col("known_adults") / col("adults")
    return rows.with_columns(
        p_over_b=col("production_kg_ha") / col("biomass_kg_ha"),
        replacement_years=col("biomass_kg_ha") / production,
        y_over_p=pl.when("complete").then(ratio),
        y_over_p_minimum=pl.when(~col("complete")).then(ratio),
        exploitation_rate=pl.when("complete").then(col("known_fish") / col("adults")),
        adult_exploitation_rate=pl.when("complete").then(rate),
        overharvested=exceeds(ratio, col("complete"), threshold),
        over_numeric_limit=exceeds(rate, col("complete"), numeric_limit),
    )


def compare_methods(rows: pl.DataFrame, threshold: float) -> pl.DataFrame:
    """A verdict is unsettled when the other method falls on the other side of the threshold."""
    ratio = col("other_known_kg_ha") / pl.when(col("other_production_kg_ha") > 0).then("other_production_kg_ha")
    apart = (pl.coalesce("y_over_p", "y_over_p_minimum") > threshold) != (ratio > threshold)
    judged = col("overharvested").is_not_null() | apart
    return rows.with_columns(other_y_over_p=pl.when("complete").then(ratio), unsettled=pl.when(judged).then(apart))


def median_biomass(rows: pl.DataFrame) -> float | None:
    """The median B, in kg/ha, of the lake-years that have a Y/P; None if none has."""
    return rows.select(col("biomass_kg_ha").filter(col("y_over_p").is_not_null()).median()).item()


def quadrant_cases(over: Any, low: Any) -> dict[str, Any]:
    """How far each quadrant holds, from 0 to 1. Takes columns or arrays in which 1 is true and 0 false."""
    cases = (over * low, over * (1 - low), (1 - over) * low, (1 - over) * (1 - low))
    return dict(zip(QUADRANTS, cases, strict=True))


def quadrant(reference: float | None, threshold: float) -> pl.Expr:
    """The colour of a lake-year's quadrant, or null without a Y/P. Biomass under `reference` (kg/ha) is low."""
    over, low = col("y_over_p") > threshold, col("biomass_kg_ha") < pl.lit(reference, dtype=pl.Float64)
    cases = quadrant_cases(over.cast(pl.Int8), low.cast(pl.Int8))
    return pl.coalesce(say(case == 1, name) for name, case in cases.items())


def period_of(year: int, starts: Sequence[int], length: int) -> tuple[int, int]:
    """The first and last year of the period that holds `year`. Outside `starts`, periods are `length` years."""
    if starts[0] <= year < starts[-1]:
        return max(s for s in starts if s <= year), min(s for s in starts if s > year) - 1
    anchor = starts[0] if year < starts[0] else starts[-1]
    first = anchor + (year - anchor) // length * length
    return first, first + length - 1


def by_year_and_period(rows: pl.DataFrame, starts: Sequence[int], length: int) -> pl.DataFrame:
    """Each lake-year twice: once in its year, and once in its period."""
    spans = [("year", year, year, year) for year in rows["year"].unique()]
    spans += [("period", year, *period_of(year, starts, length)) for _, year, _, _ in spans]
    schema = {"span": pl.String, "year": pl.Int64, "first_year": pl.Int64, "last_year": pl.Int64}
    return rows.join(pl.DataFrame(spans, schema=schema, orient="row"), on="year")


SPAN = ("span", "first_year", "last_year")


def count_quadrants(spanned: pl.DataFrame) -> pl.DataFrame:
    """The lake-years in each quadrant, and their percentage, for each span of `by_year_and_period`."""
    counts = spanned.drop_nulls("quadrant").group_by(*SPAN, "quadrant").len("lake_years")
    every = counts.select(SPAN).unique().join(pl.DataFrame({"quadrant": list(QUADRANTS)}), how="cross")
    counts = every.join(counts, on=[*SPAN, "quadrant"], how="left").with_columns(col("lake_years").fill_null(0))
    return counts.with_columns(percent=100 * col("lake_years") / col("lake_years").sum().over(SPAN))


def compare_rules(spanned: pl.DataFrame, cautious: float, usual_rate: float, limit: float) -> pl.DataFrame:
    """Both rules on the same lake-years: those with a Y/P. The P/B shares use all that have a P."""
    judged = col("y_over_p").is_not_null()

    def percent(test: pl.Expr) -> pl.Expr:
        return 100 * test.sum() / test.count()

    return (
        spanned.drop_nulls("production_kg_ha")
        .group_by(SPAN)
        .agg(
            with_production=pl.len(),
            with_y_over_p=judged.sum(),
            overharvested_percent=percent(col("overharvested").filter(judged)),
            over_cautious_percent=percent(col("y_over_p") > cautious),
            over_numeric_limit_percent=percent(col("over_numeric_limit").filter(judged)),
            median_y_over_p=col("y_over_p").median(),
            median_angling_yield_kg_ha=col("angling_yield_kg_ha").filter(judged).median(),
            median_tribal_yield_kg_ha=col("tribal_yield_kg_ha").filter(judged).median(),
            p_over_b_above_usual_percent=percent(col("p_over_b") > usual_rate),
            p_over_b_above_limit_percent=percent(col("p_over_b") > limit),
        )
    )


def count_levels(spanned: pl.DataFrame) -> pl.DataFrame:
    """For each span, the lake-years with a P by whose key and regression they used: their own, or borrowed."""
    estimated = spanned.drop_nulls("production_kg_ha")
    return pl.concat(
        estimated.group_by(*SPAN, level=f"{fit}_level").len("lake_years").with_columns(fit=pl.lit(fit))
        for fit in ("age_key", "length_weight")
    )
