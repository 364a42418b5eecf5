"""Columns under headers that we do not know: read those whose meaning is likely, until the user says."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from walleye_cli.ingest import vocabulary
from walleye_cli.ingest.columns import cells
from walleye_cli.ingest.columns.cells import Style, clean, squash, word
from walleye_cli.ingest.columns.fields import UNIT_SPELLINGS, WEEKDAY, WEEKEND, Field, Heading, Source
from walleye_cli.ingest.formats.sheet import Cells
from walleye_cli.ingest.kind import Clue, Kind, header_words

_CLEAR_SHARE = 0.8
LARGE_SHARE = 0.2
"""No guess may cost a sheet more than this share of its rows."""
_UNIT_HEADER = r"\b(units?|uom)\b"
_UNITS = "|".join(" ".join(UNIT_SPELLINGS.values()).split())
_OF_ANOTHER_TIME = r"enter|entry|modif|creat|updat|export|edit|load|\bread|aged|aging|proof|stock|tag|mark|birth|hatch"
_MONTHS = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t(ember)?)?|oct(ober)?|(nov|dec)(ember)?"
)
WHEN = (
    Clue("date", r"\bdate\b|^night$", unless=f"{_OF_ANOTHER_TIME}|begin|start|end", flag=False),
    Clue("month", r"\b(month|mon|mo|mth|mnth)\b", alone=_MONTHS, unless=_OF_ANOTHER_TIME),
)
SURVEY_BEGAN = Clue("date", r"date", unless=_OF_ANOTHER_TIME, flag=False)
DAY_TYPE = Clue("day_type", r"day ?(type|class|cat|strat)|type of day|week ?(end|day)", alone=f"{WEEKDAY}|{WEEKEND}")
NOT_TO_COUNT = Clue(
    None,
    r"\b(status|valid|invalid|exclude|excluded|include|omit|void|voided|deleted?|cancell?ed|use|usable|qa|qc|qaqc|"
    r"flag|flagged|duplicate|dup|reject|rejected|refused|refusal)\b",
    values=r"ok|good|valid|pass(ed)?|final|approved|accepted|active|.*(proofed|complete|verified|checked).*",
)


@dataclass
class Adopted:
    """Each of `suspects` is an unread column's index, the field that it may be, and the rows that it may change."""

    sources: list[Source]
    suspects: list[tuple[int, str | None, np.ndarray]] = field(default_factory=list)


def worth_loading(kind: Kind, header: str, top: Sequence[str], species: Collection[str]) -> bool:
    """A large export has dozens of columns that say nothing about its fish. Its first rows show which."""
    seen = {word(value) for value in map(clean, top) if value}
    if kind.sees_every_column or not seen or re.search(f"{_UNIT_HEADER}|spec|spp", header_words(header)):
        return True
    if seen.intersection(map(word, species)):
        return True
    patterns = [_UNITS, *(clue.alone for clue in kind.clues if clue.alone)]
    return any(clue.suits(header) for clue in kind.clues) or any(
        all(re.fullmatch(pattern, value) for value in seen) for pattern in patterns
    )


def adopt(
    kind: Kind,
    sources: Sequence[Source],
    columns: Mapping[int, tuple[str, Cells]],
    species: Collection[str],
    not_guessed: Collection[str] = (),
) -> Adopted:
    found = Adopted(list(sources))
    ours = "|".join(sorted(map(word, species)))
    # Wall and wal are walleye by themselves, but not as part of another name.
    named = "|".join(sorted(name for name in map(word, species) if name not in ("wal", "wall")))
    clues = [
        Clue(
            "species",
            r"\b(sp|spp|species|taxon)\b",
            f".*({named}).*|{ours}",
            ours,
            "target|sought|seek|pref|prey",
            False,
        )
    ]
    for index, (header, column) in columns.items():
        rows = np.bincount(column.codes, minlength=len(column.values))
        values = {value: int(count) for value, count in zip(column.values, rows, strict=True) if value and count}
        if header in not_guessed:
            found.suspects.append((index, None, column.where(bool)))
        elif values and not _adopt_units(found, index, header, column, values):
            _follow_clues(found, kind, [*clues, *kind.clues], index, header, column, values)
    # A later column may have settled what an earlier one left open.
    present = {source.heading.field.name for source in found.sources}
    found.suspects = [still_open for still_open in found.suspects if still_open[1] not in present]
    return found


