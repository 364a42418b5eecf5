"""What `adopt` prints."""

from walleye_cli.cli.terminal import say
from walleye_cli.report import caveat
from walleye_cli.text import listing, plural
from walleye_cli.workflow.adopt.command import Written


def show(written: Written) -> None:
    figures = [line["adopted_fish"] for line in written.lines if line["adopted_fish"] is not None]
    say(f"Wrote {written.path}", "bold")
    say(
        f"It is for the {written.year + 1} season, from run {written.run}: "
        f"{plural(sum(figures), 'adult')} in {plural(len(figures), 'lake')}."
    )
    say("Each figure is for both fisheries together, and is not the legal safe harvest.")
    if blank := len(written.lines) - len(figures):
        say(f"adopted_fish is blank for {plural(blank, 'more lake')}: {caveat.NO_FINDING}.")
    if written.provisional:
        count, names = plural(len(written.provisional), "row"), listing(written.provisional)
        say(f"Provisional, because {caveat.WHY}: {count}, marked under `caution`. {names}. {caveat.HOW}", "yellow")
    for notice in written.notices:
        say(notice, "yellow")
    say()
    say("Next:", "bold")
    say("  1. Open it in Excel. Where people decided otherwise, change adopted_fish and give the reason.")
    say("     A blank is no decision, and 0 is no harvest. Every figure left in the file counts as adopted.")
    say(f"  2. Save it{'' if written.is_in_data else f' in {written.data}'}, then: {written.rerun}")
