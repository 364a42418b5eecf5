"""Harvest totals, for a season, a creel stratum or a night."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import polars as pl

from walleye_cli.ingest import vocabulary
from walleye_cli.ingest.columns import unread
from walleye_cli.ingest.columns.cells import squash
from walleye_cli.ingest.columns.fields import amount, code, define, fish_amount
from walleye_cli.ingest.columns.labels import TOTALS_ROW
from walleye_cli.ingest.kind import USABLE, Clue, Doubt, Folder, Kind, Parsed, header_words, set_aside
from walleye_cli.ingest.kind import unread as unread_column
from walleye_cli.ingest.kinds import blanks, restated
from walleye_cli.ingest.kinds.estimates import SE
from walleye_cli.ingest.kinds.mark_recapture import PART
from walleye_cli.ingest.meanings import absent
from walleye_cli.ingest.questions import OpenPoint, ignore_column, read_column
from walleye_cli.ingest.records.overlap import Records
from walleye_cli.reasons import reading, screening
from walleye_cli.schema import Column

col = pl.col
_ROWS_FOR_A_RATE, _FAST = 20, 6
_SUMMER, _WINTER = r"summer|open ?water", r"winter|\bice\b|hard ?water"
_VOCABULARY = (
    fish_amount("harvested", "Fish harvested", telling=True),
    SE,
    PART,
    blanks.BLANK_STRATA,
    define("version", str, "Which estimate the row is, such as draft or final; only one counts", code),
    amount("targeted_hours", "Hours fished by anglers who sought the species", 1e8, unit="h"),
)  # fmt: skip
_THE_WHOLE = r"(?i)^(all|both|combined|total|annual|whole)\b|^$"
# How an unlisted header is read until the file's question is answered.
_LIKE_A_VERSION = (
    r"\b(version|revision|source|draft|status|compilation|report)\b|estimate (type|method|stage)|estimator"
)
_LIKE_A_PART = (
    r"\b(band|tribe|gear|sex|section|zone|basin|bay|landing|permit|spearer|boat|mode|method|season|period|shift|week|"
    r"stratum|site|residen\w+|fishery)\b|(angler|fishing|survey|creel) type|(size|length) (class|group|bin)"
)
_CLUES = (
    *unread.WHEN,
    unread.DAY_TYPE,
    Clue("version", _LIKE_A_VERSION, "final|draft|prelim.*|provisional|revised|original|corrected",
         "final|draft|prelim.*", flag=False),
    Clue("survey", r"^(creel|survey)( seq)? (id|no|num|number)$", flag=False),
    unread.NOT_TO_COUNT,
)  # fmt: skip


def _reduce(parsed: Parsed) -> None:
    unusable = ~USABLE | col("harvested").is_null()
    parsed.rows = set_aside(parsed.rows, col("labelled_total") & unusable, "not data", TOTALS_ROW, overrule=True)
    parts, versions = _labels(parsed)

    def together(labels: list[pl.Expr]) -> pl.Expr:
        text = pl.concat_str(labels, separator=" ", ignore_nulls=True).str.to_lowercase()
        return pl.when(text != "").then(text)

    parts = [pl.when(~part.str.contains(_THE_WHOLE)).then(part) for part in parts]
    parsed.rows = parsed.rows.with_columns(part=together(parts), version=together(versions))
    parsed.rows = parsed.rows.with_columns(half=_half(parsed), part=pl.coalesce("part", _named_part(parsed.name)))


def _labels(parsed: Parsed) -> tuple[list[pl.Expr], list[pl.Expr]]:
    """The columns that tell apart the rows of one stratum: those of parts, which add up, and those of versions.

    A header that is not listed as a part's is read by its look, and is open.
    """
    listed = [header for header in parsed.unread if squash(header) in vocabulary.listed("parts_of_a_harvest")]
    for header in listed:
        parsed.settle(header)
    stratum = ["wbic", "name", "year", "fishery", "month", "day_type", "date", "survey", "part", "version"]
    found = {"part": [col("part")], "version": [col("version")]}
    for header, _ in parsed.dividers(stratum):
        words = header_words(header)
        field = "version" if re.search(_LIKE_A_VERSION, words) else "part"
        is_figure = parsed.rows[unread_column(header)].str.contains(r"^-?[\d.,]*%?$").all()
        if header not in listed:
            if field == "part" and is_figure and not re.search(_LIKE_A_PART, words):
                continue  # Another figure of the same rows, such as an effort or a rate.
            _ask_about_label(parsed, header, field)
        found[field].append(col(unread_column(header)))
    return found["part"], found["version"]


def _ask_about_label(parsed: Parsed, header: str, field: str) -> None:
    """Raise the point about a column that is read as `field` for now. The first answer keeps it so."""
    point = parsed.column_points.get(header) or OpenPoint("column", header, "", [ignore_column(header)])
    keep = read_column(header, field, KINDS[0].fields[field].column.meaning)
    others = [answer for answer in point.answers if answer.rule != keep.rule]
    if all(asked.name != header for asked in parsed.questions):
        parsed.ask(replace(point, meanwhile=f"is read as {field}", answers=[keep, *others], guess=None))


def _half(parsed: Parsed) -> pl.Expr:
    """Whether each row is of the summer or the winter creel, as a column says, or else the file's name."""

    def half_in(text: pl.Expr) -> pl.Expr:
        summer, winter = (text.str.contains(f"(?i){pattern}") for pattern in (_SUMMER, _WINTER))
        return pl.when(summer & ~winter).then(pl.lit("summer")).when(winter & ~summer).then(pl.lit("winter"))

    headers = [header for header in parsed.unread if re.search("season|period|type|creel", header_words(header))]
    said = {header: half_in(col(unread_column(header))) for header in headers}
    for header, half in said.items():
        if header in parsed.open_columns and parsed.rows.select(half.is_not_null().any()).item():
            _ask_about_label(parsed, header, "part")
    return pl.coalesce(half_in(col("part")), *said.values(), half_in(pl.lit(header_words(parsed.name))))


