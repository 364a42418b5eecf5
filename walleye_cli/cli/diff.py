"""The printed form of `diff`."""

from typing import Any, NamedTuple

from walleye_cli.cli.plan_changes import show_plan_changes
from walleye_cli.cli.terminal import say
from walleye_cli.report import verdicts
from walleye_cli.report.units import Units
from walleye_cli.text import chance, listing, number, plural

Row = dict[str, Any]
_MOST_MOVED = 10
_LEAST_SHARE = 0.01
_LEAST_CHANCE = 0.05


class _Measure(NamedTuple):
    """A quantity whose changes are printed. Below `near_zero` a change is not given as a percentage."""

    label: str
    near_zero: float


_MEASURES = {
    "adults": _Measure("N", 10),
    "biomass_kg_ha": _Measure("B", 0.1),
    "production_kg_ha": _Measure("P", 0.05),
    "yield_kg_ha": _Measure("Y", 0.05),
    "angling_yield_kg_ha": _Measure("angling Y", 0.05),
    "tribal_yield_kg_ha": _Measure("tribal Y", 0.05),
    "y_over_p": _Measure("Y/P", 0.05),
    "y_over_p_minimum": _Measure("least Y/P", 0.05),
    "safe_kg": _Measure("{mass} within production", 5),
}
_PARTS_OF_YIELD = ("angling_yield_kg_ha", "tribal_yield_kg_ha")
_VERDICTS = {
    "overharvested": verdicts.WORDS,
    "over_numeric_limit": {True: "over the numeric limit", False: "within the numeric limit", None: "limit unknown"},
}


def show_diff(found: dict[str, Any]) -> None:
    units = Units(found["report_units"] == "us")
    for label, run in zip(("From", "To"), found["runs"], strict=True):
        say("{} run {run}: {pipeline}/{scope}, {started}, {who}".format(label, **run), "bold")
    if passed := found["passed_over"]:
        runs = listing((f"run {run['run']} ({run['why']})" for run in passed), 3)
        say(f"Passed over: {runs}. To choose, give two run numbers.")
    # Runs of different years share no lake-year, so only their plans can be compared.
    plan_years = found["harvest_plan"]["years"]
    plans_only = None not in plan_years and plan_years[0] != plan_years[1] and not found.get("compared")
    if not found["covered"] and not plans_only:
        say("The first run selected only some of the second's lakes or years, so only those are compared.")
    if found["simulated"]:
        say(found["simulated"], "italic")
    say()
    show_plan_changes(found["harvest_plan"])
    if plans_only:
        say("No verdicts are compared, since the runs share no lake-year.")
    elif "moved" in found:
        if any(found["harvest_plan"]["years"]):
            found = found | {"moved": [_without_older_advice(row) for row in found["moved"]]}
        found = found | {"moved": [_converted(row, units) for row in found["moved"]]}
        turned = [row for row in found["moved"] if row["verdict_changed"]]
        say(f"Verdicts that changed: {len(turned):,}" if turned else "No verdict changed.", "bold")
        for row in sorted(turned, key=lambda row: (row["only_pooled"], "overharvested" not in row["changed"])):
            _show_row(row, units)
        say()
    say("Changed:" if found["changes"] else "No file or setting changed.")
    for change in found["changes"]:
        say(f"  {change}")
    if "moved" in found and not plans_only:
        _show_numbers(found, units)
    if found["runs"][0]["scope"] == found["runs"][1]["scope"]:
        say(f"Tables that differ: {listing(found['tables_changed'], 20) or 'none'}.")


def _without_older_advice(row: Row) -> Row:
    """Beside a harvest plan no other advised harvest is printed. --json still has it."""
    return row | {"changed": [name for name in row["changed"] if name != "safe_kg"]}


def _converted(row: Row, units: Units) -> Row:
    values = {when: {name: units.value(row[when], name) for name in _MEASURES} for when in ("before", "after")}
    causes = [units.text(cause) for cause in row["causes_data"]]
    return row | {when: row[when] | values[when] for when in values} | {"causes": causes}


