"""What the agency has done and decided: stockings, regulations and legal safe harvests. Sheets show them."""

import datetime

import polars as pl

from walleye_cli.ingest.columns import cells
from walleye_cli.ingest.columns.fields import LENGTH_UNITS, amount, define, fish_amount, tally, text
from walleye_cli.ingest.kind import Glimpse, Kind, Parsed
from walleye_cli.ingest.records.overlap import Records

col = pl.col
_MOST_FRY = 10**9
VOCABULARY = (
    tally("stocked", "Fish released", _MOST_FRY),
    define("life_stage", str, "What was stocked, such as fry or large fingerling", text, free=True),
    define("stocking_year", int, "Year of the stocking", cells.year),
    define("stocking_date", datetime.date, "Date of the stocking", cells.date),
    define("regulation", str, "The angling rule, in the words that the public should read", text, free=True),
    amount("minimum_length_mm", "Minimum length; 0 for none", 1000, units=LENGTH_UNITS),
    tally("bag_limit", "Daily bag limit", 100),
    define("effective_year", int, "First year of the rule", cells.year),
    define("effective_date", datetime.date, "First day of the rule", cells.date),
    define("last_year", int, "Last year of the rule; blank while it stands", cells.year),
    fish_amount("safe_harvest", "The legal safe harvest for the season"),
)


def _is_stockings(top: Glimpse) -> bool:
    """A plain Number or Quantity is of fish stocked only beside the year or date of a stocking."""
    return bool({"stocked", "stocking_year", "stocking_date"}.intersection(top.present))


def _derive_stockings(parsed: Parsed) -> None:
    parsed.rows = parsed.rows.with_columns(
        year=pl.coalesce("stocking_year", col("stocking_date").dt.year(), "year"),
        date=pl.coalesce("stocking_date", "date"),
        stocked=pl.coalesce("stocked", "count"),
    )


def _derive_regulations(parsed: Parsed) -> None:
    parsed.rows = parsed.rows.with_columns(year=pl.coalesce("effective_year", col("effective_date").dt.year(), "year"))


# They come after every other kind, so that a list of lakes, fish or harvests with such a column stays what it is.
KINDS = (
    Kind(
        "stockings",
        "Walleye stocked. Shown on sheets; a lake with no recruitment code may count as stocked",
        "a stocking",
        needs="year|date|stocking_year|stocking_date stocked|count",
        may_have="life_stage",
        passing="stocking_year stocking_date count",
        vocabulary=VOCABULARY,
        precedence=95,
        descriptive=True,
        shown_only=True,
        accepts=_is_stockings,
        derive=_derive_stockings,
        combine=Records("stockings", "", "stocked", "life_stage date"),
    ),
    Kind(
        "safe_harvests",
        "The legal safe harvest. Shown on sheets, and used in no estimate",
        "a lake's season",
        needs="year safe_harvest",
        vocabulary=VOCABULARY,
        precedence=96,
        descriptive=True,
        shown_only=True,
        accepts=lambda top: "safe_harvest" in top.present,
        combine=Records("safe harvests", "", "safe_harvest", whole=True),
    ),
    Kind(
        "regulations",
        "Angling rules. Shown on sheets, and read by `whatif` as the present rule",
        "a lake's rule, from its `year` on",
        needs="regulation|minimum_length_mm|bag_limit",
        may_have="year date last_year effective_year effective_date",
        never="length_mm count hours kept anglers",
        passing="effective_year effective_date",
        vocabulary=VOCABULARY,
        precedence=97,
        descriptive=True,
        shown_only=True,
        accepts=lambda top: bool({"regulation", "minimum_length_mm", "bag_limit"}.intersection(top.present)),
        derive=_derive_regulations,
    ),
)
