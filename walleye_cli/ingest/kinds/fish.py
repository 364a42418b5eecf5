"""Measured fish: the survey's catch, the aged and weighed subsample, and the harvest."""

import re
from collections.abc import Iterator

import polars as pl

from walleye_cli.ingest.columns import cells, unread
from walleye_cli.ingest.columns.cells import Style, squash
from walleye_cli.ingest.columns.fields import LENGTH_UNITS, WEIGHT_UNITS, amount, code, define, fraction, worded, yes_no
from walleye_cli.ingest.kind import USABLE, Clue, Folder, Kind, Parsed, Rule, set_aside
from walleye_cli.ingest.kinds import fish_rows, marks, netting, one_fish, unlikely
from walleye_cli.ingest.questions import OpenPoint, read_code
from walleye_cli.ingest.records.overlap import Records
from walleye_cli.ingest.records.rows import note_rows
from walleye_cli.ingest.unreadable import Unreadable, column_answers
from walleye_cli.messages import with_remedy
from walleye_cli.reasons import reading
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.text import listing, plural, quoted

col = pl.col
_WIDEST_BIN_MM, _OLDEST_AGREED = 130, 40
_STRUCTURES = "oto.*|spines?|.*spines?|scales?|.*rays?|cleithr.*|operc.*|read|observed|known.*|direct|measured|aged"
_ASSIGNED = ".*(key|alk|assign|estimat|predict|model|imput|infer|expand|calculat|fromlength|lengthbased).*"
_TOTAL, _OTHER_LENGTH = "tl|total(length)?|maximumtotal.*", "fl|sl|fork(length)?|standard(length)?"


def _gear(cell: str, _: Style) -> str:
    code = squash(cell)
    if "fyke" in code and "mini" not in code:
        return "fyke"
    by_boat = re.search("boom|electro(fish|shock)|^shock(er|ing)$|^ef$", code)
    if by_boat and not re.search("backpack|stream|barge", code):
        return "electrofishing"
    return " ".join(re.findall(r"[^\W_]+", cell.lower())) or "unknown"


GEAR = define("gear", str, "fyke, electrofishing or the file's own word", _gear)
SEXES = {"F": "f|false|.*females?.*", "M": "m|.*males?.*"}
_sex = worded(
    SEXES | {None: "|u|un|unk|unkn|unknown|undetermined|unsexed|i|imm|immature|j|juv|juvenile|nd|not.*|none|both"}
    | {number: number for number in "01239"},
    "M, F or U",
)  # fmt: skip
_age_source = worded(
    {"assigned": _ASSIGNED, "otolith": "oto.*", "spine": ".*spines?", "scale": "scales?", "other": ".*"}, "a source"
)
VOCABULARY = (
    GEAR,
    amount("length_upper_mm", "Upper edge of a length bin",
           units=LENGTH_UNITS),
    define("length_type", str, "TL, or FL or SL, which are flagged",
           worded({"total": f"t|{_TOTAL}", "other": f"f|s|{_OTHER_LENGTH}"}, "TL, FL or SL"), free=True, telling=True),
    amount("weight_g", "Weight", units=WEIGHT_UNITS),
    define("sex", str, "M or F; null when unknown", _sex, telling=True),
    define("age", int, "Age", cells.age, low=0, unit="years"),
    define("age_source", str, "The structure that was read, or a word such as key for an age that was assigned",
           _age_source),
    define("age_assigned", bool, "The age was assigned, not read", yes_no()),
    define("age_read", bool, "The age was read", yes_no()),
    define("reader", str, "Who read the age, or which reading it is", code),
    define("mature", bool, "Sexually mature", yes_no("mature|adult", "immature|juvenile")),
    define("final_age", int, "The age that the readers agreed on, which takes the place of age", cells.age, low=0,
           high=_OLDEST_AGREED, unit="years"),
    define("raising_factor", float, "Fish caught for each one listed, where only some were measured", cells.number,
           low=1, high=1e4, telling=True),
    define("share_measured", float, "The share of the catch that is listed: 1 / raising_factor", fraction, low=1e-4,
           high=1, telling=True),
    *fish_rows.VOCABULARY,
    *marks.VOCABULARY,
    *netting.VOCABULARY,
)  # fmt: skip
_ANY_FISH = (
    *unread.WHEN,
    Clue(
        "count",
        r"\b(count|cnt|tally|qty|quantity|freq|frequency)\b|^(no|num|number|n|total) (of )?(fish|caught|measured|wae|"
        r"walleyes?|individuals|ind)$|^(catch|caught|total|fish)$",
        r"\d{1,3}",
        unless=r"annul|egg|ring|net|day|lift|\bid\b|scale|spine|ray|parasit|lamprey|angler",
    ),
    Clue("count", r"^(num|nbr|amount|amt|weighting|multiplier|expansion( factor)?)$", "$^"),
    Clue(
        "length_type",
        r"(len|length|measure\w*) (type|kind|method|code|basis)|type of (len|meas)",
        f"[tfs]|{_TOTAL}|{_OTHER_LENGTH}",
        f"tl|totallength|{_OTHER_LENGTH}",
        flag=False,
    ),
    Clue("length_type", r"(len|length) (type|kind|basis)", "$^"),
)
_AGED = (
    Clue("season", r"season|period|survey (type|name|purpose)|purpose", alone="spring|summer|fall|autumn", flag=False),
    unread.SURVEY_BEGAN,
    Clue(
        "age_assigned", r"\b(assigned|estimated|est|predicted|imputed|alk|key|keyed)\b", unless=r"^(?!.*(age|alk|key))"
    ),
    Clue(
        "age_source",
        r"\bag(e|ing|eing) (source|src|method|type|basis|origin|from|struct)|structure|how aged",
        f"{_STRUCTURES}|{_ASSIGNED}|none",
        "otoliths?|spines?|scales?|alk|assigned(bykey)?",
    ),
    Clue("sex", r"\b(sex|gender)\b", "[mfu]|(fe)?male|unknown"),
)
_AGE_FIELDS = "age_source age_assigned age_read reader final_age annulus"


