"""Adults in each lake-year: supplied, or by Chapman's estimate from totals or from the catch."""

import polars as pl

from walleye_cli.methods import abundance, mark_totals
from walleye_cli.schema import FLAGS, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.settings.annual import AbundanceSettings
from walleye_cli.stages.common import ADULTS

ABUNDANCE = Table(
    "abundance",
    "The adult estimate that is used, beside the supplied and the computed one",
    LAKE_YEAR,
    [
        WBIC,
        YEAR,
        ADULTS,
        Column("adults_se", float, "Its standard error", "fish"),
        Column("adults_low", float, "Lower end of its 95% log-normal interval", "fish"),
        Column("adults_high", float, "Upper end of that interval", "fish"),
        Column("source", str, "supplied or computed"),
        Column("supplied", float, "The agency's estimate", "fish"),
        Column("supplied_se", float, "Its standard error", "fish"),
        Column("computed", float, "The sum of Chapman estimates", "fish"),
        Column("computed_se", float, "Its standard error", "fish"),
        REASON,
        FLAGS,
    ],
)
CLASSES = Table(
    "abundance_classes",
    "Estimates by length class, after thin classes are joined",
    (*LAKE_YEAR, "order"),
    [
        WBIC,
        YEAR,
        Column("order", int, "1 for the shortest class"),
        Column("length_class", str, "The class, or the classes joined"),
        Column(
            "marked",
            float,
            "Marked in fyke nets, M; for Schnabel, the marks at large averaged over the fish examined",
            "fish",
        ),
        Column("examined", float, "Examined in the first run, n", "fish"),
        Column("recaptured", float, "Marked among those, m", "fish"),
        Column("removed", float, "Speared between marking and recapture; added back to N", "fish"),
        Column("removed_marked", float, "Marked among those; taken out of M", "fish"),
        Column("estimate", float, "The estimate, N", "fish"),
        Column("variance", float, "Its variance"),
        Column("estimator", str, "Chapman, or Schnabel where the marks at large grow from sample to sample"),
    ],
)
TABLES = (ABUNDANCE, CLASSES)


def run(
    marking: pl.DataFrame,
    mark_recapture_totals: pl.DataFrame,
    population_estimates: pl.DataFrame,
    harvested_fish: pl.DataFrame,
    harvest_totals: pl.DataFrame,
    settings: AbundanceSettings,
) -> dict[str, pl.DataFrame]:
    from_totals = mark_totals.classes_from_totals(mark_recapture_totals)
    from_catch = abundance.classes_from_catch(
        marking.join(from_totals, on=LAKE_YEAR, how="anti"),
        abundance.speared_and_checked(harvested_fish, harvest_totals),
        settings.length_classes_mm,
    )
    classes = abundance.join_thin_classes(pl.concat([from_totals, from_catch], how="diagonal"), settings.min_recaptures)
    computed = abundance.sum_classes(classes, settings.min_recaptures)
    return {
        "abundance": abundance.choose(population_estimates, computed, settings.max_cv),
        "abundance_classes": classes,
    }
