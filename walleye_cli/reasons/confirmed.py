"""Which doubts a user has looked into and confirmed."""

import math

import polars as pl

from walleye_cli.reasons import chains, code_of, reading, stock

# An estimate may be rough or odd and yet be rightly recorded. Confirming one of these lifts only the plan's doubt.
OF_AN_ESTIMATE = (
    stock.ESTIMATE_IMPRECISE,
    chains.ESTIMATE_RAISED,
    stock.ESTIMATES_APART,
    stock.ALL_RECAPTURES,
    stock.MARKS_ONE_SEX,
    stock.MARKS_ROW_LEFT_OUT,
    stock.MARKS_ROWS_ADDED,
    stock.MARKS_SAME_IN_CLASSES,
)
# Besides the doubts of `screening`, a user may vouch for the figure that these cautions are about.
CAUTIONS_TO_CONFIRM = (
    reading.AREAS_DIFFER,
    reading.ESTIMATES_DIFFER,
    reading.ESTIMATE_OF_CHAIN,
    reading.ESTIMATE_AREA_DIFFERS,
    reading.ESTIMATE_OF_OTHER_WATER,
    *OF_AN_ESTIMATE,
)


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


def unconfirmed(cautions: pl.DataFrame, confirmed: pl.DataFrame) -> pl.DataFrame:
    """The rows of `data_cautions` that the user has not vouched for. A caution has no one value to match."""
    entries = confirmed.with_columns(value=None).filter(pl.col("code").is_in([r.code for r in CAUTIONS_TO_CONFIRM]))
    return cautions.filter(confirmation(cautions.with_columns(code=code_of("caution"), value=None), entries).is_null())
