"""Read a whole data folder into typed tables."""

import contextlib
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from walleye_cli.ingest.chains import members
from walleye_cli.ingest.columns.recognise import kind_named, rule_for
from walleye_cli.ingest.formats import limits
from walleye_cli.ingest.formats.discover import DataFolder, matches
from walleye_cli.ingest.kind import Folder
from walleye_cli.ingest.kinds import KINDS
from walleye_cli.ingest.kinds.lakes import listed_areas
from walleye_cli.ingest.memory import FileRead, Memory
from walleye_cli.ingest.one_file import FileReader, SheetRows
from walleye_cli.ingest.records.combine import Combiner, confirmations
from walleye_cli.ingest.records.lakes import LakeNames
from walleye_cli.ingest.records.ledger import CONFIRMATIONS, Ledger
from walleye_cli.ingest.unreadable import Unreadable
from walleye_cli.settings.inputs import Confirmation, Exclusion, FileRule, IngestSettings
from walleye_cli.tables.chains import CHAINS
from walleye_cli.text import quoted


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
    """The result of reading a data folder. `errors` has one for each file that could not be read.

    `kept` names the kinds whose files had not changed. They are not in `tables`: the earlier reading's still stand.
    """

    tables: dict[str, pl.DataFrame]
    errors: list[Unreadable]
    memory: Memory
    kept: set[str]


def read_folder(inputs: Inputs, settings: IngestSettings) -> FolderRead:
    """Read every file of the data folder."""
    return _Reader(inputs, settings).read_all()


def read_changes(
    inputs: Inputs, settings: IngestSettings, memory: Memory, table: Callable[[str], pl.DataFrame]
) -> FolderRead:
    """Read only the kinds whose files changed since the reading in `memory`, whose tables `table` gives by name.

    Whenever the result could differ from that of `read_folder`, the whole folder is read instead.
    """
    excluded = [kind_named(entry.kind).name for entry in inputs.exclusions]
    kept = memory.unchanged(_instructions(inputs, settings), inputs.folder.hashes(), excluded)
    if not kept:
        return read_folder(inputs, settings)
    ledger = memory.ledger(kept, table)
    with contextlib.suppress(limits.FolderFull):
        found = _Reader(inputs, settings, ledger, dict(kept)).read_all()
        kinds_before = {kind for file in memory.files.values() for kind in file.kinds}
        kinds_read = {kind for name, file in found.memory.files.items() if name not in kept for kind in file.kinds}
        changed = [file for name, file in found.memory.files.items() if file.sha256 != memory.files[name].sha256]
        lists_lakes = any(KINDS[kind].lists_lakes for file in changed for kind in file.kinds)
        # A changed file may now be a lake list, of a new kind, or of one whose other files were not read.
        if not found.errors and not lists_lakes and kinds_read <= kinds_before - found.kept:
            return found
    return read_folder(inputs, settings)


def _instructions(inputs: Inputs, settings: IngestSettings) -> str:
    """Everything besides the files that can change a reading, as one text to compare with an earlier one."""
    entries = (settings, *inputs.rules, *inputs.exclusions, *inputs.confirmed)
    return repr(
        [inputs.as_of, *((type(entry).__name__, entry.model_dump_json(exclude_unset=True)) for entry in entries)]
    )


