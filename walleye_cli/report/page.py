"""A report as plain parts, and its rendering as one HTML file with its figures beside it."""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from walleye_cli.report import small_charts
from walleye_cli.report.charts import QUADRANT_STYLE, Figure
from walleye_cli.text import chance, number, printable_lines

if TYPE_CHECKING:
    import jinja2


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Notice:
    """A warning that is set apart from the text."""

    text: str


@dataclass(frozen=True)
class Cell:
    text: str
    order: float | None = None
    aside: str = ""
    style: str = ""


@dataclass(frozen=True)
class Listing:
    """A sortable table. The header says of each column whether it is numeric. Only the first rows print."""

    header: Sequence[tuple[str, bool]]
    rows: Sequence[Sequence[Cell]]
    printed: int


@dataclass(frozen=True)
class Section:
    """A folded section is opened on screen, and stays out of print. A `brief` one prints tightly, on one page."""

    title: str
    parts: Sequence["Part"]
    folded: bool = False
    brief: bool = False


@dataclass(frozen=True)
class Finder:
    """Folded sections, under a box that searches their titles."""

    parts: Sequence[Section]


Part = str | Notice | Bullets | Listing | Figure | Section | Finder


@dataclass(frozen=True)
class Page:
    title: str
    simulated: str | None
    sections: Sequence[Section]


def listing(frame: pl.DataFrame, columns: Mapping[str, str], printed: int = 25) -> Listing:
    """`columns` maps a heading to 'name' for text or 'name:format' for a number.

    A number whose `_low` and `_high` are in the frame shows its interval.
    """
    specs = [spec.partition(":")[::2] for spec in columns.values()]
    rows = [[_cell(row, name, spec) for name, spec in specs] for row in frame.iter_rows(named=True)]
    return Listing([(title, bool(spec)) for title, (_, spec) in zip(columns, specs, strict=True)], rows, printed)


def _cell(row: Mapping[str, Any], name: str, spec: str) -> Cell:
    value = row[name]
    if not spec:
        text = "-" if value is None else {True: "yes", False: "no"}[value] if isinstance(value, bool) else str(value)
        return Cell(text, style=text if name == "quadrant" and text in QUADRANT_STYLE else "")
    if value is None or not math.isfinite(value):
        return Cell("-", style="n")
    low, high = row.get(f"{name}_low"), row.get(f"{name}_high")
    aside = "" if low is None else f"({low:{spec}} to {'no limit' if high is None else format(high, spec)})"
    return Cell(chance(value) if spec == "chance" else number(value, spec), value, aside, "n")


def _figures(parts: Sequence[Part]) -> Iterator[Figure]:
    for part in parts:
        if isinstance(part, Figure):
            yield part
        elif isinstance(part, Section | Finder):
            yield from _figures(part.parts)


@functools.cache
def templates() -> "jinja2.Environment":
    """They escape every piece of text."""
    import jinja2

    found = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        finalize=lambda value: printable_lines(value) if type(value) is str else value,
    )
    found.tests["a"] = lambda part, kind: type(part).__name__ == kind
    found.tests["printed"] = lambda part: not (isinstance(part, Finder) or getattr(part, "folded", False))
    return found


def render(page: Page) -> dict[str, bytes]:
    """report.html, and each named figure under figures/."""
    stamp = "Uses simulated data" if page.simulated else ""
    files, drawings = {}, {}
    for figure in _figures(page.sections):
        if figure.small:
            drawings[id(figure)] = small_charts.draw(figure, stamp)
        else:
            from walleye_cli.report import plotting

            drawings[id(figure)], files[f"figures/{figure.name}.png"] = plotting.draw(figure, stamp)
        if figure.name:
            files[f"figures/{figure.name}.svg"] = drawings[id(figure)].encode()
    html = templates().get_template("page.html").render(page=page, drawing=lambda figure: drawings[id(figure)])
    return files | {"report.html": html.encode()}
