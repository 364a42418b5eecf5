"""The part of `diff` that says how the harvest plan changed."""

from collections import Counter
from typing import Any

from walleye_cli.cli.terminal import say
from walleye_cli.report import caveat, standing
from walleye_cli.text import listing, number, percent, plural

Row = dict[str, Any]
_MOST_LISTED, _FEW = 10, 3
# Every forecast leans on the other lakes, so any new estimate moves them all a little. Such a change is slight
# when it is under this share of the harvest, or under this many fish.
_SLIGHT_SHARE, _SLIGHT_FISH = 0.05, 5
_REVISED = "changed records, settings or code"


def show_plan_changes(found: dict[str, Any]) -> None:
    first, second = found["years"]
    if first is None and second is None:
        return
    if first is None or second is None:
        say(f"The {'first' if first is None else 'second'} run has no recommended harvests, so none are compared.")
    elif first != second:
        _show_two_seasons(found)
    elif not found["changed"]:
        say(f"No recommended harvest or condition for {second} changed.", "bold")
    else:
        _show_adopted([row for row in found["changed"] if "adopted_fish" in row["changed"]], second)
        _show_changed([row for row in found["changed"] if row["changed"] != ["adopted_fish"]], second)
        say(f"  {found['note']}")
    say()


def _show_two_seasons(found: dict[str, Any]) -> None:
    (first, second), totals = found["years"], found["totals"]
    say(f"The plan for {first} -> the plan for {second}", "bold")
    old, new = totals["before"], totals["after"]
    say(f"  In the {plural(totals['lakes'], 'lake')} with a figure in both:")
    say(f"    Recommended: {old['recommended_fish']:,} -> {new['recommended_fish']:,} fish")
    if old["lakes_adopted"] or new["lakes_adopted"]:
        lakes = f"{old['lakes_adopted']:,} -> {plural(new['lakes_adopted'], 'lake')}"
        say(f"    With the adopted figure where there is one ({lakes}): {old['fish']:,} -> {new['fish']:,} fish")
    for when, year in (("before", second), ("after", first)):
        if alone := [row for row in found["changed"] if not row[when]["condition"]]:
            say(f"  Only in the plan for {year}: {listing(map(_named, alone), _FEW)}.")

    in_both = [row for row in found["changed"] if row["before"]["condition"] and row["after"]["condition"]]
    turned: dict[str, list[str]] = {}
    for row in sorted(in_both, key=_figure_moved, reverse=True):
        was, now = _condition(row["before"]), _condition(row["after"])
        if was != now and _turned(row):
            turned.setdefault(f"{was} -> {now}", []).append(_named(row))
    say()
    say(f"Conditions that changed: {sum(map(len, turned.values())):,}", "bold")
    for change, names in sorted(turned.items(), key=lambda item: -len(item[1])):
        say(f"  {change}: {listing(names, _FEW)}")

    moved = sorted(filter(_figure_moved, in_both), key=_figure_moved, reverse=True)
    say()
    say(f"Harvests that changed: {len(moved):,}{'. The largest changes:' * (len(moved) > _MOST_LISTED)}", "bold")
    for row in moved[:_MOST_LISTED]:
        say(f"  {_named(row)}: {_figure(row['before'])} -> {_figure(row['after'])}{_why(row)}")
    if moved[_MOST_LISTED:]:
        say(f"  and {len(moved) - _MOST_LISTED:,} more; --json lists them all.")
        if causes := Counter(filter(None, map(_cause, moved))):
            say(f"  Lakes by main cause: {'; '.join(f'{cause} {n:,}' for cause, n in causes.most_common())}.")
    say(f"  {found['note']}")


def _named(row: Row) -> str:
    return f"{row['lake'] or 'Lake'} ({row['wbic']})"


def _condition(plan: Row) -> str:
    return plan.get("standing") or standing.condition(plan)


def _figure_moved(row: Row) -> int:
    return abs((standing.figure(row["after"]) or 0) - (standing.figure(row["before"]) or 0))


def _figure(plan: Row) -> str:
    if plan["adopted_fish"] is not None:
        return f"{plan['adopted_fish']:,} adopted"
    if plan["recommended_fish"] is None:
        return "no figure"
    label = " (not a finding)" if standing.zero_is_no_finding(plan) else f" ({caveat.ROUGH})" * standing.is_rough(plan)
    return f"{plan['recommended_fish']:,} recommended{label}"


