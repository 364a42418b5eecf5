"""What every page says of the estimates behind a lake's forecast, in words for the public.

`estimates` are the lake's rows of `forecast_estimates`, oldest first.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from walleye_cli import reasons
from walleye_cli.reasons import outlook as why
from walleye_cli.text import about, listing

Row = Mapping[str, Any]
# A long fall has at least so many estimates, over so many years, and loses this share of the adults.
_FALL_ESTIMATES, _FALL_YEARS, _FALL_SHARE = 3, 10, 0.25


def weighted_down(estimate: Row) -> bool:
    """The newest may be contradicted, but keeps its weight."""
    return estimate["weight"] < 1 and estimate["contradicted"]


def if_earlier_is_doubted(plan: Row) -> str:
    """What must follow a rise or fall that starts from an estimate that is weighted down."""
    year = str(plan["earlier_year"])
    doubted = any(f.code == why.WEIGHTED_DOWN.code and f.values[0] == year for f in reasons.messages(plan, "flags"))
    return f" (the {year} estimate is at odds with the others)" * doubted


def in_full(estimates: Sequence[Row]) -> list[Row]:
    """Only these may be quoted as a peak, or as an end of a rise or fall."""
    return [row for row in estimates if not weighted_down(row)]


def long_fall(estimates: Sequence[Row], plan: Row) -> str:
    """A sentence on the run of ever lower estimates that ends with the newest, if it is long and not old."""
    rows = in_full(estimates)
    fall = rows[-1:]
    for row in reversed(rows[:-1]):
        if row["adults"] <= fall[0]["adults"]:
            break
        fall.insert(0, row)
    if len(fall) < _FALL_ESTIMATES or plan.get("evidence") != "estimate":
        return ""
    first, last = fall[0], fall[-1]
    lost = 1 - last["adults"] / first["adults"]
    if last["year"] - first["year"] < _FALL_YEARS or lost < _FALL_SHARE:
        return ""
    skipped = any(weighted_down(row) and row["year"] > first["year"] for row in estimates)
    surveys = "each survey that counts in full" if skipped else "each survey"
    return f"Estimates of adults have fallen at {surveys} since {first['year']}, by {min(lost, 0.99):.0%} in all."


def unused_year(ahead: Row) -> str | None:
    """The year of the lake's newest estimate, if the forecast could not use it."""
    return next(
        (str(flag.values[0]) for flag in reasons.messages(ahead, "flags") if flag.code == why.NEWEST_NOT_USED.code),
        None,
    )


def cautions(estimates: Sequence[Row], ahead: Row | None) -> Iterator[str]:
    """The flags on the estimates, the newest first. `ahead` is the lake's row of the plan or of the forecasts."""
    flags = {flag.code: flag for flag in reasons.messages(ahead, "flags")} if ahead else {}
    if unused := flags.get(why.NEWEST_NOT_USED.code):
        yield f"{unused.text[0].upper()}{unused.text[1:]}."
    if not estimates:
        return
    newest, imprecise = estimates[-1], why.NEWEST_IMPRECISE.code in flags
    said = ["is imprecise, so it counts for less than a precise one would"] * imprecise
    if why.NEWEST_SURPRISING.code in flags:
        counts = "The change may be real" + ", so it counts in full" * (not imprecise)
        said.append(f"is far from what the lake's other surveys suggest. {counts}")
    if said:
        yield f"The {newest['year']} estimate of {newest['adults']:,.0f} adults {'. It '.join(said)}."
    match [row for row in estimates if weighted_down(row)]:
        case []:
            pass
        case [row]:
            yield (
                f"The {row['year']} estimate of {row['adults']:,.0f} adults counts for less in the forecast: the "
                f"lake's other surveys suggest about {about(row['expected'])}."
            )
        case rows:
            named = listing(f"{row['year']} ({row['adults']:,.0f})" for row in rows)
            yield f"The estimates of {named} count for less in the forecast: the lake's other surveys contradict them."
