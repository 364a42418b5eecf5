"""Whether a lake's yearly habitat has a trend."""

import numpy as np
from scipy import stats

LEAST_YEARS = 10


def change(years: np.ndarray, habitat: np.ndarray, level: float) -> tuple[float, float, float] | None:
    """The change in a decade along a straight line, and its interval. None for too short a series.

    Clear and murky years come in runs, so the years count as fewer, by the lag-1 correlation of the residuals
    after correcting its bias in a short series.
    """
    n = len(years)
    if n < LEAST_YEARS:
        return None
    decades, values = (years - years.mean()) / 10, habitat - habitat.mean()
    slope = decades @ values / (decades @ decades)
    residuals = values - slope * decades
    squares = max(residuals @ residuals, 1e-18)
    lagged = residuals[1:] @ residuals[:-1] / squares
    lagged = np.clip(lagged + (2 + 4 * lagged) / n, 0, 1)
    freedom = max(n * (1 - lagged) / (1 + lagged) - 2, 1)
    margin = stats.t.ppf((1 + level) / 2, freedom) * np.sqrt(squares / freedom / (decades @ decades))
    return slope, slope - margin, slope + margin
