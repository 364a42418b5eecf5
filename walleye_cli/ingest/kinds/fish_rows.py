"""Layouts in which a row is not one group of fish: a count for each sex, or a row for each annulus."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.ingest.columns import cells
from walleye_cli.ingest.columns.fields import define, tally
from walleye_cli.ingest.formats import limits
from walleye_cli.ingest.kind import USABLE, Parsed, Rule, set_aside
from walleye_cli.messages import with_remedy

col = pl.col
_SEX_COUNTED = {"males": "M", "females": "F", "unsexed": None, "immature": None}
_ONE_FISH = ("wbic", "name", "year", "date", "gear", "fish_id", "length_mm", "age", "sex", "weight_g", "age_source")
VOCABULARY = (
    *(
        tally(name, f"Number of {name if sex else f'{name} fish'} of this length", limits.FISH_PER_ROW, telling=True)
        for name, sex in _SEX_COUNTED.items()
    ),
    define("annulus", int, "Which annulus the row is, where a fish has a row for each", cells.whole, low=0),
)
BY_SEX = " ".join(_SEX_COUNTED)
_BY_SEX_SUM = pl.sum_horizontal(list(_SEX_COUNTED))


def rules(parsed: Parsed) -> Iterator[Rule]:
    if parsed.has(*_SEX_COUNTED):
        yield (
            ["count"],
            col("count") < _BY_SEX_SUM,
            with_remedy("the sexes add up to more than the count", "Correct one of them"),
        )
        both = col("sex").is_not_null() & (_BY_SEX_SUM > 0)
        yield ["sex"], both, with_remedy("it has a sex, and also a count for each sex", "Remove one of them")


def split_sexes(parsed: Parsed) -> None:
    """Make a record of each sex that a row counts. What a `count` beside them has left over is unsexed."""
    if not parsed.has(*_SEX_COUNTED):
        return
    rows = parsed.rows
    tallied = USABLE & col("sex").is_null()
    rows = set_aside(rows, tallied & (col("count").fill_null(_BY_SEX_SUM) == 0), "not data", "no fish of this length")
    counts = [(col(name), sex) for name, sex in _SEX_COUNTED.items()] + [(col("count") - _BY_SEX_SUM, None)]
    parts = [
        rows.filter(tallied & (count > 0)).with_columns(count=count, sex=pl.lit(sex, dtype=pl.String))
        for count, sex in counts
    ]
    parsed.rows = pl.concat([rows.filter(~tallied), *parts]).sort("row", maintain_order=True)


def fold_annuli(parsed: Parsed) -> None:
    """Keep one row of each fish that has a row for each annulus: that of its last."""
    if not parsed.has("annulus"):
        return
    alike = [name for name in (*_ONE_FISH, "category") if name in parsed.rows.columns]
    # Fish that are alike and have no numbers are told apart by order: the second row of annulus 1 is a second fish.
    rows = parsed.rows.with_columns(nth=pl.int_range(pl.len()).over(*alike, "annulus"))
    earlier = col("annulus") < col("annulus").max().over(*alike, "nth")
    reason = "an earlier annulus of a fish that is counted in another row"
    rows = set_aside(rows, earlier, "duplicate", reason).drop("nth")
    # If most rows left are still of earlier annuli, each has its back-calculated length, and not the length at capture.
    inner = col("annulus") < col("age")
    if (rows.filter(USABLE).select(inner.mean()).item() or 0) >= 0.5:
        rows = set_aside(rows, inner, "duplicate", reason)
    parsed.rows = rows
