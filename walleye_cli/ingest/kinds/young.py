"""Autumn surveys of age-0 fish."""

from functools import partial

import polars as pl

from walleye_cli.ingest.columns import unread
from walleye_cli.ingest.columns.fields import WEIGHT_UNITS, amount, fish_amount, tally
from walleye_cli.ingest.kind import USABLE, Folder, Kind, set_aside
from walleye_cli.ingest.kinds.mark_recapture import whole_survey_or_none
from walleye_cli.ingest.kinds.recruitment import CODE
from walleye_cli.ingest.meanings import absent
from walleye_cli.ingest.records.overlap import Records
from walleye_cli.messages import with_remedy
from walleye_cli.units import KM_PER_MILE

col = pl.col
_VOCABULARY = (
    tally("age0_caught", "Age-0 fish caught"),
    tally("age0_recaptured", "Marked fish among them"),
    tally("age0_marked", "Fish newly marked and released; by default, all the unmarked", telling=True),
    fish_amount("age0_population", "Age-0 population in autumn"),
    amount("age0_weight_g", "Mean weight at age 0", 15_000, units=WEIGHT_UNITS),
    amount("distance_miles", "Shoreline sampled", 5000,
           units={"miles": 1.0, "km": 1 / KM_PER_MILE}),
    CODE,
)  # fmt: skip
_TOO_MANY = with_remedy("more fish were recaptured than caught", "Correct it")


def _combine_passes(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    records = Records("age0 passes", "run", "age0_caught age0_recaptured", "age0_marked age0_weight_g", whole=True)
    return records(whole_survey_or_none(rows), folder)


def _combine_surveys(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    """Two compilations may number a survey differently, or date it by its first night or its last."""
    if "inferred" in rows.columns:
        inferred, night = col("inferred").fill_null(False), ["wbic", "year"]
        elsewhere = (USABLE & ~inferred).any().over(night) & inferred.all().over("file", *night)
        rows = set_aside(rows, inferred & elsewhere, "other species", "another file has that autumn's catch")
    return Records("age0 surveys", "", "age0_caught distance_miles", "survey date", whole=True)(rows, folder)


KINDS = (
    Kind(
        "age0_passes",
        "Passes of an autumn mark-recapture of age-0 fish",
        "a pass",
        needs="year|date run age0_caught age0_recaptured",
        may_have="age0_marked age0_weight_g",
        vocabulary=_VOCABULARY,
        clues=(unread.NOT_TO_COUNT,),
        precedence=30,
        keeps_other_species=True,
        derive=absent.drop_other_species,
        rules=lambda parsed: [
            (["age0_recaptured"], col("age0_recaptured") > col("age0_caught"), _TOO_MANY),
            *absent.species_is_given("age0_caught", parsed),
        ],
        combine=_combine_passes,
    ),
    Kind(
        "age0_estimates",
        "Supplied estimates of the age-0 population",
        "a lake-year",
        needs="year|date age0_population",
        may_have="age0_weight_g",
        vocabulary=_VOCABULARY,
        clues=(unread.NOT_TO_COUNT,),
        precedence=31,
        combine=Records("age0 estimates", "", "age0_population", "age0_weight_g", whole=True),
    ),
    Kind(
        "age0_surveys",
        "Autumn electrofishing for age-0 fish",
        "a survey, or a night or station of one",
        needs="year|date age0_caught distance_miles",
        may_have="survey recruitment_code",
        blank_ok="distance_miles",
        vocabulary=_VOCABULARY,
        precedence=32,
        sees_every_column=True,
        keeps_other_species=True,
        derive=absent.drop_other_species,
        rules=partial(absent.species_is_given, "age0_caught"),
        combine=_combine_surveys,
    ),
)
