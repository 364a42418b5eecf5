"""B from density, and P from B, for lake-years with an estimate but no usable lengths."""

import numpy as np

_FOLDS = 10
LAKES_NEEDED = 5


def predict(known: np.ndarray, ln_density: np.ndarray) -> np.ndarray:
    """`known` has rows of ln density, ln B and ln P. Returns rows of ln B and ln P, by two straight lines."""
    ln_biomass = np.polyval(_line(known[:, 0], known[:, 1]), ln_density)
    return np.column_stack([ln_biomass, np.polyval(_line(known[:, 1], known[:, 2]), ln_biomass)])


def _line(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return np.linalg.lstsq(np.column_stack([x, np.ones(len(x))]), y)[0]


def prediction_errors(known: np.ndarray, wbic: np.ndarray, level: float) -> np.ndarray:
    """The low and high error of ln B and ln P, by cross-validation that leaves out whole lakes."""
    fold = np.unique(wbic, return_inverse=True)[1] % _FOLDS
    errors = [known[fold == k, 1:] - predict(known[fold != k], known[fold == k, 0]) for k in np.unique(fold)]
    return np.quantile(np.concatenate(errors), [(1 - level) / 2, (1 + level) / 2], axis=0, method="weibull")
