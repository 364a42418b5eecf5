"""Why the harvest plan recommends no fish, and what it doubts."""

from walleye_cli.messages import Message, read
from walleye_cli.reasons import Reason
from walleye_cli.reasons.public import SAID_ELSEWHERE

TOO_FEW_TO_HARVEST = Reason(
    "too_few_to_harvest",
    "the forecast of {} adults is no more than the {} that the rule keeps unfished in a lake of this area",
    "Make a population estimate, if the newest is old. If the lake is stocked, supply its recruitment code",
)
NONE_WITHOUT_RECRUITS = Reason(
    "none_without_recruits",
    "recruitment has failed, and the rule is set to recommend no harvest then",
    "Survey again next autumn",
)
UNDER_ONE_FISH = Reason(
    "under_one_fish",
    "with a forecast of {} adults, the rule comes to less than one fish",
    "Make a population estimate, if the newest is old",
)
IN_CHAIN = Reason(
    "in_chain",
    "it is part of {}, whose one figure for all its lakes is on the row of WBIC {}",
    "Use the chain's row",
    public=None,
)
ADOPTED_WITHOUT_REASON = Reason(
    "adopted_without_reason",
    "the adopted harvest, {}, differs from the recommended {}, and no reason is given",
    "Give the reason in the file of adopted harvests",
    public=SAID_ELSEWHERE,
)
ADOPTED_OVER_CEILING = Reason(
    "adopted_over_ceiling",
    "the adopted harvest, {}, is over the ceiling of {}",
    "Check the figure. Above the ceiling, the risk of passing the limit by number is more than the one accepted",
    public=SAID_ELSEWHERE,
)
ADOPTED_WITHOUT_PLAN = Reason(
    "adopted_without_plan",
    "a harvest of {} was adopted for a lake that is not in the plan, so no page shows it",
    "Correct the WBIC, or remove the row. The plan leaves out lakes that are not managed, or show no sign of walleye",
    public=None,
)
RECOMMENDATION_MOVED = Reason(
    "recommendation_moved",
    "the recommendation has moved from {} to {} since the harvest was adopted, and the adopted {} stands",
    "Decide whether to adopt another figure. `walleye diff` says what moved it",
    public=SAID_ELSEWHERE,
)
IN_DOUBT = Reason(
    "in_doubt",
    "the recommended harvest rests on a record in doubt",
    "Look up the records that the next flags name, which records_to_check lists. Correct or confirm each",
    public=SAID_ELSEWHERE,
)


def doubt_in_plan(
    doubt: str, year: int | None, other_fish: int | None, other_condition: str | None, survey_first: bool
) -> str:
    """A doubt as the plan tells it, under the doubt's own code: with its year, and what the other figure would give.

    In a lake to survey first, the other figure gives only a rough guide too: no condition, and no 0 as a finding.
    """
    wording, values = ("in {}, {message}", [str(year), doubt]) if year else ("{message}", [doubt])
    if survey_first and other_fish:
        wording += " (the other figure would give a rough guide of {} fish)"
        values += [f"{other_fish:,}"]
    elif not survey_first and other_fish is not None and other_condition is not None:
        wording += " (the other figure would give about {} fish, and the condition '{}')"
        values += [f"{other_fish:,}", other_condition]
    return Message(read(doubt)[0].code, wording, tuple(values)).data