# Columns that change nothing beside an agreed age, and beside the number of an annulus.
_READINGS = ("age1", "age2", "age3", "reader1", "reader2", "reader3", "reader1age", "reader2age", "reader3age")
_AT_ANNULUS = ("bclen", "bclength", "backcalclength", "backcalculatedlength", "annulusradius", "radi", "radcap")


def _settle(parsed: Parsed, harmless: tuple[str, ...]) -> None:
    for header in parsed.not_read:
        if squash(header) in harmless:
            parsed.settle(header)


def _derive(parsed: Parsed) -> None:
    one_fish.refuse_serial_count(parsed)
    one_fish.ask_if_count_numbers_the_fish(parsed)
    if parsed.has("final_age"):
        _settle(parsed, _READINGS)
        unsettled = col("final_age").is_null() & col("age").is_not_null()
        note_rows(parsed, unsettled, f"with no {quoted(parsed.headers['final_age'])}: the first reading is used")
        parsed.rows = parsed.rows.with_columns(age=pl.coalesce("final_age", "age"))
    if parsed.has("annulus"):
        _settle(parsed, _AT_ANNULUS)
    if parsed.has("length_type"):
        other = col("length_type") == "other"
        parsed.caution(other, reading.LENGTHS_NOT_TOTAL(quoted(parsed.headers["length_type"])))
    if parsed.has("age_source", "age_assigned", "age_read") and parsed.has("age", "final_age"):
        assigned = ((col("age_source") == "assigned") | col("age_assigned") | ~col("age_read")).fill_null(False)
        note_rows(
            parsed, assigned & col("age").is_not_null(), "with an age that was assigned, not read: it is not used"
        )
        parsed.rows = parsed.rows.with_columns(assigned=assigned)
    if parsed.has("sex"):
        _decode_sex(parsed)
    if "mark_found" in parsed.rows.columns:
        marks.derive(parsed)


def _decode_sex(parsed: Parsed) -> None:
    """Sexes in numbers are open. Meanwhile 1 is male and 2 female if there is a 2, and any other is unknown."""
    numbers = set(parsed.rows["sex"].drop_nulls().unique()) - {"M", "F"}
    if not numbers:
        return
    header, usual = parsed.headers["sex"], {"1": "M", "2": "F"} if "2" in numbers else {}
    for place, point in enumerate(parsed.questions):
        if point.about == "code" and point.column == header and (number := cells.word(point.name)) in numbers:
            taken_as = usual.get(number, "U")
            answers = [read_code("sex", point.name, sex) for sex in dict.fromkeys([taken_as, "M", "F", "U"])]
            parsed.questions[place] = OpenPoint("code", point.name, f"is read as {taken_as}", answers, column=header)
    parsed.rows = parsed.rows.with_columns(col("sex").replace_strict({"M": "M", "F": "F", **usual}, default=None))


