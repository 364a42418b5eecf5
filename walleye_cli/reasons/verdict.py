"""Reasons and flags of the intervals and of the advice."""

from walleye_cli.reasons import Reason
from walleye_cli.reasons.public import Public

# Intervals
CV_ASSUMED = Reason("cv_assumed", "{} has no standard error, so a CV of {} is assumed", "Supply its standard error")
BORROWING_ERROR_ASSUMED = Reason(
    "borrowing_error_assumed",
    "the error of borrowing a {} is Wisconsin's, for want of lake-years to learn it from",
    "Add lake-years with their own aged and weighed fish",
)
RATIO_UNBOUNDED = Reason("ratio_unbounded", "production may be 0, so Y/P has no upper limit", "Age more fish")

# Advice
NO_PRODUCTION = Reason(
    "no_production", "production is not above 0", "Check the ages, since the older fish here are not the heavier"
)
NO_MEAN_WEIGHT = Reason("no_mean_weight", "no fish of adult length gives a mean weight", "Measure harvested fish")
NO_ANGLERS_PART = Reason(
    "no_anglers_part",
    "the tribal harvest is not known, so it cannot be taken off the total",
    "Supply this year's spearing totals",
)
TARGET_ABOVE_LIMIT = Reason(
    "target_above_limit", "the target is held down to the numeric limit", "Nothing: the advice allows for it"
)
KEY_BORROWED = Reason(
    "key_borrowed", "the key is borrowed ({})", "Age fish from this lake", public=Public.UNSURE_GROWTH
)
DENSITY_OUTSIDE_MODEL = Reason(
    "density_outside_model", "its density is outside the range of the model's lakes", "Measure the spring catch"
)
RESULT_OLD = Reason("result_old", "{} {} years old", "Survey the lake again")
ADULTS_FALLEN = Reason(
    "adults_fallen", "adults have fallen to {}% of their number when P was measured", "Measure the spring catch again"
)
