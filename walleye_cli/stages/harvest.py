"""Angling and tribal yield, in total, by length and by age."""

import polars as pl

from walleye_cli.methods import age_keys as keys
from walleye_cli.methods import harvest, length_weight
from walleye_cli.methods.age_structure import count_bins
from walleye_cli.methods.frames import joined, length_bin, say, totals
from walleye_cli.schema import FLAGS, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.settings.annual import AgeKeySettings, HarvestSettings, SurveySettings
from walleye_cli.tables.columns import AGE, BIN, FISHERY, KEY_LEVEL, REGRESSION_LEVEL, YIELD

col = pl.col
_FISH = Column("fish", float, "Fish of adult length harvested", "fish")
_KG = Column("kg", float, "Their total predicted weight", "kg")

TABLES = (
    Table(
        "harvest",
        "Both fisheries in every lake-year",
        harvest.FISHERY,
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
        ],
    ),
    Table(
        "harvest_by_length",
        "The harvest of adult length, in the key's bins",
        (*harvest.FISHERY, "length_bin_mm"),
        [WBIC, YEAR, FISHERY, BIN, _FISH, _KG],
    ),
    Table(
        "harvest_by_age",
        "The harvest of adult length, shared among ages by the lake-year's key",
        (*harvest.FISHERY, "age"),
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
    survey: SurveySettings,
    keying: AgeKeySettings,
    settings: HarvestSettings,
) -> dict[str, pl.DataFrame]:
    measured = harvest.measured_lengths(harvested_fish)
    unused = data_cautions.filter(
        col("kind").is_in(["population_estimates", "mark_recapture_totals", "harvest_totals"])
    )
    sources = (production, creel, harvest_totals, measured, unused.drop_nulls(LAKE_YEAR))
    lake_years = pl.concat(source.select(LAKE_YEAR) for source in sources).unique()

    creels, angled = harvest.angling_lengths(creel.drop_nulls("harvested"), measured, lakes)
    angling = pl.concat([creels, creel.filter(col("harvested").is_null())], how="diagonal")
    angling = lake_years.join(angling, on=LAKE_YEAR, how="left").with_columns(
        fishery=pl.lit("angling"),
        reason=pl.coalesce(
            "reason",
            say(col("harvested").is_null(), "no creel"),
            say(col("lengths_from").is_null() & (col("harvested") > 0), "no angled fish were measured anywhere"),
            say(col("months_lacking").is_not_null(), "partial creel (it lacks {})", "months_lacking"),
        ),
    )
    reported = harvest_totals.filter(col("fishery") == "tribal", col("restated").is_null())
    tribal = harvest.tribal_harvest(lake_years, reported, measured, settings.tribal_fishery)
    speared = harvest.tribal_lengths(tribal, measured, settings.unmeasured_min_mm, settings.unmeasured_max_mm)
    tribal = tribal.with_columns(fishery=pl.lit("tribal"), source=pl.lit("supplied"))

    regressions = length_weight.choose(lake_years, lakes, length_weight_fits)
    lengths = pl.concat([angled, speared], how="diagonal").filter(col("length_mm") >= survey.adult_length_mm)
    binned = totals(
        length_weight.weigh(lengths, regressions).with_columns(length_bin(keying.bin_mm)),
        [*harvest.FISHERY, "length_bin_mm"],
        fish=col("fish"),
        kg=col("fish") * col("kg"),
    )
    choices = keys.choose(lake_years, lakes, age_key_fits)
    areas = lakes.select("wbic", "area_ha")
    rows = (
        _without_unread_rows(pl.concat([angling, tribal], how="diagonal"), data_cautions)
        .join(totals(binned, harvest.FISHERY, fish=col("fish"), kg=col("kg")), on=harvest.FISHERY, how="left")
        .join(regressions.select(*LAKE_YEAR, length_weight_level="level"), on=LAKE_YEAR)
        .join(choices.select(*LAKE_YEAR, age_key_level="level"), on=LAKE_YEAR)
        .join(areas, on="wbic", how="left")
    )
    weighed = binned.join(regressions.drop_nulls("level"), on=LAKE_YEAR, how="semi")
    dense = keys.Keys.from_table(age_keys, keying.bin_mm, count_bins(weighed, keying.bin_mm))
    by_age = harvest.yield_by_age(weighed, choices, dense, keying.bin_mm).join(areas, on="wbic", how="left")
    return {
        "harvest": _yields(rows),
        "harvest_by_length": weighed,
        "harvest_by_age": by_age.with_columns(yield_kg_ha=col("kg") / col("area_ha")),
    }


def _without_unread_rows(rows: pl.DataFrame, cautions: pl.DataFrame) -> pl.DataFrame:
    """A total that lost a row at ingest is a lower bound, and a lost night is not a night of none."""
    lost = cautions.filter(col("kind") == "harvest_totals").select("wbic", lost_year="year", lost_fishery="fishery")
    could_be = [(col(name) == col(f"lost_{name}")).fill_null(True) for name in ("year", "fishery")]
    hit = rows.select(harvest.FISHERY).join(lost, on="wbic").filter(could_be).select(harvest.FISHERY).unique()
    rows = rows.join(hit.with_columns(lost=True), on=harvest.FISHERY, how="left")
    short = col("lost").fill_null(False) & (col("source") == "supplied").fill_null(False)
    return rows.with_columns(
        reason=pl.coalesce("reason", say(short, "some {} harvest rows were not used", "fishery")),
        harvested=pl.when(~short | (col("harvested") > 0)).then("harvested"),
    )


def _yields(rows: pl.DataFrame) -> pl.DataFrame:
    has_lengths = (col("fishery") == "tribal") | col("lengths_from").is_not_null() | (col("harvested") == 0)
    fish = pl.when(col("harvested").is_not_null() & has_lengths).then(col("fish").fill_null(0))
    weighable = col("length_weight_level").is_not_null() | (fish == 0)
    rows = rows.with_columns(fish=fish, kg=pl.when(fish.is_not_null() & weighable).then(col("kg").fill_null(0)))
    bound = col("reason").is_not_null() & col("kg").is_not_null()
    return rows.with_columns(
        yield_kg_ha=col("kg") / col("area_ha"),
        complete=col("reason").is_null(),
        flags=joined("flags", say(bound, "the {} yield is a lower bound", "fishery")),
    )