def _rules(parsed: Parsed) -> Iterator[Rule]:
    yield from fish_rows.rules(parsed)
    if parsed.has("length_upper_mm"):
        width = col("length_upper_mm") - col("length_mm")
        yield ["length_upper_mm"], width < 0, with_remedy("the bin ends below its start", "Correct it")
        yield ["length_upper_mm"], width > _WIDEST_BIN_MM, with_remedy("the bin is over 5 inches wide", "Correct it")


def _reduce(parsed: Parsed) -> None:
    fish_rows.split_sexes(parsed)
    fish_rows.fold_annuli(parsed)
    one_fish.settle_counts(parsed)
    if "assigned" in parsed.rows.columns:
        parsed.rows = parsed.rows.with_columns(age=pl.when(~col("assigned")).then("age")).drop("assigned")
    if "age_source" in parsed.rows.columns:
        one_fish.fold_repeats(parsed)
    passing = f"{_AGE_FIELDS} {fish_rows.BY_SEX} share_measured fish_id length_type day season nets nights"
    parsed.rows = parsed.rows.drop(passing.split(), strict=False)


def _derive_catch(parsed: Parsed) -> None:
    _derive(parsed)
    netting.derive_beside_fish(parsed)
    parsed.rows = parsed.rows.with_columns(raising_factor=pl.coalesce("raising_factor", 1 / col("share_measured")))
    # Fish checked for maturity serve the retention pipeline, whatever their gear.
    gears = parsed.rows["gear"].filter(parsed.rows["mature"].is_null())
    if len(other := gears.filter((gears != "fyke") & (gears != "electrofishing"))):
        parsed.notes.append(
            f"{plural(len(other), 'row')} from gear that is neither fyke net nor "
            f"boom shocker ({listing(other.unique().sort(), 5)}), so not part of a length frequency."
        )


def _catch_rules(parsed: Parsed) -> Iterator[Rule]:
    # In a survey of marks, a fish that was only counted is still marked or examined.
    has_marks = col("given").is_not_null() | col("found").is_not_null() | col("tag").is_not_null()
    is_fish = pl.any_horizontal(
        col("count", "sex", "tag", *fish_rows.BY_SEX.split()).is_not_null(), col("given", "found") != ""
    ).fill_null(False)
    yield (
        ["length_mm"],
        col("length_mm").is_null() & ~(has_marks & is_fish),
        with_remedy("no length is given", "Fill it in"),
    )
    yield from _rules(parsed)


