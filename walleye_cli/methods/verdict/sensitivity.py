"""The verdicts again, with one choice of method changed."""

from dataclasses import dataclass, replace

import polars as pl

from walleye_cli.methods.production.estimator import Estimator
from walleye_cli.methods.production.inputs import EstimatorInputs
from walleye_cli.methods.verdict import status
from walleye_cli.schema import LAKE_YEAR

col = pl.col


@dataclass(frozen=True)
class VerdictRules:
    threshold: float
    cautious_threshold: float
    numeric_limit: float
    biomass_reference_kg_ha: float | None


def variants(
    lake_years: pl.DataFrame, harvest: pl.DataFrame, estimator: Estimator, inputs: EstimatorInputs, rules: VerdictRules
) -> pl.DataFrame:
    """Each lake-year judged again at the cautious threshold, and under each of the estimator's alternatives."""
    known = status.both_fisheries(harvest).select(*LAKE_YEAR, "^known_.*$", "complete")
    rows = (
        lake_years.drop_nulls(["density_per_ha", "length_weight_level", "fish_sampled"])
        .drop("reason", "flags")
        .with_columns(was_overharvested="overharvested", was_quadrant="quadrant")
        .join(known, on=LAKE_YEAR)
    )

    def judged(rows: pl.DataFrame, choice: str, threshold: float) -> pl.DataFrame:
        rows = status.judge(rows, threshold, rules.numeric_limit)
        reference = rules.biomass_reference_kg_ha or status.median_biomass(rows)
        return rows.with_columns(choice=pl.lit(choice), quadrant=status.quadrant(reference, threshold))

    found = [judged(rows, f"status.threshold={rules.cautious_threshold:g}", rules.cautious_threshold)]
    density = pl.when(col("reason").is_null()).then("density_per_ha")
    for choice, parameters in estimator.alternatives(inputs.parameters).items():
        other = estimator.estimate(rows.select(*LAKE_YEAR, "adults", "area_ha"), replace(inputs, parameters=parameters))
        again = rows.join(other.per_adult, on=LAKE_YEAR).with_columns(
            biomass_kg_ha=density * col("biomass_kg"), production_kg_ha=density * col("production_kg")
        )
        found.append(judged(again.select(rows.columns), choice, rules.threshold))
    every = pl.concat(found).filter(col("was_overharvested").is_not_null() | col("overharvested").is_not_null())
    return every.with_columns(
        verdict_flips=col("overharvested").ne_missing(col("was_overharvested")),
        quadrant_changes=col("quadrant").ne_missing(col("was_quadrant")),
    )
