"""Printing. Users' text is never read as markup, and off a terminal there is no colour or wrapping."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from walleye_cli.text import printable, printable_lines

if TYPE_CHECKING:
    from rich.console import Console


def console(stderr: bool = False) -> "Console":
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    interactive = stream.isatty() and os.environ.get("TERM") != "dumb"
    return Console(
        file=stream,
        force_terminal=interactive,
        width=None if interactive else 200,
        markup=False,
        emoji=False,
        highlight=False,
        soft_wrap=True,
    )


def say(text: str = "", style: str = "") -> None:
    console().print(printable_lines(text), style=style)


def table(header: Sequence[str], rows: Iterable[Iterable[object]], left: Sequence[int] = (0,)) -> None:
    """Columns are numbers, set to the right, but for those in `left`."""
    from rich.table import Table
    from rich.text import Text

    grid = Table(box=None, padding=(0, 0, 0, 2), header_style="dim")
    for place, title in enumerate(header):
        grid.add_column(title, justify="left" if place in left else "right", overflow="fold")
    for row in rows:
        grid.add_row(*(Text(printable("-" if cell is None else str(cell))) for cell in row))
    out = console()
    for line in out.render_lines(grid, pad=False):
        text = Text.assemble(*((part.text, part.style or "") for part in line))
        text.rstrip()
        out.print(text)


@contextlib.contextmanager
def progress(quiet: bool) -> Iterator[Callable[[str, str], None]]:
    """A spinner on a terminal; in a log, one plain line for each stage that ran."""
    if quiet:
        yield lambda _stage, _state: None
    elif (out := console()).is_terminal:
        from rich.text import Text

        with out.status("Starting") as spinner:
            yield lambda stage, state: spinner.update(Text(printable(f"{stage}: {state}")))
    else:
        yield lambda stage, state: None if state in ("running", "unchanged") else say(f"{stage}: {state}")
