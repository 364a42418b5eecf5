"""What the retention study found, in sentences."""

from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from walleye_cli.messages import worded
from walleye_cli.reasons import plain
from walleye_cli.studies.retention.adults import Adults
from walleye_cli.studies.retention.by_age import Draws
from walleye_cli.studies.retention.life_history import SEXES
from walleye_cli.studies.retention.ranking import LEAST_LEAD, MOST_UNDERSIZE_KEPT
from walleye_cli.text import plural, year_ranges

col = pl.col
Row = dict[str, Any]
NEEDS_CATCH = "retention needs an angler_catch table: wbic, year or date, a length, and fate (kept or released)."
NEEDS_REGULATIONS = "retention needs the regulations and their years, as [[retention.regulations]] in walleye.toml."


def none_fitted(lakes: pl.DataFrame) -> str:
    wbic, reason = lakes.select("wbic", plain(col("reason"))).row(0)
    return f"retention cannot be fitted to any lake. Lake {wbic} has {reason}."


def not_fitted(name: str, reason: str) -> str:
    return f"{name} was not fitted: it has {reason}."


def rows_set_aside(name: str, rows: int) -> str:
    return (
        f"{name}: the shares leave out {plural(rows, 'creel row')}, listed under Data problems. If those are "
        "mostly released fish without a length, every share kept is too high."
    )


def of_lake(
    name: str, draws: Draws, comparison: pl.DataFrame, females: Adults, records: int, flags: str | None
) -> list[str]:
    """What was found, how sure it is and what it rests on, and then each regulation."""
    rows = comparison.sort("rank", "regulation", nulls_last=True).to_dicts()
    judged = [row for row in rows if row["rank"] is not None]
    opening = [_found(judged), _how_sure(judged)] if judged else ["no regulation can be judged."]
    ages, sizes = ([draws[sex, term].mean() for sex in SEXES] for term in ("t50", "asymptotic_length"))
    life = worded(
        "females mature at {} years and males at {}; they grow towards {cm:bare} and {cm}.",
        *(f"{value:.1f}" for value in (*ages, *sizes)),
    )
    sentences = [*opening, _rests_on(females, records, flags), *_each(rows), life]
    return [worded("{}: {message}", name, sentence) for sentence in sentences]


def _kept(row: Row) -> str:
    return f"{row['adult_female_retention']:.0%} under '{row['regulation']}'" + " (a projection)" * row["projection"]


def _range(row: Row) -> str:
    return f"{row['female_retention_least']:.0%} to {row['female_retention_most']:.0%}"


def _found(judged: Sequence[Row]) -> str:
    shares = f"Of the adult females that are caught, anglers keep {', '.join(map(_kept, judged))}."
    if len(judged) == 1:
        return f"only one regulation can be judged. {shares}"
    if judged[0]["clearly_best"]:
        return f"'{judged[0]['regulation']}' spares the most adult females, of the {len(judged)} judged. {shares}"
    return f"the data cannot say which regulation spares the most adult females. {shares}"


def _how_sure(judged: Sequence[Row]) -> str:
    first, *others = judged
    text = f"the share kept under '{first['regulation']}' could be {_range(first)}"
    if others:
        rival = min(others, key=lambda row: row["female_retention_least"])
        text += f", and under its nearest rival, '{rival['regulation']}', {_range(rival)}"
    text += ". This allows for sampling, for curves that fit badly, and for lengths that no creel shows."
    if others and not first["clearly_best"]:
        text += f" A first place must survive all three, and lead by {100 * LEAST_LEAD:.0f} points."
    if first["projection"]:
        text += (
            " The projection holds only if anglers act as they did under the other regulations, and keep no more than "
            f"{MOST_UNDERSIZE_KEPT:.0%} of newly protected fish."
        )
    return text


def _rests_on(females: Adults, records: int, flags: str | None) -> str:
    return (
        f"this rests on {plural(records, 'creel record')} of kept and released fish, and on the lengths of "
        f"{plural(round(females.fish), 'adult female')} surveyed in {year_ranges(females.years)}, taken to be the "
        "sizes that anglers catch. It leaves out how often a fish is caught, and deaths after release."
    ) + (f" Note that {flags}." if flags else "")


def _each(rows: Sequence[Row]) -> Iterator[str]:
    for row in rows:
        if row["rank"] is None:
            yield worded("'{}' cannot be judged: {message}.", row["regulation"], row["flags"])
        elif row["flags"]:
            yield worded("take care with '{}' ({}): {message}.", row["regulation"], _range(row), row["flags"])
