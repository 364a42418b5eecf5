"""A lake-year's totals against each other, against its lake's other years, and against the region."""

import statistics
from collections.abc import Iterator
from typing import Any

import polars as pl

from walleye_cli.methods.production.inputs import ScreeningInputs
from walleye_cli.methods.screening import doubts
from walleye_cli.methods.stats.frames import totals
from walleye_cli.reasons import screening as why
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.text import figure

col = pl.col
Row = dict[str, Any]
# A slip of one digit is a factor of 10, and a lake's own changes hide part of it.
_FROM_SEVERAL_YEARS, _FROM_THE_NEAREST, _FROM_ONE_YEAR, _FROM_THE_REGION = 5.0, 2.5, 6.0, 10.0
_LAKES_FOR_A_REGION = 10
_HARVEST_THAT_MATTERS, _A_FEW_FISH, _FISH_THAT_MATTER = 0.03, 40, 500
_UNLIKELY_EXPLOITATION, _MARKS_PER_FISH_NETTED, _UNMEASURED = 0.6, 3.0, 3.0
# Clerks may stop measuring when they have this many.
_FULL_SAMPLE = 100
_CARRIED = (*LAKE_YEAR, "file", "row", "value", "adults", "area_ha", "share", "supplied")
_NAMES = {"angling": "the angling harvest", "tribal": "the tribal harvest"}


def check(lake_years: pl.DataFrame, inputs: ScreeningInputs) -> pl.DataFrame:
    """Doubts about estimates, marks, harvests and effort. `lake_years` has the adults, area and known yield of each."""
    about = lake_years.select(*LAKE_YEAR, "adults", "area_ha", "known_kg_ha")
    harvest = inputs.records.harvest.join(about, on=LAKE_YEAR).with_columns(
        share=col("yield_kg_ha") / col("known_kg_ha")
    )
    harvest = harvest.join(
        _sources(inputs.records.harvest_totals, "harvested", "fishery"), on=[*LAKE_YEAR, "fishery"], how="left"
    )
    supplied = inputs.records.abundance.filter(source="supplied").select(LAKE_YEAR)
    origins = pl.concat(
        [
            _sources(inputs.records.population_estimates.join(supplied, on=LAKE_YEAR), "adults"),
            _sources(inputs.records.mark_recapture_totals.join(supplied, on=LAKE_YEAR, how="anti"), "marked"),
        ]
    )
    estimates = about.drop_nulls("adults").join(origins, on=LAKE_YEAR, how="left").with_columns(value="adults")
    of_adults = [*_estimates(estimates, inputs), *_marks(inputs), *_exploitation(lake_years)]
    of_harvest = [*_harvests(harvest), *_effort(harvest.filter(fishery="angling"), inputs)]
    return doubts([*(row | {"kind": "population_estimates"} for row in of_adults), *of_harvest])


def _sources(records: pl.DataFrame, value: str, *by: str) -> pl.DataFrame:
    """The row with the largest value, which is where to start looking."""
    largest = records.sort(value, "file", "row", descending=True, nulls_last=True)
    return largest.unique([*LAKE_YEAR, *by], keep="first").select(*LAKE_YEAR, *by, "file", "row")


def far_from_usual(rows: pl.DataFrame, what: str) -> Iterator[Row]:
    """Rows whose `value` is far from the lake's other years or, for a lake with none, the region's per hectare."""
    rows = rows.filter(col("value") > 0).sort(LAKE_YEAR)
    per_ha = rows.drop_nulls("area_ha").group_by("wbic").agg(usual=(col("value") / col("area_ha")).median())["usual"]
    regional = statistics.median(per_ha) if len(per_ha) >= _LAKES_FOR_A_REGION else None
    lakes: dict[int, list[Row]] = {}
    for row in rows.select(pl.selectors.by_name(_CARRIED, require_all=False)).iter_rows(named=True):
        lakes.setdefault(row["wbic"], []).append(row)
    for lake in lakes.values():
        for row in lake:
            value, others = row["value"], [other["value"] for other in lake if other is not row]
            if others:
                if any(_ratio(value, other) <= _FROM_THE_NEAREST for other in others):
                    continue
                usual = statistics.geometric_mean([statistics.median_low(others), statistics.median_high(others)])
                if _ratio(value, usual) > (_FROM_SEVERAL_YEARS if others[1:] else _FROM_ONE_YEAR):
                    years = [other["year"] for other in lake if other is not row]
                    alone = "" if others[1:] else f" (only {years[0]}, so either may be wrong)"
                    yield row | {
                        "expected": usual,
                        "own": True,
                        "pair": what if alone else None,
                        "reason": why.FAR_FROM_HISTORY(what, figure(value), _about(usual) + alone),
                    }
            elif regional and row["area_ha"] and _ratio(value, usual := regional * row["area_ha"]) > _FROM_THE_REGION:
                yield row | {
                    "expected": usual,
                    "own": False,
                    "reason": why.FAR_FROM_REGION(what, figure(value), _about(usual)),
                }