def _follow_clues(
    found: Adopted, kind: Kind, clues: Sequence[Clue], index: int, header: str, column: Cells, values: Mapping[str, int]
) -> None:
    present = {source.heading.field.name for source in found.sources}
    present |= {"month", "season"} if present & {"date", "month", "season"} else set()
    still_open: tuple[int, str | None, np.ndarray] | None = None
    for clue in clues:
        if clue.field is None:
            unexpected = [value for value in values if not re.fullmatch(clue.values, word(value))]
            if clue.suits(header) and unexpected and len(set(column.values)) > 1:
                usual = max(values, key=values.__getitem__) if len(unexpected) == len(set(column.values)) else None
                still_open = still_open or (index, None, column.where(({*unexpected} - {usual}).__contains__))
        elif clue.field in kind.fields and clue.field not in present:
            item = kind.fields[clue.field]
            if _is_clear(clue, item, header, values):
                found.sources.append(Source(index, header, Heading(item)))
                return
            if clue.flag and clue.suits(header):
                still_open = still_open or (index, item.name, column.where(bool))
    if still_open:
        found.suspects.append(still_open)


def _is_clear(clue: Clue, item: Field, header: str, values: Mapping[str, int]) -> bool:
    def readable(value: str) -> bool:
        if clue.values:
            return bool(re.fullmatch(clue.values, word(value)))
        try:
            item.parse(
                item.codes.get(word(value), value), Style(date_order=min(cells.date_orders(value), default="mdy"))
            )
        except ValueError:
            return False
        return True

    if item.name == "species":
        pattern = clue.values if clue.suits(header) else clue.alone
        others = {word(value) for value in values if not re.fullmatch(pattern, word(value))}
        other_rows = sum(count for value, count in values.items() if word(value) in others)
        # Walleye among Baseline and Comprehensive is a kind of survey. Among Perch and Pike it is a species.
        of_fish = clue.suits(header) or not others.isdisjoint(vocabulary.species("others"))
        most = sum(values.values()) - 1 if of_fish else LARGE_SHARE * sum(values.values())
        return not clue.bars(header) and other_rows <= most
    if clue.alone and not clue.bars(header) and all(re.fullmatch(clue.alone, word(value)) for value in values):
        return True
    if not clue.suits(header):
        return False
    return sum(count for value, count in values.items() if readable(value)) >= _CLEAR_SHARE * sum(values.values())


def _adopt_units(found: Adopted, index: int, header: str, column: Cells, values: Mapping[str, int]) -> bool:
    """A column of units belongs to the measurement that has such units, and that its header names if several do."""
    named = re.search(_UNIT_HEADER, header_words(header))
    fitting = [
        place
        for place, source in enumerate(found.sources)
        if (known := sum(count for value, count in values.items() if source.heading.field.unit_spelled(value)))
        and known >= (0.5 if named else 1) * sum(values.values())
        and (named or max(map(len, values)) > 1)
    ]
    owners = [place for place in fitting if squash(found.sources[place].header) in squash(header)]
    lengths = [place for place in fitting if found.sources[place].heading.field.stem.startswith("length")]
    for place in lengths or owners or fitting:
        source = found.sources[place]
        # Beside a converted copy such as length_mm, the units are those of a column that we did not read.
        if source.heading.unit is None or not re.search(r"orig|raw|source|field|record|enter", header_words(header)):
            found.sources[place] = replace(source, units_at=index)
    if named and not fitting:
        plain = re.compile(
            r"fish|n|no|numbers?(offish)?|count|individuals|anglers|people|h|hrs?|hours|years?"
        ).fullmatch
        measure = re.compile(
            rf"{_UNITS}|min(s|utes)?|thousands?|x?1000s?|hundreds|.*per.*|.*(acre|ha|hectare)|boats|parties|days"
        )
        found.suspects.append((index, None, column.where(lambda v: measure.fullmatch(word(v)) and not plain(word(v)))))
    return bool(fitting or named)
