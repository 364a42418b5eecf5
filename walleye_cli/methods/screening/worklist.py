"""One list of the records to look at, those that move a verdict most coming first, and the flags that follow."""

import polars as pl

from walleye_cli.messages import read
from walleye_cli.methods.production.estimator import Estimator
from walleye_cli.methods.production.inputs import ScreeningInputs
from walleye_cli.methods.screening import DOUBT, history, identifiers, leverage, matters
from walleye_cli.methods.screening.leverage import RECORD
from walleye_cli.methods.stats.frames import joined
from walleye_cli.reasons import carried, code_of, gathered, reading, with_more
from walleye_cli.reasons.confirmed import confirmation
from walleye_cli.schema import LAKE_YEAR

col = pl.col


def records_to_check(lake_years: pl.DataFrame, estimator: Estimator, inputs: ScreeningInputs) -> pl.DataFrame:
    """Every doubt and every fault set aside, ranked, with what Y/P would be without the record.

    Those not yet confirmed come first; among them those that could change an answer, those that turn a verdict, and
    those that move Y/P most.
    """
    own = _located(estimator.doubts(lake_years, inputs), inputs)
    influence = leverage.of_harvest_records(lake_years, inputs)
    apart = [history.check(lake_years, inputs), identifiers.check(lake_years, inputs)]
    # A lake's usual warmth, clarity and conductivity go into no verdict or plan. `odd_values` has those that are odd.
    odd = carried(inputs.records.odd_values).filter(col("kind") != "lake_conditions")
    odd = _with_factors(odd, influence, own, lake_years, estimator, inputs)
    strong = leverage.check(lake_years, influence, estimator, inputs)
    # A record that is odd in itself is not listed again for its weight in the verdict.
    parts = [odd, *(part.join(odd, on=RECORD, how="anti") for part in (strong, own.drop_nulls("reason"))), *apart]
    rows = pl.concat(parts, how="diagonal").select(*DOUBT, "column")
    rows = rows.with_columns(code=code_of("reason"), used=True)
    rows = rows.with_columns(confirmation(rows, inputs.records.confirmations))
    # To confirm one figure of a pair is to confirm that the two differ.
    of_the_pair = pl.when(col("pair").is_not_null()).then(col("confirmed").max().over("wbic", "pair"))
    rows = rows.with_columns(confirmed=pl.coalesce("confirmed", of_the_pair))
    aside = carried(inputs.records.set_aside)
    rows = pl.concat([rows, _set_aside(aside), _of_other_waters(aside)], how="diagonal")
    ratios = lake_years.select(*LAKE_YEAR, y_over_p=pl.coalesce("y_over_p", "y_over_p_minimum"), whole="complete")
    rows = rows.join(ratios, on=LAKE_YEAR, how="left").join(
        inputs.surveys.lakes.select("wbic", lake="name"), on="wbic", how="left"
    )
    threshold, without = inputs.threshold, col("y_over_p") * col("factor")
    rows = rows.with_columns(
        y_over_p_without=without,
        turns_verdict=(col("y_over_p") > threshold) != (without > threshold),
        moves=col("factor").clip(lower_bound=0.01).log().abs().round(6),
    )
    order = [col("confirmed").is_not_null(), ~col("turns_verdict").fill_null(False), col("y_over_p").is_null()]
    rows = rows.sort(*order, -col("moves"), *LAKE_YEAR, "reason", *RECORD, nulls_last=True)
    rows = matters.judged(rows, lake_years, inputs).sort(order[0], ~col("matters"), maintain_order=True)
    return rows.with_columns(rank=pl.int_range(1, pl.len() + 1), problem="reason")


def _located(found: pl.DataFrame, inputs: ScreeningInputs) -> pl.DataFrame:
    """Give a file and row to the doubts that are about an aged fish."""
    fish = [*LAKE_YEAR, "length_mm", "age"]
    aged = pl.concat(
        table.drop_nulls("age").select(*fish, *RECORD)
        for table in (inputs.records.subsample, inputs.records.survey_fish)
    )
    first = aged.join(found, on=fish, how="semi").sort(RECORD).unique(fish, keep="first")
    return found.join(first, on=fish, how="left").drop("length_mm", "age")


