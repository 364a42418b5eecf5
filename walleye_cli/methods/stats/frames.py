"""Frame helpers that the methods share."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from walleye_cli.messages import LINE


def totals(frame: pl.DataFrame, by: Sequence[str], **terms: pl.Expr) -> pl.DataFrame:
    """Sums by group, sorted, and the same to the last bit whatever the row order or thread count.

    Floating-point sums depend on their order, which a parallel group-by does not fix. Null adds 0.
    """
    return _totals(frame, by, terms, shuffled=True)


def totals_in_order(table: pl.DataFrame, by: Sequence[str], **terms: pl.Expr) -> pl.DataFrame:
    """Sums by group, sorted, added in the order of the rows. For a stored table with a key, whose order is fixed."""
    return _totals(table, by, terms, shuffled=False)


def _totals(frame: pl.DataFrame, by: Sequence[str], terms: Mapping[str, pl.Expr], shuffled: bool) -> pl.DataFrame:
    rows = frame.select(*by, **{name: term.cast(pl.Float64).fill_null(0) for name, term in terms.items()})
    if rows.is_empty():
        return rows
    # The order is the same as by the columns one after another, but a struct of them sorts faster.
    rows = rows.sort(pl.struct(*by, *(terms if shuffled else ())), maintain_order=True)
    new_group = pl.any_horizontal(pl.col(key).ne_missing(pl.col(key).shift()) for key in by)
    starts = rows.select(pl.arg_where(new_group | (pl.int_range(pl.len()) == 0))).to_series().to_numpy()
    sums = [pl.Series(name, np.add.reduceat(rows[name].to_numpy(), starts)) for name in terms]
    return rows.select(by)[starts].hstack(sums)


def say(when: pl.Expr, text: str, *values: pl.Expr | str) -> pl.Expr:
    """A message where the condition holds, else null. Each {} takes a value."""
    return pl.when(when).then(pl.format(text, *values) if values else pl.lit(text))


def joined(*messages: pl.Expr | str) -> pl.Expr:
    """One cell with the messages that are not null; null when there are none."""
    text = pl.concat_str(messages, separator=LINE, ignore_nulls=True)
    return pl.when(text != "").then(text)


def whole(value: pl.Expr | str) -> pl.Expr:
    """A number rounded for a message."""
    return (pl.col(value) if isinstance(value, str) else value).round().cast(pl.Int64, strict=False)


def length_bin(width_mm: int) -> pl.Expr:
    """The lower edge of a fish's bin, worked on integers so that none slips."""
    return ((pl.col("length_mm") * 10**6).round().cast(pl.Int64) // (10**6 * width_mm) * width_mm).alias(
        "length_bin_mm"
    )


def floats(column: pl.Series) -> np.ndarray:
    """A column as an array in which null is NaN."""
    return column.cast(pl.Float64).fill_null(np.nan).to_numpy()
