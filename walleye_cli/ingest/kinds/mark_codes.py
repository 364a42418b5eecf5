"""What one cell of a mark column says. Its words are listed in the vocabulary, and any other is open.

A cell becomes one of our words below, or its marks separated by spaces: a clip as LV, a tag number as #1234, and a
code that we do not know as !ZQ.
"""

import re

import polars as pl

from walleye_cli.ingest import vocabulary
from walleye_cli.ingest.columns.cells import Style, word
from walleye_cli.ingest.columns.fields import NO, YES, Parser, label
from walleye_cli.ingest.kind import Parsed
from walleye_cli.ingest.questions import Answer, OpenPoint

col = pl.col
NONE, UNKNOWN, DEAD, SOME, TAG = "-", "?", "dead", "yes", "tag"
_OUR_WORDS = {"none": NONE, "yes": SOME, "not checked": UNKNOWN, "dead": DEAD}
_SAID = {NONE: "no mark of this spring", SOME: "this spring's mark", UNKNOWN: "not checked", DEAD: "a dead fish"}
# A cell that is not listed carries its own text after this character, until `ask_about_unlisted` removes it.
_UNLISTED = "\t"

# How a cell that is not listed is read until its question is answered. The first pattern that matches wins.
LIKE_DEAD = r"dead.*|.*dead|doa|died|mort|morts|(net)?mortality|sacrificed?|killed|euthanized|harvested|removed"
_MEANWHILE = {
    UNKNOWN: r"|nr|ne|nd|nodata|norecord|noinfo|nocheck|missing|missed|escaped?.*|lost.*|dropped|unable.*|"
    r"(not?|un|never|didnt|didnot|couldnot)"
    r"(check|exam|record|look|inspect|scan|assess|sampl|not(?!ch)|known|applic|avail|determin|read|sure).*",
    DEAD: LIKE_DEAD,
    NONE: rf"{NO}|nc|nt|natural|fresh|released?|new.*|first.*|initial.*|no(?!tch|se|\d).*|un.*|without.*|.*intact",
    SOME: rf"{YES}|r|rc|present|found|pos|positive|recap.*",
}


def _listed(table: str, text: str) -> str | None:
    return vocabulary.codes(table).get(word(text))


def _words(cell: str) -> list[str]:
    """The cell's words and numbers in lower case, with the name of a fin, such as left ventral, as its code."""
    left = re.findall(r"[a-z]*-?\d[\w.-]*|[a-z]+", re.sub(r"^(\d+)\.0+$", r"\1", cell.lower()))
    words = []
    while left:
        size = 2 if _listed("clip", "".join(left[:2])) else 1
        text, left = "".join(left[:size]), left[size:]
        words.append((_listed("clip", text) or text).lower())
    return words


def _marks_among(words: list[str]) -> tuple[str, bool]:
    """The marks that the words name, and whether every word is listed and they can mean only that."""
    marks, old = set(), False
    for text in words:
        pairs = [_listed("clip", text[start : start + 2]) for start in range(0, len(text), 2)]
        role = _listed("mark_word", text)
        if all(pairs):  # LVRP is two clips.
            marks |= {clip for clip in pairs if clip}
        elif re.search(r"\d.*\d", text):
            marks.add(f"#{word(text).upper().lstrip('0')}")
        elif role == "old":
            old = True
        elif role == "tag":
            marks.add(TAG)
        elif re.fullmatch(LIKE_DEAD, text):
            marks |= {DEAD} if _listed("mark", text) else {DEAD, "!"}
        elif role is None:
            marks.add(f"!{text.upper()}")
    unlisted = {mark for mark in marks if mark[0] == "!"}
    if old:  # Beside two clips, the word may belong to only one.
        return NONE, not unlisted and sum(mark.isupper() for mark in marks) <= 1
    if any(mark[0] == "#" for mark in marks):
        # Letters beside a tag number, such as WI, are a part of it, and so is its colour.
        words_left = [mark for mark in unlisted if len(mark) > 4 and not _listed("tag_colour", mark)]
        return " ".join(sorted(marks - unlisted - {TAG})), not words_left
    return " ".join(sorted(marks - {"!"})) or SOME, bool(marks) and not unlisted


def _read(cell: str, given: bool) -> tuple[str, bool]:
    """What the cell says, and whether that is certain. `given`: it is of the mark put on, not of the mark found."""
    if not word(cell):
        return UNKNOWN, not cell.strip("?")
    if ours := _listed("mark", cell) or (not given and _listed("capture", cell)):
        return _OUR_WORDS[ours], True
    if word(cell) in ("notseen", "notobserved"):  # Either the mark was not, or the fish.
        return f"!{word(cell).upper()}", False
    words = _words(cell)
    # New LV is a mark given, and Recap LV a mark found.
    rest = [text for text in words if not _listed("with_mark_given" if given else "with_mark_found", text)]
    if rest and rest != words and rest[0] != "no":
        marks, certain = _marks_among(rest)
        if given and (certain or marks == SOME):
            return marks, certain or all(_listed("mark", text) == "yes" for text in rest)
        if certain and rest[0] != words[0] and marks != NONE:
            return SOME, True
    for meaning, pattern in _MEANWHILE.items():
        if re.fullmatch(pattern, word(cell)):
            return meaning, False
    marks, certain = _marks_among(words)
    # In "tag no 123" the word means number. In "LV, no tag" it does not.
    return marks, certain and ("#" in marks or "no" not in words)


def mark(given: bool) -> Parser:
    """The parser of a column of marks that were `given`, or else found."""

    def parse(cell: str, _: Style) -> str:
        marks, certain = _read(cell, given)
        return marks if certain else f"{marks}{_UNLISTED}{cell}"

    return parse


def tag(given: bool) -> Parser:
    """The parser of a column of tags, in which anything with a digit is a tag's number."""

    def parse(cell: str, style: Style) -> str:
        marks = mark(given)(label(cell, style), style)
        numbered = re.search(r"\d", cell) and word(cell) != "0"
        return f"#{word(cell).upper()}" if numbered and "#" not in marks.partition(_UNLISTED)[0] else marks

    return parse


def ask_about_unlisted(parsed: Parsed, name: str) -> None:
    """Raise a point for each cell of the field `name` that is not listed, and leave only its reading in the rows."""
    unlisted = [text for text in parsed.rows[name].drop_nulls().unique().sort() if _UNLISTED in text]
    answered = {ours for recoded in parsed.rule.values.values() for ours in recoded.values()}
    # Whether the column holds codes at all is asked first.
    in_doubt = any(point.about == "design" and point.name == parsed.headers[name] for point in parsed.questions)
    for text in () if in_doubt else unlisted:
        marks, _, cell = text.partition(_UNLISTED)
        if cell not in answered:
            parsed.ask(_point(name, parsed.headers[name], cell, marks), col(name) == text)
    if unlisted:
        parsed.rows = parsed.rows.with_columns(col(name).str.replace(f"{_UNLISTED}.*", ""))


def _point(name: str, header: str, cell: str, marks: str) -> OpenPoint:
    answers = {
        meaning: Answer(f"It means {_SAID[meaning]}", {"values": {name: {cell: ours}}})
        for ours, meaning in _OUR_WORDS.items()
    }
    own = "a mark of that name, which is a recapture only where it was given"
    keep = answers.pop(marks, Answer(f"It is {own}", {"values": {name: {cell: cell}}}))
    return OpenPoint("code", cell, f"is read as {_SAID.get(marks, own)}", [keep, *answers.values()], column=header)
