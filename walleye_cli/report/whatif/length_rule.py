"""What a reader must know of the length rules behind a projection: a doubt, and the clauses that are left out."""

from walleye_cli.report.whatif.answer import Answer
from walleye_cli.text import quoted


def doubt(answer: Answer) -> str:
    """Said before any figure. It is empty unless the harvest cannot be squared with a rule that is only assumed."""
    limit = answer.size_limit
    if limit is None or not limit.rule_in_doubt:
        return ""
    harvest = "measured harvest" if answer.creel_years else "usual harvest rate"
    share = f"{'over ' * limit.rate_not_reached}{limit.legal_share_taken:.0%}"
    return (
        f"Give this lake's real length rule before using these figures. Its {harvest} cannot be squared with the "
        f"assumed 15 in minimum: anglers would have to keep {share} of legal fish each year. "
        "Set present_minimum and present_slot under [whatif] in walleye.toml, or add the rule to a regulations file."
    )


def left_out(answer: Answer) -> list[str]:
    """The bag and one-over clauses of the present rule, and of that asked about."""
    limit = answer.size_limit
    rules = {"the present rule": limit.present.left_out, "the rule asked about": limit.left_out} if limit else {}
    parts = [f"{' and '.join(map(quoted, clauses))} in {rule}" for rule, clauses in rules.items() if clauses]
    return [f"The model leaves out {', and '.join(parts)}."] if parts else []
