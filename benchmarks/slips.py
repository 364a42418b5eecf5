"""Typing slips planted in simulated exports: how many of those that move Y/P are set aside or flagged."""

import argparse
import itertools
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from benchmarks.support import Run
from walleye_cli.messages import SEPARATOR
from walleye_cli.reasons import Reason, screening
from walleye_cli.simulate.region import Plan, Region
from walleye_cli.workflow.start.new_folders import write_files

MATTERS = 0.25
KINDS = ("unknown code", "age 0", "extra digit", "dropped digit", "slipped decimal", "swapped digits", "WBIC")
_CHANCES = (0.3, 0.05, 0.17, 0.12, 0.16, 0.1, 0.1)
_CODES = ("99", "999", "9999", "-9")
_LARGE_INCHES = 18
_TOTALS_EVERY = 4
_SURVEY = "survey_year"  # Never exported. A creel's winter rows belong to the year before their date.
_MEASURES = {
    "survey_fish": ("length_in", "count"),
    "survey_fish_without_marks": ("length_in", "count"),
    "aged_fish": ("length_in", "age"),
    "weighed_fish": ("length_in", "weight_g"),
    "angled_fish": ("length_in",),
    "speared_fish": ("length_in",),
    "spearing": ("speared", "hours"),
    "creel_counts": ("anglers", "day_hours"),
    "creel_interviews": ("party_size", "hours", "kept", "caught"),
    "creel_totals": ("harvested", "se"),
    "population_estimates": ("adults", "cv"),
    "mark_recapture_totals": ("marked", "examined", "recaptured"),
}
_TARGETS = {"age 0": [("aged_fish", "age")], "WBIC": [("spearing", "wbic")]}
_ANY_MEASURE = [(table, column) for table, columns in _MEASURES.items() for column in columns]

Tables = dict[str, pl.DataFrame]
LakeYears = dict[tuple[int, int], dict[str, Any]]


@dataclass(frozen=True)
class Slip:
    kind: str
    wbic: int
    year: int
    table: str
    column: str
    rows: list[int]
    was: list[str]
    typed: str


@dataclass(frozen=True)
class Outcome:
    """A slip that still moves Y/P is "flagged" or "missed", even if its row was set aside."""

    slip: Slip
    verdict: str
    clean: float
    slipped: float | None


@dataclass(frozen=True)
class Figures:
    outcomes: list[Outcome]
    clean_lake_years: int
    clean_flagged: int

    def counts(self, kind: str | None = None) -> dict[str, int]:
        found = Counter(one.verdict for one in self.outcomes if kind in (None, one.slip.kind))
        return {
            "planted": found.total(),
            "set aside": found["set aside"],
            "moved": found["flagged"] + found["missed"],
            "flagged": found["flagged"],
            "missed": found["missed"],
        }

    @property
    def caught(self) -> float:
        """Of the slips that moved Y/P. It understates, since one that was set aside might have moved it."""
        counts = self.counts()
        return 1 - counts["missed"] / max(counts["moved"], 1)

    @property
    def caught_with_set_aside(self) -> float:
        """It overstates, since many that were set aside would have been harmless."""
        counts = self.counts()
        return 1 - counts["missed"] / max(counts["moved"] + counts["set aside"], 1)

    @property
    def false_alarms(self) -> float:
        return self.clean_flagged / self.clean_lake_years


def _exports(region: Region) -> Tables:
    """The tables that slips go into, with every cell as the text that a clerk would type."""
    tables = {
        name: pl.concat(
            [frame.with_columns(pl.lit(year).alias(_SURVEY)) for year, frame in parts], how="vertical_relaxed"
        )
        for name, parts in region.exports.items()
        if name in _MEASURES
    }
    by_totals = pl.col("wbic").is_in([lake.wbic for lake in region.lakes[1::_TOTALS_EVERY]])
    fish = tables["survey_fish"].filter(by_totals)
    tables["survey_fish"] = tables["survey_fish"].filter(~by_totals)
    tables["survey_fish_without_marks"] = fish.drop("mark_given", "mark_found")
    count, first_run = pl.col("count"), pl.col("run") == 1
    tables["mark_recapture_totals"] = (
        fish.filter((pl.col("sex") != "U") | (pl.col("length_in") >= 15))
        .group_by("wbic", _SURVEY, maintain_order=True)
        .agg(
            year=pl.col(_SURVEY).first(),
            marked=count.filter(pl.col("run").is_null(), pl.col("mark_given") == "Y").sum(),
            examined=count.filter(first_run).sum(),
            recaptured=count.filter(first_run, pl.col("mark_found") == "Y").sum(),
        )
    )
    return {
        name: table.with_columns(pl.col("wbic", *_MEASURES[name]).cast(pl.String).str.strip_suffix(".0"))
        for name, table in tables.items()
    }


