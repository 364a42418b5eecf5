"""Adults in each lake-year: supplied, or by Chapman's estimate from totals or from the catch."""

import polars as pl

from walleye_cli.methods.abundance import mark_recapture, mark_totals
from walleye_cli.methods.sample import cover
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.settings.annual import AbundanceSettings
from walleye_cli.tables.abundance import ABUNDANCE, CLASSES

TABLES = (ABUNDANCE, CLASSES)


def run(
    marking: pl.DataFrame,
    mark_recapture_totals: pl.DataFrame,
    population_estimates: pl.DataFrame,
    harvested_fish: pl.DataFrame,
    harvest_totals: pl.DataFrame,
    chain_records: pl.DataFrame,
    settings: AbundanceSettings,
) -> dict[str, pl.DataFrame]:
    from_totals = mark_totals.classes_from_totals(mark_recapture_totals)
    from_catch = mark_recapture.classes_from_catch(
        marking.join(from_totals, on=LAKE_YEAR, how="anti"),
        mark_recapture.speared_and_checked(harvested_fish, harvest_totals),
        settings.length_classes_mm,
    )
    classes = mark_recapture.join_thin_classes(
        pl.concat([from_totals, from_catch], how="diagonal"), settings.min_recaptures
    )
    computed = mark_recapture.sum_classes(classes, settings.min_recaptures)
    computed = cover.for_whole_water(computed, from_totals, chain_records)
    return {
        "abundance": mark_recapture.choose(population_estimates, computed, settings.max_cv),
        "abundance_classes": classes,
    }
