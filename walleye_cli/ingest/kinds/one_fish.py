"""How many fish a row stands for: counts of 0, and one fish listed several times."""

import numpy as np
import polars as pl

from walleye_cli.ingest.kind import USABLE, Parsed, set_aside
from walleye_cli.ingest.questions import Answer, OpenPoint, read_column
from walleye_cli.ingest.unreadable import Unreadable, column_answers
from walleye_cli.reasons import reading
from walleye_cli.text import quoted

col = pl.col
_PLACE = ["wbic", "name", "year"]
_SERIAL_ROWS, _FISH_TO_MATCH = 10, 5
_MOSTLY = 0.7
_BEST_AGE_FIRST = {"otolith": 0, "spine": 1, "scale": 3}


def numbers_the_fish(counts: pl.Series) -> bool:
    """Whether these values run 1, 2, 3, as a fish's number does and a tally does not."""
    return len(counts) > 1 and (_is_serial(counts) or _runs_and_starts_again(counts))


def _is_serial(counts: pl.Series) -> bool:
    return bool((np.diff(counts.sort().to_numpy()) == 1).all())


def _runs_and_starts_again(counts: pl.Series) -> bool:
    step = counts.diff().drop_nulls()
    goes_on, starts_again = step == 1, counts[1:] == 1
    return goes_on.sum() >= _MOSTLY * len(step) and (goes_on | starts_again).sum() >= 0.9 * len(step)


def refuse_serial_count(parsed: Parsed) -> None:
    """Stop if the column read as a count of fish is really a row number."""
    counts = parsed.rows["count"]
    if len(counts) >= _SERIAL_ROWS and not counts.has_nulls() and _is_serial(counts):
        raise Unreadable(
            f"{parsed.name}, column {quoted(parsed.headers['count'])}: it runs 1, 2, 3 like a serial number, but "
            "its header means a count of fish. Rename it, or list it in ignore_columns in walleye.toml.",
            column_answers(parsed.headers["count"]),
        )


def ask_if_count_numbers_the_fish(parsed: Parsed) -> None:
    """A count that runs 1, 2, 3 and starts again, as with each net, is read as the fish's number, and is open."""
    counts = parsed.rows["count"].drop_nulls()
    if len(counts) < _FISH_TO_MATCH or "count" in parsed.rule.columns or not _runs_and_starts_again(counts):
        return
    header = parsed.headers["count"]
    number = Answer("It numbers the fish, and each row is one fish", {"ignore_columns": [header]})
    answers = [number, read_column(header, "count", "The fish that the row stands for")]
    samples = [str(count) for count in counts.head(5)]
    parsed.ask(OpenPoint("column", header, "runs 1, 2, 3, so is not read as a count", answers, number, samples))
    parsed.rows = parsed.rows.with_columns(count=pl.lit(None, dtype=pl.Int64))
    parsed.mapping = [line for line in parsed.mapping if line != f"{header} -> count"]
    parsed.not_read.append(header)


def settle_counts(parsed: Parsed) -> None:
    """Decide what a blank or zero `count` means. A blank is one fish.

    A 0 is one fish in a file with a row for each fish, which is known by its repeated lengths. It is an empty bin in a
    tally, which is known by its counts above 1. A file that looks like both, or neither, is flagged.
    """
    zero = col("count") == 0
    if parsed.rows.select(zero.any()).item():
        no_catch = zero & col("length_mm").is_null()
        parsed.rows = set_aside(
            parsed.rows, no_catch, "not data", "a count of 0 with no length: nothing was caught", True
        )
        single = USABLE & col("length_upper_mm").is_null()
        alike = [name for name in (*_PLACE, "date", "gear", "sex", "found", "given") if name in parsed.rows.columns]
        repeats, several = (
            parsed.rows.filter(single)
            .select(
                (~pl.struct(*alike, "length_mm").is_first_distinct()).mean(),
                several=(col("count").filter(~zero) > 1).mean(),
            )
            .row(0)
        )
        listed, tallied = (repeats or 0) > 0.05, (several or 0) > 0.2
        described = [col(name).is_not_null() for name in ("age", "weight_g") if name in parsed.rows.columns]
        one_fish = single & pl.any_horizontal(pl.lit(not tallied), *described)
        if listed == tallied:
            choice = "an empty length bin" if tallied else "one fish"
            parsed.caution(zero & single, reading.COUNT_OF_ZERO(choice))
        parsed.rows = set_aside(parsed.rows, zero & ~one_fish, "not data", "a length bin with a count of 0")
    parsed.rows = parsed.rows.with_columns(col("count").fill_null(1).clip(lower_bound=1))


