"""Which doubts could change an answer: a lake-year's verdict or Y/P, or a lake's recommended harvest.

A doubt could if it turns the verdict, or if its lake-year bears an answer and

    |ln factor| > ln(1 + MATERIAL)

    factor    what Y/P would be multiplied by without the record
    MATERIAL  the least change that is worth a look at the field sheet

A lake-year bears an answer if it has a verdict, or is no older than the lake's newest estimate. An estimate of any
year does, since the forecast uses them all. An effect that cannot be worked out is taken to be large.
`outlook/doubts.py` later adds those that do move a recommended harvest.
"""

import math

import polars as pl

from walleye_cli.methods.production.inputs import ScreeningInputs
from walleye_cli.reasons import screening as why
from walleye_cli.schema import LAKE_YEAR

col = pl.col
MATERIAL = 0.1
_MANY_WEIGHTS, _SHARE_OF_WEIGHTS = 5, 0.25


def judged(rows: pl.DataFrame, lake_years: pl.DataFrame, inputs: ScreeningInputs) -> pl.DataFrame:
    """Add to the doubts `flagged`, true for those that their results must tell of, and `matters`, for those to list.

    They differ for two figures that are each in doubt only because of the other. Both are flagged, and one is listed,
    or both if the second turns a verdict.
    """
    answers = lake_years.select(
        *LAKE_YEAR,
        has_verdict=col("overharvested").is_not_null() | col("over_numeric_limit").is_not_null(),
        recent=col("year") >= col("year").filter(col("adults").is_not_null()).max().over("wbic"),
    )
    rows = rows.join(answers, on=LAKE_YEAR, how="left", maintain_order="left")
    fish = (inputs.records.survey_fish, inputs.records.subsample)
    weighed = pl.concat(table.drop_nulls("weight_g").select(LAKE_YEAR) for table in fish)
    rows = rows.join(weighed.group_by(LAKE_YEAR).len("weighed"), on=LAKE_YEAR, how="left", maintain_order="left")
    has_results = col("wbic").is_in(lake_years["wbic"].implode())
    of_a_survey_or_harvest = col("kind").is_null() | col("kind").is_in(list(inputs.records.by_kind))
    bears_answer = (
        pl.when(of_a_survey_or_harvest)
        .then(col("has_verdict") | col("recent") | col("kind").eq_missing("population_estimates"))
        .otherwise(has_results | col("kind").str.starts_with("age0"))  # Young fish alone can give a lake a forecast.
    )

    bar, effect = math.log1p(MATERIAL), col("factor").clip(lower_bound=0.01).log()
    # An odd weight has no factor where the regression is pooled. It is then one fish among several surveys' fish.
    odd_weight = col("code") == why.WEIGHT_ODD.code
    unknown = effect.is_null() & ~odd_weight
    # Small slips of one kind add up. The first of them then stands for all.
    alike = [*LAKE_YEAR, "code", col("confirmed").is_null()]
    together = effect.sum().over(alike).round(6)
    turn_together = (col("y_over_p") > inputs.threshold) != (col("y_over_p") * together.exp() > inputs.threshold)
    first = pl.int_range(pl.len()).over(alike) == 0
    # Weights that are wrong together, as in the wrong unit, move B and P but hardly show in Y/P.
    many = pl.len().over(alike) >= pl.max_horizontal(_MANY_WEIGHTS, _SHARE_OF_WEIGHTS * col("weighed"))
    large = unknown | (effect.abs() > bar) | (first & ((together.abs() > bar) | turn_together | (odd_weight & many)))

    # A record that is set aside or under the wrong lake may be why a lake-year has no answer at all.
    astray = ~col("used") | col("code").is_in([why.NO_SUCH_LAKE.code, why.MAY_BE_THIS_LAKES.code])
    rows = rows.with_columns(flagged=(astray | col("turns_verdict") | (bears_answer & large)).fill_null(False))
    second_of_pair = col("pair").is_not_null() & (col("flagged").cum_sum().over("wbic", "pair") > 1)
    listed = col("flagged") & (~second_of_pair | col("turns_verdict").fill_null(False))
    return rows.with_columns(matters=listed, moves_plan=False)
