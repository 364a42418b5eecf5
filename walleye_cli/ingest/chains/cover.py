"""How much of its chain a spring's estimates cover, and so what the chain's estimate is.

    whole     Its area, a column or a note says that it is the chain's, or several members have the same figure.
    summed    Every member has its own.                          N = their sum, in which a repeated figure counts once
    raised    Members with at least half of the area have one.   N = their sum / their share of the area
    left out  They have less than half.
    unclear   One member has one, and nothing says what it covers. That is a question. Meanwhile, the largest
              member's is used as it stands, and another's is left out.

So 600 and 300 adults, in members with three quarters of the area, make 900 / 0.75 = 1,200. Marks are judged likewise.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import polars as pl

from walleye_cli.ingest.columns.fields import CHAIN_IF_ALONE, LAKE_IF_ALONE
from walleye_cli.ingest.kind import USABLE, Folder, set_aside
from walleye_cli.ingest.kinds.covered_area import FLAGGED_OVER, LEFT_OUT_OVER
from walleye_cli.ingest.kinds.creel_design import constant
from walleye_cli.ingest.questions import OpenPoint
from walleye_cli.messages import with_remedy
from walleye_cli.reasons import chains as why
from walleye_cli.reasons import reading
from walleye_cli.reasons.confirmed import confirmation
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.tables.chains import CHAIN_RECORDS, LEFT_OUT, NOT_NEEDED, RAISED, SUMMED, UNCLEAR, WHOLE

col = pl.col
Row = dict[str, Any]
_LEAST_SHARE = 0.5
# Figures within this factor of each other are one, rounded or reworked.
_ROUNDING = 1.01
_RECORD = ["file", "row"]
_QUESTION = OpenPoint(
    "design",
    "an estimate of one lake of a chain",
    "may be of that lake or of the whole chain. For now the largest lake's is the chain's, and another's is left out",
    [
        constant("Such a survey is of the whole chain", covers=CHAIN_IF_ALONE),
        constant("Such a survey is of that lake alone", covers=LAKE_IF_ALONE),
    ],
)


@dataclass(frozen=True)
class Taken:
    """How one chain-year's `rows` are taken. They cover the `share` of its area, which is None if that is unclear."""

    how: str
    rows: list[Row]
    share: float | None


def _off(first: float, second: float) -> float:
    return max(first / second, second / first)


def _covers_ha(row: Row) -> float | None:
    """The area that a row says it covers. One near the chain's or the member's own is taken as the nearer of those."""
    if area := row.get("covered_area_ha"):
        nearest = min(row["chain_ha"], row["member_ha"] or row["chain_ha"], key=lambda listed: _off(area, listed))
        return (
            nearest if _off(area, nearest) <= FLAGGED_OVER else min(max(area, row["member_ha"] or 0), row["chain_ha"])
        )
    return row["chain_ha"] if row["of_chain"] else None


def take(rows: list[Row]) -> Taken:
    """Judge one chain-year, from a row for each member that was surveyed, the largest first."""
    chain_ha = rows[0]["chain_ha"]
    if whole := [row for row in rows if _covers_ha(row) == chain_ha] + _said_to_be_whole(rows):
        return Taken(WHOLE, [min(whole, key=lambda row: (row.get("other", False), row.get("value", 0)))], 1.0)
    first = rows[0]
    if len(rows) == 1 and _covers_ha(first) is None and first["covers"] is None and first["member_ha"] < chain_ha:
        return Taken(UNCLEAR if first["is_largest"] else LEFT_OUT, rows, None)
    surveys = _surveys(rows)
    covered_ha = sum(
        max(_covers_ha(row) or 0 for row in copies) or sum(row["member_ha"] for row in copies) for copies in surveys
    )
    share = min(round(covered_ha / chain_ha, 6), 1.0)
    how = SUMMED if share == 1 else RAISED if share >= _LEAST_SHARE else LEFT_OUT
    return Taken(how, [copies[0] for copies in surveys], share)


def _surveys(rows: list[Row]) -> list[list[Row]]:
    """The rows of each survey. The same figure under several members is one, unless each says that it is its own."""
    surveys = defaultdict(list)
    for row in rows:
        own = row.get("value") is None or row["covers"] == "lake"
        area = row.get("covered_area_ha")
        surveys[row["wbic"] if own else (row["value"], area and round(area))].append(row)
    return list(surveys.values())


def _said_to_be_whole(rows: list[Row]) -> list[Row]:
    """Of the rows that give no area, those that are the chain's by a column, a note, or being filed under each."""
    unmeasured = [row for row in rows if _covers_ha(row) is None and row["covers"] != "lake"]
    claims = ("chain", CHAIN_IF_ALONE) if len(rows) == 1 else ("chain",)
    if said := [row for row in unmeasured if row["covers"] in claims]:
        return said
    if not unmeasured or "value" not in rows[0]:
        return []
    # A whole is no less than its part. And a note beside several different figures only tells which chain they are in.
    greatest = [row for row in unmeasured if _off(row["value"], max(row["value"] for row in rows)) <= _ROUNDING]
    noted = [row for row in unmeasured if row["several"]]
    if noted and all(row in greatest for row in noted):
        return noted
    return greatest if greatest == unmeasured and len(_surveys(greatest)) < len(greatest) else []


