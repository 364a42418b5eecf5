"""The doubts that a lake's recommended harvest rests on. This is decided here, and pages only print it.

Each doubt of `screening/reach.py` is tried on a copy of its lake, in which one figure is multiplied by the doubt's
factor. The copy is forecast by the fitted models, and the rule is applied to it. The doubt moves the plan if

    the copy's condition differs, or |the copy's harvest - the lake's| > MOVES x the lesser of the two, and > 1 fish

A factor that is only a guess is tried both ways. MOVES is half of the 10% that is worth a look, since the true figure
may lie further off than the one that is tried.
"""

from dataclasses import replace

import polars as pl

from walleye_cli import reasons
from walleye_cli.messages import read
from walleye_cli.methods.outlook import season
from walleye_cli.methods.outlook.evidence import Evidence
from walleye_cli.methods.outlook.models import Model
from walleye_cli.methods.stats.frames import joined
from walleye_cli.reasons import plan as why
from walleye_cli.reasons.reading import ESTIMATE_OF_CHAIN, OPEN_QUESTION, one_question
from walleye_cli.reasons.stock import ESTIMATE_IMPRECISE
from walleye_cli.schema import LAKE_YEAR, each_cell

col = pl.col
MOVES = 0.05
# A factor nearer to 1 than this is not worth trying.
_LEAST_FACTOR = 0.01
# Lost records of older years are outweighed by the lake's later ones.
_YEARS_THAT_COUNT = 15


def weigh(
    doubts: pl.DataFrame,
    known: Evidence,
    forecasts: pl.DataFrame,
    estimates: pl.DataFrame,
    models: dict[str, Model],
    rules: season.OutlookRules,
) -> pl.DataFrame:
    """The rows of `doubts` that move the plan, each lake's newest first, with what their other values would give."""

    earlier = (col("year") < known.year).fill_null(True)
    doubts = doubts.filter(earlier).join(known.lakes, on="wbic", how="semi").with_row_index("doubt")
    missing = doubts.filter(col("factor").is_null(), (known.year - col("year") <= _YEARS_THAT_COUNT).fill_null(True))
    sized = doubts.filter(col("factor") > 0, (col("factor") - 1).abs() > _LEAST_FACTOR)
    the_other_way = sized.filter(~col("other_value")).with_columns(factor=1 / col("factor"))
    trials = pl.concat([sized, the_other_way]).with_columns(copy=pl.int_range(pl.len()))
    moving = trials.select("doubt", other_fish=pl.lit(0), other_condition=pl.lit("")).clear()
    if trials.height:
        tried = season.trial_plan(_copies(known, trials), models, rules)
        tried = tried.select(copy="wbic", other_fish="recommended_fish", other_condition="condition")
        usual = season.plan(forecasts.with_columns(reason=None), estimates, rules.decline, rules.harvest)
        both = trials.join(tried, on="copy").join(usual.select("wbic", "recommended_fish", "condition"), on="wbic")
        fish, other = col("recommended_fish"), col("other_fish")
        moves = ((fish - other).abs() > (MOVES * pl.min_horizontal(fish, other)).clip(lower_bound=1)).fill_null(False)
        both = both.filter(moves | (col("condition") != col("other_condition"))).unique("doubt")
        moving = both.select("doubt", pl.when("other_value").then(col("other_fish", "other_condition")))
    found = pl.concat([missing, doubts.join(moving, on="doubt")], how="diagonal_relaxed")
    return found.sort("wbic", "year", "other_value", "doubt", descending=[False, True, True, False]).drop("doubt")


def _copies(known: Evidence, trials: pl.DataFrame) -> Evidence:
    """A copy of its lake for each trial, numbered in place of the WBIC, with the one figure changed."""
    changes = trials.select("wbic", "copy", "figure", "factor", changed_year="year")

    def copied(table: pl.DataFrame, *figures: str) -> pl.DataFrame:
        rows = table.join(changes, on="wbic").with_columns(wbic="copy")
        in_year = (col("year") == col("changed_year")).fill_null(True)
        factors = {name: pl.when(in_year, figure=name).then("factor").otherwise(1.0) for name in figures}
        rows = rows.with_columns(col(name) * factor for name, factor in factors.items())
        return rows.select(table.columns).sort(LAKE_YEAR)

    past = copied(known.past, "adults", "area_ha", "gain_kg", "mean_fish_kg")
    cv = known.past.join(changes, on="wbic").select("year", wbic="copy", cv=col("adults_se") / col("adults"))
    past = past.join(cv, on=LAKE_YEAR, maintain_order="left")
    return replace(
        known,
        lakes=copied(known.lakes, "area_ha"),
        past=past.with_columns(density_per_ha=col("adults") / col("area_ha"), adults_se=col("cv") * col("adults")),
        catches=copied(known.catches, "age0_per_mile"),
        codes=copied(known.codes),
        stockings=copied(known.stockings),
    )


