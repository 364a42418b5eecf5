"""What a long-term lake's years say, and what the data lacks, in sentences."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.methods.statistics import ALPHA
from walleye_cli.reasons import plain
from walleye_cli.studies.long_term.relations import DENSITY, EI, EP, P, Row
from walleye_cli.text import listing, p_value

col = pl.col
_SERIES = {"biomass_kg_ha": "biomass", P: "production", "p_over_b": "P/B", "harvest_kg_ha": "harvest", EP: "Ep"}


def reading(name: str, rows: pl.DataFrame, found: dict[str, list[Row]], regulation_year: int | None) -> list[str]:
    return [f"{name}: {clause}" for clause in _clauses(rows, found, regulation_year)]


def _clauses(rows: pl.DataFrame, found: dict[str, list[Row]], regulation_year: int | None) -> Iterator[str]:
    def first(table: str, **where: Any) -> Row:
        return next((row for row in found[table] if where.items() <= row.items()), {})

    def direction(response: str, predictor: str) -> str:
        fit = first("long_term_relations", response=response, predictor=predictor, period="all")
        if fit.get("p_value") is None:
            return "cannot be related to"
        return (
            "shows no clear relation to"
            if fit["p_value"] >= ALPHA
            else "rises with"
            if fit["slope"] > 0
            else "falls with"
        )

    made, taken = rows[P].drop_nulls().to_numpy(), rows[EP].drop_nulls()
    yield (
        f"over {len(made)} years, production was {made.min():.1f} to {made.max():.1f} kg/ha. Anglers took more than "
        f"all of it in {(taken > 100).sum()} of the {len(taken)} years with a creel."
    )
    if limit := first("long_term_limit"):
        at, low, high = limit.values()
        interval = (
            "the relation is too weak to bound this" if low is None else f"95% interval {low:.0f}% to {high:.0f}%"
        )
        yield f"on average, taking {at:.0f}% of adults by number takes all production ({interval})."
    else:
        yield "exploitation by production does not rise with exploitation by number, so no limit follows."
    if (bend := first("long_term_breakpoints", response=P, predictor=EP)) and bend["p_value"] < ALPHA:
        yield (
            f"production's relation to Ep bends at an Ep of {bend['breakpoint']:.0f}% ({bend['breakpoint_low']:.0f}% "
            f"to {bend['breakpoint_high']:.0f}%; {p_value(bend['p_value'])})."
        )
    else:
        yield (
            f"there is no clear breakpoint. Production {direction(P, EP)} Ep, which has production as its denominator."
        )
    yield f"production {direction(P, EI)} exploitation by number, and {direction(P, DENSITY)} adult density."
    if (anova := first("long_term_classes", response=P))["p_value"] is not None:
        yield (
            f"mean production {'differs' if anova['p_value'] < ALPHA else 'does not clearly differ'} among the "
            f"classes of exploitation ({p_value(anova['p_value'])})."
        )
    last_lags = {row["response"]: row["p_value"] for row in found["long_term_autocorrelation"]}
    if related := [_SERIES[name] for name, p in last_lags.items() if p < ALPHA]:
        yield (
            f"successive years are alike in {listing(related)} (Ljung-Box), so p-values that involve them "
            "are too small."
        )
    yield (
        f"juvenile growth {direction('juvenile_growth', DENSITY)} adult density. Allowing for density, it "
        f"{direction('juvenile_growth_residual', 'year')} time."
    )
    if regulation_year is None:
        yield "set long_term.regulation_year to compare the years before and after a change of regulation."


def too_little(years: pl.DataFrame, needed: int) -> DataError:
    wanted = f"long_term needs a lake with {needed} years of adult estimates, age-0 estimates and aged creel fish"
    if years.is_empty():
        return DataError(f"{wanted}. No harvested fish has an age.")
    best = years.group_by("wbic").agg(
        good=col("reason").is_null().sum(), why=plain(col("reason")).drop_nulls().mode().min()
    )
    wbic, good, why = best.sort(-col("good").cast(pl.Int64), "wbic").row(0)
    return DataError(
        f"{wanted}. The nearest is lake {wbic}, with {good}{f'; its other years mostly have {why}' if why else ''}."
    )
