"""Where the two productions cross, and what that means, in sentences."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.studies.equilibrium.model import Stock

col = pl.col


def reading(stock: Stock, crossing: dict[str, float] | None, assessed: pl.DataFrame) -> Iterator[str]:
    unfished = stock.equilibrium(0)
    yield f"The modelled stock holds {unfished['biomass_kg_ha']:.1f} kg/ha when unfished."
    if crossing is None:
        side = "above" if unfished["growth_production_kg_ha"] > unfished["surplus_production_kg_ha"] else "below"
        yield (
            f"Growth production stays {side} surplus production over the whole range of fishing, so they do not cross."
        )
        return
    biomass = crossing["biomass_kg_ha"]
    yield (
        f"Growth production and surplus production cross at {biomass:.1f} kg/ha, "
        f"{biomass / unfished['biomass_kg_ha']:.0%} of unfished (F = {crossing['fishing_mortality']:.2f})."
    )
    yield (
        "Above that, growth production is the larger, so a Y/P over 1 means that harvest exceeds the surplus too. "
        "Below it, recruits add more than deaths remove, and a Y/P over 1 need not mean that biomass is still falling."
    )
    if assessed.is_empty():
        yield "There are no assessed lake-years to compare. They need the inputs of the annual pipeline."
        return
    below = assessed.filter("below_crossing")
    yield (
        f"Of {assessed.height:,} assessed lake-years, {below.height:,} lie below the crossing, "
        f"{below.filter(col('y_over_p') > 1).height:,} of them with a Y/P over 1. The crossing scales with "
        "recruitment, so it is a regional guide, not a lake's own limit."
    )