def _combine_catch(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    records = Records(
        "survey fish",
        "gear month date",
        "length_mm sex age run",
        "weight_g mature given found tag raising_factor",
        details="age weight_g",
    )
    rows = marks.follow_tags(records(rows, folder), folder.ledger)
    return marks.resolve(rows, rows.filter(USABLE), list(LAKE_YEAR), folder.ledger)


def _reduce_subsample(parsed: Parsed) -> None:
    _reduce(parsed)
    empty = col("age").is_null() & col("weight_g").is_null()
    parsed.rows = set_aside(parsed.rows, empty, "not data", "its age was assigned, not read")


def _derive_harvested(parsed: Parsed) -> None:
    total = next((cell for cell in parsed.not_read if squash(cell) in _TOTALS and cell not in parsed.ignored), None)
    if total and not parsed.has("count"):
        raise Unreadable(
            f"{parsed.name}, column {quoted(total)}: beside a length it could be the fish of that length or the "
            "whole harvest. Rename it count if it is the first; else list it in ignore_columns in walleye.toml.",
            column_answers(total, ["count"]),
        )
    _derive(parsed)


_TOTALS = ("harvested", "harvest", "numberharvested", "speared")


def _combine_harvested(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    rows = Records("harvested fish", "fishery date", "length_mm age", "weight_g found", details="age")(rows, folder)
    return marks.resolve(rows, folder.rows["survey_fish"], [*LAKE_YEAR, "fishery"], folder.ledger)


def _with_interviewed_fish(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    """Interviews with a row for each fish give the angled lengths of a lake-year that has no others."""
    kept = folder.rows["creel_interviews"]
    if "kept_lengths" not in kept.columns:
        return rows
    fish = kept.select(*LAKE_YEAR, "date", "file", "row", length_mm="kept_lengths").explode("length_mm")
    fish = fish.drop_nulls("length_mm").with_columns(fishery=pl.lit("angling"), count=pl.lit(1, dtype=pl.Int64))
    return pl.concat([rows, fish.join(rows, on=[*LAKE_YEAR, "fishery"], how="anti")], how="diagonal")


def _derive_angler_catch(parsed: Parsed) -> None:
    _derive(parsed)
    fate = col("kept").replace_strict({0: "released", 1: "kept"}, default=None, return_dtype=pl.String)
    parsed.rows = parsed.rows.with_columns(fate=pl.coalesce("fate", fate))


def _angler_catch_rules(parsed: Parsed) -> Iterator[Rule]:
    yield (
        ["kept"],
        col("kept") > 1,
        with_remedy("kept must be 1 or 0 beside a length", "Put the number of fish in count"),
    )
    yield from _rules(parsed)


_EACH_FISH = "a fish, or `count` fish of one length or length bin"
KINDS = (
    Kind(
        "survey_fish",
        "Fish caught in surveys",
        f"{_EACH_FISH}. Rows with one `fish_id` or tag are one fish. A marked fish needs no length",
        needs="year|date gear length_mm",
        may_have="length_upper_mm count weight_g sex age mature mark_given mark_found run month season fish_id covers "
        f"raising_factor share_measured length_type {fish_rows.BY_SEX} {_AGE_FIELDS} {marks.PASSING} {netting.FIELDS}",
        never="fishery",
        lenient=f"length_mm weight_g age sex mature mark_given mark_found length_type {_AGE_FIELDS} {marks.PASSING} "
        + netting.FIELDS,
        blank_ok="length_mm",
        passing=f"covers season fish_id share_measured length_type {fish_rows.BY_SEX} {_AGE_FIELDS} {marks.PASSING} "
        "nets nights",
        adds=(*marks.COLUMNS, *marks.ORIGIN),
        vocabulary=VOCABULARY,
        clues=(*_ANY_FISH, *_AGED, *marks.CLUES, unread.NOT_TO_COUNT),
        precedence=10,
        derive=_derive_catch,
        rules=_catch_rules,
        reduce=_reduce,
        doubts=unlikely.in_aged_fish,
        combine=_combine_catch,
    ),
    Kind(
        "angler_catch",
        "Lengths of angled fish, kept and released; `kept` is 1 or 0",
        _EACH_FISH,
        needs="year|date length_mm fate|kept",
        may_have="length_upper_mm count length_type",
        never="gear",
        lenient="length_type",
        passing="length_type",
        vocabulary=VOCABULARY,
        clues=(*_ANY_FISH, unread.NOT_TO_COUNT),
        precedence=12,
        by_season=True,
        derive=_derive_angler_catch,
        rules=_angler_catch_rules,
        reduce=_reduce,
        doubts=unlikely.in_any_fish,
        combine=Records("angler catch", "date", "length_mm fate"),
    ),
    Kind(
        "harvested_fish",
        "Measured fish from the harvest",
        f"{_EACH_FISH}. Rows with one `fish_id` are one fish",
        needs="year|date fishery length_mm",
        may_have=f"length_upper_mm count weight_g age mark_found fish_id length_type {_AGE_FIELDS} "
        "second_mark_found tag_found",
        lenient=f"weight_g age mark_found length_type {_AGE_FIELDS} second_mark_found tag_found",
        passing=f"fish_id length_type {_AGE_FIELDS} second_mark_found tag_found",
        adds=marks.COLUMNS[1:],
        vocabulary=VOCABULARY,
        clues=(*_ANY_FISH[:1], *_ANY_FISH[2:], *_AGED[2:], *marks.CLUES, unread.NOT_TO_COUNT),
        consults="survey_fish creel_interviews",
        precedence=13,
        by_season=True,
        derive=_derive_harvested,
        rules=_rules,
        reduce=_reduce,
        doubts=unlikely.in_aged_fish,
        combine=_combine_harvested,
        finish=_with_interviewed_fish,
    ),
    Kind(
        "subsample",
        "Aged or weighed fish, chosen by length, so never part of a length frequency",
        f"{_EACH_FISH}; or one reading of a fish, with `fish_id` or `reader`. Assigned ages are not used",
        needs="year|date length_mm age|final_age|weight_g",
        may_have=f"length_upper_mm count sex mature month season fish_id length_type {fish_rows.BY_SEX} {_AGE_FIELDS}",
        never="fishery gear",
        lenient=f"weight_g age sex mature length_type {_AGE_FIELDS}",
        passing=f"season fish_id length_type {fish_rows.BY_SEX} {_AGE_FIELDS}",
        vocabulary=VOCABULARY,
        clues=(*_ANY_FISH, *_AGED, unread.NOT_TO_COUNT),
        precedence=15,
        derive=_derive,
        rules=_rules,
        reduce=_reduce_subsample,
        doubts=unlikely.in_aged_fish,
        combine=Records("subsample", "date", "length_mm age sex", "weight_g mature month", needs_shared="age weight_g"),
    ),
)
