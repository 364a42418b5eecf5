"""Why a number is missing, and what to beware of in one that is not. Each is declared once, with a code.

A message travels as its sentence with the code attached. Writing a table parts the two into a text column
and a code column, and `carried` joins them again for a stage that hands messages on.
"""

import importlib
import pkgutil
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from walleye_cli.schema import CODE_COLUMNS, CODE_MARK, SEPARATOR, UNDECLARED

DECLARED: dict[str, "Reason"] = {}
_RESERVED = {";": ",", CODE_MARK: " "}


@dataclass(frozen=True)
class Reason:
    """Each {} of the sentence takes a value. The remedy may name a setting, as {section[key]}."""

    code: str
    sentence: str
    remedy: str

    def __post_init__(self) -> None:
        if DECLARED.setdefault(self.code, self) != self:
            raise ValueError(f"The code {self.code} is declared twice.")

    def __call__(self, *values: object) -> str:
        """The message, for a row that is made in Python."""
        texts = (_as_text(value).translate(str.maketrans(_RESERVED)) for value in values)
        return self.sentence.format(*texts) + CODE_MARK + self.code

    def of(self, *values: pl.Expr | str | float) -> pl.Expr:
        """The message, for every row of a frame. A string is a column's name."""
        if not values:
            return pl.lit(self())
        return pl.format(self.sentence + CODE_MARK + self.code, *map(_as_column, values))

    def where(self, holds: pl.Expr, *values: pl.Expr | str | float) -> pl.Expr:
        """The message where the condition holds, else null."""
        return pl.when(holds).then(self.of(*values))


def _as_text(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _as_column(value: pl.Expr | str | float) -> pl.Expr:
    if not isinstance(value, pl.Expr | str):
        return pl.lit(_as_text(value))
    column = pl.col(value) if isinstance(value, str) else value
    return column.cast(pl.String).str.replace_many(_RESERVED)


def declared() -> dict[str, Reason]:
    """Every reason of the annual run by its code, and those of the studies that are loaded."""
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return DECLARED


def remedy(code: str, settings: Mapping[str, Any]) -> str | None:
    return reason.remedy.format(**settings) if (reason := declared().get(code)) else None


def messages(text: str | None, codes: str | None) -> list[tuple[str, str]]:
    """The sentences of one cell, each with its code. Results of the first release were stored without codes."""
    sentences = text.split(SEPARATOR) if text else []
    return list(zip(sentences, codes.split(SEPARATOR) if codes else map(_recognised, sentences), strict=False))


def _recognised(sentence: str) -> str:
    patterns = {code: ".*".join(map(re.escape, reason.sentence.split("{}"))) for code, reason in declared().items()}
    return next((code for code, pattern in patterns.items() if re.fullmatch(pattern, sentence)), UNDECLARED)


def carried(table: pl.DataFrame) -> pl.DataFrame:
    """A stored table whose messages bear their codes again."""
    for name, codes in CODE_COLUMNS.items():
        if codes in table.columns:
            rows = table.select(name, codes).rows()
            cells = {row: SEPARATOR.join(map(CODE_MARK.join, messages(*row))) or None for row in set(rows)}
            table = table.with_columns(pl.Series(name, [cells[row] for row in rows], pl.String)).drop(codes)
    return table


def plain(message: pl.Expr) -> pl.Expr:
    """The sentences alone, to quote in other text."""
    return message.str.replace_all(rf"{CODE_MARK}\w*", "")
