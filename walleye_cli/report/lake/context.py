"""What the agency has done and decided on a lake, in public words: stockings, the rule, the legal safe harvest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from walleye_cli.closures import closes
from walleye_cli.report.units import Units

col = pl.col
_STOCKED_YEARS, _LONGEST_RULE, _LONGEST_STAGES = 10, 200, 90


class ContextTables(NamedTuple):
    """The optional inputs. A run stored by an earlier release has none of them."""

    stockings: pl.DataFrame | None = None
    regulations: pl.DataFrame | None = None
    safe_harvests: pl.DataFrame | None = None


@dataclass(frozen=True)
class SafeHarvest:
    """The legal figure for the season `year`. `figure` is as printed, such as "1,250"."""

    year: int
    figure: str
    sentence: str


@dataclass(frozen=True)
class Context:
    """Each part is None where the agency supplied nothing for the lake, which does not mean that there was nothing.

    `closures` has a sentence for each record that bars harvest in the plan's season.
    """

    stocking: str | None
    regulation: str | None
    safe_harvest: SafeHarvest | None
    closures: Sequence[str] = ()

    @property
    def sentences(self) -> list[str]:
        legal = self.safe_harvest.sentence if self.safe_harvest else None
        return [sentence for sentence in (legal, self.regulation, self.stocking) if sentence]


def of(tables: ContextTables, wbic: int, year: int, units: Units) -> Context:
    """The context of one lake for the plan's `year`. Records of later years are left out."""

    def known(table: pl.DataFrame | None) -> list[dict[str, Any]]:
        return [] if table is None else table.filter(col("wbic") == wbic, col("year").fill_null(0) <= year).to_dicts()

    rules, legal = known(tables.regulations), _safe_harvest(known(tables.safe_harvests), year)
    closures = list(filter(None, [_closure(rules, year, units)]))
    if legal and legal.year == year and legal.figure == "0":
        closures.append(legal.sentence)
    return Context(_stocking(known(tables.stockings), year), _regulation(rules, year, units), legal, closures)


def _stocking(rows: list[dict[str, Any]], year: int) -> str | None:
    """Fry and fingerlings survive so differently that they are never added together."""
    rows = [row for row in rows if row["stocked"]]
    if not rows:
        return None
    last = max(row["year"] for row in rows)
    by_stage: dict[str, int] = {}
    for row in rows:
        if row["year"] == last:
            stage = " ".join((row["life_stage"] or "walleye").lower().split())
            stage += "s" * stage.endswith(("fingerling", "yearling", "adult"))
            by_stage[stage] = by_stage.get(stage, 0) + row["stocked"]
    released = " and ".join(f"{fish:,} {stage}" for stage, fish in sorted(by_stage.items()))
    first = year - _STOCKED_YEARS + 1
    times = len({row["year"] for row in rows if row["year"] >= first})
    often = f" Stockings are on record in {times} of the years {first} to {year}." if times > 1 else ""
    return f"Last stocking on record: {_cut(released, _LONGEST_STAGES)} in {last}.{often}"


def _in_force(rows: list[dict[str, Any]], year: int) -> list[dict[str, Any]]:
    """The newest rule that has begun and not ended. Several rows of one year are parts of one rule."""
    standing = [row for row in rows if row["last_year"] is None or row["last_year"] >= year]
    newest = max((row["year"] or 0 for row in standing), default=0)
    return [row for row in standing if (row["year"] or 0) == newest]


def _regulation(rows: list[dict[str, Any]], year: int, units: Units) -> str | None:
    if not (rule := _in_force(rows, year)):
        return None
    parts = dict.fromkeys(_rule(row, units) for row in rule)
    when = f"on record from {rule[0]['year']}" if rule[0]["year"] else "on record (undated)"
    return f"Angling rule {when}: {_cut('; '.join(parts), _LONGEST_RULE)}."


def _closure(rows: list[dict[str, Any]], year: int, units: Units) -> str | None:
    """An angling rule binds only anglers. A closure that a later rule replaced does not return when that rule ends."""
    rule = _in_force(rows, year)
    if not rule or any((row["year"] or 0) > (rule[0]["year"] or 0) for row in rows):
        return None
    words = "; ".join(row["regulation"] or "" for row in rule)
    if not closes(words, [row["bag_limit"] for row in rule if row["bag_limit"] is not None], year):
        return None
    return f"Anglers may keep no walleye here in {year}. {_regulation(rule, year, units)}"


def _rule(row: Mapping[str, Any], units: Units) -> str:
    """The agency's own words, and any limit from another column that they do not already speak of."""
    words, minimum, bag = (row["regulation"] or "").rstrip(". "), row["minimum_length_mm"], row["bag_limit"]
    parts = [words] if words else []
    if minimum is not None and "min" not in words.lower():
        parts.append(f"minimum length {units.mm(round(minimum))}" if minimum else "no minimum length")
    if bag is not None and "bag" not in words.lower():
        parts.append(f"daily bag limit {bag}")
    return ", ".join(parts)


def _safe_harvest(rows: list[dict[str, Any]], year: int) -> SafeHarvest | None:
    """The newest figure. If the records disagree on it, each is given."""
    if not rows:
        return None
    newest = max(row["year"] for row in rows)
    figures = sorted({row["safe_harvest"] for row in rows if row["year"] == newest})
    figure = " or ".join(f"{fish:,.0f}" for fish in figures[:3])
    stated = f"{figure} fish" + " (the records differ)" * (len(figures) > 1)
    if newest == year:
        return SafeHarvest(newest, figure, f"The legal safe harvest for {year} is {stated}.")
    sentence = f"The legal safe harvest for {newest} was {stated}; that for {year} is not in these records."
    return SafeHarvest(newest, figure, sentence)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
