"""Daylight at the surface of a lake."""

import numpy as np

_DARK_LUX = 1e-3


def sun_elevation(day_of_year: np.ndarray, hours: np.ndarray, latitude: float, hours_ahead: float) -> np.ndarray:
    """Degrees, by (day, time). `hours_ahead` is how far the clock runs ahead of mean solar time.

    The declination and the equation of time are Spencer's (1971) series.
    """
    angle = 2 * np.pi * (day_of_year[:, None] - 0.5) / 365.25
    c1, s1, c2, s2 = np.cos(angle), np.sin(angle), np.cos(2 * angle), np.sin(2 * angle)
    declination = 0.006918 - 0.399912 * c1 + 0.070257 * s1 - 0.006758 * c2 + 0.000907 * s2
    declination += -0.002697 * np.cos(3 * angle) + 0.00148 * np.sin(3 * angle)
    minutes_fast = 229.18 * (0.000075 + 0.001868 * c1 - 0.032077 * s1 - 0.014615 * c2 - 0.040849 * s2)
    hour_angle, north = np.radians(15 * (hours - hours_ahead + minutes_fast / 60 - 12)), np.radians(latitude)
    sine = np.sin(north) * np.sin(declination) + np.cos(north) * np.cos(declination) * np.cos(hour_angle)
    return np.degrees(np.arcsin(sine.clip(-1, 1)))


def clear_sky_lux(elevation: np.ndarray) -> np.ndarray:
    """Direct and scattered sunlight on a level surface, twilight included (Janiczek and DeYoung 1987)."""
    sine, radius = np.sin(np.radians(elevation)), 753.66156
    slant = np.sqrt(1 - (radius / (radius + 1)) ** 2 * (1 - sine**2))
    air_mass = radius * (slant - sine) + slant
    scattered = 0.0289 * np.exp(-0.042 * air_mass) * (1 + np.radians(elevation + 90) * sine)
    return np.maximum(133_775 * (np.exp(-0.21 * air_mass) * sine + scattered), _DARK_LUX)


def with_measurements(
    ln_clear: np.ndarray, when: np.ndarray, read_at: np.ndarray, lux: np.ndarray, longest_gap: float
) -> np.ndarray:
    """ln lux: measured where readings are close enough together, else the clear sky's.

    Readings are interpolated as logarithms, since light changes by a steady factor through twilight.
    """
    if len(read_at) < 2:
        return ln_clear
    after = np.searchsorted(read_at, when).clip(1, len(read_at) - 1)
    covered = (read_at[after] - read_at[after - 1] <= longest_gap + 1e-9) & (when >= read_at[0]) & (when <= read_at[-1])
    return np.where(covered, np.interp(when, read_at, np.log(np.maximum(lux, _DARK_LUX))), ln_clear)
