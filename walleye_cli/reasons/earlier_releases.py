"""Opens the messages of releases 1.0 to 1.2, which stored sentences. Nothing else takes a sentence apart."""

import re
from collections.abc import Mapping
from functools import cache, partial
from typing import Any

import polars as pl

from walleye_cli.messages import CODE_COLUMNS, DATA_COLUMNS, SEPARATOR, UNDECLARED, Message, outline, together, worded
from walleye_cli.reasons import RETIRED, Reason, declared
from walleye_cli.schema import each_row

# The only phrases in which those releases wrote quantities. They stay as they are when a reason is reworded.
_PHRASES = (
    "areas of {ha} (used) and {ha}",
    "{g} cannot be the weight of a fish of {mm}, which weighs about {g}",
    "a fish of {mm} cannot be age {}",
    "a weight of {g} is odd for {mm}, where about {g} is usual",
    "age {} is odd for {mm}, as that age is usually about {mm}",
    "a length of {mm} is rare, as few fish pass {mm}",
    "one measured length of {mm}",
    "one fish of {mm} aged {}",
    "the {} longest fish netted, up to {mm}",
    "extrapolated beyond {cm}",
    "under {mm}",
    "{mm:bare}-{mm}",
    "{mm} and over",
    "{fish/ha} recruited when unfished",
    "holds {kg/ha} when unfished",
    "cross at {kg/ha}, {}% of the unfished {kg/ha:bare}",
    "a crossing at {kg/ha}",
    "was {kg/ha:bare} to {kg/ha} a year",
    "grow towards {cm:bare} and {cm}",
    *(f"the limits are {{{unit}:bare}} to {{{unit}}}" for unit in ("mm", "g", "kg", "ha", "m")),
    *(f"no other is above {{{unit}}}" for unit in ("mm", "g", "kg", "ha", "m")),
)
_GAP = "\0"
_NUMBER = r"(-?\d+(?:,\d{3})*(?:\.\d+)?)"

# Nothing raises these now. They are here so that `explain` can give their remedies.
_RETIRED = (
    Reason(
        "harvest_lake_blank",
        "harvest rows just below this lake's have a blank lake, and were set aside",
        "Fill in the lake on every row",
        retired=True,
    ),
    Reason(
        "column_may_be_field",
        "the column {} was not read, and may give the {}",
        "In walleye.toml, say what the column is, or ignore it",
        retired=True,
    ),
    Reason(
        "column_may_qualify_rows",
        "the column {} was not read, and may say that some rows count differently",
        "Remove the rows that should not count, or ignore the column in walleye.toml",
        retired=True,
    ),
    Reason(
        "sex_codes_assumed",
        "sex is coded in numbers, read as 1 for male and 2 for female",
        "Say what the numbers mean, with values in walleye.toml",
        retired=True,
    ),
    Reason(
        "sex_codes_unknown",
        "sex is coded in numbers that could mean either, and is unknown",
        "Say what the numbers mean, with values in walleye.toml",
        retired=True,
    ),
    Reason(
        "mark_codes_unknown",
        "mark codes that walleye does not know ({}) may be misread",
        "Say what the codes mean, with values in walleye.toml",
        retired=True,
    ),
    Reason(
        "column_divides_marks",
        "the column {} was not read, and divides the mark-recapture totals of one lake-year",
        "In walleye.toml, say what the column is, or ignore it",
        retired=True,
    ),
    Reason(
        "column_divides_estimates",
        "the column {} was not read, and divides the estimates of one lake-year, of which only one was used",
        "Give one estimate of all adults for each lake-year",
        retired=True,
    ),
    Reason(
        "column_says_not_adults",
        "the column {} was not read, and says that an estimate is not of adults",
        "Keep only the estimates of adults",
        retired=True,
    ),
    Reason(
        "column_may_count_anglers",
        "the column {} was not read, and may count anglers who are not in the count",
        "In walleye.toml, say what the column is, or ignore it",
        retired=True,
    ),
    Reason(
        "column_divides_counts",
        "the column {} was not read, and divides a day's angler counts, which were averaged, "
        "or added where they have one time",
        "In walleye.toml, say what the column is, or ignore it",
        retired=True,
    ),
    Reason(
        "shifts_assumed",
        "counts of one day have different day_hours, and were taken as shifts that add up",
        "Add a shift column, or correct day_hours",
        retired=True,
    ),
    Reason(
        "hours_of_whole_day",
        "day_hours was taken as the whole day's length, not each shift's",
        "If it is each shift's, head the column shift_hours",
        retired=True,
    ),
    Reason(
        "hours_of_each_shift",
        "day_hours was taken as each shift's length, and the shifts were added",
        "Head it shift_hours or, if it is the whole day's, remove the shift column",
        retired=True,
    ),
    Reason(
        "count_taken_as_total",
        "the count of anglers was taken to include {}",
        "Head the column total_anglers, or name the anglers that it counts",
        retired=True,
    ),
    Reason(
        "column_divides_party",
        "the column {} was not read, and divides rows that may be one party's",
        "In walleye.toml, say what the column is, or ignore it",
        retired=True,
    ),
    Reason(
        "column_divides_harvest",
        "the column {} was not read, and divides harvest rows of one time, which were added",
        "In walleye.toml, say what the column is, or ignore it",
        retired=True,
    ),
)


def with_message_data(table: pl.DataFrame) -> pl.DataFrame:
    """A table of one of those releases, with the data of each column of messages beside it."""
    for name, data in DATA_COLUMNS.items():
        if table.schema.get(name) == pl.String:
            texts = table.select(pl.selectors.by_name(name, CODE_COLUMNS.get(name, name), require_all=False))
            table = table.with_columns(each_row(texts, partial(_cell, name)).alias(data))
    return table


def _cell(name: str, row: Mapping[str, Any]) -> str | None:
    if not row[name]:
        return None
    sentences, stored = row[name].split(SEPARATOR), row.get(CODE_COLUMNS.get(name, ""))
    codes = stored.split(SEPARATOR) if stored else []
    if len(codes) != len(sentences):
        codes = [_recognised(sentence) if name in CODE_COLUMNS else UNDECLARED for sentence in sentences]
    return together(
        Message(code, "{message}", (with_quantities(sentence),)).data
        for code, sentence in zip(codes, sentences, strict=True)
    )


def with_quantities(text: str) -> str:
    """A sentence as a message, in which the figures of the known phrases are quantities."""
    for phrase in _PHRASES:
        if found := _phrase_pattern(phrase).search(text):
            before, after = with_quantities(text[: found.start()]), with_quantities(text[found.end() :])
            return worded("{message}" + phrase + "{message}", before, *found.groups(), after)
    return text


@cache
def _phrase_pattern(phrase: str) -> re.Pattern[str]:
    words = _NUMBER.join(map(re.escape, outline(phrase, _GAP).split(_GAP)))
    return re.compile(rf"(?<![\w.']){words}(?![\w'])")


def _recognised(sentence: str) -> str:
    """The code of a sentence of release 1.0, which stored none."""
    return next((code for code, pattern in _sentence_patterns().items() if pattern.fullmatch(sentence)), UNDECLARED)


@cache
def _sentence_patterns() -> dict[str, re.Pattern[str]]:
    def pattern(wording: str) -> str:
        return ".*".join(map(re.escape, outline(wording, _GAP).split(_GAP)))

    # A wording that is all slots would fit any sentence.
    reasons = {code: r for code, r in (declared() | RETIRED).items() if re.search("[a-z]", outline(r.sentence))}
    return {code: re.compile(f"{pattern(r.sentence)}({pattern(r.detail)})?") for code, r in reasons.items()}
