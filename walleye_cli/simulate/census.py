"""A research lake with a compulsory creel, where fishing swings widely and a size limit comes late."""

import dataclasses
from collections import defaultdict

import numpy as np
import polars as pl

from walleye_cli.simulate.population import Lake, Year, live_through
from walleye_cli.simulate.spring import rows, yes_no

_AGE0_SURVIVAL_TO_2, _AGE0_GRAMS, _PASSES = 0.2, 26.0, 3


def regulation_year(years: range) -> int:
    return years[len(years) * 3 // 4]


def follow(lake: Lake, years: range, rng: np.random.Generator) -> dict[str, pl.DataFrame]:
    """Recaptures are in the creel until the new limit, and by electrofishing after it."""
    change = regulation_year(years)

    def as_fished(year: int) -> Lake:
        rate = 0.05 if year >= change else 0.17 + 0.11 * np.sin(year / 2.2)
        return dataclasses.replace(lake, angling_rate=rate, spearing_rate=0.0, size_limit_mm=270.0)

    states = {state.year: state for state in live_through(as_fished, range(years.start, years.stop + 2), 0.0, rng)}
    found = defaultdict(list)
    for year in years:
        state = states[year]
        adult = state.fish["age"] >= 3
        marked = adult & (rng.random(len(adult)) < 0.3)
        examined = adult & (state.angled if year < change else rng.random(len(adult)) < 0.2)
        counts = {"marked": marked, "examined": examined, "recaptured": marked & examined}
        method = "creel" if year < change else "electrofishing"
        found["census_marks"].append(
            rows(state, year=[year], **{k: [v.sum()] for k, v in counts.items()}, recaptured_in=[method])
        )
        creel = state.fish[state.angled]
        measured = rows(
            state,
            year=np.full(len(creel), year),
            length_mm=creel["mm"].round().astype(int),
            weight_g=lake.grams(creel).round().astype(int),
            age=creel["age"],
            mark_found=yes_no(marked[state.angled]),
        )
        found["census_creel"].append(measured.with_columns(fishery=pl.lit("angling")))
        found["census_totals"].append(rows(state, year=[year], fishery=["angling"], harvested=[len(creel)]))
        found["age0_passes"].append(
            _age0_passes(state, int((states[year + 2].fish["age"] == 2).sum() / _AGE0_SURVIVAL_TO_2), rng)
        )
    return {f"studies/{name}": pl.concat(parts) for name, parts in found.items()}


def _age0_passes(state: Year, population: int, rng: np.random.Generator) -> pl.DataFrame:
    caught = rng.random((_PASSES, population)) < 0.1
    before = caught.cumsum(axis=0) - caught > 0
    return rows(
        state,
        year=np.full(_PASSES, state.year),
        run=np.arange(_PASSES) + 1,
        age0_caught=caught.sum(axis=1),
        age0_recaptured=(caught & before).sum(axis=1),
        age0_weight_g=(_AGE0_GRAMS * rng.lognormal(0, 0.12) * rng.lognormal(0, 0.02, _PASSES)).round(1),
    )
