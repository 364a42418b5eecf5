"""One population in three joined lakes, whose records are filed under each as an agency would file them."""

import dataclasses
from collections.abc import Iterator

import numpy as np
import polars as pl

from walleye_cli.simulate import angling
from walleye_cli.simulate.population import Lake, Year, is_adult
from walleye_cli.simulate.spring import Spring
from walleye_cli.units import HA_PER_ACRE

NAME = "Simulated Chain"
_SHARES = (0.55, 0.3, 0.15)
_CV, _SPEARED_AN_HOUR = 0.12, 18


def members_of(water: Lake, number: int) -> list[Lake]:
    """The largest first. It has the WBIC of the whole water, and so of the truth."""
    areas = [round(share * water.area_ha, 1) for share in _SHARES[1:]]
    return [
        dataclasses.replace(
            water,
            wbic=water.wbic + 100 * place,
            name=f"Simulated Lake {number + place}",
            area_ha=area,
            latitude=round(water.latitude + 0.01 * place, 4),
        )
        for place, area in enumerate([round(water.area_ha - sum(areas), 1), *areas])
    ]


def survey(
    state: Year, members: list[Lake], by_member: bool, rng: np.random.Generator
) -> Iterator[tuple[str, pl.DataFrame]]:
    """A year's exports, by name. Each fish is in one member, and the crews work all three.

    The estimate is made `by_member`, or is the whole chain's. That one is filed under the second lake, and only its
    density shows what it covers.
    """
    home = rng.choice(len(members), len(state.fish), p=_SHARES)
    parts = [_within(state, lake, home == place) for place, lake in enumerate(members)]
    for part in parts:
        spring = Spring.survey(part, rng)
        nights, speared = spring.spearing(_SPEARED_AN_HOUR, rng)
        yield from {"survey_fish": spring.catch, "spearing": nights, "speared_fish": speared}.items()
        yield "angled_fish", angling.measured(part, rng)
        yield "creel_totals", angling.supplied_total(part, rng)
    for covered in parts if by_member else [state]:
        adults = round(is_adult(covered.fish).sum() * rng.lognormal(0, _CV))
        per_acre = round(adults / covered.lake.area_ha * HA_PER_ACRE, 2)
        wbic = covered.lake.wbic if by_member else members[1].wbic
        row = {"wbic": wbic, "year": state.year, "adults": adults, "cv": _CV, "adults_per_acre": per_acre}
        yield "chain_estimates", pl.DataFrame([row])


def _within(state: Year, lake: Lake, here: np.ndarray) -> Year:
    fates = (state.speared, state.angled, state.survived, state.next_spring)
    return Year(lake, state.year, state.fish[here], *(fate[here] for fate in fates))
