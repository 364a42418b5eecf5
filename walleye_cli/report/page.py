"""A report as plain parts, and its rendering as one HTML file with its figures beside it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from walleye_cli.report.charts import QUADRANT_STYLE, Figure
from walleye_cli.text import chance, number, printable_lines


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Cell:
    text: str
    order: float | None = None
    aside: str = ""
    style: str = ""


@dataclass(frozen=True)
class Listing:
    """A sortable table. The header says of each column whether it is numeric."""

    header: Sequence[tuple[str, bool]]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Section:
    title: str
    parts: Sequence["Part"]
    folded: bool = False


Part = str | Bullets | Listing | Figure | Section


@dataclass(frozen=True)
class Page:
    title: str
    simulated: str | None
    sections: Sequence[Section]


def listing(frame: pl.DataFrame, columns: Mapping[str, str]) -> Listing:
    """`columns` maps a heading to 'name' for text or 'name:format' for a number.

    A number whose `_low` and `_high` are in the frame shows its interval.
    """
    specs = [spec.partition(":")[::2] for spec in columns.values()]
    rows = [[_cell(row, name, spec) for name, spec in specs] for row in frame.iter_rows(named=True)]
    return Listing([(title, bool(spec)) for title, (_, spec) in zip(columns, specs, strict=True)], rows)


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
        elif isinstance(part, Section):
            yield from _figures(part.parts)


def render(page: Page) -> dict[str, bytes]:
    """report.html, and each figure under figures/. The templates escape every piece of text."""
    import jinja2
    from markupsafe import Markup

    from walleye_cli.report import plotting, small_charts

    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        finalize=lambda value: printable_lines(value) if type(value) is str else value,
    )
    templates.tests["a"] = lambda part, kind: type(part).__name__ == kind
    stamp = "Uses simulated data" if page.simulated else ""
    files, drawings = {}, {}
    for figure in _figures(page.sections):
        if figure.small:
            svg = templates.get_template("small.svg").render(small_charts.lay_out(figure), stamp=stamp)
        else:
            svg, files[f"figures/{figure.name}.png"] = plotting.draw(figure, stamp)
        files[f"figures/{figure.name}.svg"], drawings[figure.name] = svg.encode(), Markup(svg)
    return files | {"report.html": templates.get_template("page.html").render(page=page, drawings=drawings).encode()}
