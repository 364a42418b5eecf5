"""The error that stops the reading of a file, with the answers that `walleye check --ask` offers for it."""

from collections.abc import Sequence

from walleye_cli.errors import DataError
from walleye_cli.ingest.questions import Answer, ignore_column
from walleye_cli.text import quoted


class Unreadable(DataError):
    """Whoever finds the fault gives the `answers` that would mend it. `FileReader` adds the `file` and `sheet`.

    `file` stays None for a fault between two files.
    """

    def __init__(
        self, message: str, answers: Sequence[Answer] = (), file: str | None = None, sheet: str | None = None
    ) -> None:
        super().__init__(message)
        self.answers, self.file, self.sheet = answers, file, sheet


def column_answers(header: str, could_be: Sequence[str] = ()) -> list[Answer]:
    """The answers for a column at fault: it is one of our headers in `could_be`, or it is not to be read."""
    read_as = [Answer(f"{quoted(header)} is {ours}", {"columns": {ours: header}}) for ours in could_be]
    return [*read_as, Answer(f"Do not read the column {quoted(header)}", ignore_column(header).rule)]
