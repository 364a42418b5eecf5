"""Reasons and flags of chains."""

from walleye_cli.reasons import Reason
from walleye_cli.reasons.public import Public

_IF_OF_THE_WHOLE = "If it is of the whole chain, give its rows `chain` in a column `covers`"
ESTIMATE_RAISED = Reason(
    "estimate_raised",
    "the estimate is of {}% of the chain's area, and the rest is taken to hold as many adults for its size",
    f"Add the other lakes' estimates. {_IF_OF_THE_WHOLE}",
    public=Public.PART_OF_CHAIN,
)
TOO_LITTLE_OF_CHAIN = Reason(
    "too_little_of_chain",
    "{} adults in {} are not known to be of half of the chain or more",
    f"Add the other lakes' estimates. {_IF_OF_THE_WHOLE}",
    public=Public.PART_OF_CHAIN,
)
MARKS_OF_TOO_LITTLE = Reason(
    "marks_of_too_little",
    "the marked fish are not known to be of half of the chain or more",
    f"Add the other lakes' surveys. {_IF_OF_THE_WHOLE}",
    public=Public.PART_OF_CHAIN,
)
MEMBER_LACKS_MONTHS = Reason(
    "member_lacks_months",
    "a lake of the chain has no creel figure for some months from May to October, which add no harvest there",
    "Give those months a figure, or 0 if no fish were kept",
    public=Public.HARVEST_GAPS,
)
SAME_HARVEST = Reason(
    "same_harvest",
    "several lakes of the chain have the same {} harvest, {} fish, and each is counted",
    "If that is the whole chain's harvest, keep it under one lake, with `chain` in a column `covers`",
    public=Public.COUNTED_TWICE,
)
SUM_LACKS_MEMBERS = Reason(
    "sum_lacks_members",
    "a total of the chain is the sum of only some of its lakes",
    "Add the other lakes' rows, or give the chain's name in place of a lake's",
)
