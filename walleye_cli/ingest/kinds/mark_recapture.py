"""Totals of a mark-recapture survey. How they make an estimate is in `methods.abundance`."""

import re
from collections.abc import Iterator

import polars as pl

from walleye_cli.ingest.columns import unread
from walleye_cli.ingest.columns.cells import Style
from walleye_cli.ingest.columns.fields import code, define, one_of, tally
from walleye_cli.ingest.kind import USABLE, Clue, Folder, Kind, Parsed, Rule, set_aside
from walleye_cli.ingest.kinds import length_classes
from walleye_cli.ingest.kinds.estimates import SEX_GROUP
from walleye_cli.ingest.kinds.fish import GEAR
from walleye_cli.ingest.records.overlap import Records
from walleye_cli.ingest.records.rows import note_rows
from walleye_cli.messages import with_remedy
from walleye_cli.reasons import reading, worded_rows
from walleye_cli.schema import LAKE_YEAR

col = pl.col
_CLASS = ["wbic", "name", "year", "sex", "length_class", "part"]
_OCCASION = ["sex", "length_class", "part", "date", "run", "gear", "recaptured_in"]


def _length_class(cell: str, _: Style) -> str:
    """'12.0 - 14.9 in' and '12-14.9' are one class."""
    text = re.sub(r"(?<=\d)\.0+(?!\d)|\s|(?<=[\d\s+])(in(ch(es)?)?\b\.?|\")", "", cell.lower())
    return (
        re.sub(r"^>=?(.*)", r"\1+", re.sub(r"^under", "<", text)).replace("to", "-")
        if re.search(r"\d", cell)
        else cell.lower()
    )


PART = define("part", str, "Which part of the whole the row is, such as a basin or a band; parts add up", code)
_VOCABULARY = (
    tally("marked", "Fish marked (M)", telling=True),
    tally("examined", "Fish examined for marks (n)", telling=True),
    tally("recaptured", "Marked fish among those examined (m)", telling=True),
    define("length_class", str, "Length class, such as 12-14.9", _length_class),
    tally("removed", "Fish speared between marking and recapture", telling=True),
    tally("removed_marked", "Marked fish among those removed", telling=True),
    define("recaptured_in", str, "creel or electrofishing",
           one_of({"creel": "creel angling", "electrofishing": "electrofishing boomshocker"},
                  "creel or electrofishing")),
    SEX_GROUP,
    GEAR,
    PART,
    length_classes.CLASSES_ARE,
)  # fmt: skip
_CLUES = (
    unread.WHEN[0],
    Clue("run", r"^(night|pass|day|occasion|sample|period|event|visit)( (no|num|number))?$", flag=False),
    Clue("sex", r"\b(sex|gender)\b", ".*", "m|f|(fe)?males?"),
    Clue("length_class",
         r"\b(length|len|size|inch|age)\b.*\b(group|class|bin|range|cat\w*|interval|stratum)\b|^(class|size)$"),
    Clue("part", r"\b(basin|section|zone|bay|stratum)\b"),
    Clue("gear", r"\b(gear|method)\b", r".*(fyke|net|shock|electro|creel|angl|spear).*", flag=False),
    unread.NOT_TO_COUNT,
)  # fmt: skip


def _first_night(parsed: Parsed) -> None:
    """Read the blank recaptures of a survey's first night as none, where the table shows that no mark was out yet.

    That is so when its first `marked` is blank or 0, or when every `marked` could be the night's unmarked fish.
    """
    marked, examined, recaptured = col("marked").fill_null(0), col("examined"), col("recaptured")
    order = [name for name in ("date", "run") if parsed.rows[name].n_unique() > 1] or ["row"]
    is_first = pl.all_horizontal(col(name) == col(name).min() for name in order)
    marks_of_night = (marked <= examined - recaptured.fill_null(0)).all()
    blank = is_first & recaptured.is_null() & (examined > 0) & ((marked == 0) | marks_of_night)
    blank &= (~is_first & recaptured.is_not_null()).any()
    one_m = marked.filter(marked > 0).n_unique() == 1
    # Beside a single M, it is the night of marking, and no sample, if its fish are enough to be those marks.
    marking = one_m & ((marked == examined) | ((marked == 0) & (marked.max() <= examined)))
    rows = parsed.rows.with_columns(first=(blank & (~one_m | marking)).over(_CLASS), marking=marking.over(_CLASS))
    parsed.rows = rows.with_columns(
        recaptured=pl.when(col("first") & ~col("marking")).then(0).otherwise(recaptured),
        examined=pl.when(col("first") & col("marking")).then(None).otherwise(examined),
    )
    note_rows(parsed, col("first"), "with blank recaptures began a survey, when no fish had a mark yet")
    parsed.rows = parsed.rows.drop("first", "marking")


