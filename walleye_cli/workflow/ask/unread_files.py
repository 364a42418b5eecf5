"""What can be said of a file that was not recognised, or could not be read."""

import re
import tomllib
from collections.abc import Iterator

from walleye_cli.ingest.columns.cells import squash
from walleye_cli.ingest.columns.recognise import heading_named
from walleye_cli.ingest.kind import Kind
from walleye_cli.ingest.kinds import FIELDS, headings
from walleye_cli.ingest.questions import Answer, ignore_column
from walleye_cli.settings.inputs import FileRule
from walleye_cli.text import quoted
from walleye_cli.workflow.ask.desk import Subject

_LINE = re.compile(r'\b(?:date_order|decimal|encoding) = "[^"]*"|\b(?:columns|constants|values) = \{[^\n]*?\}(?: \})?')
_STYLES = {
    "date_order": {"mdy": "Dates have the month first", "dmy": "Dates have the day first"},
    "decimal": {".": "The decimal mark is a point", ",": "The decimal mark is a comma"},
}


def next_need(subject: Subject, kind: Kind, rule: FileRule) -> list[str] | None:
    """Fields of which the sheet needs one, to be of this kind. None once it has all that it needs."""
    lacks = next((near.lacks for near in subject.under(rule).kinds if near.kind is kind), [])
    given = {heading_named(ours).field.name for ours in (*rule.columns, *rule.constants)}
    needs = (["wbic", "name"] if need == ["wbic"] else need for need in lacks)
    return next((need for need in needs if given.isdisjoint(need)), None)


def remedies(subject: Subject) -> Iterator[Answer]:
    """Answers that bear on the error which stopped the reading: on the columns and the settings that it names."""
    error = subject.problem or ""
    for key, choices in _STYLES.items():
        if key in error:
            yield from (Answer(text, {key: value}) for value, text in choices.items())
    for line in dict.fromkeys(_LINE.findall(error)):
        if line.partition(" ")[0] not in _STYLES:
            try:
                yield Answer(f"Set {line}", tomllib.loads(line))
            except tomllib.TOMLDecodeError:
                continue
    named = [header for header in subject.columns if quoted(header) in error]
    for header in named:
        for ours in _headers_offered(header, error):
            yield Answer(f"{quoted(header)} is {ours}", {"columns": {ours: header}})
        yield Answer(f"Do not read the column {quoted(header)}", ignore_column(header).rule)


def _headers_offered(header: str, error: str) -> list[str]:
    """Our headers for the column in each of its units, or those that the error says to rename it to."""
    if (heading := headings().get(squash(header))) and heading.field.units:
        return heading.field.headers
    renamed = re.search(r"Rename it (\w+(?: or \w+)*)", error)
    ours = {name for item in FIELDS.values() for name in item.headers}
    return [name for name in renamed[1].split(" or ") if name in ours] if renamed else []