@dataclass
class _Reader:
    """One reading of the folder. `files` starts with those that need not be read; `sheets` gathers rows by kind."""

    inputs: Inputs
    settings: IngestSettings
    ledger: Ledger = field(default_factory=Ledger)
    files: dict[str, FileRead] = field(default_factory=dict)
    sheets: dict[str, list[SheetRows]] = field(default_factory=lambda: defaultdict(list))
    unread_places: list[pl.DataFrame] = field(default_factory=list)

    def read_all(self) -> FolderRead:
        kept = {kind for file in self.files.values() for kind in file.kinds}
        self._read_files()
        self._note_what_was_not_used()
        tables = {name: table for name, table in self._tables().items() if name not in kept}
        memory = Memory.of(_instructions(self.inputs, self.settings), dict(sorted(self.files.items())), self.ledger)
        return FolderRead(tables, self.ledger.errors, memory, kept)

    def _read_files(self) -> None:
        """Read into `sheets` each file that is not yet in `files`."""
        load = limits.FolderLoad(**sum((Counter(file.load) for file in self.files.values()), Counter[str]()))
        for file in self.inputs.folder.files:
            if file.name in self.files:
                continue
            before = Counter(vars(load))
            reader = FileReader(self.inputs.rules, self.settings, load)
            reader.read(file)
            own_load = Counter(vars(load)) - before
            self.files[file.name] = FileRead(file.sha256, reader.titles, reader.ledger.files, dict(own_load))
            self.ledger.extend(reader.ledger)
            self.unread_places += reader.unread_places
            for sheet in reader.found:
                self.sheets[sheet.kind].append(sheet)

    def _note_what_was_not_used(self) -> None:
        """List the files that are not tables, and the entries of walleye.toml that match nothing."""
        folder = self.inputs.folder
        for name in folder.not_tables:
            remedy = "; save it as .xlsx or CSV" * name.lower().endswith((".ods", ".fods", ".numbers"))
            self.ledger.files.append({"file": name, "reason": f"it is not a CSV, text, Excel or Parquet file{remedy}"})
        names = [*folder.hashes(), *folder.ignored, *folder.not_tables]
        sheets = [(name, sheet) for name, file in self.files.items() for sheet in file.sheets]
        for rule in self.inputs.rules:
            pattern = quoted(rule.pattern, 200)
            if not any(matches(rule.pattern, name) for name in names):
                self.ledger.note("walleye.toml", f"No file matches the pattern {pattern}.")
            elif rule.sheet and not any(rule_for([rule], *sheet).sheet for sheet in sheets):
                self.ledger.note("walleye.toml", f"No sheet of {pattern} matches {quoted(rule.sheet)}.")
        for entry in self.inputs.exclusions:
            if kind_named(entry.kind).name not in self.sheets:
                self.ledger.note("walleye.toml", f"No {entry.kind} rows match the exclusion of {entry.lake}.")

    def _tables(self) -> dict[str, pl.DataFrame]:
        """Combine each kind's sheets into its table, and add the tables of the ledger."""
        headers = {sheet.name: sheet.headers for sheets in self.sheets.values() for sheet in sheets}
        preferred = {sheet.name for sheets in self.sheets.values() for sheet in sheets if sheet.rule.prefer}
        lists = [sheet.rows for sheet in self.sheets["lakes"]] or [KINDS["lakes"].table.empty()]
        names = LakeNames(pl.concat(lists, how="diagonal"))
        consulted: dict[str, pl.DataFrame] = {}
        used: dict[str, int] = {}

        def combined(name: str, chains: pl.DataFrame, confirmed: pl.DataFrame) -> pl.DataFrame:
            folder = Folder(self.settings, preferred, Ledger(), consulted, chains=chains)
            combiner = Combiner(names, self.inputs.exclusions, self.inputs.as_of, folder, headers, confirmed, used)
            table = combiner.table(KINDS[name], self.sheets.pop(name, []))
            cautions = [part.with_columns(source=pl.lit(name)) for part in folder.ledger.cautions]
            self.ledger.extend(replace(folder.ledger, cautions=[] if KINDS[name].shown_only else cautions))
            return table

        lakes = consulted["merged_lakes"] = combined("lakes", CHAINS.empty(), CONFIRMATIONS.empty())
        chains = combined("chains", CHAINS.empty(), CONFIRMATIONS.empty())
        members.compare_areas(listed_areas(consulted["lakes"], preferred), chains, self.ledger)
        names.add(members.names(chains))
        confirmed = confirmations(self.inputs.confirmed, names)
        of_members = members.for_every_member(confirmed, chains)
        made = {"lakes": members.as_waters(lakes, chains), "chains": chains}
        made |= {name: combined(name, chains, of_members) for name in KINDS if name not in made}
        if self.unread_places:
            blank = dict.fromkeys(("category", "column", "reason", "file"), pl.lit(None, dtype=pl.String))
            places = names.fill_wbic(pl.concat(self.unread_places).with_columns(**blank))
            self.ledger.cautions.append(places.drop_nulls("wbic").select("wbic", "year", "caution", "source"))
        for file, note in names.notes:
            self.ledger.note(file, note)
        for entry in self.ledger.files:
            entry.setdefault("rows_used", used.get(entry["file"], 0) if "kind" in entry else None)
        for parts in (self.ledger.set_aside, self.ledger.odd, self.ledger.cautions):
            parts[:] = [members.relabel(part, chains) for part in parts]
        return {"confirmations": members.relabel(confirmed, chains)} | made | self.ledger.tables()
