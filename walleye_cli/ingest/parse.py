"""Turn one recognised sheet into typed rows, noting what is wrong with each."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.errors import DataError, UsageError
from walleye_cli.ingest import cells, labels, styles, units
from walleye_cli.ingest.cells import Style, clean, squash
from walleye_cli.ingest.fields import FIELDS, UNIT_SPELLINGS, Field
from walleye_cli.ingest.recognise import Reading, Source, heading_named, no_unit
from walleye_cli.ingest.sheet import Body, Cells, Sheet
from walleye_cli.schema import DTYPES
from walleye_cli.settings.inputs import FileRule, IngestSettings
from walleye_cli.text import listing, plural, quoted

TOTALS_ROW = "a totals row"
_SERIAL_ROWS = 10
_FAULTS = {"row": pl.Int64, "field": pl.String, "column": pl.String, "reason": pl.String}
# Two columns for one measurement may differ by this much: rounding, or 3%.
_ROUNDING = {"length_mm": 13.0, "length_upper_mm": 13.0, "weight_g": 50.0, "area_ha": 1.0}


@dataclass
class Parsed:
    """`rows` has `row` and each field of the kind. `faults` lists bad values, which `rows` holds as null."""

    rows: pl.DataFrame
    faults: pl.DataFrame
    headers: dict[str, str]
    mapping: list[str]
    skipped: list[dict[str, Any]]
    notes: list[str]


def parse(name: str, sheet: Sheet, reading: Reading, rule: FileRule, settings: IngestSettings) -> Parsed:
    wanted = {source.index for source in reading.sources}
    width = len(sheet.head[reading.header_row])
    wanted |= labels.label_columns([row[:width] for row in sheet.head[reading.header_row + 1 :]])
    body = sheet.body(reading.header_row, sorted(wanted))
    parser = _Parser(name, body, list(reading.sources), settings, notes=[*reading.notes, *body.notes])
    parser.tidy(rule)
    parser.add_constants(reading)
    parser.skip_labels(keep_totals=reading.kind.name == "harvest_totals")
    parser.skip_other_species()
    by_index = {source.index: source for source in parser.sources}
    style = styles.decide(name, parser.body, by_index, sheet.delimiter, rule)
    # Lengths are judged by gear, and weights and bins by length.
    order = {"length_mm": 1, "length_upper_mm": 2, "weight_g": 2}
    for source in sorted(parser.sources, key=lambda source: order.get(source.heading.field.name, 0)):
        parser.read(source, style[source.index])
    return parser.finish(reading)


@dataclass
class _Parser:
    name: str
    body: Body
    sources: list[Source]
    settings: IngestSettings
    notes: list[str]
    columns: dict[str, pl.Series] = field(default_factory=dict)
    taken_as: dict[str, Source] = field(default_factory=dict)
    mapping: list[str] = field(default_factory=list)
    faults: list[pl.DataFrame] = field(default_factory=list)
    skipped: list[dict[str, Any]] = field(default_factory=list)
    labelled_totals: list[int] = field(default_factory=list)

    def tidy(self, rule: FileRule) -> None:
        recodings = {heading_named(name).field.name: codes for name, codes in rule.values.items()}
        for source in self.sources:
            codes = recodings.get(source.heading.field.name, {})
            recode = {theirs.casefold(): ours for theirs, ours in codes.items()}
            column = self.body.columns[source.index]
            values = [clean(value) for value in column.values]
            if unit := source.heading.unit:
                suffix = re.compile(rf"(?<=\d) ?({'|'.join(UNIT_SPELLINGS[unit].split())})\.?$", re.IGNORECASE)
                values = [suffix.sub("", value) for value in values]
            values = [recode.get(value.casefold(), value) for value in values]
            self.body.columns[source.index] = Cells(values, column.codes)

    def add_constants(self, reading: Reading) -> None:
        for place, (heading, value) in enumerate(reading.constants, 1):
            try:
                heading.field.parse(value, Style())
            except ValueError as error:
                raise UsageError(f"The constant {heading.name} in walleye.toml: '{value}' {error}.") from None
            self.sources.append(Source(-place, f"constant {value}", heading))
            self.body.columns[-place] = Cells([value], np.zeros(len(self.body.rows), dtype=np.int32))

    def skip_labels(self, keep_totals: bool) -> None:
        """A lake's harvest total is kept, and marked, since it may be the only row for its season."""
        totals, has_wbic, repeats = labels.find(self.body, self.sources)
        kept = totals & has_wbic & keep_totals
        for rows, reason in ((totals & ~kept, TOTALS_ROW), (repeats, "the header again")):
            self.skipped += [
                {"row": row, "rows": 1, "category": "not data", "reason": reason}
                for row in self.body.rows[rows].tolist()
            ]
        self.labelled_totals = self.body.rows[kept].tolist()
        self._keep((~totals | kept) & ~repeats)
        if kept.any():
            for index, column in self.body.columns.items():
                self.body.columns[index] = Cells(["" if labels.is_label(v) else v for v in column.values], column.codes)

    def skip_other_species(self) -> None:
        source = next((source for source in self.sources if source.heading.field.name == "species"), None)
        if source is None:
            return
        column, wanted = self.body.columns[source.index], set(map(cells.word, self.settings.species))

        def is_other(value: str) -> bool:
            parts = [value, *re.split(r" - |[():]", value)]
            return bool(value) and not wanted.intersection(map(cells.word, parts))

        other = column.where(is_other) & ~np.isin(self.body.rows, self.body.overlong)
        if other.any():
            names = sorted(set(filter(is_other, column.values)))
            first, reason = int(self.body.rows[other][0]), f"other species: {listing(names, 5)}"
            self.skipped.append({"row": first, "rows": int(other.sum()), "category": "other species", "reason": reason})
            ours = squash(self.settings.species[0])
            alike = [name for name in names if ours[:4] in squash(name)]
            if other.all() or alike:
                self.notes.append(
                    f"{plural(other.sum(), 'row')} of other species ({listing(alike or names, 5)}) not used. "
                    "If one of these is the species to assess, add it to the setting ingest.species."
                )
            self._keep(~other)
        blank = self.body.columns[source.index].where(lambda value: not value)
        self._fault(source, blank, "the species is blank. Fill it in")

    def read(self, source: Source, style: Style) -> None:
        item, column = source.heading.field, self.body.columns[source.index]
        values, errors = _each(column.values, lambda cell: item.parse(cell, style))
        if item.name in ("mark_given", "mark_found"):
            self.columns[f"{item.name}_blank"] = pl.Series(column.where(lambda cell: not cell))
        if item.name == "count" and len(values) >= _SERIAL_ROWS and len(values) == len(column.codes):
            self._refuse_serial(source, values)
        if item.units:
            source = self._with_unit(source, pl.Series(values, dtype=pl.Float64).gather(column.codes))
        for place, value in enumerate(values):
            if value is not None and item.column.type in (int, float):
                values[place], errors[place] = self._in_range(item, source.heading.unit, value)
        if any(errors):
            reasons = [why and f"{quoted(cell)} {why}" for cell, why in zip(column.values, errors, strict=True)]
            bad = np.array([bool(why) for why in errors])[column.codes]
            fix = ". Correct it in the file"
            self._fault(source, bad, pl.Series(reasons, dtype=pl.String).gather(column.codes[bad]) + fix)
        self._store(source, pl.Series(item.name, values, dtype=DTYPES[item.column.type]).gather(column.codes))
        if style.date_order == "dmy":
            self.notes.append(f"The dates in {quoted(source.header)} were read day first.")
        elif style.order_assumed:
            self.notes.append(f"The dates in {quoted(source.header)} could be either way, and were read month first.")

    def finish(self, reading: Reading) -> Parsed:
        absent = [name for name in reading.kind.fields if name not in self.columns]
        rows = pl.DataFrame({"row": pl.Series(self.body.rows, dtype=pl.Int64), **self.columns}).with_columns(
            pl.lit(None, dtype=DTYPES[FIELDS[name].column.type]).alias(name) for name in absent
        )
        if reading.kind.name == "harvest_totals":
            rows = rows.with_columns(labelled_total=pl.col("row").is_in(self.labelled_totals))
        reason = "the row has more cells than the header. Put quotes round a value that holds the delimiter"
        overlong = [{"row": row, "field": "", "reason": reason} for row in self.body.overlong]
        faults = pl.concat([pl.DataFrame(overlong, schema=_FAULTS), *self.faults])
        headers = {name: source.header for name, source in self.taken_as.items()}
        return Parsed(rows, faults, headers, self.mapping, self.skipped, self.notes)

    def _keep(self, rows: np.ndarray) -> None:
        if not rows.all():
            columns = {index: column.take(rows) for index, column in self.body.columns.items()}
            self.body = replace(self.body, rows=self.body.rows[rows], columns=columns)

    def _fault(self, source: Source, rows: np.ndarray, reason: str | pl.Series) -> None:
        if rows.any():
            where = pl.DataFrame({"row": pl.Series(self.body.rows[rows], dtype=pl.Int64)})
            name, header = pl.lit(source.heading.field.name), pl.lit(source.header)
            self.faults.append(where.with_columns(field=name, column=header, reason=pl.lit(reason)))

    def _refuse_serial(self, source: Source, values: list[int | None]) -> None:
        if None not in values and (np.diff(np.sort(np.array(values))) == 1).all():
            raise DataError(
                f"{self.name}, column {quoted(source.header)}: it runs 1, 2, 3 like a serial number, but its header "
                "means a count of fish. Rename it, or list it in ignore_columns in walleye.toml."
            )

    def _with_unit(self, source: Source, values: pl.Series) -> Source:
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
            raise no_unit(self.name, source.header, item.name)
        if source.heading.unit is None and not values.is_null().all():
            self.notes.append(f"The column {quoted(source.header)} gives no unit; its values show it is {unit}.")
        return replace(source, heading=replace(source.heading, unit=unit))

    def _in_range(self, item: Field, unit: str | None, value: float) -> tuple[float | None, str | None]:
        """The value in our own unit, or why it is impossible."""
        limits, typed = (item.low, item.high), value
        if item.units and unit is None:
            return None, None
        if item.name.startswith("length_") and unit:
            limits = (self.settings.min_length_mm, self.settings.max_length_mm)
        elif item.name == "weight_g":
            limits = (0.001, self.settings.max_weight_g)
        elif item.name == "age":
            limits = (0, self.settings.max_age)
        if unit:
            # Rounding makes 15.0 in exactly 381 mm, so no fish slips a class.
            value = round(item.convert(value, unit), 6)
        low, high = limits
        if (low is not None and value < low) or (high is not None and value > high):
            hint = units.length_hint(typed, unit, self.settings) if unit and item.column.unit == "mm" else ""
            span = f"{low:,g} to {high:,.0f}" if high is not None else f"{low:,g} or more"
            return None, f"is impossible (the limits are {f'{span} {item.column.unit}'.strip()}){hint}"
        return value, None

    def _store(self, source: Source, values: pl.Series) -> None:
        """A second column for a measurement fills the gaps of the first, and must agree with it."""
        name = source.heading.field.name
        self.mapping.append(f"{source.header} -> {source.heading.name}")
        if name in self.columns:
            first = self.columns[name]
            apart = (first - values).abs() > (first * 0.03).clip(lower_bound=_ROUNDING.get(name, 0.5))
            apart = apart.fill_null(False) & (first != 0) & (values != 0)
            reason = f"it disagrees with {quoted(self.taken_as[name].header)}. Correct one of them"
            self._fault(source, apart.fill_null(False).to_numpy(), reason)
            values = pl.select(pl.when(~apart.fill_null(False)).then(pl.coalesce(first, values))).to_series()
        self.columns[name] = values.alias(name)
        self.taken_as.setdefault(name, source)


def _each(values: list[str], parse: Callable[[str], Any]) -> tuple[list[Any], list[str | None]]:
    parsed: list[Any] = [None] * len(values)
    errors: list[str | None] = [None] * len(values)
    for place, value in enumerate(values):
        try:
            parsed[place] = parse(value) if value else None
        except ValueError as error:
            errors[place] = str(error)
    return parsed, errors
