"""From an agency's rows of mark-recapture totals to M, n and m for each class."""

import itertools
import re
from collections.abc import Sequence
from typing import Any

import polars as pl

from walleye_cli.messages import together
from walleye_cli.methods.abundance.mark_recapture import COUNTS
from walleye_cli.reasons import stock as why
from walleye_cli.schema import LAKE_YEAR

Row = dict[str, Any]
_DIVISIONS = ("part", "sex", "length_class")
_OCCASION = ("date", "run", "gear", "recaptured_in")
_SCHEMA = {
    **dict.fromkeys((*LAKE_YEAR, "order"), pl.Int64),
    **dict.fromkeys(COUNTS, pl.Float64),
    **dict.fromkeys(("length_class", "group", "estimator", "flags"), pl.String),
}


def classes_from_totals(supplied: pl.DataFrame) -> pl.DataFrame:
    """M, n and m for each part of a lake, sex and length class. A total beside such rows is left out."""
    every = pl.col("length_class").str.contains(r"(?i)^all\b")
    table = supplied.with_columns(pl.when(~every).then("length_class").alias("length_class"))
    rows = table.sort(*LAKE_YEAR, "date", "run", "file", "row").to_dicts()
    found = []
    for (wbic, year), own in itertools.groupby(rows, key=lambda row: (row["wbic"], row["year"])):
        survey, flags = list(own), set()
        for name in _DIVISIONS:
            divided = [row for row in survey if row[name] is not None]
            if 0 < len(divided) < len(survey):
                survey = divided
                flags.add(why.MARKS_ROW_LEFT_OUT(name.replace("_", " ")))
        if len({row["sex"] for row in survey}) == 1 and survey[0]["sex"] in ("M", "F"):
            flags.add(why.MARKS_ONE_SEX())
        classes = [
            {"length_class": " ".join(filter(None, key)) or "all", "group": repr(key[:2])} | _class(list(rows), flags)
            for key, rows in itertools.groupby(sorted(survey, key=_class_order), key=_divisions)
        ]
        if len(classes) > 1 and len({one["marked"] for one in classes}) == 1:
            flags.add(why.MARKS_SAME_IN_CLASSES())
        shared = {"wbic": wbic, "year": year, "flags": together(sorted(flags))}
        found += [one | shared | {"order": order} for order, one in enumerate(classes)]
    return pl.DataFrame(found, schema=_SCHEMA)


def _divisions(row: Row) -> tuple[str, ...]:
    return tuple(row[name] or "" for name in _DIVISIONS)


def _class_order(row: Row) -> tuple:
    """Sorts length classes from short to long, by the first number in their names, or by small, medium and large."""
    *group, label = _divisions(row)
    number = re.search(r"\d+(\.\d+)?", label)
    if number is None:
        return group, {"s": -3.0, "m": -2.0, "l": -1.0}.get(label[:1].lower(), 0.0), label
    return group, float(number[0]) - 1e-3 * bool(re.search(r"(?i)<|under|less|below", label)), label


def _class(rows: Sequence[Row], flags: set[str]) -> Row:
    samples = [row for row in rows if row["examined"]]
    if _begins_with_the_marking(samples):
        samples = samples[1:]
    marked, estimator = _marks_at_large(rows, samples, flags)
    checked = [(row["removed"] or 0, row["removed_marked"]) for row in rows if row["removed_marked"] is not None]
    if any(row["removed"] and row["removed_marked"] is None for row in rows):
        flags.add(why.REMOVED_MARKS_BLANK())
    if len({row["marked"] for row in rows}) == 1:
        checked = list(set(checked))  # Written again beside each night, as M is.
    return {
        "marked": marked,
        "examined": sum(row["examined"] for row in samples),
        "recaptured": sum(row["recaptured"] or 0 for row in samples),
        "removed": sum(removed for removed, _ in checked),
        "removed_marked": sum(among for _, among in checked),
        "estimator": estimator,
    }


def _begins_with_the_marking(samples: Sequence[Row]) -> bool:
    """The first night found no marks and marked its whole catch, and no later night marked any. It is no sample."""
    if len(samples) < 2:
        return False
    first, *later = samples
    return first["marked"] == first["examined"] and not first["recaptured"] and not any(row["marked"] for row in later)


def _marks_at_large(rows: Sequence[Row], samples: Sequence[Row], flags: set[str]) -> tuple[float, str]:
    """M, from a column that holds one M, the marks at large at each sample, or the marks given each day."""
    written = [row["marked"] or 0 for row in rows]
    beside_samples = {row["marked"] for row in samples if row["marked"]}
    if not beside_samples:
        return sum(written), "Chapman"
    in_turn = len({tuple(row[name] for name in _OCCASION) for row in rows}) > 1
    starts_unmarked = not rows[0]["recaptured"]
    new_fish = all((row["marked"] or 0) <= row["examined"] - (row["recaptured"] or 0) for row in samples)
    if len(beside_samples) == 1 and not (rows[0]["marked"] == 0 and rows[0]["examined"]):
        return beside_samples.pop(), "Chapman"
    if not in_turn and not (starts_unmarked and written == sorted(written)):
        flags.add(why.MARKS_ROWS_ADDED())
        return sum(written), "Chapman"
    if starts_unmarked and new_fish and written[0] > 0:
        written = [0, *itertools.accumulate(written)][:-1]
        flags.add(why.MARKS_DAILY())
    else:
        written = list(itertools.accumulate((row["marked"] for row in rows), lambda M, new: M if new is None else new))
        flags.add(why.MARKS_AT_LARGE())
    weighted = sum((row["examined"] or 0) * (M or 0) for row, M in zip(rows, written, strict=True))
    return weighted / sum(row["examined"] for row in samples), "Schnabel"
