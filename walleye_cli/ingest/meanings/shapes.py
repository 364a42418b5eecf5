"""The general tests, as expressions. Each says on which rows it holds."""

import math
from collections.abc import Sequence

import polars as pl

col = pl.col
# A lake-year, before names have been looked up.
PLACE = ("wbic", "name", "year")


def same_throughout(figure: str, group: Sequence[str | pl.Expr], rows: int = 2) -> pl.Expr:
    """The figure is the same on every row of a group that has at least so many `rows`."""
    return ((col(figure).n_unique() == 1) & (col(figure).count() >= rows)).over(group)


def never_falls(figure: pl.Expr, order: pl.Expr) -> pl.Expr:
    """Taken in `order`, the figure is never less than the one before. The caller says in which groups."""
    return (figure.sort_by(order, "row").drop_nulls().diff().fill_null(0) >= 0).all()


# A pattern is asked about if honest records would show it in fewer than this share of files.
RARE = 0.005


def chance_of_equal(figure: pl.Expr) -> pl.Expr:
    """The chance that another honest number of fish, of about this size, is the very same. Round ones often are.

    chance = step / (2 x figure), where the step is 1, or the 5, 10, 50 ... to which the figure seems rounded
    """
    step = pl.max_horizontal(1, *(pl.when(figure % size == 0).then(size) for size in (5, 10, 50, 100, 500, 1000)))
    return pl.when(figure >= 5).then(step / (2 * figure)).otherwise(1.0)


def beyond_chance(
    shows: pl.Expr, ln_chance: pl.Expr, could: pl.Expr, group: Sequence[str | pl.Expr], rows: pl.DataFrame,
    answered: bool = False,
) -> pl.Series:  # fmt: skip
    """The rows of the groups that show a pattern, where that is no accident. Each expression is one value a group.

    A group that `could` show it would do so honestly with the chance exp(`ln_chance`). Either one group is too
    unlikely, among so many, or nine tenths of them show it and are so together. If the user has `answered` that the
    file has this pattern, nine tenths are enough.
    """
    keyed = rows.with_columns(group_key=pl.struct(group).hash())
    groups = keyed.group_by("group_key").agg(shows=shows, ln_chance=ln_chance, could=could).filter("could")
    alone = col("ln_chance") + pl.len().log() < math.log(RARE)
    together = (col("shows").mean() >= 0.9) & ((col("ln_chance").filter("shows").sum() < math.log(RARE)) | answered)
    return keyed["group_key"].is_in(groups.filter(col("shows") & (alone | together))["group_key"].implode())
