"""Find a sheet's header, and decide its kind and what each column means."""

import fnmatch
import functools
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from walleye_cli.errors import DataError, UsageError
from walleye_cli.ingest import vocabulary
from walleye_cli.ingest.columns import pounds, twins
from walleye_cli.ingest.columns.cells import clean, lacks_year, squash
from walleye_cli.ingest.columns.fields import PLACE, Heading, Source
from walleye_cli.ingest.columns.nearest import by_nearness
from walleye_cli.ingest.columns.units import no_unit
from walleye_cli.ingest.formats.discover import matches
from walleye_cli.ingest.kind import Glimpse, Kind
from walleye_cli.ingest.kinds import FIELDS, KINDS, headings, known_layout, reordered
from walleye_cli.ingest.questions import Answer
from walleye_cli.ingest.unreadable import Unreadable, column_answers
from walleye_cli.settings.inputs import FileRule
from walleye_cli.text import did_you_mean, listing, nearest_word, quoted

_OUR_OUTPUT = {"yoverp", "overharvestprobability", "adultsse", "productionkgha"}

_squashed = functools.lru_cache(2000)(squash)


class Unrecognised(Exception):
    """Not a table that we know. The message says what it comes nearest to.

    `places` is a reading of only its lakes and years. A `near_miss` has headers that we know.
    """

    def __init__(
        self, why: str, places: "Reading | None" = None, near_miss: bool = False, nearest: str | None = None
    ) -> None:
        super().__init__(why)
        self.places, self.near_miss, self.nearest = places, near_miss, nearest


@dataclass(frozen=True)
class Top:
    """A sheet's header, before its kind is decided. `rule` is the user's, added to that of a known layout."""

    header_row: int
    header: Sequence[str]
    rule: FileRule
    known: Sequence[Source]
    constants: Sequence[tuple[Heading, str]]
    glimpse: Glimpse

    @property
    def unknown(self) -> list[str]:
        """The headers of the columns that are not `known`."""
        taken = {source.index for source in self.known}
        return [cell for index, cell in enumerate(self.header) if cell and index not in taken]


@dataclass(frozen=True)
class Reading:
    """How to read one sheet. `header_row` and the indexes of columns count from 0.

    `sources` are the columns to read, and `constants` the values that hold for every row. Of the other headers,
    `ignored` are those that walleye.toml lists, and `unused` has the rest by index. Among those, `rivals` fit
    a field that another column gives, and `passed_over` fit one for which walleye.toml names another column.
    `twins` pairs a source with a column of the same header. No clue is followed for the headers in `not_guessed`.
    """

    kind: Kind
    header_row: int
    sources: Sequence[Source]
    constants: Sequence[tuple[Heading, str]]
    unused: Mapping[int, str]
    ignored: Sequence[str]
    rivals: Mapping[int, Source]
    passed_over: Collection[int]
    notes: list[str] = field(default_factory=list)
    twins: Sequence[tuple[Source, Source]] = ()
    not_guessed: Collection[str] = ()


def kind_named(name: str) -> Kind:
    """The kind that a name in walleye.toml means."""
    wanted = squash(name)
    for kind in KINDS.values():
        if squash(kind.name) in (wanted, wanted + "totals", wanted.removeprefix("agedorweighed")):
            return kind
    hint = did_you_mean(name, KINDS) or f" The kinds are {', '.join(KINDS)}."
    raise UsageError(f"Unknown kind '{name}' in walleye.toml.{hint}")


def heading_named(name: str) -> Heading:
    """The field and unit that one of our column names in walleye.toml means."""
    if squash(name) not in headings():
        ours = [header for item in FIELDS.values() for header in item.headers]
        raise UsageError(
            f"Unknown column '{name}' in walleye.toml: our name goes on the left of the equals sign."
            + did_you_mean(name, ours)
        )
    return headings()[squash(name)]


def merge_rules(rules: Sequence[FileRule]) -> FileRule:
    """Later rules add to earlier ones, and win where they differ."""
    merged: dict = {"pattern": "*"}
    for rule in rules:
        merged = added(merged, rule.model_dump(exclude_unset=True))
    return FileRule(**merged)


def added(earlier: Any, later: Any) -> Any:
    """Tables and lists are added to, and other values replaced."""
    if isinstance(earlier, dict) and isinstance(later, dict):
        return earlier | {key: added(earlier.get(key), value) for key, value in later.items()}
    if isinstance(earlier, list) and isinstance(later, list):
        return [*earlier, *(item for item in later if item not in earlier)]
    return later


