"""Angling length rules, and reading them from text such as `18in`, `457mm` and `20-24in`."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from walleye_cli.errors import UsageError
from walleye_cli.units import MM_PER_CM, MM_PER_INCH

_INCHES = ("in", "in.", "inch", "inches", '"', "''", "”", "″")
_MM_PER_UNIT = {"mm": 1.0, "cm": MM_PER_CM} | dict.fromkeys(_INCHES, MM_PER_INCH)
_LENGTH = r"([0-9]+(?:\.[0-9]+)?)\s*([a-z\"'”″]+\.?)?"
_RANGE = rf"{_LENGTH}\s*(?:-|\u2013|\bto\b)\s*{_LENGTH}"
# A limit outside these is a slip, most often of the unit.
SHORTEST_MM, LONGEST_MM = 150.0, 1016.0
# What `--slot none` gives. None is a slot that is not given, which leaves the present one.
NO_SLOT = (0.0, 0.0)


@dataclass(frozen=True)
class LengthRule:
    """Anglers may keep a fish of `minimum_mm` or more (0 for no minimum), unless it is in the protected `slot_mm`."""

    minimum_mm: float
    slot_mm: tuple[float, float] | None = None

    def changed(self, minimum_mm: float | None, slot_mm: tuple[float, float] | None) -> "LengthRule":
        """This rule, with the parts that are given in place of its own."""
        return LengthRule(
            self.minimum_mm if minimum_mm is None else minimum_mm,
            None if slot_mm == NO_SLOT else slot_mm or self.slot_mm,
        )


def parse_length(text: str, name: str = "--minimum") -> float:
    """A length with its unit, in mm. `0` and `none` are no minimum. `name` is the option or setting, for errors."""
    typed = text.strip().lower()
    if typed in ("0", "none"):
        return 0.0
    found = re.fullmatch(_LENGTH, typed)
    if not found:
        raise UsageError(f"{name} needs one length with its unit, such as 18in or 457mm, not {text!r}.")
    mm = _to_mm(found[1], found[2], text, name, "18in or 457mm")
    return _plausible(mm, text, name) if mm else 0.0


def parse_slot(text: str, name: str = "--slot") -> tuple[float, float]:
    """The lower and upper length of a protected slot, in mm. One unit at the end serves both."""
    found = re.fullmatch(_RANGE, text.strip().lower())
    if not found:
        raise UsageError(f"{name} needs two lengths and their unit, such as 20-24in or 508-610mm, not {text!r}.")
    low = _to_mm(found[1], found[2] or found[4], text, name, "20-24in or 508-610mm")
    high = _to_mm(found[3], found[4], text, name, "20-24in or 508-610mm")
    if low > high:
        raise UsageError(f"{name} {text!r} is upside down. Give the shorter length first, as in 20-24in.")
    if low == high:
        raise UsageError(f"{name} {text!r} protects no fish. Give two different lengths, as in 20-24in.")
    return _plausible(low, text, name), _plausible(high, text, name)


def _to_mm(number: str, unit: str | None, text: str, name: str, example: str) -> float:
    if unit not in _MM_PER_UNIT:
        problem = "has no unit" if unit is None else "has an unknown unit"
        raise UsageError(f"{name} {text!r} {problem}. Use in, cm or mm, as in {example}.")
    return round(float(number) * _MM_PER_UNIT[unit], 6)


def _plausible(mm: float, text: str, name: str) -> float:
    if not SHORTEST_MM <= mm <= LONGEST_MM:
        raise UsageError(
            f"{name} {text!r} is no length limit for walleye, which would be from {SHORTEST_MM:.0f} to "
            f"{LONGEST_MM:.0f} mm ({SHORTEST_MM / MM_PER_INCH:.0f} to {LONGEST_MM / MM_PER_INCH:.0f} in). "
            "Check the unit."
        )
    return mm


# The only phrases of an agency's rule that are read, by what each means.
_NUMBER = r"[0-9]+(?:\.[0-9]+)?(?![0-9])(?: ?(?:(?:inches|inch|in|mm|cm)\b\.?|\"|''|”|″))?"
_ONE = rf"(?P<size>{_NUMBER})"
_TWO = rf"(?:from |of )?(?P<size>{_NUMBER} ?(?:-|to) ?{_NUMBER})(?: long| in length)?"
_FISH = r"(?:fish|walleyes?)"
# Not 0: a bag of none is catch and release, which is not a clause that the model can leave out.
_COUNT = r"(?:[1-9][0-9]*|one|two|three|four|five|six|ten)"
_IS = rf"(?: (?:on|for) {_FISH})?(?: of| is|:| ?=)? ?"
_KEPT = r"(?:kept|harvested|taken|possessed)"
_MINIMUM = r"min(?:imum|\.)?(?: length| size)?(?: limit)?"
_SLOT = r"slot(?: length| size)?(?: limit)?"
_PROTECTED = r"(?:protect(?:ed|ive)|no[ -](?:harvest|keep|take))"
_BAG = r"(?:(?:total )?(?:daily )?bag(?: limit)?|daily limit)"
_DAILY = r"(?: ?/ ?day| per day| a day| daily| in total)"
_OVER = r"(?:(?:over|longer than|larger than|greater than|above) |> ?)"
_PHRASES = {
    "no minimum": [rf"(?:there is )?no (?:{_MINIMUM}|(?:length|size) limit)(?: (?:on|for) {_FISH})?"],
    "minimum": [rf"{_ONE} ?{_MINIMUM}", rf"{_MINIMUM}{_IS}{_ONE}", rf"{_FISH} must be at least {_ONE}(?: long)?"],
    "protected": [
        rf"{_TWO} {_PROTECTED}(?: slot)?(?: limit)?",
        rf"{_PROTECTED}(?: {_SLOT})?{_IS}{_TWO}",
        rf"no {_FISH} {_TWO}(?: (?:may|can) be {_KEPT})?",
        rf"(?:(?:all )?{_FISH} )?{_TWO} (?:(?:may not|cannot) be {_KEPT}|must be (?:immediately )?released)",
        rf"{_FISH} {_TWO} are protected",
    ],
    "slot": [rf"{_TWO} {_SLOT}", rf"{_SLOT}{_IS}{_TWO}"],
    "kept except": [rf"(?:only )?(?P<bag>{_COUNT} )?{_FISH} {_TWO} may be {_KEPT},? except"],
    "over": [
        rf"(?:only |no more than )?(?:1|one|2|two)(?: {_FISH})?(?: (?:of which )?(?:may|can) be)? ?{_OVER}{_ONE}"
        rf"(?: (?:is |are )?allowed| may be {_KEPT})?"
    ],
    "bag": [
        rf"{_BAG}{_IS}{_COUNT}(?: {_FISH})?{_DAILY}?",
        rf"{_COUNT}(?:[ -]{_FISH})?(?: {_BAG}|{_DAILY})",
        rf"(?<=[,;/|] ){_COUNT} {_FISH}(?=\.?$)",
    ],
}
_CLAUSES = [
    (meaning, re.compile(rf"(?:{phrase})(?![a-z0-9])", re.IGNORECASE))
    for meaning, phrases in _PHRASES.items()
    for phrase in phrases
]
_BETWEEN_CLAUSES = re.compile(r"(?:[ ,;.()/|&+]|(?:and|but|with|the|a)\b|walleye:)*", re.IGNORECASE)


class Clauses(NamedTuple):
    """What some words say: None for a part that they do not give. `left_out` are the bag and one-over clauses."""

    minimum_mm: float | None = None
    slot_mm: tuple[float, float] | None = None
    left_out: tuple[str, ...] = ()


def read_rule(words: str) -> LengthRule | None:
    """The rule in an agency's words, or None unless every clause is certain and one of them is the minimum."""
    read = read_clauses(words)
    return None if read is None or read.minimum_mm is None else LengthRule(read.minimum_mm, read.slot_mm)


