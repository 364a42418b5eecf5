"""The questions that map a file: its kind, and a column or a constant for each thing that the kind needs."""

from collections.abc import Callable, Iterable
from typing import Any

from walleye_cli.cli.prompts import choose, typed
from walleye_cli.cli.terminal import say
from walleye_cli.ingest.columns.cells import Style
from walleye_cli.ingest.columns.fields import Field
from walleye_cli.ingest.columns.recognise import kind_named, merge_rules
from walleye_cli.ingest.kind import Kind
from walleye_cli.ingest.kinds import FIELDS, KINDS
from walleye_cli.settings.inputs import FileRule
from walleye_cli.text import quoted
from walleye_cli.workflow.ask.desk import Subject
from walleye_cli.workflow.ask.rule_file import Keys

_IGNORE = {"ignore": ("Never read it", {"ignore": True})}


def map_file(subject: Subject) -> Keys:
    """Its kind, and what that kind needs. Its other columns are asked about once it has been read."""
    say("  Its columns:")
    for header in subject.columns:
        say(f"    {_with_values(subject, header)}")
    say("  What kind of table is it?", "bold")
    kinds = [near.kind for near in subject.under(subject.rule).kinds if near.is_near]
    kinds += [kind for _, kind in sorted(KINDS.items()) if kind not in kinds]
    options: list[tuple[str, Keys]] = [
        (f"{kind.name}: {kind.meaning.partition('. ')[0]}", {"kind": kind.name}) for kind in kinds
    ]
    keys = choose(options, _IGNORE)
    return with_needs(subject, keys) if "kind" in keys else keys


def with_needs(subject: Subject, keys: Keys) -> Keys:
    """The `keys`, with a column or a constant for each need of their kind that the sheet does not meet."""
    rule = _added(FileRule(pattern="*"), keys)
    kind = kind_named(rule.kind or subject.rule.kind or "")
    while need := subject.next_need(kind, merge_rules([subject.rule, rule])):
        fields = [kind.fields[name] for name in need]
        say(f"  Which column has {' or '.join(map(_meaning, fields))}?", "bold")
        known = subject.under(merge_rules([subject.rule, rule])).read_as
        columns: list[tuple[str, str | None]] = [
            (_with_values(subject, header) + (f" (now {known[header]})" if header in known else ""), header)
            for header in subject.columns
            if header not in rule.columns.values()
        ]
        header = choose(columns, {"same": ("No column: it is the same for every row, and I will type it", None)})
        rule = _added(
            rule, _constant(fields) if header is None else {"columns": {_ours(fields, quoted(header)): header}}
        )
    return rule.model_dump(exclude_defaults=True, exclude={"pattern"})


def repair(subject: Subject) -> Keys:
    """An answer to the error that stopped the reading."""
    options: list[tuple[str, Callable[[], Keys]]] = [
        (answer.text, dict(answer.rule).copy) for answer in subject.answers
    ]
    if subject.rule.kind and subject.next_need(kind_named(subject.rule.kind), subject.rule):
        options += [("Give it what it lacks", lambda: with_needs(subject, {}))]
    if subject.columns:
        options += [("Say what a column is, or give a value for every row", lambda: anything(subject))]
        options += [("Say what kind of table it is", lambda: map_file(subject))]
    return choose([*options, ("Never read this file or sheet", lambda: {"ignore": True})])()


def anything(subject: Subject) -> Keys:
    """For what no answer on offer covers: any column as any field, or any constant."""
    kind: Kind | None = KINDS.get(subject.kind or subject.rule.kind or "")
    fields = list((kind.fields if kind else FIELDS).values())
    say("  Which column?", "bold")
    columns: list[tuple[str, str | None]] = [(_with_values(subject, header), header) for header in subject.columns]
    header = choose(columns, {"same": ("No column: one value holds for every row, and I will type it", None)})
    return _constant(fields) if header is None else {"columns": {_ours(fields, quoted(header)): header}}


def _ours(fields: Iterable[Field], what: str) -> str:
    """Our header, with its unit, for one of the fields."""
    options = [(f"{ours}: {item.column.meaning}", ours) for item in fields for ours in item.headers]
    if len(options) == 1:
        return options[0][1]
    say(f"  What is {what}?", "bold")
    return choose(options)


def _constant(fields: list[Field]) -> Keys:
    ours = _ours(fields, "the value that you will type")
    item = next(item for item in fields if ours in item.headers)
    while True:
        value = typed(f"The {ours} of every row")
        try:
            item.parse(value, Style())
        except ValueError as error:
            say(f"  {quoted(value)} {error}.", "yellow")
        else:
            is_whole = item.column.type is int and value.isdecimal()
            return {"constants": {ours: int(value) if is_whole else value}}


def _added(rule: FileRule, keys: Any) -> FileRule:
    return merge_rules([rule, FileRule(pattern="*", **keys)])


def _meaning(item: Field) -> str:
    meaning = item.column.meaning
    return item.stem if meaning.lower() == item.stem else f"{item.stem} ({meaning[0].lower()}{meaning[1:]})"


def _with_values(subject: Subject, header: str) -> str:
    return f"{header}: {', '.join(subject.columns[header]) or 'blank'}"
