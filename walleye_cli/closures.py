"""Whether an angling rule, in an agency's words, lets anglers keep no walleye in a whole season.

"Catch and release only" does. "Closed March 1 to May 2" and "20-24 in, no harvest" do not. A rule that is not certain
is no closure: a sheet prints its words in any case.
"""

import re
from collections.abc import Callable, Collection

_FILLER = r"\b(?:all|any|the|this|is|are|of|for|to|on|walleyes?|fish|lake|year[ -]round|year|only|immediately)\b"
_CLOSURE = (
    r"(?:catch[ -]*(?:and|&|n)?[ -]*release|c ?& ?r)(?: fishing| season)?"
    r"|(?:season |fishery |harvest |fishing )?(?:closed|closure)(?: season| fishery| harvest| fishing| angling)?"
    r"|(?:no|zero)[ -](?:harvest|kill|take|possession|retention|open season|fishing)(?: allowed| permitted)?"
    r"|(?:harvest|possession) (?:prohibited|moratorium)|must be released|(?:no|none) may be kept"
    r"|(?:daily )?bag(?: limit)?[ :=]*(?:0|zero)|(?:0|zero)[ -](?:daily )?bag(?: limit)?"
)
# A clause with one of these may confine a closure to some dates, sizes, places or other species.
_CONFINES = (
    r"[0-9]|\b(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sept?(?:ember)?"
    r"|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?|spring|summer|fall|autumn|winter|ice|spawn\w*|night\w*|week\w*|season\w*"
    r"|except\w*|unless|otherwise|then|during|before|after|until|between|over|under|above|below|slot|one|two|three|five"
    r"|bays?|inlets?|outlets?|rivers?|creeks?|dam|refuge|areas?|(?:north|south|east|west)\w*"
    r"|bass|(?:small|large)mouth|musk\w*|pike|trout|sturgeon|perch|panfish|crappies?|bluegills?|tribal|spear\w*"
    r"|lifted|ended|expired|repealed|proposed|voluntary|encouraged|recommended|not|open\w*)\b"
)
_YEAR = r"((?:19|20)[0-9]{2})"
_PLAIN_MINIMUM = r"[0-9.]+ ?(?:in\w*|mm|cm|\") min\w*(?: length| size)?(?: limit)?"


def closes(words: str, bag_limits: Collection[int], season: int) -> bool:
    """`words` are all the parts of one rule, and `bag_limits` any that were given in a column of their own."""
    text = _without_years(" ".join(words.lower().split()), season)
    if text is None or any(bag_limits):
        return False
    clauses = [
        " ".join(re.sub(_FILLER, " ", part).split()) for part in re.split(r"[,;()!]|\.(?![0-9])| - |: (?!0)", text)
    ]
    whole = [clause for clause in clauses if re.fullmatch(_CLOSURE, clause)]
    others = [clause for clause in clauses if clause not in whole and not re.fullmatch(_PLAIN_MINIMUM, clause)]
    if whole:
        # A shorter closure beside a whole one takes nothing from it.
        others = [clause for clause in others if not clause.startswith("closed ")]
    return bool(whole or bag_limits) and not any(re.search(_CONFINES, clause) for clause in others)


def _without_years(text: str, season: int) -> str | None:
    """The words without a span of years that holds the season, or None if the span does not."""
    spans: dict[str, Callable[..., bool]] = {
        rf"(?:from )?{_YEAR} ?(?:-|\u2013|to|through) ?{_YEAR}": lambda first, last: first <= season <= last,
        rf"until {_YEAR}": lambda end: season < end,
        rf"through {_YEAR}": lambda last: season <= last,
        rf"(?:from|since) {_YEAR}": lambda first: first <= season,
        rf"(?:in|for) {_YEAR}": lambda year: year == season,
        r"until further notice|(?:all|entire|whole) season": lambda: True,
    }
    for pattern, holds in spans.items():
        if not all(holds(*map(int, found.groups())) for found in re.finditer(pattern, text)):
            return None
        text = re.sub(pattern, " ", text)
    return text
