"""Why a data folder gave no records."""

from collections.abc import Callable

import polars as pl

from walleye_cli.text import listing, plural, quoted

col = pl.col
_MOST_FILES = 3


def causes(table: Callable[[str], pl.DataFrame]) -> list[str]:
    """A sentence for each file that gave nothing, as far as `_MOST_FILES`. Empty if none was lost in reading."""
    files, set_aside = table("files"), table("set_aside")
    emptied = files.filter(col("rows_read") > 0, col("rows_used") == 0)["file"]
    unread = files.filter(col("kind").is_null(), col("format").is_not_null()).sort(
        col("nearest_kind").is_null(), "file"
    )
    said = [_why_emptied(file, rows) for file in emptied if (rows := set_aside.filter(file=file)).height]
    said += [f"{file} was not read: {reason}." for file, reason in unread.select("file", "reason").rows()]
    if len(said) > _MOST_FILES:
        said[_MOST_FILES:] = [f"{plural(len(said) - _MOST_FILES, 'more file')} gave nothing."]
    return said + ["`walleye check --ask` helps to map a file that was not recognised."] * bool(unread.height)


def _why_emptied(file: str, rows: pl.DataFrame) -> str:
    """The commonest reason for which its rows were set aside."""
    cause = (
        rows.with_columns(alike=col("rows").sum().over("category", "column"))
        .sort(-col("alike"), "row")
        .row(0, named=True)
    )
    if cause["category"] == "other species":
        return (
            f"{file} has no usable row of the species to assess ({cause['reason']}). If one of these is that "
            "species, add it to the setting ingest.species."
        )
    column = f", column {quoted(cause['column'])}" if cause["column"] else ""
    return f"Every row of {file} was set aside. Row {cause['row']}{column}: {cause['reason']}."


def what_was_read(table: Callable[[str], pl.DataFrame]) -> str:
    """For a folder in which nothing was lost: what it does hold."""
    read = table("files").drop_nulls("kind")
    kinds = read.filter(col("rows_used") > 0)["kind"].unique().sort()
    empty = read.filter(rows_read=0)["file"]
    said = [f"It holds only {listing(kinds)}."] * bool(len(kinds))
    said += [f"There is nothing under the header in {listing(empty, _MOST_FILES)}."] * bool(len(empty))
    return " ".join(said)
