"""Moving means and autocorrelation of a yearly series with gaps."""

import numpy as np
from statsmodels.tsa.stattools import acf


def fill_years(years: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every year from the first known to the last, its value, and whether that is interpolated."""
    known = np.isfinite(values)
    every = np.arange(years[known].min(), years[known].max() + 1)
    return every, np.interp(every, years[known], values[known]), ~np.isin(every, years[known])


def moving_mean(values: np.ndarray, width: int) -> np.ndarray:
    """Each year with those before it, as R's TTR::SMA gives it."""
    means = np.full(len(values), np.nan)
    if len(values) >= width:
        means[width - 1 :] = np.lib.stride_tricks.sliding_window_view(values, width).mean(axis=1)
    return means


def autocorrelation(values: np.ndarray, lags: int) -> list[dict[str, float]]:
    """At each lag, the correlation and the Ljung-Box test of all lags up to it."""
    lags = min(lags, len(values) // 2)
    if lags < 1 or np.ptp(values) <= 1e-9 * np.abs(values).max():
        return []
    found = acf(values, nlags=lags, qstat=True, fft=False, result_object=True)
    r, q, p = found.acf, found.qstat, found.pvalues
    return [{"lag": k + 1, "autocorrelation": r[k + 1], "ljung_box": q[k], "p_value": p[k]} for k in range(lags)]
