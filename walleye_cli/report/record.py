"""The end of every report: problems in the data, and what is needed to reproduce the run."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from walleye_cli.report.page import Bullets, Part, Section, listing
from walleye_cli.text import plural

_MOST_ROWS = 200


def reading(files: pl.DataFrame, notes: pl.DataFrame, set_aside: pl.DataFrame) -> Iterator[Part]:
    yield (
        f"{files['rows_read'].sum():,} rows were read: {files['rows_used'].sum():,} used and "
        f"{files['rows_set_aside'].sum():,} set aside."
    )
    unread = files.filter(pl.col("kind").is_null()).select("file", "reason").rows()
    if said := [*(f"{f} was not read: {why}." for f, why in unread), *(f"{f}: {note}" for f, note in notes.rows())]:
        yield Bullets(said)
    if set_aside.height:
        reasons = set_aside.group_by("file", "category", "column", "reason", maintain_order=True)
        grouped = reasons.agg(pl.col("rows").clip(lower_bound=1).sum(), pl.col("row").min())
        columns = {"File": "file", "First row": "row:d", "Column": "column", "Rows": "rows:,d", "Category": "category"}
        more = [f"The first {_MOST_ROWS} are shown; set_aside.csv has every row."] * (grouped.height > _MOST_ROWS)
        table = listing(grouped.head(_MOST_ROWS), columns | {"Reason": "reason"})
        yield Section(f"Set aside: {plural(grouped.height, 'reason')}", [*more, table], folded=True)


def settings_and_inputs(version: str, pipeline: str, settings: Mapping[str, Any], inputs: Mapping[str, str]) -> Section:
    values = [
        (f"{section}.{name}" if name else f"[[{section}]]", json.dumps(value, ensure_ascii=False))
        for section, held in settings.items()
        for name, value in (held.items() if isinstance(held, dict) else (("", _set_only(entry)) for entry in held))
    ]
    used = pl.DataFrame(values, schema=["name", "value"], orient="row")
    hashes = pl.DataFrame({"file": list(inputs), "hash": list(inputs.values())})
    return Section(
        "Settings and inputs",
        [
            f"Made by walleye {version}, pipeline {pipeline}. manifest.json says when, by whom and with what command.",
            Section("Settings", [listing(used, {"Setting": "name", "Value": "value"})], folded=True),
            Section("Input files", [listing(hashes, {"File": "file", "SHA-256": "hash"})], folded=True),
        ],
    )


def _set_only(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if value}
