"""From each lake's readings to its habitat by day and by year."""

from typing import Any

import numpy as np
import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.messages import together
from walleye_cli.methods.stats.frames import floats, joined, totals, whole
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.studies.habitat import reasons
from walleye_cli.studies.habitat.model import Basin, HabitatRules, Observations, daily
from walleye_cli.studies.habitat.tables import DAILY, SHARES
from walleye_cli.studies.habitat.temperature import Profiles

col = pl.col


def by_day(
    lakes: pl.DataFrame,
    secchi_readings: pl.DataFrame,
    water_temperatures: pl.DataFrame,
    hypsography: pl.DataFrame,
    light_readings: pl.DataFrame,
    rules: HabitatRules,
    utc_offset_hours: float | None,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The days of every lake that has what it takes, and the reason and flags of each lake-year."""
    days, notes = [DAILY.empty()], []
    for wbic in sorted({*secchi_readings["wbic"], *water_temperatures["wbic"]}):
        lake = next(lakes.filter(wbic=wbic).iter_rows(named=True), {})
        secchi, profiles = (table.filter(wbic=wbic) for table in (secchi_readings, water_temperatures))
        basin, flag = _basin(lake, hypsography.filter(wbic=wbic))
        lacking = {
            reasons.NO_SECCHI: secchi.is_empty(),
            reasons.NO_TEMPERATURES: profiles.is_empty(),
            reasons.NO_LATITUDE: lake.get("latitude") is None,
            reasons.NO_DEPTH: basin is None,
        }
        reason = together(why() for why, absent in lacking.items() if absent)
        years = sorted({*secchi["year"], *profiles["year"]})
        shallow = {} if basin is None else _shallow_profiles(profiles, basin)
        for year in range(years[0], years[-1] + 1):
            notes.append((wbic, year, reason, together([flag, shallow.get(year)])))
        if basin is not None and reason is None:
            seen = _observations(secchi, profiles, light_readings.filter(wbic=wbic), basin, lake["latitude"], rules)
            solar = (lake["longitude"] or 0) / 15
            zone = round(solar) if utc_offset_hours is None or not solar else utc_offset_hours
            for year in range(years[0], years[-1] + 1):
                found = daily(year, basin, seen, lake["latitude"], zone - solar, rules)
                days.append(DAILY.conform(pl.DataFrame(found).with_columns(wbic=wbic, year=year)))
    noted = pl.DataFrame(
        notes, {"wbic": pl.Int64, "year": pl.Int64, "reason": pl.String, "flags": pl.String}, orient="row"
    )
    return pl.concat(days), noted


def by_year(
    days: pl.DataFrame, noted: pl.DataFrame, supplied: pl.DataFrame, long_gap_days: int, mean_years: int
) -> pl.DataFrame:
    """Each year's mean of the days, or its supplied share, and the running mean over years."""
    names = [share.name for share in SHARES]
    sums = totals(
        days,
        LAKE_YEAR,
        days=col("date").is_not_null(),
        **{name: col(name) for name in (*names, "temperature_gap", "secchi_gap", "temperature_filled")},
        **{f"no_{name}": col(name).is_null() for name in names},
    ).with_columns(pl.when(col(f"no_{name}") == 0).then(col(name) / col("days")).alias(name) for name in names)
    ready = _means(supplied, [col("wbic"), col("year")], "habitat_share")
    # Supplied and computed habitat need not be on one scale, so a lake never mixes them.
    is_supplied = col("habitat_share").is_not_null().any().over("wbic")
    rows = noted.join(sums, on=LAKE_YEAR, how="left").join(ready, on=LAKE_YEAR, how="full", coalesce=True)
    rows = rows.with_columns(
        thermal_optical=pl.when(is_supplied).then("habitat_share").otherwise("thermal_optical"),
        filled_share=col("temperature_filled") / col("days"),
        source=pl.when(is_supplied).then(pl.lit("supplied")).otherwise(pl.lit("computed")),
        reason=pl.when(is_supplied)
        .then(reasons.YEAR_NOT_SUPPLIED.where(col("habitat_share").is_null()))
        .otherwise(
            joined(
                "reason",
                reasons.FAR_FROM_PROFILE.where(col("no_thermal") > 0, whole("no_thermal")),
                reasons.FAR_FROM_SECCHI.where(
                    (col("no_optical") > 0) & (col("no_thermal_optical") > 0), whole("no_optical")
                ),
            )
        ),
        flags=joined(
            "flags",
            reasons.TEMPERATURE_FILLED.where(col("temperature_filled") > 0, whole("temperature_filled"), whole("days")),
            reasons.NO_OPTICAL.where((col("no_optical") > 0) & (col("no_thermal_optical") == 0), whole("no_optical")),
            reasons.PROFILE_GAPS.where(col("temperature_gap") > 0, whole("temperature_gap"), long_gap_days),
            reasons.SECCHI_GAPS.where(col("secchi_gap") > 0, whole("secchi_gap"), long_gap_days),
        ),
    ).sort(LAKE_YEAR)
    back = range(mean_years)
    unbroken = col("year") - col("year").shift(back[-1]).over("wbic") == back[-1]
    return rows.with_columns(
        pl.when(unbroken)
        .then(pl.sum_horizontal((col(name).shift(k).over("wbic") for k in back), ignore_nulls=False) / len(back))
        .alias(f"{name}_mean")
        for name in names
    )


def _basin(lake: dict[str, Any], contours: pl.DataFrame) -> tuple[Basin | None, str | None]:
    deepest, mean = lake.get("max_depth_m"), lake.get("mean_depth_m")
    if contours.height:
        depths, areas = _means(contours, [col("depth_m")], "area_ha").to_numpy().T
        if depths[0] > 0 and lake.get("area_ha"):
            depths, areas = np.append(0, depths), np.append(lake["area_ha"], areas)
        if deepest and deepest > depths[-1]:
            depths, areas = np.append(depths, deepest), np.append(areas, 0)
        if len(depths) < 2 or depths[0] > 0 or areas[0] == 0 or (np.diff(areas) > 0).any():
            raise DataError(
                f"{contours['file'][0]}, from row {contours['row'].to_numpy().min()}: a hypsograph starts at "
                "depth 0 with the "
                "lake's whole area, and its areas shrink with depth. Give the area inside each contour."
            )
        return Basin.from_contours(depths, areas), None
    if deepest is None:
        return None, None
    if mean is None or mean > deepest:
        return Basin.from_depths(deepest, None), reasons.CONE_ASSUMED()
    return Basin.from_depths(deepest, mean), None


def _shallow_profiles(profiles: pl.DataFrame, basin: Basin) -> dict[int, str]:
    """A flag for each year in which most profiles end above the greater part of the bottom."""
    halfway = basin.middles[np.searchsorted(np.cumsum(basin.shares), 0.5)]
    ends = profiles.group_by("year", "date").agg(shallow=col("depth_m").max() < halfway)
    counts = ends.group_by("year").agg(col("shallow").sum(), pl.len()).rows()
    return {year: reasons.SHALLOW_PROFILES(shallow, count) for year, shallow, count in counts if 2 * shallow > count}


def _means(rows: pl.DataFrame, at: list[pl.Expr], value: str) -> pl.DataFrame:
    """Readings at the same time and depth are averaged, and the result is sorted."""
    placed = rows.select(*at, value)
    by = placed.columns[:-1]
    return totals(placed, by, total=col(value), n=col(value).is_not_null()).select(
        *by, (col("total") / col("n")).alias(value)
    )


def _observations(
    secchi: pl.DataFrame,
    profiles: pl.DataFrame,
    light: pl.DataFrame,
    basin: Basin,
    latitude: float,
    rules: HabitatRules,
) -> Observations:
    day = col("date").cast(pl.Int64)
    clarity, lux = _means(secchi, [day], "secchi_m"), _means(light, [day + col("time") / 24], "lux")
    when, depth, celsius = _means(profiles, [day, col("depth_m")], "temperature_c").to_numpy().T
    dates, starts = np.unique(when.astype(int), return_index=True)
    layered = [
        np.interp(basin.middles, *profile)
        for profile in zip(np.split(depth, starts[1:]), np.split(celsius, starts[1:]), strict=True)
    ]
    measured = Profiles(dates, np.array(layered))
    return Observations(
        clarity["date"].to_numpy(),
        floats(clarity["secchi_m"]),
        measured,
        measured.usual(latitude, rules.min_temperature_c, rules.warm_gap_days),
        floats(lux["date"]),
        floats(lux["lux"]),
    )