def rule_for(rules: Sequence[FileRule], file: str, sheet: str | None) -> FileRule:
    """All the [[files]] entries of walleye.toml that apply to this file and sheet, merged into one.

    A later entry's `ignore_columns`, or its `values` for a column, take the place of an earlier one's.
    """

    def applies(rule: FileRule) -> bool:
        on_sheet = rule.sheet is None or fnmatch.fnmatchcase((sheet or "").lower(), rule.sheet.lower())
        return matches(rule.pattern, file) and on_sheet

    merged: dict = {"pattern": "*"}
    for rule in filter(applies, rules):
        for key, value in rule.model_dump(exclude_unset=True).items():
            merged[key] = merged.get(key, {}) | value if isinstance(value, dict) else value
    return FileRule(**merged)


def header_score(row: Sequence[str], rule: FileRule) -> int:
    """How many different cells are headers that we know."""
    present = {_squashed(cell) for cell in row if len(cell) < 100}
    return len(present & headings().keys() | present.intersection(map(squash, rule.columns.values())))


def read_top(name: str, head: Sequence[Sequence[str]], rule: FileRule) -> Top:
    """Find the header among a sheet's first rows, and what is known of its columns whatever the sheet's kind."""
    # Where no header is known, the first of the fullest rows is the likeliest.
    scores = [header_score(row, rule) for row in head]
    scores = scores if any(scores) else [sum(map(bool, row)) for row in head] or [0]
    header_row = scores.index(max(scores))
    header = [" ".join(cell.split()) for cell in head[header_row]] if head else []
    first_rows = head[header_row + 1 :]
    if not rule.kind and _OUR_OUTPUT.intersection(map(squash, header)):
        raise Unrecognised("it is one of walleye's own results")
    rule = _with_agency_layout(header, rule)
    known = [found for source in _sources(name, header, rule) if (found := _by_content(source, first_rows))]
    known += pounds.bare_headers(header, known, rule.ignore_columns)
    known += twins.renamed(header, first_rows, known, rule.ignore_columns)
    constants = _constants(name, known, rule)
    return Top(header_row, header, rule, known, constants, _glimpse(header, first_rows, known, constants))


def recognise(name: str, head: Sequence[Sequence[str]], rule: FileRule) -> Reading:
    """Decide how to read the sheet called `name`, from its first rows and its entry in walleye.toml.

    Raises `Unrecognised` if it is of no kind that we know.
    """
    top = read_top(name, head, rule)
    header_row, header, rule, constants = top.header_row, top.header, top.rule, top.constants
    kind, kind_notes = (_declared_kind(name, top.glimpse, rule.kind), []) if rule.kind else _recognised_kind(name, top)

    fitting = _read_by(kind, top.known, top.glimpse.present, _dates_lack_year(top.known, head[header_row + 1 :]))
    sources, pairs = _best(fitting)
    fitting = [source for source in fitting if all(source is not twin for _, twin in pairs)]
    constants = [(_as_in(kind, heading), value) for heading, value in constants if heading.field.name in kind.fields]
    taken, to_ignore = {source.index for source in sources}, set(map(squash, rule.ignore_columns))
    taken |= {twin.index for _, twin in pairs}
    left = {index: cell for index, cell in enumerate(header) if cell and index not in taken}
    unused = {index: cell for index, cell in left.items() if squash(cell) not in to_ignore}
    ignored = [cell for cell in left.values() if squash(cell) in to_ignore]
    chosen = {source.heading.field.name: source for source in reversed(sources)}
    rivals = {source.index: chosen[source.heading.field.name] for source in fitting if source.index not in taken}
    named = {heading_named(ours).field.name for ours in rule.columns}
    meant = {index: headings().get(squash(cell)) for index, cell in unused.items()}
    passed_over = {index for index, heading in meant.items() if heading and heading.field.name in named}
    return Reading(kind, header_row, sources, constants, unused, ignored, rivals, passed_over, kind_notes, pairs)


def _with_agency_layout(header: Sequence[str], rule: FileRule) -> FileRule:
    """The user's rule, with what we know of an agency's export that has this header. The user's word wins."""
    layout = known_layout(header)
    if layout is None:
        return rule
    settled = set(map(squash, [*rule.columns.values(), *rule.ignore_columns]))
    columns = {ours: cell for ours, cell in layout.columns.items() if squash(cell) not in settled}
    return merge_rules([layout.model_copy(update={"columns": columns}), rule])


def _glimpse(
    header: Sequence[str],
    first_rows: Sequence[Sequence[str]],
    sources: Sequence[Source],
    constants: Sequence[tuple[Heading, str]],
) -> Glimpse:
    present = [source.heading.field.name for source in sources] + [heading.field.name for heading, _ in constants]
    lake_columns = [source.index for source in sources if source.heading.field.name in ("wbic", "name")]
    lake = lake_columns[0] if lake_columns else 0
    lakes = [row[lake] for row in first_rows if len(row) > lake and row[lake].strip()]
    distinct_lakes = len(set(lakes)) / len(lakes) if lakes else None
    return Glimpse(header, present, distinct_lakes, has_lake_column=bool(lake_columns))


