"""Read what `walleye whatif` is asked, or say what is wrong with it."""

import math
import re
from dataclasses import dataclass, field

from walleye_cli.errors import UsageError
from walleye_cli.length_rules import NO_SLOT, parse_limits
from walleye_cli.methods.calibration import MOST_FINGERLINGS_PER_HA
from walleye_cli.methods.outlook.paths import MOST_YEARS
from walleye_cli.text import quoted
from walleye_cli.units import HA_PER_ACRE

_MOST_FISH = 1e9
_USUALLY_EVERY = 2
# A stocking of over this many times the highest usual rate is taken for a slip.
_ABSURD = 10
_PER_AREA = re.compile(r"(.*?)\s*(?:/|per)\s*(?:(acres?|ac)|ha|hectares?)", re.IGNORECASE)


@dataclass(frozen=True)
class Stock:
    """Large fingerlings in each stocking: `number` in all, or in every `per_ha` hectares if that is given."""

    number: float
    per_ha: float | None = None

    def fingerlings(self, area_ha: float) -> int:
        """In a lake of this area."""
        count = self.number * area_ha / self.per_ha if self.per_ha else self.number
        usual = MOST_FINGERLINGS_PER_HA * area_ha
        if count > _ABSURD * usual:
            raise UsageError(
                f"--stock comes to {count:,.0f} large fingerlings, over {_ABSURD} times the highest usual rate of "
                f"{MOST_FINGERLINGS_PER_HA * HA_PER_ACRE:.0f} per acre, which is {usual:,.0f} in this lake. Give the "
                "number in one stocking, or a rate such as 10/acre. Fry and small fingerlings are not covered."
            )
        return round(count)


@dataclass(frozen=True)
class Question:
    """A quota in fish, a share of adults, or size limits. With none of them, it is the recommended rule.

    Any of them may come with a `stock`. That, and the stocking that the goal would take, is `every` so many years.
    """

    years: int
    harvest: float | None = None
    rate: float | None = None
    minimum_mm: float | None = None
    slot_mm: tuple[float, float] | None = None
    left_out: tuple[str, ...] = field(default=(), kw_only=True)
    stock: Stock | None = None
    every: int = _USUALLY_EVERY

    @property
    def limits_size(self) -> bool:
        return self.minimum_mm is not None or self.slot_mm is not None


def read_question(
    harvest: float | str | None,
    rate: float | str | None,
    minimum: str | None,
    slot: str | None,
    years: int,
    stock: float | str | None = None,
    every: int | None = None,
) -> Question:
    """The options as they were typed."""
    if years not in range(1, MOST_YEARS + 1):
        raise UsageError(f"--years takes a whole number from 1 to {MOST_YEARS}, not {years!r}.")
    if every is not None and every not in range(1, MOST_YEARS + 1):
        raise UsageError(
            f"--every takes the years between stockings, a whole number from 1 to {MOST_YEARS}, not {every!r}. "
            "For every autumn, give 1."
        )
    if every is not None and stock is None:
        raise UsageError("--every says how often fish are stocked. Give --stock too, such as --stock 10/acre.")
    limits = parse_limits(None if minimum is None else str(minimum), None if slot is None else str(slot))
    question = Question(
        int(years),
        None if harvest is None else _fish(str(harvest)),
        None if rate is None else _share(str(rate)),
        limits.minimum_mm,
        limits.slot_mm,
        None if stock is None else _stock(str(stock)),
        _USUALLY_EVERY if every is None else int(every),
        left_out=limits.left_out,
    )
    if harvest is not None and rate is not None:
        raise UsageError("--harvest and --rate each say how many fish are taken. Give one of them.")
    if question.limits_size and (harvest is not None or rate is not None):
        fixed, limit = "--rate" if harvest is None else "--harvest", "--slot" if minimum is None else "--minimum"
        raise UsageError(
            f"{fixed} fixes how many fish are taken, and {limit} acts by changing that. Ask about one at a time."
        )
    if question.minimum_mm and question.slot_mm and NO_SLOT[1] < question.slot_mm[1] <= question.minimum_mm:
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


def _count(text: str) -> float:
    """A number that may have commas between its thousands."""
    return _number(text.replace(",", "") if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text) else text)


def _stock(text: str) -> Stock:
    rate = _PER_AREA.fullmatch(text.strip())
    stock = Stock(_count(rate[1]), HA_PER_ACRE if rate[2] else 1.0) if rate else Stock(_count(text.strip()))
    # "13.000" is thirteen thousand to some, and must not be read as 13.
    if not 0 <= stock.number <= _MOST_FISH or (not rate and (stock.number % 1 or re.search(r"\.\d{3}\s*$", text))):
        raise UsageError(
            "--stock takes the large fingerlings in each stocking, as a whole number or a rate, 0 or more, such as "
            f"13000, 10/acre or 25/ha, not {quoted(text)}."
        )
    return stock


def _fish(text: str) -> float:
    fish = _count(text)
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
