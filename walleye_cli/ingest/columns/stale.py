"""Questions for a file that an answer in walleye.toml, given for an earlier file, no longer fits."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.ingest import vocabulary
from walleye_cli.ingest.columns import codes, open_columns, twins
from walleye_cli.ingest.columns.cells import clean, squash, word
from walleye_cli.ingest.columns.recognise import Reading, heading_named
from walleye_cli.ingest.formats.sheet import Body, Cells
from walleye_cli.ingest.kinds import headings, one_fish
from walleye_cli.ingest.questions import Answer, OpenPoint, read_column
from walleye_cli.settings.inputs import FileRule
from walleye_cli.text import quoted


def ignored_counts(reading: Reading, header: list[str]) -> dict[int, str]:
    """By index, the ignored headers that mean a count of fish, in a table of fish that has no other count."""
    given = [*(source.heading for source in reading.sources), *(heading for heading, _ in reading.constants)]
    if not {"count", "length_mm"} <= reading.kind.fields.keys() or any(one.field.name == "count" for one in given):
        return {}
    counts = [cell for cell in reading.ignored if (one := headings().get(squash(cell))) and one.field.name == "count"]
    return {index: cell for cell in counts for index, typed in enumerate(header) if squash(typed) == squash(cell)}


def tallies(counts: dict[int, str], body: Body) -> Iterator[OpenPoint]:
    """A count is ignored because it numbers the fish. It is open again where it does not, and has a value above 1."""
    for index, header in counts.items():
        column = body.columns[index]
        text = column.spread(pl.Series([clean(value) for value in column.values], dtype=pl.String))
        numbers = text.str.replace(r"[.,]0{1,2}$", "").str.replace_all(",", "").cast(pl.Int64, strict=False)
        numbers = numbers.drop_nulls()
        if (numbers > 1).any() and not one_fish.numbers_the_fish(numbers):
            answers = [
                Answer("Each row is one fish, whatever this column says", {"constants": {"count": 1}}),
                read_column(header, "count", "The fish that the row stands for"),
            ]
            meanwhile = "is not read, as walleye.toml says, but here it does not run 1, 2, 3, and may be a tally"
            yield OpenPoint("column", header, meanwhile, answers, answers[1], [str(n) for n in numbers.head(5)])


def overruled_constants(reading: Reading, rule: FileRule, body: Body, notes: list[str]) -> Iterator[OpenPoint]:
    """A file's own column is read in place of a constant. That is open if they differ, until the column is named.

    Ignoring the column is not on offer: it would give the constant to rows that say otherwise.
    """
    constants = {heading_named(ours).field.name: str(value) for ours, value in rule.constants.items()}
    named = {heading_named(ours).field.name for ours in rule.columns}
    for source in reading.sources:
        item = source.heading.field
        if (constant := constants.get(item.name)) is None:
            continue
        instead = f"in place of the constant {quoted(constant)} in walleye.toml"
        values = _values(body.columns[source.index], source.header)
        if item.name in named or len({word(one) for one in codes.in_our_words(item, [constant, *values])}) == 1:
            notes.append(f"The column {quoted(source.header)} was read {instead}.")
        else:
            own = Answer("Use this file's own column", {"columns": {source.heading.name: source.header}})
            meanwhile = f"is read as {source.heading.name}, {instead}"
            yield OpenPoint("column", source.header, meanwhile, [own], own, open_columns.shown(values))


def contradicted_constants(reading: Reading, rule: FileRule) -> Iterator[OpenPoint]:
    """A constant is open where a header implies another value, as speared does tribal, until that column is named."""
    constants = {heading.field.name: (heading.field, value) for heading, value in reading.constants}
    for source in reading.sources:
        ours, implied = vocabulary.implied().get(twins.stem(source.header), ("", ""))
        if ours not in constants or squash(source.header) in map(squash, rule.columns.values()):
            continue
        item, constant = constants[ours]
        if len({word(one) for one in codes.in_our_words(item, [constant, implied])}) > 1:
            answers = [
                Answer(f"They are {constant}, despite the header", {"columns": {source.heading.name: source.header}}),
                Answer(f"They are {implied}, in this file", {"constants": {ours: implied}}),
            ]
            meanwhile = f"is read as {quoted(constant)}, the constant in walleye.toml, but its header means {implied}"
            yield OpenPoint("column", source.header, meanwhile, answers, answers[1])


def _values(column: Cells, header: str) -> list[str]:
    return [value for value in open_columns.some_values(column.values) if value != header]