def read_clauses(words: str, slots_protect: bool = False) -> Clauses | None:
    """The minimum, the protected slot and the other clauses, or None if any of the words is not understood.

    A bare "slot" may be the fish that can be kept. It is a protected one only if `slots_protect`, or if the rule lets
    shorter fish be kept: its minimum is below the slot, or it has none and allows one fish over the slot.
    """
    clauses = _split(words)
    if not clauses:
        return None
    sizes = {
        meaning: [found["size"] for m, found in clauses if m == meaning and "size" in found.re.groupindex]
        for meaning in _PHRASES
    }
    try:
        minimums = [parse_length(size) for size in sizes["minimum"]]
        minimums += [0.0 for meaning, _ in clauses if meaning == "no minimum"]
        in_inches = any(size.lower().endswith(_INCHES) for size in sizes["minimum"] + sizes["over"])
        slots, bare, kept = (
            {parse_slot(f"{size} in" if in_inches and size[-1].isdigit() else size) for size in sizes[meaning]}
            for meaning in ("protected", "slot", "kept except")
        )
        overs = [parse_length(f"{size} in" if size[-1].isdigit() else size) for size in sizes["over"]]
    except UsageError:
        return None
    # "Fish from 15 to 20 in may be kept, except one may be over 24 in" protects those from 20 to 24 in.
    for low, high in kept:
        if len(overs) != 1 or overs[0] <= high:
            return None
        minimums.append(low)
        slots.add((high, overs[0]))
    # 18 in and 457 mm are one minimum.
    if (minimums and max(minimums) - min(minimums) > 1) or len(slots | bare) > 1:
        return None
    minimum = max(minimums, default=None)
    for low, high in bare - slots:
        shorter_are_kept = minimum is not None and minimum < low - 1 and (minimum > 0 or high in overs)
        if not (slots_protect or shorter_are_kept):
            return None
    left_out = [found[0].rstrip(".") for meaning, found in clauses if meaning in ("over", "bag")]
    left_out += [f"bag {found['bag'].strip()}" for _, found in clauses if found.groupdict().get("bag")]
    return Clauses(minimum, next(iter(slots | bare), None), tuple(dict.fromkeys(left_out)))