def _cause(row: Row) -> str | None:
    """`why_changed` is measured from last season's figure as worked out today. The first run's may have been another.

    If that gap is the greater part of the change, it is the cause.
    """
    old, again, new = standing.figure(row["before"]), row["last_year_fish"], standing.figure(row["after"])
    if old is None or again is None or new is None:
        return None
    return _REVISED if abs(again - old) > abs(new - again) else row["why_changed"]


def _why(row: Row) -> str:
    if (cause := _cause(row)) == _REVISED:
        return f"; {cause}, by which the first would have been {row['last_year_fish']:,}"
    reason = row["after"]["adopted_reason"]
    return f"; {cause}" * bool(cause) + f" ({reason})" * bool(reason)


def _show_adopted(changed: list[Row], year: int) -> None:
    """Figures that were adopted as recommended are counted, and not listed."""
    if not changed:
        return
    say(f"Adopted harvests for {year} that changed: {len(changed):,}", "bold")
    moved = [row for row in changed if standing.figure(row["before"]) != standing.figure(row["after"])]
    moved.sort(key=_figure_moved, reverse=True)
    for row in moved[:_MOST_LISTED]:
        reason = row["after"]["adopted_reason"]
        say(f"  {_named(row)}: {_figure(row['before'])} -> {_figure(row['after'])}{f' ({reason})' * bool(reason)}")
    if moved[_MOST_LISTED:]:
        say(f"  and {len(moved) - _MOST_LISTED:,} more; --json lists them all.")
    if same := len(changed) - len(moved):
        say(f"  In {plural(same, 'lake')} one run's adopted figure is the other run's recommendation.")


def _show_changed(changed: list[Row], year: int) -> None:
    if not changed:
        say(f"No recommended harvest or condition for {year} changed.", "bold")
        return
    say(f"Recommended harvests or conditions for {year} that changed: {len(changed):,}", "bold")
    notable = [row for row in changed if len(changed) <= _FEW or not _slight(row)]
    notable.sort(key=lambda row: (row["own_records_changed"], _fish_moved(row)), reverse=True)
    for row in notable[:_MOST_LISTED]:
        _show_lake(row)
    if rest := notable[_MOST_LISTED:]:
        turned = sum(map(_turned, rest))
        say(f"  and {len(rest):,} more, {turned:,} of them with a new condition; --json lists them all.")
    if slight := len(changed) - len(notable):
        say(
            f"  {plural(slight, 'lake')} moved by under {percent(_SLIGHT_SHARE)} or {_SLIGHT_FISH} fish, as all do "
            "when the forecast is fitted again; --json lists them."
        )


def _fish_moved(row: Row) -> int:
    return abs((row["after"]["recommended_fish"] or 0) - (row["before"]["recommended_fish"] or 0))


def _turned(row: Row) -> bool:
    """Its condition changed, in the tables or as pages word it."""
    return not {"condition", "evidence", "standing"}.isdisjoint(row["changed"])


def _slight(row: Row) -> bool:
    old, new = row["before"]["recommended_fish"], row["after"]["recommended_fish"]
    if row["own_records_changed"] or _turned(row) or not (old and new):
        return False
    return _fish_moved(row) < max(_SLIGHT_SHARE * old, _SLIGHT_FISH)


def _show_lake(row: Row) -> None:
    old, new = row["before"], row["after"]
    fish = [number(when["recommended_fish"], ",d") for when in (old, new)]
    harvest = f"{fish[0]} -> {fish[1]} fish" if "recommended_fish" in row["changed"] else f"still {fish[1]} fish"
    conditions = [_condition(when) if when["condition"] else "not in the plan" for when in (old, new)]
    condition = " -> ".join(conditions) if conditions[0] != conditions[1] and _turned(row) else f"still {conditions[1]}"
    rough = " (a rough guide)" * standing.is_rough(new)
    stands = "" if new["adopted_fish"] is None else f"; the adopted {new['adopted_fish']:,} stands"
    say(f"  {_named(row)}: {harvest}{rough}; {condition}{stands}")
    adults = " -> ".join(number(when["adults"], ",.0f") for when in (old, new))
    because = f" Because of {' and '.join(row['causes'])}." if row["causes"] else ""
    say(f"    Adults forecast {adults}.{because}")
    for word, when in (("was", old), ("is", new)):
        if when["reason"] and (when is new or not new["reason"]):
            reason = caveat.NO_FINDING if standing.zero_is_no_finding(when) else when["reason"]
            say(f"    It {word} {'0' if when['recommended_fish'] == 0 else 'missing'}: {reason}.")
