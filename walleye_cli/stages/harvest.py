"""Angling and tribal yield, in total, by length and by age."""

import polars as pl

from walleye_cli.estimating import EstimatorSettings
from walleye_cli.methods.harvest import harvested_lengths, yields
from walleye_cli.methods.production.growth import harvested
from walleye_cli.methods.production.published import age_keys as keys
from walleye_cli.methods.sample import length_weight
from walleye_cli.reasons import carried
from walleye_cli.schema import FLAGS, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.settings.annual import HarvestSettings
from walleye_cli.tables.columns import AGE, BIN, FISHERY, KEY_LEVEL, REGRESSION_LEVEL, YIELD

col = pl.col
_FISH = Column(
    "fish",
    float,
    "Harvested fish that count in the yield: those of adult length, or with the growth method all adults",
    "fish",
)
_KG = Column("kg", float, "Their total predicted weight", "kg")

TABLES = (
    Table(
        "harvest",
        "Both fisheries in every lake-year",
        harvested_lengths.FISHERY,
        [
            WBIC,
            YEAR,
            FISHERY,
            Column("harvested", float, "Fish harvested, of all sizes; null when unknown", "fish"),
            Column("harvested_se", float, "Its standard error", "fish"),
            Column("measured", float, "Measured fish that gave the lengths", "fish"),
            Column("lengths_from", str, "For angling, whose they were: lake_year, lake, class or region"),
            _FISH,
            _KG,
            YIELD,
            Column("complete", bool, "False when the yield is unknown or a lower bound"),
            KEY_LEVEL,
            REGRESSION_LEVEL,
            REASON.meaning_is("Why it is not complete"),
            FLAGS,
            Column("long_fish", float, "Harvested fish of adult length, which `exploitation_rate` counts", "fish"),
            Column("other_yield_kg_ha", float, "The yield of the fish that the other method covers", "kg/ha/year"),
        ],
    ).followed_by(Column("adult_fish", float, "Adults harvested, which `adult_exploitation_rate` counts", "fish")),
    Table(
        "harvest_by_length",
        "The harvest that counts, in the key's bins",
        (*harvested_lengths.FISHERY, "length_bin_mm"),
        [WBIC, YEAR, FISHERY, BIN, _FISH, _KG],
    ),
    Table(
        "harvest_by_age",
        "The harvest that counts, shared among ages by the lake-year's key",
        (*harvested_lengths.FISHERY, "age"),
        [WBIC, YEAR, FISHERY, AGE.meaning_is("Age; null for fish too short for the key"), _FISH, _KG, YIELD],
    ),
)


def run(
    creel: pl.DataFrame,
    harvest_totals: pl.DataFrame,
    harvested_fish: pl.DataFrame,
    production: pl.DataFrame,
    lakes: pl.DataFrame,
    age_keys: pl.DataFrame,
    age_key_fits: pl.DataFrame,
    length_weight_fits: pl.DataFrame,
    data_cautions: pl.DataFrame,
    sample_by_length: pl.DataFrame,
    estimating: EstimatorSettings,
    settings: HarvestSettings,
) -> dict[str, pl.DataFrame]:
    measured = harvested_lengths.measured_lengths(harvested_fish)
    lake_years = yields.lake_years(data_cautions, production, creel, harvest_totals, measured)
    rules = settings.as_rules(yields.HarvestRules)
    rows, lengths = yields.fish_taken(lake_years, carried(creel), harvest_totals, measured, lakes, data_cautions, rules)
    regressions = length_weight.choose(lake_years, lakes, length_weight_fits)
    choices = keys.choose(lake_years, lakes, age_key_fits)
    rows = rows.join(choices.select(*LAKE_YEAR, age_key_level="level"), on=LAKE_YEAR)
    parameters, bin_mm = estimating.parameters, estimating.age_keys.bin_mm
    long = lengths.filter(col("length_mm") >= parameters.adult_length_mm)
    adults = harvested.counted(lengths, sample_by_length, parameters)

    binned = [
        yields.by_length(estimator.counted(lengths, sample_by_length, parameters), regressions, bin_mm)
        for estimator in (estimating.chosen, estimating.other)
    ]
    weighed = binned[0].join(regressions.drop_nulls("level"), on=LAKE_YEAR, how="semi")
    total = yields.with_other_yield(*(yields.in_total(rows, part, regressions, lakes) for part in binned))
    total = yields.with_count(total, long, "long_fish")
    total = yields.with_count(total, adults, "adult_fish")
    by_age = yields.by_age(weighed, age_keys, choices, lakes, bin_mm)
    return {"harvest": total, "harvest_by_length": weighed, "harvest_by_age": by_age}
