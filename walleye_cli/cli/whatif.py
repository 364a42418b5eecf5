"""Print the answer of `walleye whatif`."""

from pathlib import Path

from walleye_cli.cli.terminal import say, table
from walleye_cli.report.lake import decision
from walleye_cli.report.lake.words import members, place
from walleye_cli.report.whatif import length_rule, words
from walleye_cli.report.whatif.answer import Answer


def show(answer: Answer, written: Path | None) -> None:
    say(f"{answer.lake.name} ({place(answer.lake).replace(' · ', ', ')})", "bold")
    if answer.lake.members:
        say(members(answer.lake, wbics=True))
    if doubt := length_rule.doubt(answer):
        say(doubt, "yellow")
    for decided in filter(None, (*answer.context.closures, decision.in_full(answer.lake.plan))):
        say(decided, "bold")
    say(words.question(answer), "bold")
    for warning in filter(None, (answer.trial, *answer.notices, *words.warnings(answer))):
        say(warning, "yellow")
    say()
    say(words.headline(answer), "" if answer.rough else "bold")
    for finding in words.findings(answer):
        say(finding)
    for case in answer.cases:
        say()
        say(f"{words.assumption(case)}:", "bold")
        table(*words.outcomes(answer, case))
    if answer.size_limit:
        say()
        for sentence in words.size_limit(answer):
            say(sentence)
        if answer.size_limit.present.source == "assumed" and not doubt:
            say("To give the present rule, set present_minimum and present_slot under [whatif] in walleye.toml.")
        if answer.size_limit.proposed.minimum_mm and answer.size_limit.proposed.slot_mm:
            say("For the slot with no minimum length, add --minimum none. To drop the slot, give --slot none.")
    if answer.stocking_to_goal and answer.stocking_to_goal.fingerlings != 0 and not answer.stocking:
        say()
        say("To project a stocking, add --stock, such as --stock 10/acre.")
    say()
    say(f"Year by year, {words.assumption(answer.cases[0]).lower()}:", "bold")
    table(*words.years(answer))
    say()
    for note in (*words.notes(answer), answer.origin):
        say(note, "dim")
    if written:
        say(f"Wrote {written}")
