"""The printed forms of `history`, `explain` and `run --dry-run`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from walleye_cli.cli.terminal import say, table
from walleye_cli.text import listing, plural

if TYPE_CHECKING:
    from walleye_cli.report.walkthrough.parts import Block


def show_dry_run(steps: Sequence[dict[str, str]]) -> None:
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
