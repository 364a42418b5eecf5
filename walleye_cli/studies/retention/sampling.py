"""Seeded posterior draws from emcee's ensemble sampler, with convergence diagnostics."""

from collections.abc import Callable
from dataclasses import dataclass

import emcee
import numpy as np
from scipy import optimize

_WALKERS, DRAWS = 32, 2000
LogDensity = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Posterior:
    """`draws` is by (draw, parameter). The diagnostics are those of the worst parameter."""

    draws: np.ndarray
    r_hat: float
    effective_draws: float


def sample(log_density: LogDensity, guess: np.ndarray, steps: int, rng: np.random.Generator) -> Posterior:
    """`log_density` takes rows of parameters. Where it is not a number, the density is 0."""

    def guarded(rows: np.ndarray) -> np.ndarray:
        return np.nan_to_num(log_density(rows), nan=-np.inf, neginf=-np.inf, posinf=-np.inf)

    with np.errstate(all="ignore"):
        mode = optimize.minimize(
            lambda row: -guarded(row[None])[0], guess, method="Nelder-Mead", options={"maxfev": 4000, "adaptive": True}
        ).x
        start = mode + 1e-3 * (np.abs(mode) + 0.01) * rng.standard_normal((_WALKERS, len(mode)))
        sampler = emcee.EnsembleSampler(_WALKERS, len(mode), guarded, moves=emcee.moves.DEMove(), vectorize=True)
        sampler.run_mcmc(emcee.State(start, random_state=np.random.RandomState(rng.integers(2**32)).get_state()), steps)
        chain = sampler.get_chain(discard=steps // 3)
        slowest = np.max(emcee.autocorr.integrated_time(chain, tol=0))
        flat = chain.reshape(-1, len(mode))
        return Posterior(flat[rng.choice(len(flat), DRAWS)], split_r_hat(chain), len(flat) / max(slowest, 1))


def summary(name: str, values: np.ndarray) -> dict[str, np.ndarray]:
    """The mean of draws, and their 95% interval."""
    low, high = np.quantile(values, [0.025, 0.975], axis=0)
    return {name: values.mean(axis=0), f"{name}_low": low, f"{name}_high": high}


def split_r_hat(chain: np.ndarray) -> float:
    """Gelman and Rubin's statistic over both halves of every walker; `chain` is by (step, walker, parameter)."""
    half = len(chain) // 2
    parts = np.concatenate([chain[:half], chain[half : 2 * half]], axis=1)
    within, between = parts.var(axis=0, ddof=1).mean(axis=0), parts.mean(axis=0).var(axis=0, ddof=1)
    return float(np.sqrt((half - 1) / half + between / within).max())


def normal_prior(value: np.ndarray, mean: float, precision: float) -> np.ndarray:
    return -precision * (value - mean) ** 2 / 2


def logistic(
    x: np.ndarray, trials: np.ndarray, successes: np.ndarray, steps: int, rng: np.random.Generator
) -> Posterior:
    """Intercept and slope of a binomial logit, each with a normal prior of precision 0.0001."""

    def log_density(rows: np.ndarray) -> np.ndarray:
        logit = rows[:, :1] + rows[:, 1:] * x
        return (successes * logit - trials * np.logaddexp(0, logit)).sum(axis=1) + normal_prior(rows, 0, 1e-4).sum(
            axis=1
        )

    return sample(log_density, np.array([0.1, 0.01]), steps, rng)
