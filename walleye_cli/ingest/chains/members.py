"""Which lakes make each chain, and the one that it is reported under."""

import re

import polars as pl

from walleye_cli.ingest.columns.cells import squash
from walleye_cli.ingest.records.lakes import plain_name
from walleye_cli.ingest.records.ledger import Ledger
from walleye_cli.ingest.unreadable import Unreadable
from walleye_cli.reasons import reading
from walleye_cli.tables.chains import CHAINS
from walleye_cli.text import quoted

col = pl.col
# Two areas that are within this factor of each other are of the same water.
_SAME_AREA = 1.1
_OF_THE_LARGEST = ("county", "lake_class", "latitude", "longitude", "mean_depth_m", "recruitment_code")


def of(listed: pl.DataFrame, lakes: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    """The table `chains`, from the rows that list them and the merged lake list. Faults go to the ledger's errors."""
    spelling = pl.Series([squash(name) or name for name in listed["chain"]], dtype=pl.String)
    rows = listed.select("chain", "wbic", "file", "row", spelling=spelling).sort("file", "row")
    rows = rows.with_columns(col("chain").first().over("spelling")).unique(["chain", "wbic"], keep="first")
    known = lakes.select("wbic", "name", "county", "area_ha", known=True)
    rows = rows.join(known, on="wbic", how="left").sort("file", "row")
    others = col("area_ha").sum().over("chain") - col("area_ha").fill_null(0)
    itself = [_is_the_chain(*row) for row in rows.select("chain", "name", "area_ha", others.alias("others")).rows()]
    rows = rows.with_columns(is_chain=pl.Series(itself, dtype=pl.Boolean))
    if faults := list(_faults(rows)):
        ledger.errors += map(Unreadable, faults)
        return CHAINS.empty()
    of_members = col("area_ha").filter(~col("is_chain")).sum()
    rows = rows.sort("chain", "is_chain", -col("area_ha"), "wbic").with_columns(
        reported_under=col("wbic").first().over("chain"),
        chain_ha=pl.max_horizontal(of_members, col("area_ha").filter("is_chain").max()).over("chain").round(6),
    )
    return rows.select(list(CHAINS.schema))


def _is_the_chain(chain: str, name: str | None, area: float | None, others: float) -> bool:
    """Some lists give a chain a WBIC of its own. Its name says so, and its area is blank or that of all the others.

    Chain Lake is a lake, and so is Lake Nokomis in a chain that is called Nokomis.
    """
    if name is None:
        return False
    says_chain = bool(re.search(r"(?i)\bchain\b", name)) and plain_name(name) != "chain"
    if area is None:
        return says_chain or squash(name) == squash(chain)
    return says_chain and area * _SAME_AREA >= others


def _faults(rows: pl.DataFrame) -> list[str]:
    faults = []
    first_chain = col("chain").first().over("wbic").alias("first")
    has_area = col("area_ha").is_not_null().any().over("chain").alias("has_area")
    for row in rows.with_columns(first_chain, has_area).to_dicts():
        lake = f"{quoted(row['name'])} ({row['wbic']})" if row["name"] else f"lake {row['wbic']}"
        start, chain = f"{row['file']}, row {row['row']}: {lake}", quoted(row["chain"])
        if row["chain"] != row["first"]:
            faults.append(f"{start} is in two chains, {quoted(row['first'])} and {chain}. Remove it from one.")
        elif not row["known"]:
            faults.append(f"{start}, of the chain {chain}, is in no lake list. Correct its WBIC, or list the lake.")
        elif row["area_ha"] is None and not (row["is_chain"] and row["has_area"]):
            faults.append(
                f"{start} has no area, so that of the chain {chain} is unknown. Give its area in the lake list. If "
                "this WBIC is the whole chain's, list the members too, and give the chain its name."
            )
    return faults


def relabel(table: pl.DataFrame, chains: pl.DataFrame) -> pl.DataFrame:
    """The table, with each member's rows under the WBIC that its chain is reported under."""
    if chains.is_empty() or "wbic" not in table.columns:
        return table
    return table.with_columns(col("wbic").replace(chains["wbic"], chains["reported_under"]))


def for_every_member(confirmed: pl.DataFrame, chains: pl.DataFrame) -> pl.DataFrame:
    """Each [[confirm]] entry once for every member of its lake's chain, since pages name only the largest."""
    members = chains.select(wbic="reported_under", member="wbic")
    rows = relabel(confirmed, chains).join(members, on="wbic", how="left", maintain_order="left")
    return rows.with_columns(wbic=pl.coalesce("member", "wbic")).drop("member")


def as_waters(lakes: pl.DataFrame, chains: pl.DataFrame) -> pl.DataFrame:
    """The lake list, in which each chain's largest member has the chain's name and area.

    It takes what it lacks from the next largest. A chain is managed unless all that say so say that it is not.
    """
    if chains.is_empty():
        return lakes
    members = chains.select("wbic", "reported_under", "chain", "chain_ha", "is_chain")
    members = members.join(lakes, on="wbic", maintain_order="left")
    waters = members.group_by(wbic="reported_under").agg(
        col(_OF_THE_LARGEST).drop_nulls().first(),
        col("max_depth_m", "managed").max(),
        name=col("chain").first(),
        area_ha=col("chain_ha").first(),
        area_source=pl.format("the sum of the chain's {} lakes", (~col("is_chain")).sum()),
    )
    # A code would count as a sign of walleye in a member, and give it a forecast of its own.
    is_member = col("wbic").is_in(chains["wbic"].implode())
    lakes = lakes.with_columns(recruitment_code=pl.when(~is_member).then("recruitment_code"))
    return lakes.update(waters, on="wbic").sort("wbic")


def compare_areas(listed_areas: pl.DataFrame, chains: pl.DataFrame, ledger: Ledger) -> None:
    """Where lake lists differ on a member's area, ask whether that moves the chain's, and flag it only then."""
    of_a_member = reading.AREAS_DIFFER.is_in("caution") & col("wbic").is_in(chains["wbic"].implode())
    ledger.cautions[:] = [part.filter(~of_a_member) for part in ledger.cautions]
    rows = chains.filter(~col("is_chain")).join(listed_areas, on="wbic")
    rows = rows.with_columns(other=col("chain_ha") - col("area_ha") + col("listed_ha"), year=pl.lit(None, pl.Int64))
    ratio = pl.max_horizontal("other", "chain_ha") / pl.min_horizontal("other", "chain_ha")
    said = reading.AREAS_DIFFER.of(col("chain_ha").round(1), col("other").round(1), pl.lit(""))
    ledger.caution(rows.filter(ratio > _SAME_AREA).with_columns(source=pl.lit("lakes")), said)


def meant_by(lake: int | str, wbic: int, chains: pl.DataFrame) -> list[int]:
    """The WBICs that an entry of walleye.toml means by `lake`, found as `wbic`. A chain's name means every member."""
    if plain_name(str(lake)) in map(plain_name, names(chains).filter(wbic=wbic)["name"]):
        return chains.filter(reported_under=wbic)["wbic"].to_list()
    return [wbic]


def names(chains: pl.DataFrame) -> pl.DataFrame:
    """The chains whose names are no member's own, as rows of a lake list, so that a record may name one."""
    taken = {(chain, plain_name(name or "")) for chain, name in chains.select("chain", "name").rows()}
    largest = chains.filter(col("wbic") == col("reported_under"))
    own = pl.Series([(chain, plain_name(chain)) not in taken for chain in largest["chain"]], dtype=pl.Boolean)
    return largest.filter(own).select("wbic", "county", name="chain")
