"""The list of chains: lakes that are managed as one water."""

import polars as pl

from walleye_cli.ingest.chains import members
from walleye_cli.ingest.columns.cells import squash
from walleye_cli.ingest.columns.fields import CHAIN
from walleye_cli.ingest.columns.labels import TOTALS_ROW, is_label
from walleye_cli.ingest.kind import Folder, Glimpse, Kind, set_aside
from walleye_cli.ingest.records.ledger import MISSED
from walleye_cli.ingest.unreadable import Unreadable
from walleye_cli.messages import printed
from walleye_cli.tables.chains import CHAINS

col = pl.col
_BESIDE_A_CHAIN = {"chain", "wbic", "name", "county", "notes", "area_ha"}


def _is_list_of_chains(top: Glimpse) -> bool:
    """A lake list may name each lake's chain too, which does not ask to join them. It does not begin with that."""
    comes_first = "chain" in squash(top.header[0])
    return (
        "chain" in top.present and set(top.present) <= _BESIDE_A_CHAIN and ("area_ha" not in top.present or comes_first)
    )


def _refuse_lost_members(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    """A chain that lost a member would be too small, so no row of this list may be set aside for a fault."""
    totals = [name for name in rows["chain"].drop_nulls().unique() if is_label(name)]
    rows = set_aside(rows, col("chain").is_in(totals), "not data", TOTALS_ROW, overrule=True)
    for file, row, reason in rows.filter(col("category").is_in(MISSED)).select("file", "row", "reason").rows():
        folder.ledger.errors.append(Unreadable(f"{file}, row {row}: {printed(reason)}."))
    # Where a name is written once, above its members, a blank means the same chain. Elsewhere it means none.
    for file in rows.filter(col("chain").is_null() & _written_once())["file"].unique().sort():
        folder.ledger.errors.append(
            Unreadable(f"{file}: each chain is named on one row only, and others are blank. Name it on every member's.")
        )
    return set_aside(rows, col("chain").is_null(), "not data", "the lake is in no chain")


def _written_once() -> pl.Expr:
    names = col("chain").drop_nulls().str.to_lowercase()
    return ((names.n_unique() == names.len()) & (names.len() > 0)).over("file")


KINDS = (
    Kind(
        "chains",
        "Lakes that are managed as one water",
        "a member of a chain",
        needs="chain",
        may_have="notes area_ha",
        lenient="area_ha",
        blank_ok="chain",
        passing="notes area_ha",
        consults="merged_lakes",
        vocabulary=(CHAIN,),
        precedence=89,
        descriptive=True,
        lists_lakes=True,
        merged=CHAINS,
        accepts=_is_list_of_chains,
        combine=_refuse_lost_members,
        finish=lambda rows, folder: members.of(rows, folder.rows["merged_lakes"], folder.ledger),
    ),
)
