"""The spring survey as the agency does it: nets, marks, spearing, two electrofishing runs, ageing."""

import datetime
from dataclasses import dataclass

import numpy as np
import polars as pl

from walleye_cli.simulate.population import Year, is_adult, is_mature
from walleye_cli.units import MM_PER_INCH

_NET_DAYS, _FIRST_SPEARING, _FIRST_RUN, _SECOND_SPEARING, _SECOND_RUN = 5, 5, 6, 8, 23
_DAY = np.timedelta64(1, "D")
_MOST_AGED, _AGED_PER_BIN, _WEIGHED_PER_BIN = 300, 10, 5
# The mean of spine age less otolith age, at some otolith ages, in Wisconsin walleye that were aged both ways.
_SPINE_BIAS = {2: 0.6, 3: 0.47, 4: 0.35, 5: 0.2, 6: 0.0, 7: -0.55, 10: -0.55, 11: -1.1, 13: -1.1, 14: -2.5}


def inches(fish: np.ndarray) -> np.ndarray:
    return (fish["mm"] / MM_PER_INCH).round(1)


def yes_no(values: np.ndarray) -> np.ndarray:
    return np.where(values, "Y", "N")


def sexes(fish: np.ndarray) -> np.ndarray:
    return np.where(is_mature(fish), np.where(fish["female"], "F", "M"), "U")


def spine_ages(ages: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    bias = np.interp(ages, list(_SPINE_BIAS), list(_SPINE_BIAS.values()))
    return np.maximum(rng.normal(ages + bias, 0.96).round(), 1).astype(int)


def rows(state: Year, **columns: object) -> pl.DataFrame:
    """An export's rows for one lake."""
    return pl.DataFrame(columns).select(pl.lit(state.lake.wbic, dtype=pl.Int64).alias("wbic"), pl.all())


@dataclass(frozen=True)
class Spring:
    state: Year
    ice_out: datetime.date
    netted: np.ndarray
    marked: np.ndarray
    speared_early: np.ndarray
    catch: pl.DataFrame

    @classmethod
    def survey(cls, state: Year, rng: np.random.Generator) -> "Spring":
        fish, count = state.fish, len(state.fish)
        adult, ice_out = is_adult(fish), datetime.date(state.year, 4, int(rng.integers(10, 26)))
        # Crews aim at enough recaptures for a CV near 0.1, and young fish seldom come inshore in spring.
        share = min(np.sqrt(rng.lognormal(np.log(75), 0.4) / max(adult.sum(), 1)), 0.5)
        inshore = np.where(adult, 1.0, 0.1)
        netted = rng.random(count) < 1.3 * share * inshore
        net_day = rng.integers(0, _NET_DAYS, count)
        again = netted & (net_day < _NET_DAYS - 1) & (rng.random(count) < 0.08)
        early = state.speared & (rng.random(count) < 0.5)
        first = ~early & (rng.random(count) < share / 1.3 * np.where(adult, 1.0, 0.6))
        second = ~state.speared & (rng.random(count) < share / 2.5)
        none = np.zeros(count, dtype=bool)
        parts = []
        for caught, day, run, found in (
            (netted, net_day, None, none),
            (again, net_day + 1, None, netted),
            (first, _FIRST_RUN, 1, netted),
            (second, _SECOND_RUN, 2, netted | first),
        ):
            part = rows(
                state,
                date=np.datetime64(ice_out) + np.broadcast_to(day, count)[caught] * _DAY,
                length_in=inches(fish[caught]),
                sex=sexes(fish[caught]),
                mark_given=yes_no(~found[caught] & (run != 2)),
                mark_found=yes_no(found[caught]),
            )
            gear = pl.lit("BOOM SHOCKER" if run else "FYKE NET")
            parts.append(part.with_columns(gear=gear, run=pl.lit(run, dtype=pl.Int64)))
        catch = pl.concat(parts).group_by(pl.all()).len("count")
        return cls(state, ice_out, netted, netted | first, early, catch.sort(catch.columns))

    def _stratified(self, per_bin: int, rng: np.random.Generator, by_sex: bool = False) -> np.ndarray:
        """A few netted fish in each half inch, or half as many of each sex."""
        per_bin //= 2 if by_sex else 1
        fish = rng.permutation(self.state.fish[self.netted])
        strata = pl.DataFrame({"bin": inches(fish) // 0.5, "sex": sexes(fish) if by_sex else "any"})
        place = strata.select(pl.int_range(pl.len()).over("bin", "sex")).to_series().to_numpy()
        while per_bin > 1 and (place < per_bin).sum() > _MOST_AGED:
            per_bin -= 1
        return np.sort(fish[place < per_bin], order=["mm"])

    def aged(
        self, by_sex: bool, rng: np.random.Generator, at_random: bool = False, misread: bool = False
    ) -> pl.DataFrame:
        fish = self._stratified(_AGED_PER_BIN, rng, by_sex)
        if at_random:
            fish = rng.permutation(self.state.fish[self.netted])[: len(fish)]
        age = spine_ages(fish["age"], rng) if misread else fish["age"]
        year = np.full(len(fish), self.state.year)
        return rows(self.state, year=year, length_in=inches(fish), sex=sexes(fish), age=age)

    def weighed(self, rng: np.random.Generator) -> pl.DataFrame:
        fish = self._stratified(_WEIGHED_PER_BIN, rng)
        grams = self.state.lake.grams(fish).round().astype(int)
        return rows(self.state, year=np.full(len(fish), self.state.year), length_in=inches(fish), weight_g=grams)

    def spearing(self, fish_per_hour: float, rng: np.random.Generator) -> tuple[pl.DataFrame, pl.DataFrame]:
        """The nightly census, and the fish measured: every one of 20 inches or more, and most others."""
        state = self.state
        night = np.datetime64(self.ice_out) + np.where(self.speared_early, _FIRST_SPEARING, _SECOND_SPEARING) * _DAY
        nights, speared = np.unique(night[state.speared], return_counts=True)
        census = rows(state, date=nights, speared=speared, hours=(speared / fish_per_hour).round(2))
        if census.is_empty():
            census = rows(state, date=[self.ice_out], speared=[0], hours=[0.0])
        measured = state.speared & ((state.fish["mm"] >= 508) | (rng.random(len(night)) < 0.85))
        lengths = rows(
            state,
            date=night[measured],
            length_in=inches(state.fish[measured]),
            mark_found=yes_no(self.marked[measured]),
        )
        return census, lengths.with_columns(fishery=pl.lit("tribal"))
