"""The agency's codes for a lake's source of recruitment. The reader, the forecast and the manual all use this table."""

from typing import NamedTuple


class Code(NamedTuple):
    """The forecast and the harvest rule use only the `group`. `also` has other ways to write the code."""

    code: str
    group: str | None
    meaning: str
    also: tuple[str, ...] = ()


GROUPS = ("natural", "stocked", "remnant")
NO_WALLEYE, NOT_GIVEN = "NONE", "UNKNOWN"
CODES = (
    Code("NR", "natural", "Natural reproduction only", ("natural", "natural only", "natural reproduction")),
    Code("C-NR", "natural", "Natural reproduction sustains the lake, though it is stocked"),
    Code("C-", "natural", "Natural reproduction and stocking add about equally"),
    Code("ST", "stocked", "Stocking only", ("stocked", "stocked only", "stocking", "stocking only")),
    Code("C-ST", "stocked", "Mostly stocking, with some natural reproduction"),
    Code("NR-2", "remnant", "Natural reproduction only, with missing year classes and few adults"),
    Code("O-ST", "remnant", "Stocking that has not yet made a population of adults"),
    Code("0-ST", "remnant", "O-ST, written with a zero"),
    Code("REM", "remnant", "What is left after stocking ended", ("remnant",)),
    Code(NO_WALLEYE, "remnant", "No walleye are known", ("no", "absent", "no walleye", "not present")),
    Code(NOT_GIVEN, None, "The same as a blank", ("unk", "?")),
)
GROUP_OF = {row.code: row.group for row in CODES}
