"""Which results rest on an open question about a file. `caveat` has what is said of them."""

from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl

from walleye_cli.messages import SEPARATOR
from walleye_cli.reasons.reading import OPEN_QUESTION

col = pl.col


def holds(row: Mapping[str, Any]) -> bool:
    """Whether a lake-year's results are provisional."""
    return OPEN_QUESTION.code in (row.get("flag_codes") or "").split(SEPARATOR)


def flagged() -> pl.Expr:
    """The same, for a table of lake-years."""
    return col("flag_codes").str.split(SEPARATOR).list.contains(OPEN_QUESTION.code).fill_null(False)


def plans(plan: pl.DataFrame, lake_years: pl.DataFrame, cautions: pl.DataFrame | None) -> set[int]:
    """The lakes of a `plan` whose recommended harvest is provisional.

    A forecast draws on all of a lake's earlier years. `cautions` is the table data_cautions, which also covers the
    records that make no lake-year, such as autumn surveys. In it, a blank lake or year means every one.
    """
    found = []
    if "flag_codes" in lake_years.columns:
        found.append(lake_years.filter(flagged()).select("wbic", "year"))
    if cautions is not None and "caution_code" in cautions.columns:
        found.append(cautions.filter(caution_code=OPEN_QUESTION.code).select("wbic", "year"))
    if not found or plan.is_empty():
        return set()
    lakes = pl.concat(found).filter(col("year").is_null() | (col("year") < plan["year"].max()))["wbic"]
    return set(plan["wbic"]) if lakes.null_count() else set(plan["wbic"]).intersection(lakes)


def of_lakes(wbics: Iterable[int]) -> pl.Expr:
    return col("wbic").is_in(list(wbics))
