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
from walleye_cli.ingest.columns.recognise import Unrecognised, added, heading_named, rule_for
from walleye_cli.ingest.formats import limits
from walleye_cli.ingest.formats.discover import DataFile
from walleye_cli.ingest.kind import Kind
from walleye_cli.ingest.kinds import headings
from walleye_cli.ingest.one_file import FileReader, sheets_of
from walleye_cli.ingest.questions import Answer
from walleye_cli.ingest.read import Inputs, read_folder
from walleye_cli.settings.inputs import FileRule
from walleye_cli.settings.load import FILE_NAME
from walleye_cli.text import printable, quoted
from walleye_cli.workflow.ask import rule_file
from walleye_cli.workflow.ask.rule_file import Keys
from walleye_cli.workflow.job.request import Job, Request

# A year, a season such as 2024-25, or a date. Six or seven digits together may be a WBIC.
_DATED = re.compile(r"(?<!\d)20([0-4]\d(?:[01]\d[0-3]\d|(?:[-_]\d\d){0,2}))(?!\d)")
# A constant for one of these is a fact about one file, and would be false of next year's.
_OF_ONE_FILE = ("year", "date", "month", "day", "survey", "wbic", "name", "county", "count")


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
                    keys, _ = _lasting_and_own(keys, FileRule(pattern="*"))
                    if keys and other.kind and other.is_laid_out_as(subject):
                        return other, keys
        return None

    def save(self, subject: Subject, keys: Keys, alone: bool = False) -> str:
        """Write an answer to walleye.toml. Returns the pattern of the files that it serves: `alone`, only this one.

        Raises `Unusable`, and writes nothing, if the answer cannot apply to the file.
        """
        _refuse_idle_constant(subject, keys)
        exact = _place(subject.file.name, subject.sheet)
        lasting, own = _lasting_and_own(keys, subject.rule)
        place = exact if alone else self._lasting_place(subject, keys)
        entries: list[Keys] = [place | lasting] * bool(lasting) + [exact | own] * bool(own)
        whole = exact | dict(keys)
        path = self.job.request.data / FILE_NAME

        def rules() -> list[FileRule]:
            return Job.prepare(self.job.request).settings.files

        def in_force() -> FileRule:
            return rule_for(rules(), subject.file.name, subject.sheet)

        with rule_file.editing(path):
            earlier = in_force()
            rule_file.add(path, [_with_earlier(entry, earlier) for entry in entries])
            if not _holds(in_force().model_dump(), whole):  # A later entry overruled it.
                rule_file.add(path, [_with_earlier(whole, earlier)], merge=False)
            if not _holds(in_force().model_dump(), whole):
                raise Unusable(f"No pattern in {FILE_NAME} can name this file. Rename the file.")
            reader = FileReader(rules(), self.job.settings.ingest, limits.FolderLoad())
            try:
                reader.read(subject.file)
            except UsageError as error:
                raise Unusable(str(error)) from error
            still_open = {_topic(point) for point in reader.ledger.questions if point["file"] == subject.name}
            for point in subject.points:
                if _topic(point) in still_open and any(_holds(whole, offer["rule"]) for offer in point["answers"]):
                    raise Unusable(f"It would leave the question about {quoted(point['name'])} open.")
        return place["pattern"]

    def reach(self, subject: Subject, keys: Keys) -> tuple[str, list[str]]:
        """The pattern under which an answer would be saved, and the other files and sheets that it would catch."""
        place = self._lasting_place(subject, keys)
        return place["pattern"], [other.name for other in self._caught(subject, place)]

    def _lasting_place(self, subject: Subject, keys: Keys) -> dict[str, str]:
        """The pattern and sheet under which an answer serves next year's file too: /creel_20??.csv for creel_2024.csv.

        It is the exact name if the user has an entry for that, or if a file of another layout would match.
        """
        exact = _place(subject.file.name, subject.sheet)
        is_lakes_own = str(keys.get("constants", {}).get("wbic")) in re.findall(r"\d+", subject.name)
        if keys.get("ignore") or is_lakes_own or not _lasting_and_own(keys, subject.rule)[0]:
            return exact
        wide = {key: _DATED.sub(lambda date: "20" + re.sub(r"\d", "?", date[1]), text) for key, text in exact.items()}
        has_wide, has_exact = self._entry_for(subject, wide), self._entry_for(subject, exact)
        if (has_exact and not has_wide) or not all(o.is_laid_out_as(subject) for o in self._caught(subject, wide)):
            return has_exact or exact
        return has_wide or wide

    def _entry_for(self, subject: Subject, place: dict[str, str]) -> dict[str, str] | None:
        """The place as walleye.toml has it already. An entry with no leading / serves if it catches no more files."""
        places = [(rule.pattern.lower(), (rule.sheet or "").lower()) for rule in self.job.settings.files]
        for tried in (place, place | {"pattern": place["pattern"].removeprefix("/")}):
            is_there = (tried["pattern"].lower(), tried.get("sheet", "").lower()) in places
            if is_there and len(self._caught(subject, tried)) == len(self._caught(subject, place)):
                return tried
        return None

    def _caught(self, subject: Subject, place: dict[str, str]) -> list[Subject]:
        """The sheets other than the `subject` that an entry at this place applies to."""
        probe = [FileRule(pattern=place["pattern"], sheet=place.get("sheet"), prefer=True)]
        files = (file for file in self.data.files if rule_for(probe, file.name, subject.sheet).prefer)
        sheets = (o for file in files for o in self._subjects(file) if rule_for(probe, file.name, o.sheet).prefer)
        return [other for other in sheets if other.name != subject.name]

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


