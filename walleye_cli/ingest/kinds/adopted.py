"""The harvests that people adopted: the file that `walleye adopt` writes, or one typed by hand.

Its column `reason` is read as `adopted_reason` through a layout in vocabulary/adopted.toml, so that the word means
nothing in any other table.
"""

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.ingest.columns.fields import define, tally, text
from walleye_cli.ingest.kind import USABLE, Folder, Glimpse, Kind, set_aside
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.text import listing, plural

col = pl.col
# A blank is no decision. Its row is read, and left out of the table.
DECIDED = USABLE & col("adopted_fish").is_not_null()
_MEASURED = {"adults", "harvested", "length_mm", "marked"}


def _is_of_decisions(top: Glimpse) -> bool:
    """A table of estimates or harvests with such a column stays what it is. Beside a plan, `adults` is a forecast."""
    return "adopted_fish" in top.present and ("recommended_fish" in top.present or _MEASURED.isdisjoint(top.present))


def _one_for_each_season(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    """Equal figures count once, with all their reasons. Of different ones, only the user can say which stands."""
    # `walleye adopt` guards a reason that Excel would run as a formula with an apostrophe, which is no part of it.
    rows = rows.with_columns(col("adopted_reason").str.replace(r"^'([=+@-])", "${1}"))
    preferred = col("file").is_in(list(folder.preferred))
    overruled = DECIDED & ~preferred & (DECIDED & preferred).any().over(LAKE_YEAR)
    for file, count in rows.filter(overruled).group_by("file").len().rows():
        folder.ledger.note(file, f"{plural(count, 'adopted harvest')} gave way to the file with prefer = true.")
    rows = set_aside(rows, overruled, "superseded", "the preferred file's figure is used")
    _refuse_rivals(rows.filter(DECIDED))
    _note_other_lakes(rows.filter(DECIDED), folder)

    reasons = col("adopted_reason").filter(DECIDED).drop_nulls().unique(maintain_order=True).str.join("; ")
    rows = rows.with_columns(
        adopted_reason=reasons.over(LAKE_YEAR).replace("", None),
        recommended_fish=col("recommended_fish").filter(DECIDED).drop_nulls().first().over(LAKE_YEAR),
    )
    again = DECIDED & (DECIDED.cum_sum().over(LAKE_YEAR) > 1)
    return set_aside(rows, again, "duplicate", "the same figure is in another row")


def _refuse_rivals(decided: pl.DataFrame) -> None:
    rivals = decided.filter(col("adopted_fish").n_unique().over(LAKE_YEAR) > 1).sort(*LAKE_YEAR, "file", "row")
    if rivals.is_empty():
        return
    (wbic, year), *others = rivals.select(LAKE_YEAR).unique(maintain_order=True).rows()
    first = rivals.filter(wbic=wbic, year=year).select("adopted_fish", "file", "row")
    places = listing(f"{fish:,} in {file}, row {row}" for fish, file, row in first.rows())
    more = f" The same holds for {plural(len(others), 'more lake-season')}." if others else ""
    raise DataError(
        f"Lake {wbic} has different figures under adopted_fish for {year}: {places}.{more} Clear the one that does not "
        "stand, or set prefer = true for one file in walleye.toml."
    )


def _note_other_lakes(decided: pl.DataFrame, folder: Folder) -> None:
    """What the lake list shows to be amiss. The stage `outlook` lists every figure that finds no row in the plan."""
    lakes = folder.rows["merged_lakes"]
    if lakes.is_empty():
        return
    decided = decided.join(folder.chains, on="wbic", how="anti")
    for found, which in (
        (decided.join(lakes, on="wbic", how="anti"), "in no lake list"),
        (decided.join(lakes.filter(~col("managed")), on="wbic", how="semi"), "not managed, and so in no plan"),
    ):
        for (file,), rows in found.sort("row").partition_by("file", as_dict=True).items():
            places = listing(f"{wbic} (row {row})" for wbic, row in rows.select("wbic", "row").rows())
            folder.ledger.note(str(file), f"A harvest is adopted for a lake that is {which}: {places}.")


KINDS = (
    Kind(
        "adopted_harvests",
        "The harvests of adults that people adopted. They change no estimate, and are not the legal safe harvest",
        "a lake's season. A blank `adopted_fish` is no decision",
        needs="year adopted_fish",
        may_have="adopted_reason recommended_fish",
        blank_ok="adopted_fish",
        lenient="recommended_fish",
        consults="merged_lakes",
        vocabulary=(
            tally("adopted_fish", "The harvest of adults that was adopted, for both fisheries together"),
            define("adopted_reason", str, "Why. Beside `adopted_fish` it may be headed `reason`", text, free=True),
            tally("recommended_fish", "The recommendation at the time, as `walleye adopt` writes it"),
        ),
        descriptive=True,
        shown_only=True,
        accepts=_is_of_decisions,
        combine=_one_for_each_season,
        finish=lambda rows, _: rows.drop_nulls("adopted_fish"),
    ),
)
