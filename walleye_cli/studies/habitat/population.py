"""The population model and the edge of its safe operating space (Hansen et al. 2019, equations 1 to 5)."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy import stats

from walleye_cli.methods.time_series import autocorrelation

_HALVINGS, _LAGS = 32, 5


@dataclass(frozen=True)
class Model:
    """ln((x next + F) / x) = b1 x - b2 x^2 / H - b3 P x + e, which is linear in b.

    Least squares is then maximum likelihood, and every bootstrap is solved at once.
    """

    b: np.ndarray
    solver: np.ndarray
    residuals: np.ndarray

    @classmethod
    def fit(
        cls, x: np.ndarray, following: np.ndarray, kill: np.ndarray, habitat: np.ndarray, predators: np.ndarray | None
    ) -> "Model | None":
        """None when the terms cannot be told apart."""
        design = np.column_stack([x, -(x**2) / habitat, *([] if predators is None else [-predators * x])])
        scale = np.maximum(np.abs(design).max(axis=0), 1e-300)
        if np.linalg.matrix_rank(design / scale, tol=1e-8) < design.shape[1]:
            return None
        solver, growth = np.linalg.pinv(design / scale) / scale[:, None], np.log((following + kill) / x)
        return cls(solver @ growth, solver, growth - design @ (solver @ growth))

    def describe(self) -> dict[str, float | None]:
        n, sigma = len(self.residuals), np.sqrt(np.mean(self.residuals**2))
        log_likelihood = -n / 2 * (np.log(2 * np.pi * sigma**2) + 1)
        lagged = autocorrelation(self.residuals, _LAGS) or [{}]
        with warnings.catch_warnings(action="ignore"):  # Residuals that are all alike have no test.
            normality = stats.shapiro(self.residuals).pvalue
        return {
            "years": n,
            "sigma": sigma,
            "log_likelihood": log_likelihood,
            "aic": 2 * (len(self.b) + 1) - 2 * log_likelihood,
            "shapiro_p": normality,
            "lag_1_autocorrelation": lagged[0].get("autocorrelation"),
            "ljung_box_p": lagged[-1].get("p_value"),
        }

    def bootstrap(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Coefficients by (draw, term). Residuals are centred, and widened for the terms fitted."""
        n = len(self.residuals)
        errors = (self.residuals - self.residuals.mean()) * np.sqrt(n / (n - len(self.b)))
        return self.b + np.einsum("dn,tn->dt", rng.choice(errors, (count, n)), self.solver)


def edge(b: np.ndarray, habitat: np.ndarray, predators: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The largest safe harvest and its population, by (row of b, habitat). 0 where there is none.

    With r = b1 - b3 P and K = r H / b2, equation 4 has a false root at 0 and its true one between K/2 and K.
    """
    r = b[:, :1] - (b[:, 2:] * predators if b.shape[1] > 2 else 0)
    exists = (r > 0) & (b[:, 1:2] > 0) & (habitat > 0)
    K = np.where(exists, r * habitat / np.where(exists, b[:, 1:2], 1), 0)
    strength, u, step = np.minimum(r * K, 2000), np.full(K.shape, 0.75), 0.125
    for _ in range(_HALVINGS):
        u += np.copysign(step, strength * u * (1 - 2 * u) - np.expm1(-strength * u * (1 - u)))
        step /= 2
    return u * K * np.expm1(strength * u * (1 - u)), u * K
