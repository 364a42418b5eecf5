"""The catalogue of kinds. Each module here that has `KINDS` is a family of inputs, and owns its rules."""

import functools
import importlib
import itertools
import pkgutil
from collections.abc import Sequence

from walleye_cli.ingest import vocabulary
from walleye_cli.ingest.columns.cells import squash
from walleye_cli.ingest.columns.fields import COMMON, UNIT_SPELLINGS, Field, Heading
from walleye_cli.ingest.kind import Kind, header_words
from walleye_cli.settings.inputs import FileRule

_FAMILIES = [importlib.import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
_ALL: list[Kind] = [kind for family in _FAMILIES for kind in getattr(family, "KINDS", ())]
_UNRANKED = 50  # Where a kind with no precedence is listed: after the fish, and before the lake lists.
KINDS = {kind.name: kind for kind in sorted(_ALL, key=lambda kind: kind.precedence or _UNRANKED)}
_VOCABULARY = [*COMMON, *(item for kind in KINDS.values() for item in kind.vocabulary)]
_MOST_WORDS = 5
# Fish No is not No Fish, nor hours per fish the same as fish per hour.
_ORDER_MATTERS = {"no", "n", "num", "nbr", "number", "per", "to", "at", "by", "of", "not"}

FIELDS: dict[str, Field] = {}
for _item in _VOCABULARY:
    FIELDS.setdefault(_item.name, _item)


@functools.cache
def headings() -> dict[str, Heading]:
    """Every squashed header that we know."""
    known: dict[str, Heading] = {}
    for item in FIELDS.values():
        for rank, stem in enumerate([squash(item.stem), *item.spellings]):
            if stem != "size":
                known.setdefault(stem, Heading(item, None, rank + 100 * bool(item.units)))
            for place, unit in enumerate(item.units):
                for spelling in UNIT_SPELLINGS[unit].split():
                    for header in (stem + spelling, f"{stem}{spelling}amt", f"{stem}in{spelling}"):
                        known.setdefault(header, Heading(item, unit, 10 * place + rank))
                    if len(spelling) > 3:  # A whole word may come first, as in Miles Shocked.
                        known.setdefault(spelling + stem, Heading(item, unit, 10 * place + rank))
    known["season"] = Heading(FIELDS["year"], None, 50)  # Unless it holds words: see `recognise`.
    known["acres"] = Heading(FIELDS["area_ha"], "acres", 50)
    known["hectares"] = Heading(FIELDS["area_ha"], "ha", 50)
    return known


@functools.lru_cache(2000)
def reordered(header: str) -> Heading | None:
    """The known header that has the same words in another order, as dateSample has Sample Date's, if only one fits."""
    words = header_words(header).split()
    is_listed = any(squash(header) in vocabulary.harmless(kind) for kind in KINDS)
    if is_listed or not 2 <= len(words) <= _MOST_WORDS or _ORDER_MATTERS.intersection(words) or "/" in header:
        return None
    found = [known for order in itertools.permutations(words) if (known := headings().get("".join(order)))]
    return found[0] if len({heading.name for heading in found}) == 1 else None


def known_layout(header: Sequence[str]) -> FileRule | None:
    """An agency's layout, known by its whole header, whose headers leave out a unit or a constant."""
    present = {squash(cell) for cell in header}
    return next((rule for names, rule in vocabulary.layouts() if set(map(squash, names)) <= present), None)