def fold_repeats(parsed: Parsed) -> None:
    """Rows of one fish, as for each reader or structure, become one row with the best of its ages."""
    rows = parsed.rows
    if parsed.has("fish_id"):
        rows, key = _numbered_by_id(rows)
    elif parsed.has("reader", "age_source"):
        rows, key = _numbered_by_reader(rows)
    else:
        return
    folded = col("number").is_not_null()
    if not rows.select(folded.any()).item():
        return
    rank = col("age_source").replace_strict(_BEST_AGE_FIRST, default=2, return_dtype=pl.Int8)
    order = [col("age").is_null(), rank, "row"]
    gained = [name for name in ("age", "weight_g", "sex", "mature", "length_mm") if name in rows.columns]
    parsed.rows = rows
    differ = folded & (col("age").drop_nulls().n_unique().over(key) > 1)
    parsed.caution(differ, reading.AGED_TWICE())
    rows = rows.with_columns(
        *(
            pl.when(folded).then(col(name).drop_nulls().first().over(key, order_by=order)).otherwise(name).alias(name)
            for name in gained
        ),
        again=folded & (pl.int_range(pl.len()).over(key) > 0),
    )
    rows = set_aside(rows, col("again"), "duplicate", "the same fish is in an earlier row")
    parsed.rows = rows.drop("number", "size", "again", "one_length", "lengths", strict=False)


def _numbered_by_id(rows: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """The rows with a `number` on those that share a `fish_id`, and the columns that then identify one fish."""
    number = pl.when(USABLE & (col("count") == 1)).then("fish_id")
    batch = [name for name in ("date", "gear") if name in rows.columns]
    rows = rows.with_columns(number=number, size=pl.len().over(*_PLACE, *batch, number))
    # Numbers that start again with each net are shared by fish of different lengths, and tell nothing.
    one_length = col("length_mm").drop_nulls().n_unique().over(*_PLACE, *batch, "number") <= 1
    shared = col("number").is_not_null() & (col("size") > 1)
    rows = rows.with_columns(one_length=one_length)
    trusted = (col("one_length").filter(shared).mean() >= 0.8).over(_PLACE)
    rows = rows.with_columns(number=pl.when(shared & col("one_length") & trusted).then("number"))
    return rows, [*_PLACE, *batch, "number"]


def _numbered_by_reader(rows: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """The rows with a `number` on those aged twice, and the columns that then identify one fish.

    Two readers who list the very same lengths have read the same fish. `lengths` is a checksum of a reader's list.
    """
    readers = [*_PLACE, "reader", "age_source"]
    aged = USABLE & col("age").is_not_null()
    lengths = (col("length_mm").hash() % 2**40 * col("count")).filter(aged).sum().over(readers)
    rows = rows.with_columns(lengths=lengths, size=col("length_mm").filter(aged).n_unique().over(readers))
    twice = pl.struct("reader", "age_source").filter(aged).n_unique().over(*_PLACE, "lengths") > 1
    nth = pl.int_range(pl.len()).over(*readers, "length_mm").cast(pl.String)
    rows = rows.with_columns(number=pl.when(aged & twice & (col("size") >= _FISH_TO_MATCH)).then(nth))
    return rows, [*_PLACE, "lengths", "length_mm", "number"]
