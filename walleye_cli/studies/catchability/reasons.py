"""Reasons and flags of the catchability study."""

from walleye_cli.reasons import Reason

NO_POPULATION = Reason(
    "catchability_no_population",
    "no usable population estimate",
    "Supply an estimate of all fish for angling, or of adults for spearing",
)
TARGET_UNASKED = Reason(
    "catchability_target_unasked",
    "the interviews do not say who targeted the species, so all hours count",
    "Add a targeted column to the interviews",
)
ZERO_RATE = Reason(
    "catchability_zero_rate",
    "a catch rate of 0 has no logarithm, so it is in no regression",
    "Check that nothing was caught",
)
CV_ASSUMED = Reason(
    "catchability_cv_assumed", "a CV of {} is assumed for the population", "Give the estimate's standard error or CV"
)
