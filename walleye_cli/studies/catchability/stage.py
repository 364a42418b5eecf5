"""Can catch rates be trusted as an index of abundance?"""

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.methods.abundance import speared_and_checked
from walleye_cli.methods.creel_days import Season, season_days
from walleye_cli.settings.annual import AbundanceSettings, CreelSettings, IntervalSettings
from walleye_cli.settings.studies.catchability import CatchabilitySettings
from walleye_cli.studies.catchability import findings, model, rates
from walleye_cli.studies.catchability.tables import CATCHABILITY, RELATIONS, TOTAL_ABUNDANCE, VERDICTS
from walleye_cli.tables.findings import FINDINGS, tabulate

TABLES = (FINDINGS, VERDICTS, RELATIONS, CATCHABILITY, TOTAL_ABUNDANCE)


def run(
    lakes: pl.DataFrame,
    abundance: pl.DataFrame,
    marking: pl.DataFrame,
    population_estimates: pl.DataFrame,
    harvested_fish: pl.DataFrame,
    harvest_totals: pl.DataFrame,
    creel_counts: pl.DataFrame,
    creel_interviews: pl.DataFrame,
    counting: AbundanceSettings,
    creel: CreelSettings,
    assumed: IntervalSettings,
    settings: CatchabilitySettings,
) -> dict[str, pl.DataFrame]:
    speared = speared_and_checked(harvested_fish, harvest_totals)
    total = rates.all_fish(
        marking, population_estimates, speared, counting.length_classes_mm, counting.min_recaptures, counting.max_cv
    )
    days = season_days(creel_counts, creel_interviews, creel.as_rules(Season))
    from_creel = rates.angling_rates(creel_counts, creel_interviews, days)
    rows = rates.catchabilities(
        rates.by_fishery(harvest_totals, from_creel, total, abundance), lakes, assumed.adults_cv
    )
    usable, short = model.usable_fisheries(rows, settings.min_lakes)
    lacking = findings.lacking(short, settings.min_lakes)
    if not usable:
        raise DataError(" ".join(lacking))
    verdicts = list(model.verdicts(usable, assumed.adults_cv, settings.min_reliability))
    relations = list(model.relations(usable))
    return {
        "findings": tabulate("catchability", [*findings.reading(verdicts, relations), *lacking]),
        "catchability_verdicts": VERDICTS.from_rows(verdicts),
        "catchability_relations": RELATIONS.from_rows(relations),
        "catchability": rows,
        "total_abundance": total.rename({"adults": "all_fish", "adults_se": "all_fish_se"}),
    }
