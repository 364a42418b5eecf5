"""Read a whole data folder into typed tables."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.ingest import encoding
from walleye_cli.ingest.combine import Combiner
from walleye_cli.ingest.delimited import read_text
from walleye_cli.ingest.discover import DataFile, DataFolder, matches
from walleye_cli.ingest.findings import Findings
from walleye_cli.ingest.kinds import KINDS
from walleye_cli.ingest.lakes import LakeNames
from walleye_cli.ingest.outliers import report_odd_fish
from walleye_cli.ingest.parse import parse
from walleye_cli.ingest.recognise import Unrecognised, header_score, kind_named, recognise, rule_for
from walleye_cli.ingest.rows import complete
from walleye_cli.ingest.sheet import Sheet
from walleye_cli.ingest.workbook import read_parquet, read_workbook
from walleye_cli.settings.inputs import Exclusion, FileRule, IngestSettings
from walleye_cli.text import printable

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Inputs:
    """The data folder, and what `walleye.toml` and `--as-of` say about reading it."""

    folder: DataFolder
    rules: Sequence[FileRule] = ()
    exclusions: Sequence[Exclusion] = ()
    as_of: int | None = None


def read_folder(inputs: Inputs, settings: IngestSettings) -> tuple[dict[str, pl.DataFrame], list[str]]:
    """The tables, and one error for each file that could not be read."""
    reader = _Reader(inputs, settings)
    for file in inputs.folder.files:
        try:
            for sheet in _sheets(file, rule_for(inputs.rules, file.name, None)):
                reader.read(file.name, sheet)
        except DataError as error:
            reader.findings.errors.append(str(error))
    reader.note_the_rest()
    return reader.tables(), reader.findings.errors


def _sheets(file: DataFile, rule: FileRule) -> list[Sheet]:
    """The content decides the format, for exports are often misnamed."""
    content = encoding.unpack(file.name, file.read())
    if content.startswith((b"PK\x03\x04", _OLD_EXCEL)):
        return read_workbook(file.name, content)
    if content.startswith(b"PAR1"):
        return [read_parquet(file.name, content)]
    content, found = encoding.to_utf8(file.name, content, rule.encoding)
    if content[:200].lstrip().lower().startswith((b"<html", b"<!doctype", b"<?xml", b"<table")):
        raise DataError(f"{file.name} is a web page, not a table. Open it in Excel and save it as .xlsx.")
    return [read_text(file.name, content, found, lambda row: header_score(row, rule))]


@dataclass
class _Reader:
    inputs: Inputs
    settings: IngestSettings
    findings: Findings = field(default_factory=Findings)
    rows: dict[str, list[pl.DataFrame]] = field(default_factory=lambda: defaultdict(list))
    bad_values: dict[str, list[pl.DataFrame]] = field(default_factory=lambda: defaultdict(list))
    preferred: set[str] = field(default_factory=set)

    def read(self, file: str, sheet: Sheet) -> None:
        name = file if sheet.name is None else f"{file} [{printable(sheet.name)}]"
        rule = rule_for(self.inputs.rules, file, sheet.name)
        if rule.ignore:
            return
        try:
            reading = recognise(name, sheet.head, rule)
        except Unrecognised as why:
            self.findings.files.append({"file": name, "format": sheet.format, "reason": str(why)})
            return
        parsed = parse(name, sheet, reading, rule, self.settings)
        rows, bad_values = complete(reading.kind, parsed)
        kind = reading.kind.name
        self.rows[kind].append(rows.with_columns(file=pl.lit(name)))
        self.bad_values[kind].append(bad_values.with_columns(file=pl.lit(name)))
        if rule.prefer:
            self.preferred.add(name)
        if parsed.skipped:
            skipped = pl.DataFrame(parsed.skipped).with_columns(file=pl.lit(name), kind=pl.lit(kind))
            self.findings.set_aside.append(skipped)
        if encoding.GUESSED in sheet.format:
            parsed.notes.append("It was read as Windows-1252. If names look wrong, set its encoding in walleye.toml.")
        for note in parsed.notes:
            self.findings.note(name, note)
        self.findings.files.append(
            {
                "file": name,
                "kind": kind,
                "format": sheet.format,
                "rows_read": rows.height + sum(skipped["rows"] for skipped in parsed.skipped),
                "columns": printable(", ".join(parsed.mapping)),
                "columns_not_read": printable(", ".join(reading.unused)) or None,
            }
        )

    def note_the_rest(self) -> None:
        folder = self.inputs.folder
        for name in folder.not_tables:
            self.findings.files.append({"file": name, "reason": "it is not a CSV, text, Excel or Parquet file"})
        names = [*folder.hashes(), *folder.ignored, *folder.not_tables]
        for rule in self.inputs.rules:
            if not rule.ignore and not any(matches(rule.pattern, name) for name in names):
                self.findings.note("walleye.toml", f"No file matches the pattern '{rule.pattern}'.")
        for entry in self.inputs.exclusions:
            if kind_named(entry.kind).name not in self.rows:
                self.findings.note("walleye.toml", f"No {entry.kind} rows match the exclusion of {entry.lake}.")

    def tables(self) -> dict[str, pl.DataFrame]:
        rows = {kind: pl.concat(parts, how="diagonal") for kind, parts in self.rows.items()}
        self.rows.clear()
        names = LakeNames(rows.get("lakes", KINDS["lakes"].table.empty()))
        combiner = Combiner(names, self.inputs.exclusions, self.preferred, self.inputs.as_of, self.findings)
        tables = {name: kind.table.empty() for name, kind in KINDS.items()}
        for kind, frame in rows.items():
            tables[kind] = combiner.table(KINDS[kind], frame, pl.concat(self.bad_values[kind]))
        for entry in self.findings.files:
            entry["rows_used"] = combiner.used.get(entry["file"], 0) if "kind" in entry else None
        measured = ("file", "row", "wbic", "year", "length_mm", "age", "weight_g")
        fish = pl.concat(tables[kind].select(measured) for kind in ("survey_fish", "subsample"))
        report_odd_fish(fish, self.settings.condition, self.findings)
        return tables | self.findings.tables()
