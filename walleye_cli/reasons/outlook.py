"""Reasons and flags of the outlook."""

from walleye_cli.reasons import Reason
from walleye_cli.reasons.public import HOUSEKEEPING, SAID_ELSEWHERE, Public

NO_AREA_TO_FORECAST = Reason("no_area_to_forecast", "no forecast without a lake area", "Add the lake to the lake list")
RECRUITMENT_FAILED = Reason(
    "recruitment_failed",
    "natural recruitment has failed: {} age-0 fish per mile in the last {} autumn surveys (the newest in {})",
    "Expect fewer adults in the years after the forecast, unless the lake is stocked",
    public=SAID_ELSEWHERE,
)
RECRUITMENT_FALLING = Reason(
    "recruitment_falling",
    "the autumn age-0 catch has fallen from {} to {} per mile (last surveyed in {})",
    "Survey again next autumn",
    public=SAID_ELSEWHERE,
)
FORECAST_FAR_AHEAD = Reason(
    "forecast_far_ahead",
    "the forecast is for {}, but few or none of the region's population estimates are later than {}",
    "Add newer estimates, or give --year the year of the newest to forecast the spring after it",
    public=SAID_ELSEWHERE,
)
AGE0_UNRATED = Reason(
    "age0_unrated",
    "autumn surveys with no distance, or under a tenth of a mile, are not used ({})",
    "Give the miles of shoreline sampled",
    public=HOUSEKEEPING,
)
HARVEST_BELIES = Reason(
    "harvest_belies",
    "the harvest of {} fish in {} is large beside the forecast, which does not use it, so one of them may be far off",
    "Check the harvest, and make a population estimate",
    public=Public.LARGE_HARVEST,
)
NEVER_ESTIMATED = Reason(
    "never_estimated",
    "there is no usable estimate of adults, and surveyed lakes are better than average, so the forecast may be high",
    "Make a population estimate",
    public=Public.NEVER_SURVEYED,
)
ESTIMATE_OLD = Reason(
    "estimate_old", "the newest estimate in use is {} years old", "Survey the lake again", public=SAID_ELSEWHERE
)
WEIGHTED_DOWN = Reason(
    "estimate_weighted_down",
    "the {} estimate of {} adults is weighted down, because the lake's other estimates suggest about {}",
    "Look it up, and correct it if it is a slip. It hardly moves the forecast",
    public=SAID_ELSEWHERE,
)
NEWEST_SURPRISING = Reason(
    "newest_surprising",
    "the {} estimate of {} adults is far from the {} or so that was expected, but as the newest it is not "
    "weighted down for that",
    "Look it up. If it is right, survey the lake again soon",
    public=SAID_ELSEWHERE,
)
NEWEST_IMPRECISE = Reason(
    "newest_imprecise",
    "the {} estimate of {} adults is rough (CV {}), so it gives no Y/P, and counts for less in the forecast",
    "Mark and examine more fish next time",
    public=SAID_ELSEWHERE,
)
NEWEST_NOT_USED = Reason(
    "newest_not_used",
    "the newest estimate, of {}, is not used: {message}",
    "Correct its row if it should count, or survey the lake again",
    public=SAID_ELSEWHERE,
)
EARLIER_LEFT_OUT = Reason(
    "estimate_left_out",
    "the {} estimate is left out: {message}",
    "Correct its row or the lake's area. To use it as it is, confirm estimate_of_other_water in walleye.toml",
    public=HOUSEKEEPING,
)
CODE_UNDATED = Reason(
    "code_undated",
    "the recruitment code has no date, and is taken to hold for all years",
    "Give each code its year",
    public=HOUSEKEEPING,
)
TAKEN_AS_STOCKED = Reason(
    "taken_as_stocked",
    "it counts as a stocked lake, since it has no recruitment code, was stocked in {} of the last six years, and shows "
    "no sign of natural recruitment",
    "Give its recruitment code. A stocked lake gets a larger harvest, which is safe only if the stocked fish survive",
    public=Public.TAKEN_AS_STOCKED,
)
CODE_UNKNOWN = Reason(
    "code_unknown",
    "the recruitment code '{}' is not known, so the lake is treated as one without a code",
    "Correct the code, or say which it means with `walleye check --ask` or under `values` in walleye.toml",
    public=Public.STOCKING_UNKNOWN,
)
WISCONSIN_DENSITY = Reason(
    "wisconsin_density",
    "there are too few estimates to fit the forecast to, so it leans on Wisconsin's figures",
    "Add population estimates of other lakes and years",
    public=Public.FEW_SURVEYS,
)
WISCONSIN_GAIN = Reason(
    "wisconsin_gain",
    "too few lake-years have a production, so that of an adult leans on Wisconsin's figures",
    "Add spring lengths of other lakes and years",
    public=Public.FEW_SURVEYS,
)
