"""Multinomial logit on one predictor by Newton's method, for many samples at once.

Arrays run (sample, class, bin), since sums over a middle axis are quicker than over a short last one.
Coefficients run (sample, intercept or slope, class), and the first class is the reference. The likelihood
is the one that R's `nnet::multinom` maximises.
"""

import numpy as np

_MOST_STEPS, _MOST_HALVINGS = 200, 40


def _terms(x: np.ndarray) -> np.ndarray:
    return np.stack([np.ones_like(x), x], axis=1)


def _softmax(coefficients: np.ndarray, terms: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """p, and the two parts of ln p = linear - ln total."""
    linear = coefficients.transpose(0, 2, 1) @ terms
    linear -= linear.max(axis=1, keepdims=True)
    # The floor keeps exp clear of denormal numbers, which are slow.
    p = np.exp(np.maximum(linear, -300, out=linear))
    total = p.sum(axis=1)
    p /= total[:, None]
    return p, linear, total


def probabilities(coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
    return _softmax(coefficients, _terms(x))[0]


def information(p: np.ndarray, n: np.ndarray, x: np.ndarray, ridge: float) -> np.ndarray:
    """Minus the Hessian of the penalised log-likelihood, without the reference class."""
    p, root = p[:, 1:], np.sqrt(n)
    samples, free, bins = p.shape
    design = (p[:, None] * (_terms(x) * root[:, None])[:, :, None]).reshape(samples, 2 * free, bins)
    matrix = -design @ design.transpose(0, 2, 1)
    sums = p @ np.stack([n, n * x, n * x * x], axis=2)
    plain, sloped = np.arange(free), np.arange(free) + free
    matrix[:, plain, plain] += sums[:, :, 0] + ridge
    matrix[:, plain, sloped] += sums[:, :, 1]
    matrix[:, sloped, plain] += sums[:, :, 1]
    matrix[:, sloped, sloped] += sums[:, :, 2] + ridge
    return matrix


def _start(counts: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Linear discriminant analysis, which is near the answer when classes are near normal."""
    in_class = counts.sum(axis=2)
    mean = np.einsum("scb,sb->sc", counts, x) / in_class
    scatter = np.einsum("scb,scb->s", counts, (x[:, None] - mean[:, :, None]) ** 2) / in_class.sum(axis=1)
    scatter = np.maximum(scatter, 0.02)[:, None]
    start = np.stack([np.log(in_class) - mean**2 / (2 * scatter), mean / scatter], axis=1)
    return start - start[:, :, :1]


def fit(counts: np.ndarray, x: np.ndarray, ridge: float, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients, and whether each fit converged. A sample stops on its own, so others cannot move it."""

    def evaluate(trial: np.ndarray, rows: np.ndarray | slice) -> tuple[np.ndarray, np.ndarray]:
        p, linear, total = _softmax(trial, terms[rows])
        likelihood = np.einsum("scb,scb->s", counts[rows], linear) - np.einsum("sb,sb->s", n[rows], np.log(total))
        return p, likelihood - ridge / 2 * (trial**2).sum(axis=(1, 2))

    n, terms, coefficients, active = counts.sum(axis=1), _terms(x), _start(counts, x), np.arange(len(counts))
    observed = terms @ counts.transpose(0, 2, 1)
    p, objective = evaluate(coefficients, slice(None))
    for _ in range(_MOST_STEPS):
        expected = (terms[active] * n[active, None]) @ p.transpose(0, 2, 1)
        score = (observed[active] - expected - ridge * coefficients[active])[:, :, 1:].reshape(len(active), -1, 1)
        newton = np.linalg.solve(information(p, n[active], x[active], ridge), score)
        # Rounding puts a floor under the gain that a large sample can show.
        going = (score * newton).sum(axis=(1, 2)) > tolerance + 1e-13 * np.abs(objective[active])
        active = active[going]
        if not len(active):
            break
        step = np.zeros_like(coefficients[active])
        step[:, :, 1:] = newton[going].reshape(len(active), 2, -1)
        p, value = evaluate(coefficients[active] + step, active)
        for halvings in range(1, _MOST_HALVINGS + 1):
            if not len(worse := np.flatnonzero(~(value >= objective[active]))):
                break
            step[worse] = step[worse] / 2 if halvings < _MOST_HALVINGS else 0
            p[worse], value[worse] = evaluate(coefficients[active[worse]] + step[worse], active[worse])
        coefficients[active] += step
        objective[active] = value
    converged = np.ones(len(counts), dtype=bool)
    converged[active] = False
    return coefficients, converged
