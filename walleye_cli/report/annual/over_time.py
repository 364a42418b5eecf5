"""Adults and young over time, in words and charts. `methods/outlook/course.py` describes a course."""

from collections.abc import Iterator, Mapping
from typing import Any

from walleye_cli.report.annual.view import View
from walleye_cli.report.charts import BLUE, INK, TEAL, Figure, Panel, Series
from walleye_cli.report.page import Part
from walleye_cli.text import plural

Course = Mapping[str, Any]
_WHO = {"adults": "Adults", "young": "Young fish"}
_AXES = {"adults": ("Adults", BLUE), "young": ("Young caught per mile in autumn", TEAL)}


def adults_and_young(view: View) -> Iterator[Part]:
    if view.courses:
        yield " ".join(_sentence(_WHO[name], course) for name, course in view.courses.items())
    panels = [_panel(course, *_AXES[name]) for name, course in view.courses.items() if "verdict" in course]
    if panels and view.selection.wbic is None:  # One lake's own charts follow on the page.
        caption = (
            "A typical lake, year by year, and the trend. Each lake is compared only with itself, so it does not "
            "matter whether rich or poor lakes were surveyed in a year. Ranges are 95% intervals."
        )
        yield Figure("adults_and_young", "Adults and young over time", caption, panels, 2, 1.0, small=True)


def _sentence(who: str, course: Course) -> str:
    if "verdict" not in course:
        return f"{who} have too few repeat surveys in the last {course['window']} years to show a trend."
    years, change, low, high = (course[name] for name in ("years", "change", "low", "high"))
    size = "" if change is None else f" by about {abs(change):,.0f}%"
    what = "show no clear trend" if course["verdict"] == "unclear" else course["verdict"] + size
    when = f"from {years[0]:.0f} to {years[-1]:.0f}, in {plural(course['lakes'], 'lake')} surveyed more than once"
    bounds = "" if low is None or high is None else f" (range {low:+,.0f}% to {high:+,.0f}%)"
    return f"{who} {what} {when}{bounds}."


def _panel(course: Course, axis: str, colour: str) -> Panel:
    series = [
        Series("line", course["years"], course["line"], colour=INK, marker="none"),
        Series("points", course["years"], course["means"], colour=colour),
    ]
    return Panel("", axis, series, from_zero=True, whole_x=True)
