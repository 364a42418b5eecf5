"""Reasons and flags of the catchability study."""

from walleye_cli.reasons import Reason

NO_POPULATION = Reason(
    "catchability_no_population",
    "no usable population estimate",
    "Supply an estimate of adults or, for angling, of all fish",
)
TARGET_UNASKED = Reason(
    "catchability_target_unasked",
    "the interviews do not say who targeted the species, so all hours count",
    "Add a targeted column to the interviews",
)
ALL_HOURS = Reason(
    "catchability_all_hours",
    "the hours are not known to be targeted, so the rate is per hour of all angling",
    "Give directed effort as targeted_hours, for most lakes",
)
WHOLE_CATCH = Reason(
    "catchability_whole_catch",
    "the catch includes that of anglers who sought other species, so the targeted rate is somewhat high",
    "Supply the creel's counts and interviews in place of its totals",
)
ADULTS_ONLY = Reason(
    "catchability_adults_only",
    "the catch is of all sizes but is set against adults, so q is too high",
    "Supply an estimate of all fish, for most lakes",
)
OTHER_BASIS = Reason(
    "catchability_other_basis",
    "its hours or its population are not of the kind that the verdict uses, so it is left out of the verdict",
    "Supply the kind that catchability_verdicts names",
)
ZERO_RATE = Reason(
    "catchability_zero_rate",
    "a catch rate of 0 has no logarithm, so it is in no regression",
    "Check that nothing was caught",
)
CV_ASSUMED = Reason(
    "catchability_cv_assumed", "a CV of {} is assumed for the population", "Give the estimate's standard error or CV"
)
FEW_REPEATED = Reason(
    "catchability_few_repeated",
    "it takes {} lakes with two years or more, and the data has {}",
    "Add other years of the same lakes",
)
LITTLE_CHANGE = Reason(
    "catchability_little_change",
    "the lakes changed too little to be seen through the error in their estimates",
    "Add years in which density was different, or more precise estimates",
)
TOO_SCATTERED = Reason(
    "catchability_too_scattered",
    "the slope's interval holds both a constant catchability and a large departure from it",
    "Add lakes or years",
)
MAY_BE_YEARS = Reason(
    "catchability_may_be_years",
    "it cannot be told from changes that the lakes share from year to year, as in weather, tackle or rules",
    "Add lakes that rose while others fell",
)
MAY_BE_ZEROS = Reason(
    "catchability_may_be_zeros",
    "the verdict depends on leaving out the seasons with no catch",
    "Check that nothing was caught in them",
)
