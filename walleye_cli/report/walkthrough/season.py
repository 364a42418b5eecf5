"""What was decided for the season, and the steps from last season's figure to this one's."""

from collections.abc import Iterator

from walleye_cli.report.lake import context, decision, last_year
from walleye_cli.report.walkthrough.parts import Grid, LakeYear
from walleye_cli.tables.plan import Cause


def decided(it: LakeYear) -> list[str]:
    """Any closure, then any adopted harvest with its whole reason."""
    ahead = it.row("forecasts", wbic=it.wbic)
    if not ahead:
        return []
    supplied = context.ContextTables(*map(it.table, context.ContextTables._fields))
    closures = context.of(supplied, it.wbic, ahead["year"], it.units).closures
    return list(filter(None, [*closures, decision.in_full(it.row("plan_steps", wbic=it.wbic), longest=None)]))


def change(it: LakeYear) -> Iterator[str | Grid]:
    """The steps of methods/outlook/change.py."""
    plan, last = it.row("plan_steps", wbic=it.wbic), it.row("last_season", wbic=it.wbic)
    if not (said := last_year.sentence(plan)):
        return
    yield said
    if not last:
        return
    year = plan["year"]
    own = Cause.ESTIMATE if plan["estimate_year"] == year - 1 else ""
    if not own and plan["recruitment"] != last["last_recruitment"]:
        own = Cause.CODE
    steps = [
        (f"Adopted for {year - 1}", plan["last_adopted_fish"], ""),
        (f"Recommended for {year - 1}", last["last_recommended_fish"], Cause.DECISION),
        ("The same records, a year on", last["after_a_year"], Cause.OLDER),
        ("With the models refitted", last["after_the_region"], Cause.REGION),
        ("With any new autumn survey", last["after_the_autumn"], Cause.AUTUMN),
        (f"Recommended for {year}", plan["recommended_fish"], own),
        (f"Adopted for {year}", plan["adopted_fish"], Cause.DECISION),
    ]
    rows, before = [], None
    for step, fish, cause in steps:
        if fish is not None:
            moved = before is not None and fish != before
            rows.append([step, f"{fish:,}", f"{fish - before:+,}" if moved else "", str(cause) if moved else ""])
            before = fish
    yield Grid(["step", "adults", "change", "cause"], rows, left=(0, 3))
    yield (
        "The main cause is the largest in the direction of the whole change. "
        f"The recommendation for {year - 1} is worked out again from today's records of the years before it, "
        "so it can differ from one printed then."
    )
