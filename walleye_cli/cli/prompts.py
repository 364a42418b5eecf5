"""Ask one thing in the terminal. Answers may also be piped in, one to a line."""

import signal
import sys
from collections.abc import Mapping, Sequence
from typing import TypeVar

from walleye_cli.cli.terminal import say

T = TypeVar("T")
_SHORT_LIST = 9


class Stop(Exception):
    """The user quit, or the input ended."""


class Skip(Exception):
    """The user leaves this for later."""


def typed(prompt: str) -> str:
    """A line of text. An empty one skips, so that nothing is ever answered by default."""
    if hasattr(signal, "siginterrupt"):
        # Once polars is imported, a read carries on after Ctrl-C (pola-rs/polars#21739).
        signal.siginterrupt(signal.SIGINT, True)
    try:
        line = input(f"  {prompt}: ") if sys.stdin else "q"
    except (EOFError, UnicodeDecodeError):
        say()
        raise Stop from None
    line = line.lstrip("\ufeff").strip()  # PowerShell begins a pipe with a byte-order mark.
    if sys.stdin and not sys.stdin.isatty():
        say(line)
    if line.lower() in ("q", "quit"):
        raise Stop
    if line.lower() in ("", "skip"):
        raise Skip
    return line


def choose(
    options: Sequence[tuple[str, T]], words: Mapping[str, tuple[str, T]] | None = None, brief: bool = False
) -> T:
    """One of the `options`, each a text and its value, by its number or its name. `words` are chosen by a word.

    An option's name is its text up to any colon. With `brief`, the end of a long list is shown only on request.
    """
    words = words or {}
    count = _SHORT_LIST if brief and len(options) > _SHORT_LIST + 1 else len(options)
    _list(options[:count], 1)
    if count < len(options):
        say(f"  {'more':>6}  Show the other {len(options) - count}")
    for word, (text, _) in words.items():
        say(f"  {word:>6}  {text}")
    by_name = {text.partition(":")[0].lower().removeprefix("it is "): value for text, value in reversed(options)}
    by_name |= {str(number): value for number, (_, value) in enumerate(options, 1)}
    by_name |= {word: value for word, (_, value) in words.items()}
    while (line := typed("Your answer (Enter skips, q quits)").lower()) not in by_name:
        if line == "more":
            _list(options[count:], count + 1)
        else:
            say(f"  Type a number from 1 to {len(options)}{''.join(f', or {word}' for word in words)}.", "yellow")
    return by_name[line]


def _list(options: Sequence[tuple[str, object]], first: int) -> None:
    for number, (text, _) in enumerate(options, first):
        say(f"  {number:>6}  {text}")
