"""What the habitat study found, in sentences."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.methods.statistics import ALPHA
from walleye_cli.reasons import plain
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.studies.habitat.safe_harvest import Assessment, FitRules
from walleye_cli.text import percent

col = pl.col


def no_habitat(years: pl.DataFrame) -> str:
    """Why the study cannot run, when no lake-year has habitat."""
    first = years.sort(LAKE_YEAR).select("wbic", plain(col("reason")))
    example = " Lake {} has {}.".format(*first.row(0)) if first.height else ""
    return (
        "habitat needs a habitat_series, or secchi_readings and water_temperatures with a lake's latitude "
        f"and depth.{example}"
    )


def of_lake(name: str, habitat_years: pl.DataFrame, found: Assessment, rules: FitRules) -> list[str]:
    return [f"{name}: {sentence}" for sentence in (*_habitat(habitat_years), *_safe_harvest(found, rules))]


def _habitat(years: pl.DataFrame) -> Iterator[str]:
    if (means := years.select("year", "thermal_optical_mean").drop_nulls()).height:
        (first, was), (last, now) = means.row(0), means.row(-1)
        yield (
            f"thermal-optical habitat was {was:.1%} of the bottom in {first} and {now:.1%} in {last} "
            "(three-year means)."
        )
    if (unknown := years.drop_nulls("reason")).height:
        yield (
            f"habitat is unknown in {unknown.height} of {years.height} years; in {unknown['year'][-1]}, "
            f"{unknown['reason'][-1]}."
        )
    if flagged := years["flags"].count():
        yield f"habitat carries a caution in {flagged} years; see the flags of habitat_years."


def _safe_harvest(found: Assessment, rules: FitRules) -> Iterator[str]:
    if found.models is None:
        yield (
            f"no safe harvest. The model needs {rules.min_years} varied years with habitat, a population, a total "
            f"kill and the next year's population (a stock_series table), and has {found.steps}."
        )
        return
    model = found.models.filter("chosen").row(0, named=True)
    if found.edge is None:
        yield "no safe harvest. In the fitted model, habitat puts no ceiling on the population, so it has no edge."
        return
    latest = found.edge.latest.row(0, named=True)
    yield (
        f"for the habitat of {latest['year']}, the largest safe kill is {latest['safe_harvest']:,.0f} fish a year "
        f"({percent(rules.level)} interval {latest['safe_harvest_low']:,.0f} to "
        f"{latest['safe_harvest_high']:,.0f}), from a "
        f"population of {latest['safe_population']:,.0f}. That is the edge, not a target: a smaller population "
        "cannot bear it."
    )
    judged = found.edge.years.drop_nulls("standing")
    over = judged.filter(col("standing").is_in(["over", "clearly over"]))
    yield (
        f"the kill was above the safe harvest in {over.height} of {judged.height} years, and the population fell "
        f"after {(over['next_year_change'] < 0).sum()} of those."
    )
    if found.models.height > 1:
        yield (
            f"the model {'with' if model['model'] == 'predators' else 'without'} predators has the lower AIC, "
            "and is used."
        )
    for test, fault in (("shapiro_p", "not normal"), ("ljung_box_p", "correlated from year to year")):
        if (model[test] or 1) < ALPHA:
            yield f"the model's errors are {fault}, so its intervals may be too narrow."
