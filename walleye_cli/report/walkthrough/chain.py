"""A chain's members, and how their records became the chain's. For any other lake these steps say nothing."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.report.walkthrough.parts import Grid, LakeYear, grid
from walleye_cli.tables.chains import LACKING, LEFT_OUT, NOT_NEEDED, RAISED, SUMMED, UNCLEAR, WHOLE
from walleye_cli.text import listing

col = pl.col
_MEANINGS = {
    WHOLE: "it is of the whole chain, and counts once",
    SUMMED: "every lake was surveyed, and the chain's estimate is their sum",
    RAISED: "the chain's estimate is their sum, divided by their share of its area",
    UNCLEAR: "nothing says what it covers; it is filed under the largest lake, so it is used as the chain's",
    LEFT_OUT: "it is not known to cover half of the chain's area",
    NOT_NEEDED: "another record already counts these fish",
}


def members(it: LakeYear) -> Iterator[str | Grid]:
    if (rows := it.rows("chains", reported_under=it.wbic)).is_empty():
        return
    yield f"These lakes are one water, which is reported under the WBIC of the largest, {it.wbic}."
    listed = rows.with_columns(col("wbic").cast(pl.String), listed=pl.format("{}, row {}", "file", "row"))
    who = {"name": ("lake", ""), "wbic": ("WBIC", ""), "county": ("county", "")}
    yield grid(listed, **who, area_ha=(it.units.areas, ",.2f"), listed=("listed in", ""))
    area, total = it.row("lakes")["area_ha"], sum(rows.filter(~col("is_chain"))["area_ha"])
    itself = listing(rows.filter("is_chain")["wbic"])
    if area > total + 0.005:
        yield f"The chain's area is {area:,.2f} {it.units.areas}: that of {itself}, which stands for the whole chain."
    else:
        not_added = f" WBIC {itself} stands for the whole chain, and adds nothing." * bool(itself)
        yield f"The chain's area is their sum, {area:,.2f} {it.units.areas}.{not_added}"


def estimates(it: LakeYear, before: int | None = None) -> Iterator[str | Grid]:
    """How the members' estimates and marks were taken: those of the lake-year, or of every year `before` one."""
    if (rows := it.rows("chain_records", wbic=it.wbic)).is_empty():
        return
    rows = rows.filter(col("taken_as") != LACKING, col("year") < before if before else col("year") == it.year)
    if rows.is_empty():
        return
    rows = rows.sort("year", "kind", "file", "row").with_columns(
        what=pl.when(col("adults").is_null()).then(pl.lit("marks")).otherwise(pl.lit("estimate")),
        source=pl.format("{}, row {}", "file", "row"),
    )
    yield "How the surveys of the chain's lakes were taken:"
    what = {"year": ("year", "d"), "member": ("lake", ""), "what": ("record", ""), "adults": ("adults", ",.0f")}
    yield grid(rows, **what, taken_as=("taken as", ""), share=("share of area", ".1%"), source=("from", ""))
    yield " ".join(f"{how.capitalize()}: {meaning}." for how, meaning in _MEANINGS.items() if how in rows["taken_as"])


def creel(it: LakeYear) -> Iterator[str]:
    if (rows := it.rows("chain_records")).height and (lacking := rows.filter(taken_as=LACKING)).height:
        for (kind,), lakes in lacking.sort("kind", "member").group_by("kind", maintain_order=True):
            yield f"Of the chain's lakes, {kind} has no angling for {listing(lakes['member'], lakes.height)}."
