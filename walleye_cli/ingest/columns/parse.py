"""Turn one recognised sheet into typed rows, noting what is wrong with each."""

import datetime
import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.errors import UsageError
from walleye_cli.ingest import kind as kinds
from walleye_cli.ingest import vocabulary
from walleye_cli.ingest.columns import (
    cells,
    codes,
    labels,
    open_columns,
    pounds,
    ranges,
    species,
    stale,
    styles,
    twins,
    units,
    unread,
    years,
    zones,
)
from walleye_cli.ingest.columns.cells import Style, clean, squash
from walleye_cli.ingest.columns.fields import PLACE, UNIT_SPELLINGS, Field, Source
from walleye_cli.ingest.columns.recognise import Reading, heading_named
from walleye_cli.ingest.formats import limits
from walleye_cli.ingest.formats.sheet import Body, Cells, Sheet
from walleye_cli.ingest.kind import Parsed, SpeciesDoubt
from walleye_cli.ingest.meanings import blanks
from walleye_cli.ingest.questions import OpenPoint
from walleye_cli.messages import printed, with_remedy, worded
from walleye_cli.reasons.reading import MEANING_IN_DOUBT
from walleye_cli.schema import DTYPES
from walleye_cli.settings.inputs import FileRule, IngestSettings
from walleye_cli.text import listing, plural, quoted

_NEVER_CALCULATED = "is a formula with no stored value: open the workbook in Excel and save it"
_FAULTS = {"row": pl.Int64, "field": pl.String, "column": pl.String, "reason": pl.String}
# Two columns for one measurement may differ by this much: rounding, or 3%.
_ROUNDING = {"length_mm": 13.0, "length_upper_mm": 13.0, "weight_g": 50.0, "area_ha": 1.0}
_is_remarks = re.compile(r"(.* )?(notes?|comments?|remarks?|memo)").fullmatch
_Bounds = tuple[float | None, float | None]


def parse(
    name: str, sheet: Sheet, reading: Reading, rule: FileRule, settings: IngestSettings, load: limits.FolderLoad
) -> Parsed:
    """Load the columns that `reading` chose, skip the rows that are not records, and parse each column in turn."""
    kind, width = reading.kind, len(sheet.head[reading.header_row])
    top = [row[:width] for row in sheet.head[reading.header_row + 1 :]]
    names = species.names_of(settings.species)
    first_cells = {index: [row[index] for row in top if len(row) > index] for index in reading.unused}
    others = {
        index: header
        for index, header in reading.unused.items()
        if index in reading.rivals or unread.worth_loading(kind, header, first_cells[index], names)
    }
    notes = [*reading.notes, *open_columns.headless(sheet.head[reading.header_row], top)]
    read = {source.index for source in reading.sources} | labels.label_columns(top)
    counts = stale.ignored_counts(reading, list(sheet.head[reading.header_row]))
    also = _remarks(reading).keys() | others.keys() | counts.keys()
    body = sheet.body(
        reading.header_row,
        sorted(read | also | {twin.index for _, twin in reading.twins}),
    )
    parser = _Parser(name, body, list(reading.sources), settings, load, notes=[*notes, *body.notes])
    del body  # So that the rows of other species are freed when they are dropped.
    load.add_faults(name, len(parser.body.overlong), "it has rows with more cells than the header")
    parser.add_constants(reading)
    parser.adopt(reading, others, read)
    parser.find_open_columns(reading, first_cells)
    parser.check_twins(reading)
    parser.tidy(rule)
    parser.localise(rule)
    parser.skip_labels(kind.keeps_totals)
    unfit = [*stale.tallies(counts, parser.body), *stale.overruled_constants(reading, rule, parser.body, parser.notes)]
    unfit += stale.contradicted_constants(reading, rule)
    parser.questions += [(point, parser.body.rows) for point in unfit]
    parser.fill_down(reading, rule, sheet.delimiter)
    parser.complete_years(kind.by_season, rule, sheet.delimiter)
    parser.sort_species(reading, rule, sheet.delimiter)
    load.add_rows(name, kind.name, len(parser.body.rows))
    ranges.split(kind, parser.body, parser.sources, parser.notes)
    by_index = {source.index: source for source in parser.sources}
    style = styles.decide(name, parser.body, by_index, sheet.delimiter, rule)
    pounds.join(parser.body, parser.sources, style, parser.notes)
    # Lengths are judged by gear, and weights and bins by length.
    order = {"length_mm": 1, "length_upper_mm": 2, "weight_g": 2}
    for source in sorted(parser.sources, key=lambda source: order.get(source.heading.field.name, 0)):
        parser.read(source, style[source.index])
    return parser.finish(reading, rule)