def _swaps(text: str) -> list[str]:
    places = [place for place, letter in enumerate(text) if letter.isdigit()]
    return [text[:i] + text[j] + text[i + 1 : j] + text[i] + text[j + 1 :] for i, j in itertools.pairwise(places)]


def _mistypings(kind: str, text: str) -> list[str]:
    """What a slip of this kind can make of a cell, leaving out what reads as the same number."""
    digits = [place for place, letter in enumerate(text) if letter.isdigit()]
    whole = len(text.partition(".")[0])
    match kind:
        case "unknown code":
            typed = list(_CODES)
        case "age 0":
            typed = ["0"]
        case "extra digit":  # A key struck twice, or a nought too many.
            typed = [text[: i + 1] + text[i:] for i in range(whole)] + [text[:whole] + "0" + text[whole:]]
        case "dropped digit":
            typed = [text[:i] + text[i + 1 :] for i in digits if len(digits) > 1]
        case "slipped decimal":
            typed = [f"{float(text) * factor:.10g}" for factor in (0.1, 10) if "." in text]
        case "swapped digits":
            typed = _swaps(text)
        case _:
            changed = [text[:i] + digit + text[i + 1 :] for i in digits for digit in "0123456789"]
            typed = [wbic for wbic in changed + _swaps(text) * 10 if wbic[0] != "0"]  # Swaps are few, but as common.
    return [one for one in typed if float(one) != float(text)]


def _pick(options: Sequence[Any], rng: np.random.Generator) -> Any:
    return options[rng.integers(len(options))]


def _draw(own: Tables, lakes: set[str], rng: np.random.Generator) -> Slip:
    """One slip in one lake's rows. The kind, column and year are drawn before the row, so small tables get a share."""
    while True:
        kind = str(rng.choice(KINDS, p=_CHANCES))
        for _ in range(20):
            table, column = _pick(_TARGETS.get(kind, _ANY_MEASURE), rng)
            if table not in own:
                continue
            rows = own[table]
            if kind == "age 0":
                rows = rows.filter(pl.col("length_in").cast(float) >= _LARGE_INCHES)
            if rows.is_empty():
                continue
            year = _pick(rows[_SURVEY].unique().sort().to_list(), rng)
            rows = rows.filter(pl.col(_SURVEY) == year)
            count = 1
            if kind in ("unknown code", "age 0", "WBIC") and rng.random() < 0.5:
                count = rows.height if kind == "WBIC" else min(int(rng.integers(2, 7)), rows.height)
            rows = rows[np.sort(rng.choice(rows.height, count, replace=False))]
            was = rows[column].to_list()
            if typed := [one for one in _mistypings(kind, was[0]) if kind != "WBIC" or one not in lakes]:
                return Slip(
                    kind, int(rows["wbic"][0]), year, table, column, rows["index"].to_list(), was, _pick(typed, rng)
                )


def _by_lake(tables: Tables, assessed: LakeYears) -> Iterator[Tables]:
    """Each lake's rows in the years that have a Y/P to move, with their places in the whole table."""
    indexed = {name: table.with_row_index() for name, table in tables.items()}
    for wbic in sorted({wbic for wbic, _ in assessed}):
        years = [year for lake, year in assessed if lake == wbic]
        own = (pl.col("wbic") == str(wbic)) & pl.col(_SURVEY).is_in(years)
        yield {name: table.filter(own) for name, table in indexed.items()}


def _run(folder: Path, fixed: dict[str, bytes], tables: Tables, slips: Sequence[Slip] = ()) -> Run:
    tables = dict(tables)
    for slip in slips:
        table = tables[slip.table]
        tables[slip.table] = table.with_columns(table[slip.column].clone().scatter(slip.rows, slip.typed))
    typed = {f"{name}.csv": table.drop(_SURVEY).write_csv().encode() for name, table in tables.items()}
    write_files(folder / "data", fixed | typed)
    return Run(folder / "data", folder / "results", until="status")