def _split(words: str) -> list[tuple[str, re.Match[str]]] | None:
    """Each clause and its meaning, from left to right, taking the longest phrase that fits. None if none does."""
    text = re.sub(r"[\u2010-\u2015]|\b(?:through|thru)\b", "-", " ".join(words.split()), flags=re.IGNORECASE)
    text = re.sub(r"(?<=[0-9])-(?=in)", " ", text, flags=re.IGNORECASE)
    text = re.sub(rf"between ({_NUMBER}) and ", r"\1 to ", text, flags=re.IGNORECASE)
    clauses: list[tuple[str, re.Match[str]]] = []
    place = 0
    while True:
        if between := _BETWEEN_CLAUSES.match(text, place):
            place = between.end()
        if place == len(text):
            return clauses
        fitting = [(meaning, found) for meaning, phrase in _CLAUSES if (found := phrase.match(text, place))]
        if not fitting:
            return None
        clauses.append(max(fitting, key=lambda clause: clause[1].end()))
        place = clauses[-1][1].end()


def parse_limits(minimum: str | None, slot: str | None, names: tuple[str, str] = ("--minimum", "--slot")) -> Clauses:
    """A pair of options or settings, called `names`. Each is bare lengths, such as `18in`, or a rule in words."""
    first = Clauses() if minimum is None else _typed(minimum, names[0], is_slot=False)
    second = Clauses() if slot is None else _typed(slot, names[1], is_slot=True)
    if any(None not in pair and pair[0] != pair[1] for pair in zip(first[:2], second[:2], strict=True)):
        raise UsageError(f"{names[0]} {minimum!r} and {names[1]} {slot!r} disagree. Give each length once.")
    return Clauses(
        second.minimum_mm if first.minimum_mm is None else first.minimum_mm,
        second.slot_mm or first.slot_mm,
        tuple(dict.fromkeys(first.left_out + second.left_out)),
    )


def _typed(text: str, name: str, is_slot: bool) -> Clauses:
    if is_slot and text.strip().lower() == "none":
        return Clauses(slot_mm=NO_SLOT)
    read = read_clauses(text, slots_protect=is_slot)
    if read and (read.slot_mm if is_slot else read.minimum_mm) is not None:
        return read
    if re.search(r"min|slot|bag|over|kept", text, re.IGNORECASE):
        raise UsageError(
            f"{name} {text!r} cannot be read with certainty as a {'protected slot' if is_slot else 'minimum length'}. "
            f"Give {'20-24in' if is_slot else '18in'}, or a rule such as "
            "'15 in minimum, 20-24 in protected slot, 1 over 24, 3 bag'. A harvest slot cannot be modelled."
        )
    return Clauses(slot_mm=parse_slot(text, name)) if is_slot else Clauses(parse_length(text, name))
