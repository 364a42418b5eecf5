"""Where the two productions cross, and what that means, in sentences."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.messages import worded
from walleye_cli.studies.equilibrium.model import MORTALITY_MARGIN, RECRUITMENT_FACTOR, Stock

col = pl.col


def reading(stock: Stock, crossing: dict[str, float] | None, assessed: pl.DataFrame, max_F: float) -> Iterator[str]:
    """What was found, how sure it is and what it rests on, and then where the assessed lake-years lie."""
    unfished = stock.equilibrium(0)
    yield _found(unfished, crossing, max_F)
    yield _how_sure(stock, crossing, max_F)
    yield worded(
        f"This rests on the settings alone, and is fitted to no data: ages {stock.first_age} to {stock.last_age}, a "
        f"natural mortality of {stock.natural_mortality:g}, "
        "{fish/ha} recruited when unfished, and the same fishing at every age and in every year.",
        stock.recruits_per_ha,
    )
    if crossing is None:
        return
    if assessed.is_empty():
        yield "There are no assessed lake-years to compare. They need the inputs of the annual pipeline."
    else:
        yield _placed(assessed, crossing["biomass_kg_ha"], stock.first_age)


def _found(unfished: dict[str, float], crossing: dict[str, float] | None, max_F: float) -> str:
    whole = unfished["biomass_kg_ha"]
    if crossing is None:
        side = "above" if unfished["growth_production_kg_ha"] > unfished["surplus_production_kg_ha"] else "below"
        return worded(
            f"In a modelled stock at rest, growth production stays {side} surplus production at every F up to "
            f"{max_F:g} that the stock survives, so they do not cross. "
            "It holds {kg/ha} when unfished.",
            f"{whole:.1f}",
        )
    biomass = crossing["biomass_kg_ha"]
    cross = f"{biomass:.1f}", f"{100 * biomass / whole:.0f}", f"{whole:.1f}", f"{crossing['fishing_mortality']:.2f}"
    return worded(
        "In a modelled stock at rest, growth production and surplus production cross at {kg/ha}, {}% of the "
        "unfished {kg/ha:bare} (F = {}). Above that, "
        "growth production is the larger, so a Y/P over 1 means that harvest exceeds the surplus too, and one "
        "under 1 still may. Below it, recruits add more than deaths remove, and a Y/P over 1 need not mean that "
        "biomass is still falling.",
        *cross,
    )


def _how_sure(stock: Stock, crossing: dict[str, float] | None, max_F: float) -> str:
    lower, higher = (
        "no crossing" if biomass is None else worded("a crossing at {kg/ha}", f"{biomass:.1f}")
        for biomass in stock.crossings_if_mortality_differs(max_F)
    )
    scales = " It also scales with recruitment: a lake with half the recruits crosses at half the biomass."
    return worded(
        f"This is a regional guide, not a lake's own limit. Natural mortality {MORTALITY_MARGIN:.0%} lower gives "
        "{message}, and as much higher gives {message}.{} A weak or a strong "
        "year class can reverse the reading for any one year.",
        lower,
        higher,
        scales if crossing else "",
    )


def _placed(assessed: pl.DataFrame, biomass: float, first_age: int) -> str:
    below = assessed.filter("below_crossing")
    near = assessed.filter(col("biomass_kg_ha").is_between(biomass / RECRUITMENT_FACTOR, biomass * RECRUITMENT_FACTOR))
    return (
        f"Of {assessed.height:,} assessed lake-years, {below.height:,} lie below the crossing; "
        f"{below['y_over_p'].count():,} of those have a Y/P, and {below.filter(col('y_over_p') > 1).height:,} a Y/P "
        f"over 1. With half or twice the recruits, {near.height:,} of the {assessed.height:,} could change sides. "
        "Biomass alone cannot tell a heavily fished lake from one with few recruits, where a Y/P over 1 does mean a "
        f"fall. The model holds ages {first_age} and up, while a lake's biomass may count younger adults."
    )
