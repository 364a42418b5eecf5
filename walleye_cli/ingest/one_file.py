"""Read one file into typed rows, sheet by sheet. Nothing here depends on another file."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.ingest.columns.parse import parse
from walleye_cli.ingest.columns.recognise import Reading, Unrecognised, header_score, recognise, rule_for
from walleye_cli.ingest.formats import encoding, limits
from walleye_cli.ingest.formats.delimited import read_text
from walleye_cli.ingest.formats.discover import DataFile
from walleye_cli.ingest.formats.parquet import read_parquet
from walleye_cli.ingest.formats.sheet import Sheet
from walleye_cli.ingest.guesses import read_sparing_rows
from walleye_cli.ingest.records.ledger import Ledger
from walleye_cli.ingest.records.rows import derive_year
from walleye_cli.ingest.unreadable import Unreadable
from walleye_cli.messages import printed
from walleye_cli.reasons import unknown
from walleye_cli.settings.inputs import FileRule, IngestSettings
from walleye_cli.text import printable, quoted

_WORKBOOK, _PARQUET = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"), b"PAR1"


@dataclass(frozen=True)
class SheetRows:
    """One sheet's records, ready to be combined with the others of its kind.

    `bad_values` were set aside from rows that are still used. `cautions` may know a lake only by its name, for WBICs
    are looked up later. `headers` has the file's header for each field, and `rule` its entry in walleye.toml.
    """

    name: str
    kind: str
    rows: pl.DataFrame
    bad_values: pl.DataFrame
    cautions: Sequence[pl.DataFrame]
    headers: dict[str, str]
    rule: FileRule


@dataclass
class FileReader:
    """Reads one file, leaving its records in `found`, its sheets' `titles`, and any notes or error in `ledger`.

    `load` is the running count of what the folder's files hold, which stops a folder too large for memory.
    `unread_places` has a caution for the lakes and years of each sheet that was nearly recognised.
    """

    rules: Sequence[FileRule]
    settings: IngestSettings
    load: limits.FolderLoad
    ledger: Ledger = field(default_factory=Ledger)
    titles: list[str | None] = field(default_factory=list)
    found: list[SheetRows] = field(default_factory=list)
    unread_places: list[pl.DataFrame] = field(default_factory=list)

    def read(self, file: DataFile) -> None:
        title = None
        try:
            for sheet in sheets_of(file, self.rules):
                title = sheet.name
                self.titles.append(title)
                self._read_sheet(file.name, sheet)
        except limits.FolderFull:
            raise
        except DataError as error:
            answers = error.answers if isinstance(error, Unreadable) else ()
            self.ledger.errors.append(Unreadable(str(error), answers, file.name, title))

    def _find_places(self, name: str, sheet: Sheet, reading: Reading, rule: FileRule) -> None:
        """Flag the lake-years in a sheet that is not read, for their results lack its records."""
        with contextlib.suppress(DataError):  # The sheet is already reported as not read.
            parsed = parse(name, sheet, reading, rule, self.settings, limits.FolderLoad())
            derive_year(reading.kind, parsed)
            parsed.caution(pl.lit(True), unknown.FILE_NOT_READ(quoted(name)))
            self.unread_places += [said.with_columns(source=pl.lit(name)) for said in parsed.cautions]

    def _read_sheet(self, file: str, sheet: Sheet) -> None:
        """Recognise the sheet, parse its columns, apply its kind's rules for rows, and enter it in the ledger."""
        name = file if sheet.name is None else f"{file} [{printable(sheet.name)}]"
        rule = rule_for(self.rules, file, sheet.name)
        if rule.ignore:
            return
        if sheet.hidden:
            self.ledger.files.append({"file": name, "format": sheet.format, "reason": "the sheet is hidden"})
            self.ledger.note(name, "The sheet is hidden, and was skipped. To use it, unhide it in Excel.")
            return
        try:
            reading = recognise(name, sheet.head, rule)
        except Unrecognised as why:
            entry = {"file": name, "format": sheet.format, "reason": str(why), "nearest_kind": why.nearest}
            self.ledger.files.append(entry | {"near_miss": why.near_miss})
            if why.places and why.places.sources and not why.places.kind.descriptive:
                self._find_places(name, sheet, why.places, rule)
            return
        read = read_sparing_rows(name, sheet, reading, rule, self.settings, self.load)
        parsed, rows_read, bad_values, kind = read.parsed, read.rows_read, read.bad_values, reading.kind.name
        # The rows with a value that could not be read were counted as they were parsed.
        broken = parsed.rows.select("row", "reason", "category").filter(category="bad row")
        if (broken := broken.join(parsed.faults, on="row", how="anti")).height:
            self.load.add_faults(name, broken.height, f"in row {broken['row'][0]}, {printed(broken['reason'][0])}")
        rows, bad_values = (frame.with_columns(file=pl.lit(name)) for frame in (parsed.rows, bad_values))
        self.found.append(SheetRows(name, kind, rows, bad_values, parsed.cautions, parsed.headers, rule))
        if parsed.skipped:
            skipped = pl.DataFrame(parsed.skipped).with_columns(file=pl.lit(name), kind=pl.lit(kind))
            self.ledger.set_aside.append(skipped)
        if encoding.GUESSED in sheet.format:
            parsed.notes.append("It was read as Windows-1252. If names look wrong, set its encoding in walleye.toml.")
        self.ledger.questions += [point.row(name) for point in parsed.questions]
        for note in parsed.notes:
            self.ledger.note(name, note)
        self.ledger.files.append(
            {
                "file": name,
                "kind": kind,
                "format": sheet.format,
                "rows_read": rows_read,
                "columns": printable(", ".join(parsed.mapping)),
                "columns_not_read": printable(", ".join(parsed.not_read)) or None,
            }
        )


def sheets_of(file: DataFile, rules: Sequence[FileRule]) -> list[Sheet]:
    """The file's sheets; a text or Parquet file has one. The content decides the format, for exports are often
    misnamed.
    """
    rule = rule_for(rules, file.name, None)
    content = encoding.unpack(file.name, file.read())
    if content.startswith(_WORKBOOK):
        from walleye_cli.ingest.formats.workbook import read_workbook

        return read_workbook(
            file.name,
            content,
            wanted=lambda title: rule_for(rules, file.name, title).sheet == title,
            mapped=lambda title: rule_for(rules, file.name, title).columns,
        )
    if content.startswith(_PARQUET):
        return [read_parquet(file.name, content)]
    content, found = encoding.to_utf8(file.name, content, rule.encoding)
    if content[:200].lstrip().lower().startswith((b"<html", b"<!doctype", b"<?xml", b"<table")):
        raise DataError(f"{file.name} is a web page, not a table. Open it in Excel and save it as .xlsx.")
    return [read_text(file.name, content, found, lambda row: header_score(row, rule))]
