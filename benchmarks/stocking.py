"""Try the projection of stocking, and the use of stockings on record, on the closed loop's simulated lakes."""

import copy
from dataclasses import replace

import numpy as np
import polars as pl

from benchmarks.harvest_rule import Trial, carry_on, followed, planned
from benchmarks.projection import ADVICE, future, lake_of
from walleye_cli.methods.outlook.policies import CarryOn
from walleye_cli.methods.outlook.stocking import Stocking
from walleye_cli.simulate.closed_loop import SPIN_UP, USUAL_RATE
from walleye_cli.simulate.monitoring import calendar_year

col = pl.col
YEARS, EVERY, PER_HA = 10, 2, 25
FIRST_WINTER = 0.2
SEEDS = range(51, 55)


def gains(start: Trial, years: int = YEARS) -> pl.DataFrame:
    """For each stocked lake, the adults that extra stocking adds in so many years: as projected, and in the simulator.

    The projection is given the lake's true survival to adulthood. It knows neither its mortality nor its growth.
    """
    lakes = start.stock.lakes
    fingerlings = PER_HA * lakes.area_ha
    stock = copy.copy(start.stock)
    for year in range(years):
        stock.fish(USUAL_RATE * stock.adults, FIRST_WINTER * fingerlings * (year % EVERY == 0))
    true_gain = stock.adults - start.followed(carry_on, years).stock.adults
    survival = FIRST_WINTER * lakes.share_reaching_adulthood()
    tables, rows = start.tables(ADVICE), []
    for place in np.flatnonzero(lakes.kind == "stocked").tolist():
        lake = lake_of(tables["forecasts"]["wbic"][place], tables)
        stocking = Stocking(fingerlings[place], EVERY, survival[place], drawn=False)
        rows.append((future(lake, CarryOn(), years, stocking=stocking).stocked_adults, true_gain[place]))
    return pl.DataFrame(rows, ["projected", "true"], orient="row")


def with_stockings_in_vain(start: Trial, years: int) -> Trial:
    """The worst case: the failing lakes have no code, and are stocked every second year with fish that all die."""
    # A lake that was never estimated keeps its code, which may be its only sign of walleye.
    failing = (start.stock.lakes.kind == "failing recruitment") & start.monitoring.estimated[:SPIN_UP].any(axis=0)
    wbics = start.monitoring.lake_list["wbic"].filter(pl.Series(failing))
    autumns = pl.DataFrame({"year": [calendar_year(SPIN_UP + year) for year in range(0, years, EVERY)]})
    return replace(start, stockings=wbics.to_frame().join(autumns, how="cross").with_columns(stocked=1000))


def main() -> None:
    ratio = col("projected") / col("true")
    summary = {"median": ratio.median(), "within_20": ratio.is_between(0.8, 1.2).mean()}
    for years in (YEARS, YEARS + 1):
        rows = pl.concat(gains(Trial.start(200, years, seed), years) for seed in SEEDS)
        print(years, rows.select(pl.len(), total=col("projected").sum() / col("true").sum(), **summary))
    starts = [Trial.start(200, 20, seed) for seed in SEEDS]
    for name, trials in {"No stockings": starts, "In vain": [with_stockings_in_vain(s, 20) for s in starts]}.items():
        print(name, followed(planned(), trials))


if __name__ == "__main__":
    main()
