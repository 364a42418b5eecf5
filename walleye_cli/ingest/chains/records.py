"""How the members' rows of each kind become those of one water.

Fish and harvests are pooled, which needs no more than the chain's WBIC. `_JOINS` has the kinds that need more.
"""

from collections.abc import Callable
from functools import partial

import polars as pl

from walleye_cli.ingest.chains import cover, members
from walleye_cli.ingest.columns.cells import squash
from walleye_cli.ingest.kind import USABLE, Folder, set_aside
from walleye_cli.messages import with_remedy
from walleye_cli.reasons import chains as why
from walleye_cli.schema import each_cell
from walleye_cli.tables.chains import CHAIN_RECORDS, LACKING

col = pl.col
Join = Callable[[pl.DataFrame, Folder], pl.DataFrame]
_CHAIN_YEAR = ("reported_under", "year")
_IN_CHAIN = USABLE & col("chain").is_not_null()
_OPEN_WATER_MONTHS = (5, 10)
# Two lakes may well have the same small harvest.
_TOO_MANY_TO_BE_CHANCE = 50


def joined(kind: str, rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    """The rows of a kind, ready to be given their chains' WBICs."""
    if not rows["wbic"].is_in(folder.chains["wbic"].implode()).any():
        return rows
    rows = _with_chain(rows, folder.chains)
    if "recruitment_code" in rows.columns:
        largest = col("place").filter(col("recruitment_code").is_not_null()).min().over("reported_under")
        rows = rows.with_columns(pl.when(col("place").eq_missing(largest)).then("recruitment_code"))
    return _JOINS.get(kind, lambda rows, _: rows)(rows, folder)


def _with_chain(rows: pl.DataFrame, chains: pl.DataFrame) -> pl.DataFrame:
    """Adds each member's chain, name, area and `place` by size. A row `of_chain` has the chain's own WBIC or name."""
    about = chains.with_row_index("place").select(
        *("wbic", "chain", "reported_under", "chain_ha", "place", "is_chain"),
        member=pl.coalesce("name", col("wbic").cast(pl.String)),
        member_ha="area_ha",
        is_largest=col("wbic") == col("reported_under"),
    )
    named = members.names(chains)
    named = named.select(each_cell(named["name"], squash).alias("chain_spelled"), reported_under="wbic")
    about = about.join(named, on="reported_under", how="left")
    rows = rows.drop("chain", strict=False).join(about, on="wbic", how="left", maintain_order="left")
    by_name = col("chain_spelled") == each_cell(rows["name"], squash)
    return rows.with_columns(of_chain=col("is_chain") | by_name.fill_null(False))


def _apart(label: str) -> pl.Expr:
    """The column `label`, with the member's WBIC before it, so that two members' nets or sections stay two."""
    own = pl.concat_str(col("wbic"), col(label), separator=" ", ignore_nulls=True)
    return pl.when(col("chain").is_not_null() & ~col("of_chain")).then(own).otherwise(label).alias(label)


def _with_claims(rows: pl.DataFrame, figures: list[str], *by: str, unsaid: bool = False) -> pl.DataFrame:
    """Rows whose `covers` says chain are `of_chain`. Copies of them under other members are set aside.

    Members whose `figures` differ cannot each be the whole, and stay parts. Where the same figures under every member
    cannot be chance, they are the chain's though that is left `unsaid`.
    """
    group = [*_CHAIN_YEAR, *by]
    candidates = rows.filter(_IN_CHAIN, ~(USABLE & col("of_chain")).any().over(group))
    said = col("covers").eq_missing("chain")
    if unsaid:
        said |= ~said.any().over(group) & col("covers").ne_missing("lake") & (col("wbic").n_unique().over(group) > 1)
    claims = (
        candidates.filter(said)
        .group_by(*group, "wbic", "place")
        .agg(col(figures).sum().round(), stated=col("covers").eq_missing("chain").any())
    )
    claims = claims.filter(pl.struct(figures).n_unique().over(group) == 1, col("stated") | (pl.len().over(group) > 1))
    claims = claims.select(*group, "wbic", claimed=col("place") == col("place").min().over(group))
    rows = rows.join(claims, on=[*group, "wbic"], how="left", maintain_order="left")
    claiming = col("covers").ne_missing("lake") if unsaid else said
    copy = claiming & ~col("claimed")
    rows = set_aside(rows, copy, "duplicate", "the same figures are under another lake of the chain")
    claimed = claiming & col("claimed").fill_null(False)
    return rows.with_columns(of_chain=col("of_chain") | claimed).drop("claimed")


def _without_parts(rows: pl.DataFrame) -> pl.DataFrame:
    """Where the whole chain has rows of a year, its members' own would count the same fish again."""
    has_whole = (USABLE & col("of_chain")).any().over(_CHAIN_YEAR)
    return set_aside(rows, _IN_CHAIN & has_whole & ~col("of_chain"), "superseded", "the whole chain's rows are used")


def _without_parts_of_the_time(rows: pl.DataFrame) -> pl.DataFrame:
    """As `_without_parts`, for harvests. The chain's row of one month or night says nothing of the others."""
    whole, season = USABLE & col("of_chain"), [*_CHAIN_YEAR, "fishery"]
    again = (
        (whole & col("month").is_null()).any().over(season)
        | (whole & col("date").is_null()).any().over(*season, "month")
        | whole.any().over(*season, "month", "date")
    )
    # A member's total of a longer time may hold the chain's rows, or be held by them. The chain's are used.
    again |= col("month").is_null() & whole.any().over(season)
    again |= col("date").is_null() & whole.any().over(*season, "month")
    return set_aside(rows, _IN_CHAIN & again & ~col("of_chain"), "superseded", "the whole chain's rows are used")


def _fish(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    cover.marks(rows.filter(_IN_CHAIN, col("mark_given") | col("mark_found")), folder, "survey_fish")
    return rows.with_columns(_apart("net"))


def _mark_totals(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    rows = _without_parts(_with_claims(rows, ["marked", "examined", "recaptured"], unsaid=True))
    cover.marks(rows.filter(_IN_CHAIN), folder, "mark_recapture_totals")
    return rows.with_columns(_apart("part"))


def _harvests(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    rows = _without_parts_of_the_time(_with_claims(rows, ["harvested"], "fishery"))
    counted = rows.filter(_IN_CHAIN, col("restated").is_null()).drop_nulls("harvested")
    angling = counted.filter(fishery="angling")
    _enter_lacking(angling, folder, "harvest_totals")

    by_month = angling.filter(col("month").is_between(*_OPEN_WATER_MONTHS))
    uneven = col("month").n_unique().over("wbic", "year") < col("month").n_unique().over(_CHAIN_YEAR)
    folder.ledger.caution(by_month.filter(uneven).select("wbic", "year").unique(), why.MEMBER_LACKS_MONTHS())

    seasons = counted.group_by(*_CHAIN_YEAR, "wbic", "fishery").agg(col("harvested").sum().round())
    alike = (pl.len().over(*_CHAIN_YEAR, "fishery", "harvested") > 1) & (col("harvested") >= _TOO_MANY_TO_BE_CHANCE)
    said = why.SAME_HARVEST.of("fishery", col("harvested").cast(pl.Int64))
    folder.ledger.caution(seasons.filter(alike).select("wbic", "year", caution=said), col("caution"))
    return rows.with_columns(_apart("part"))


def _counts(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    """Each member is a section of the chain's creel, so their efforts add."""
    rows = _without_parts(_with_claims(rows, ["anglers"]))
    _enter_lacking(rows.filter(_IN_CHAIN), folder, "creel_counts")
    return rows.with_columns(_apart("section"))


def _interviews(rows: pl.DataFrame, _: Folder) -> pl.DataFrame:
    """They are pooled, since one member's are too few for a rate of its own. Sections that they name still match."""
    return rows.with_columns(section=pl.when(col("section").is_not_null()).then(_apart("section")))


def _enter_lacking(creel: pl.DataFrame, folder: Folder, kind: str) -> None:
    """Enter the members that a season's creel lacks. The stage `creel` then makes its harvest a lower bound."""
    seasons = creel.filter(~col("of_chain").any().over(_CHAIN_YEAR)).select(_CHAIN_YEAR).unique()
    every = seasons.join(folder.chains.filter(~col("is_chain")), on="reported_under")
    lacking = every.join(creel, on=["wbic", "year"], how="anti").select(
        "year",
        wbic="reported_under",
        kind=pl.lit(kind),
        member=pl.coalesce("name", col("wbic").cast(pl.String)),
        taken_as=pl.lit(LACKING),
    )
    folder.ledger.chain_records.append(pl.concat([CHAIN_RECORDS.empty(), lacking], how="diagonal"))


def _added(rows: pl.DataFrame, folder: Folder, figures: list[str], by: tuple[str, ...] = ()) -> pl.DataFrame:
    """Totals of a whole lake add up, in the largest member's row. A sum that lacks a member is flagged."""
    rows = _without_parts(rows)
    group = [*_CHAIN_YEAR, *by]
    members_listed = dict(folder.chains.filter(~col("is_chain")).group_by("reported_under").len().rows())
    members_in_sum = col("wbic").filter(_IN_CHAIN).n_unique().over(group)
    short = ~col("of_chain") & (members_in_sum < col("reported_under").replace_strict(members_listed, default=0))
    folder.ledger.caution(rows.filter(_IN_CHAIN & short).select("wbic", "year").unique(), why.SUM_LACKS_MEMBERS())

    def total(name: str) -> pl.Expr:
        parts = col(name).filter(_IN_CHAIN)
        known_sum = pl.when(parts.null_count() == 0).then(parts.sort().sum()).over(group)
        return pl.when(_IN_CHAIN & (members_in_sum > 1)).then(known_sum).otherwise(name).alias(name)

    later = _IN_CHAIN & (members_in_sum > 1) & ~pl.struct(*group, "category").is_first_distinct()
    rows = rows.with_columns(map(total, figures))
    return set_aside(rows, later, "summed", "added to the figures of the chain's other lakes")


def _adopted(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    """A chain has one adopted harvest: its own, or the sum of every member's. Part of a sum never stands for it.

    A figure that is alone under the largest member is the chain's, since the plan gives the chain that WBIC.
    """
    decided = _IN_CHAIN & col("adopted_fish").is_not_null()
    figures = decided.sum().over(_CHAIN_YEAR)
    members_listed = dict(folder.chains.filter(~col("is_chain")).group_by("reported_under").len().rows())
    whole = decided & (col("of_chain") | (col("is_largest") & (figures == 1)))
    first_whole = whole & (whole.cum_sum().over(_CHAIN_YEAR) == 1)
    beside_whole = decided & ~first_whole & whole.any().over(_CHAIN_YEAR)
    short = decided & ~whole & (figures < col("reported_under").replace_strict(members_listed, default=0))
    remedy = "Give one figure for the whole chain, or one for each of its lakes"
    for where, fault in ((beside_whole, "its chain has a figure too"), (short, "other lakes of its chain have none")):
        for file, row, member in rows.filter(where).select("file", "row", "member").rows():
            folder.ledger.note(file, f"Row {row}: the harvest adopted for {member} is not used: {fault}. {remedy}.")
        rows = set_aside(rows, where, "bad row", with_remedy(f"the figure is one lake's, and {fault}", remedy))

    summed = decided & (figures > 1)
    for file, chain, year in rows.filter(summed).select("file", "chain", "year").unique().rows():
        folder.ledger.note(file, f"The harvests adopted for {year} in the lakes of {chain} were added together.")
    then = col("recommended_fish").filter(decided)
    totals = {
        "adopted_fish": col("adopted_fish").filter(decided).sum(),
        "recommended_fish": pl.when(then.null_count() == 0).then(then.sum()),
        "adopted_reason": pl.format("{}: {}", "member", "adopted_reason").filter(decided).str.join("; "),
    }
    rows = rows.with_columns(
        pl.when(summed).then(total.over(_CHAIN_YEAR)).otherwise(name).alias(name) for name, total in totals.items()
    ).with_columns(col("adopted_reason").replace("", None))
    later = decided & (decided.cum_sum().over(_CHAIN_YEAR) > 1)
    return set_aside(rows, later, "summed", "added to the figures of the chain's other lakes")


def _of_the_largest(rows: pl.DataFrame, _: Folder) -> pl.DataFrame:
    """What describes a lake is taken from the chain's own rows, else from the largest member that has any."""
    rank = pl.when("of_chain").then(-1).otherwise(col("place").cast(pl.Int64))
    smaller = rank > rank.filter(USABLE).min().over("reported_under")
    return set_aside(rows, _IN_CHAIN & smaller, "superseded", "those of the chain's largest lake are used")


_DESCRIBE_A_LAKE = (
    "recruitment_codes regulations lake_conditions habitat_series hypsography light_readings secchi_readings "
    "water_temperatures"
)
_JOINS: dict[str, Join] = {
    "population_estimates": cover.estimates,
    "survey_fish": _fish,
    "mark_recapture_totals": _mark_totals,
    "harvest_totals": _harvests,
    "creel_counts": _counts,
    "creel_interviews": _interviews,
    "net_effort": lambda rows, _: rows.with_columns(_apart("net")),
    "safe_harvests": partial(_added, figures=["safe_harvest"]),
    "adopted_harvests": _adopted,
    "age0_estimates": partial(_added, figures=["age0_population"]),
    "age0_passes": partial(_added, figures=["age0_caught", "age0_recaptured", "age0_marked"], by=("run",)),
    "stock_series": partial(_added, figures=["population", "total_kill", "predators"]),
    **dict.fromkeys(_DESCRIBE_A_LAKE.split(), _of_the_largest),
}
