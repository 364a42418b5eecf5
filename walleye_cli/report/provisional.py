"""Whether a row's results are provisional: it has a flag whose `Reason` says so. `caveat` has what is said of them."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from walleye_cli import reasons


def holds(row: Mapping[str, Any]) -> bool:
    """Of a lake-year, or of a row of the plan."""
    return any(flag.code in reasons.provisional_codes() for flag in reasons.messages(row, "flags"))


def flagged(data: str = "flags_data") -> pl.Expr:
    """The same for a table, whose flags are in the column `data`."""
    return pl.any_horizontal(reasons.declared()[code].is_in(data) for code in reasons.provisional_codes())
