"""Last season's figure beside this season's, and why it changed. Each function takes a row of `plan_steps`."""

from walleye_cli.report import standing
from walleye_cli.report.lake.dossier import Row
from walleye_cli.tables.plan import Cause
from walleye_cli.text import plural

_BECAUSE = {
    Cause.ESTIMATE: "there is a new estimate of adults",
    Cause.AUTUMN: "there is a new autumn survey of young fish",
    Cause.CODE: "the lake is now classed differently, as stocked or natural",
    Cause.OLDER: "the lake's surveys are a year older",
    Cause.REGION: "new surveys across the region changed what is expected of such a lake",
}


def sentence(plan: Row | None) -> str:
    """Empty if the run has no comparison, or this season has no figure."""
    if plan is None or not plan.get("why_changed") or (now := standing.figure(plan)) is None:
        return ""
    year, then = plan["year"], plan["last_year_fish"]
    if then is None:
        return f"The lake is new to the plan, and had no figure for {year - 1}."
    no_finding_now = plan["adopted_fish"] is None and standing.zero_is_no_finding(plan)
    if plan["last_adopted_fish"] is not None:
        was = f"The adopted harvest for {year - 1} was {plural(then, 'adult')}"
    elif plan["last_evidence"] == "old or none" and then == 0:
        return "" if no_finding_now else f"For {year - 1} there was no figure, for want of a recent survey."
    else:
        rough = plan["last_evidence"] == "old or none" or plan["last_condition"] == standing.NEVER_ESTIMATED
        was = f"The {'rough guide' if rough else 'recommendation'} for {year - 1} comes to {plural(then, 'adult')}"
    if no_finding_now:
        return f"{was}; for {year} the lake needs a survey first."
    this = f"the {'figure' if plan['adopted_fish'] is None else 'adopted figure'} for {year}"
    if now == then:
        return f"{was}, and {this} is the same."
    return f"{was}; {this} is {abs(now - then):,} {'more' if now > then else 'fewer'}, mainly because {_why(plan)}."


def _why(plan: Row) -> str:
    if plan["why_changed"] != Cause.DECISION:
        return _BECAUSE[plan["why_changed"]]
    departures = {
        plan["year"] - 1: plan["last_adopted_fish"] not in (None, plan["last_recommended_fish"]),
        plan["year"]: plan["adopted_fish"] not in (None, plan["recommended_fish"]),
    }
    years = " and ".join(str(year) for year, departs in departures.items() if departs)
    return f"of what was decided for {years}" if years else "of a decision"
