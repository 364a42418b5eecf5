"""The likely chains that are not yet listed, from the stages' tables."""

from collections.abc import Callable
from typing import Any

import polars as pl

from walleye_cli import messages
from walleye_cli.context import Selection
from walleye_cli.methods.screening import chains
from walleye_cli.reasons import reading
from walleye_cli.schema import LAKE_YEAR

col = pl.col
_FIGURES = {"wbic": pl.Int64, "year": pl.Int64, "adults": pl.Float64, "covered_area_ha": pl.Float64}


def likely_chains(table: Callable[[str], pl.DataFrame], selection: Selection) -> list[dict[str, Any]]:
    """Each one's `lakes` and `evidence`. A selection of lakes keeps those that hold one of them."""
    unlisted = ~col("wbic").is_in(table("chains")["wbic"].implode())
    several = table("data_cautions").filter(caution_code=reading.ESTIMATE_OF_CHAIN.code)
    several = several.select(*LAKE_YEAR, several=True).unique()
    used = table("population_estimates").select(*_FIGURES, "notes").join(several, on=LAKE_YEAR, how="left")
    estimates = pl.concat([used, _too_large(table("set_aside"))], how="diagonal").filter(unlisted)
    lakes = table("lakes").filter(unlisted)
    names = dict(lakes.select("wbic", "name").rows())
    return [
        {
            "lakes": [{"wbic": wbic, "lake": names.get(wbic)} for wbic in members],
            "evidence": [messages.printed(cell) for cell in evidence],
            "evidence_data": evidence,
        }
        for members, evidence in chains.likely(estimates, lakes, set(table("lake_years")["wbic"]))
        if not selection.wbics or set(selection.wbics) & set(members)
    ]


def _too_large(set_aside: pl.DataFrame) -> pl.DataFrame:
    """The estimates that were left out for covering more than their lake. Their figures are their reason's values."""
    rows = []
    for row in set_aside.filter(reading.ESTIMATE_OF_OTHER_WATER.is_in("reason_data")).to_dicts():
        (message,) = messages.read(row["reason_data"])
        adults, covered_ha, listed_ha = (float(str(value).replace(",", "")) for value in message.values[:3])
        if covered_ha > listed_ha:
            rows.append((row["wbic"], row["year"], adults, covered_ha))
    return pl.DataFrame(rows, _FIGURES, orient="row").with_columns(too_large=True)
