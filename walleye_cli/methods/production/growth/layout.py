"""The rows of the growth method's three tables. tables/growth.py declares their columns."""

import numpy as np
import polars as pl

from walleye_cli.methods.production.growth.adults import Grown
from walleye_cli.methods.production.growth.curves import LENGTHS, SEXES, Curves
from walleye_cli.methods.production.inputs import SurveyTables
from walleye_cli.schema import LAKE_YEAR

col = pl.col
_AGES_SHOWN = np.arange(3, 13)


def growth_curves(lake_years: pl.DataFrame, fitted: Curves, aged: pl.DataFrame) -> pl.DataFrame:
    """Each lake-year's four lengths, and whose aged fish they rest on. `lake_years` has the number `fish_aged`."""
    rows = lake_years.with_columns(
        **dict(zip(LENGTHS, fitted.lengths.T, strict=True)),
        length_cv=fitted.cv,
        lake_fish_aged=col("fish_aged").sum().over("wbic"),
        ages_sexed=bool(aged["females"].sum() or aged["males"].sum()),
    )
    borrowed_from = pl.when(col("lake_fish_aged") > 0).then(pl.lit("lake")).otherwise(pl.lit("region"))
    source = pl.when(col("fish_aged") > 0).then(pl.lit("lake_year")).otherwise(borrowed_from)
    return rows.with_columns(growth_from=source)


def growth_by_sex(curves: pl.DataFrame, fitted: Curves, k: np.ndarray, surveys: SurveyTables) -> pl.DataFrame:
    """Length at age on each curve, and the fish aged there."""
    mm, se = fitted.at(_AGES_SHOWN, k)
    # One row for each cell of those arrays, like R's expand.grid.
    place, sex, age = np.indices(mm.shape).reshape(3, -1)
    rows = curves.select(*LAKE_YEAR, "growth_from")[place].with_columns(
        sex=pl.Series(SEXES)[sex],
        age=_AGES_SHOWN[age],
        length_mm=mm.ravel().round(1),
        length_se_mm=se.ravel().round(1),
    )
    aged = surveys.aged_fish.group_by(*LAKE_YEAR, "age").agg(col("females", "males").sum())
    return (
        rows.join(aged, on=[*LAKE_YEAR, "age"], how="left")
        .join(surveys.lakes.select("wbic", lake="name"), on="wbic", how="left")
        .with_columns(fish_aged=pl.when(col("sex") == "F").then("females").otherwise("males").fill_null(0))
    )


def production_by_length(sample: pl.DataFrame, grown: Grown) -> pl.DataFrame:
    """The adults sampled of each length and sex, and the length and weight that one of them gains."""
    bins = sample.select(*LAKE_YEAR, "length_bin_mm", "length_mm", "mean_weight_kg")
    rows = pl.concat(
        bins.with_columns(
            sex=pl.lit(sex),
            adults_sampled=grown.fish[:, s],
            increment_mm=grown.increment_mm[:, s],
            gain_kg=grown.gain_kg[:, s],
        )
        for s, sex in enumerate(SEXES)
    )
    return rows.filter(col("adults_sampled") > 1e-6)
