"""Find fish that are possible but odd for their length. They are reported, and still used."""

import polars as pl

from walleye_cli.ingest.kind import Folder
from walleye_cli.reasons import reading
from walleye_cli.schema import LAKE_YEAR

col = pl.col
_ODD_RATIO = 2.0
_FISH_FOR_A_MEDIAN = 20


def report(subsample: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    measured = ("file", "row", "wbic", "year", "length_mm", "age", "weight_g")
    fish = pl.concat(part.select(measured) for part in (folder.rows["survey_fish"], subsample))
    ledger, usual_condition = folder.ledger, folder.settings.condition

    def is_odd(value: pl.Expr, usual: pl.Expr) -> pl.Expr:
        return (value > usual * _ODD_RATIO) | (value < usual / _ODD_RATIO)

    mm, grams = col("length_mm"), col("weight_g")
    usual_mm, usual_grams = mm.median().over("age"), usual_condition * mm**3 / 1e5
    enough = (col("age") > 0) & (pl.len().over("age") >= _FISH_FOR_A_MEDIAN)
    fish = fish.filter(col("age").is_not_null() | grams.is_not_null())
    fish = fish.with_columns(heavy=is_odd(grams, usual_grams), old=enough & is_odd(mm, usual_mm))
    what = (
        pl.when("heavy")
        .then(pl.format("a weight of {} g", grams.round().cast(pl.Int64)))
        .otherwise(pl.format("age {}", "age"))
    )
    odd = fish.filter(col("heavy") | col("old")).select(
        "file", "row", *LAKE_YEAR, reason=pl.format("{} is odd for {} mm", what, mm.round().cast(pl.Int64))
    )
    ledger.odd.append(odd)
    ledger.caution(odd.group_by(LAKE_YEAR).len(), reading.ODD_FISH.of("len"))
    return subsample