def _show_numbers(found: dict[str, Any], units: Units) -> None:
    others = [row for row in found["moved"] if not row["verdict_changed"]]
    notable = sorted((row for row in others if _numbers(row, units)), key=_size, reverse=True)
    for title, pooled in (
        ("Moved, with the same verdict", False),
        ("Moved only through data pooled with others", True),
    ):
        if rows := [row for row in notable if row["only_pooled"] == pooled]:
            say()
            say(f"{title}: {len(rows):,}", "bold")
            for row in rows[:_MOST_MOVED]:
                _show_row(row, units)
            if rows[_MOST_MOVED:]:
                say(f"  and {len(rows) - _MOST_MOVED:,} that moved less; --json lists them all.")
    say()
    slight = f", {len(others) - len(notable):,} of them too little to list" * (len(others) > len(notable))
    if found["moved"]:
        say(f"B, P and Y are in {units.rate}.")
    say(f"{plural(found['compared'], 'lake-year')} in both runs; {len(found['moved']):,} moved{slight}.")
    for name in ("added", "removed"):
        if found[name]:
            say(f"{name.capitalize()}: {listing(f'{wbic} in {year}' for wbic, year in found[name])}.")


def _show_row(row: Row, units: Units) -> None:
    old, new = row["before"], row["after"]
    states = [
        f"{words[old[name]]} -> {words[new[name]]}" for name, words in _VERDICTS.items() if name in row["changed"]
    ]
    if "quadrant" in row["changed"]:
        states.append(" -> ".join(when["quadrant"] or "no quadrant" for when in (old, new)))
    elif new["quadrant"]:
        states.append(f"still {new['quadrant']}")
    say(f"  {row['lake'] or 'Lake'} ({row['wbic']}), {row['year']}: {'; '.join(states) or 'no quadrant'}")
    if numbers := _numbers(row, units):
        say(f"    {', '.join(numbers)}")
    if row["causes"]:
        lead = "Its own records are unchanged; it moved only with" if row["only_pooled"] else "Because of"
        say(f"    {lead} {' and '.join(row['causes'])}.")
    elif row["verdict_changed"]:
        say("    The cause was not traced; see the changes below, and `walleye explain`.")


def _share(row: Row, name: str) -> float:
    """The size of a change. One from nearly zero does not count as huge."""
    old, new = row["before"][name], row["after"][name]
    if old is None or new is None:
        return float(old != new)
    return abs(new - old) / max(abs(old), abs(new), 10 * _MEASURES[name].near_zero)


def _size(row: Row) -> float:
    return max(_share(row, name) for name in _MEASURES)


def _numbers(row: Row, units: Units) -> list[str]:
    """The changes that are worth reading. However slight, the one that turned a verdict is."""
    shown = []
    for name, measure in _MEASURES.items():
        old, new = row["before"][name], row["after"][name]
        if name not in row["changed"] or (name in _PARTS_OF_YIELD and "yield_kg_ha" in row["changed"]):
            continue
        turned = name.startswith("y_over_p") and "overharvested" in row["changed"]
        if turned or (_share(row, name) >= _LEAST_SHARE and number(old) != number(new)):
            spec = ",.4f" if number(old) == number(new) else ",.2f"
            telling = old is not None and new is not None and old >= measure.near_zero and 0 <= new < 5 * old
            percent = f" ({new / old - 1:+.2%})" if telling else ""
            values = " -> ".join("unknown" if value is None else format(value, spec) for value in (old, new))
            shown.append(f"{measure.label.format(mass=units.mass)} {values}{percent}")
    old, new = (row[when]["overharvest_probability"] for when in ("before", "after"))
    if old is not None and new is not None and abs(new - old) >= _LEAST_CHANCE:
        shown.append(f"chance over {chance(old)} -> {chance(new)}")
    return shown
