"""The verdict for each lake-year, and the regional tables."""

import polars as pl

from walleye_cli.estimating import EstimatorSettings
from walleye_cli.methods.production.inputs import RecordTables, ScreeningInputs, SurveyTables, Workings
from walleye_cli.methods.screening import reach, worklist
from walleye_cli.methods.verdict import status
from walleye_cli.reasons import carried
from walleye_cli.reasons.confirmed import unconfirmed
from walleye_cli.report import unsettled
from walleye_cli.schema import LAKE_YEAR, Column, Table
from walleye_cli.settings.annual import StatusSettings
from walleye_cli.tables.columns import EFFORT, LEVEL
from walleye_cli.tables.lake_years import LAKE_YEARS, QUADRANT
from walleye_cli.tables.records import DOUBTS, RECORDS_TO_CHECK

_COUNT = Column("lake_years", int, "Number of lake-years")
_SPAN = (
    Column("span", str, "year or period"),
    Column("first_year", int, "First year of the span"),
    Column("last_year", int, "Last year of the span"),
)

TABLES = (
    LAKE_YEARS,
    RECORDS_TO_CHECK,
    DOUBTS,
    Table(
        "kobe_quadrants",
        "Lake-years with a Y/P in each quadrant, over the whole region",
        (*status.SPAN, "quadrant"),
        [
            *_SPAN,
            QUADRANT.meaning_is("red, orange, yellow or green"),
            _COUNT,
            Column("percent", float, "Their share of the span", "%"),
            Column("biomass_reference_kg_ha", float, "Less biomass than this is low", "kg/ha"),
        ],
        headline=True,
    ),
    Table(
        "rule_comparison",
        "The production rule beside the 35% rule, over the whole region",
        status.SPAN,
        [
            *_SPAN,
            Column("with_production", int, "Lake-years with a P"),
            Column("with_y_over_p", int, "Lake-years with a Y/P, on which the next six columns rest"),
            Column("overharvested_percent", float, "Share with Y/P above the threshold (1)", "%"),
            Column("over_cautious_percent", float, "Share with Y/P above the cautious threshold (0.75)", "%"),
            Column("over_numeric_limit_percent", float, "Share above the numeric limit (35%)", "%"),
            Column("median_y_over_p", float, "Median Y/P"),
            Column("median_angling_yield_kg_ha", float, "Median angling yield", "kg/ha/year"),
            Column("median_tribal_yield_kg_ha", float, "Median tribal yield", "kg/ha/year"),
            Column("p_over_b_above_usual_percent", float, "Share of those with a P whose P/B is above 0.15", "%"),
            Column("p_over_b_above_limit_percent", float, "Share whose P/B is above the numeric limit", "%"),
        ],
        headline=True,
    ),
    Table(
        "fallback_levels",
        "Lake-years with a P, by the level of their key and of their regression, over the whole region",
        (*status.SPAN, "fit", "level"),
        [*_SPAN, Column("fit", str, "age_key or length_weight"), LEVEL, _COUNT],
        headline=True,
    ),
)


def run(
    production: pl.DataFrame,
    data_cautions: pl.DataFrame,
    sample_by_length: pl.DataFrame,
    surveys: SurveyTables,
    workings: Workings,
    records: RecordTables,
    estimating: EstimatorSettings,
    settings: StatusSettings,
) -> dict[str, pl.DataFrame]:
    rows = status.gather(
        surveys.lakes, records.surveys, *map(carried, (records.abundance, production, records.harvest))
    )
    rows = rows.join(records.creel.select(*LAKE_YEAR, *(column.name for column in EFFORT)), on=LAKE_YEAR, how="left")
    rows = status.judge(rows, settings.threshold, settings.numeric_limit)
    rows = unsettled.explained(status.compare_methods(rows, settings.threshold), estimating.production)
    rows = rows.with_columns(method=pl.lit(estimating.chosen.name))
    reference = settings.biomass_reference_kg_ha or status.median_biomass(rows)
    cautions = unconfirmed(carried(data_cautions), records.confirmations)
    rows = status.with_messages(rows, cautions)
    rows = status.with_blanks_that_turn(rows, records.creel, settings.threshold)
    rows = rows.with_columns(quadrant=status.quadrant(reference, settings.threshold))
    inputs = ScreeningInputs(
        surveys, sample_by_length, estimating.parameters, workings, records, settings.threshold, settings.leverage
    )
    to_check = worklist.records_to_check(rows, estimating.chosen, inputs)
    spanned = status.by_year_and_period(rows, settings.period_starts, settings.period_years)
    return {
        "lake_years": worklist.with_flags(rows, to_check),
        "records_to_check": to_check,
        "doubts": reach.doubts(to_check, cautions, surveys.lakes, records),
        "kobe_quadrants": status.count_quadrants(spanned).with_columns(biomass_reference_kg_ha=pl.lit(reference)),
        "rule_comparison": status.compare_rules(
            spanned, settings.cautious_threshold, settings.usual_exploitation, settings.numeric_limit
        ),
        "fallback_levels": status.count_levels(spanned),
    }
