"""Why a lake's harvest differs from last season's.

The plan is worked out again several times, each with one more of the year's changes. The difference that each makes
is its effect, and the main cause is the largest effect in the direction of the whole change.

    last season's figure: the one adopted, else the recommendation
    last season's recommendation                                        a decision
    the same records and models, a year on                              older evidence
    this season's models, which have seen the other lakes' new surveys  the region
    the lake's own new autumn survey                                    a new autumn survey
    its other new records, which give this season's recommendation      a new estimate, a new code, or stocking
    this season's figure: the one adopted, else the recommendation      a decision

So a lake that goes from 100 fish to 95 a year on, 90 with the new models, and 140 with its new estimate, changed
because of that estimate.
"""

from dataclasses import replace

import polars as pl

from walleye_cli.methods.outlook import season
from walleye_cli.methods.outlook.evidence import Evidence
from walleye_cli.methods.outlook.models import Model
from walleye_cli.methods.stats.frames import say
from walleye_cli.tables.plan import LAST_SEASON, Cause

col = pl.col
Models = dict[str, Model]


def last_season(
    then: Evidence, now: Evidence, models_then: Models, models_now: Models, rules: season.OutlookRules
) -> pl.DataFrame:
    """The table `last_season`, from what was known `then`, a year before `now`, and the models fitted to each."""

    def fish(known: Evidence, models: Models, name: str) -> pl.DataFrame:
        return season.trial_plan(known, models, rules).select("wbic", col("recommended_fish").alias(name))

    last = season.trial_plan(then, models_then, rules)
    later = col("year") + 1  # The stockings move too, so that whether a lake counts as stocked stays as it was.
    a_year_on = replace(
        then, year=now.year, lakes=then.lakes.with_columns(later), stockings=then.stockings.with_columns(later)
    )
    aged = fish(a_year_on, {name: model.aimed_at(now.year) for name, model in models_then.items()}, "after_a_year")
    regional = fish(a_year_on, models_now, "after_the_region")
    new_catches = now.catches.filter(year=then.year)
    with_autumn = fish(replace(a_year_on, catches=now.catches).of_lakes(new_catches), models_now, "after_the_autumn")
    rows = last.select(
        "wbic", col("recommended_fish", "condition", "adults", "evidence", "recruitment").name.prefix("last_")
    )
    for step in (aged, regional, with_autumn):
        rows = rows.join(step, on="wbic", how="left")
    return rows.with_columns(after_the_autumn=pl.coalesce("after_the_autumn", "after_the_region"))


def with_change(plan: pl.DataFrame, last: pl.DataFrame | None, adopted: pl.DataFrame) -> pl.DataFrame:
    """Adds `last_year_fish` and `why_changed`. The plan has `adopted_fish`; `adopted` has every season's."""
    adopted_then = adopted.select("wbic", year=col("year") + 1, last_adopted_fish="adopted_fish")
    rows = plan.join(adopted_then, on=["wbic", "year"], how="left", maintain_order="left")
    rows = rows.join(LAST_SEASON.empty() if last is None else last, on="wbic", how="left", maintain_order="left")
    rows = rows.with_columns(last_year_fish=pl.coalesce("last_adopted_fish", "last_recommended_fish"))
    figure = pl.coalesce("adopted_fish", "recommended_fish")
    change = figure - col("last_year_fish")

    own_records = col("recommended_fish") - col("after_the_autumn")
    ageing = col("after_a_year") - col("last_recommended_fish")
    # The evidence of a lake with a new estimate has not grown older, so there the two steps are one.
    new_estimate = col("estimate_year").eq_missing(col("year") - 1)
    new_group = ~new_estimate & col("recruitment").ne_missing(col("last_recruitment"))
    uncoded = col("recruitment").is_null() | col("stocked_years").is_not_null()
    effects = {
        Cause.DECISION: (col("last_recommended_fish") - col("last_year_fish")) + (figure - col("recommended_fish")),
        Cause.ESTIMATE: (ageing + own_records) * new_estimate,
        Cause.CODE: own_records * (new_group & ~uncoded),
        Cause.STOCKING: own_records * (new_group & uncoded),
        Cause.AUTUMN: col("after_the_autumn") - col("after_the_region"),
        Cause.OLDER: ageing * ~new_estimate,
        Cause.REGION: col("after_the_region") - col("after_a_year"),
    }
    towards = {cause: effect * change.sign() for cause, effect in effects.items()}
    largest = pl.max_horizontal(towards.values())
    why = pl.coalesce(
        say(change == 0, Cause.NONE),
        *(say(effect == largest, cause) for cause, effect in towards.items()),
        say(change.is_not_null() & pl.lit(last is not None), Cause.DECISION),
        say(figure.is_not_null() & col("last_year_fish").is_null() & pl.lit(last is not None), Cause.NEW),
    )
    return rows.with_columns(why_changed=why)
