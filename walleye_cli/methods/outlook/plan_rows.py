"""Which lakes have a row in the plan: not those that are not managed, and every member of a chain."""

import polars as pl

from walleye_cli.reasons.plan import IN_CHAIN

col = pl.col


def managed(rows: pl.DataFrame, lakes: pl.DataFrame) -> pl.DataFrame:
    """Without the lakes whose `managed` is false. A lake is managed unless the lake list says that it is not."""
    return rows.join(lakes.filter(~col("managed")), on="wbic", how="anti", maintain_order="left")


def with_members(plan: pl.DataFrame, chains: pl.DataFrame) -> pl.DataFrame:
    """Adds `chain`, and a row for each member but the largest, whose row has the figures of the whole chain.

    The added rows have no figure, so a sum over the plan counts each chain once.
    """
    others = chains.filter(col("wbic") != col("reported_under"))
    members = others.join(plan.select("year", reported_under="wbic"), on="reported_under").select(
        *("wbic", "county", "year"),
        lake="name",
        condition=pl.lit("no forecast"),
        reason=IN_CHAIN.of("chain", col("reported_under").cast(pl.String)),
    )
    rows = pl.concat([plan, members], how="diagonal_relaxed")
    return rows.join(chains.select("wbic", "chain"), on="wbic", how="left").sort("wbic")
