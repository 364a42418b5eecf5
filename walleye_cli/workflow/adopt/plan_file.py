"""The file that `walleye adopt` writes, for people to edit in Excel."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

from walleye_cli.report import caveat, recommended, standing
from walleye_cli.report.units import Units
from walleye_cli.text import printable

Row = Mapping[str, Any]
_BEGINS_A_FORMULA = ("=", "+", "-", "@")


def line(row: Row, earlier: Row | None, units: Units) -> dict[str, Any]:
    """One water's line, from its row of `plan_steps`. A decision made `earlier` for the season stands.

    A 0 that is no finding is not filled in, or a lake would be closed by a decision that nobody made.
    """
    no_finding = standing.zero_is_no_finding(row)
    offered = None if no_finding else row["recommended_fish"]
    why_none = caveat.NO_FINDING if no_finding else units.text(row.get("reason_data") or row["reason"])
    adults, density = row["adults"], units.value(row, "density_per_ha")
    return {
        "wbic": row["wbic"],
        "lake": row["lake"],
        "county": row["county"],
        "year": row["year"],
        "adopted_fish": earlier["adopted_fish"] if earlier else offered,
        "reason": earlier["adopted_reason"] if earlier else None,
        "recommended_fish": row["recommended_fish"],
        "ceiling_fish": row["ceiling_fish"],
        "last_year_fish": row.get("last_year_fish"),
        "why_changed": row.get("why_changed"),
        "condition": standing.condition(row),
        "evidence": row.get("evidence"),
        "forecast_adults": None if adults is None else round(adults),
        f"forecast_per_{units.area}": None if density is None else round(density, 1),
        "caution": "; ".join(filter(None, [*recommended.labels(row), why_none])),
    }


def as_csv(lines: Sequence[Row]) -> bytes:
    """UTF-8 with a byte order mark, without which Excel on Windows misreads accents."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(lines[0])
    writer.writerows(map(_cell, line.values()) for line in lines)
    return text.getvalue().encode("utf-8-sig")


def _cell(value: Any) -> Any:
    """Text that Excel would run as a formula gets an apostrophe before it."""
    if not isinstance(value, str):
        return value
    text = printable(" ".join(value.split()))
    return f"'{text}" if text.startswith(_BEGINS_A_FORMULA) else text
