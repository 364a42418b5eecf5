"""A number of fish that is another figure: a running total, the total of several rows or lakes, or a density."""

import math
from dataclasses import replace
from functools import partial

import polars as pl

from walleye_cli.ingest.kind import USABLE, Parsed, set_aside
from walleye_cli.ingest.meanings.meaning import Meaning
from walleye_cli.ingest.meanings.shapes import RARE, beyond_chance, chance_of_equal, never_falls
from walleye_cli.messages import with_remedy
from walleye_cli.reasons import reading
from walleye_cli.units import HA_PER_ACRE

col = pl.col
_FIGURES = {"harvested": "harvest_totals", "adults": "population_estimates", "age0_population": "age0_estimates"}
_BESIDE = ("caught", "hours", "targeted_hours")
_WITHIN_A_SEASON = ("month", "date", "day_type", "part")
# Densities are seldom above this, and whole lakes' numbers seldom below it.
_FEW = {"harvested": 5, "adults": 20, "age0_population": 100}


def _present(parsed: Parsed, *names: str) -> list[str]:
    return [name for name in names if name in parsed.rows.columns]


def _season(parsed: Parsed) -> list[str]:
    """The columns that the rows of one telling of a lake-year share."""
    return _present(parsed, "wbic", "year", "fishery", "version", "labelled_total", "category")


def _time() -> pl.Expr:
    """A row's place in its season, which may run from April to March."""
    return pl.coalesce(col("date").cast(pl.Int64), (col("month") + 8) % 12)


def _running_groups(figure: str, parsed: Parsed) -> tuple[list[str | pl.Expr], pl.Series]:
    """The rows whose figure never falls, and the group that it runs through: the season, or else each part of it.

    Of the orders that n different figures could come in, 1 in n! never falls.
    """
    fish, answered = col(figure), bool(parsed.rule.meanings.get("running_total"))
    steps = pl.min_horizontal(fish.drop_nulls().n_unique(), _time().n_unique()).cast(pl.Float64)
    ln_factorial = steps * steps.log() - steps + (2 * math.pi * steps).log() / 2
    rises = never_falls(fish, _time())
    for parts in ([], _present(parsed, "part", "day_type")):
        group: list[str | pl.Expr] = [*_season(parsed), col("date").is_null().alias("undated"), *parts]
        found = beyond_chance(rises, -ln_factorial, USABLE.all() & (steps > 1), group, parsed.rows, answered)
        if found.any():
            break
    return group, found


def _take_differences(figure: str, parsed: Parsed, where: pl.Series) -> None:
    group, _ = _running_groups(figure, parsed)
    for name in (figure, *_present(parsed, *_BESIDE, "distance_miles")):
        gain = col(name) - col(name).forward_fill().shift().fill_null(0)
        # A distance that stands still is each night's own.
        runs_too = (gain.fill_null(0) >= 0).all() & (col(name).n_unique() > 1)
        own = pl.when(runs_too).then(gain).otherwise(name).over(group, order_by=[_time(), "row"])
        parsed.rows = parsed.rows.with_columns(pl.when(where).then(own).otherwise(name).alias(name))


def _repeating_groups(parsed: Parsed) -> tuple[list[str], pl.Series]:
    """The rows that all give one harvest, and the widest of season, part, month and night within which they do."""
    fish, answered = col("harvested"), bool(parsed.rule.meanings.get("total_on_each_part"))
    parts = pl.struct(_WITHIN_A_SEASON).n_unique()
    same, ln_chance = fish.n_unique() == 1, (parts - 1) * chance_of_equal(fish.max()).log()
    could = USABLE.all() & (parts > 1) & (fish.max() > 0)
    for shared in ([], ["part"], ["month"], ["month", "date"], ["month", "day_type"]):
        group = [*_season(parsed), "survey", *shared]
        if (found := beyond_chance(same, ln_chance, could, group, parsed.rows, answered)).any():
            break
    return group, found


def _count_total_once(parsed: Parsed, where: pl.Series) -> None:
    """Keep a group's first row, as that of the whole. Hours and catches that are each part's own are added up."""
    group, _ = _repeating_groups(parsed)
    later = where & parsed.rows.select(~pl.struct(group).is_first_distinct()).to_series()

    def differs(name: str) -> pl.Expr:
        return pl.lit(where) & (col(name).n_unique().over(group) > 1)

    rows = parsed.rows.with_columns(
        *(pl.when(~differs(name)).then(name) for name in (*_WITHIN_A_SEASON, "half", "se")),
        *(pl.when(differs(name)).then(col(name).sum().over(group)).otherwise(name) for name in _BESIDE),
    )
    parsed.rows = set_aside(rows, pl.lit(later), "duplicate", "the same total is in an earlier row")


def _lake_totals(figure: str, parsed: Parsed) -> pl.DataFrame:
    """The rows, with their lake-year's `total`. `once` is true on one row of each lake-year."""
    season = _season(parsed)
    total = (col(figure).sum() if figure == "harvested" else col(figure).max()).over(season)
    return parsed.rows.with_columns(total=pl.when(USABLE).then(total), once=pl.struct(season).is_first_distinct())


def _same_total(parsed: Parsed) -> list[str]:
    return [*(name for name in _season(parsed) if name != "wbic"), "total"]


