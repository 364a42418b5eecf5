"""Daily and yearly habitat of each lake with Secchi depths and temperatures, or a ready series."""

from typing import Any

import numpy as np
import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.ingest.kinds import FIELDS
from walleye_cli.methods import habitat
from walleye_cli.methods.frames import floats, joined, say, totals, whole
from walleye_cli.methods.habitat import Basin, HabitatRules, Observations
from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.settings.studies.habitat import HabitatSettings

col = pl.col
_SHARES = [
    Column("thermal", float, "Share of the bottom at a good temperature"),
    Column("optical", float, "Share of the bottom in good light, averaged over all 24 hours"),
    Column("thermal_optical", float, "Share that has both"),
]
DAILY = Table(
    "habitat_daily",
    "Habitat on each day; null in too long a gap",
    ("wbic", "date"),
    [
        WBIC,
        YEAR.meaning_is("Calendar year"),
        FIELDS["date"].column,
        FIELDS["secchi_m"].column,
        *_SHARES,
        Column("temperature_gap", bool, "The day lies in a long gap between profiles"),
        Column("secchi_gap", bool, "The day lies in a long gap between Secchi readings"),
    ],
    headline=True,
)
TABLES = (
    DAILY,
    Table(
        "habitat_years",
        "Habitat averaged over each year, and over three",
        LAKE_YEAR,
        [
            WBIC,
            LAKE,
            YEAR.meaning_is("Calendar year"),
            *_SHARES,
            *(
                Column(f"{share.name}_mean", float, f"Mean of `{share.name}` in this year and the two before")
                for share in _SHARES
            ),
            Column("source", str, "Of `thermal_optical`: supplied or computed"),
            REASON,
            FLAGS,
        ],
        headline=True,
    ),
)


def run(
    lakes: pl.DataFrame,
    secchi_readings: pl.DataFrame,
    water_temperatures: pl.DataFrame,
    hypsography: pl.DataFrame,
    light_readings: pl.DataFrame,
    habitat_series: pl.DataFrame,
    settings: HabitatSettings,
) -> dict[str, pl.DataFrame]:
    days, notes = [DAILY.empty()], []
    for wbic in sorted({*secchi_readings["wbic"], *water_temperatures["wbic"]}):
        lake = next(lakes.filter(wbic=wbic).iter_rows(named=True), {})
        secchi, profiles = (table.filter(wbic=wbic) for table in (secchi_readings, water_temperatures))
        basin, flag = _basin(lake, hypsography.filter(wbic=wbic))
        lacking = {
            "Secchi readings": secchi.is_empty(),
            "water temperatures": profiles.is_empty(),
            "latitude in a lake list": lake.get("latitude") is None,
            "hypsography or max_depth_m": basin is None,
        }
        reason = "; ".join(f"no {what}" for what, absent in lacking.items() if absent) or None
        years = sorted({*secchi["year"], *profiles["year"]})
        notes += [(wbic, year, reason, flag) for year in range(years[0], years[-1] + 1)]
        if basin is not None and reason is None:
            seen = _observations(secchi, profiles, light_readings.filter(wbic=wbic), basin)
            solar = (lake["longitude"] or 0) / 15
            zone = round(solar) if settings.utc_offset_hours is None or not solar else settings.utc_offset_hours
            for year in range(years[0], years[-1] + 1):
                found = habitat.daily(
                    year, basin, seen, lake["latitude"], zone - solar, settings.as_rules(HabitatRules)
                )
                days.append(DAILY.conform(pl.DataFrame(found).with_columns(wbic=wbic, year=year)))
    noted = pl.DataFrame(
        notes, {"wbic": pl.Int64, "year": pl.Int64, "reason": pl.String, "flags": pl.String}, orient="row"
    )
    yearly = _by_year(pl.concat(days), noted, habitat_series, settings)
    if yearly["thermal_optical"].count() == 0:
        example = (
            " Lake {} has {}.".format(*yearly.sort(LAKE_YEAR).select("wbic", "reason").row(0)) if yearly.height else ""
        )
        raise DataError(
            "habitat needs a habitat_series, or secchi_readings and water_temperatures with a lake's latitude "
            f"and depth.{example}"
        )
    return {
        "habitat_daily": pl.concat(days),
        "habitat_years": yearly.join(lakes.select("wbic", lake="name"), on="wbic", how="left"),
    }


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
        return Basin.from_depths(deepest, None), "the basin is taken as a cone, for want of a usable mean depth"
    return Basin.from_depths(deepest, mean), None