def _named_part(file: str) -> pl.Expr:
    named = re.findall(r"\b(boat|shore|bank|north|south|east|west)\b", header_words(file))
    return pl.lit(" ".join(named) or None, dtype=pl.String)


def _doubts(_: object) -> Iterator[Doubt]:
    fish, caught, hours = col("harvested"), col("caught"), col("hours")
    yield Doubt("harvested", fish > 1.1 * caught + 1, screening.MORE_KEPT_THAN_CAUGHT, caught, (fish, caught))
    rate = pl.when(hours > 0, fish > 0, col("date").is_not_null()).then(fish / hours)
    usual = rate.median().over("fishery") * hours
    fast = (rate.count().over("fishery") >= _ROWS_FOR_A_RATE) & (rate * hours > _FAST * usual) & (fish > usual + 50)
    yield Doubt("harvested", fast, screening.FAST_HARVEST, usual, (fish, hours, usual))


def _combine(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    nightly = col("date").is_not_null() & ~col("labelled_total")
    nights = Records(
        "harvests", "fishery survey date part", "harvested", "hours caught targeted_hours", total="harvested",
        flag_added=True,
    )  # fmt: skip
    rows = pl.concat([nights(rows.filter(nightly), folder), rows.filter(~nightly)]).sort("file", "row")
    _report_unplaced(rows, folder)
    # Summer's and winter's totals are parts of one season, which cannot overlap.
    half = pl.when(col("month").is_null()).then("half")
    rows = restated.settle(rows, folder).with_columns(part=pl.coalesce("part", half))
    blanks.ask(rows, folder)
    return rows


def _report_unplaced(rows: pl.DataFrame, folder: Folder) -> None:
    """Harvest whose lake cannot be read belongs to some lake of that year."""
    lost = rows.filter(col("wbic").is_null(), col("category") == "bad row", col("harvested") > 0).drop_nulls("year")
    # A lost creel leaves its lake with none, which is said. Lost spearing would pass for no spearing.
    lost = lost.filter((col("fishery") != "angling").fill_null(True) | col("name").is_null())
    folder.ledger.caution(
        lost.group_by("year").len(),
        reading.HARVEST_LAKE_UNREADABLE.of("len"),
    )


KINDS = (
    Kind(
        "harvest_totals",
        "Fish harvested, for a season, a creel stratum or a night",
        "a season, month, stratum or night, or a `part` of one, such as a band. A total beside its parts counts once",
        needs="year|date fishery harvested",
        may_have="se month day_type hours caught survey part version targeted_hours blank_strata covers",
        never="length_mm",
        lenient="se hours caught targeted_hours",
        blank_ok="harvested",
        passing="version blank_strata covers",
        adds=(
            Column("restated", float, "A total that other rows make up, kept for its other fields", "fish"),
            blanks.BLANK_STRATA.column,
        ),
        vocabulary=_VOCABULARY,
        clues=_CLUES,
        precedence=14,
        by_season=True,
        sees_every_column=True,
        keeps_totals=True,
        keeps_other_species=True,
        derive=absent.drop_other_species,
        rules=partial(absent.species_is_given, "harvested"),
        reduce=_reduce,
        doubts=_doubts,
        combine=_combine,
    ),
)