def _lake_years(run: Run) -> LakeYears:
    return {(row["wbic"], row["year"]): row for row in run["lake_years"].to_dicts()}


def _codes(row: dict[str, Any]) -> set[str]:
    """Messages are compared by code: an old sentence with another count in it tells the user nothing."""
    return {code for name in ("flag_codes", "reason_codes") if row.get(name) for code in row[name].split(SEPARATOR)}


def _set_aside(run: Run) -> set[tuple[str, int]]:
    return set(run["set_aside"].select("file", "row").rows())


def _judge(slip: Slip, before: LakeYears, after: LakeYears, aside: set[tuple[str, int]]) -> Outcome:
    clean, slipped = before[slip.wbic, slip.year], after.get((slip.wbic, slip.year), {})
    was, now = clean["y_over_p"], slipped.get("y_over_p")
    if now is None or not abs(now - was) <= MATTERS * abs(was):
        verdict = "flagged" if _codes(slipped) - _codes(clean) else "missed"
    else:
        # A spreadsheet counts from 1, and the header is its first row.
        verdict = "set aside" if any((f"{slip.table}.csv", row + 2) in aside for row in slip.rows) else "harmless"
    return Outcome(slip, verdict, was, now)


def measure(seed: int = 1, lakes: int = 60, rounds: int = 8) -> Figures:
    """Each round plants one slip in each lake, so that the rest of the lake's history stays clean."""
    plan = Plan(seed, lakes, years=16, surveyed=0.25, creel_worked_up=0.3, estimate_supplied=0.2, studies=False)
    region, rng = Region.simulate(plan), np.random.default_rng(seed)
    tables = _exports(region)
    for name in tables:
        region.exports.pop(name, None)
    fixed, wbics = region.files(), {str(lake.wbic) for lake in region.lakes}
    outcomes = []
    with tempfile.TemporaryDirectory() as folder:
        clean = _run(Path(folder, "clean"), fixed, tables)
        assessed = {key: row for key, row in _lake_years(clean).items() if row["y_over_p"] is not None}
        by_lake = list(_by_lake(tables, assessed))
        for number in range(rounds):
            slips = [_draw(own, wbics, rng) for own in by_lake]
            run = _run(Path(folder, str(number)), fixed, tables, slips)
            after, aside = _lake_years(run), _set_aside(run) - _set_aside(clean)
            outcomes += [_judge(slip, assessed, after, aside) for slip in slips]
    screened = {reason.code for reason in vars(screening).values() if isinstance(reason, Reason)}
    return Figures(outcomes, len(assessed), sum(bool(_codes(row) & screened) for row in assessed.values()))


def _describe(miss: Outcome) -> str:
    slip, now = miss.slip, "lost" if miss.slipped is None else f"{miss.slipped:.2f}"
    return (
        f"{slip.wbic} {slip.year} {slip.table}.{slip.column}, {slip.kind}: "
        f"{', '.join(slip.was)} typed as {slip.typed}; Y/P {miss.clean:.2f} -> {now}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--lakes", type=int, default=60)
    parser.add_argument("--rounds", type=int, default=8)
    parser.add_argument("--misses", action="store_true", help="list the slips that were missed, with their values")
    options = parser.parse_args()
    figures = measure(options.seed, options.lakes, options.rounds)
    print(f"{'slip':16}" + "".join(f"{name:>10}" for name in figures.counts()))
    for kind in (*KINDS, None):
        print(f"{kind or 'all':16}" + "".join(f"{count:10}" for count in figures.counts(kind).values()))
    print(f"\nCaught, of those that moved Y/P by over {MATTERS:.0%}: {figures.caught:.1%}")
    print(f"Caught, counting those set aside: {figures.caught_with_set_aside:.1%}")
    print(
        f"Clean lake-years flagged: {figures.clean_flagged} of {figures.clean_lake_years}, {figures.false_alarms:.1%}"
    )
    if options.misses:
        print("", *sorted(_describe(one) for one in figures.outcomes if one.verdict == "missed"), sep="\n")


if __name__ == "__main__":
    main()