def _remarks(reading: Reading) -> dict[int, str]:
    """The headers of the columns of remarks, by index, whether or not the kind reads them."""
    headers = {source.index: source.header for source in reading.sources} | dict(reading.unused)
    return {index: header for index, header in headers.items() if _is_remarks(kinds.header_words(header))}


@dataclass
class _Parser:
    """One sheet part way through `parse`. `body` holds its text, and `columns` the fields parsed so far.

    `taken_as` has the column that each field was read from, and `may_label` the indexes of the columns in which to look
    for a word such as Total. The lists are those of `Parsed`.
    """

    name: str
    body: Body
    sources: list[Source]
    settings: IngestSettings
    load: limits.FolderLoad
    notes: list[str]
    columns: dict[str, pl.Series] = field(default_factory=dict)
    taken_as: dict[str, Source] = field(default_factory=dict)
    typed: dict[str, kinds.Typed] = field(default_factory=dict)
    mapping: list[str] = field(default_factory=list)
    faults: list[pl.DataFrame] = field(default_factory=list)
    skipped: list[dict[str, Any]] = field(default_factory=list)
    labelled_totals: list[int] = field(default_factory=list)
    unread: dict[int, str] = field(default_factory=dict)
    answered: dict[int, set[str]] = field(default_factory=dict)
    questions: list[tuple[OpenPoint, np.ndarray]] = field(default_factory=list)
    in_utc: list[OpenPoint] = field(default_factory=list)
    may_label: set[int] = field(default_factory=set)
    suspects: dict[int, np.ndarray] = field(default_factory=dict)
    species_doubts: list[SpeciesDoubt] = field(default_factory=list)
    column_points: dict[str, OpenPoint] = field(default_factory=dict)
    open_columns: dict[str, np.ndarray | None] = field(default_factory=dict)

    def adopt(self, reading: Reading, others: dict[int, str], read: set[int]) -> None:
        """Read those of the `others`, the columns under unknown headers, whose meaning the kind's clues make clear."""
        for index in others:
            column = self.body.columns[index]
            self.body.columns[index] = Cells([clean(value) for value in column.values], column.codes)
        # A header or a total repeated among the rows is no value of its column.
        totals, _, repeats = labels.find(self.body, self.sources, read - others.keys())
        records = ~totals & ~repeats
        columns = {index: (header, self.body.columns[index].take(records)) for index, header in others.items()}
        names = species.names_of(self.settings.species)
        found = unread.adopt(reading.kind, self.sources, columns, names, reading.not_guessed)
        self.sources = found.sources
        taken = {index for source in self.sources for index in (source.index, source.units_at)}
        self.unread = {index: header for index, header in others.items() if index not in taken}
        self.suspects = {index: self.body.rows[records][rows] for index, _, rows in found.suspects if rows.any()}
        self.may_label = read | {source.index for source in self.sources}

    def find_open_columns(self, reading: Reading, first_cells: dict[int, list[str]]) -> None:
        """Sort the columns that no listed header or walleye.toml accounts for into the harmless and the open.

        A column that was not loaded has values among its `first_cells`, which are enough to ask about it.
        """
        kind, harmless = reading.kind, vocabulary.harmless(reading.kind.name)
        guessed, of_units = {source.index for source in self.sources}, {source.units_at for source in self.sources}
        for index, header in reading.unused.items():
            column = self.body.columns[index] if index in self.unread or index in guessed else None
            cells_seen = column.values if column else first_cells[index]
            values = [value for value in open_columns.some_values(cells_seen) if value != header]
            if not values or index in of_units:
                continue
            rival_of = reading.rivals.get(index)
            if rival_of and column and open_columns.says_the_same(column, self.body.columns[rival_of.index], rival_of):
                continue
            numbers_rows = open_columns.numbers_rows(header, column or first_cells[index])
            is_listed = not rival_of and (squash(header) in harmless or index in reading.passed_over or numbers_rows)
            if not is_listed or index in guessed or index in self.suspects or kind.sees_every_column:
                self.column_points[header] = open_columns.column_point(kind, header, values, self.sources, rival_of)
            if index in guessed or rival_of:
                self.open_columns[header] = None
            elif is_listed:
                self.open_columns |= {header: self.suspects[index]} if index in self.suspects else {}
            elif kind.descriptive and not open_columns.may_give_field(kind, header, values):
                self.open_columns[header] = self.body.rows[:0]
            else:
                # A column that starts blank may belong to a few surveys only.
                is_sparse = column and not open_columns.some_values(first_cells[index])
                self.open_columns[header] = self.body.rows[column.where(bool)] if column and is_sparse else None

    def check_twins(self, reading: Reading) -> None:
        """Compare each column that is there twice with its twin, in the rows that are records."""
        if reading.twins:
            totals, _, repeats = labels.find(self.body, self.sources, self.may_label)
            records = ~totals & ~repeats
            columns = {one.index: self.body.columns[one.index].take(records) for pair in reading.twins for one in pair}
            twins.check(self.name, Body(self.body.rows[records], columns), reading.twins, self.notes)

    def complete_years(self, by_season: bool, rule: FileRule, delimiter: str | None) -> None:
        """Write short years in full, and give the row's year to a date that has none."""
        years.widen(self.body, self.sources, self.notes)
        dates = {source.index: source for source in self.sources if source.heading.field.parse is cells.date}
        if any(cells.lacks_year(value) for index in dates for value in self.body.columns[index].values):
            style = styles.decide(self.name, self.body, dates, delimiter, rule)
            years.add_to_dates(self.body, self.sources, style, by_season, self.notes)

    def tidy(self, rule: FileRule) -> None:
        """Trim each value, remove a unit typed after a number, and apply the `values` recodings of walleye.toml."""
        recodings = {heading_named(name).field.name: given for name, given in rule.values.items()}
        for source in self.sources:
            if source.index < 0:
                continue
            declared = recodings.get(source.heading.field.name, {})
            recode = {theirs.casefold(): ours for theirs, ours in declared.items()}
            self.answered[source.index] = set(declared.values())
            column = self.body.columns[source.index]
            values = [clean(value) for value in column.values]
            if (unit := source.heading.unit) and source.units_at is None:
                suffix = re.compile(rf"(?<=\d) ?({'|'.join(UNIT_SPELLINGS[unit].split())})\.?$", re.IGNORECASE)
                values = [suffix.sub("", value) for value in values]
            values = [recode.get(value.casefold(), value) for value in values]
            self.body.columns[source.index] = Cells(values, column.codes)

    def localise(self, rule: FileRule) -> None:
        """Turn times in UTC into the lake's, if walleye.toml gives its time zone. Otherwise ask, if a date changes."""
        for source in self.sources:
            column, parse_cell = self.body.columns[source.index], source.heading.field.parse
            is_date = source.heading.field.column.type is datetime.date
            if rule.time_zone and (is_date or parse_cell in (cells.moment, cells.clock)):
                self.body.columns[source.index] = Cells(zones.at_the_lake(column.values, rule.time_zone), column.codes)
            elif is_date and (found := zones.open_point(source, column.values)):
                self.in_utc.append(found[0])
                self.questions.append((found[0], self.body.rows[column.where(found[1].__contains__)]))

    def _text(self, index: int) -> pl.Series:
        column = self.body.columns[index]
        return column.spread(pl.Series("text", column.values, dtype=pl.String))

    def _keep_remarks(self, parsed: Parsed, reading: Reading) -> None:
        """Give the tests of meaning each row's remarks, as the field `remark`."""
        loaded = {index: header for index, header in _remarks(reading).items() if index in self.body.columns}
        if filled := [index for index in loaded if any(self.body.columns[index].values)]:
            remark = pl.concat_str([pl.lit(self._text(index)) for index in filled], separator="; ")
            parsed.rows = parsed.rows.with_columns(remark=remark.str.strip_chars("; "))
            parsed.headers["remark"] = loaded[filled[0]]

    def add_constants(self, reading: Reading) -> None:
        """Make a column of each constant. They have negative indexes, being no part of the sheet."""
        for place, (heading, value) in enumerate(reading.constants, 1):
            try:
                heading.field.parse(codes.in_our_words(heading.field, [value])[0], Style())
            except ValueError as error:
                raise UsageError(f"The constant {heading.name} in walleye.toml: '{value}' {error}.") from None
            self.sources.append(Source(-place, f"constant {value}", heading))
            self.body.columns[-place] = Cells([value], np.zeros(len(self.body.rows), dtype=np.int32))

    def skip_labels(self, keep_totals: bool) -> None:
        """Skip totals rows and repeated headers.

        With `keep_totals`, a total that has a WBIC is kept and marked, since it may be the only row for its season.
        """
        totals, has_wbic, repeats = labels.find(self.body, self.sources, self.may_label)
        kept = totals & has_wbic & keep_totals
        for rows, reason in ((totals & ~kept, labels.TOTALS_ROW), (repeats, "the header again")):
            self.load.add_faults(self.name, int(rows.sum()), f"it has rows that are {reason}")
            self.skipped += [
                {"row": row, "rows": 1, "category": "not data", "reason": reason}
                for row in self.body.rows[rows].tolist()
            ]
        self.labelled_totals = self.body.rows[kept].tolist()
        self._keep((~totals | kept) & ~repeats)
        if kept.any():
            for index, column in self.body.columns.items():
                self.body.columns[index] = Cells(["" if labels.is_label(v) else v for v in column.values], column.codes)

    def fill_down(self, reading: Reading, rule: FileRule, delimiter: str | None) -> None:
        """Fill blank labels from the row above if walleye.toml says to. If it does not say, and they are many, ask."""
        answer = rule.meanings.get(blanks.NAME)
        sources = {source.heading.field.name: source for source in reversed(self.sources)}
        columns = {name: self.body.columns[source.index] for name, source in sources.items()}
        guessed = [name for name, source in sources.items() if source.header in self.open_columns]
        gaps = None if answer is False else blanks.find(reading.kind, columns, guessed)
        if gaps is None or not (answer or gaps.is_layout):
            return
        as_typed, first = self.body, int(self.body.rows[gaps.rows][0])
        filled = {sources[name].index: column for name, column in gaps.filled.items()}
        self.body = replace(as_typed, columns=as_typed.columns | filled)
        if answer:
            self.notes.append(
                f"Blank labels were filled down in {plural(gaps.rows.sum(), 'row')} (first: row {first})."
            )
        else:
            places, self.body = self._places(gaps.rows, reading, rule, delimiter), as_typed
            self.species_doubts.append(SpeciesDoubt(gaps.point(sources[gaps.field].header, first), places, False))

    def sort_species(self, reading: Reading, rule: FileRule, delimiter: str | None) -> None:
        """Skip the rows of other species or, if the kind keeps them, mark them in the column `other_species`.

        If no row is of the species, all are skipped until the user has said that this is so.
        """
        source = next((source for source in self.sources if source.heading.field.name == "species"), None)
        if source is None:
            return
        kind, column = reading.kind, self.body.columns[source.index]
        values = {column.values[place] for place in np.flatnonzero(np.bincount(column.codes))}
        names = species.SpeciesColumn(source.header, self.settings.species, self.answered.get(source.index, values))
        others, absent = names.others(values), names.none_is_ours(values, counts_harvest=kind.by_season)
        for point in [absent] if absent else names.doubtful(values):
            rows = np.ones(len(column.codes), dtype=bool) if absent else column.where(point.name.__eq__)
            is_short = bool(absent) or point.name in others
            self.species_doubts.append(SpeciesDoubt(point, self._places(rows, reading, rule, delimiter), is_short))
        other = column.where(others.__contains__) & ~np.isin(self.body.rows, self.body.overlong)
        keep_others = kind.keeps_other_species and not absent
        if other.any() and other.all():
            self.notes.append(
                f"{plural(other.sum(), 'row')} of other species ({listing(sorted(others), 5)}) not used. "
                "If one of these is the species to assess, add it to the setting ingest.species."
            )
        if kind.keeps_other_species and absent:
            other[:] = True  # The parties that caught nothing would give a harvest of 0 by themselves.
        if other.any() and not keep_others:
            first, reason = int(self.body.rows[other][0]), f"other species: {listing(sorted(others), 5)}"
            self.skipped.append({"row": first, "rows": int(other.sum()), "category": "other species", "reason": reason})
            self._keep(~other)
            other = other[~other]
        if kind.keeps_other_species:
            self.columns["other_species"] = pl.Series(other)
        else:
            blank = self.body.columns[source.index].where(lambda value: not value)
            self._fault(source, blank, with_remedy("the species is blank", "Fill it in"))

    def _places(self, rows: np.ndarray, reading: Reading, rule: FileRule, delimiter: str | None) -> Parsed:
        """Some rows, with only their lake, time and fishery parsed. That is enough to flag what they may change."""
        sources = {source.index: source for source in self.sources if source.heading.field.name in PLACE}
        style = styles.decide(self.name, self.body, sources, delimiter, rule)
        body = Body(self.body.rows[rows], {index: self.body.columns[index].take(rows) for index in sources})
        parser = _Parser(self.name, body, list(sources.values()), self.settings, limits.FolderLoad(), [])
        parser.answered = self.answered
        parser.complete_years(reading.kind.by_season, rule, delimiter)
        for index, source in sources.items():
            parser.read(source, style[index])
        return parser.finish(reading, rule)

    def read(self, source: Source, style: Style) -> None:
        """Parse one column, convert it to our unit, check its range, and store it. Each distinct value is done once."""
        item, column = source.heading.field, self.body.columns[source.index]
        own_units: list[str | None] | None = None
        if source.units_at is not None:
            column, spelled = column.paired(self.body.columns[source.units_at])
            own_units = [item.unit_spelled(text) if text else source.heading.unit for text in spelled]
        values, errors = _parse_each(codes.in_our_words(item, column.values), item, style)
        self._ask_about_codes(source, column)
        if item.units and own_units is None:
            source = self._with_unit(source, column.spread(pl.Series(values, dtype=pl.Float64)))
        numbers = pl.Series(values, dtype=pl.Float64) if item.units else None
        # Where each row has its own unit, or two columns give the field, no one unit is the header's.
        one_unit = source.heading.unit if own_units is None and item.name not in self.typed else None
        self.typed[item.name] = kinds.Typed(self.body.rows, column, numbers, one_unit)
        bounds = self._bounds(item)
        for place, value in enumerate(values):
            unit = source.heading.unit if own_units is None else own_units[place]
            if value is not None and own_units is not None and unit is None:
                values[place], errors[place] = None, f"has none of the units {', '.join(item.units)} beside it"
            elif value is not None and item.column.type in (int, float):
                values[place], errors[place] = self._in_range(item, unit, value, bounds)
        if any(errors):
            self._record_errors(source, column, errors)
        self._store(source, column.spread(pl.Series(item.name, values, dtype=DTYPES[item.column.type])))
        if style.date_order == "dmy":
            self.notes.append(f"The dates in {quoted(source.header)} were read day first.")
        elif style.order_assumed:
            self.notes.append(f"The dates in {quoted(source.header)} could be either way, and were read month first.")

    def finish(self, reading: Reading, rule: FileRule) -> Parsed:
        """Gather the parsed columns into rows. A field that the sheet does not have is all null."""
        kind = reading.kind
        for index, header in self.unread.items() if kind.sees_every_column else ():
            column = self.body.columns[index]
            self.columns[kinds.unread(header)] = column.spread(pl.Series(column.values, dtype=pl.String))
        rows = pl.DataFrame({"row": pl.Series(self.body.rows, dtype=pl.Int64), **self.columns}).with_columns(
            pl.lit(None, dtype=DTYPES[item.column.type]).alias(name)
            for name, item in kind.fields.items()
            if name not in self.columns
        )
        if kind.keeps_totals:
            rows = rows.with_columns(labelled_total=pl.col("row").is_in(self.labelled_totals))
        reason = with_remedy(
            "the row has more cells than the header", "Put quotes round a value that holds the delimiter"
        )
        overlong = [{"row": row, "field": "", "reason": reason} for row in self.body.overlong]
        faults = pl.concat([pl.DataFrame(overlong, schema=_FAULTS), *self.faults])
        headers = {name: source.header for name, source in self.taken_as.items()}
        taken = {index for source in self.sources for index in (source.index, source.units_at)}
        not_read = [header for index, header in reading.unused.items() if index not in taken] + [*reading.ignored]
        seen = list(dict.fromkeys(self.unread.values())) if kind.sees_every_column else []
        parsed = Parsed(
            name=self.name,
            rows=rows,
            faults=faults,
            headers=headers,
            mapping=self.mapping,
            skipped=self.skipped,
            notes=self.notes,
            unread=seen,
            not_read=not_read,
            ignored=reading.ignored,
            column_points=self.column_points,
            open_columns=self.open_columns,
            species_doubts=self.species_doubts,
            rule=rule,
            settings=self.settings,
            typed=self.typed,
        )
        self._keep_remarks(parsed, reading)
        for point, at_rows in self.questions:
            where = pl.col("row").is_in(pl.Series(at_rows, dtype=pl.Int64).implode())
            parsed.ask(point, where)
            if point in self.in_utc:
                parsed.caution(where, MEANING_IN_DOUBT(quoted(point.name), zones.SEEN))
        return parsed

    def _ask_about_codes(self, source: Source, column: Cells) -> None:
        if source.index >= 0 and source.heading.field.codes:
            present = {column.values[place] for place in np.flatnonzero(np.bincount(column.codes))}
            for point, is_read in codes.open_codes(source, present, self.answered[source.index]):
                # The rows of a code that cannot be read are flagged as any bad value's are.
                self.questions.append((point, self.body.rows[column.where(point.name.__eq__) & is_read]))

    def _record_errors(self, source: Source, column: Cells, errors: list[str | None]) -> None:
        """Make a fault of each row whose value could not be read. `errors` has an entry for each distinct value."""
        bad = np.array([bool(why) for why in errors])[column.codes]
        first = column.codes[bad.argmax()]
        example = f"in {quoted(source.header)}, {quoted(column.values[first])} {printed(errors[first])}"
        self.load.add_faults(self.name, int(bad.sum()), example)
        reasons = [
            why and with_remedy(worded("{} {message}", quoted(cell), why), "Correct it in the file")
            for cell, why in zip(column.values, errors, strict=True)
        ]
        self._fault(source, bad, pl.Series(reasons, dtype=pl.String).gather(column.codes[bad]))

    def _keep(self, rows: np.ndarray) -> None:
        if not rows.all():
            columns = {index: column.take(rows) for index, column in self.body.columns.items()}
            self.body = replace(self.body, rows=self.body.rows[rows], columns=columns)

    def _fault(self, source: Source, rows: np.ndarray, reason: str | pl.Series) -> None:
        if rows.any():
            where = pl.DataFrame({"row": pl.Series(self.body.rows[rows], dtype=pl.Int64)})
            name, header = pl.lit(source.heading.field.name), pl.lit(source.header)
            self.faults.append(where.with_columns(field=name, column=header, reason=pl.lit(reason)))

    def _with_unit(self, source: Source, values: pl.Series) -> Source:
        """The column with its unit settled: the header's, checked against the values, or else inferred from them."""
        item, unit = source.heading.field, source.heading.unit
        if values.is_null().all():
            unit = unit or next(iter(item.units))
        elif item.name == "length_mm":
            if "gear" in self.columns:
                # Other gears catch fry, whose millimetres would look like inches.
                usual = self.columns["gear"].is_in(["fyke", "electrofishing"])
                values = values.filter(usual) if usual.any() or unit == "mm" else values
            unit = units.length_unit(self.name, source, values, self.settings)
        elif item.name == "length_upper_mm":
            unit = unit or self.taken_as["length_mm"].heading.unit
        elif item.name == "weight_g" and "length_mm" in self.columns:
            unit = units.weight_unit(self.name, source, values, self.columns["length_mm"], self.settings)
        elif unit is None and item.name in ("max_depth_m", "mean_depth_m"):
            self.notes.append(f"{quoted(source.header)} has no unit and was not read. Rename it {item.name}.")
            return source
        elif unit is None:
            raise units.no_unit(self.name, source)
        if source.heading.unit is None and not values.is_null().all():
            self.notes.append(f"The column {quoted(source.header)} gives no unit; its values show it is {unit}.")
        return replace(source, heading=replace(source.heading, unit=unit))

    def _bounds(self, item: Field) -> _Bounds:
        if item.name.startswith("length_") and item.units:
            return self.settings.min_length_mm, self.settings.max_length_mm
        own = {"weight_g": (0.001, self.settings.max_weight_g), "age": (0, self.settings.max_age)}
        return own.get(item.name, (item.low, item.high))

    def _in_range(
        self, item: Field, unit: str | None, value: float, bounds: _Bounds
    ) -> tuple[float | None, str | None]:
        """(The value in our own unit, None), or (None, why it is impossible). With no known unit, both are None."""
        typed = value
        if item.units and unit is None:
            return None, None
        if unit:
            # Rounding makes 15.0 in exactly 381 mm, so no fish slips a class.
            value = round(item.convert(value, unit), 6)
        low, high = bounds
        if (low is not None and value < low) or (high is not None and value > high):
            hint = units.length_hint(typed, unit, self.settings) if unit and item.column.unit == "mm" else ""
            if high is None:
                span = f"{low:,g} or more {item.column.unit}".strip()
            else:
                span = worded("{UNIT:bare} to {UNIT}".replace("UNIT", item.column.unit), f"{low:,g}", f"{high:,.0f}")
            return None, worded("is impossible (the limits are {message}){}", span, hint)
        return value, None

    def _store(self, source: Source, values: pl.Series) -> None:
        """Keep a parsed column. A second one for the same measurement fills the gaps of the first, and must agree."""
        name = source.heading.field.name
        self.mapping.append(f"{source.header} -> {source.heading.name}")
        if name in self.columns:
            first = self.columns[name]
            apart = (first - values).abs() > (first * 0.03).clip(lower_bound=_ROUNDING.get(name, 0.5))
            apart = apart.fill_null(False) & (first != 0) & (values != 0)
            reason = with_remedy(f"it disagrees with {quoted(self.taken_as[name].header)}", "Correct one of them")
            self._fault(source, apart.fill_null(False).to_numpy(), reason)
            values = pl.select(pl.when(~apart.fill_null(False)).then(pl.coalesce(first, values))).to_series()
        self.columns[name] = values.alias(name)
        self.taken_as.setdefault(name, source)


def _parse_each(values: list[str], item: Field, style: Style) -> tuple[list[Any], list[str | None]]:
    """Two lists as long as `values`: what each one means, and why it could not be read. A blank is None in both."""
    parsed: list[Any] = [None] * len(values)
    errors: list[str | None] = [None] * len(values)
    for place, value in enumerate(values):
        if value.startswith(("#", "Err")) and cells.is_error(value):
            # Where a blank is unknown anyway, #N/A is only another way to write one.
            if not item.free and (item.telling or value.upper() != "#N/A"):
                formula = value == "#FORMULA!"
                errors[place] = _NEVER_CALCULATED if formula else "is a spreadsheet error, so the value is unknown"
            continue
        try:
            parsed[place] = item.parse(value, style) if value else None
        except ValueError as error:
            errors[place] = str(error)
    return parsed, errors
