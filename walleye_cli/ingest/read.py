"""Read a whole data folder into typed tables."""

import contextlib
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.ingest import encoding, limits
from walleye_cli.ingest.combine import Combiner, confirmations
from walleye_cli.ingest.delimited import read_text
from walleye_cli.ingest.discover import DataFile, DataFolder, matches
from walleye_cli.ingest.kind import Folder
from walleye_cli.ingest.kinds import KINDS
from walleye_cli.ingest.lakes import LakeNames
from walleye_cli.ingest.ledger import Ledger
from walleye_cli.ingest.memory import FileRead, Memory
from walleye_cli.ingest.parquet import read_parquet
from walleye_cli.ingest.parse import parse
from walleye_cli.ingest.recognise import Unrecognised, header_score, kind_named, recognise, rule_for
from walleye_cli.ingest.rows import complete
from walleye_cli.ingest.sheet import Sheet
from walleye_cli.ingest.workbook import read_workbook
from walleye_cli.reasons import carried
from walleye_cli.settings.inputs import Confirmation, Exclusion, FileRule, IngestSettings
from walleye_cli.text import printable, quoted

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Inputs:
    """The data folder, and what `walleye.toml` and `--as-of` say about reading it."""

    folder: DataFolder
    rules: Sequence[FileRule] = ()
    exclusions: Sequence[Exclusion] = ()
    as_of: int | None = None
    confirmed: Sequence[Confirmation] = ()


@dataclass(frozen=True)
class FolderRead:
    """`errors` has one for each file that could not be read. The tables of the `kept` kinds are the earlier ones."""

    tables: dict[str, pl.DataFrame]
    errors: list[str]
    memory: Memory
    kept: set[str]


def read_folder(inputs: Inputs, settings: IngestSettings) -> FolderRead:
    return _Reader(inputs, settings).read_all()


def read_changes(
    inputs: Inputs, settings: IngestSettings, memory: Memory, table: Callable[[str], pl.DataFrame]
) -> FolderRead:
    """The same, without the files that an earlier reading, whose tables are in `table`, settles."""
    excluded = [kind_named(entry.kind).name for entry in inputs.exclusions]
    if kept := memory.unchanged(_rules(inputs, settings), inputs.folder.hashes(), excluded):
        ledger = memory.ledger(kept, table("set_aside"), carried(table("odd_values")))
        load = limits.FolderLoad(**sum((Counter(file.load) for file in kept.values()), Counter()))
        with contextlib.suppress(limits.FolderFull):
            found = _Reader(inputs, settings, ledger, load=load, files=dict(kept)).read_all()
            fresh = {kind for name, file in found.memory.files.items() if name not in kept for kind in file.kinds}
            if (
                not found.errors
                and fresh <= {kind for file in memory.files.values() for kind in file.kinds} - found.kept
            ):
                return found
    return read_folder(inputs, settings)


def _rules(inputs: Inputs, settings: IngestSettings) -> str:
    entries = (settings, *inputs.rules, *inputs.exclusions, *inputs.confirmed)
    return repr(
        [inputs.as_of, *((type(entry).__name__, entry.model_dump_json(exclude_unset=True)) for entry in entries)]
    )


def _sheets(file: DataFile, rules: Sequence[FileRule]) -> list[Sheet]:
    """The content decides the format, for exports are often misnamed."""
    rule = rule_for(rules, file.name, None)
    content = encoding.unpack(file.name, file.read())
    if content.startswith((b"PK\x03\x04", _OLD_EXCEL)):
        return read_workbook(file.name, content, lambda title: rule_for(rules, file.name, title).sheet == title)
    if content.startswith(b"PAR1"):
        return [read_parquet(file.name, content)]
    content, found = encoding.to_utf8(file.name, content, rule.encoding)
    if content[:200].lstrip().lower().startswith((b"<html", b"<!doctype", b"<?xml", b"<table")):
        raise DataError(f"{file.name} is a web page, not a table. Open it in Excel and save it as .xlsx.")
    return [read_text(file.name, content, found, lambda row: header_score(row, rule))]


def _text_bytes(rows: pl.DataFrame) -> int:
    return sum(int(column.str.len_bytes().cast(pl.Int64).sum()) for column in rows if column.dtype == pl.String)


