"""The printed forms of `history`, `diff`, `explain` and `run --dry-run`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from walleye_cli.cli.terminal import say, table
from walleye_cli.text import listing, number, plural

if TYPE_CHECKING:
    from walleye_cli.report.walkthrough.parts import Block

_MOST_MOVED = 25


def show_plan(steps: Sequence[dict[str, str]]) -> None:
    table(["stage", "action", "why"], (step.values() for step in steps), left=(0, 1, 2))
    say("This was a dry run: nothing was written.")


def show_history(runs: Sequence[dict[str, Any]], earlier: int) -> None:
    def what(run: dict[str, Any]) -> str:
        return f"FAILED: {run['error']}" if run["error"] else listing(run["changes"], 4) or "nothing"

    if earlier:
        say(f"{plural(earlier, 'earlier run')} not shown; --all lists them.")
    table(
        ["run", "when", "who", "pipeline", "scope", "what changed"],
        (
            [
                r["run"],
                r["started"] and r["started"][:19].replace("T", " "),
                r["who"],
                r["pipeline"],
                r["scope"],
                what(r),
            ]
            for r in runs
        ),
        left=(1, 2, 3, 4, 5),
    )


def show_blocks(blocks: Sequence["Block"]) -> None:
    for block in blocks:
        say(block.title, "bold")
        for part in block.parts:
            if isinstance(part, str):
                say(f"  {part}")
            else:
                table(part.header, part.rows, part.left)
        say()


def show_diff(found: dict[str, Any]) -> None:
    for label, run in zip(("From", "To"), found["runs"], strict=True):
        say("{} run {run}: {pipeline}/{scope}, {started}, {who}".format(label, **run), "bold")
    if found["simulated"]:
        say(found["simulated"], "italic")
    say("Changed:" if found["changes"] else "No file or setting changed.")
    for change in found["changes"]:
        say(f"  {change}")
    if found["runs"][0]["scope"] == found["runs"][1]["scope"]:
        say(f"Tables that differ: {listing(found['tables_changed'], 20) or 'none'}.")
    if "moved" not in found:
        return
    say(f"{plural(found['compared'], 'lake-year')} in both runs; {len(found['moved']):,} moved.")
    for name in ("added", "removed"):
        if found[name]:
            say(f"{name.capitalize()}: {listing(f'{wbic} in {year}' for wbic, year in found[name])}.")
    flipped = [row for row in found["moved"] if "quadrant" in row["changed"]]
    others = sorted((row for row in found["moved"] if row not in flipped), key=_size, reverse=True)
    _movements("Changed quadrant", flipped, len(flipped))
    _movements("Moved", [row for row in others if not row["only_pooled"]], _MOST_MOVED)
    _movements("Moved only through data pooled with others", [r for r in others if r["only_pooled"]], _MOST_MOVED)


def _change(row: dict[str, Any], name: str) -> str:
    old, new = row["before"][name], row["after"][name]
    if isinstance(old, bool) or isinstance(new, bool):
        return " -> ".join({True: "yes", False: "no", None: "unknown"}[value] for value in (old, new))
    percent = f" ({new / old - 1:+.2%})" if old and new is not None else ""
    return f"{number(old)} -> {number(new)}{percent}"


def _size(row: dict[str, Any]) -> float:
    pairs = [(row["before"][name], row["after"][name]) for name in row["changed"]]
    return max(abs(new / old - 1) if old and new else 1 for old, new in pairs)


def _movements(title: str, rows: Sequence[dict[str, Any]], most: int) -> None:
    if not rows:
        return
    say()
    say(f"{title}: {len(rows):,}", "bold")
    labels = {
        "adults": "N",
        "biomass_kg_ha": "B",
        "production_kg_ha": "P",
        "yield_kg_ha": "Y",
        "y_over_p": "Y/P",
        "y_over_p_minimum": "least Y/P",
        "overharvested": "overharvested",
        "over_numeric_limit": "over the numeric limit",
        "overharvest_probability": "chance over",
        "safe_kg": "kg within production",
    }
    for row in rows[:most]:
        old, new = (row[when]["quadrant"] or "no quadrant" for when in ("before", "after"))
        say(f"  {row['lake'] or 'Lake'} ({row['wbic']}), {row['year']}: {old if old == new else f'{old} -> {new}'}")
        shown = labels if "yield_kg_ha" in row["changed"] else labels | {"tribal_yield_kg_ha": "tribal Y"}
        if numbers := [f"{label} {_change(row, name)}" for name, label in shown.items() if name in row["changed"]]:
            say(f"    {', '.join(numbers)}")
        if row["causes"]:
            lead = "Its own records are unchanged; it moved only with" if row["only_pooled"] else "Because of"
            say(f"    {lead} {' and '.join(row['causes'])}.")
    if len(rows) > most:
        say(f"  and {len(rows) - most:,} that moved less; --json lists them all.")
