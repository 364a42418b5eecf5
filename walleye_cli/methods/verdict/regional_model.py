"""B from density, and P from B, for lake-years with an estimate but no usable lengths.

    ln B = a1 + b1 ln D
    ln P = a2 + b2 ln B

    D  adults per ha      B  biomass, kg/ha      P  production, kg/ha/year

Both lines are fitted by least squares to the lake-years that have a P. The intervals come from the errors of
predicting lakes that were left out of the fit.
"""

import numpy as np
import polars as pl

from walleye_cli.methods.stats.frames import joined
from walleye_cli.methods.stats.lines import least_squares
from walleye_cli.reasons import verdict as why
from walleye_cli.tables.advice import MODELLED

_FOLDS = 10
col = pl.col
_PREDICTED = ("modelled_biomass_kg_ha", "modelled_production_kg_ha")
LAKES_NEEDED = 5


def predict(known: np.ndarray, ln_density: np.ndarray) -> np.ndarray:
    """`known` has rows of ln density, ln B and ln P. Returns rows of ln B and ln P, by two straight lines."""
    ln_biomass = _on_line(known[:, 0], known[:, 1], ln_density)
    ln_production = _on_line(known[:, 1], known[:, 2], ln_biomass)
    return np.column_stack([ln_biomass, ln_production])


def _on_line(x: np.ndarray, y: np.ndarray, at: np.ndarray) -> np.ndarray:
    """The line of y on x, at new values of x. Where x does not vary, it is the mean of y."""
    line = least_squares(x, y)
    slope = line.slope if np.ptp(x) > 1e-9 else 0.0
    return line.mean_y + slope * (at - line.mean_x)


def prediction_errors(known: np.ndarray, wbic: np.ndarray, level: float) -> np.ndarray:
    """The low and high error of ln B and ln P, by cross-validation that leaves out whole lakes."""
    fold = np.unique(wbic, return_inverse=True)[1] % _FOLDS
    errors = [known[fold == k, 1:] - predict(known[fold != k], known[fold == k, 0]) for k in np.unique(fold)]
    return np.quantile(np.concatenate(errors), [(1 - level) / 2, (1 + level) / 2], axis=0, method="weibull")


def model(lake_years: pl.DataFrame, least: int, level: float) -> pl.DataFrame:
    """The rows of `modelled_production`. The lines need `least` lake-years with a P; `level` is the intervals'."""
    known = lake_years.filter(col("production_kg_ha") > 0)
    rows = lake_years.filter(col("production_kg_ha").is_null() & (col("density_per_ha") > 0))
    lakes = known["wbic"].n_unique()
    if known.height < least or lakes < LAKES_NEEDED:
        basis = f"not modelled: it takes {least} lake-years with a P, from {LAKES_NEEDED} lakes"
        return pl.concat([MODELLED.empty(), rows.with_columns(basis=pl.lit(basis))], how="diagonal")
    logs = np.log(known.select("density_per_ha", "biomass_kg_ha", "production_kg_ha").to_numpy())
    predicted = predict(logs, np.log(rows["density_per_ha"].to_numpy()))
    low, high = prediction_errors(logs, known["wbic"].to_numpy(), level)
    within = col("density_per_ha").is_between(known["density_per_ha"].min(), known["density_per_ha"].max())
    return rows.with_columns(
        *(
            pl.Series(column + suffix, np.exp(predicted + shift)[:, place])
            for place, column in enumerate(_PREDICTED)
            for suffix, shift in (("", 0), ("_low", low), ("_high", high))
        ),
        basis=pl.lit(f"modelled from density, on {known.height} lake-years of {lakes} lakes"),
        flags=joined(why.DENSITY_OUTSIDE_MODEL.where(~within), "flags"),
    )
