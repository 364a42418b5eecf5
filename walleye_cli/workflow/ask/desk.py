"""What is left to settle about the files of a data folder, and where in walleye.toml an answer goes."""

import contextlib
import functools
import glob
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from walleye_cli.errors import DataError, UsageError
from walleye_cli.ingest.columns.cells import squash
from walleye_cli.ingest.columns.open_columns import shown
from walleye_cli.ingest.columns.preview import Preview, preview
from walleye_cli.ingest.columns.recognise import Unrecognised, heading_named, merge_rules, rule_for
from walleye_cli.ingest.formats import limits
from walleye_cli.ingest.formats.discover import DataFile
from walleye_cli.ingest.kind import Kind
from walleye_cli.ingest.one_file import FileReader, sheets_of
from walleye_cli.ingest.questions import Answer
from walleye_cli.ingest.read import Inputs, read_folder
from walleye_cli.settings.inputs import FileRule
from walleye_cli.settings.load import FILE_NAME
from walleye_cli.text import printable
from walleye_cli.workflow.ask import rule_file
from walleye_cli.workflow.ask.rule_file import Keys
from walleye_cli.workflow.job.request import Job, Request

# A year, a season such as 2024-25, or a date. Six or seven digits together may be a WBIC.
_DATED = re.compile(r"(?<!\d)20([0-4]\d(?:[01]\d[0-3]\d|(?:[-_]\d\d){0,2}))(?!\d)")
# A constant for one of these is a fact about one file, and would be false of next year's.
_OF_ONE_FILE = ("year", "date", "month", "day", "survey")


class Unusable(Exception):
    """An answer that cannot apply to its file."""


def by_file(open_questions: pl.DataFrame) -> dict[str, list[dict[str, Any]]]:
    """Each file's one question, as its open points."""
    found: dict[str, list[dict[str, Any]]] = {}
    for point in open_questions.to_dicts():
        found.setdefault(point.pop("file"), []).append(point | {"answers": json.loads(point["answers"])})
    return found


@dataclass
class Subject:
    """A file, or one sheet of a workbook. `head` is its first rows.

    It has a `kind` if it was read, and may then have open `points`. Otherwise `problem` says why it was not,
    `failed` whether that stops a run, and `answers` what would mend it.
    """

    file: DataFile
    sheet: str | None
    head: Sequence[Sequence[str]]
    rule: FileRule
    kind: str | None = None
    points: Sequence[dict[str, Any]] = field(default_factory=list)
    problem: str | None = None
    failed: bool = False
    answers: Sequence[Answer] = ()

    @property
    def name(self) -> str:
        return self.file.name if self.sheet is None else f"{self.file.name} [{printable(self.sheet)}]"

    @functools.cached_property
    def columns(self) -> dict[str, list[str]]:
        """Some values under each header."""
        return {header: shown(values) for header, values in self.under(self.rule).samples.items() if squash(header)}

    def under(self, rule: FileRule) -> Preview:
        """What is known of its columns under the `rule` or, if that does not fit the sheet, under none."""
        for tried in (rule, FileRule(pattern="*")):
            with contextlib.suppress(DataError, UsageError, Unrecognised):
                return preview(self.name, self.head, tried)
        return Preview({}, {}, [])

    def next_need(self, kind: Kind, rule: FileRule) -> list[str] | None:
        """Fields of which the sheet needs one, to be of this kind. None once it has all that it needs."""
        lacks = next((near.lacks for near in self.under(rule).kinds if near.kind is kind), [])
        given = {heading_named(ours).field.name for ours in (*rule.columns, *rule.constants)}
        needs = (["wbic", "name"] if need == ["wbic"] else need for need in lacks)
        return next((need for need in needs if given.isdisjoint(need)), None)

    def is_laid_out_as(self, other: "Subject") -> bool:
        return set(map(squash, self.columns)) == set(map(squash, other.columns))


