"""Multinomial logit on one predictor by Newton's method, for many samples at once.

Arrays run (sample, bin, class). Coefficients run (sample, intercept or slope, class), and the first
class is the reference. The likelihood is the one that R's `nnet::multinom` maximises.
"""

import numpy as np

_MOST_STEPS, _MOST_HALVINGS = 200, 40


def log_probabilities(coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
    linear = coefficients[:, None, 0] + coefficients[:, None, 1] * x[:, :, None]
    linear -= linear.max(axis=2, keepdims=True)
    # The floor keeps exp clear of denormal numbers, which are slow.
    np.maximum(linear, -300, out=linear)
    return linear - np.log(np.einsum("sbc->sb", np.exp(linear)))[:, :, None]


def information(p: np.ndarray, n: np.ndarray, x: np.ndarray, ridge: float) -> np.ndarray:
    """Minus the Hessian of the penalised log-likelihood, without the reference class."""
    p = p[:, :, 1:]
    free = p.shape[2]
    design = np.concatenate([p, p * x[:, :, None]], axis=2)
    weighted = design * n[:, :, None]
    matrix = -(weighted.transpose(0, 2, 1) @ design)
    plain, sloped = np.arange(free), np.arange(free) + free
    sums = np.einsum("sbc->sc", weighted)
    matrix[:, plain, plain] += sums[:, :free] + ridge
    matrix[:, plain, sloped] += sums[:, free:]
    matrix[:, sloped, plain] += sums[:, free:]
    matrix[:, sloped, sloped] += np.einsum("sbc,sb->sc", weighted[:, :, free:], x) + ridge
    return matrix


def _start(counts: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Linear discriminant analysis, which is near the answer when classes are near normal."""
    in_class = counts.sum(axis=1)
    mean = (counts * x[:, :, None]).sum(axis=1) / in_class
    scatter = (counts * (x[:, :, None] - mean[:, None]) ** 2).sum(axis=(1, 2)) / in_class.sum(axis=1)
    scatter = np.maximum(scatter, 0.02)[:, None]
    start = np.stack([np.log(in_class) - mean**2 / (2 * scatter), mean / scatter], axis=1)
    return start - start[:, :, :1]


def fit(counts: np.ndarray, x: np.ndarray, ridge: float, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients, and whether each fit converged. A sample stops on its own, so others cannot move it."""

    def evaluate(trial: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        log_p = log_probabilities(trial, x[rows])
        return log_p, np.einsum("sbc,sbc->s", counts[rows], log_p) - ridge / 2 * (trial**2).sum(axis=(1, 2))

    n, coefficients, active = counts.sum(axis=2), _start(counts, x), np.arange(len(counts))
    log_p, objective = evaluate(coefficients, active)
    terms = np.stack([np.ones_like(x), x], axis=1)
    for _ in range(_MOST_STEPS):
        p = np.exp(log_p[active])
        residual = counts[active] - n[active, :, None] * p
        score = np.einsum("stb,sbc->stc", terms[active], residual)
        score = (score - ridge * coefficients[active])[:, :, 1:].reshape(len(active), -1, 1)
        newton = np.linalg.solve(information(p, n[active], x[active], ridge), score)
        # Rounding puts a floor under the gain that a large sample can show.
        going = (score * newton).sum(axis=(1, 2)) > tolerance + 1e-13 * np.abs(objective[active])
        active = active[going]
        if not len(active):
            break
        step = np.zeros_like(coefficients[active])
        step[:, :, 1:] = newton[going].reshape(len(active), 2, -1)
        trying = active
        for _ in range(_MOST_HALVINGS):
            trial = coefficients[trying] + step
            trial_log_p, value = evaluate(trial, trying)
            better = value >= objective[trying]
            rows = trying[better]
            coefficients[rows], log_p[rows], objective[rows] = trial[better], trial_log_p[better], value[better]
            trying, step = trying[~better], step[~better] / 2
            if not len(trying):
                break
    converged = np.ones(len(counts), dtype=bool)
    converged[active] = False
    return coefficients, converged
