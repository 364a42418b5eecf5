"""A cone-shaped lake that grows clearer, and a stock that lives on its habitat."""

import numpy as np
import polars as pl

from walleye_cli.simulate.population import Lake

# Typical clear-sky light by the sun's height in degrees.
_ELEVATIONS = (-18, -12, -6, -3, 0, 5, 10, 20, 40, 60, 90)
_LUX = (0.001, 0.008, 3.4, 60, 750, 4_800, 11_000, 27_000, 66_000, 102_000, 124_000)
_FISH_PER_HABITAT, _STRENGTH = 5e5, 1.4


def _celsius(day: np.ndarray, depth: np.ndarray, warmth: float) -> np.ndarray:
    surface = np.maximum(9.5 + warmth + 14 * np.cos(2 * np.pi * (day - 205) / 365), 1)
    return surface - np.maximum(surface - 8, 0) * depth / 25


def _secchi(day: np.ndarray, usual: float) -> np.ndarray:
    return usual * (1 - 0.15 * np.cos(2 * np.pi * (day - 220) / 365))


def _habitat(lake: Lake, secchi: float, warmth: float) -> float:
    """By brute force: every third day, every ten minutes, and sixty rings of equal area."""
    day, hour = np.arange(2, 365, 3)[:, None, None], np.arange(1 / 12, 24, 1 / 6)[:, None]
    depth = lake.max_depth_m * (1 - np.sqrt((np.arange(60) + 0.5) / 60))
    tilt, north = np.radians(-23.44) * np.cos(2 * np.pi * (day + 10) / 365), np.radians(lake.latitude)
    sun = np.degrees(np.arcsin(np.sin(north) * np.sin(tilt) - np.cos(north) * np.cos(tilt) * np.cos(np.pi * hour / 12)))
    ln_lux = np.interp(sun, _ELEVATIONS, np.log(_LUX)) - 1.7 / _secchi(day, secchi) * depth
    celsius = _celsius(day, depth, warmth)
    return float(((ln_lux > np.log(8)) & (ln_lux < np.log(68)) & (celsius > 11) & (celsius < 25)).mean())


def follow(lake: Lake, years: range, rng: np.random.Generator) -> dict[str, pl.DataFrame]:
    secchi = np.linspace(1.2, 2.3, len(years)) * rng.lognormal(0, 0.14, len(years))
    warmth = rng.normal(0, 0.7, len(years))
    habitat = np.array([_habitat(lake, *year) for year in zip(secchi, warmth, strict=True)])
    day, depth = np.arange(4, 365, 14), np.linspace(0, lake.max_depth_m, 4).round(1)
    readings, profiles, stock = [], [], []
    population = 0.8 * _FISH_PER_HABITAT * habitat[0]
    for place, year in enumerate(years):
        dates = np.datetime64(f"{year}-01-01") + (day - 1).astype("timedelta64[D]")
        readings.append(
            pl.DataFrame(
                {"date": dates, "secchi_m": (_secchi(day, secchi[place]) * rng.lognormal(0, 0.05, len(day))).round(2)}
            )
        )
        celsius = _celsius(day[:, None], depth, warmth[place]).ravel().round(1)
        profiles.append(
            pl.DataFrame(
                {"date": dates.repeat(len(depth)), "depth_m": np.tile(depth, len(day)), "temperature_c": celsius}
            )
        )
        ceiling = _FISH_PER_HABITAT * habitat[max(place - 2, 0) : place + 1].mean()
        growth = _STRENGTH / (_FISH_PER_HABITAT * habitat.mean()) * population * (1 - population / ceiling)
        grown = population * np.exp(growth + rng.normal(0, 0.05))
        kill = np.clip(grown - rng.uniform(0.6, 0.85) * ceiling, 0.02 * grown, 0.4 * grown)
        stock.append((year, round(population), round(kill), round(rng.lognormal(0.5, 0.4), 2)))
        population = grown - kill
    tables = {
        "studies/secchi": pl.concat(readings),
        "studies/temperatures": pl.concat(profiles),
        "studies/stock": pl.DataFrame(stock, ["year", "population", "total_kill", "predators"], orient="row"),
        "truth/simulated_habitat": pl.DataFrame({"year": years, "true_habitat": habitat}),
    }
    return {name: table.select(pl.lit(lake.wbic).alias("wbic"), pl.all()) for name, table in tables.items()}
