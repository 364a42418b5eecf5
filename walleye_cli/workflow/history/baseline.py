"""Which earlier run `walleye diff` compares the last one with."""

import math
from collections.abc import Sequence

from walleye_cli.context import Selection
from walleye_cli.runner.history import Manifest
from walleye_cli.workflow.stored.manifest_changes import overridden, setting_changes


def baseline(newest: Manifest, earlier: Sequence[Manifest]) -> Manifest | None:
    """The run that holds most of the same lakes and years; of those the most alike, and then the latest."""

    def rank(other: Manifest) -> tuple[float, ...]:
        return (
            assessed(other) or not assessed(newest),
            *_shared(other, newest),
            other["pipeline"] == newest["pipeline"],
            other["as_of"] == newest["as_of"],
            not _set_otherwise(other, newest),
            other["run"],
        )

    return max((other for other in earlier if not _unrelated(other, newest)), key=rank, default=None)


def of_another_year(newest: Manifest, earlier: Sequence[Manifest]) -> Manifest | None:
    """For a year's first run: the most alike among the runs of the nearest year, an earlier year before a later."""
    if not earlier or (year := newest["selection"]["year"]) is None:
        return None
    planning = [run for run in earlier if all("harvest_plan" in one["kept_tables"] for one in (run, newest))]
    years = {run["selection"]["year"] for run in planning} - {None}
    for other in sorted(years, key=lambda other: (other > year, abs(other - year))):
        of_that_year = [run for run in planning if run["selection"]["year"] == other]
        if found := baseline(_in_year_of(newest, of_that_year[0]), of_that_year):
            return found
    return None


def _in_year_of(run: Manifest, other: Manifest) -> Manifest:
    """The run, as if it had selected the other's year."""
    return {**run, "selection": run["selection"] | {"year": other["selection"]["year"]}}


def why_passed_over(other: Manifest, newest: Manifest) -> str:
    if other["pipeline"] != newest["pipeline"]:
        return "another pipeline"
    if assessed(newest) and not assessed(other):
        return "no verdicts"
    if not covers(other, newest):
        return "only some of these lakes or years" if all(_shared(other, newest)) else "other lakes or years"
    return "another --as-of" if other["as_of"] != newest["as_of"] else "another --set"


def assessed(run: Manifest) -> bool:
    return "assessment" in run["summary"]


def covers(other: Manifest, run: Manifest) -> bool:
    return _shared(other, run) == (math.inf, math.inf)


def _unrelated(other: Manifest, run: Manifest) -> bool:
    alike = other["pipeline"] == run["pipeline"] or (assessed(other) and assessed(run))
    return not (alike and all(_shared(other, run)))


def _shared(other: Manifest, run: Manifest) -> tuple[float, float]:
    """How many of `run`'s lakes, and of its years, `other` selected too. Infinite where it has them all."""
    theirs, ours = Selection(**other["selection"]), Selection(**run["selection"])
    # A county is the same selection after it gains a lake.
    same_counties = ours.counties and set(ours.counties) <= set(theirs.counties)
    if not theirs.wbics or same_counties or (ours.wbics and set(ours.wbics) <= set(theirs.wbics)):
        lakes = math.inf
    else:
        lakes = len(set(theirs.wbics).intersection(ours.wbics or theirs.wbics))
    if any(
        year and as_of and year > as_of for year, as_of in ((ours.year, other["as_of"]), (theirs.year, run["as_of"]))
    ):
        return lakes, 0
    return lakes, math.inf if theirs.year in (None, ours.year) else int(ours.year is None)


def _set_otherwise(other: Manifest, run: Manifest) -> bool:
    """`--set` tries something out, where an edit to walleye.toml is a change that diff should show."""
    return not (overridden(other) | overridden(run)).isdisjoint(setting_changes(other, run))
