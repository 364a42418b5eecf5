"""What the retention study found, in sentences."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.reasons import plain
from walleye_cli.studies.retention.by_age import Draws
from walleye_cli.studies.retention.life_history import SEXES

col = pl.col
NEEDS_CATCH = "retention needs an angler_catch table: wbic, year or date, a length, and fate (kept or released)."
NEEDS_REGULATIONS = "retention needs the regulations and their years, as [[retention.regulations]] in walleye.toml."


def none_fitted(lakes: pl.DataFrame) -> str:
    wbic, reason = lakes.select("wbic", plain(col("reason"))).row(0)
    return f"retention cannot be fitted to any lake. Lake {wbic} has {reason}."


def not_fitted(name: str, reason: str) -> str:
    return f"{name} was not fitted: it has {reason}."


def of_lake(name: str, draws: Draws, comparison: pl.DataFrame, flags: str | None) -> list[str]:
    reading = _reading(draws, comparison.with_columns(plain(col("flags").cast(pl.String))))
    return [f"{name}: {sentence}" for sentence in (*reading, *([f"{flags}."] if flags else []))]


def _reading(draws: Draws, comparison: pl.DataFrame) -> Iterator[str]:
    ages, sizes = ([draws[sex, name].mean() for sex in SEXES] for name in ("t50", "asymptotic_length"))
    yield "females mature at {:.1f} years and males at {:.1f}; they grow towards {:.0f} and {:.0f} cm.".format(
        *ages, *sizes
    )
    for row in comparison.sort("rank", "regulation", nulls_last=True).iter_rows(named=True):
        if row["rank"] is None:
            yield f"'{row['regulation']}' cannot be judged: {row['flags']}."
            continue
        kept, low, high = (row[f"adult_female_retention{end}"] for end in ("", "_low", "_high"))
        best = ", the lowest of those compared" if row["rank"] == 1 and comparison.height > 1 else ""
        caution = f" This is a projection: {row['flags']}." if row["projection"] else ""
        yield (
            f"under '{row['regulation']}', a caught adult female is kept {kept:.0%} of the time ({low:.0%} to "
            f"{high:.0%}){best}.{caution}"
        )
