"""Printing. Users' text is never read as markup, and off a terminal there is no colour or wrapping."""

import contextlib
import itertools
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from walleye_cli.text import printable, printable_lines

if TYPE_CHECKING:
    from rich.console import Console


def _on_terminal() -> bool:
    return sys.stdout.isatty() and os.environ.get("TERM") != "dumb"


def _console() -> "Console":
    from rich.console import Console

    return Console(file=sys.stdout, force_terminal=True, markup=False, emoji=False, highlight=False, soft_wrap=True)


def say(text: str = "", style: str = "") -> None:
    if _on_terminal():
        _console().print(printable_lines(text), style=style)
        return
    try:
        sys.stdout.write(printable_lines(text) + "\n")
        sys.stdout.flush()
    except BrokenPipeError:  # A reader such as `head` has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)


def table(header: Sequence[str], rows: Iterable[Iterable[object]], left: Sequence[int] = (0,)) -> None:
    """Columns are numbers, set to the right, but for those in `left`."""
    cells = [[printable("-" if cell is None else str(cell)) for cell in row] for row in rows]
    (_wrapped_table if _on_terminal() else _plain_table)(header, cells, left)


def _plain_table(header: Sequence[str], rows: Sequence[Sequence[str]], left: Sequence[int]) -> None:
    widths = [max(map(len, column)) for column in itertools.zip_longest(header, *rows, fillvalue="")]
    for row in (header, *rows):
        set_out = ((cell.ljust if place in left else cell.rjust)(widths[place]) for place, cell in enumerate(row))
        say("".join(f"  {cell}" for cell in set_out).rstrip())


def _wrapped_table(header: Sequence[str], rows: Sequence[Sequence[str]], left: Sequence[int]) -> None:
    from rich.table import Table
    from rich.text import Text

    grid = Table(box=None, padding=(0, 0, 0, 2), header_style="dim")
    for place, title in enumerate(header):
        grid.add_column(title, justify="left" if place in left else "right", overflow="fold")
    for row in rows:
        grid.add_row(*map(Text, row))
    out = _console()
    for line in out.render_lines(grid, pad=False):
        text = Text.assemble(*((part.text, part.style or "") for part in line))
        text.rstrip()
        out.print(text)


@contextlib.contextmanager
def progress(quiet: bool) -> Iterator[Callable[[str, str], None]]:
    """A spinner on a terminal; in a log, one plain line for each stage that ran."""
    if quiet:
        yield lambda _stage, _state: None
    elif _on_terminal():
        from rich.text import Text

        with _console().status("Starting") as spinner:
            yield lambda stage, state: spinner.update(Text(printable(f"{stage}: {state}")))
    else:
        yield lambda stage, state: None if state in ("running", "unchanged") else say(f"{stage}: {state}")
