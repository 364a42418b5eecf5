"""What harvest is safe, what can be said without lengths, and the newest word on every lake."""

import numpy as np
import polars as pl

from walleye_cli.context import Selection
from walleye_cli.methods import regional_model
from walleye_cli.methods.frames import joined, say, totals, whole
from walleye_cli.methods.latest import newest
from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.settings.annual import AdviceSettings, IntervalSettings, StatusSettings
from walleye_cli.stages.intervals import INTERVALS
from walleye_cli.tables.columns import ADULTS, interval_of
from walleye_cli.tables.lake_years import LAKE_YEARS

col = pl.col
_MUCH_FEWER = 0.75
_LEVELS = {
    "target": "The yield at the target Y/P (0.8)",
    "safe": "The largest yield whose risk of exceeding P is 1 in 40",
}

ADVICE = Table(
    "advice",
    "Harvest advice for the whole lake, in fish of adult length, for each lake-year with a P",
    LAKE_YEAR,
    [
        WBIC,
        LAKE,
        YEAR,
        ADULTS,
        Column("production_kg", float, "Production of the whole lake", "kg"),
        *(
            Column(f"{level}_{name}", float, meaning, unit)
            for level, what in _LEVELS.items()
            for name, meaning, unit in (
                ("kg", what, "kg"),
                ("fish", "The same in fish", "fish"),
                ("percent_of_adults", "Those fish over adults", "%"),
            )
        ),
        Column("limit_fish", float, "The numeric limit (35% of adults)", "fish"),
        Column("limit_kg", float, "What those fish would weigh", "kg"),
        Column("tribal_fish", float, "The tribal harvest; null when it is not fully known", "fish"),
        Column("tribal_kg", float, "Its weight", "kg"),
        *(
            Column(
                f"anglers_{level}_{unit}",
                float,
                f"What the tribal harvest leaves of the {level} yield, within the numeric limit",
                unit,
            )
            for level in _LEVELS
            for unit in ("kg", "fish")
        ),
        Column("mean_fish_kg", float, "Weight that turns kg into fish: of the harvest, else of the spring catch", "kg"),
        Column("mean_angled_kg", float, "For the anglers' part: that, or their own mean if it is heavier", "kg"),
        REASON,
        FLAGS,
    ],
    headline=True,
)
_MODELLED = [
    Column("modelled_biomass_kg_ha", float, "B predicted from density", "kg/ha"),
    Column("modelled_production_kg_ha", float, "P predicted from that B", "kg/ha/year"),
]
MODELLED = Table(
    "modelled_production",
    "Modelled, not measured: lake-years with an estimate but no usable lengths, with prediction intervals",
    LAKE_YEAR,
    [
        WBIC,
        LAKE,
        YEAR,
        *LAKE_YEARS.pick("adults", "density_per_ha"),
        *(part for column in _MODELLED for part in (column, *interval_of(column))),
        Column("basis", str, "What the model rests on, or why there is none"),
        FLAGS,
    ],
    headline=True,
)
_NEWEST = {
    "estimate": [*LAKE_YEARS.pick("adults", "density_per_ha"), ADVICE["limit_fish"]],
    "production": [
        *LAKE_YEARS.pick("biomass_kg_ha", "production_kg_ha"),
        *INTERVALS.pick("production_kg_ha_low", "production_kg_ha_high"),
        *ADVICE.pick(*(f"{level}_{unit}" for level in _LEVELS for unit in ("kg", "fish", "percent_of_adults"))),
        *ADVICE.pick("anglers_target_fish", "anglers_safe_fish"),
    ],
    "verdict": [
        *LAKE_YEARS.pick("y_over_p", "y_over_p_minimum", "overharvested", "quadrant"),
        *INTERVALS.pick("y_over_p_low", "y_over_p_high", "overharvest_probability"),
    ],
}
_YEAR_OF = {"estimate": "population estimate", "production": "production and advice", "verdict": "verdict"}
TABLES = (
    ADVICE,
    MODELLED,
    Table(
        "latest_by_lake",
        "Every lake's newest results up to the selected year. Columns follow the year that they are from",
        ("wbic",),
        [
            WBIC,
            LAKE,
            *(
                column
                for what, columns in _NEWEST.items()
                for column in (Column(f"{what}_year", int, f"Year of the newest {_YEAR_OF[what]}"), *columns)
            ),
            FLAGS.meaning_is("Results over five years old, and advice that a newer estimate undercuts"),
        ],
        headline=True,
    ),
)


def run(
    lake_years: pl.DataFrame,
    intervals: pl.DataFrame,
    harvest: pl.DataFrame,
    sample_by_length: pl.DataFrame,
    selection: Selection,
    status: StatusSettings,
    drawing: IntervalSettings,
    settings: AdviceSettings,
) -> dict[str, pl.DataFrame]:
    sure = intervals.drop("lake", "flags", "flag_codes")
    advice = _advise(lake_years.join(sure, on=LAKE_YEAR), harvest, sample_by_length, settings, status.numeric_limit)
    everything = (
        selection.up_to(lake_years)
        .join(sure, on=LAKE_YEAR, how="left")
        .join(advice.select(list(ADVICE.schema)), on=LAKE_YEAR, how="left")
        .with_columns(limit_fish=status.numeric_limit * col("adults"))
    )
    now = selection.year or int(lake_years["year"].to_numpy().max())
    return {
        "advice": advice,
        "modelled_production": _model(lake_years, settings.min_lake_years, drawing.level),
        "latest_by_lake": _latest(everything, now, settings.stale_years),
    }


