"""Which values of a species column are the species to assess, and which may be."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from walleye_cli.ingest import vocabulary
from walleye_cli.ingest.columns.cells import is_error, word
from walleye_cli.ingest.questions import Answer, OpenPoint, read_code
from walleye_cli.settings.inputs import IngestSettings
from walleye_cli.text import quoted

_MOST_OFFERED = 60
_SHORTEST_NAME = 5
_is_serial_code = re.compile(r"[a-z]?\d+").fullmatch


def names_of(listed: Sequence[str]) -> set[str]:
    """The tidied names that are read as the species: those `listed` in ingest.species, and the walleye's others.

    A list that leaves out one of the default names is the user's own, and gains none.
    """
    names = set(map(word, listed))
    return names | vocabulary.species("walleye") if names >= set(map(word, IngestSettings().species)) else names


def _parts(value: str) -> list[str]:
    """'Walleye (X22)' is walleye and x22."""
    return [word(part) for part in re.split(r" - |[():]", value) if word(part)]


def one_slip_apart(typed: str, meant: str) -> bool:
    """Whether one letter was added, left out, changed, or swapped with the next."""
    at = next((place for place, pair in enumerate(zip(typed, meant, strict=False)) if pair[0] != pair[1]), None)
    if at is None:
        return abs(len(typed) - len(meant)) == 1
    a, b = typed[at:], meant[at:]
    return a[1:] in (b, b[1:]) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


@dataclass(frozen=True)
class SpeciesColumn:
    """The column `header`. `listed` is the setting ingest.species, and `answered` has the values in walleye.toml."""

    header: str
    listed: Sequence[str]
    answered: Collection[str]

    def others(self, values: Collection[str]) -> set[str]:
        """The values that are read as another species."""
        names = names_of(self.listed)
        return {v for v in values if v and not is_error(v) and names.isdisjoint([word(v), *_parts(v)])}

    def doubtful(self, values: Collection[str]) -> list[OpenPoint]:
        """A point for each value that is nearly one of the species' names, or is one with more words."""
        names, others, ours = names_of(self.listed), self.others(values), self.listed[0]
        walleye = vocabulary.species("walleye")
        known = names | walleye if names & walleye else names
        points = []
        for value in sorted(values):
            if not value or value in self.answered or word(value) in names or is_error(value):
                continue
            same = read_code("species", value, ours)
            if value not in others:
                if not all(part in known or _is_serial_code(part) for part in _parts(value)):
                    answers = [same, Answer("It is not to be counted", {"values": {"species": {value: "other"}}})]
                    points.append(OpenPoint("code", value, f"is read as {ours}", answers, column=self.header))
            elif word(value) not in vocabulary.species("others"):
                slipped = any(_is_slip(word(value), name) for name in known)
                among_words = any(word(part) in known for part in re.findall(r"[A-Za-z]\w+", value))
                within = any(len(name) >= _SHORTEST_NAME and name in word(value) for name in known)
                if slipped or among_words or within:
                    answers = [Answer("It is another species", {"values": {"species": {value: value}}}), same]
                    guess = same if slipped and len(value) >= _SHORTEST_NAME else None
                    points.append(
                        OpenPoint("code", value, "is read as another species", answers, guess, (), self.header)
                    )
        return points[:_MOST_OFFERED]

    def none_is_ours(self, values: Collection[str], counts_harvest: bool) -> OpenPoint | None:
        """The point about a column with no row of the species. That shows no harvest of 0, and perhaps only a code.

        A survey of other species, each under a name that we know, needs no question.
        """
        named, ours = sorted(value for value in values if value and not is_error(value)), self.listed[0]
        unanswered = [value for value in named if value not in self.answered]
        unknown = [value for value in unanswered if word(value) not in vocabulary.species("others")]
        if len(self.others(named)) < len(named) or not (unanswered if counts_harvest else unknown):
            return None
        none = Answer(f"None of them is {ours}", {"values": {"species": {value: value for value in unanswered}}})
        each = [Answer(f"{quoted(v)} is {ours}", read_code("species", v, ours).rule) for v in unknown[:_MOST_OFFERED]]
        meanwhile = f"has no row of {ours}, so the file is not used"
        return OpenPoint("design", self.header, meanwhile, [none, *each], samples=(unknown or unanswered)[:8])


def _is_slip(typed: str, name: str) -> bool:
    """Neighbouring numbers, such as X21 and X22, are different species."""
    if _is_serial_code(typed) and _is_serial_code(name) and (len(typed) == len(name) or name.isdecimal()):
        return False
    return typed == name or (len(typed) > 2 and one_slip_apart(typed, name))
