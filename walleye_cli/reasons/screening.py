"""Records that may be typing slips, or that a verdict hangs on."""

from walleye_cli.reasons import Reason
from walleye_cli.reasons.public import Public

_CHECK = "Check it against the field sheet. If it is right, confirm it in walleye.toml"

# One record
CODE_FOR_UNKNOWN = Reason(
    "code_for_unknown",
    "the {} {} looks like a code for unknown, as no other is above {message}",
    "Leave unknown values blank",
)
MAY_BE_CODE = Reason(
    "may_be_code",
    "the {} {} may be a code for unknown",
    "Leave it blank if it is. If it is right, confirm it in walleye.toml",
)
WEIGHT_IMPOSSIBLE = Reason(
    "weight_impossible",
    "{g} cannot be the weight of a fish of {mm}, which weighs about {g}",
    "Correct the weight or the length",
)
AGE_IMPOSSIBLE = Reason("age_impossible", "a fish of {mm} cannot be age {}", "Correct the age or the length")
KEPT_IMPOSSIBLE = Reason(
    "kept_impossible", "a party of {} cannot have kept {}, with a bag limit of {}", "Correct the interview"
)
WEIGHT_ODD = Reason(
    "weight_odd", "a weight of {g} is odd for {mm}, where about {g} is usual", _CHECK, public=Public.UNUSUAL_FISH
)
AGE_ODD = Reason(
    "age_odd", "age {} is odd for {mm}, as that age is usually about {mm}", _CHECK, public=Public.UNUSUAL_FISH
)
VERY_LONG = Reason("very_long", "a length of {mm} is rare, as few fish pass {mm}", _CHECK, public=Public.UNUSUAL_FISH)
TOWERING_ROW = Reason("towering_row", "one row has {} {}, where the next highest has {}", _CHECK)
OVER_BAG_LIMIT = Reason("over_bag_limit", "a party of {} kept {}, where the bag limit is {} each", _CHECK)
LARGE_PARTY = Reason("large_party", "a party has {} anglers, where {} is usual", _CHECK)
MORE_KEPT_THAN_CAUGHT = Reason("more_kept_than_caught", "a harvest of {} is above the catch of {} beside it", _CHECK)
FAST_HARVEST = Reason("fast_harvest", "{} fish were taken in {} hours, where about {} would be usual", _CHECK)

# A lake-year's totals
FAR_FROM_HISTORY = Reason(
    "far_from_history", "{} is {}, where this lake's other years have about {}", _CHECK, public=Public.UNUSUAL_FIGURE
)
FAR_FROM_REGION = Reason(
    "far_from_region",
    "{} is {}, where the region's lakes of this size have about {}",
    _CHECK,
    public=Public.UNUSUAL_FIGURE,
)
FEWER_THAN_HANDLED = Reason(
    "fewer_than_handled",
    "the adult estimate is {}, though the survey measured {} adults",
    _CHECK,
    public=Public.UNUSUAL_FIGURE,
)
MORE_MARKS_THAN_FISH = Reason(
    "more_marks_than_fish", "{} fish were marked, though the survey has lengths of only {}", _CHECK
)
FEW_MEASURED = Reason("few_measured", "{} fish were speared and {} measured, where most are usually measured", _CHECK)
MOST_ADULTS_TAKEN = Reason(
    "most_adults_taken",
    "the harvest of {} fish is most of the {} adults, or more",
    "Check the estimate and the harvest totals. If they are right, confirm them in walleye.toml",
    public=Public.LARGE_HARVEST,
)

# Identifiers
NO_SUCH_LAKE = Reason(
    "no_such_lake",
    "there are {} under {}, which is no listed lake and is one slip from {}",
    "Correct the WBIC, or add the lake to a lake list",
)
MAY_BE_THIS_LAKES = Reason(
    "may_be_this_lakes",
    "{} under {}, which is no listed lake and is one slip from this one, may belong here",
    "Correct the WBIC, or add that lake to a lake list",
)

# Leverage
LEVERAGE = Reason("leverage", "without {message}, Y/P would be about {}", _CHECK, public=Public.ONE_RECORD)
NEGATIVE_GROWTH = Reason(
    "negative_growth",
    "P rests on steps of negative growth (to age {}), which cancel {} of the other steps",
    "Check those ages, and compare the growth method",
    public=Public.UNSURE_GROWTH,
)