def _ratio(first: float, second: float) -> float:
    return max(first / second, second / first)


def _about(value: float) -> str:
    return figure(float(f"{value:.2g}"))


def _estimates(estimates: pl.DataFrame, inputs: ScreeningInputs) -> Iterator[Row]:
    for row in far_from_usual(estimates, "the adult estimate"):
        yield row | {"factor": row["value"] / row["expected"]}
    handled = totals(inputs.sample_by_length, LAKE_YEAR, expected=col("adults"))
    for row in estimates.join(handled, on=LAKE_YEAR).filter(col("expected") > 1.5 * col("adults")).to_dicts():
        reason = why.FEWER_THAN_HANDLED(figure(row["value"]), figure(row["expected"]))
        yield row | {"reason": reason, "factor": row["value"] / row["expected"]}


def _marks(inputs: ScreeningInputs) -> Iterator[Row]:
    computed = inputs.records.abundance.filter(source="computed").select(LAKE_YEAR)
    marks = totals(inputs.records.abundance_classes.join(computed, on=LAKE_YEAR), LAKE_YEAR, value=col("marked"))
    rows = marks.join(_sources(inputs.records.mark_recapture_totals, "marked"), on=LAKE_YEAR)
    rows = rows.join(inputs.records.surveys.rename({"fish_sampled": "expected"}), on=LAKE_YEAR)
    for row in rows.filter(col("value") > _MARKS_PER_FISH_NETTED * col("expected")).to_dicts():
        reason = why.MORE_MARKS_THAN_FISH(figure(row["value"]), figure(row["expected"]))
        yield row | {"reason": reason, "factor": row["value"] / max(row["expected"], 1)}


def _with_factor(row: Row) -> Row:
    """Add what Y/P would be multiplied by if this fishery's `value` were the `expected` one."""
    return row | {"factor": row["share"] and 1 + row["share"] * (row["expected"] / row["value"] - 1)}


def _harvests(harvest: pl.DataFrame) -> Iterator[Row]:
    whole = harvest.filter("complete").with_columns(value="harvested")
    for fishery, what in _NAMES.items():
        for row in far_from_usual(whole.filter(fishery=fishery), what):
            # A few dozen fish more or fewer is an order of magnitude in a small fishery, and moves nothing.
            least = max(_HARVEST_THAT_MATTERS * row["adults"], _A_FEW_FISH) if row["adults"] else _FISH_THAT_MATTER
            # Many lakes are hardly fished, so only a lake's own years can show that a harvest is too low.
            if row["value"] - row["expected"] > least or (row["expected"] - row["value"] > least and row["own"]):
                yield _with_factor(row)
    speared = whole.filter(col("fishery") == "tribal", col("measured") > 0)
    usual = speared.select((col("value") / col("measured")).median()).item()
    if speared.height >= _LAKES_FOR_A_REGION and usual < 1.5:
        speared = speared.with_columns(expected=usual * col("measured"))
        many = (col("value") - col("expected") > _HARVEST_THAT_MATTERS * col("adults")) & (
            col("measured") < _FULL_SAMPLE
        )
        for row in speared.filter(many, col("value") > _UNMEASURED * col("expected")).to_dicts():
            yield _with_factor(row) | {"reason": why.FEW_MEASURED(figure(row["value"]), figure(row["measured"]))}


def _effort(angling: pl.DataFrame, inputs: ScreeningInputs) -> Iterator[Row]:
    computed = totals(inputs.records.creel_strata, LAKE_YEAR, value=col("effort_hours"))
    rows = inputs.records.harvest_totals.filter(fishery="angling").drop_nulls("hours")
    supplied = totals(rows, LAKE_YEAR, value=col("hours")).join(computed, on=LAKE_YEAR, how="anti")
    hours = pl.concat([computed, supplied.with_columns(supplied=True)], how="diagonal")
    for row in far_from_usual(angling.filter("complete").join(hours, on=LAKE_YEAR), "the angling effort in hours"):
        yield row | {"factor": 1.0} if row["supplied"] else _with_factor(row)


def _exploitation(lake_years: pl.DataFrame) -> Iterator[Row]:
    for row in lake_years.filter(col("known_fish") > _UNLIKELY_EXPLOITATION * col("adults")).to_dicts():
        taken, usual = row["known_fish"], 0.35 * row["adults"]
        reason = why.MOST_ADULTS_TAKEN(figure(taken), figure(row["adults"]))
        yield {"wbic": row["wbic"], "year": row["year"], "value": taken, "reason": reason, "factor": usual / taken}