@dataclass
class _Reader:
    inputs: Inputs
    settings: IngestSettings
    ledger: Ledger = field(default_factory=Ledger)
    rows: dict[str, list[pl.DataFrame]] = field(default_factory=lambda: defaultdict(list))
    bad_values: dict[str, list[pl.DataFrame]] = field(default_factory=lambda: defaultdict(list))
    cautions: list[pl.DataFrame] = field(default_factory=list)
    headers: dict[str, dict[str, str]] = field(default_factory=dict)
    preferred: set[str] = field(default_factory=set)
    load: limits.FolderLoad = field(default_factory=limits.FolderLoad)
    files: dict[str, FileRead] = field(default_factory=dict)

    def read_all(self) -> FolderRead:
        kept = {kind for file in self.files.values() for kind in file.kinds}
        for file in self.inputs.folder.files:
            try:
                if file.name not in self.files:
                    self.read_file(file)
            except limits.FolderFull:
                raise
            except DataError as error:
                self.ledger.errors.append(str(error))
        self.note_the_rest()
        tables = {name: table for name, table in self.tables().items() if name not in kept}
        memory = Memory.of(_rules(self.inputs, self.settings), dict(sorted(self.files.items())), self.ledger)
        return FolderRead(tables, self.ledger.errors, memory, kept)

    def read_file(self, file: DataFile) -> None:
        self.files[file.name] = found = FileRead(file.sha256)
        entries, load = len(self.ledger.files), Counter(vars(self.load))
        for sheet in _sheets(file, self.inputs.rules):
            found.sheets.append(sheet.name)
            self.read(file.name, sheet)
        found.entries, found.load = self.ledger.files[entries:], dict(Counter(vars(self.load)) - load)

    def read(self, file: str, sheet: Sheet) -> None:
        name = file if sheet.name is None else f"{file} [{printable(sheet.name)}]"
        rule = rule_for(self.inputs.rules, file, sheet.name)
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
            self.ledger.files.append(entry)
            return
        parsed = parse(name, sheet, reading, rule, self.settings, self.load)
        self.load.add_text(name, _text_bytes(parsed.rows))
        rows_read = parsed.rows.height + sum(skipped["rows"] for skipped in parsed.skipped)
        bad_values, kind = complete(reading.kind, parsed), reading.kind.name
        # The rows with a value that could not be read were counted as they were parsed.
        broken = parsed.rows.select("row", "reason", "category").filter(category="bad row")
        if (broken := broken.join(parsed.faults, on="row", how="anti")).height:
            self.load.add_faults(name, broken.height, f"in row {broken['row'][0]}, {broken['reason'][0]}")
        self.cautions += [said.with_columns(source=pl.lit(kind)) for said in parsed.cautions]
        self.headers[name] = parsed.headers
        self.rows[kind].append(parsed.rows.with_columns(file=pl.lit(name)))
        self.bad_values[kind].append(bad_values.with_columns(file=pl.lit(name)))
        if rule.prefer:
            self.preferred.add(name)
        if parsed.skipped:
            skipped = pl.DataFrame(parsed.skipped).with_columns(file=pl.lit(name), kind=pl.lit(kind))
            self.ledger.set_aside.append(skipped)
        if encoding.GUESSED in sheet.format:
            parsed.notes.append("It was read as Windows-1252. If names look wrong, set its encoding in walleye.toml.")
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

    def note_the_rest(self) -> None:
        folder = self.inputs.folder
        for name in folder.not_tables:
            self.ledger.files.append({"file": name, "reason": "it is not a CSV, text, Excel or Parquet file"})
        names = [*folder.hashes(), *folder.ignored, *folder.not_tables]
        sheets = [(name, sheet) for name, file in self.files.items() for sheet in file.sheets]
        for rule in self.inputs.rules:
            pattern = quoted(rule.pattern, 200)
            if not any(matches(rule.pattern, name) for name in names):
                self.ledger.note("walleye.toml", f"No file matches the pattern {pattern}.")
            elif rule.sheet and not any(rule_for([rule], *sheet).sheet for sheet in sheets):
                self.ledger.note("walleye.toml", f"No sheet of {pattern} matches {quoted(rule.sheet)}.")
        for entry in self.inputs.exclusions:
            if kind_named(entry.kind).name not in self.rows:
                self.ledger.note("walleye.toml", f"No {entry.kind} rows match the exclusion of {entry.lake}.")

    def tables(self) -> dict[str, pl.DataFrame]:
        rows = {kind: pl.concat(parts, how="diagonal") for kind, parts in self.rows.items()}
        self.rows.clear()
        lists = next(kind for kind in KINDS.values() if kind.lists_lakes)
        names = LakeNames(rows.get(lists.name, lists.table.empty()))
        folder = Folder(self.settings, self.preferred, self.ledger, {})
        confirmed = confirmations(self.inputs.confirmed, names)
        combiner = Combiner(names, self.inputs.exclusions, self.inputs.as_of, folder, self.headers, confirmed)
        tables = {"confirmations": confirmed}
        for name, kind in KINDS.items():
            bad_values = pl.concat(self.bad_values[name]) if name in rows else None
            said = len(self.ledger.cautions)
            tables[name] = combiner.table(kind, rows.pop(name, None), bad_values)
            self.ledger.cautions[said:] = [
                part.with_columns(source=pl.lit(name)) for part in self.ledger.cautions[said:]
            ]
        for file, note in names.notes:
            self.ledger.note(file, note)
        combiner.place_cautions(self.cautions)
        for entry in self.ledger.files:
            entry.setdefault("rows_used", combiner.used.get(entry["file"], 0) if "kind" in entry else None)
        return tables | self.ledger.tables()
