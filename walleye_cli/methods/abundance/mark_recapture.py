"""Mark-recapture estimates, by length class (Hansen, Beard and Hewett 2000).

    Chapman, one sample        N = (M + 1)(n + 1) / (m + 1) - 1
    Bailey, one sample         N = M (n + 1) / (m + 1)
    Schnabel, several samples  N = sum(n M) / (sum(m) + 1)

    N  fish in the lake
    M  marked fish at large: those marked, less those speared before the sample
    n  fish examined for marks
    m  marked fish among them

Fish speared between marking and recapture are added back to N. The classes' estimates add, as do their variances.
"""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.messages import run_together, worded
from walleye_cli.methods.stats.frames import joined, say, totals
from walleye_cli.reasons import stock as why
from walleye_cli.schema import LAKE_YEAR

col = pl.col
COUNTS = ("marked", "examined", "recaptured", "removed", "removed_marked")
_Z_95 = 1.959964


def chapman(marked: Any, examined: Any, recaptured: Any) -> tuple[Any, Any]:
    """Chapman's (1951) estimate of a population and its variance (Seber 2002). Takes numbers, arrays or columns."""
    M, n, m = marked * 1.0, examined * 1.0, recaptured * 1.0
    estimate = (M + 1) * (n + 1) / (m + 1) - 1
    variance = (M + 1) * (n + 1) * (M - m) * (n - m) / ((m + 1) ** 2 * (m + 2))
    return estimate, variance


def bailey(marked: Any, examined: Any, recaptured: Any) -> tuple[Any, Any]:
    """Bailey's (1951) estimate of a population and its variance. Takes numbers, arrays or columns."""
    M, n, m = marked * 1.0, examined * 1.0, recaptured * 1.0
    estimate = M * (n + 1) / (m + 1)
    variance = M**2 * (n + 1) * (n - m) / ((m + 1) ** 2 * (m + 2))
    return estimate, variance


def schnabel(examined_times_marked: Any, recaptured: Any) -> tuple[Any, Any]:
    """Schnabel's (1938) estimate with Chapman's correction, and its variance for Poisson recaptures (Ricker 1975).

    The arguments are sum(n M) and sum(m) over the samples, where M is the marks at large before each.
    """
    estimate = examined_times_marked / (recaptured + 1)
    variance = estimate**2 / (recaptured + 1)
    return estimate, variance


def _classed(fish: pl.DataFrame, edges_mm: Sequence[float]) -> pl.DataFrame:
    order = pl.sum_horizontal(pl.lit(0), *(col("length_mm") >= edge for edge in edges_mm))
    return fish.with_columns(order=order.cast(pl.Int64))


def _class_names(edges_mm: Sequence[float]) -> dict[int, str]:
    if not edges_mm:
        return {0: "all"}
    inner = [worded("{mm:bare}-{mm}", low, high) for low, high in itertools.pairwise(edges_mm)]
    return dict(enumerate([worded("under {mm}", edges_mm[0]), *inner, worded("{mm} and over", edges_mm[-1])]))