def _advise(
    rows: pl.DataFrame, harvest: pl.DataFrame, sample: pl.DataFrame, settings: AdviceSettings, limit: float
) -> pl.DataFrame:
    for fishery in ("angling", "tribal"):
        known = harvest.filter("complete", fishery=fishery)
        rows = rows.join(
            known.select(*LAKE_YEAR, col("fish", "kg").name.prefix(f"{fishery}_")), on=LAKE_YEAR, how="left"
        )
    rows = rows.join(totals(sample, LAKE_YEAR, long=col("long"), long_kg=col("long_kg")), on=LAKE_YEAR)

    def mean(kg: pl.Expr, fish: pl.Expr) -> pl.Expr:
        return pl.coalesce(
            pl.when(fish > 0).then(kg / fish), pl.when(col("long") > 0).then(col("long_kg") / col("long"))
        )

    rows = rows.with_columns(
        production_kg=col("production_kg_ha") * col("area_ha"),
        target_kg=pl.when(col("production_kg_ha") > 0).then(settings.target * col("production_kg_ha") * col("area_ha")),
        safe_kg=col("safe_yield_kg_ha") * col("area_ha"),
        limit_fish=limit * col("adults"),
        mean_fish_kg=mean(col("angling_kg") + col("tribal_kg"), col("angling_fish") + col("tribal_fish")),
        mean_angled_kg=mean(col("angling_kg"), col("angling_fish")),
    )
    rows = rows.with_columns(mean_angled_kg=pl.max_horizontal("mean_fish_kg", "mean_angled_kg"))
    for level in _LEVELS:
        kg = col(f"{level}_kg")
        by_number = (col("limit_fish") - col("tribal_fish")) * col("mean_angled_kg")
        left = (kg - col("tribal_kg")).clip(upper_bound=by_number).clip(lower_bound=0)
        rows = rows.with_columns(
            (kg / col("mean_fish_kg")).alias(f"{level}_fish"),
            (100 * kg / col("mean_fish_kg") / col("adults")).alias(f"{level}_percent_of_adults"),
            left.alias(f"anglers_{level}_kg"),
            (left / col("mean_angled_kg")).alias(f"anglers_{level}_fish"),
        )
    return rows.with_columns(
        limit_kg=col("limit_fish") * col("mean_fish_kg"),
        reason=joined(
            say(col("production_kg") <= 0, "production is not above 0"),
            say(col("mean_fish_kg").is_null(), "no fish of adult length gives a mean weight"),
            say(col("tribal_kg").is_null(), "the tribal harvest is not known, so neither is the anglers' part"),
        ),
        flags=joined(
            say(col("target_fish") > col("limit_fish"), "the target is above the numeric limit, which still applies"),
            say(col("tribal_kg") > col("safe_kg"), "the tribal harvest alone is above the safe yield"),
            say(col("age_key_level") != "lake_year", "the key is borrowed ({})", "age_key_level"),
            "flags",
        ),
    )


def _model(lake_years: pl.DataFrame, least: int, level: float) -> pl.DataFrame:
    known = lake_years.filter(col("production_kg_ha") > 0)
    rows = lake_years.filter(col("production_kg_ha").is_null() & (col("density_per_ha") > 0))
    lakes = known["wbic"].n_unique()
    if known.height < least or lakes < regional_model.LAKES_NEEDED:
        why = f"not modelled: it takes {least} lake-years with a P, from {regional_model.LAKES_NEEDED} lakes"
        return pl.concat([MODELLED.empty(), rows.with_columns(basis=pl.lit(why))], how="diagonal")
    logs = np.log(known.select("density_per_ha", "biomass_kg_ha", "production_kg_ha").to_numpy())
    predicted = regional_model.predict(logs, np.log(rows["density_per_ha"].to_numpy()))
    low, high = regional_model.prediction_errors(logs, known["wbic"].to_numpy(), level)
    within = col("density_per_ha").is_between(known["density_per_ha"].min(), known["density_per_ha"].max())
    return rows.with_columns(
        *(
            pl.Series(column.name + suffix, np.exp(predicted + shift)[:, place])
            for place, column in enumerate(_MODELLED)
            for suffix, shift in (("", 0), ("_low", low), ("_high", high))
        ),
        basis=pl.lit(f"modelled from density, on {known.height} lake-years of {lakes} lakes"),
        flags=joined(say(~within, "its density is outside the range of the model's lakes"), "flags"),
    )


def _latest(rows: pl.DataFrame, now: int, stale_years: int) -> pl.DataFrame:
    latest, flags = rows.select("wbic", "lake").unique(), []
    for what, columns in _NEWEST.items():
        part = newest(rows, what).select(
            "wbic", col("year").alias(f"{what}_year"), *(column.name for column in columns)
        )
        latest = latest.join(part, on="wbic", how="left")
        age = now - col(f"{what}_year")
        flags.append(say(age > stale_years, f"{_YEAR_OF[what]} {{}} years old", age))
    latest = latest.join(newest(rows, "production").select("wbic", then="adults"), on="wbic", how="left")
    left = col("adults") / col("then")
    fewer = (left < _MUCH_FEWER) | ((left < 1) & (col("target_fish") > col("limit_fish")))
    warning = "adults have since fallen to {}% of the number that the advice rests on, so do not use it as it stands"
    return latest.with_columns(flags=joined(say(fewer, warning, whole(100 * left)), *flags))
