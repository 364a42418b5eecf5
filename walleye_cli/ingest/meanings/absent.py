"""Zeros that have no row. An export lists the species caught, so the others' rows show who was sampled, and when."""

import re
from collections.abc import Iterator
from copy import copy
from functools import partial

import polars as pl

from walleye_cli.ingest import vocabulary
from walleye_cli.ingest.columns.cells import word
from walleye_cli.ingest.kind import Parsed, Rule, header_words, unread
from walleye_cli.ingest.meanings.meaning import Meaning, Test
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


def _named_as_others(parsed: Parsed, key: list[str]) -> pl.Expr:
    """The sample has several species, or one that is known to be another. A lone unknown code may be walleye's."""
    known = [
        name for name in parsed.rows["species"].drop_nulls().unique() if word(name) in vocabulary.species("others")
    ]
    return (col("species").is_in(known) | _OURS).fill_null(True).all().over(key) | (col("species").n_unique() > 1).over(
        key
    )


def _stretches(sure: bool, parsed: Parsed) -> pl.Expr | None:
    """One row for each stretch of shore that was shocked and has no row of the species.

    A file of one other species may be all that was netted, so it is not `sure`. Nor is a night of July or August,
    which is more likely a survey for something else.
    """
    rows = parsed.rows
    if not rows["other_species"].any():
        return None
    lists_all = not rows["other_species"].all() or rows["species"].n_unique() > 1
    is_sure = ~col("month").is_in([7, 8]).fill_null(False) & lists_all
    stations = [unread(header) for header in parsed.unread if re.search(_STATION, header_words(header))]
    night, miles = [*PLACE, "date", "month", "survey", *stations], col("distance_miles")
    is_sure &= _named_as_others(parsed, night)
    # Panfish are netted on part of the shore only, so the species with the most miles shows what was shocked.
    parsed.rows = rows = rows.with_columns(its_miles=miles.unique().sum().over(*night, "species"))
    widest = col("species") == col("species").sort_by("its_miles", _OURS, "species").last().over(night)
    first = pl.struct(*night, "species", miles).is_first_distinct()
    parsed.rows = rows.with_columns(widest=widest, shared=_OURS.any().over(*night, miles))
    # With no column of stations, they show as another species' having the same distances and more.
    more_stations = (col("widest") & col("shared")).any().over(night) & ~col("shared")
    lacking = _missing(parsed, night) | more_stations
    found = parsed.rows.select(_OTHER & col("widest") & first & lacking & (is_sure == sure))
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
        return (
            _missing(parsed, key)
            & alike
            & _named_as_others(parsed, key)
            & ~col("labelled_total")
            & pl.struct(key).is_first_distinct()
        )
    return _missing(parsed, season) & ~col("labelled_total") & pl.struct(key).is_first_distinct()


def _by_lake(test: Test, parsed: Parsed) -> pl.Series | None:
    """Apply a test with each lake written one way, so that a row of the species is found under any spelling."""
    name = col("name").str.to_lowercase()
    only_wbic = pl.when(name.is_not_null() & (col("wbic").drop_nulls().n_unique() == 1)).then(col("wbic").max())
    alike = copy(parsed)
    alike.rows = parsed.rows.with_columns(name=name).with_columns(wbic=pl.coalesce("wbic", only_wbic.over("name")))
    alike.rows = alike.rows.with_columns(name=pl.when(col("wbic").is_null()).then("name"))
    found = test(alike)
    return None if found is None else alike.rows.with_columns(at=found)["at"]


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
    _ZERO("no_row_is_zero", "age0_surveys", holds=partial(_by_lake, partial(_stretches, True)), certain=True),
    _ZERO("no_row_is_zero", "age0_surveys", holds=partial(_by_lake, partial(_stretches, False))),
    _ZERO("no_row_is_zero", "age0_passes", holds=partial(_by_lake, _passes), certain=True),
    _ZERO("no_row_is_zero", "harvest_totals", holds=partial(_by_lake, partial(_harvests, True)), certain=True),
    _ZERO("season_with_no_row_is_zero", "harvest_totals", holds=partial(_by_lake, partial(_harvests, False))),
]
