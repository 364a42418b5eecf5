"""What an earlier reading of the folder found, so that one corrected file does not reread the rest.

The files of a kind are combined, so a kind is kept or read again as a whole.
"""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import polars as pl

from walleye_cli.ingest.kinds import KINDS
from walleye_cli.ingest.records.ledger import DATA_CAUTIONS, Ledger
from walleye_cli.reasons import carried

SETTINGS_FILE = "walleye.toml"
_CAUTIONS = {name: DATA_CAUTIONS.schema[name] for name in ("wbic", "year", "kind", "fishery", "caution")}
_SOURCED = _CAUTIONS | {"source": pl.String()}


@dataclass
class FileRead:
    """What one file held: the titles of its `sheets`, and their rows of the table `files` as `entries`.

    `load` is what it counts towards the limits on the size of a folder, as in `limits.FolderLoad`.
    """

    sha256: str
    sheets: list[str | None] = field(default_factory=list)
    entries: list[dict[str, Any]] = field(default_factory=list)
    load: dict[str, int] = field(default_factory=dict)

    @property
    def kinds(self) -> set[str]:
        return {entry["kind"] for entry in self.entries if "kind" in entry}


@dataclass(frozen=True)
class Memory:
    """What is stored of one reading of the data folder, for the next to reuse.

    `instructions` is a text of the settings, walleye.toml entries and --as-of year under which it was read. If they
    change, nothing is reused. The column `source` of `cautions` names the kind, or unread sheet, that raised each one.
    """

    instructions: str
    files: Mapping[str, FileRead]
    notes: Sequence[dict[str, Any]]
    questions: Sequence[dict[str, Any]]
    cautions: pl.DataFrame

    @classmethod
    def of(cls, instructions: str, files: Mapping[str, FileRead], ledger: Ledger) -> "Memory":
        cautions = pl.concat([pl.DataFrame(schema=_SOURCED), *ledger.cautions], how="diagonal_relaxed")
        cautions = cautions.select(list(_SOURCED)).unique().sort(list(_SOURCED))
        return cls(instructions, files, sorted(ledger.notes, key=repr), sorted(ledger.questions, key=repr), cautions)

    def to_json(self) -> bytes:
        files = {name: asdict(file) for name, file in self.files.items()}
        return json.dumps([self.instructions, files, self.notes, self.questions, self.cautions.rows()]).encode()

    @classmethod
    def from_json(cls, content: bytes) -> "Memory":
        instructions, files, notes, questions, cautions = json.loads(content)
        files = {name: FileRead(**file) for name, file in files.items()}
        return cls(instructions, files, notes, questions, pl.DataFrame(cautions, schema=_SOURCED, orient="row"))

    def unchanged(
        self, instructions: str, hashes: Mapping[str, str], always_read: Collection[str]
    ) -> dict[str, FileRead]:
        """The files that need not be read again, by name. None of them, where that cannot be known.

        `hashes` are those of the files now in the folder, and `always_read` names kinds that must be read anyway.
        A changed file is assumed to hold the kinds that it held before; the caller checks that after reading it.
        """
        sheets = {entry["file"] for file in self.files.values() for entry in file.entries}
        new_files = hashes.keys() - self.files.keys()
        notes_of_no_sheet = {note["file"] for note in self.notes} - sheets - {SETTINGS_FILE}
        if instructions != self.instructions or new_files or notes_of_no_sheet:
            return {}
        same = {name: file for name, file in self.files.items() if hashes.get(name) == file.sha256}
        changed_kinds = {kind for name, file in self.files.items() if name not in same for kind in file.kinds}
        lake_lists = {name for name, kind in KINDS.items() if kind.lists_lakes}
        if changed_kinds & lake_lists:
            return {}  # Any kind may look its lakes up there.

        # Kinds are read together when one consults another, or when one workbook holds both. The lake lists
        # have not changed, so consulting them is no cause.
        together = [{name, *kind.consults.split()} - lake_lists for name, kind in KINDS.items()]
        together += [file.kinds for file in same.values()]
        to_read = {*changed_kinds, *lake_lists, *always_read}
        while more := {kind for group in together if group & to_read for kind in group} - to_read:
            to_read |= more
        return {name: file for name, file in same.items() if not file.kinds & to_read}

    def ledger(self, kept: Mapping[str, FileRead], table: Callable[[str], pl.DataFrame]) -> Ledger:
        """The part of the earlier reading's ledger that is about the `kept` files. `table` gives its tables."""
        entries = [entry for file in kept.values() for entry in file.entries]
        labels, kinds = {entry["file"] for entry in entries}, [kind for file in kept.values() for kind in file.kinds]
        return Ledger(
            files=entries,
            notes=[note for note in self.notes if note["file"] in labels],
            questions=[point for point in self.questions if point["file"] in labels],
            set_aside=[carried(table("set_aside")).filter(pl.col("kind").is_in(kinds))],
            odd=[carried(table("odd_values")).filter(pl.col("kind").is_in(kinds))],
            chain_records=[table("chain_records").filter(pl.col("kind").is_in(kinds))],
            cautions=[self.cautions.filter(pl.col("source").is_in([*kinds, *labels]))],
        )