def with_doubts(plan: pl.DataFrame, moving: pl.DataFrame, cautions: pl.DataFrame) -> pl.DataFrame:
    """Adds to each lake's flags what makes its row provisional, and the doubts that move it, the newest first."""
    # Several doubts about one figure of one year are said once. That an estimate is of a chain is always said.
    moving = moving.with_columns(of_chain=ESTIMATE_OF_CHAIN.is_in("reason"))
    for alike in (["figure", "of_chain"], ["reason"]):
        moving = moving.unique([*LAKE_YEAR, *alike], keep="first", maintain_order=True)
    survey_first = col("wbic").is_in(plan.filter(evidence="old or none")["wbic"].implode())
    told = moving.select("reason", "year", "other_fish", "other_condition", survey_first)
    said = [why.doubt_in_plan(*row) for row in told.rows()]
    by_lake = moving.with_columns(said=pl.Series(said, dtype=pl.String)).group_by("wbic")
    doubts = by_lake.agg(doubts=reasons.in_order("said"))
    rows = plan.join(doubts, on="wbic", how="left", maintain_order="left")
    rows = rows.join(_provisional(plan, cautions), on="wbic", how="left", maintain_order="left")
    in_doubt = why.IN_DOUBT.where(col("doubts").is_not_null())
    return rows.with_columns(flags=joined("open_question", "unread", in_doubt, "doubts", "flags"))


def _provisional(plan: pl.DataFrame, cautions: pl.DataFrame) -> pl.DataFrame:
    """Each lake's open questions as one message, and its other provisional cautions, from any year before the plan's.

    In `cautions`, the table data_cautions, a blank lake or year means every one.
    """
    cautions = cautions.filter(reasons.code_of("caution").is_in(reasons.provisional_codes()))
    cautions = cautions.select("wbic", "caution", of_year="year")
    lakes = plan.select(LAKE_YEAR)
    of_every_lake = lakes.join(cautions.filter(col("wbic").is_null()).drop("wbic"), how="cross")
    pairs = pl.concat([lakes.join(cautions, on="wbic"), of_every_lake])
    earlier = pairs.filter((col("of_year") < col("year")).fill_null(True))
    is_question = OPEN_QUESTION.is_in("caution")
    asked = earlier.filter(is_question).group_by("wbic").agg(open_question=reasons.gathered("caution"))
    asked = asked.with_columns(each_cell(asked["open_question"], lambda cell: one_question(read(cell)).data))
    unread = earlier.filter(~is_question).group_by("wbic").agg(unread=reasons.gathered("caution"))
    return asked.join(unread, on="wbic", how="full", coalesce=True)


def listed(records: pl.DataFrame, moving: pl.DataFrame, plan: pl.DataFrame) -> pl.DataFrame:
    """`records_to_check`, with the doubts that move the plan marked, or added where they were only cautions."""
    moves = col("rank").is_in(moving["rank"].drop_nulls().implode())
    records = records.with_columns(moves_plan=moves, matters=col("matters") | moves)
    added = moving.filter(col("rank").is_null()).unique([*LAKE_YEAR, "reason"], keep="first", maintain_order=True)
    added = added.join(plan.select("wbic", "lake"), on="wbic", maintain_order="left").select(
        *LAKE_YEAR,
        *("lake", "file", "row", "value", "expected"),
        problem="reason",
        code=reasons.code_of("reason"),
        used=(col("factor").is_not_null() | (col("figure") != "adults")) & ~ESTIMATE_IMPRECISE.is_in("reason"),
        matters=True,
        moves_plan=True,
    )
    order = [col("confirmed").is_not_null(), ~col("turns_verdict").fill_null(False), ~col("moves_plan")]
    rows = pl.concat([records, added], how="diagonal_relaxed").sort(*order, ~col("matters"), maintain_order=True)
    return rows.with_columns(rank=pl.int_range(1, pl.len() + 1))
