"""What every page says of an unsure result. It needs no tables, so a run in which nothing changed stays quick."""

WORD = "provisional"
IN_DOUBT = "in doubt"
ROUGH = "a rough guide"
WHY = "a question about how to read the records is still open"
HOW = "Answer with `walleye check --ask`, then run again."


def sentence(what: str) -> str:
    """`what` is the subject and its verb, such as "This verdict is"."""
    return f"{what} {WORD}: {WHY}."
