"""What every page says of an unsure result. It needs no tables, so a run in which nothing changed stays quick."""

from walleye_cli.text import plural

WORD = "provisional"
IN_DOUBT = "in doubt"
ROUGH = "a rough guide"
WHY = "a question about how to read the records is still open"
NO_FINDING = "the rule gives no harvest, but with no recent survey that is not a finding"
HOW = "Answer with `walleye check --ask`, then run again."


def sentence(what: str) -> str:
    """`what` is the subject and its verb, such as "This verdict is"."""
    return f"{what} {WORD}: {WHY}."


def not_managed(count: int) -> str:
    return f"The harvest and survey plans leave out {plural(count, 'lake')} that the lake list marks as not managed."
