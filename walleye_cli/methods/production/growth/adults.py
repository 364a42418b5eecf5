"""The spring's sample of adults by length and sex, and what each will gain. For length bin j and sex s:

W[j]   = weight of the bin's adults / their number
L[j]   = (1000 W[j] / a)^(1 / b)
n[j,s] = sexed[j,s] + unsexed[j] chance[j,s]
G[j,s] = W[j] ((1 + dL[j,s] / L[j])^b - 1)

W       mean weight of the bin's adults, kg
a, b    the lake-year's regression, grams = a mm^b
L       length of a fish of weight W, mm
n       adults sampled, fish
chance  probability that a fish of length L is of that sex (gain.py)
dL      next year's growth on that sex's curve, mm (gain.py)
G       weight gained by a fish that lives through the year, kg
"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from walleye_cli.methods.calibration import LENGTH_CV
from walleye_cli.methods.production.growth import gain
from walleye_cli.methods.production.inputs import EstimatorInputs, GrowthRules
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.units import GRAMS_PER_KG

col = pl.col


@dataclass(frozen=True)
class Grown:
    """n, dL and G, each by (bin, sex)."""

    fish: np.ndarray
    increment_mm: np.ndarray
    gain_kg: np.ndarray

    @property
    def bin_gain_kg(self) -> np.ndarray:
        """The gain of all a bin's sampled adults: n G, summed over the sexes."""
        return (self.fish * self.gain_kg).sum(axis=1)


def k_by_sex(rules: GrowthRules) -> np.ndarray:
    """The von Bertalanffy K of females and of males, per year."""
    return np.array([rules.female_k, rules.male_k])


def sampled(curves: pl.DataFrame, inputs: EstimatorInputs) -> pl.DataFrame:
    """A row for each bin that holds adults, with its W and L. `place` is its lake-year's row in `curves`."""
    regressions = inputs.surveys.length_weight_choices.select(*LAKE_YEAR, "ln_a", "b")
    bins = (
        inputs.sample_by_length.filter(col("adults") > 0)
        .join(regressions, on=LAKE_YEAR)
        .join(curves.with_row_index("place"), on=LAKE_YEAR)
    )
    W = col("adults_kg") / col("adults")
    ln_grams = (GRAMS_PER_KG * W).log()
    L = ((ln_grams - col("ln_a")) / col("b")).exp()
    return bins.with_columns(mean_weight_kg=W, length_mm=L).sort(*LAKE_YEAR, "length_bin_mm")


def grow(sample: pl.DataFrame, lengths: np.ndarray, rules: GrowthRules) -> Grown:
    """Grow the rows of `sampled` for a year. `lengths` has the four lengths of each lake-year's curves."""
    W = sample["mean_weight_kg"].to_numpy()
    L = sample["length_mm"].to_numpy()
    b = sample["b"].to_numpy()
    place = sample["place"].to_numpy()
    # One cv is fitted for the whole region, so every row has the same.
    cv = sample["length_cv"][0] if sample.height else LENGTH_CV
    sexed = sample.select("females", "males").to_numpy()
    unsexed = np.maximum(sample["adults"].to_numpy() - sexed.sum(axis=1), 0)

    at_age_mm = gain.lengths_at_age(lengths, k_by_sex(rules))[place]
    dL, chance = gain.increments(L, at_age_mm, cv, rules.mortality)
    # [:, None] gives a bin's value to both sexes.
    n = sexed + unsexed[:, None] * chance
    G = gain.gain(W[:, None], L[:, None], dL, b[:, None])
    return Grown(fish=n, increment_mm=dL, gain_kg=G)
