"""Decide how each column writes numbers and dates, from the values that can be read only one way."""

from collections import Counter
from collections.abc import Mapping

from walleye_cli.ingest.columns import cells
from walleye_cli.ingest.columns.cells import Style
from walleye_cli.ingest.columns.fields import Source
from walleye_cli.ingest.columns.units import unit_answers
from walleye_cli.ingest.formats.sheet import Body, Cells
from walleye_cli.ingest.questions import Answer
from walleye_cli.ingest.unreadable import Unreadable
from walleye_cli.settings.inputs import FileRule
from walleye_cli.text import quoted

# For each key of a [[files]] entry that settles a style, its values and what they say.
_CHOICES = {
    "date_order": {"mdy": "Dates have the month first", "dmy": "Dates have the day first"},
    "decimal": {".": "The decimal mark is a point", ",": "The decimal mark is a comma"},
}


def decide(
    name: str, body: Body, columns: Mapping[int, Source], delimiter: str | None, rule: FileRule
) -> dict[int, Style]:
    """The style of each column, by index. What walleye.toml says comes first; then the values vote."""
    dated = [index for index, source in columns.items() if source.heading.field.parse in (cells.date, cells.moment)]
    numeric = [
        i for i, source in columns.items() if source.heading.field.column.type in (int, float) and i not in dated
    ]
    marks = {index: _possible_marks(body.columns[index]) for index in numeric}
    votes = {index: _votes(possible) for index, possible in marks.items()}
    sheet_mark = _winner(sum(votes.values(), Counter()))
    european = delimiter == ";" or sheet_mark == ","
    styles = {}
    for index, source in columns.items():
        column = body.columns[index]
        if index in numeric:
            mark = rule.decimal or _winner(votes[index])
            ambiguous = _either_way(marks[index])
            if not mark and ambiguous:
                mark = _by_context(ambiguous[0], source, sheet_mark, delimiter)
                if not mark:
                    why = "could have a thousands separator or a decimal mark"
                    raise _ambiguous(name, body, column, source, ambiguous[0], why, "decimal")
            styles[index] = Style(decimal=mark or ".")
        elif index in dated:
            order = rule.date_order or _date_order(name, body, column, source, european)
            assumed = order is None and any(map(cells.date_orders, column.values))
            styles[index] = Style(date_order=order or "mdy", order_assumed=assumed)
        else:
            styles[index] = Style()
    return styles


def _possible_marks(column: Cells) -> dict[str, set[str]]:
    """For each value with a point or a comma, the decimal marks under which it is a number."""
    return {value: cells.decimal_marks(value) for value in column.values if "." in value or "," in value}


def _votes(possible: Mapping[str, set[str]]) -> Counter[str]:
    """Each value that can be read only one way, such as 1,5 or 4/21/2016, is a vote for that way."""
    return Counter(min(ways) for ways in possible.values() if len(ways) == 1)


def _either_way(possible: Mapping[str, set[str]]) -> list[str]:
    """The values that can be read both ways, such as 1,234 or 4/5/2016."""
    return [value for value, ways in possible.items() if len(ways) == 2]


def _winner(votes: Counter[str]) -> str | None:
    """The way with most votes, or None with no votes. A tie goes to the decimal point, and to the month first."""
    return max(sorted(votes, reverse=True), key=votes.__getitem__, default=None)


def _by_context(value: str, source: Source, sheet_mark: str | None, delimiter: str | None) -> str | None:
    """The decimal mark of a column whose only marks are like those in 1,234 or 1.234."""
    written = "," if "," in value else "."
    if source.heading.field.column.type is int and (written == "," or delimiter == ";" or sheet_mark == ","):
        return "." if written == "," else ","
    if sheet_mark:
        return sheet_mark
    if delimiter == ";":
        return None
    counted = source.heading.field.column.unit == "fish" or source.heading.unit in ("mm", "g", "ha", "acres")
    return "." if written == "." or delimiter == "," or counted else None


def _date_order(name: str, body: Body, column: Cells, source: Source, european: bool) -> str | None:
    """ "mdy" or "dmy", or None if no date shows which. It is an error when a guess would be unsafe."""
    orders = {value: cells.date_orders(value) for value in column.values}
    votes = _votes(orders)
    ambiguous = _either_way(orders)
    order = _winner(votes)
    # One mistyped 13/4/2016 must not turn a column of American dates round.
    thin = order == "dmy" and votes["dmy"] < max(2, len(ambiguous) / 10)
    if ambiguous and (thin or (order is None and (european or "." in ambiguous[0][:6]))):
        why = "could be month first or day first"
        raise _ambiguous(name, body, column, source, ambiguous[0], why, "date_order")
    return order


def _ambiguous(name: str, body: Body, column: Cells, source: Source, value: str, why: str, key: str) -> Unreadable:
    row = body.rows[column.where(lambda cell: cell == value)][0]
    values = " or ".join(f'"{choice}"' for choice in _CHOICES[key])
    answers = [Answer(text, {key: choice}) for choice, text in _CHOICES[key].items()]
    return Unreadable(
        f"{name}, row {row}, column {quoted(source.header)}: {quoted(value)} {why}, and the rest of the "
        f"file does not settle it. Set {key} = {values} for this file under [[files]] in walleye.toml.",
        [*answers, *unit_answers(source)],
    )
