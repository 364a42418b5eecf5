"""The part of `diff` that says how the recommended harvests changed."""

from typing import Any

from walleye_cli.cli.terminal import say
from walleye_cli.report import caveat, standing
from walleye_cli.text import number, percent, plural

Row = dict[str, Any]
_MOST_LISTED, _FEW = 10, 3
# Every forecast leans on the other lakes, so any new estimate moves them all a little. Such a change is slight
# when it is under this share of the harvest, or under this many fish.
_SLIGHT_SHARE, _SLIGHT_FISH = 0.05, 5


def show_plan_changes(found: dict[str, Any]) -> None:
    first, second = found["years"]
    if first is None and second is None:
        return
    if first is None or second is None:
        say(f"The {'first' if first is None else 'second'} run has no recommended harvests, so none are compared.")
    elif first != second:
        say(f"The recommended harvests are for different years, {first} and {second}, so none are compared.")
    elif not found["changed"]:
        say(f"No recommended harvest or condition for {second} changed.", "bold")
    else:
        _show_changed(found["changed"], second)
        say(f"  {found['note']}")
    say()


def _show_changed(changed: list[Row], year: int) -> None:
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
    """Its condition changed, or it became or ceased to be a lake to survey first."""
    return "condition" in row["changed"] or "evidence" in row["changed"]


def _slight(row: Row) -> bool:
    old, new = row["before"]["recommended_fish"], row["after"]["recommended_fish"]
    if row["own_records_changed"] or _turned(row) or not (old and new):
        return False
    return _fish_moved(row) < max(_SLIGHT_SHARE * old, _SLIGHT_FISH)


def _show_lake(row: Row) -> None:
    old, new = row["before"], row["after"]
    fish = [number(when["recommended_fish"], ",d") for when in (old, new)]
    harvest = f"{fish[0]} -> {fish[1]} fish" if "recommended_fish" in row["changed"] else f"still {fish[1]} fish"
    conditions = [standing.condition(when) if when["condition"] else "not in the plan" for when in (old, new)]
    condition = " -> ".join(conditions) if conditions[0] != conditions[1] and _turned(row) else f"still {conditions[1]}"
    rough = " (a rough guide)" * standing.is_rough(new)
    say(f"  {row['lake'] or 'Lake'} ({row['wbic']}): {harvest}{rough}; {condition}")
    adults = " -> ".join(number(when["adults"], ",.0f") for when in (old, new))
    because = f" Because of {' and '.join(row['causes'])}." if row["causes"] else ""
    say(f"    Adults forecast {adults}.{because}")
    for word, when in (("was", old), ("is", new)):
        if when["reason"] and (when is new or not new["reason"]):
            reason = caveat.NO_FINDING if standing.zero_is_no_finding(when) else when["reason"]
            say(f"    It {word} {'0' if when['recommended_fish'] == 0 else 'missing'}: {reason}.")