class Desk:
    """One reading of the data folder, under walleye.toml as it stands."""

    def __init__(self, request: Request) -> None:
        self.job = Job.prepare(request)
        settings, self.data = self.job.settings, self.job.find_data()
        self.found = read_folder(Inputs(self.data, settings.files, settings.exclude), settings.ingest)
        self._subjects = functools.cache(lambda file: list(self._read_subjects(file)))

    def unsettled(self) -> Iterator[Subject]:
        """The sheets that have a question, were not recognised, or could not be read."""
        unread = self.found.tables["files"].filter(pl.col("kind").is_null())["file"]
        troubled = {*self.found.tables["open_questions"]["file"], *unread}
        failed = {error.file for error in self.found.errors}
        for file in self.data.files:
            sheets = {entry["file"] for entry in self.found.memory.files[file.name].entries}
            if file.name in failed or sheets & troubled:
                yield from (subject for subject in self._subjects(file) if subject.points or subject.problem)

    def answered_like(self, subject: Subject) -> tuple[Subject, Keys] | None:
        """Another sheet with the same columns, and what walleye.toml says of it, if it says nothing of this one."""
        if subject.rule.model_fields_set - {"pattern", "sheet"}:
            return None
        for file in self.data.files:
            titles = self.found.memory.files[file.name].sheets
            if any(rule_for(self.job.settings.files, file.name, title).pattern != "*" for title in titles):
                for other in self._subjects(file):
                    keys = other.rule.model_dump(exclude_defaults=True, exclude={"pattern", "sheet", "prefer"})
                    constants = keys.pop("constants", {}).items()
                    # Which lake a file is of is no part of its layout.
                    if kept := {k: v for k, v in constants if k not in (*_OF_ONE_FILE, "wbic", "name", "county")}:
                        keys["constants"] = kept
                    if keys and other.kind and other.is_laid_out_as(subject):
                        return other, keys
        return None

    def save(self, subject: Subject, keys: Keys) -> str:
        """Write an answer to walleye.toml. Returns the pattern of the files that it serves.

        Raises `Unusable`, and writes nothing, if the answer cannot apply to the file.
        """
        exact = _place(subject.file.name, subject.sheet)
        keys = _with_earlier(keys, rule_for(self.job.settings.files, subject.file.name, subject.sheet))
        rules = [*self.job.settings.files, FileRule.model_validate({**exact, **keys})]
        try:
            FileReader(rules, self.job.settings.ingest, limits.FolderLoad()).read(subject.file)
        except UsageError as error:
            raise Unusable(str(error)) from error

        constants = keys.get("constants", {})
        own = {name: value for name, value in constants.items() if name in _OF_ONE_FILE}
        lasting = {**keys, "constants": {name: value for name, value in constants.items() if name not in own}}
        lasting = {key: value for key, value in lasting.items() if value != {}}
        is_lakes_own = str(constants.get("wbic")) in re.findall(r"\d+", subject.name)
        place = exact if keys.get("ignore") or is_lakes_own else self._lasting_place(subject, exact)
        entries: list[Keys] = [place | lasting] * bool(lasting) + [exact | {"constants": own}] * bool(own)
        path = self.job.request.data / FILE_NAME
        rule_file.add(path, entries)
        now = rule_for(Job.prepare(self.job.request).settings.files, subject.file.name, subject.sheet)
        others = {*keys} - {"ignore_columns"}
        all_ignored = set(keys.get("ignore_columns", ())) <= set(now.ignore_columns)
        if not all_ignored or merge_rules([now, rules[-1]]).model_dump(include=others) != now.model_dump(
            include=others
        ):
            rule_file.add(path, [exact | dict(keys)], merge=False)  # A later entry overruled it.
        return place["pattern"]

    def _lasting_place(self, subject: Subject, exact: dict[str, str]) -> dict[str, str]:
        """The pattern and sheet under which an answer also serves next year's file: creel_20??.csv for creel_2024.csv.

        It is the `exact` name if the user has an entry for that, or if a file of another layout would match.
        """
        wide = {key: _DATED.sub(lambda date: "20" + re.sub(r"\d", "?", date[1]), text) for key, text in exact.items()}
        places = [(rule.pattern.lower(), (rule.sheet or "").lower()) for rule in self.job.settings.files]
        has_wide, has_exact = ((p["pattern"].lower(), p.get("sheet", "").lower()) in places for p in (wide, exact))
        if wide == exact or (has_exact and not has_wide):
            return exact
        probe = [FileRule(pattern=wide["pattern"], sheet=wide.get("sheet"), prefer=True)]
        files = (file for file in self.data.files if rule_for(probe, file.name, subject.sheet).prefer)
        others = (o for file in files for o in self._subjects(file) if rule_for(probe, file.name, o.sheet).prefer)
        return wide if all(other.is_laid_out_as(subject) for other in others) else exact

    def _read_subjects(self, file: DataFile) -> Iterator[Subject]:
        rules = self.job.settings.files
        try:
            sheets = sheets_of(file, rules)
        except DataError as error:
            yield Subject(file, None, [], rule_for(rules, file.name, None), problem=str(error), failed=True)
            return
        entries = {entry["file"]: entry for entry in self.found.tables["files"].to_dicts()}
        errors = {error.sheet: error for error in self.found.errors if error.file == file.name}
        points = by_file(self.found.tables["open_questions"])
        for sheet in sheets:
            rule = rule_for(rules, file.name, sheet.name)
            if sheet.hidden or rule.ignore:
                continue
            subject = Subject(file, sheet.name, sheet.head, rule)
            if entry := entries.get(subject.name):
                subject.kind, subject.problem, subject.points = (
                    entry["kind"],
                    entry["reason"],
                    points.get(subject.name, []),
                )
            elif fault := errors.get(sheet.name):
                subject.problem, subject.failed, subject.answers = str(fault), True, fault.answers
            yield subject


def _place(file: str, sheet: str | None) -> dict[str, str]:
    return {"pattern": glob.escape(file)} | ({} if sheet is None else {"sheet": glob.escape(sheet)})


def _with_earlier(keys: Keys, earlier: FileRule) -> Keys:
    """An answer, with the ignored columns and the codes already in force, which it would otherwise replace."""
    whole = dict(keys)
    if "ignore_columns" in keys:
        whole["ignore_columns"] = list(dict.fromkeys([*earlier.ignore_columns, *keys["ignore_columns"]]))
    if "values" in keys:
        whole["values"] = {name: earlier.values.get(name, {}) | codes for name, codes in keys["values"].items()}
    return whole