def classes_from_catch(
    marking: pl.DataFrame, speared: pl.DataFrame, edges_mm: Sequence[float], run: int = 1
) -> pl.DataFrame:
    """M, n and m by length class. Run 1 estimates adults; run 2, all fish.

    `speared` holds the fish checked for marks. Those not checked need no correction, since taking
    marked and unmarked fish in proportion leaves m/n as it was.
    """
    fish = marking.filter("adult") if run == 1 else marking
    this_run = (col("run") == run) & col("mark_found").is_not_null()
    fish = fish.with_columns(
        began=col("date").min().over(LAKE_YEAR),
        run_began=col("date").filter(this_run).min().over(LAKE_YEAR),
        run_ended=col("date").filter(this_run).max().over(LAKE_YEAR),
    )
    at_large = (col("run") < run) & (col("date") <= col("run_ended")).fill_null(True)
    newly_marked = at_large & col("mark_given").fill_null(True) & ~col("mark_found").fill_null(False)
    by = [*LAKE_YEAR, "order"]
    counts = totals(
        _classed(fish, edges_mm),
        by,
        marked=col("fish") * newly_marked,
        examined=col("fish") * this_run,
        recaptured=col("fish") * (this_run & col("mark_found")),
        assumed=col("fish") * (newly_marked & col("mark_given").is_null()),
    )
    window = fish.select(*LAKE_YEAR, "began", "run_began").unique()
    between = (col("first_night") >= col("began")) & (col("last_night") < col("run_began"))
    taken = _classed(speared.join(window, on=LAKE_YEAR).filter(between), edges_mm)
    removed = totals(taken, by, removed=col("count"), removed_marked=col("count") * col("mark_found"))
    counts = counts.join(removed, on=by, how="full", coalesce=True).with_columns(col(COUNTS).fill_null(0))
    surveyed = (col("marked") > 0).any().over(LAKE_YEAR) & (col("examined") > 0).any().over(LAKE_YEAR)
    assumed = (col("assumed") > 0).any().over(LAKE_YEAR)
    return counts.filter(surveyed & (col("marked") + col("examined") + col("removed") > 0)).select(
        *by,
        *COUNTS,
        length_class=col("order").replace_strict(_class_names(edges_mm), return_dtype=pl.String),
        group=pl.lit(""),
        estimator=pl.lit("Chapman"),
        flags=why.MARKS_ASSUMED.where(assumed),
    )


def speared_and_checked(harvested_fish: pl.DataFrame, harvest_totals: pl.DataFrame) -> pl.DataFrame:
    """Speared fish that were checked for marks, with the first and last night each could be from."""
    tribal = col("fishery") == "tribal"
    seasons = harvest_totals.filter(tribal).group_by(LAKE_YEAR)
    nights = seasons.agg(first_night=col("date").min(), last_night=col("date").max())
    checked = harvested_fish.filter(tribal & col("mark_found").is_not_null())
    return checked.join(nights, on=LAKE_YEAR, how="left").with_columns(
        first_night=pl.coalesce("date", "first_night"), last_night=pl.coalesce("date", "last_night")
    )


def join_thin_classes(classes: pl.DataFrame, min_recaptures: int) -> pl.DataFrame:
    """The estimate and variance of each class, after joining those that have too few recaptures.

    Such a class joins the next longer one, and the longest joins the one below. Classes join
    within their `group`, such as a sex, unless the whole group has too few.
    """
    classes = classes.sort(*LAKE_YEAR, "order")
    joins: list[int] = []
    for _, survey in itertools.groupby(classes.select(*LAKE_YEAR, "group", "recaptured").rows(), key=lambda r: r[:2]):
        groups = [[row[3] for row in rows] for _, rows in itertools.groupby(survey, key=lambda row: row[2])]
        joins += _joined_numbers(groups, min_recaptures)
    classes = classes.with_columns(order=pl.Series(joins, dtype=pl.Int64))
    by = [*LAKE_YEAR, "order"]
    names = classes.group_by(by).agg("length_class", col("flags").first(), col("estimator").max())
    added = [run_together(parts, " + ") for parts in names["length_class"].to_list()]
    names = names.with_columns(length_class=pl.Series(added, dtype=pl.String))
    joined_up = totals(classes, by, **{name: col(name) for name in COUNTS}).join(names, on=by)
    M, n, m = col("marked") - col("removed_marked"), col("examined"), col("recaptured")
    # For several samples, `marked` is their marks at large averaged by their size, so M n is sum(n M).
    estimate, variance = (
        pl.when(col("estimator") == "Schnabel").then(several).otherwise(single)
        for several, single in zip(schnabel(M * n, m), chapman(M, n, m), strict=True)
    )
    return joined_up.with_columns(estimate=estimate + col("removed"), variance=variance)