def _lasting_and_own(keys: Keys, earlier: FileRule) -> tuple[dict[str, Any], dict[str, Any]]:
    """An answer in two parts: what is true of a layout, and what is true of one file only.

    The second is which lake and year the file is of, that a sign in its values was chance, and any exception to
    what walleye.toml said `earlier`.
    """
    ignored = set(map(squash, earlier.ignore_columns))
    constant = {heading_named(ours).field.name for ours in earlier.constants}

    def is_own(key: str, ours: str, value: Any) -> bool:
        if key == "meanings":
            return value is False
        name = heading_named(ours).field.name
        if key == "constants":
            return name in _OF_ONE_FILE or (name in constant and earlier.constants.get(ours) != value)
        # A header that means a count needs naming only where its values happened to run 1, 2, 3.
        is_plain_count = name == "count" and (known := headings().get(squash(value))) and known.field.name == name
        return bool(is_plain_count) or name in constant or squash(value) in ignored

    lasting, own = dict(keys), {}
    for key in ("constants", "columns", "meanings"):
        given = lasting.pop(key, {})
        own[key] = {ours: value for ours, value in given.items() if is_own(key, ours, value)}
        lasting[key] = {ours: value for ours, value in given.items() if ours not in own[key]}
    return {k: v for k, v in lasting.items() if v != {}}, {k: v for k, v in own.items() if v}


def _refuse_idle_constant(subject: Subject, keys: Keys) -> None:
    """A file's own column is read in place of a constant, which would therefore do nothing."""
    given = {heading_named(ours).field.name for ours in keys.get("constants", ())}
    for header, name in subject.under(subject.rule).read_as.items() if given else ():
        if name in given and header not in keys.get("ignore_columns", ()):
            raise Unusable(f"{subject.name} has its own column for {name}: {printable(header)}.")


def _place(file: str, sheet: str | None) -> dict[str, str]:
    return {"pattern": "/" + glob.escape(file)} | ({} if sheet is None else {"sheet": glob.escape(sheet)})


def _with_earlier(keys: Keys, earlier: FileRule) -> Keys:
    """An answer, with the ignored columns and the codes already in force, which it would otherwise replace."""
    kept: dict[str, Any] = {"ignore_columns": earlier.ignore_columns}
    kept["values"] = {name: earlier.values.get(name, {}) for name in keys.get("values", ())}
    return {key: added(kept.get(key), value) for key, value in keys.items()}


def _holds(rule: Keys, answer: Keys) -> bool:
    """Whether the `rule` already says all that the `answer` does."""
    return all(added(rule.get(key), answer[key]) == rule.get(key) for key in answer.keys() - {"pattern", "sheet"})


def _topic(point: Keys) -> tuple[str, str, str | None]:
    return point["about"], point["name"], point["column"]
