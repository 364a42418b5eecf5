"""What each survey would settle, as the kilograms of production that would no longer be misjudged."""

import math

import numpy as np
import polars as pl

col = pl.col
SURVEYS = ("estimate", "ages", "creel")
# In ln: a survey's own error, and what next year's advice cannot know however good the survey, as in Wisconsin.
_ESTIMATE, _AGES = (0.22, 0.35), (0.1, 0.15)
_MEAN_SIZE_OF_ERROR = math.sqrt(2 / math.pi)


def narrowed(sd: np.ndarray, error: float, unknowable: float) -> np.ndarray:
    knowable = np.maximum(sd**2 - unknowable**2, 0)
    return np.sqrt(sd**2 - knowable**2 / (knowable + error**2))


def wrong_side(distance: np.ndarray, sd: np.ndarray) -> np.ndarray:
    """How far beyond a threshold a normal value is expected to lie, when its mean is `distance` short of it."""
    z = distance / sd
    beyond = np.array([math.erfc(value / math.sqrt(2)) / 2 for value in z])
    return sd * (np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi) - z * beyond)


def rank(forecasts: pl.DataFrame, threshold: float) -> pl.DataFrame:
    rows = forecasts.drop_nulls("production_kg")
    kg, adults, gain, ratio, ratio_sd = (
        rows.select("production_kg", "adults_sd", "gain_sd", "usual_y_over_p", "y_over_p_sd").to_numpy().T
    )
    now = np.hypot(adults, gain)
    after = {
        "estimate": np.hypot(narrowed(adults, *_ESTIMATE), gain),
        "ages": np.hypot(adults, narrowed(gain, *_AGES)),
    }
    # A creel alone leaves the doubt about production in the verdict.
    resolved = np.sqrt(np.maximum(ratio_sd**2 - now**2, 1e-6))
    rows = rows.with_columns(
        **{f"{survey}_kg": kg * _MEAN_SIZE_OF_ERROR * (now - sd) for survey, sd in after.items()},
        creel_kg=kg * wrong_side(np.abs(np.log(ratio / threshold)), resolved),
    )
    parts = [f"{survey}_kg" for survey in SURVEYS]
    best = pl.concat_list(parts).list.arg_max().replace_strict(dict(enumerate(SURVEYS)), return_dtype=pl.String)
    rows = rows.with_columns(settles_kg=pl.sum_horizontal(parts), survey=best)
    return rows.sort(-col("settles_kg"), "wbic").with_row_index("rank", 1)
