"""A projection on one page, to print and hand out."""

import math

from walleye_cli.report import small_charts
from walleye_cli.report.charts import Figure, Panel, Rule, Series
from walleye_cli.report.lake import decision
from walleye_cli.report.lake.words import members, place
from walleye_cli.report.page import templates
from walleye_cli.report.whatif import length_rule, words
from walleye_cli.report.whatif.answer import Answer, Case, Scenario
from walleye_cli.text import percent

_DARK, _BAND, _LIGHT, _GREY = "#1B5A85", "#C4DAEA", "#D98200", "#55626D"
# The rows of years on a page that has much else to say, and the most points on a line.
_FEW_ROWS, _MOST_POINTS = 6, 11
# With this many extra parts, a page that speaks of stocking leaves the years to its charts.
_FULL = 4


def render(answer: Answer) -> bytes:
    first, *others = answer.cases
    panels = [_adults(answer, first), _adults(answer, others[0]) if others else _harvest(first)]
    extras = [others, answer.size_limit, answer.context.closures, decision.is_adopted(answer.lake.plan)]
    crowded = any(extras)
    stocks = bool(answer.stocking or answer.stocking_to_goal)
    full = stocks and sum(map(bool, [*extras, answer.trial, answer.stocking])) >= _FULL
    years = words.years(answer, _FEW_ROWS) if crowded or answer.stocking else words.years(answer)
    page = templates().get_template("whatif.html")
    return page.render(
        name=answer.lake.name[:70],
        place=place(answer.lake)[:110],
        members=members(answer.lake),
        question=words.question(answer),
        trial=answer.trial,
        warnings=list(filter(None, [length_rule.doubt(answer), *words.warnings(answer)])),
        closures=answer.context.closures,
        adopted=decision.in_full(answer.lake.plan),
        headline=words.headline(answer),
        rough=answer.rough,
        stocking=bool(answer.stocking),
        dense=stocks and crowded,
        findings=list(words.findings(answer)),
        charts=small_charts.draw(Figure("", "", "", panels, columns=2, panel_height=1.7), ""),
        cases=[(words.assumption(case), words.outcomes(answer, case)) for case in answer.cases],
        years=None if full else years,
        size_limit=words.size_limit(answer),
        notes=words.notes(answer),
        origin=answer.origin,
    ).encode()


def _adults(answer: Answer, case: Case) -> Panel:
    """Two cases share a scale, so that the eye can compare them."""
    rows = case.asked.years
    level = percent(answer.lake.settings.intervals.level)
    band = Series("band", rows["year"], rows["adults_low"], f"{level} range", _BAND, top=rows["adults_high"])
    tops = [max(*one.asked.years["adults_high"], *one.unchanged.years["adults"]) for one in answer.cases]
    return Panel(
        "",
        f"Adults {words.assumption(case).lower()}",
        [band, *_lines(case, "adults")],
        [Rule("y", answer.goal_fish, "goal")],
        x_limits=(answer.lake.plan_year - 0.5, answer.last_year + 0.5 + 0.1 * rows.height),  # Room for "goal".
        y_limits=(0, 1.08 * max(*tops, answer.goal_fish)),
        whole_x=True,
    )


def _harvest(case: Case) -> Panel:
    title = f"Fish taken {words.assumption(case).lower()}"
    return Panel("", title, _lines(case, "harvest_fish"), from_zero=True, whole_x=True)


def _lines(case: Case, column: str) -> list[Series]:
    """Shapes differ as well as colours, so that they print in grey."""

    def line(future: Scenario, colour: str, marker: str) -> Series:
        rows = future.years.drop_nulls(column)
        # Stocked adults rise and fall, and some of the years could be all peaks.
        step = 1 if future.stocked else math.ceil(rows.height / _MOST_POINTS)
        rows = rows[sorted({*range(0, rows.height, step), rows.height - 1})]
        label = {True: "stocked", False: "unstocked", None: words.name(future)}[future.stocked]
        return Series("line", rows["year"], rows[column], label, colour, marker)

    unstocked = [line(case.unstocked, _GREY, "s")] if case.unstocked else []
    return [line(case.unchanged, _LIGHT, "^"), *unstocked, line(case.asked, _DARK, "o")]