def _as_in(kind: Kind, heading: Heading) -> Heading:
    """The heading with this kind's own definition of its field. Two kinds may read sex differently, for example."""
    return replace(heading, field=kind.fields[heading.field.name])


def _dates_lack_year(sources: Sequence[Source], rows: Sequence[Sequence[str]]) -> bool:
    dates = [source.index for source in sources if source.heading.field.name == "date"]
    return any(lacks_year(clean(row[index])) for index in dates for row in rows if index < len(row))


def _read_by(kind: Kind, sources: Sequence[Source], present: Collection[str], needs_year: bool = False) -> list[Source]:
    """The columns that this kind has a use for."""
    wanted, date_parts = set(kind.fields), {"year", "month", "day"}
    parts_make_the_date = date_parts.issubset(present) and "date" not in present
    if not parts_make_the_date:
        wanted -= date_parts.difference(kind.template, ["year"] if needs_year else [])
    return [
        replace(source, heading=_as_in(kind, source.heading))
        for source in sources
        if source.heading.field.name in wanted
        and (source.heading.unit or not kind.fields[source.heading.field.name].only_with_unit)
    ]


def _by_content(source: Source, rows: Sequence[Sequence[str]]) -> Source | None:
    """Settle the two headers whose meaning depends on the values under them. None if the column is not to be read.

    `season` is the year if it holds 2010-11, and the time of year if it holds Spring. `day` is not read if it holds
    words, such as Monday.
    """
    if squash(source.header) not in ("season", "day"):
        return source
    if not any(len(row) > source.index and re.fullmatch(r"\D{2,}", clean(row[source.index])) for row in rows[:3]):
        return source
    return replace(source, heading=Heading(FIELDS["season"])) if squash(source.header) == "season" else None


def _sources(name: str, header: Sequence[str], rule: FileRule) -> list[Source]:
    """The columns whose headers walleye.toml names, or that we know. A field named there is read from no other."""
    squashed = [squash(cell) for cell in header]
    declared = {}
    for ours, theirs in rule.columns.items():
        if squash(theirs) not in squashed:
            raise Unreadable(
                f"{name} has no column {quoted(theirs)}, which walleye.toml gives for {ours}."
                + (did_you_mean(theirs, header) or " Correct the header or the pattern."),
                _if_misspelt(ours, theirs, header),
            )
        declared[squash(theirs)] = heading_named(ours)
    settled = {heading.field.name for heading in declared.values()}
    ignored = set(map(squash, rule.ignore_columns))
    sources = []
    for index, cell in enumerate(squashed):
        if cell in declared:
            sources.append(Source(index, header[index], declared[cell]))
        elif cell in ignored or header[index] == "#":  # A lone # is a row number, not a count.
            continue
        elif cell in headings() and headings()[cell].field.name not in settled:
            sources.append(Source(index, header[index], headings()[cell]))
    constant = {heading_named(ours).field.name for ours in rule.constants}
    sources += [one for one in _in_another_order(header, sources, ignored) if one.heading.field.name not in constant]
    return sorted(sources, key=lambda source: source.index)


def _in_another_order(header: Sequence[str], sources: Sequence[Source], ignored: Collection[str]) -> list[Source]:
    """The columns whose words are those of a known header, where no other column could give that field."""
    taken = {source.index for source in sources}
    found = [
        Source(index, cell, heading)
        for index, cell in enumerate(header)
        if index not in taken and squash(cell) not in ignored and squash(cell) not in headings()
        if (heading := reordered(cell))
    ]
    fields = [source.heading.field.name for source in (*sources, *found)]
    return [source for source in found if fields.count(source.heading.field.name) == 1]


def _if_misspelt(ours: str, theirs: str, header: Sequence[str]) -> list[Answer]:
    """The answers for the column whose header is most like `theirs`, which walleye.toml gives and the sheet lacks."""
    if (alike := nearest_word(theirs, header)) is None:
        return []
    known = headings().get(squash(alike))
    in_each_unit = known.field.headers if known and known.field.units else []
    return column_answers(alike, in_each_unit if ours in in_each_unit else [*in_each_unit, ours])


def _constants(name: str, sources: Sequence[Source], rule: FileRule) -> list[tuple[Heading, str]]:
    """Values for every row: those in walleye.toml, and those that a header implies, as speared does tribal.

    A column of the file's own takes the place of a constant.
    """
    own = {source.heading.field.name for source in sources}
    constants = [(heading_named(key), str(value)) for key, value in rule.constants.items()]
    constants = [(heading, value) for heading, value in constants if heading.field.name not in own]
    known = [source.heading.field.name for source in sources] + [heading.field.name for heading, _ in constants]
    for cell, (ours, value) in vocabulary.implied().items():
        if cell in map(twins.stem, [*(source.header for source in sources), *rule.columns]):
            rivals = [source.header for source in sources if source.heading.field is headings()[cell].field]
            if len(set(map(twins.stem, rivals))) > 1:
                raise DataError(
                    f"{name} has two columns for {headings()[cell].name} ({listing(rivals)}). Give each {ours} its "
                    f"own rows, with the columns {ours} and {headings()[cell].name}."
                )
            if ours not in known:
                constants.append((heading_named(ours), value))
    return constants


