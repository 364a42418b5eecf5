"""Can catch rates be trusted as an index of abundance?"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.ingest.fields import HA_PER_ACRE
from walleye_cli.methods import abundance as marks
from walleye_cli.methods import catchability
from walleye_cli.methods.creel_days import Season, season_days
from walleye_cli.methods.frames import floats, joined, say
from walleye_cli.methods.statistics import line_row
from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.settings.annual import AbundanceSettings, CreelSettings, IntervalSettings
from walleye_cli.settings.studies.catchability import CatchabilitySettings
from walleye_cli.tables.abundance import ABUNDANCE
from walleye_cli.tables.columns import FISHERY, LINE, interval_of
from walleye_cli.tables.findings import FINDINGS, tabulate

col = pl.col
Row = dict[str, Any]
_NEEDS = {
    "angling": "creel interviews with caught and targeted (or totals with caught and hours), and an estimate of all "
    "fish (a second electrofishing run, or all_fish)",
    "tribal": "spearing totals with hours, and an adult estimate",
}
_MEANING = {
    "constant": "are consistent with a constant catchability, so they can serve as a rough index of abundance",
    "hyperstable": (
        "are hyperstable: they stay high as fish decline, so they hide a decline. Do not use them as an index"
    ),
    "hyperdepleted": "are hyperdepleted: they fall faster than the fish do, so as an index they exaggerate change",
    "unknown": "cannot be judged, since error in the estimates swamps the differences in density",
}
_WIDE = 0.3
_Q = Column("q", float, "Catchability: catch rate over density", "acres/hour")
_SLOPE = Column("slope", float, "Slope of ln catch rate on ln density, corrected for error; its interval is 95%")
_RATIO = Column("q_over_angling", float, "Mean q over angling's; its interval is 95%")

VERDICTS = Table(
    "catchability_verdicts",
    "Each fishery's catchability, and whether it changes with density",
    ("fishery",),
    [
        FISHERY,
        Column("lake_years", int, "Lake-years with a q above 0"),
        Column("lakes", int, "Lakes among them"),
        _Q.meaning_is("Geometric mean of q over lakes; its interval is 95%"),
        *interval_of(_Q),
        _RATIO,
        *interval_of(_RATIO),
        Column("geometric_mean_slope", float, "The published kind of slope, which scatter in q inflates"),
        Column("least_squares_slope", float, "The slope before correction"),
        Column("reliability", float, "Share of the variance in ln density that is not error"),
        _SLOPE,
        *interval_of(_SLOPE),
        Column("verdict", str, "constant, hyperstable, hyperdepleted or unknown"),
    ],
    headline=True,
)
RELATIONS = Table(
    "catchability_relations",
    "Least-squares lines between logarithms. Density is on both sides of q against density: it only describes",
    ("fishery", "response", "predictor"),
    [FISHERY, Column("response", str, "A column of `catchability`"), Column("predictor", str, "Another"), *LINE],
    headline=True,
)
TABLES = (
    FINDINGS,
    VERDICTS,
    RELATIONS,
    Table(
        "catchability",
        "Catch rate and catchability of each fishery in each lake-year",
        (*LAKE_YEAR, "fishery"),
        [
            WBIC,
            LAKE,
            YEAR,
            FISHERY,
            Column("area_acres", float, "Surface area", "acres"),
            Column("population", float, "All fish for angling; adults for spearing", "fish"),
            Column("population_se", float, "Its standard error", "fish"),
            Column("density_per_acre", float, "Their density", "fish/acre"),
            Column("hours", float, "Targeted effort", "h"),
            Column("catch_rate", float, "Catch, released fish included, per targeted hour", "fish/hour"),
            Column("catch_rate_se", float, "Its standard error", "fish/hour"),
            _Q,
            Column("q_se", float, "Its standard error", "acres/hour"),
            REASON,
            FLAGS,
        ],
        headline=True,
    ),
    Table(
        "total_abundance",
        "Fish of all sizes: supplied, or from the second electrofishing run",
        LAKE_YEAR,
        [
            WBIC,
            YEAR,
            Column("all_fish", float, "The estimate", "fish"),
            Column("all_fish_se", float, "Its standard error", "fish"),
            *ABUNDANCE.pick("source", "reason", "flags"),
        ],
        headline=True,
    ),
)


def run(
    lakes: pl.DataFrame,
    abundance: pl.DataFrame,
    marking: pl.DataFrame,
    population_estimates: pl.DataFrame,
    harvested_fish: pl.DataFrame,
    harvest_totals: pl.DataFrame,
    creel_counts: pl.DataFrame,
    creel_interviews: pl.DataFrame,
    counting: AbundanceSettings,
    creel: CreelSettings,
    assumed: IntervalSettings,
    settings: CatchabilitySettings,
) -> dict[str, pl.DataFrame]:
    speared = marks.speared_and_checked(harvested_fish, harvest_totals)
    classes = marks.join_thin_classes(
        marks.classes_from_catch(marking, speared, counting.length_classes_mm, run=2), counting.min_recaptures
    )
    supplied = population_estimates.drop_nulls("all_fish").select(
        *LAKE_YEAR, adults="all_fish", se=col("all_fish") * col("all_fish_cv")
    )
    total = marks.choose(supplied, marks.sum_classes(classes, counting.min_recaptures), counting.max_cv)

    harvest_totals = harvest_totals.with_columns(harvested=pl.coalesce("harvested", "restated"))
    reported = catchability.reported_rates(harvest_totals.filter(fishery="angling"), "caught")
    computed = catchability.angling_rates(
        creel_counts, creel_interviews, season_days(creel_counts, creel_interviews, creel.as_rules(Season))
    )
    rates = {
        "angling": (pl.concat([reported, computed.join(reported, on=LAKE_YEAR, how="anti")], how="diagonal"), total),
        "tribal": (catchability.reported_rates(harvest_totals.filter(fishery="tribal"), "harvested"), abundance),
    }
    parts = [
        rate.with_columns(fishery=pl.lit(fishery)).join(
            counted.select(*LAKE_YEAR, population="adults", population_se="adults_se"), on=LAKE_YEAR, how="left"
        )
        for fishery, (rate, counted) in rates.items()
    ]
    areas = lakes.select("wbic", lake="name", area_acres=col("area_ha") / HA_PER_ACRE)
    rows = catchability.with_catchability(
        pl.concat(parts, how="diagonal").join(areas, on="wbic", how="left")
    ).with_columns(
        reason=joined(
            say(col("population").is_null(), "no usable population estimate"),
            say(col("area_acres").is_null(), "no lake area"),
        ),
        flags=joined(
            "flags",
            say(col("catch_rate") == 0, "a catch rate of 0 has no logarithm, so it is in no regression"),
            say(
                col("population").is_not_null() & col("population_se").is_null(),
                f"a CV of {assumed.adults_cv:g} is assumed for the population",
            ),
        ),
    )
    usable = {fishery: rows.filter(col("q") > 0, fishery=fishery).sort(LAKE_YEAR) for fishery in _NEEDS}
    lacking = [
        f"{_name(fishery)} has a catch rate and a density in {found['wbic'].n_unique()} of the {settings.min_lakes} "
        f"lakes needed. It takes {_NEEDS[fishery]}."
        for fishery, found in usable.items()
        if found["wbic"].n_unique() < settings.min_lakes
    ]
    usable = {fishery: found for fishery, found in usable.items() if found["wbic"].n_unique() >= settings.min_lakes}
    if not usable:
        raise DataError(" ".join(lacking))
    verdicts, relations = list(_verdicts(usable, assumed.adults_cv, settings)), list(_relations(usable))
    return {
        "findings": tabulate("catchability", [*_reading(verdicts, relations), *lacking]),
        "catchability_verdicts": VERDICTS.from_rows(verdicts),
        "catchability_relations": RELATIONS.from_rows(relations),
        "catchability": rows,
        "total_abundance": total.rename({"adults": "all_fish", "adults_se": "all_fish_se"}),
    }


def _name(fishery: str) -> str:
    return "Angling" if fishery == "angling" else "Spearing"


def _verdicts(usable: dict[str, pl.DataFrame], assumed_cv: float, settings: CatchabilitySettings) -> Iterator[Row]:
    means = {
        f: catchability.geometric_mean_of_lakes(floats(rows["q"]), rows["wbic"].to_numpy())
        for f, rows in usable.items()
    }
    ends = ("", "_low", "_high")
    for fishery, rows in usable.items():
        mean, se, lakes = means[fishery]
        row: Row = {"fishery": fishery, "lake_years": rows.height, "lakes": lakes}
        row |= {f"q{end}": value for end, value in zip(ends, catchability.interval(mean, se, lakes), strict=True)}
        if fishery == "tribal" and "angling" in means:
            other, other_se, other_lakes = means["angling"]
            ratio = catchability.interval(mean - other, math.hypot(se, other_se), min(lakes, other_lakes))
            row |= {f"q_over_angling{end}": value for end, value in zip(ends, ratio, strict=True)}
        cv = floats((rows["population_se"] / rows["population"]).fill_null(assumed_cv))
        x, y = (np.log(floats(rows[name])) for name in ("density_per_acre", "catch_rate"))
        yield row | catchability.density_dependence(x, y, cv, rows["wbic"].to_numpy(), settings.min_reliability)


def _relations(usable: dict[str, pl.DataFrame]) -> Iterator[Row]:
    pairs = (
        ("population", "area_acres"),
        ("q", "area_acres"),
        ("catch_rate", "density_per_acre"),
        ("q", "density_per_acre"),
    )
    for fishery, rows in usable.items():
        for response, predictor in pairs:
            line = line_row(np.log(floats(rows[predictor])), np.log(floats(rows[response])))
            yield {"fishery": fishery, "response": response, "predictor": predictor} | line


def _reading(verdicts: list[Row], relations: list[Row]) -> Iterator[str]:
    for row in verdicts:
        name, meaning = _name(row["fishery"]), _MEANING[row["verdict"]]
        if "slope" not in row:
            yield f"{name} catch rates {meaning}."
        else:
            if row["verdict"] == "constant" and row["slope_high"] - row["slope_low"] > 2 * _WIDE:
                meaning = (
                    "show no clear departure from a constant catchability, but are too scattered to trust as an index"
                )
            yield (
                f"{name} catch rates {meaning} (slope {row['slope']:.2f}, 95% interval {row['slope_low']:.2f} to "
                f"{row['slope_high']:.2f}; {row['lakes']} lakes)."
            )
        for line in relations:
            if (line["fishery"], line["predictor"]) == (row["fishery"], "area_acres") and "slope" in line:
                what, even = (
                    (f"{name} catchability", 0)
                    if line["response"] == "q"
                    else (f"the density of {'all fish' if name == 'Angling' else 'adults'}", 1)
                )
                change = (
                    "rises"
                    if line["slope_low"] > even
                    else "falls"
                    if line["slope_high"] < even
                    else "does not clearly change"
                )
                yield f"{what[0].upper()}{what[1:]} {change} with lake area."
        if "q_over_angling" in row:
            yield (
                f"An hour of spearing is {row['q_over_angling']:,.0f} times as efficient as an hour of angling (95% "
                f"interval {row['q_over_angling_low']:,.0f} to {row['q_over_angling_high']:,.0f})."
            )
