"""A message is data until it is printed: a code, a wording, and the values for the wording's slots.

| slot | its value |
|---|---|
| `{}` | anything, printed as it is |
| `{mm}`, `{kg/ha}`, ... | a metric quantity, printed with its unit. `{mm:bare}` leaves the unit out |
| `{names}` | a list |
| `{message}` | other messages, or plain text |

In a table a message is one line of JSON, and a cell has a line for each of its messages. Any other line is plain text,
such as a user's own stage may write. The code comes first and the wording last, so rewording changes no sorted order.
"""

import contextlib
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from string import Formatter
from typing import Any

LINE, SEPARATOR, UNDECLARED = "\n", "; ", "other"
# A stored table has the text of these columns, and beside each its messages as data.
DATA_COLUMNS = {name: f"{name}_data" for name in ("reason", "flags", "caution", "problem", "length_class", "finding")}
CODE_COLUMNS = {"reason": "reason_codes", "flags": "flag_codes", "caution": "caution_code"}
_OPENING = '{"code":"'
_MOST_NAMES = 12

Value = str | tuple[str, ...]
Converter = Callable[[str, str], tuple[str, str]]
"""Turns a metric figure and its unit into another figure and unit."""


@dataclass(frozen=True)
class Message:
    """`detail` goes on from the wording, with the last of the values. It is not printed if one of those is blank."""

    code: str
    wording: str
    values: tuple[Value, ...] = ()
    detail: str = ""

    @property
    def text(self) -> str:
        own = len(_slots(self.wording))
        said = _filled(self.wording, self.values[:own])
        if all(self.values[own:]):
            said += _filled(self.detail, self.values[own:])
        # A printed cell must split at its semicolons into as many parts as it has codes.
        return said if self.code == UNDECLARED else said.replace(";", ",")

    @property
    def data(self) -> str:
        """The line that stands for it in a cell."""
        fields = {"code": self.code, "values": self.values, "wording": self.wording, "detail": self.detail}
        return json.dumps(fields, ensure_ascii=False, separators=(",", ":"))

    def adding(self, detail: str, *values: object) -> "Message":
        return replace(self, detail=self.detail + detail, values=(*self.values, *map(as_value, values)))

    def without_detail(self) -> "Message":
        """What is left to count it by, or to quote in another message."""
        slots = zip(_slots(self.wording), self.values, strict=False)
        values = (in_brief(str(value)) if slot == "message" else value for slot, value in slots)
        return Message(self.code, self.wording, tuple(values))

    def converted(self, convert: Converter) -> "Message":
        """The same message in other units."""
        values, units = [], {}
        for slot, value in zip(_slots(self.wording + self.detail), self.values, strict=True):
            if slot == "message":
                value = converted(str(value), convert)
            elif slot not in ("", "names"):
                value, units[slot] = convert(str(value), slot)
            values.append(value)

        def reworded(wording: str) -> str:
            for old, new in units.items():
                wording = wording.replace(f"{{{old}}}", f"{{{new}}}").replace(f"{{{old}:", f"{{{new}:")
            return wording

        return Message(self.code, reworded(self.wording), tuple(values), reworded(self.detail))


@cache
def _parts(wording: str) -> list[tuple[str, str | None, bool]]:
    """The words before each slot, the slot's name, and whether it is bare. The last words may have no slot."""
    return [(words, slot, bool(bare)) for words, slot, bare, _ in Formatter().parse(wording)]


def _slots(wording: str) -> list[str]:
    return [slot for _, slot, _ in _parts(wording) if slot is not None]


def _filled(wording: str, values: Iterable[Value]) -> str:
    said, left = "", iter(values)
    for words, slot, bare in _parts(wording):
        said += words if slot is None else words + _shown(next(left), slot, bare)
    return said


def _shown(value: Value, slot: str, bare: bool) -> str:
    if isinstance(value, tuple):
        more = f" and {len(value) - _MOST_NAMES} more" if len(value) > _MOST_NAMES else ""
        return ", ".join(value[:_MOST_NAMES]) + more
    if slot == "message":
        return printed(value)
    return value if bare or slot in ("", "names") else f"{value} {slot}"


def outline(wording: str, gap: str = "...") -> str:
    """A wording with `gap` for each of its values."""
    return _filled(wording, [gap] * len(_slots(wording)))


def as_value(value: object) -> Value:
    if isinstance(value, list | tuple):
        return tuple(map(str, value))
    return f"{value:g}" if isinstance(value, float) else str(value)


# Making a cell


def worded(wording: str, *values: object) -> str:
    """A message that needs no code, and so no declaration: `worded("under {mm}", 381)`."""
    return Message(UNDECLARED, wording, tuple(map(as_value, values))).data


def together(cells: Iterable[str | None]) -> str | None:
    """One cell with the messages of all these; None when there are none."""
    return LINE.join(filter(None, cells)) or None


def run_together(cells: Iterable[str], between: str = " ") -> str:
    """One message made of several, as a paragraph is of sentences."""
    parts = list(cells)
    return worded(between.join(["{message}"] * len(parts)), *parts)


def with_remedy(cause: str, remedy: str) -> str:
    """Why a row was set aside, and what to do about it. A flag quotes only the cause."""
    (message,) = read(cause)
    return message.adding(". {}", remedy).data


def and_more(cell: str, more: int) -> str:
    """A message that stands for `more` others too."""
    (message,) = read(cell)
    return message.adding(" (and {} more like it)", more).data if more else cell


# Reading a cell


def read(cell: str | None) -> list[Message]:
    return [_read_line(line) for line in cell.split(LINE)] if cell else []


def _read_line(line: str) -> Message:
    if line.startswith(_OPENING):
        with contextlib.suppress(ValueError, KeyError):
            found = json.loads(line)
            return Message(found["code"], found["wording"], tuple(map(as_value, found["values"])), found["detail"])
    return Message(UNDECLARED, "{}", (line,))


def opening(code: str) -> str:
    """How the line of each message with this code begins. No value can hold it, since its quotes would be escaped."""
    return f'{_OPENING}{code}"'


def printed(cell: str | None) -> str:
    return SEPARATOR.join(message.text for message in read(cell))


def codes_of(cell: str) -> str:
    """A code for each part of the printed cell."""
    return SEPARATOR.join(message.code for message in read(cell) for _ in message.text.split(SEPARATOR))


def in_brief(cell: str) -> str:
    return LINE.join(message.without_detail().data for message in read(cell))


def converted(cell: str, convert: Converter) -> str:
    return LINE.join(message.converted(convert).data for message in read(cell))


# Stored tables


def cell_of(row: Mapping[str, Any], name: str) -> str | None:
    """The messages in a row's column `name`, whether or not its table has been written.

    A stage may have changed the text of a table that it read, and left the data beside it. Then the text counts.
    """
    text, data, codes = row[name], row.get(DATA_COLUMNS[name]), row.get(CODE_COLUMNS.get(name, ""))
    if data and printed(data) == text:
        return str(data)
    if text and codes and _OPENING not in text and text.count(SEPARATOR) == codes.count(SEPARATOR):
        pairs: Iterable[Sequence[str]] = zip(codes.split(SEPARATOR), text.split(SEPARATOR), strict=True)
        return together(Message(code, "{}", (sentence,)).data for code, sentence in pairs)
    return text or None


def for_json(found: Any) -> Any:
    """What a command found, without the data that stands beside its text, as `flags_data` does beside `flags`."""
    if isinstance(found, dict):
        data = {f"{key}_data" for key in found}
        return {key: for_json(value) for key, value in found.items() if key not in data}
    return list(map(for_json, found)) if isinstance(found, list) else found