def _spelled(choices: Sequence[Sequence[str]]) -> str:
    """Needed fields as a user would head them: 'year or date; adults'."""
    return "; ".join(" or ".join(header for name in choice for header in FIELDS[name].headers) for choice in choices)


def _declared_kind(name: str, top: Glimpse, declared: str) -> Kind:
    """The kind that walleye.toml gives the sheet, provided that the sheet has the columns for it."""
    kind = kind_named(declared)
    if lacking := kind.lacks(top.present):
        raise DataError(
            f"{name} should be {kind.name}, but has no column for: {_spelled(lacking)}. "
            "Add it, or name it under columns or constants in walleye.toml."
        )
    return kind


def _recognised_kind(name: str, sheet: Top) -> tuple[Kind, list[str]]:
    """The kind that the header shows, and a note if that was a choice which the user should know of.

    Of the kinds whose needs the header meets, the first by `precedence` is taken. A kind with no precedence takes
    its place if it needs a column that the first would leave unread: a table with the number of eggs taken is of
    egg takes, although it has the females' lengths and ages too.
    """
    top = sheet.glimpse
    possible = [kind for kind in KINDS.values() if set(kind.never.split()).isdisjoint(top.present)]
    possible = [kind for kind in possible if kind.accepts(top)]
    fitting = [kind for kind in possible if not kind.lacks(top.present)]
    if not fitting:
        raise _why_unrecognised(name, sheet, possible)
    chosen, notes = fitting[0], []
    for rival in fitting[1:]:
        left_unread = [needed for choice in rival.choices for needed in choice if needed not in chosen.fields]
        deciding = [needed for needed in left_unread if needed in top.present]
        if rival.precedence is None and deciding:
            notes = [
                f"It was read as {rival.name}, because it has a column for {listing(deciding)}. It also fits "
                f'{chosen.name}: if that is what it holds, set kind = "{chosen.name}" for it in walleye.toml.'
            ]
            chosen = rival
    return chosen, notes


def _why_unrecognised(name: str, top: Top, possible: Sequence[Kind]) -> Exception:
    """The error for a sheet that fits no kind. It names the nearest of the `possible` kinds, and what is missing."""
    present = set(top.glimpse.present)
    if not present:
        return Unrecognised("no row near its top holds a header that walleye knows")
    nearest = by_nearness(name, top.unknown, present, possible)[0]
    only_lakes = present <= {"wbic", "name", "county"} and any(kind.lists_lakes for kind in possible)
    for index, cell in enumerate(top.header):
        if squash(cell) == "size" and (nearest.kind.lists_lakes or only_lakes):
            return no_unit(name, Source(index, cell, Heading(FIELDS["area_ha"])))
    if nearest.is_near:
        why = f"it is nearest to {nearest.kind.name}, but lacks: {_spelled(nearest.lacks)}"
        return Unrecognised(why, _places(top, nearest.kind), near_miss=True, nearest=nearest.kind.name)
    # Whatever it is, a table by lake and year may hold records that those lakes lack.
    places = _places(top, KINDS["population_estimates"]) if present & {"year", "date"} else None
    return Unrecognised("it has some headers that walleye knows, but is near to no kind of table", places, True)


def _places(top: Top, kind: Kind) -> Reading:
    """A reading of only the lakes and years of a sheet, as this kind gives them."""
    of_places = [source for source in top.known if source.heading.field.name in PLACE]
    fitting = _read_by(kind, of_places, set(top.glimpse.present))
    sources = {source.heading.field.name: source for source in reversed(fitting)}
    return Reading(kind, top.header_row, list(sources.values()), (), {}, (), {}, ())


def _best(sources: Sequence[Source]) -> tuple[list[Source], list[tuple[Source, Source]]]:
    """Choose one column for each field, or for each unit of a measurement. Also pair each with any that is as good."""
    chosen: dict[str, Source] = {}
    pairs = []
    with_unit = {source.heading.field.name for source in sources if source.heading.unit}
    for source in sorted(sources, key=lambda source: source.heading.rank):
        first = chosen.get(source.heading.name)
        if first is None and (source.heading.unit or source.heading.field.name not in with_unit):
            chosen[source.heading.name] = source
        elif first is not None and first.heading.rank == source.heading.rank:
            pairs.append((first, source))
    return list(chosen.values()), pairs
