"""A toy estimator to copy, which takes P as a fixed share of B. See docs/architecture.md."""

import numpy as np
import polars as pl

from walleye_cli.methods.production.estimator import FEW_DRAWS, Draw, Drawn, Estimate, Estimator, Resample
from walleye_cli.methods.production.inputs import EstimatorInputs, KeyErrors
from walleye_cli.methods.production.published.age_structure import by_bin
from walleye_cli.methods.stats.frames import totals
from walleye_cli.schema import LAKE_YEAR

P_OVER_B, YEAR_SD = 0.2, 0.3


def estimate(lake_years: pl.DataFrame, inputs: EstimatorInputs) -> Estimate:
    sums = totals(inputs.sample_by_length, LAKE_YEAR, fish=pl.col("long"), kg=pl.col("long_kg"))
    rows = lake_years.join(sums.filter(pl.col("fish") > 0), on=LAKE_YEAR, how="left")
    biomass = pl.col("kg") / pl.col("fish")
    none = pl.lit(None, pl.String)
    per_adult = rows.select(
        *LAKE_YEAR, biomass_kg=biomass, production_kg=P_OVER_B * biomass, lacks=none, reason=none, flags=none
    )
    return Estimate(per_adult, tables={})


def drawer(lake_years: pl.DataFrame, bins: int, inputs: EstimatorInputs, _: KeyErrors) -> Draw:
    fish, kg = by_bin(inputs.sample_by_length, lake_years, inputs.parameters.keys.bin_mm, bins, "long", "long_kg")

    def draw(place: int, heavier: np.ndarray, z: np.ndarray, resample: Resample) -> Drawn:
        by_regression = (heavier * kg[place]).sum(axis=1) / kg[place].sum()
        by_year = np.exp(YEAR_SD * z[0])
        biomass = kg[place].sum() / fish[place].sum() * by_regression
        return Drawn(biomass, P_OVER_B * biomass * by_year, {"regression": by_regression[FEW_DRAWS], "year": by_year})

    return draw


ESTIMATOR = Estimator("turnover", estimate, drawer)
