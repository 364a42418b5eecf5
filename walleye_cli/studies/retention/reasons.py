"""Reasons and flags of the retention study."""

from walleye_cli.reasons import Reason

# A lake
TOO_FEW_OF_SEX = Reason(
    "retention_too_few_of_sex",
    "{} fish of sex {} with an age and a maturity ({} mature), where it needs {}, of 4 ages, both mature and not",
    "Record the sex, age and maturity of more fish, young ones included",
)
NO_CREEL_LENGTHS = Reason(
    "retention_no_creel_lengths",
    "no creel lengths in the years of any regulation",
    "Check the regulations' years, or supply angler_catch for them",
)
UNREGULATED = Reason(
    "retention_unregulated",
    "{} creel records are in no regulation's years, and were not used",
    "Add the regulation of those years to walleye.toml",
)
NO_RELEASES = Reason(
    "retention_no_releases",
    "no length of a released fish in the years of any regulation",
    "Supply the lengths of released fish as well as kept ones",
)
KEPT_ONLY = Reason(
    "retention_kept_only",
    "the creel of {} has no length of a released fish, and was not used",
    "Supply the lengths of released fish as well as kept ones",
)
STRATIFIED = Reason(
    "retention_stratified",
    "some fish are from a subsample chosen by length, which biases growth",
    "Age a random sample of the catch",
)
TOO_FEW_WEIGHED = Reason(
    "retention_too_few_weighed",
    "too few fish of each sex were weighed to fit mass",
    "Weigh {retention[min_fish]} fish of each sex",
)

# A regulation
ADULTS_BY_QUOTA = Reason(
    "retention_adults_by_quota",
    "the adults are from a subsample chosen by length, which holds too many large fish",
    "Supply the length and sex of the whole survey catch",
)
CURVE_MISFITS = Reason(
    "retention_curve_misfits",
    "its curves fit the creel badly, and the shares kept in each inch class give {} for adult females",
    "Quote the figure from the inch classes",
)

# A size bin
BIN_FLAT = Reason(
    "retention_bin_flat",
    "its {} bin has too little variety for a slope, so it has one chance throughout",
    "Measure more kept and released fish in that bin",
)
BIN_UNKNOWN = Reason(
    "retention_bin_unknown",
    "no regulation has creel data for a {} bin",
    "Supply angler_catch from a regulation with such a bin",
)
UNDERSIZE_ASSUMED = Reason(
    "retention_undersize_assumed",
    "no creel shows how many undersize fish are kept, so {} is assumed",
    "Supply angler_catch from under a minimum length, or set retention.undersize_retention",
)
BIN_EXTRAPOLATED = Reason(
    "retention_bin_extrapolated",
    "its {} bin is projected from '{}', and extrapolated beyond {cm}",
    "Supply angler_catch from years when such long fish could be kept",
)
BIN_PROJECTED = Reason(
    "retention_bin_projected", "its {} bin is projected from '{}'", "Supply angler_catch from this regulation's years"
)
