"""A season of angling trips, and the creel clerk who counts and interviews some of them."""

import datetime

import numpy as np
import polars as pl

from walleye_cli.simulate.population import Year
from walleye_cli.simulate.spring import inches, rows, yes_no

#                          Jan  Feb  Mar  Apr May  Jun  Jul  Aug  Sep  Oct  Nov Dec
_POPULARITY = np.array([0, 0.4, 0.3, 0.1, 0, 1.3, 1.2, 1.2, 1.0, 0.7, 0.4, 0, 0.3])
_BITE = np.array([0, 0.8, 0.6, 0.5, 0, 1.7, 1.2, 0.8, 0.7, 0.9, 1.1, 0, 1.0])
_DAY_HOURS = np.array([0, 10, 11, 12, 0, 16, 16.5, 16, 15, 13.5, 12, 0, 9.5])
_TARGETING = 0.75


def _season(year: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Days from the first Saturday of May to 1 March, their months, and whether people are off work."""
    opening = np.busday_offset(f"{year}-05", 0, roll="forward", weekmask="Sat")
    days = np.arange(opening, np.datetime64(datetime.date(year + 1, 3, 2)))
    holidays = [
        np.busday_offset(f"{year}-06", -1, roll="forward", weekmask="Mon"),
        np.busday_offset(f"{year}-09", 0, roll="forward", weekmask="Mon"),
        *np.array([f"{year}-07-04", f"{year}-12-25", f"{year + 1}-01-01"], dtype="datetime64[D]"),
    ]
    return days, days.astype("datetime64[M]").astype(int) % 12 + 1, ~np.is_busday(days, holidays=holidays)


def creel(state: Year, fish_per_hour: float, rng: np.random.Generator) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Counts and interviews. `fish_per_hour` is the true catch, kept or not, of those who target walleye."""
    days, month, off = _season(state.year)
    kept = int(state.angled.sum())
    released = rng.poisson(0.16 * len(state.fish))
    count = max(round((kept + released) / fish_per_hour / _TARGETING / (1.9 * 4)), 20)
    appeal = _POPULARITY[month] * np.where(off, 2.0, 1.0) * rng.gamma(6, 1 / 6, len(days))
    day = np.sort(rng.choice(len(days), count, p=appeal / appeal.sum()))
    party = 1 + rng.binomial(3, 0.3, count)
    hours = np.clip((4 * rng.gamma(5, 0.8, count)).round() / 4, 0.5, 9)
    targeted = rng.random(count) < _TARGETING
    luck = party * hours * _BITE[month[day]] * rng.gamma(2, 0.5, count) * np.where(targeted, 1, 0.02) + 1e-9
    keeps, releases = (rng.multinomial(total, luck / luck.sum()) for total in (kept, released))

    worked = (off | (rng.random(len(days)) < 0.5)) & (month != 11)
    day_hours = _DAY_HOURS[month]
    counts = []
    for half in (0, 1):
        present = rng.random(count) < hours / day_hours[day]
        anglers = np.bincount(day, party * present, len(days)).astype(int)
        clock = (12.5 + day_hours * ((half + rng.random(len(days))) / 2 - 0.5)) * 60
        times = [f"{int(minute // 60)}:{int(minute % 60):02d}" for minute in clock[worked]]
        counts.append(rows(state, date=days[worked], time=times, anglers=anglers[worked], day_hours=day_hours[worked]))

    met = worked[day] & (rng.random(count) < 0.6)
    complete = rng.random(count) < 0.88
    so_far = np.where(complete, 1.0, 0.5)
    keeps, releases = rng.binomial(keeps, so_far), rng.binomial(releases, so_far)
    interviews = rows(
        state,
        date=days[day][met],
        party_size=party[met],
        hours=(hours * so_far)[met],
        kept=keeps[met],
        caught=(keeps + releases)[met],
        complete=yes_no(complete[met]),
        targeted=yes_no(targeted[met]),
    )
    return pl.concat(counts).sort("date", maintain_order=True), interviews


def measured(state: Year, rng: np.random.Generator) -> pl.DataFrame:
    fish = state.fish[state.angled & (rng.random(len(state.fish)) < 0.3)]
    lengths = rows(state, year=np.full(len(fish), state.year), length_in=np.sort(inches(fish)))
    return lengths.with_columns(fishery=pl.lit("angling"))


def supplied_total(state: Year, rng: np.random.Generator) -> pl.DataFrame:
    """A creel that the agency has already worked up, with its error."""
    estimate = state.angled.sum() * rng.lognormal(0, 0.15)
    return rows(
        state, year=[state.year], fishery=["angling"], harvested=[round(estimate, 1)], se=[round(0.15 * estimate, 1)]
    )
