"""Read what `walleye whatif` is asked, or say what is wrong with it."""

import math
import re
from dataclasses import dataclass

from walleye_cli.errors import UsageError
from walleye_cli.length_rules import parse_length, parse_slot
from walleye_cli.methods.outlook.paths import MOST_YEARS
from walleye_cli.text import quoted

_MOST_FISH = 1e9


@dataclass(frozen=True)
class Question:
    """A quota in fish, a share of adults, or size limits. With none of them, it is the recommended rule."""

    years: int
    harvest: float | None = None
    rate: float | None = None
    minimum_mm: float | None = None
    slot_mm: tuple[float, float] | None = None

    @property
    def limits_size(self) -> bool:
        return self.minimum_mm is not None or self.slot_mm is not None


def read_question(
    harvest: float | str | None, rate: float | str | None, minimum: str | None, slot: str | None, years: int
) -> Question:
    """The options as they were typed."""
    if years not in range(1, MOST_YEARS + 1):
        raise UsageError(f"--years takes a whole number from 1 to {MOST_YEARS}, not {years!r}.")
    question = Question(
        int(years),
        None if harvest is None else _fish(str(harvest)),
        None if rate is None else _share(str(rate)),
        None if minimum is None else parse_length(str(minimum)),
        None if slot is None else parse_slot(str(slot)),
    )
    if harvest is not None and rate is not None:
        raise UsageError("--harvest and --rate each say how many fish are taken. Give one of them.")
    if question.limits_size and (harvest is not None or rate is not None):
        fixed, limit = "--rate" if harvest is None else "--harvest", "--slot" if minimum is None else "--minimum"
        raise UsageError(
            f"{fixed} fixes how many fish are taken, and {limit} acts by changing that. Ask about one at a time."
        )
    if question.minimum_mm and question.slot_mm and question.slot_mm[1] <= question.minimum_mm:
        raise UsageError(
            f"--slot {quoted(str(slot))} lies under --minimum {quoted(str(minimum))}, so it protects no more fish. "
            "Lower the minimum, or leave out the slot."
        )
    return question


def _number(text: str) -> float:
    """NaN, which is in no range, for what is not a number."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def _fish(text: str) -> float:
    fish = _number(text.replace(",", "") if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text) else text)
    if 0 < fish < 1:
        raise UsageError(f"--harvest {fish:g} is less than one fish. For a share of the adults, use --rate {fish:g}.")
    if not 0 <= fish <= _MOST_FISH:
        raise UsageError(f"--harvest takes a number of fish a year, 0 or more, such as 500, not {quoted(text)}.")
    return fish


def _share(text: str) -> float:
    share = _number(text[:-1]) / 100 if text.endswith("%") else _number(text)
    if not 0 <= share <= 1:
        hint = f" For {share:g}%, give {share / 100:g}." if 1 < share <= 100 and "%" not in text else ""
        raise UsageError(f"--rate takes a share of the adults from 0 to 1, such as 0.2, not {quoted(text)}.{hint}")
    return share