def _chain_years(rows: pl.DataFrame) -> list[list[Row]]:
    ordered = rows.sort("reported_under", "year", "place")
    return [group.to_dicts() for group in ordered.partition_by("reported_under", "year", maintain_order=True)]


def _record(row: Row, kind: str, how: str, share: float | None) -> Row:
    place = {name: row[name] for name in ("year", "file", "row", "member")}
    return place | {"wbic": row["reported_under"], "kind": kind, "taken_as": how, "share": share}


def _enter(records: list[Row], unclear: list[Row], folder: Folder) -> None:
    """Keep what was decided for `explain`, and ask each file's question."""
    folder.ledger.chain_records.append(CHAIN_RECORDS.from_rows(records))
    for file in sorted({row["file"] for row in unclear}):
        places = [(row["wbic"], row["year"]) for row in unclear if row["file"] == file]
        folder.ledger.ask(file, _QUESTION, pl.DataFrame(places, list(LAKE_YEAR), orient="row"))


def marks(rows: pl.DataFrame, folder: Folder, kind: str) -> None:
    """Enter how much of each chain-year the marked fish in `rows` cover. The stage `abundance` acts on that."""
    each_member = rows.filter(USABLE).sort(~col("of_chain"), *_RECORD).unique(LAKE_YEAR, keep="first")
    records, unclear = [], []
    for members in _chain_years(each_member):
        taken = take(members)
        records += [_record(row, kind, taken.how, taken.share) for row in members]
        unclear += members if taken.share is None else []
    _enter(records, unclear, folder)


def estimates(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    """One estimate for each chain-year, in the first of the rows that make it. The others are set aside."""
    rows = _without_other_waters(rows, folder)
    records, unclear, changes = [], [], []
    for members in _chain_years(rows.filter(USABLE).drop_nulls("chain")):
        taken = take(members)
        unclear += members if taken.share is None else []
        for row in members:
            how = taken.how if row in taken.rows or taken.how == LEFT_OUT else NOT_NEEDED
            records.append(_record(row, "population_estimates", how, taken.share) | {"adults": row["adults"]})
            changes.append({name: row[name] for name in _RECORD} | _outcome(row, taken))
        _flag(members, taken, folder)
    _enter(records, unclear, folder)
    figures = ("adults", "se", "cv", "all_fish", "all_fish_cv")
    schema = rows.select(*_RECORD, "category", "reason", *figures).schema
    changed = pl.DataFrame(changes, schema=schema)
    return rows.update(changed, on=_RECORD, include_nulls=True)


def _without_other_waters(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    """Set aside an estimate that covers far more than the chain, or far less than its member, unless confirmed."""
    area = col("covered_area_ha")
    far = (area > LEFT_OUT_OVER * col("chain_ha")) | (area < col("member_ha") / LEFT_OUT_OVER)
    doubt = reading.ESTIMATE_OF_OTHER_WATER
    confirmed = confirmation(rows.with_columns(code=pl.lit(doubt.code), value="adults"), folder.confirmed)
    nearest = pl.when(area > col("chain_ha")).then("chain_ha").otherwise("member_ha")
    said = doubt.of(col("value").cast(pl.Int64), area.round(1), nearest.round(1))
    return set_aside(rows, far & pl.lit(confirmed.is_null()), "rejected", said)


def _outcome(row: Row, taken: Taken) -> Row:
    """What becomes of one member's row: the chain's figures, or why it is set aside."""
    if taken.how == LEFT_OUT:
        cause = why.TOO_LITTLE_OF_CHAIN(round(row["adults"]), row["member"])
        return {"category": "rejected", "reason": with_remedy(cause, why.TOO_LITTLE_OF_CHAIN.remedy)}
    if row not in taken.rows:
        if any(row["value"] == used["value"] for used in taken.rows):
            return {"category": "duplicate", "reason": "the same estimate is under another lake of the chain"}
        return {"category": "superseded", "reason": "the whole chain's estimate is used"}
    if row is not taken.rows[0]:
        return {"category": "summed", "reason": "added to the estimates of the chain's other lakes"}

    def total(name: str, power: int = 1) -> float | None:
        """The members' sum, or with `power` 2 its standard error, over their share. Unknown if any part is."""
        parts = [member[name] for member in taken.rows]
        return None if None in parts else math.fsum(part**power for part in parts) ** (1 / power) / (taken.share or 1)

    adults, se = total("adults"), total("se", 2)
    alone = len(taken.rows) == 1
    figures = {"adults": adults, "se": se, "cv": se and adults and se / adults, "all_fish": total("all_fish")}
    return figures | {"all_fish_cv": row["all_fish_cv"] if alone else None}


def _flag(members: list[Row], taken: Taken, folder: Folder) -> None:
    place = pl.DataFrame({name: [members[0][name]] for name in LAKE_YEAR})
    if taken.how == RAISED and taken.share:
        folder.ledger.caution(place, why.ESTIMATE_RAISED(round(100 * taken.share)))
    for row in members if taken.how == WHOLE else ():
        used = taken.rows[0]["value"]
        if (_covers_ha(row) == row["chain_ha"] or row["covers"] == "chain") and _off(row["value"], used) > _ROUNDING:
            folder.ledger.caution(place, reading.ESTIMATES_DIFFER(round(used), round(row["value"])))
