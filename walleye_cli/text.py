"""Small helpers for messages."""

import difflib
import re
from collections.abc import Iterable

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_RULE = re.compile(r"\n(\[\[files\]\])\n(pattern = .*)\n(.*)\n ?")


def printable(text: str) -> str:
    """Replace the characters that would steer a terminal or break a page."""
    return _CONTROL.sub(" ", text)


def printable_lines(message: str) -> str:
    """The same for a message, in which a rule to paste into walleye.toml keeps its lines."""
    parts = _RULE.split(message)
    return "\n".join(map(printable, parts)).rstrip("\n")


def quoted(value: str, limit: int = 40) -> str:
    """A user's value, short and safe enough to put in a message."""
    value = printable(value)
    return f"'{value[:limit]}...'" if len(value) > limit else f"'{value}'"


def plural(count: float, noun: str, many: str | None = None) -> str:
    return f"{count:,.0f} {noun if count == 1 else many or noun + 's'}"


def listing(items: Iterable[object], most: int = 8) -> str:
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most} more"
    return ", ".join(words)


def year_ranges(years: Iterable[int]) -> str:
    """[1990, 1991, 1992, 1995] -> '1990-1992, 1995'."""
    spans: list[list[int]] = []
    for year in sorted(set(years)):
        if spans and year == spans[-1][1] + 1:
            spans[-1][1] = year
        else:
            spans.append([year, year])
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in spans)


def nearest_word(word: str, choices: Iterable[str]) -> str | None:
    return next(iter(difflib.get_close_matches(word, list(choices), n=1, cutoff=0.5)), None)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    nearest = nearest_word(word, choices)
    return "" if nearest is None else f" Did you mean '{nearest}'?"


def number(value: float | None, spec: str = ",.2f") -> str:
    """A number for people; unknown shows as a dash, never as zero."""
    return "-" if value is None else format(value, spec)


def figure(value: float, separated: bool = True) -> str:
    """A count or a measurement in a sentence: whole from 100 up, else to three figures."""
    if abs(value) >= 100 and (separated or value % 1 == 0):
        return f"{value:,.0f}" if separated else f"{value:.0f}"
    return f"{value:.3g}" if separated else f"{value:g}"


def chance(probability: float | None) -> str:
    """A thousand draws cannot show that something is certain."""
    if probability is None:
        return "-"
    return "over 99%" if probability > 0.99 else "under 1%" if probability < 0.01 else f"{probability:.0%}"


def p_value(p: float | None) -> str:
    return "p unknown" if p is None or p != p else "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def percent(share: float) -> str:
    """A setting as a percentage, without rounding it."""
    return f"{100 * share:.6g}%"


def odds(risk: float) -> str:
    return f"1 in {1 / risk:.3g}"


def slug(name: str) -> str:
    """A user's name as part of a file name that any system takes."""
    return re.sub(r"\W+", "-", name.lower()).strip("-")[:40]


def about(count: float) -> str:
    """A forecast, without digits that mean nothing."""
    return f"{float(f'{count:.2g}'):,.0f}"
