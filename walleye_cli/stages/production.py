"""Numbers, weight, biomass and production by age, then B and P."""

import numpy as np
import polars as pl

from walleye_cli.methods import age_structure, length_weight
from walleye_cli.methods.age_keys import Keys
from walleye_cli.methods.age_structure import PerAdult, ProductionRules, Sample
from walleye_cli.methods.frames import floats, joined, say, whole
from walleye_cli.schema import FLAGS, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.settings.annual import AgeKeySettings, ProductionSettings, SurveySettings
from walleye_cli.tables.columns import ADULTS, AGE, AREA, BIN, BIOMASS, FISH, PRODUCTION, STEP

col = pl.col

TABLES = (
    Table(
        "production",
        "Biomass and production of each lake-year with an estimate or a survey",
        LAKE_YEAR,
        [WBIC, YEAR, AREA, ADULTS, BIOMASS, PRODUCTION, REASON, FLAGS],
    ),
    Table(
        "production_by_age",
        "The table by age, as in Table S3 of Embke et al. 2019. A step is shown at its older age",
        (*LAKE_YEAR, "age"),
        [
            WBIC,
            YEAR,
            AGE,
            Column("fish_sampled", float, "Sampled fish that the key gives to this age", "fish"),
            *STEP,
        ],
    ),
    Table(
        "sample_by_length",
        "The length frequency in the key's bins, with predicted weights",
        (*LAKE_YEAR, "length_bin_mm"),
        [
            WBIC,
            YEAR,
            BIN,
            FISH,
            Column("fish_kg", float, "Their total weight", "kg"),
            Column("adults", float, "Adults among them", "fish"),
            Column("adults_kg", float, "Their total weight", "kg"),
            Column("long", float, "Fish of adult length among them", "fish"),
            Column("long_kg", float, "Their total weight", "kg"),
        ],
    ),
)


def run(
    length_frequency: pl.DataFrame,
    abundance: pl.DataFrame,
    lakes: pl.DataFrame,
    age_keys: pl.DataFrame,
    age_key_choices: pl.DataFrame,
    length_weight_choices: pl.DataFrame,
    survey: SurveySettings,
    keying: AgeKeySettings,
    settings: ProductionSettings,
) -> dict[str, pl.DataFrame]:
    method = settings.as_rules(ProductionRules, assignment=keying.assignment)
    weighed = length_weight.weigh(length_frequency, length_weight_choices).drop_nulls("kg")
    binned = age_structure.bin_sample(weighed, keying.bin_mm, survey.adult_length_mm)
    bins = age_structure.count_bins(binned, keying.bin_mm)
    rows = _what_is_lacking(abundance, lakes, age_key_choices, length_weight_choices)
    ready = rows.filter(col("reason").is_null()).sort(LAKE_YEAR)
    sample = Sample.build(binned, ready, Keys.from_table(age_keys, keying.bin_mm, bins), keying.bin_mm, method)
    population, too_thin = age_structure.assess(sample, method)

    (long,) = age_structure.by_bin(binned, ready, keying.bin_mm, bins, "long")
    lost = (long * (sample.key.sum(axis=2) == 0)).sum(axis=1) / np.maximum(long.sum(axis=1), 1e-9)
    ready = ready.with_columns(
        reason=pl.Series(too_thin, dtype=pl.String), biomass=population.biomass, made=population.production, lost=lost
    )
    density = pl.when(col("reason").is_null()).then(col("adults") / col("area_ha"))
    ready = ready.with_columns(
        biomass_kg_ha=density * col("biomass"),
        production_kg_ha=density * col("made"),
        flags=say(
            col("lost") > keying.too_short_share,
            "{}% of adult-length fish are shorter than any fish in the key, and count as too young",
            whole(100 * col("lost")),
        ),
    )
    return {
        "production": pl.concat([ready, rows.drop_nulls("reason")], how="diagonal"),
        "production_by_age": _by_age(ready, population),
        "sample_by_length": binned,
    }


def _what_is_lacking(
    abundance: pl.DataFrame, lakes: pl.DataFrame, keys: pl.DataFrame, regressions: pl.DataFrame
) -> pl.DataFrame:
    rows = (
        abundance.select(*LAKE_YEAR, "adults", no_estimate="reason")
        .join(keys.with_columns(surveyed=True), on=LAKE_YEAR, how="full", coalesce=True)
        .join(regressions.select(*LAKE_YEAR, "b"), on=LAKE_YEAR, how="left")
        .join(lakes.select("wbic", "area_ha"), on="wbic", how="left")
    )
    return rows.with_columns(
        reason=joined(
            say(
                col("adults").is_null(),
                "no population estimate{}",
                (" (" + col("no_estimate").str.replace_all(";", ",") + ")").fill_null(""),
            ),
            say(col("surveyed").is_null(), "no spring lengths"),
            say(col("surveyed") & col("level").is_null(), "no valid age-length key at any level"),
            say(col("surveyed") & col("b").is_null(), "no valid length-weight regression at any level"),
            say(col("area_ha").is_null(), "no lake area"),
        )
    )


def _by_age(ready: pl.DataFrame, population: PerAdult) -> pl.DataFrame:
    row, age = np.nonzero((population.share > 0) & ready["reason"].is_null().to_numpy()[:, None])
    adults = floats(ready["adults"])[row]
    density = adults / floats(ready["area_ha"])[row]
    steps = population.by_age
    step = np.where(steps.mean_biomass[row, age] > 0, 1, np.nan)
    return ready.select(LAKE_YEAR)[row].with_columns(
        age=population.ages[age],
        fish_sampled=population.sampled[row, age],
        number=adults * population.share[row, age],
        mean_weight_kg=population.mean_kg[row, age],
        biomass_kg_ha=density * steps.biomass[row, age],
        mean_biomass_kg_ha=density * steps.mean_biomass[row, age] * step,
        growth=steps.growth[row, age] * step,
        production_kg_ha=density * steps.production[row, age] * step,
    )
