"""`walleye check --ask`: go through each file's question, saving every answer as it is given."""

import contextlib
import functools
from collections.abc import Callable
from dataclasses import dataclass, field

from walleye_cli.cli import ask_mapping, questions
from walleye_cli.cli.prompts import Skip, Stop, choose
from walleye_cli.cli.questions import Point
from walleye_cli.cli.terminal import say
from walleye_cli.ingest.columns.recognise import merge_rules
from walleye_cli.settings.inputs import FileRule
from walleye_cli.settings.load import FILE_NAME
from walleye_cli.text import plural
from walleye_cli.workflow.ask.desk import Desk, Subject, Unusable
from walleye_cli.workflow.ask.rule_file import Keys
from walleye_cli.workflow.job.request import Request

Choice = Callable[[], Keys]


def go_through(request: Request) -> None:
    sitting = _Sitting(request, Desk(request))
    try:
        with contextlib.suppress(Stop):
            while subject := next(filter(sitting.has_more, sitting.desk.unsettled()), None):
                sitting.take_up(subject)
    finally:
        say()
        if sitting.saved:
            say(f"Saved {plural(sitting.saved, 'answer')} in {request.data / FILE_NAME}.", "bold")
        else:
            say("No answer was saved." if sitting.introduced else "There is nothing to ask.", "bold")
        say()


@dataclass
class _Sitting:
    """`seen` has what was answered or skipped, so that nothing is asked twice.

    `introduced` has the files taken up, `shown` those whose question was printed, and `told` the patterns explained.
    `alone` has, by file and pattern, whether the user kept its answers from the other files of that pattern.
    """

    request: Request
    desk: Desk
    seen: set[tuple[str | None, ...]] = field(default_factory=set)
    introduced: set[str] = field(default_factory=set)
    shown: set[str] = field(default_factory=set)
    told: set[str] = field(default_factory=set)
    alone: dict[tuple[str, str], bool] = field(default_factory=dict)
    saved: int = 0
    stopping: bool = False

    def has_more(self, subject: Subject) -> bool:
        return (subject.name, subject.problem) not in self.seen if subject.problem else bool(self._left(subject))

    def take_up(self, subject: Subject) -> None:
        """Ask until the file must be read again, since one answer can settle a point or raise another."""
        before, is_new = self.saved, subject.name not in self.introduced
        if subject.problem or subject.name not in self.shown:
            self._introduce(subject)
        if not (is_new and self._copied(subject)):
            if subject.problem:
                self._settle_problem(subject)
            else:
                self._settle_points(subject)
        if self.saved > before:
            self.desk = Desk(self.request)

    def _introduce(self, subject: Subject) -> None:
        self.introduced.add(subject.name)
        say()
        if subject.failed:
            say(subject.problem or "", "bold")
        elif subject.problem:
            say(f"{subject.name} was not read: {subject.problem}.", "bold")
        else:
            self.shown.add(subject.name)
            say(f"{subject.name}: {subject.kind}", "bold")
            if len(subject.points) > 1:
                questions.show(subject.points)

    def _copied(self, subject: Subject) -> bool:
        """Offer the answers given for another file of the same layout, such as last year's."""
        if (alike := self.desk.answered_like(subject)) is None:
            return False
        other, keys = alike
        say(f"  It has the same columns as {other.name}, of which {FILE_NAME} has answers.")
        with contextlib.suppress(Skip):
            if choose([("Read it in the same way", True), ("Ask about it afresh", False)]):
                return self._save(subject, ask_mapping.with_needs(subject, keys) if "kind" in keys else keys)
        return False

    def _settle_problem(self, subject: Subject) -> None:
        try:
            self._save(subject, ask_mapping.repair(subject) if subject.failed else ask_mapping.map_file(subject))
        except Skip:
            self.seen.add((subject.name, subject.problem))

    def _settle_points(self, subject: Subject) -> None:
        while left := self._left(subject):
            point = left[0]
            say()
            say(f"  {questions.described(point)}", "bold")
            options: list[tuple[str, Choice]] = [(answer["text"], answer["rule"].copy) for answer in point["answers"]]
            keep_all = functools.partial(_as_they_are, left)
            words: dict[str, tuple[str, Choice]] = {
                "other": (
                    "Something else: say what a column is, or give a value",
                    lambda: ask_mapping.anything(subject),
                ),
                "none": (f"None of these matter: keep the present reading ({len(left)} left in this file)", keep_all),
            }
            try:
                choice = choose(options, words, brief=True)
                keys = choice()
            except Skip:
                self.seen.add(_key(subject, point))
                continue
            if self._save(subject, keys):
                self.seen.update(_key(subject, done) for done in (left if choice is keep_all else [point]))
                if keys != {"ignore_columns": [point["name"]]} or choice is not options[0][1]:
                    return

    def _save(self, subject: Subject, keys: Keys) -> bool:
        try:
            pattern = self.desk.save(subject, keys, alone=self._is_for_it_alone(subject, keys))
        except Unusable as error:
            say(f"  That was not saved. {error}", "yellow")
            return False
        self.saved += 1
        if "?" in pattern and pattern not in self.told and "?" not in subject.file.name:
            self.told.add(pattern)
            say(f"  Saved for every file named {pattern.removeprefix('/')}, so that it serves other years too.")
        if self.stopping:
            raise Stop
        return True

    def _is_for_it_alone(self, subject: Subject, keys: Keys) -> bool:
        """Show the other files that an answer would reach, and ask whether it should. With no reply, it does not."""
        pattern, others = self.desk.reach(subject, keys)
        if others and (subject.name, pattern) not in self.alone:
            say(f"  Saved for {pattern.removeprefix('/')}, this file's answers would also apply to:", "bold")
            for name in others:
                say(f"    {name}")
            try:
                alone = choose([("All: these too, and later years' files", False), ("Only: this file alone", True)])
            except (Skip, Stop) as reply:
                alone, self.stopping = True, isinstance(reply, Stop)
            self.alone[subject.name, pattern] = alone
        return self.alone.get((subject.name, pattern), False)

    def _left(self, subject: Subject) -> list[Point]:
        return [point for point in subject.points if _key(subject, point) not in self.seen]


def _key(subject: Subject, point: Point) -> tuple[str | None, ...]:
    return subject.name, point["about"], point["name"], point["column"]


def _as_they_are(points: list[Point]) -> Keys:
    """The first answer to each point, which keeps its present reading."""
    rule = merge_rules([FileRule(pattern="*", **point["answers"][0]["rule"]) for point in points])
    return rule.model_dump(exclude_defaults=True, exclude={"pattern"})
