"""The general tests, as expressions. Each says on which rows it holds."""

from collections.abc import Sequence

import polars as pl

col = pl.col
# A lake-year, before names have been looked up.
PLACE = ("wbic", "name", "year")


def same_throughout(figure: str, group: Sequence[str | pl.Expr], rows: int = 2) -> pl.Expr:
    """The figure is the same on every row of a group that has at least so many `rows`."""
    return ((col(figure).n_unique() == 1) & (col(figure).count() >= rows)).over(group)


def never_falls(figure: str, group: Sequence[str | pl.Expr], order: str) -> pl.Expr:
    """In its group, taken in `order`, the figure is never less than the one before."""
    return (col(figure).sort_by(order, "row").drop_nulls().diff().fill_null(0) >= 0).all().over(group)
