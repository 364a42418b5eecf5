"""Zeros that have no row. An export lists the species caught, so the others' rows show who was sampled, and when."""

import re
from collections.abc import Iterator
from functools import partial

import polars as pl

from walleye_cli.ingest.kind import Parsed, Rule, header_words, unread
from walleye_cli.ingest.meanings.meaning import Meaning
from walleye_cli.ingest.meanings.shapes import PLACE
from walleye_cli.messages import with_remedy
from walleye_cli.text import listing

col = pl.col
_OTHER, _OURS = col("other_species"), ~col("other_species")
_STATION = r"\b(station|site|transect|segment|section|stretch|run)\b"
_OF_THE_SPECIES = ("age0_weight_g", "age0_marked", "recruitment_code", "se", "caught", "targeted_hours")


def _missing(parsed: Parsed, key: list[str]) -> pl.Expr:
    """True on the rows of a sample, known by `key`, that has no row of the species and cannot have lost one."""
    unplaced = col("row").is_in(parsed.faults.filter(col("field").is_in([*key, "species"]))["row"].implode())
    lost = _OURS & (unplaced | col("year").is_null())
    return _OTHER.all().over(key) & ~unplaced & col("year").is_not_null() & ~lost.any().over("wbic", "name")


def _stretches(sure: bool, parsed: Parsed) -> pl.Expr | None:
    """One row for each stretch of shore that was shocked and has no row of the species.

    A file of one other species may be all that was netted, so it is not `sure`.
    """
    rows = parsed.rows
    if not rows["other_species"].any() or sure != (not rows["other_species"].all() or rows["species"].n_unique() > 1):
        return None
    stations = [unread(header) for header in parsed.unread if re.search(_STATION, header_words(header))]
    night, miles = [*PLACE, "date", "month", "survey", *stations], col("distance_miles")
    # Panfish are netted on part of the shore only, so the species with the most miles shows what was shocked.
    parsed.rows = rows = rows.with_columns(its_miles=miles.unique().sum().over(*night, "species"))
    widest = col("species") == col("species").sort_by("its_miles", _OURS, "species").last().over(night)
    first = pl.struct(*night, "species", miles).is_first_distinct()
    parsed.rows = rows.with_columns(widest=widest, shared=_OURS.any().over(*night, miles))
    # With no column of stations, they show as another species' having the same distances and more.
    more_stations = (col("widest") & col("shared")).any().over(night) & ~col("shared")
    found = parsed.rows.select(_OTHER & col("widest") & first & (_missing(parsed, night) | more_stations))
    parsed.rows = rows.drop("its_miles")
    return pl.lit(found.to_series())


def _passes(parsed: Parsed) -> pl.Expr | None:
    key = [*PLACE, "run"]
    return None if parsed.rows["other_species"].all() else _missing(parsed, key) & pl.struct(key).is_first_distinct()


def _harvests(sure: bool, parsed: Parsed) -> pl.Expr | None:
    """One row for each night or stratum with no row of the species.

    It is `sure` in a season that has others with the species. A report of a whole season may list only the main ones.
    """
    if parsed.rows["other_species"].all() or not parsed.rows["other_species"].any():
        return None
    season, within = [*PLACE, "fishery"], ["date", "month", "day_type"]
    key = [*season, "survey", *within]
    if sure:
        # A season's total of the species says nothing of its months.
        alike = _OURS.any().over(*season, "survey", *(col(name).is_null() for name in within))
        return _missing(parsed, key) & alike & ~col("labelled_total") & pl.struct(key).is_first_distinct()
    return _missing(parsed, season) & ~col("labelled_total") & pl.struct(key).is_first_distinct()


def _as_zero(parsed: Parsed, where: pl.Series) -> None:
    rows = parsed.rows
    counts = [name for name in ("age0_caught", "age0_recaptured", "harvested") if name in rows.columns]
    blanks = [name for name in _OF_THE_SPECIES if name in rows.columns]
    parsed.rows = rows.with_columns(
        *(pl.when(where).then(0).otherwise(name).alias(name) for name in counts),
        *(pl.when(~where).then(name) for name in blanks),
        other_species=_OTHER & ~where,
        inferred=pl.lit(where) | (col("inferred") if "inferred" in rows.columns else False),
    )
    theirs = col("row").is_in(rows["row"].filter(where).implode()) & col("field").is_in([*counts, *blanks])
    parsed.faults = parsed.faults.filter(~theirs)


def drop_other_species(parsed: Parsed) -> None:
    """Skip the rows of other species that stand for no zero."""
    if parsed.has("species"):
        others = parsed.rows.filter(_OTHER)
        if others.height:
            reason = f"other species: {listing(others['species'].unique().sort().to_list(), 5)}"
            entry = {"row": others["row"][0], "rows": others.height, "category": "other species", "reason": reason}
            parsed.skipped.append(entry)
            parsed.faults = parsed.faults.join(others, on="row", how="anti")
        parsed.rows = parsed.rows.filter(_OURS).drop("other_species")


def species_is_given(figure: str, parsed: Parsed) -> Iterator[Rule]:
    """A row with no species is a fault, unless it says that nothing was caught."""
    if parsed.has("species"):
        blank = col("species").is_null() & col(figure).ne_missing(0)
        yield ["species"], blank, with_remedy("the species is blank", "Fill it in")


_ZERO = partial(
    Meaning,
    field="species",
    seen="shows a sample of other species, with no row of the one assessed",
    usual="It was not counted there, so nothing is known",
    other="Where only other species are listed, none of the one assessed was caught, which is a 0",
    reread=_as_zero,
)
MEANINGS = [
    _ZERO("no_row_is_zero", "age0_surveys", holds=partial(_stretches, True), certain=True),
    _ZERO("no_row_is_zero", "age0_surveys", holds=partial(_stretches, False)),
    _ZERO("no_row_is_zero", "age0_passes", holds=_passes, certain=True),
    _ZERO("no_row_is_zero", "harvest_totals", holds=partial(_harvests, True), certain=True),
    _ZERO("season_with_no_row_is_zero", "harvest_totals", holds=partial(_harvests, False)),
]
