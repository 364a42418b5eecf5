"""Check that a whole column makes sense in its unit, and infer a missing unit where only one fits."""

import polars as pl

from walleye_cli.ingest.columns.fields import LENGTH_UNITS, WEIGHT_UNITS, Source
from walleye_cli.ingest.questions import Answer
from walleye_cli.ingest.unreadable import Unreadable, column_answers
from walleye_cli.settings.inputs import IngestSettings
from walleye_cli.text import quoted

# Median length as a share of the longest possible, and median condition as a share of the usual one.
# The ranges for inferring are narrow enough that no two units overlap for the values that we accept.
_LENGTH_SANE, _LENGTH_SURE = (0.07, 0.75), (0.2, 0.6)
_WEIGHT_SANE, _WEIGHT_SURE = (0.55, 1.7), (0.72, 1.4)
_FISH_TO_INFER, _FISH_TO_REFUSE = 5, 10


def no_unit(name: str, source: Source, why: str = "") -> Unreadable:
    return Unreadable(
        f"{name}, column {quoted(source.header)}: the header gives no unit{why}. Rename it "
        f"{' or '.join(source.heading.field.headers)}, or say which under columns in walleye.toml.",
        unit_answers(source),
    )


def unit_answers(source: Source) -> list[Answer]:
    """The answers for a column at fault, with one for each unit that it could be in. A constant is no column."""
    item = source.heading.field
    return column_answers(source.header, item.headers if item.units else ()) if source.index >= 0 else []


def _median(values: pl.Series) -> float:
    median = values.median()
    return median if isinstance(median, float) else float("nan")


def length_unit(name: str, source: Source, values: pl.Series, settings: IngestSettings) -> str:
    """The unit of a column of lengths, judged by its median as a share of the longest possible fish.

    `values` are as typed, and are those of fish that should be of catchable size.
    """
    values = values.filter(values > 0)
    median = _median(values)
    share = {unit: median * size / settings.max_length_mm for unit, size in LENGTH_UNITS.items()}
    fitting = [
        unit
        for unit, size in LENGTH_UNITS.items()
        if _LENGTH_SURE[0] <= share[unit] <= _LENGTH_SURE[1]
        and (values * size > settings.max_length_mm).sum() <= 0.01 * len(values)
    ]
    return _settle(name, source, values, fitting, share, _LENGTH_SANE, f"a median of {median:g}")


def weight_unit(name: str, source: Source, values: pl.Series, mm: pl.Series, settings: IngestSettings) -> str:
    """The unit of a column of weights, judged by the median of Fulton's condition factor, K = 100,000 W / L^3.

    L is `mm`. Under the right unit, `values` give W in grams and K comes near the setting ingest.condition.
    """
    condition = (values * 1e5 / mm**3).filter((values > 0) & (mm > 0))
    median = _median(condition)
    share = {unit: median * size / settings.condition for unit, size in WEIGHT_UNITS.items()}
    fitting = [unit for unit in WEIGHT_UNITS if _WEIGHT_SURE[0] <= share[unit] <= _WEIGHT_SURE[1]]
    seen = f"a median of {_median(values):g} for fish of {_median(mm.filter(values > 0)):.0f} mm"
    return _settle(name, source, condition, fitting, share, _WEIGHT_SANE, seen)


def _settle(
    name: str,
    source: Source,
    values: pl.Series,
    fitting: list[str],
    share: dict[str, float],
    sane: tuple[float, float],
    seen: str,
) -> str:
    """The header's unit if it is believable; or, if the header has none, the only one of `fitting`. Else an error.

    `share` has the column's median under each unit, as a share of the reference value, and `sane` is the believable
    range of that share. `seen` describes the values for the message.
    """
    unit, field = source.heading.unit, source.heading.field
    if unit is None:
        if len(fitting) == 1 and len(values) >= _FISH_TO_INFER:
            return fitting[0]
        raise no_unit(name, source, f", and {seen} leaves doubt")
    if len(values) >= _FISH_TO_REFUSE and not sane[0] <= share[unit] <= sane[1]:
        likely = f" They look like {field.stem}_{fitting[0]}." if len(fitting) == 1 else ""
        limit = "max_length_mm" if field.stem == "length" else "condition"
        raise Unreadable(
            f"{name}, column {quoted(source.header)}: {seen} is not believable in {unit}.{likely} "
            f"Correct the header's unit or, for another species, the setting ingest.{limit}.",
            unit_answers(source),
        )
    return unit


def length_hint(value: float, unit: str, settings: IngestSettings) -> str:
    """For one impossible length, the unit that it was probably typed in."""
    for other in ("mm", "in", "cm"):
        if other != unit and 0.15 <= value * LENGTH_UNITS[other] / settings.max_length_mm <= 0.8:
            return f"; it looks like {other} typed in a column of {unit}"
    return ""
