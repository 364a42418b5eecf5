"""The records to look at, in a line each and as a section of the report."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from walleye_cli.report.page import Part, Section, listing
from walleye_cli.text import plural

col = pl.col
_SHOWN, _MOST = 10, 300


def described(row: Mapping[str, Any]) -> str:
    source = f"{row['file']}, row {row['row']}; " if row["file"] else ""
    effect = ""
    if row["y_over_p_without"] is not None:
        effect = f" Y/P {row['y_over_p']:.2f} would be about {row['y_over_p_without']:.2f}."
    return f"{row['problem']} ({source}{row['code']}).{effect}"


def counts(records: pl.DataFrame) -> dict[str, int]:
    """Of the records not yet confirmed, how many there are, could change an answer, turn a verdict or move the plan."""
    rows = records.filter(col("confirmed").is_null())
    names = {"could_change": "matters", "could_turn": "turns_verdict", "move_plan": "moves_plan"}
    return {"records_to_check": rows.height} | {name: int(rows[column].sum()) for name, column in names.items()}


def section(records: pl.DataFrame) -> Iterator[Part]:
    rows = records.filter(col("confirmed").is_null()).with_columns(
        name=pl.coalesce("lake", pl.format("Lake {}", "wbic")), source=pl.format("{}, row {}", "file", "row")
    )
    if confirmed := records.height - rows.height:
        yield f"{plural(confirmed, 'record')} that looked unlikely {'was' if confirmed == 1 else 'were'} confirmed."
    listed = rows.filter("matters")
    if listed.height:
        yield from _listed(listed)
    if rest := rows.height - listed.height:
        yield f"{too_small(rest, bool(listed.height))} The workbook's sheet records_to_check has them all."


def too_small(count: int, after_others: bool) -> str:
    """The one line for the records that are not listed."""
    records = plural(count, "other record" if after_others else "record")
    return f"{records} {'looks' if count == 1 else 'look'} odd, but could not change an answer."


def _listed(rows: pl.DataFrame) -> Iterator[Part]:
    count = counts(rows)
    yield (
        f"{plural(rows.height, 'record')} may hold a slip, or count for much; {count['could_turn']:,} could turn a "
        f"verdict, and {count['move_plan']:,} could move a recommended harvest. Those come first."
    )
    columns = {"Lake": "name", "Year": "year:d", "What was found": "problem", "Where": "source", "Used": "used"}
    columns |= {"Y/P": "y_over_p:.2f", "Without it, about": "y_over_p_without:.2f"}
    yield listing(rows.head(_SHOWN), columns)
    if rest := rows.slice(_SHOWN, _MOST).height:
        yield Section(f"The next {rest:,}", [listing(rows.slice(_SHOWN, _MOST), columns)], folded=True)