def _means(rows: pl.DataFrame, at: list[pl.Expr], value: str) -> pl.DataFrame:
    """Readings at the same time and depth are averaged, and the result is sorted."""
    placed = rows.select(*at, value)
    by = placed.columns[:-1]
    return totals(placed, by, total=col(value), n=col(value).is_not_null()).select(
        *by, (col("total") / col("n")).alias(value)
    )


def _observations(secchi: pl.DataFrame, profiles: pl.DataFrame, light: pl.DataFrame, basin: Basin) -> Observations:
    day = col("date").cast(pl.Int64)
    clarity, lux = _means(secchi, [day], "secchi_m"), _means(light, [day + col("time") / 24], "lux")
    when, depth, celsius = _means(profiles, [day, col("depth_m")], "temperature_c").to_numpy().T
    dates, starts = np.unique(when.astype(int), return_index=True)
    layered = [
        np.interp(basin.middles, *profile)
        for profile in zip(np.split(depth, starts[1:]), np.split(celsius, starts[1:]), strict=True)
    ]
    return Observations(
        clarity["date"].to_numpy(),
        floats(clarity["secchi_m"]),
        dates,
        np.array(layered),
        floats(lux["date"]),
        floats(lux["lux"]),
    )


def _by_year(
    days: pl.DataFrame, noted: pl.DataFrame, supplied: pl.DataFrame, settings: HabitatSettings
) -> pl.DataFrame:
    names = [share.name for share in _SHARES]
    sums = totals(
        days,
        LAKE_YEAR,
        days=col("date").is_not_null(),
        **{name: col(name) for name in (*names, "temperature_gap", "secchi_gap")},
        **{f"no_{name}": col(name).is_null() for name in names},
    ).with_columns(pl.when(col(f"no_{name}") == 0).then(col(name) / col("days")).alias(name) for name in names)
    ready = _means(supplied, [col("wbic"), col("year")], "habitat_share")
    # Supplied and computed habitat need not be on one scale, so a lake never mixes them.
    is_supplied = col("habitat_share").is_not_null().any().over("wbic")
    gaps = f"{{}} days lie in gaps of over {settings.long_gap_days} days between"
    rows = noted.join(sums, on=LAKE_YEAR, how="left").join(ready, on=LAKE_YEAR, how="full", coalesce=True)
    rows = rows.with_columns(
        thermal_optical=pl.when(is_supplied).then("habitat_share").otherwise("thermal_optical"),
        source=pl.coalesce(say(is_supplied, "supplied"), pl.lit("computed")),
        reason=pl.when(is_supplied)
        .then(say(col("habitat_share").is_null(), "the supplied series lacks this year"))
        .otherwise(
            joined(
                "reason",
                say(col("no_thermal") > 0, "{} days too far from a temperature profile", whole("no_thermal")),
                say(col("no_optical") > 0, "{} days too far from a Secchi reading", whole("no_optical")),
            )
        ),
        flags=joined(
            "flags",
            say(col("temperature_gap") > 0, f"{gaps} temperature profiles", whole("temperature_gap")),
            say(col("secchi_gap") > 0, f"{gaps} Secchi readings", whole("secchi_gap")),
        ),
    ).sort(LAKE_YEAR)
    back = range(settings.mean_years)
    unbroken = col("year") - col("year").shift(back[-1]).over("wbic") == back[-1]
    return rows.with_columns(
        pl.when(unbroken)
        .then(pl.sum_horizontal((col(name).shift(k).over("wbic") for k in back), ignore_nulls=False) / len(back))
        .alias(f"{name}_mean")
        for name in names
    )
