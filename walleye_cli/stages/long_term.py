"""Yearly production and exploitation of the lakes that are followed with a full creel census."""

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.methods import long_term
from walleye_cli.methods.frames import joined, say, totals
from walleye_cli.methods.length_weight import RegressionRules
from walleye_cli.methods.lengths import in_months
from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.settings.annual import AbundanceSettings, LengthWeightSettings, SurveySettings
from walleye_cli.settings.studies.long_term import LongTermSettings
from walleye_cli.tables.columns import AGE, BIOMASS, PRODUCTION, STEP
from walleye_cli.tables.lake_years import LAKE_YEARS

col = pl.col
_FISH = (*LAKE_YEAR, "length_mm", "weight_g", "age", "count")

TABLES = (
    Table(
        "long_term_years",
        "Each year of each long-term lake. B and P include age 0",
        LAKE_YEAR,
        [
            WBIC,
            LAKE,
            YEAR,
            *LAKE_YEARS.pick("area_ha", "adults", "adults_se", "density_per_ha"),
            Column("estimator", str, "supplied, Bailey or Chapman"),
            Column("age0_population", float, "Age-0 fish in autumn: supplied, or by Schnabel", "fish"),
            Column("age0_per_ha", float, "Their density", "fish/ha"),
            BIOMASS,
            PRODUCTION,
            *(
                Column(name, float, f"Production of ages {ages}, by default", "kg/ha/year")
                for name, ages in zip(long_term.GROUPS, ("0 to 3", "4 to 6", "7 and over"), strict=True)
            ),
            LAKE_YEARS["p_over_b"],
            Column("juvenile_growth", float, "G from age 0 to the first adult age"),
            Column("harvest_kg_ha", float, "Weight of the whole creel", "kg/ha/year"),
            Column("exploitation_by_number", float, "Ei: adults in the creel over adults", "%"),
            Column("exploitation_by_production", float, "Ep: the creel's weight over production", "%"),
            REASON,
            FLAGS,
        ],
        headline=True,
    ),
    Table(
        "long_term_by_age",
        "The table by age, as in Table 1 of Rypel et al. 2015",
        (*LAKE_YEAR, "age"),
        [WBIC, YEAR, AGE, *STEP],
        headline=True,
    ),
)


def run(
    lakes: pl.DataFrame,
    abundance: pl.DataFrame,
    mark_recapture_totals: pl.DataFrame,
    survey_fish: pl.DataFrame,
    harvested_fish: pl.DataFrame,
    creel: pl.DataFrame,
    age0_passes: pl.DataFrame,
    age0_estimates: pl.DataFrame,
    survey: SurveySettings,
    weighing: LengthWeightSettings,
    counting: AbundanceSettings,
    settings: LongTermSettings,
) -> dict[str, pl.DataFrame]:
    angled = harvested_fish.filter(fishery="angling")
    angled = angled.join(angled.drop_nulls("age").select("wbic").unique(), on="wbic", how="semi")
    spring = survey_fish.filter(in_months(survey.spring_months)).join(angled, on="wbic", how="semi")
    adults = long_term.adult_estimates(
        abundance, mark_recapture_totals, spring, angled, settings.min_age, counting.max_cv
    )
    netted = spring.filter(~col("mark_found").fill_null(False)).drop_nulls(["age", "length_mm"])
    fish = pl.concat([angled.select(*_FISH, in_creel=True), netted.select(*_FISH, in_creel=False)])
    fish = long_term.with_weights(fish, lakes, weighing.as_rules(RegressionRules))
    structure = long_term.age_structure(
        fish.filter("in_creel"), fish.filter(~col("in_creel")), settings.min_age, settings.min_aged
    )

    years = pl.concat(part.select(LAKE_YEAR) for part in (adults, angled)).unique().join(angled, on="wbic", how="semi")
    for part in (
        adults.drop("rank"),
        _age0(age0_estimates, age0_passes),
        long_term.census(fish.filter("in_creel"), creel, settings.min_age),
        structure.select(*LAKE_YEAR, "rank").unique(),
    ):
        years = years.join(part, on=LAKE_YEAR, how="left")
    years = _with_reasons(years.join(lakes.select("wbic", "area_ha", lake="name"), on="wbic", how="left"), settings)
    usable = col("reason").is_null().sum().over("wbic")
    if not years.select((usable >= settings.min_years).any()).item():
        raise _too_little(years, settings.min_years)
    years = years.filter(usable >= settings.min_years)
    by_age = long_term.production_by_age(years.filter(col("reason").is_null()), structure)
    return {
        "long_term_years": long_term.summarise(years, by_age, settings.min_age, settings.age_groups),
        "long_term_by_age": by_age,
    }


def _age0(supplied: pl.DataFrame, passes: pl.DataFrame) -> pl.DataFrame:
    """A supplied estimate wins, and of two the smaller."""
    names = [*LAKE_YEAR, "age0_population", "age0_weight_g"]
    both = pl.concat([supplied.select(names).sort(names), long_term.schnabel(passes)])
    firsts = both.group_by(LAKE_YEAR).agg(col("age0_population", "age0_weight_g").drop_nulls().first())
    weighed = totals(firsts, ["wbic"], grams=col("age0_weight_g"), years=col("age0_weight_g").is_not_null())
    return firsts.join(weighed, on="wbic").select(
        *names[:3],
        age0_weight_g=pl.coalesce("age0_weight_g", pl.when(col("years") > 0).then(col("grams") / col("years"))),
        unweighed=col("age0_weight_g").is_null() & (col("age0_population") > 0),
    )


def _with_reasons(years: pl.DataFrame, settings: LongTermSettings) -> pl.DataFrame:
    return years.with_columns(
        reason=joined(
            say(col("adults").is_null(), "no adult estimate"),
            say(col("rank").is_null(), f"fewer than {settings.min_aged} aged adults with a weight"),
            say(col("age0_population").is_null(), "no age-0 estimate"),
            say((col("age0_population") > 0) & col("age0_weight_g").is_null(), "no age-0 weight"),
            say(col("area_ha").is_null(), "no lake area"),
        ),
        flags=joined(
            "counted",
            say(col("rank") == 1, "ages are from the spring catch, since the creel has too few"),
            say(col("unweighed") & col("age0_weight_g").is_not_null(), "the age-0 weight is the lake's mean"),
        ),
    )


def _too_little(years: pl.DataFrame, needed: int) -> DataError:
    wanted = f"long_term needs a lake with {needed} years of adult estimates, age-0 estimates and aged creel fish"
    if years.is_empty():
        return DataError(f"{wanted}. No harvested fish has an age.")
    best = years.group_by("wbic").agg(good=col("reason").is_null().sum(), why=col("reason").drop_nulls().mode().min())
    wbic, good, why = best.sort(-col("good").cast(pl.Int64), "wbic").row(0)
    return DataError(
        f"{wanted}. The nearest is lake {wbic}, with {good}{f'; its other years mostly have {why}' if why else ''}."
    )
