"""What a long-term lake's years say, and what the data lacks, in sentences."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.messages import printed, read, run_together, worded
from walleye_cli.methods.stats.lines import ALPHA, complete_pairs
from walleye_cli.studies.long_term import reasons
from walleye_cli.studies.long_term.relations import DENSITY, EI, EP, LIMIT, PREVIOUS, Lake, P, Row
from walleye_cli.text import listing, year_ranges

col = pl.col
Found = dict[str, list[Row]]
_SERIES = {
    "biomass_kg_ha": "biomass",
    P: "production",
    "p_over_b": "turnover (P/B)",
    "harvest_kg_ha": "harvest",
    EP: "the share of production taken",
}


def reading(name: str, lake: Lake, found: Found) -> list[str]:
    """What was found, how sure it is and what it rests on, and then the lesser results."""
    limit = _first(found, "long_term_limit")
    opening = (_found(lake, limit), _how_sure(lake, limit), _rests_on(lake))
    return [worded("{}: {message}", name, text) for text in (*map(run_together, opening), *_relations(lake, found))]


def _first(found: Found, table: str, **where: Any) -> Row:
    return next((row for row in found[table] if where.items() <= row.items()), {})


def _bounded(limit: Row) -> bool:
    return limit.get("wider_low") is not None


def _extrapolated(limit: Row) -> bool:
    return any(flag.code == reasons.EXTRAPOLATED.code for flag in read(limit["flags"]))


def _years(lake: Lake, chosen: np.ndarray) -> str:
    return year_ranges(lake.rows["year"].filter(chosen))


def _found(lake: Lake, limit: Row) -> Iterator[str]:
    made, taken = lake.rows[P].drop_nulls().to_numpy(), lake.rows[EP].drop_nulls()
    ranged = len(made), f"{made.min():.1f}", f"{made.max():.1f}"
    yield worded(
        "over {} years, production (the weight that the fish grew) was {kg/ha:bare} to {kg/ha} a year.", *ranged
    )
    if len(taken):
        yield f"The harvest was more than that in {(taken > 100).sum()} of the {len(taken)} years in which it is known."
    else:
        yield "The whole harvest is not known in any of them."
    if not _bounded(limit):
        yield "These years cannot say what share of the adults can be taken before the harvest passes production."
    elif _extrapolated(limit):
        yield f"By extrapolation only, taking {limit[LIMIT]:.0f}% of the adults would take all production."
    else:
        yield f"On average, taking {limit[LIMIT]:.0f}% of the adults takes all production."


def _how_sure(lake: Lake, limit: Row) -> Iterator[str]:
    seen = complete_pairs(lake[EI], lake[EP])[0]
    span = f"The years saw {seen.min():.1f}% to {seen.max():.1f}% of the adults taken" if len(seen) else ""
    if not _bounded(limit):
        yield "no such share is given, since the share of production taken does not clearly rise to 100% with it."
        yield f"{span}." if span else "The table of years says what each one lacks."
    else:
        yield f"the 95% interval of that share is {limit['wider_low']:.0f}% to {limit['wider_high']:.0f}%."
        if _extrapolated(limit):
            yield f"{span}, so it is untested: the interval holds only if the line stays straight beyond them."
        else:
            yield f"{span}. The interval covers the scatter of the years, and no error that they all share."
    if (limited := lake.flagged(reasons.SIZE_LIMITED)).any():
        yield (
            f"In {_years(lake, limited)} the creel lacks the youngest adults, as under a size limit, so biomass may "
            "be far too high there, and production and the share of it taken are unreliable."
        )
        if _bounded(rest := Lake(lake.rows.filter(~limited), lake.rules).limit()):
            yield (
                f"The other years alone give {rest[LIMIT]:.0f}% of the adults ({rest['wider_low']:.0f}% to "
                f"{rest['wider_high']:.0f}%{', an extrapolation' * _extrapolated(rest)})."
            )


def _rests_on(lake: Lake) -> Iterator[str]:
    yield (
        "this rests on each year's estimates of adults and of age-0 fish, on the sampled ages and weights being "
        "those of the lake, and on a full count of the harvest of all fisheries."
    )
    if (alone := lake.flagged(reasons.ANGLING_ONLY)).any():
        yield (
            f"There is no spearing data for {_years(lake, alone)}, so the harvest there is a lower bound; set "
            "harvest.tribal_fishery = false if there is no such fishery."
        )
    if (untotalled := lake.flagged(reasons.NO_CREEL_TOTAL)).any():
        yield f"With no angling total for {_years(lake, untotalled)}, the measured fish are taken to be all there were."
    if (lacking := np.isnan(lake[EP])).any():
        yield f"The comparison leaves out {_years(lake, lacking)}; the table of years says why."


def _direction(found: Found, response: str, predictor: str) -> str:
    fit = _first(found, "long_term_relations", response=response, predictor=predictor, period="all")
    if fit["adjusted_p_value"] is None:
        return "cannot be related to"
    if fit["adjusted_p_value"] >= ALPHA:
        return "shows no clear relation to"
    return "rises with" if fit["slope"] > 0 else "falls with"


def _bend(lake: Lake, bend: Row) -> str:
    against = "production against the share of it taken (Ep)"
    if not bend:
        return f"too few years differ to look for a breakpoint in {against}."
    if bend["p_value"] >= ALPHA:
        return f"there is no clear breakpoint in {against}."
    where = (
        f"{against} bends at an Ep of {bend['breakpoint']:.0f}% ({bend['breakpoint_low']:.0f}% to "
        f"{bend['breakpoint_high']:.0f}%)"
    )
    if bend["slope_after"] >= min(bend["slope_before"], 0):
        return f"{where}, but it flattens, as dividing by production alone makes it do. That shows no threshold."
    if 0 < lake.flagged(reasons.SIZE_LIMITED).mean() < 1:
        return f"{where}, but that cannot be told from the change in the sizes that the creel holds."
    return f"{where}, and falls more steeply beyond it."


def _relations(lake: Lake, found: Found) -> Iterator[str]:
    yield (
        f"production {_direction(found, P, PREVIOUS)} the share of adults taken the year before. A relation would "
        "not show cause, and an effect can be too small for these years to show."
    )
    yield _bend(lake, _first(found, "long_term_breakpoints", response=P, predictor=EP))
    yield (
        "production is computed from the adult estimate, and Ep is the harvest divided by it. So its relations to the "
        "same year's density and exploitation, and its differences among classes of Ep, cannot show an effect of "
        "fishing."
    )
    last_lags = {row["response"]: row["p_value"] for row in found["long_term_autocorrelation"]}
    if related := [_SERIES[name] for name, p in last_lags.items() if p < ALPHA]:
        yield (
            f"successive years are related in {listing(related)}, so they are weaker evidence than as many separate "
            "years would be. In the tables, the columns marked adjusted allow for that."
        )
    yield (
        f"juvenile growth {_direction(found, 'juvenile_growth', DENSITY)} adult density. Allowing for density, it "
        f"{_direction(found, 'juvenile_growth_residual', 'year')} time."
    )
    if lake.rules.regulation_year is None:
        yield "set long_term.regulation_year to compare the years before and after a change of regulation."


def too_little(years: pl.DataFrame, needed: int) -> DataError:
    wanted = f"long_term needs a lake with {needed} years of adult estimates, age-0 estimates and aged creel fish"
    if years.is_empty():
        return DataError(f"{wanted}. No harvested fish has an age.")
    best = years.group_by("wbic").agg(good=col("reason").is_null().sum(), why=col("reason").drop_nulls().mode().min())
    wbic, good, why = best.sort(-col("good").cast(pl.Int64), "wbic").row(0)
    others = f"; its other years mostly have {printed(why)}" if why else ""
    return DataError(f"{wanted}. The nearest is lake {wbic}, with {good}{others}.")
