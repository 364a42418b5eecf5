"""Fitting a summary to one screen.

A summary is a list of parts. Each part has its forms, from the fullest to the briefest. While the whole is too tall,
one part takes its next form: an aside first, then the longest list, and only then a sentence. A list that is cut
says how many it left out.
"""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum

from walleye_cli.cli import terminal
from walleye_cli.text import printable

HEIGHT, WIDTH = 40, 120
_WIDEST_CELL = 40


@dataclass(frozen=True)
class Line:
    text: str
    style: str = ""

    @property
    def height(self) -> int:
        return max(1, -(-len(self.text) // WIDTH))

    def show(self) -> None:
        terminal.say(self.text, self.style)


@dataclass(frozen=True)
class Grid:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Sequence[int]

    @property
    def height(self) -> int:
        return 1 + len(self.rows)

    def show(self) -> None:
        terminal.table(self.header, self.rows, self.left)


class Cut(IntEnum):
    """The order in which parts give way."""

    ASIDE = 0
    LIST = 1
    SENTENCE = 2


Form = Sequence[Line | Grid]


@dataclass(frozen=True)
class Part:
    forms: Sequence[Form]
    cut: Cut
    share: int = 1  # With 2, it may be twice as tall as another list before it gives way.


GAP = Part([[Line("")], []], Cut.LIST)


def _height(form: Form) -> int:
    return sum(piece.height for piece in form)


def clipped(text: str, width: int = WIDTH) -> str:
    text = printable(text)
    return text if len(text) <= width else text[: width - 3] + "..."


def wrapped(text: str, style: str = "") -> list[Line]:
    indent = " " * (len(text) - len(text.lstrip()) + 2)
    lines = textwrap.wrap(printable(text), WIDTH, subsequent_indent=indent, break_on_hyphens=False)
    return [Line(line, style) for line in lines]


def sentence(text: str, style: str = "") -> Part:
    """It keeps at least one line."""
    return Part([wrapped(text, style), [Line(clipped(text), style)]], Cut.SENTENCE)


def fixed(lines: Form) -> Part:
    return Part([lines], Cut.SENTENCE)


def aside(text: str) -> Part:
    """It is said if there is room."""
    return Part([wrapped(text), []], Cut.ASIDE)


def listed(items: Sequence[Form], more: Callable[[int], str], style: str = "", cut: Cut = Cut.LIST) -> Part:
    """`more` words the count of those left out, in one line."""
    whole = [line for item in items for line in item]
    fewer = (
        [*(line for item in items[:kept] for line in item), Line(clipped(more(len(items) - kept)), style)]
        for kept in reversed(range(min(len(items), HEIGHT)))
    )
    return Part([whole, *(form for form in fewer if _height(form) < _height(whole))], cut)


def grid(rows: Sequence[dict[str, str]], left: Sequence[str], spare: Sequence[str] = ()) -> Grid:
    """Rows by their headings. Empty columns go, and then those of `spare` in turn until the rest fit."""
    rows = [{name: clipped(cell, _WIDEST_CELL) for name, cell in row.items()} for row in rows]
    names = [name for name in rows[0] if any(row[name] for row in rows)]
    for name in spare:
        if sum(2 + max(len(kept), *(len(row[kept]) for row in rows)) for kept in names) > WIDTH and name in names:
            names.remove(name)
    to_left = [place for place, name in enumerate(names) if name in left]
    return Grid(names, [[row[name] for name in names] for row in rows], to_left)


def show(parts: Sequence[Part]) -> None:
    forms = [list(part.forms) for part in parts]

    def height(place: int) -> int:
        return _height(forms[place][0])

    places = range(len(parts))
    while sum(map(height, places)) > HEIGHT and (can_give := [place for place in places if forms[place][1:]]):
        forms[min(can_give, key=lambda place: (parts[place].cut, -height(place) / parts[place].share, -place))].pop(0)
    for fullest, *_ in forms:
        for piece in fullest:
            piece.show()
