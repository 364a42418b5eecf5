"""What a study found, in sentences. The findings of all the studies in a pipeline gather in one table."""

from collections.abc import Iterable

import polars as pl

from walleye_cli.schema import WBIC, Column, Table

FINDINGS = Table(
    "findings",
    "The results in plain language, and what the data lacks",
    ("number",),
    [
        Column("number", int, "Order of reading"),
        WBIC.meaning_is("The lake; null for the whole region"),
        Column("finding", str, "A sentence or two", worded=True),
        Column("study", str, "The study that found it"),
    ],
    headline=True,
    gathers=True,
)


def tabulate(study: str, sentences: Iterable[str | tuple[int, str]]) -> pl.DataFrame:
    """A finding about one lake comes with its WBIC."""
    pairs = [(None, item) if isinstance(item, str) else item for item in sentences]
    rows = [{"number": n, "wbic": wbic, "finding": text, "study": study} for n, (wbic, text) in enumerate(pairs, 1)]
    return FINDINGS.from_rows(rows)
