"""A lake's adults and harvest in the years ahead, under a way of fishing it.

paths.py draws the lake as it would be if fishing stayed as it was. Along each path, the adults relative to it are

    x[t+1] = x[t] s (1 - u[t]) + (1 - s (1 - u0)) r[t]          x[0] = 1
    r[t]   = seen x young x R(d x[t+1-lag]) / R(d)
    R(b)   = 4 h b / (1 - h + (5 h - 1) b)                      Beverton and Holt

    s     natural survival, exp(-M)
    u0    the share of adults that fishing took each year in the past
    u     the share that it takes now. For a number of fish it is that number over the adults, up to 0.7
    r     new adults, relative to the path's. In a stocked lake they do not depend on x
    seen  1 if recruitment holds; else the share of it that the autumn surveys still find
    young 1, unless a size limit changes the share of young fish that live to be adults
    d     adults per recruit at u0, over those with no fishing: (1 - s) / (1 - s (1 - u0))
    h     steepness; lag is the years from spawning to adulthood

Stocked fish are added to those adults (stocking.py). M, u0 and `seen` are drawn too.
Every future has the same draws, so two differ only by their policies.
`benchmarks/projection.py` tests it.

An example. With s = 0.8, a lake that was fished at u0 = 0.1 loses 1 - 0.8 x 0.9 = 0.28 of its adults each year, and
new adults replace them. Now it is fished at u = 0.3.

    x[1] = 1    x 0.8 x 0.7 + 0.28 = 0.84
    x[2] = 0.84 x 0.8 x 0.7 + 0.28 = 0.7504

>>> round(next_spring(x=0.84, s=0.8, u=0.3, u0=0.1, r=1), 4)
0.7504

The young of that smaller stock become adults later. With h = 0.8 and d = 0.2 / 0.28 = 0.7143, R(d) = 2.2857 / 2.3429
= 0.9756 and R(0.84 d) = 1.92 / 2 = 0.96. So r = 0.96 / 0.9756 = 0.984.

>>> round(from_parents(parents=0.84, s=0.8, u0=0.1), 3)
0.984
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
import polars as pl

from walleye_cli.methods import calibration
from walleye_cli.methods.outlook.condition import with_trend
from walleye_cli.methods.outlook.drift import Spreads
from walleye_cli.methods.outlook.paths import DRAWS, MOST_YEARS, Estimates, draw_paths, luck
from walleye_cli.methods.outlook.policies import Assessment, CarryOn, Policy, Quota, Rate, Recommended
from walleye_cli.methods.outlook.stocking import NONE, Stocking, stocked_next_spring
from walleye_cli.projections import Future

col = pl.col
TABLES = ("forecasts", "forecast_models", "forecast_estimates", "lake_years")
HIGHEST_RATE = 0.7
_NEWEST_CREELS = 3
_HALVINGS = 10


@dataclass(frozen=True)
class Lake:
    """What a projection starts from.

    forecast     the lake's row of `forecasts`, with `adults_fell`
    estimates    the `year`, `adults` and own `variance` of its earlier estimates
    past_rate    u0: the mean exploitation rate of `creel_years`, or the usual one if there are none
    mortality    the median of M
    """

    forecast: dict[str, Any]
    estimates: pl.DataFrame
    spreads: Spreads
    past_rate: float
    creel_years: tuple[int, ...]
    mortality: float

    @classmethod
    def of(cls, wbic: int, tables: Mapping[str, pl.DataFrame], decline: float, mortality: float) -> Self:
        """From the stored `TABLES`, for a lake with a forecast. The last two are the settings of those meanings."""
        row = tables["forecasts"].filter(col("wbic") == wbic, col("adults") > 0)
        if row.is_empty():
            raise ValueError(f"Lake {wbic} has no forecast to project from.")
        past = tables["lake_years"].filter(col("wbic") == wbic, col("year") < row["year"].item()).sort("year")
        # Releases up to 1.2 stored no forecast_estimates. They used those of lake_years, and all alike.
        alike = past.drop_nulls("adults").select("wbic", "year", "adults", cv=0.0, contradicted=False, variance=0.0)
        estimates = tables.get("forecast_estimates", alike).filter(wbic=wbic)
        forecast = with_trend(row, estimates, decline).row(0, named=True)
        if estimates.join(past, on="year").height != forecast["estimates"]:
            raise ValueError(f"lake_years must hold every year that the forecast of lake {wbic} rests on.")
        # Runs stored by releases up to 1.2 have only the rate of fish of adult length.
        rate = "adult_exploitation_rate" if "adult_exploitation_rate" in past else "exploitation_rate"
        creels = past.drop_nulls(rate).tail(_NEWEST_CREELS)
        rates = creels[rate].to_numpy()
        return cls(
            forecast,
            estimates=estimates.filter(col("adults") > 0).select("year", "adults", "variance"),
            spreads=_stored_spreads(tables["forecast_models"], coded=forecast["group_factor"] != 1),
            past_rate=min(float(rates.mean()), HIGHEST_RATE) if len(rates) else calibration.USUAL_RATE,
            creel_years=tuple(creels["year"]),
            mortality=mortality,
        )

    @property
    def stocked(self) -> bool:
        return bool(self.forecast["recruitment"] == "stocked")

    @property
    def warned(self) -> bool:
        """Whether its recruitment has failed or is falling."""
        return self.forecast["age0_trend"] in ("failed", "falling")

    @property
    def recruitment_seen(self) -> float:
        """The share of recruitment that is left: (1 + recent) / (1 + earlier), in age-0 fish per mile; 1 if unwarned.

        Adults that were not stocked came from somewhere, so there `earlier` is at least a usual lake's catch.
        """
        if not self.warned:
            return 1.0
        earlier = 1 + (self.forecast["age0_earlier_per_mile"] or 0)
        if not self.stocked:
            earlier = max(earlier, np.exp(calibration.USUAL_LN_CATCH))
        return float(min((1 + self.forecast["age0_per_mile"]) / earlier, 1))

    def goal_fish(self, goal_per_ha: float, stocked_goal_per_ha: float) -> float:
        """Its goal in adults, from the settings of those names."""
        return float(self.forecast["area_ha"] * (stocked_goal_per_ha if self.stocked else goal_per_ha))


def _stored_spreads(models: pl.DataFrame, coded: bool) -> Spreads:
    """The spreads of the model of density that forecast the lake."""
    uncoded = models.filter(quantity="uncoded_density_per_ha")
    model = models.filter(quantity="density_per_ha") if coded or uncoded.is_empty() else uncoded
    values = {term.removesuffix("_sd"): value for term, value in model.select("term", "value").rows()}
    return Spreads(**{field.name: values[field.name] for field in fields(Spreads) if field.name in values})


def project(
    lake: Lake,
    policy: Policy,
    years: int,
    goal_fish: float,
    level: float,
    as_seen: bool = False,
    stocking: Stocking = NONE,
) -> Future:
    """Follow `policy` for `years` seasons, so to `years` springs after the one that is forecast.

    `level` is that of the intervals. Recruitment holds, unless `as_seen`, which matters only if `lake.warned`.
    """
    if not 1 <= years <= MOST_YEARS:
        raise ValueError(f"A projection runs for 1 to {MOST_YEARS} years, not {years}.")
    first_year = lake.forecast["year"]
    years_ago = first_year - lake.estimates["year"].to_numpy()
    estimates = Estimates(years_ago, lake.estimates["adults"].to_numpy(), lake.estimates["variance"].to_numpy())
    paths = draw_paths(lake.forecast, estimates, lake.spreads, years, may_rise=not lake.warned)

    draws = luck()
    s = np.exp(-lake.mortality * np.exp(calibration.MORTALITY_SD * draws.mortality))
    rate_sd = calibration.CREEL_RATE_SD if lake.creel_years else calibration.USUAL_RATE_SD
    u0 = np.minimum(lake.past_rate * np.exp(rate_sd * draws.past_rate), HIGHEST_RATE)
    seen = np.ones(DRAWS)
    if as_seen and lake.warned:
        seen = np.minimum(lake.recruitment_seen * np.exp(calibration.SEEN_SD * draws.recruitment), 1)
    S = stocking.survivals(draws.survival)
    young = policy.new_adults if isinstance(policy, CarryOn) else 1

    assessment = Assessment(lake.forecast, policy, DRAWS) if isinstance(policy, Recommended) else None
    x = np.ones((years + 1, DRAWS))
    z = np.zeros((years + 1, DRAWS))
    harvest = np.zeros((years, DRAWS))
    cut = np.zeros(DRAWS, bool)
    for t in range(years):
        adults = x[t] * paths.adults[t] + z[t]
        if assessment:
            u = kept = assessment.recommended_fish() / adults
            assessment.survey(t, adults * paths.noise[t])
        else:
            u, kept = _rates(policy, adults, u0)
        # A rate that is given as one is taken as given.
        highest = 1 if isinstance(policy, Rate) else HIGHEST_RATE
        cut |= u > highest
        harvest[t] = np.minimum(kept, highest) * adults
        parents = x[max(t + 1 - calibration.YEARS_TO_ADULT, 0)]
        r = seen * young * (1 if lake.stocked else from_parents(parents, s, u0))
        u = np.minimum(u, highest)
        x[t + 1] = next_spring(x[t], s, u, u0, r)
        z[t + 1] = stocked_next_spring(z[t], s, u, stocking.arriving(t + 1, S))

    adults = x * paths.adults + z
    estimated = adults * paths.noise
    low, middle, high = np.quantile(estimated, [(1 - level) / 2, 0.5, (1 + level) / 2], axis=1, method="hazen")
    fish_kg = lake.forecast["mean_fish_kg"] * (policy.weight if isinstance(policy, CarryOn) else 1)
    by_year = pl.DataFrame(
        {
            "year": first_year + np.arange(years + 1),
            "adults": middle,
            "adults_low": low,
            "adults_high": high,
            "harvest_fish": [*np.median(harvest, axis=1).tolist(), None],
        }
    )
    yearly_fish = float(np.median(harvest.mean(axis=0)))
    return Future(
        years=by_year.with_columns(harvest_kg=col("harvest_fish") * fish_kg),
        harvest_fish=yearly_fish,
        harvest_kg=yearly_fish * fish_kg,
        below_goal=float(np.mean(estimated[-1] < goal_fish)),
        halved=float(np.mean(adults[-1] < adults[0] / 2)),
        falls_short=float(cut.mean()),
        stocked_adults=float(np.median(z[-1])),
    )


def fingerlings_to_goal(
    lake: Lake, policy: Policy, years: int, goal_fish: float, as_seen: bool, like: Stocking
) -> int | None:
    """The fewest fingerlings in each stocking that give even odds of the goal in the last spring, to two figures.

    The stockings are as often as those of `like`, and survive as well. It is None if no usual rate is enough.
    """

    def enough(fingerlings: float) -> bool:
        future = project(lake, policy, years, goal_fish, 0.9, as_seen, replace(like, fingerlings=fingerlings))
        return future.below_goal <= 0.5

    too_few, plenty = 0.0, calibration.MOST_FINGERLINGS_PER_HA * lake.forecast["area_ha"]
    if enough(too_few):
        return 0
    if not enough(plenty):
        return None
    for _ in range(_HALVINGS):
        middle = (too_few + plenty) / 2
        too_few, plenty = (too_few, middle) if enough(middle) else (middle, plenty)
    step = 10 ** max(len(str(int(plenty))) - 2, 0)
    return math.ceil(plenty / step) * step


def _rates(policy: Policy, adults: np.ndarray, u0: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The shares of adults that would die by fishing and be harvested, under a policy that needs no assessment."""
    match policy:
        case CarryOn(deaths, kept):
            return deaths * u0, kept * u0
        case Quota(fish):
            return fish / adults, fish / adults
        case Rate(share):
            return np.full(DRAWS, share), np.full(DRAWS, share)
    raise TypeError(f"{policy} needs an assessment.")


def next_spring(x: Any, s: Any, u: Any, u0: Any, r: Any) -> Any:
    """x a year on: the survivors, and the new adults. Takes numbers or arrays."""
    survivors = x * s * (1 - u)
    replaced = 1 - s * (1 - u0)
    return survivors + replaced * r


def from_parents(parents: Any, s: Any, u0: Any) -> Any:
    """The new adults that come of `parents`, both relative to the path's. Takes numbers or arrays."""
    h = calibration.STEEPNESS
    d = (1 - s) / (1 - s * (1 - u0))

    def R(b: Any) -> Any:
        return 4 * h * b / (1 - h + (5 * h - 1) * b)

    return R(d * parents) / R(d)
