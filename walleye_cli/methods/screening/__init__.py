"""Doubts: records that may be wrong, or that a verdict hangs on.

Each check gives rows of `DOUBT`. `factor` is what Y/P would be multiplied by without the record, or with
the expected value in its place.
Two doubts of one lake with the same `pair` are figures that are each in doubt only because of the other.
`kind` is the kind of input that is in doubt, where that is known.
"""

from collections.abc import Iterable
from typing import Any

import polars as pl

DOUBT = {
    "wbic": pl.Int64,
    "year": pl.Int64,
    "file": pl.String,
    "row": pl.Int64,
    "value": pl.Float64,
    "expected": pl.Float64,
    "reason": pl.String,
    "factor": pl.Float64,
    "pair": pl.String,
    "kind": pl.String,
}


def doubts(rows: Iterable[dict[str, Any]]) -> pl.DataFrame:
    """A table of `DOUBT` from rows that may lack some of its columns."""
    return pl.DataFrame([{name: row.get(name) for name in DOUBT} for row in rows], schema=DOUBT)
