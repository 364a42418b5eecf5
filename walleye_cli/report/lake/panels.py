"""The charts of one lake. Shapes and shades differ as well as colours, so that they print in grey."""

import math
from statistics import NormalDist

from walleye_cli.report import estimates
from walleye_cli.report.charts import BLUE, INK, Panel, Rule, Series
from walleye_cli.report.lake.dossier import Dossier
from walleye_cli.text import percent
from walleye_cli.units import MM_PER_INCH

_DARK, _LIGHT, _MOST_YEARS = "#1B5A85", "#F6CF85", 8


def adults(lake: Dossier) -> Panel:
    rules, rows, ahead = lake.settings.intervals, lake.estimates, lake.forecast
    title, z = f"Adult walleye, with {percent(rules.level)} ranges", NormalDist().inv_cdf((1 + rules.level) / 2)
    series = []
    if rows:
        x, y = [row["year"] for row in rows], [row["adults"] for row in rows]
        cvs = [rules.adults_cv if row["cv"] is None else row["cv"] for row in rows]
        factors = [math.exp(z * math.sqrt(math.log1p(cv**2))) for cv in cvs]
        low, high = ([n * factor**way for n, factor in zip(y, factors, strict=True)] for way in (-1, 1))
        full, down = estimates.in_full(rows), list(filter(estimates.weighted_down, rows))
        series.append(Series("ranges", x, low, top=high, colour=_DARK))
        series.append(Series("line", [row["year"] for row in full], [row["adults"] for row in full], "survey", _DARK))
        if down:
            x, y = [row["year"] for row in down], [row["adults"] for row in down]
            series.append(Series("points", x, y, "counts for less", "#FFFFFF"))
    if ahead:
        x = [ahead["year"]]
        series += [
            Series("ranges", x, [ahead["adults_low"]], top=[ahead["adults_high"]], colour=INK),
            Series("points", x, [ahead["adults"]], f"forecast for {ahead['year']}", _LIGHT, "D"),
        ]
    return Panel("", title, series, title="No estimate", x_limits=_span(lake), from_zero=True, whole_x=True)


def _span(lake: Dossier) -> tuple[float, float]:
    last = lake.outlook["year"] if lake.outlook else lake.years[-1]["year"]
    return last - 10, last


def autumns(lake: Dossier) -> Panel:
    x, y = [row["year"] for row in lake.autumns], [row["age0_per_mile"] for row in lake.autumns]
    # A point on each bar shows the autumns in which none was caught.
    series = [Series("ranges", x, [0] * len(x), top=y, colour=_DARK), Series("points", x, y, "autumn survey", _DARK)]
    return Panel(
        "",
        "Young walleye (age 0) caught per mile",
        series if x else [],
        title="No autumn catch rate",
        x_limits=_span(lake),
        from_zero=True,
        whole_x=True,
    )


def lengths(lake: Dossier) -> Panel:
    if not lake.lengths:
        return Panel("", "Fish measured in spring", [], title="None was measured")
    x, y = [row["length_mm"] for row in lake.lengths], [row["fish"] for row in lake.lengths]
    cut = lake.settings.survey.adult_length_mm
    return Panel(
        f"Length ({lake.units.length})",
        f"Fish measured in spring {lake.lengths[0]['year']}",
        [Series("bars", x, y, colour=BLUE, width=0.9 if lake.units.us else 22)],
        [Rule("x", cut / MM_PER_INCH if lake.units.us else cut, lake.units.mm(cut))],
        from_zero=True,
    )


def harvest(lake: Dossier) -> Panel:
    title = f"Harvest against growth ({lake.units.rate})"
    known = [row for row in lake.years if row["angling_yield_kg_ha"] is not None or row["tribal_yield_kg_ha"]]
    rows = (lake.having("production_kg_ha") or known)[-_MOST_YEARS:]
    if not rows:
        return Panel("", title, [], title="Neither was measured")
    x = list(range(len(rows)))
    angled, tribal = ([row[f"{name}_yield_kg_ha"] or 0 for row in rows] for name in ("angling", "tribal"))
    partial = [not (row["angling_complete"] and row["tribal_complete"]) for row in rows]
    series = [
        Series("bars", x, [a + b for a, b in zip(angled, tribal, strict=True)], "angling", _LIGHT, width=0.55),
        Series("bars", x, tribal, "tribal", "#5E93B8", width=0.55),
    ]
    if lake.having("production_kg_ha"):
        series.append(Series("points", x, [row["production_kg_ha"] for row in rows], "growth (production)", INK, "_"))
    return Panel(
        "* Part of that year's harvest is unknown, and not drawn" * any(partial),
        title,
        series,
        x_limits=(-0.6, max(len(rows) - 0.4, 2.6)),
        from_zero=True,
        x_names=[f"{row['year']}{'*' * part}" for row, part in zip(rows, partial, strict=True)],
    )
