"""How sure growth production is: the error from the curves, and draws from every source of error together.

In each draw, one adult's biomass w (kg) and production p (kg a year) are, summing over the length bins:

    w = sum(r h kg)
    p = sum(r h gain) x m x steeper x by_curves x by_year

    kg, gain   total weight and yearly gain of the bin's sampled adults
    r          Bayesian bootstrap weight of one fish in the bin; the sample's weights add to 1
    h          true weight over the regression's (`heavier`)
    m          share of the gain that is made (gain.py)
    steeper    the drawn exponent b over the fitted one, since a year's gain is nearly proportional to b
    by_curves  lognormal error of the curves, and of telling the sexes by length
    by_year    lognormal error of one year's growth, and of ageing

The constants in capitals are in methods/calibration.py.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from walleye_cli.methods import calibration
from walleye_cli.methods.production.estimator import FEW_DRAWS, Drawn, Resample
from walleye_cli.methods.production.growth import adults
from walleye_cli.methods.production.growth.curves import LENGTHS, Curves
from walleye_cli.methods.production.growth.gain import share_made
from walleye_cli.methods.production.inputs import EstimatorInputs, GrowthRules, KeyErrors
from walleye_cli.methods.production.published.age_structure import by_bin
from walleye_cli.methods.stats.frames import totals
from walleye_cli.schema import LAKE_YEAR

col = pl.col


def curve_error(sample: pl.DataFrame, grown: adults.Grown, fitted: Curves, rules: GrowthRules) -> np.ndarray:
    """Each lake-year's standard error of ln P that comes from the curves, by the delta method.

    A lake-year's curves are set by four lengths. Moving them one standard error along each of four independent
    directions changes ln P by d[i], and the error is SHAPE_FACTOR x sqrt(sum(d[i]^2)).
    """
    place = sample["place"].to_numpy()

    def ln_gain(of: adults.Grown) -> np.ndarray:
        lake_year_kg = np.bincount(place, weights=of.bin_gain_kg, minlength=len(fitted.lengths))
        return np.log(np.where(lake_year_kg > 0, lake_year_kg, np.nan))

    directions = np.linalg.cholesky(fitted.covariance)
    variance = np.zeros(len(fitted.lengths))
    for i in range(len(LENGTHS)):
        moved_lengths = fitted.lengths + directions[:, :, i]
        d = ln_gain(adults.grow(sample, moved_lengths, rules)) - ln_gain(grown)
        variance += d**2
    return calibration.SHAPE_FACTOR * np.sqrt(variance)


def exponent_error(heavier: np.ndarray, mm: np.ndarray) -> np.ndarray:
    """Each draw's error in b. `heavier` is h at the lengths `mm`, by (draw, length).

    Both the true and the fitted weight are a mm^b, so ln h is a straight line in ln mm, and its slope is the difference
    between their exponents. If true weight is right at 300 mm and 7.2% more at 600 mm, that is ln 1.072 / ln 2 = 0.1:

    >>> print(exponent_error(np.array([[1, 1.072]]), np.array([300, 600])).round(3))
    [0.1]
    """
    rise = np.log(heavier[:, -1] / heavier[:, 0])
    run = np.log(mm[-1] / mm[0])
    return rise / run


@dataclass(frozen=True)
class Drawer:
    """Makes the draws of w and p. `fish`, `kg` and `gain` are the sampled adults' totals, by (lake-year, bin).

    `rows` has each lake-year's `b`, its `curve_error`, and the share of its adults that are `unsexed`.
    """

    fish: np.ndarray
    kg: np.ndarray
    gain: np.ndarray
    bin_middles_mm: np.ndarray
    rows: pl.DataFrame
    rules: GrowthRules

    @classmethod
    def prepare(cls, lake_years: pl.DataFrame, bins: int, inputs: EstimatorInputs, _: KeyErrors) -> "Drawer":
        """Gather what the draws of these lake-years need from the method's tables."""
        wanted, bin_mm = lake_years.select(LAKE_YEAR), inputs.parameters.keys.bin_mm
        n = col("adults_sampled")
        binned = totals(
            inputs.worked.production_by_length.join(wanted, on=LAKE_YEAR),
            [*LAKE_YEAR, "length_bin_mm"],
            fish=n,
            kg=n * col("mean_weight_kg"),
            gain=n * col("gain_kg"),
        )
        regressions = inputs.surveys.length_weight_choices.select(*LAKE_YEAR, "b")
        sexes = totals(inputs.sample_by_length, LAKE_YEAR, n=col("adults"), sexed=col("females") + col("males"))
        # Where no aged fish has a sex, the curves cannot tell the sexes apart, and every adult counts as unsexed.
        unsexed = pl.when("ages_sexed").then(1 - col("sexed") / col("n")).otherwise(1)
        rows = (
            wanted.join(inputs.worked.growth_curves, on=LAKE_YEAR, maintain_order="left")
            .join(regressions, on=LAKE_YEAR, maintain_order="left")
            .join(sexes, on=LAKE_YEAR, maintain_order="left")
            .select(*LAKE_YEAR, "b", "curve_error", unsexed=unsexed)
        )
        fish, kg, gain = by_bin(binned, rows, bin_mm, bins, "fish", "kg", "gain")
        bin_middles_mm = (np.arange(bins) + 0.5) * bin_mm
        return cls(fish, kg, gain, bin_middles_mm, rows, inputs.parameters.growth)

    def __call__(self, place: int, heavier: np.ndarray, z: np.ndarray, resample: Resample) -> Drawn:
        """One lake-year's draws, by the equations above. `Draw`, in production/estimator.py, explains the arguments."""
        row = self.rows.row(place, named=True)
        used = self.fish[place] > 0
        fish = self.fish[place, used]
        kg = self.kg[place, used]
        gain = self.gain[place, used]

        h = heavier[:, used]
        weights = resample(self.fish[place])
        r = weights / (weights * fish).sum(axis=1, keepdims=True)
        m = share_made(self.rules.mortality)
        steeper = 1 + exponent_error(heavier, self.bin_middles_mm) / row["b"]
        sexing_sd = calibration.UNSEXED_ERROR * row["unsexed"]
        curves_sd = np.hypot(row["curve_error"], sexing_sd)  # hypot(x, y) is sqrt(x^2 + y^2)
        year_sd = np.hypot(self.rules.year_cv, self.rules.ageing_cv)
        by_curves = np.exp(curves_sd * z[0])
        by_year = np.exp(year_sd * z[1])

        w = (r * h * kg).sum(axis=1)
        p = (r * h * gain).sum(axis=1) * m * steeper * by_curves * by_year

        # The factor on P from each source of error alone.
        mean_gain = gain.sum() / fish.sum()
        by_lengths = (r * gain)[FEW_DRAWS].sum(axis=1) / mean_gain
        by_regression = (h * gain)[FEW_DRAWS].sum(axis=1) / gain.sum() * steeper[FEW_DRAWS]
        return Drawn(w, p, {"lengths": by_lengths, "curves": by_curves, "year": by_year, "regression": by_regression})