def _joined_numbers(groups: Sequence[Sequence[float]], min_recaptures: int) -> list[int]:
    """For each class of one survey, the joined class that it goes into, from 1. `groups` has their recaptures."""
    filling, recaptures = 1, 0.0
    numbers: list[int] = []
    for group in groups:
        first = filling
        for recaptured in group:
            numbers.append(filling)
            recaptures += recaptured
            if recaptures >= min_recaptures - 1e-9:
                filling, recaptures = filling + 1, 0.0
        if filling > first:  # The group filled a class, which takes its leftover classes too.
            numbers, recaptures = [min(number, filling - 1) for number in numbers], 0.0
    last_filled = max(filling - 1, 1)
    return [min(number, last_filled) for number in numbers]


def sum_classes(classes: pl.DataFrame, min_recaptures: int) -> pl.DataFrame:
    """Add up each lake-year's classes into `computed` and `computed_se`, or give the `failure` that prevents it."""
    at_large, one_sample = col("marked") - col("removed_marked"), col("estimator") == "Chapman"
    sums = totals(
        classes,
        LAKE_YEAR,
        estimate=col("estimate"),
        variance=col("variance"),
        recaptured=col("recaptured"),
        examined=col("examined"),
        impossible=(col("recaptured") > col("examined") + 1e-9) | ((col("recaptured") > at_large + 1e-9) & one_sample),
    ).join(classes.select(*LAKE_YEAR, "flags").unique(), on=LAKE_YEAR)
    failure = pl.coalesce(
        why.RECAPTURES_IMPOSSIBLE.where(col("impossible") > 0),
        why.NO_RECAPTURES.where(col("recaptured") == 0),
    )
    few = col("recaptured").is_between(0, min_recaptures, closed="none")
    return sums.select(
        *LAKE_YEAR,
        computed=pl.when(failure.is_null()).then("estimate"),
        computed_se=pl.when(failure.is_null()).then(col("variance").sqrt()),
        failure=failure,
        flags=joined(
            "flags",
            why.FEW_RECAPTURES.where(few, min_recaptures),
            why.ALL_RECAPTURES.where(col("recaptured") == col("examined")),
        ),
    )


def choose(supplied: pl.DataFrame, computed: pl.DataFrame, max_cv: float) -> pl.DataFrame:
    """A supplied estimate wins over a computed one. Neither is used when it is too imprecise."""
    both = supplied.select(*LAKE_YEAR, supplied="adults", supplied_se="se").join(
        computed, on=LAKE_YEAR, how="full", coalesce=True
    )

    def imprecise(name: str) -> pl.Expr:
        cv = (col(f"{name}_se") / col(name)).round(9)
        return why.ESTIMATE_IMPRECISE.where(cv > max_cv, pl.lit(name), cv.round(3), max_cv)

    use_supplied = col("supplied").is_not_null() & imprecise("supplied").is_null()
    use_computed = ~use_supplied & col("computed").is_not_null() & imprecise("computed").is_null()
    both = both.with_columns(
        adults=pl.when(use_supplied).then("supplied").when(use_computed).then("computed"),
        adults_se=pl.when(use_supplied).then("supplied_se").when(use_computed).then("computed_se"),
        source=pl.coalesce(say(use_supplied, "supplied"), say(use_computed, "computed")),
    )
    # The estimate is skewed and cannot be negative, so its interval is log-normal (Burnham et al. 1987):
    # N / C to N C, where C = exp(1.96 sqrt(ln(1 + CV^2))).
    cv = col("adults_se") / col("adults")
    factor = (_Z_95 * (cv**2).log1p().sqrt()).exp()
    apart = (col("supplied") / col("computed")).log().abs() > np.log(1.5)
    return both.with_columns(
        adults_low=col("adults") / factor,
        adults_high=col("adults") * factor,
        reason=pl.when(col("adults").is_null()).then(joined(imprecise("supplied"), imprecise("computed"), "failure")),
        flags=joined(
            pl.when(use_computed).then(joined(imprecise("supplied"), "flags")),
            why.ESTIMATES_APART.where(use_supplied & apart),
        ),
    )
