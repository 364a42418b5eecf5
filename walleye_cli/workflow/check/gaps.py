"""What each lake-year lacks for a Y/P and what it borrows, read from the stages' tables."""

from collections.abc import Callable, Mapping

import polars as pl

from walleye_cli.methods.production.catalogue import USING_KEY
from walleye_cli.reasons.stock import NO_AGES
from walleye_cli.schema import LAKE_YEAR

col = pl.col
_SURVEYED = col("fish_sampled").is_not_null()
_NO_ANGLED_LENGTHS = (col("angled") > 0) & col("lengths_from").is_null()
_FOR_PRODUCTION = {
    "population estimate": col("adults").is_null(),
    "spring lengths": ~_SURVEYED,
    "age-length key": _SURVEYED & col("age_key_level").is_null() & col("method").is_in(USING_KEY),
    "aged fish": NO_AGES.is_in("reason_data"),
    "length-weight regression": _SURVEYED & col("length_weight_level").is_null(),
}
_LACKS = {
    **_FOR_PRODUCTION,
    "enough fish and ages": col("production_kg_ha").is_null()
    & ~pl.any_horizontal(*_FOR_PRODUCTION.values(), col("area_ha").is_null()),
    "production above 0": col("production_kg_ha") <= 0,
    "creel": col("angled").is_null(),
    "full creel": col("angled").is_not_null()
    & (col("months_lacking").is_not_null() | ~(col("angling_complete") | _NO_ANGLED_LENGTHS)),
    "angled lengths": _NO_ANGLED_LENGTHS,
    "spearing data": col("speared").is_null(),
    "full spearing data": col("speared").is_not_null() & ~col("tribal_complete"),
    "lake area": col("area_ha").is_null(),
}
_BORROWS = {
    "ages": col("age_key_level").ne_missing("lake_year"),
    "weights": col("length_weight_level").ne_missing("lake_year"),
    "angled lengths": (col("angled") > 0) & col("lengths_from").ne_missing("lake_year"),
}
_UNNAMED = "usable data"


def gaps(table: Callable[[str], pl.DataFrame]) -> pl.DataFrame:
    """For each lake-year, lists of the inputs that it `lacks` and `borrows`. `lacks` is empty only with a Y/P."""
    harvest = table("harvest")
    angling = harvest.filter(fishery="angling").select(
        *LAKE_YEAR, "lengths_from", angled="harvested", angling_complete="complete"
    )
    tribal = harvest.filter(fishery="tribal").select(*LAKE_YEAR, speared="harvested", tribal_complete="complete")
    rows = table("lake_years")
    for part in (angling, tribal, table("creel").select(*LAKE_YEAR, "months_lacking")):
        rows = rows.join(part, on=LAKE_YEAR, how="left", maintain_order="left")
    unassessed = col("y_over_p").is_null()
    lacks = {**_LACKS, _UNNAMED: ~pl.any_horizontal(_LACKS.values()).fill_null(False)}
    return rows.select(
        "wbic",
        "lake",
        "year",
        _words({word: unassessed & holds for word, holds in lacks.items()}).alias("lacks"),
        _words(_BORROWS).alias("borrows"),
        "reason",
        "flags",
        "flags_data",
    )


def _words(tests: Mapping[str, pl.Expr]) -> pl.Expr:
    return pl.concat_list(pl.when(holds).then(pl.lit(word)) for word, holds in tests.items()).list.drop_nulls()
