"""Which verdicts would flip under the other choices of method."""

import dataclasses

import polars as pl

from walleye_cli.methods import status
from walleye_cli.methods.age_keys import Keys
from walleye_cli.methods.age_structure import ProductionRules, Sample, assess, count_bins
from walleye_cli.schema import LAKE, LAKE_YEAR, WBIC, YEAR, Column, Table
from walleye_cli.settings.annual import AgeKeySettings, ProductionSettings, StatusSettings
from walleye_cli.stages.status import LAKE_YEARS, both_fisheries

col = pl.col
_OTHER = {"exact": "published", "published": "exact", "whole": "share", "share": "whole"}

TABLES = (
    Table(
        "sensitivity",
        "Each lake-year with a Y/P or a verdict, worked again with one choice changed",
        (*LAKE_YEAR, "choice"),
        [
            WBIC,
            LAKE,
            YEAR,
            Column("choice", str, "The changed setting, as `--set` takes it"),
            *LAKE_YEARS.pick("production_kg_ha", "y_over_p", "y_over_p_minimum", "overharvested", "quadrant"),
            Column("verdict_flips", bool, "`overharvested` differs from the one in `lake_years`"),
            Column("quadrant_changes", bool, "The quadrant differs"),
        ],
        headline=True,
    ),
)


def run(
    lake_years: pl.DataFrame,
    harvest: pl.DataFrame,
    sample_by_length: pl.DataFrame,
    age_keys: pl.DataFrame,
    age_key_choices: pl.DataFrame,
    keying: AgeKeySettings,
    production: ProductionSettings,
    settings: StatusSettings,
) -> dict[str, pl.DataFrame]:
    known = both_fisheries(harvest).select(*LAKE_YEAR, "known_kg_ha", "known_fish", "complete")
    rows = (
        lake_years.drop_nulls(["density_per_ha", "length_weight_level"])
        .with_columns(was_overharvested="overharvested", was_quadrant="quadrant")
        .join(age_key_choices.drop_nulls("level"), on=LAKE_YEAR)
        .join(known, on=LAKE_YEAR)
    )
    method = production.as_rules(ProductionRules, assignment=keying.assignment)
    keys = Keys.from_table(age_keys, keying.bin_mm, count_bins(sample_by_length, keying.bin_mm))

    def judged(rows: pl.DataFrame, choice: str, threshold: float) -> pl.DataFrame:
        rows = status.judge(rows, threshold, settings.numeric_limit)
        reference = settings.biomass_reference_kg_ha or status.median_biomass(rows)
        return rows.with_columns(choice=pl.lit(choice), quadrant=status.quadrant(reference, threshold))

    variants = [judged(rows, f"status.threshold={settings.cautious_threshold:g}", settings.cautious_threshold)]
    for section, name in (("age_keys", "assignment"), ("production", "apportion")):
        value = _OTHER[getattr(method, name)]
        other = dataclasses.replace(method, **{name: value})  # type: ignore[arg-type]
        population, too_thin = assess(Sample.build(sample_by_length, rows, keys, keying.bin_mm, other), other)
        density = pl.when(pl.Series(too_thin, dtype=pl.String).is_null()).then("density_per_ha")
        again = rows.with_columns(
            biomass_kg_ha=density * pl.Series(population.biomass),
            production_kg_ha=density * pl.Series(population.production),
        )
        variants.append(judged(again, f"{section}.{name}={value}", settings.threshold))
    every = pl.concat(variants).filter(col("was_overharvested").is_not_null() | col("overharvested").is_not_null())
    return {
        "sensitivity": every.with_columns(
            verdict_flips=col("overharvested").ne_missing(col("was_overharvested")),
            quadrant_changes=col("quadrant").ne_missing(col("was_quadrant")),
        )
    }
