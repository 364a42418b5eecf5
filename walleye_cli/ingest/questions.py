"""What the reader does not know about a file, and the answers that would settle it.

A column or a code is read, harmless or open. The open points of one file make its one question. An answer is a few
keys of a [[files]] entry in walleye.toml, so it can serve later years.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

import polars as pl

from walleye_cli.messages import read
from walleye_cli.reasons import gathered, reading
from walleye_cli.schema import Column, Table, each_cell
from walleye_cli.text import printable, quoted

OPEN_QUESTIONS = Table(
    "open_questions",
    "The columns, codes and designs that walleye was not sure how to read. `walleye check --ask` goes through them",
    (),
    [
        Column("file", str, "Path under the data folder, with the sheet of a workbook in brackets"),
        Column("about", str, "column, code or design"),
        Column("name", str, "The header or code, as the file has it"),
        Column("column", str, "For a code, the header of its column"),
        Column("samples", str, "Some of the values"),
        Column("meanwhile", str, "How it is read until the question is answered"),
        Column("guess", str, "The likeliest answer; blank where there is no good guess"),
        Column("answers", str, "The answers on offer, as JSON: each has its `text`, and its `rule` for walleye.toml"),
    ],
)


@dataclass(frozen=True)
class Answer:
    """`text` is the answer in words. `rule` holds the keys of a [[files]] entry that give it effect."""

    text: str
    rule: Mapping[str, Any]


@dataclass(frozen=True)
class OpenPoint:
    """One thing that is not known about a file.

    - `name`: the header or code, as the file has it. The flag quotes it.
    - `meanwhile`: what is done for now, to follow the name: "is not read", or "is read as fyke".
    - `answers`: those on offer. The first keeps the reading as it is, and is what "none of these matter" writes.
    - `guess`: the likeliest of them, only where it is likely to be right. It never closes the question.
    """

    about: Literal["column", "code", "design"]
    name: str
    meanwhile: str
    answers: Sequence[Answer]
    guess: Answer | None = None
    samples: Sequence[str] = ()
    column: str | None = None

    @property
    def flag(self) -> str:
        return reading.OPEN_QUESTION([quoted(self.name)])

    def row(self, file: str) -> dict[str, Any]:
        """Its row of `open_questions`."""
        return {
            "file": file,
            "about": self.about,
            "name": self.name,
            "column": self.column,
            "samples": printable(", ".join(self.samples)) or None,
            "meanwhile": self.meanwhile,
            "guess": self.guess and self.guess.text,
            "answers": json.dumps([asdict(answer) for answer in self.answers]),
        }


def ignore_column(header: str) -> Answer:
    return Answer("It does not matter", {"ignore_columns": [header]})


def read_column(header: str, ours: str, meaning: str) -> Answer:
    """`ours` is our header for the field, with its unit if it has one."""
    return Answer(f"It is {ours}: {meaning[0].lower()}{meaning[1:]}", {"columns": {ours: header}})


def read_code(field: str, code: str, ours: str) -> Answer:
    return Answer(f"It means {ours}", {"values": {field: {code: ours}}})


def one_flag_each(cautions: pl.DataFrame) -> pl.DataFrame:
    """The table `data_cautions`, with a lake-year's open points named in one flag."""
    is_open = reading.OPEN_QUESTION.is_in("caution")
    points = cautions.filter(is_open).group_by("wbic", "year").agg(gathered("caution"))
    flags = points.with_columns(each_cell(points["caution"], lambda cell: reading.one_question(read(cell)).data))
    return pl.concat([cautions.filter(~is_open), flags], how="diagonal").sort(cautions.columns)