def _rules(parsed: Parsed) -> Iterator[Rule]:
    for name in ("marked", "examined"):
        # A night of marking has no fish examined, and M may be written only once.
        yield [name], col(name).is_null().all().over(_CLASS), with_remedy(f"no {name} is given", "Fill it in")
    for name, other in (("examined", "recaptured"), ("recaptured", "examined")):
        yield [name], col(name).is_null() & (col(other) > 0), with_remedy(f"no {name} is given", "Fill it in")
    at_large = col("marked").sum().over(_CLASS) - col("removed_marked").fill_null(0)
    too_many = col("recaptured") > pl.min_horizontal(at_large, "examined")
    yield ["recaptured"], too_many, with_remedy("more fish were recaptured than were marked or examined", "Correct it")
    too_many = col("removed_marked") > col("removed").fill_null(0)
    yield ["removed_marked"], too_many, with_remedy("more marked fish were removed than fish in all", "Correct it")


def _reduce(parsed: Parsed) -> None:
    key = ["wbic", "name", "year", *_OCCASION]
    dividers = parsed.dividers(key)
    for header, divided in dividers:
        parsed.ask_column(header, divided, "part")
    if not dividers:
        again = USABLE & ~pl.struct(*key, "marked", "examined", "recaptured").is_first_distinct()
        parsed.caution(again, reading.MARKS_ROW_REPEATED())
        parsed.rows = set_aside(parsed.rows, again, "duplicate", "identical to an earlier row")


def whole_survey_or_none(rows: pl.DataFrame) -> pl.DataFrame:
    """Set aside all the rows of a survey that has a bad one, for the others alone would count too few fish."""
    fault = col("reason").filter(col("category") == "bad row").min().over(LAKE_YEAR)
    return set_aside(
        rows, fault.is_not_null(), "bad row", worded_rows("in another row of this survey, {message}", fault)
    )


def _without_whole_lake(rows: pl.DataFrame) -> pl.DataFrame:
    """Set aside a `part` whose counts are the sums of two or more others', whatever it is called."""
    survey, parted = [*LAKE_YEAR, "sex", "length_class"], USABLE & col("part").is_not_null()
    sums = [col(name).filter(parted).sum() for name in ("marked", "examined", "recaptured")]
    is_half_of_all = pl.all_horizontal(2 * total.over(*survey, "part") == total.over(survey) for total in sums)
    several = col("part").filter(parted).n_unique().over(survey) > 2
    return set_aside(rows, parted & several & is_half_of_all, "duplicate", "a subtotal of the other parts")


def _combine(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    records = Records(
        "mark recapture totals", " ".join(_OCCASION), "marked examined recaptured", "removed removed_marked", whole=True
    )
    rows = _without_whole_lake(records(whole_survey_or_none(rows), folder))
    return length_classes.drop_overlapping(rows, folder.ledger)


KINDS = (
    Kind(
        "mark_recapture_totals",
        "Totals marked, examined and recaptured",
        "a survey; or a `sex`, `length_class` or `part`, which add; or a night or gear, under one M or a growing one",
        needs="year|date marked examined recaptured",
        may_have="length_class removed removed_marked recaptured_in sex part run gear classes_are covers",
        passing="classes_are covers",
        blank_ok="marked examined recaptured",
        vocabulary=_VOCABULARY,
        clues=_CLUES,
        precedence=21,
        sees_every_column=True,
        derive=_first_night,
        rules=_rules,
        reduce=_reduce,
        combine=_combine,
    ),
)
