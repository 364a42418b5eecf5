"""Which doubts a user has looked into and confirmed."""

import math

import polars as pl


def confirmation(doubts: pl.DataFrame, confirmed: pl.DataFrame) -> pl.Series:
    """The user's reason for each doubt, or null. Both frames have `wbic`, `year`, `code` and `value`."""
    entries = confirmed.select("wbic", "year", "code", "value", "reason").rows()

    def reason_for(wbic: int, year: int | None, code: str, value: float | None) -> str | None:
        for lake, when, which, figure, reason in entries:
            same_value = figure is None or (
                value is not None and math.isclose(figure, value, rel_tol=1e-4, abs_tol=0.05)
            )
            if (lake, which) == (wbic, code) and when in (None, year) and same_value:
                return reason
        return None

    rows = doubts.select("wbic", "year", "code", "value").rows()
    return pl.Series("confirmed", [reason_for(*row) for row in rows], pl.String)