def _on_several_lakes(figure: str, parsed: Parsed) -> pl.Series:
    """Lakes of one year with the same total, other than the members of a listed chain.

    With n lakes in the year, N lake-years in the file and a chance p of equal totals, the number of sets of k lakes
    that would be equal by accident is at most N (n - 1)^(k-1) p^(k-1) / k. Equal errors make p ten times smaller.
    """
    same, once = _same_total(parsed), col("once") & (col("total") > 0)
    errors = [col(name) for name in _present(parsed, "se", "cv") if parsed.has(name)]
    error = pl.coalesce(errors) if errors else pl.lit(None, pl.Float64)
    rows = _lake_totals(figure, parsed).with_columns(error=error)
    rows = rows.with_columns(k=col("water").n_unique().over(same), n=once.sum().over(same[:-1]), all=once.sum())
    errors_agree = (col("error").drop_nulls().n_unique() <= 1).over(same) | (figure == "harvested")
    p = chance_of_equal(col("total"))
    p = pl.when(col("error").is_not_null() & (p < 0.01)).then(p / 10).otherwise(p)
    by_accident = col("all") * ((col("n") - 1) * p) ** (col("k") - 1) / col("k")
    found = (col("k") > 1) & (p < 0.01) & errors_agree & (by_accident < RARE)
    return rows.select(found & col("listed_ha").is_not_null().all().over(same)).to_series()


def _share_by_area(figure: str, parsed: Parsed, where: pl.Series) -> None:
    all_ha = col("listed_ha").filter("once").sum().over(_same_total(parsed))
    share = _lake_totals(figure, parsed).select(col("listed_ha") / all_ha).to_series()
    _scale(figure, parsed, where, pl.lit(share))
    parsed.caution(pl.lit(where), reading.SHARED_BY_AREA())


def _scale(figure: str, parsed: Parsed, where: pl.Series, factor: pl.Expr) -> None:
    """Multiply a figure and its error. What was worked out from it, the area covered, no longer holds."""
    parsed.rows = parsed.rows.with_columns(
        *(pl.when(where).then(col(name) * factor).otherwise(name) for name in _present(parsed, figure, "se")),
        *(pl.when(~where).then(name) for name in _present(parsed, "covered_area_ha")),
    )


def _like_a_density(figure: str, parsed: Parsed) -> pl.Series:
    """Totals of a few fish with a fraction, in most of the file or of one year. One is enough among estimates.

    About 1 creel in 20 does find a harvest that small.
    """
    total, counted = col("total"), col("once") & (col("total") > 0)
    totals, few = total.filter(counted), _FEW[figure]
    fraction = (total - total.round()).abs() > 1e-6
    small = (totals.median() < few) & (totals.max() < 10 * few)
    rows = _lake_totals(figure, parsed)
    if figure == "harvested":
        enough = (totals.len() > 1) | (col("fishery") == "tribal").all()
        of_a_year = (totals.len() > 3) & (totals.max() < few) & fraction.any()
        found = (small & fraction.any() & enough).over("fishery") | of_a_year.over("fishery", "year")
    else:
        found = small & (fraction.any() | (totals.len() > 2)) | (fraction & (total < few))
        found |= (small & fraction.any()).over("year")
    if parsed.rule.meanings.get("per_acre") or parsed.rule.meanings.get("per_hectare"):
        found |= totals.max() < 10 * few
    return rows.select(USABLE & found).to_series()


def _times_area(figure: str, ha_per_unit: float, parsed: Parsed, where: pl.Series) -> None:
    why = with_remedy("the figure is a density, and the lake has no area", "Add the lake to the lake list")
    parsed.rows = set_aside(parsed.rows, pl.lit(where) & col("listed_ha").is_null(), "bad row", why)
    _scale(figure, parsed, where, col("listed_ha") / ha_per_unit)


def _density(figure: str, kind: str) -> Meaning:
    per_acre = Meaning(
        "per_acre",
        kind,
        figure,
        partial(_like_a_density, figure),
        seen="is too small for a whole lake's fish, and looks like a density, such as fish per acre",
        usual="It is the number in the whole lake",
        other="It is fish per acre, and is multiplied by the lake's area",
        reread=partial(_times_area, figure, HA_PER_ACRE),
        step="lakes",
    )
    other = "It is fish per hectare, and is multiplied by the lake's area"
    per_ha = replace(per_acre, name="per_hectare", other=other, reread=partial(_times_area, figure, 1.0))
    return replace(per_acre, rivals=[per_ha])


MEANINGS = [
    *(
        Meaning(
            "running_total",
            kind,
            figure,
            partial(lambda figure, parsed: _running_groups(figure, parsed)[1], figure),
            seen="never falls from one date to the next, as a running total does",
            usual="Each row has its own fish, and they add up",
            other="It is the total to date, so each row adds only its rise",
            reread=partial(_take_differences, figure),
            step="lakes",
        )
        for figure, kind in (("harvested", "harvest_totals"), ("age0_caught", "age0_surveys"))
    ),
    Meaning(
        "total_on_each_part",
        "harvest_totals",
        "harvested",
        lambda parsed: _repeating_groups(parsed)[1],
        seen="repeats one figure on each part of a season, month or night, as if it were their total",
        usual="Each row has its own fish, and they add up",
        other="It is the total of those rows, and counts once",
        reread=_count_total_once,
        step="lakes",
    ),
    *(_density(figure, kind) for figure, kind in _FIGURES.items()),
    *(
        Meaning(
            "total_of_several_lakes",
            kind,
            figure,
            partial(_on_several_lakes, figure),
            seen="gives several lakes the same figure in one year, as if it were the total of a chain",
            usual="Each lake has its own figure",
            other="It is the total of those lakes, and is shared among them by area",
            reread=partial(_share_by_area, figure),
            step="lakes",
        )
        for figure, kind in _FIGURES.items()
    ),
]
