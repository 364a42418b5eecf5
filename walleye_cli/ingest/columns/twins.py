"""One column twice, as a join leaves it. With the same values it is read once; with others it is an error."""

import re
from collections.abc import Sequence

from walleye_cli.ingest.columns.cells import clean, squash
from walleye_cli.ingest.columns.fields import Source
from walleye_cli.ingest.columns.units import unit_answers
from walleye_cli.ingest.formats.sheet import Body
from walleye_cli.ingest.kinds import headings
from walleye_cli.ingest.unreadable import Unreadable
from walleye_cli.text import quoted

# What R and pandas add to tell such columns apart.
_SUFFIX = re.compile(r"([._][xy]|\.\d|\.{3}\d+)$")


def stem(header: str) -> str:
    """'year.x', 'Year.1' and 'year...3' are all year."""
    return squash(_SUFFIX.sub("", header))


def _value(cell: str) -> str:
    return re.sub(r"^(\d+)\.0{1,2}$", r"\1", clean(cell)).casefold()


def renamed(
    header: Sequence[str], rows: Sequence[Sequence[str]], known: Sequence[Source], ignored: Sequence[str]
) -> list[Source]:
    """Columns such as year.x and year.y, where their first `rows` are the same. Otherwise they stay unknown."""
    taken = {source.index for source in known}
    found = []
    for index, cell in enumerate(header):
        if index in taken or not _SUFFIX.search(cell) or stem(cell) not in headings() or cell in ignored:
            continue
        heading = headings()[stem(cell)]
        alike = [place for place, other in enumerate(header) if stem(other) == stem(cell)]
        same = all(len({_value(row[place]) for place in alike if place < len(row)}) <= 1 for row in rows)
        elsewhere = any(s.heading.field is heading.field and s.index not in alike for s in known)
        if len(alike) > 1 and same and not elsewhere:
            found.append(Source(index, cell, heading))
    return found


def check(name: str, body: Body, pairs: Sequence[tuple[Source, Source]], notes: list[str]) -> None:
    """Make sure that each column that is read says the same as its twin, in every row."""
    for first, twin in pairs:
        column, beside = body.columns[first.index].paired(body.columns[twin.index])
        differs = [_value(own) != _value(other) for own, other in zip(column.values, beside, strict=True)]
        both = f"{quoted(first.header)} and {quoted(twin.header)}"
        if any(differs):
            row = next(row for row, code in zip(body.rows, column.codes, strict=True) if differs[code])
            raise Unreadable(
                f"{name} has two columns for {first.heading.name} ({both}), which differ in row {row}. "
                "Remove or rename one.",
                unit_answers(first) + (unit_answers(twin) if twin.header != first.header else []),
            )
        notes.append(f"The columns {both} are the same, and were read once.")
