"""The codes in a column that is read. One that is not listed is read by its field's parser for now, and is open."""

from collections.abc import Collection, Iterator

from walleye_cli.ingest.columns.cells import Style, is_error, word
from walleye_cli.ingest.columns.fields import Field, Source
from walleye_cli.ingest.questions import Answer, OpenPoint, read_code

_MOST_UNREADABLE = 20


def in_our_words(item: Field, values: list[str]) -> list[str]:
    """The values, with each listed code replaced by our word for it."""
    listed = item.codes
    return [listed.get(word(value), value) if value else value for value in values] if listed else values


def _means(item: Field, code: str, ours: str) -> Answer:
    """The answer that `code` is our word `ours`, which is explained if the field has a table of meanings."""
    answer = read_code(item.name, code, ours)
    meaning = next((row.meaning for row in item.code_table if row.code == ours), None)
    return Answer(f"{answer.text}: {meaning}", answer.rule) if meaning else answer


def open_codes(source: Source, values: Collection[str], answered: Collection[str]) -> Iterator[tuple[OpenPoint, bool]]:
    """A point for each of the values that is neither listed nor `answered` in walleye.toml, and whether it is read.

    One that cannot be parsed is a bad value meanwhile. A column with many of those holds no codes to ask about.
    """
    item, unreadable = source.heading.field, []
    listed = item.codes
    words = list(dict.fromkeys(listed.values()))
    for code in sorted(values) if listed else ():
        if not code or word(code) in listed or code in answered or is_error(code):
            continue
        try:
            taken_as = item.parse(code, Style())
        except ValueError:
            unreadable.append(code)
            continue
        # Our word that reads the same, if there is one; else the code stands for itself, as another gear does.
        same = next((ours for ours in words if item.parse(ours, Style()) == taken_as), None)
        keep = read_code(item.name, code, same or code)
        keep = keep if same else Answer("It is none of the others", keep.rule)
        others = [_means(item, code, ours) for ours in words if ours != same]
        meanwhile = f"is read as {same}" if same else f"is read as none of {', '.join(words)}"
        yield OpenPoint("code", code, meanwhile, [keep, *others], keep if same else None, column=source.header), True
    for code in unreadable if len(unreadable) <= _MOST_UNREADABLE else ():
        keep = Answer("It is a mistake, to be set aside", read_code(item.name, code, code).rule)
        answers = [keep, *(_means(item, code, ours) for ours in words)]
        yield OpenPoint("code", code, "is set aside as a bad value", answers, column=source.header), False
