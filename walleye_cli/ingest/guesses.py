"""A guess at what a column means never costs a sheet many of its rows. The column is then left unread, and open."""

import copy
from dataclasses import replace

import polars as pl

from walleye_cli.ingest.columns.parse import parse
from walleye_cli.ingest.columns.recognise import Reading
from walleye_cli.ingest.columns.unread import LARGE_SHARE
from walleye_cli.ingest.formats import limits
from walleye_cli.ingest.formats.sheet import Sheet
from walleye_cli.ingest.kind import Parsed
from walleye_cli.ingest.records.rows import complete
from walleye_cli.settings.inputs import FileRule, IngestSettings

# A status such as Rejected is meant to leave some rows out, so it may take up to half.
_MOST_REJECTED = 0.5


class Attempt:
    """One way to read a sheet, with its kind's rules applied. `load` is a copy of the folder's, with this sheet added.

    `guessed` has the headers that were read on a clue, and `bad_values` is what `complete` returns.
    """

    def __init__(
        self,
        name: str,
        sheet: Sheet,
        reading: Reading,
        rule: FileRule,
        settings: IngestSettings,
        load: limits.FolderLoad,
    ) -> None:
        self.load = copy.copy(load)
        self.parsed: Parsed = parse(name, sheet, reading, rule, settings, self.load)
        self.guessed = [header for header in self.parsed.headers.values() if header in reading.unused.values()]
        self.rows_read = self.parsed.rows.height + sum(skipped["rows"] for skipped in self.parsed.skipped)
        self.load.add_text(name, _text_bytes(self.parsed.rows))
        self.bad_values = complete(reading.kind, self.parsed)

    def loses_many(self, other: "Attempt | None" = None) -> bool:
        """Whether it loses a large share of the rows, beyond those that the `other` loses."""
        return any(
            self._share(category) - (other._share(category) if other else 0) > most
            for category, most in (("bad row", LARGE_SHARE), ("rejected", _MOST_REJECTED))
        )

    def _share(self, category: str) -> float:
        rows = self.parsed.rows
        lost = rows["category"].eq_missing(category)
        if category == "rejected" and "rejected" in rows.columns:
            lost |= rows["rejected"].eq_missing("yes")  # These are set aside later, when the files are combined.
        return int(lost.sum()) / max(rows.height, 1)


def read_sparing_rows(
    name: str, sheet: Sheet, reading: Reading, rule: FileRule, settings: IngestSettings, load: limits.FolderLoad
) -> Attempt:
    """Read the sheet. If many rows are lost, read it again without the guesses, and keep those that cost few."""

    def without(headers: list[str]) -> Attempt:
        return Attempt(name, sheet, replace(reading, not_guessed=headers), rule, settings, load)

    best = without([])
    if best.guessed and best.loses_many():
        left_unread = guessed = best.guessed
        if best.loses_many(plain := without(guessed)):
            best = plain
            for header in guessed if len(guessed) > 1 else ():
                fewer = [other for other in left_unread if other != header]
                if not (attempt := without(fewer)).loses_many(plain):
                    best, left_unread = attempt, fewer
    vars(load).update(vars(best.load))
    return best


def _text_bytes(rows: pl.DataFrame) -> int:
    texts = (column for column in rows if column.dtype == pl.String and column.count())
    return sum(int(column.estimated_size()) for column in texts)
