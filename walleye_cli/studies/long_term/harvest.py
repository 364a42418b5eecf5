"""The adults and the kilograms that all fisheries took from a long-term lake."""

import polars as pl

from walleye_cli.methods.harvest import harvested_lengths, yields
from walleye_cli.methods.stats.frames import joined, totals
from walleye_cli.reasons import harvest as why
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.studies.long_term import reasons

col = pl.col


def reported(
    years: pl.DataFrame,
    creel: pl.DataFrame,
    harvest_totals: pl.DataFrame,
    harvested_fish: pl.DataFrame,
    lakes: pl.DataFrame,
    cautions: pl.DataFrame,
    rules: yields.HarvestRules,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each fishery's total by the annual run's rules, and lengths for the speared fish that were not measured."""
    measured = harvested_lengths.measured_lengths(harvested_fish.join(years, on="wbic", how="semi"))
    creel = creel.join(years, on=LAKE_YEAR, how="semi")
    rows, _ = yields.fish_taken(years, creel, harvest_totals, measured, lakes, cautions, rules)
    rest = harvested_lengths.tribal_lengths(
        rows.filter(fishery="tribal"), measured.clear(), rules.unmeasured_min_mm, rules.unmeasured_max_mm
    )
    return rows, rest.rename({"fish": "count"})


def _beside_fish(rows: pl.DataFrame, fish: pl.DataFrame, min_age: int) -> pl.DataFrame:
    n = col("count")
    seen = totals(
        fish,
        LAKE_YEAR,
        n=n,
        aged=n * col("age").is_not_null(),
        adult=n * (col("age") >= min_age),
        weighed=n * col("kg").is_not_null(),
        kg=n * col("kg"),
    )
    return rows.join(seen, on=LAKE_YEAR, how="left")


def _scaled(fish: pl.Expr, part: str, whole: str) -> pl.Expr:
    return pl.when(fish == 0).then(0.0).when(col(whole) > 0).then(fish * col(part) / col(whole))


def _angling(rows: pl.DataFrame, fish: pl.DataFrame, min_age: int) -> pl.DataFrame:
    """Fish not aged, or only counted, are taken to be like the rest. With no total, those measured are all."""
    no_total = why.NO_CREEL.is_in("reason")
    whole = col("reason").is_null() | no_total | why.NO_ANGLED_LENGTHS.is_in("reason")
    kept = pl.when(whole).then(pl.max_horizontal("n", "harvested"))
    return _beside_fish(rows, fish, min_age).select(
        *LAKE_YEAR,
        angled_adults=_scaled(kept, "adult", "aged"),
        angled_kg=_scaled(kept, "kg", "weighed"),
        angling_flags=joined(
            reasons.CREEL_SCALED.where(whole & (col("harvested") > col("n") + 0.5)),
            reasons.NO_CREEL_TOTAL.where(no_total & (col("n") > 0)),
        ),
    )


def _spearing(rows: pl.DataFrame, fish: pl.DataFrame, min_age: int) -> pl.DataFrame:
    """Speared fish are spawners, so adults unless their ages say otherwise.

    A year without data is unknown in a lake that is speared. A lake with no record of any keeps its years, flagged.
    """
    no_data = why.NO_SPEARING.is_in("reason")
    unrecorded = no_data & ((col("harvested").fill_null(0) == 0) & (col("reason").is_null() | no_data)).all().over(
        "wbic"
    )
    speared = pl.when(unrecorded).then(0.0).when(col("reason").is_null()).then("harvested")
    return _beside_fish(rows, fish, min_age).select(
        *LAKE_YEAR,
        speared_adults=pl.coalesce(_scaled(speared, "adult", "aged"), speared),
        speared_kg=_scaled(speared, "kg", "weighed"),
        spearing_reason=pl.when(~unrecorded).then("reason"),
        spearing_flags=joined("flags", reasons.ANGLING_ONLY.where(unrecorded)),
    )


def taken(rows: pl.DataFrame, angled: pl.DataFrame, speared: pl.DataFrame, min_age: int) -> pl.DataFrame:
    """`rows` is from `reported`, and the fish have `kg`. The sum is unknown where either fishery is."""
    angling = _angling(rows.filter(fishery="angling"), angled, min_age)
    return angling.join(_spearing(rows.filter(fishery="tribal"), speared, min_age), on=LAKE_YEAR).select(
        *LAKE_YEAR,
        harvest_adults=col("angled_adults") + col("speared_adults"),
        harvest_kg=col("angled_kg") + col("speared_kg"),
        harvest_reason=joined(reasons.NO_WHOLE_CREEL.where(col("angled_kg").is_null()), "spearing_reason"),
        harvest_flags=joined("angling_flags", "spearing_flags"),
    )