def _with_factors(
    odd: pl.DataFrame,
    influence: pl.DataFrame,
    own: pl.DataFrame,
    lake_years: pl.DataFrame,
    estimator: Estimator,
    inputs: ScreeningInputs,
) -> pl.DataFrame:
    """Add a `factor` to each value that ingest found odd, where its effect on Y/P can be worked out."""

    def source(kind: str, *fields: str) -> pl.DataFrame:
        these = odd.filter(col("kind") == kind, col("field").is_in(fields))
        near = inputs.records.by_kind[kind].filter(col("row").is_in(these["row"].implode()))
        return near.join(these.select(*RECORD, "value", "expected").unique(RECORD), on=RECORD)

    netted = source("survey_fish", "length_mm", "count")
    weighed = [
        source(kind, "weight_g").select(*LAKE_YEAR, *RECORD, "length_mm", "weight_g", "count")
        for kind in ("survey_fish", "subsample")
    ]
    taken = source("harvest_totals", "harvested").join(lake_years.select(*LAKE_YEAR, "known_fish"), on=LAKE_YEAR)
    too_high = col("value") / col("expected")
    factors = [
        influence,
        own,
        netted.join(leverage.of_netted_fish(netted, estimator, inputs), on=LAKE_YEAR),
        leverage.of_weighed_fish(pl.concat(weighed), inputs),
        source("population_estimates", "adults").with_columns(factor=too_high),
        source("mark_recapture_totals", "marked", "examined").with_columns(factor=too_high),
        source("mark_recapture_totals", "recaptured").with_columns(factor=1 / too_high),
        taken.with_columns(factor=1 - (col("value") - col("expected").fill_null(0)) / col("known_fish")),
    ]
    known = pl.concat(part.select(*RECORD, "factor") for part in factors)
    known = known.filter(col("factor").is_finite(), col("row").is_in(odd["row"].implode()))
    return odd.join(known.unique(RECORD, keep="first"), on=RECORD, how="left")


def _set_aside(set_aside: pl.DataFrame) -> pl.DataFrame:
    """The first row of each fault in each lake-year."""
    faults = set_aside.filter(col("category").is_in(["bad row", "bad value"]))
    groups = faults.group_by(*LAKE_YEAR, "file", "kind", "column", "reason").agg(col("row").min(), more=pl.len() - 1)
    return with_more(groups, "reason", "more").with_columns(code=pl.lit("rows_set_aside"), used=False)


def _of_other_waters(set_aside: pl.DataFrame) -> pl.DataFrame:
    """The estimates that are left out until they are confirmed. Each has its adults as `value`."""
    why = reading.ESTIMATE_OF_OTHER_WATER
    rows = set_aside.filter(why.is_in("reason")).select(*LAKE_YEAR, *RECORD, "kind", "reason")
    adults = pl.Series([read(cell)[0].values[0] for cell in rows["reason"]], dtype=pl.String)
    adults = adults.str.replace_all(",", "").cast(pl.Float64)
    return rows.with_columns(value=adults, code=pl.lit(why.code), used=False)


def with_flags(lake_years: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    """For each kind of doubt, a lake-year's flags tell of the record that matters most, if any could change it."""
    live = records.filter("used", col("confirmed").is_null()).sort("rank")
    every_year = live.filter(col("year").is_null()).drop("year").join(lake_years.select(LAKE_YEAR), on="wbic")
    live = pl.concat([live.drop_nulls("year"), every_year], how="diagonal")
    said = live.group_by(*LAKE_YEAR, "code").agg(col("flagged").any(), col("problem").first(), more=pl.len() - 1)
    flags = with_more(said.filter("flagged"), "problem", "more").group_by(LAKE_YEAR).agg(doubts=gathered("problem"))
    return lake_years.join(flags, on=LAKE_YEAR, how="left").with_columns(flags=joined("doubts", "flags"))
