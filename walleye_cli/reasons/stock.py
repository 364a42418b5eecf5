"""Reasons and flags of the population estimate, the keys, the regressions and production."""

from walleye_cli.reasons import Reason
from walleye_cli.reasons.public import Public

# The population estimate
MARKS_ASSUMED = Reason(
    "marks_assumed",
    "no marks given are recorded, so every new fish in the nets was taken as marked",
    "Add a mark_given column",
)
RECAPTURES_IMPOSSIBLE = Reason(
    "recaptures_impossible",
    "more fish were recaptured than were marked or examined (check the marks)",
    "Correct the marks or the totals",
)
NO_RECAPTURES = Reason("no_recaptures", "no marked fish was recaptured", "Mark and examine more fish")
FEW_RECAPTURES = Reason(
    "few_recaptures", "fewer than {} recaptures in all", "Mark and examine more fish", public=Public.ROUGH_ESTIMATE
)
ALL_RECAPTURES = Reason(
    "all_recaptures",
    "every fish examined bore a mark, so check how marks were read",
    "Check the codes in the mark columns",
    public=Public.ROUGH_ESTIMATE,
)
ESTIMATE_IMPRECISE = Reason(
    "estimate_imprecise",
    "the {} estimate has a CV of {}, above {}",
    "Mark and examine more fish",
    public=Public.ROUGH_ESTIMATE,
)
ESTIMATES_APART = Reason(
    "estimates_apart",
    "the supplied estimate is far from the one computed from the marks",
    "Check both estimates",
    public=Public.TWO_ESTIMATES,
)
MARKS_ROW_LEFT_OUT = Reason(
    "marks_row_left_out",
    "a mark-recapture row without a {} was left out",
    "Fill in that column, or remove the row if it is a total",
)
MARKS_ONE_SEX = Reason(
    "marks_one_sex",
    "the mark-recapture totals are of one sex only",
    "Add the other sex's totals",
    public=Public.ONE_SEX,
)
MARKS_SAME_IN_CLASSES = Reason(
    "marks_same_in_classes",
    "every class has the same number marked, and each was taken as that class's own",
    "Give each class's own number marked",
)
REMOVED_MARKS_BLANK = Reason(
    "removed_marks_blank",
    "removed_marked is blank, so the fish removed were taken as marked in proportion",
    "Fill in removed_marked",
)
MARKS_ROWS_ADDED = Reason(
    "marks_rows_added",
    "several mark-recapture rows for one length class were added",
    "Say what divides them, in a date, sex or length_class column",
)
MARKS_DAILY = Reason(
    "marks_daily",
    "marked was taken as the new marks of each day, for a Schnabel estimate",
    "Check that marked means that",
)
MARKS_AT_LARGE = Reason(
    "marks_at_large",
    "marked changes from sample to sample, and was taken as the marks at large in a Schnabel estimate",
    "Check that marked means that",
)

# Keys and regressions
SAMPLE_TOO_SMALL = Reason("sample_too_small", "{} of the {} {} needed", "Age or weigh more fish, of a range of lengths")
KEY_NOT_CONVERGED = Reason("key_not_converged", "the fit did not converge", "Check the ages")
WEIGHTS_ALL_SAME = Reason(
    "weights_all_same", "the lengths or the weights are all the same", "Weigh fish of a range of lengths"
)
WEIGHTS_SCATTERED = Reason("weights_scattered", "R-squared {} is below {}", "Check the weights and their unit")
WEIGHTS_SLOPE = Reason("weights_slope", "slope {} is outside {} to {}", "Check the weights and their unit")

# Production
NO_ESTIMATE = Reason(
    "no_estimate",
    "no population estimate",
    "Supply an adult estimate with a CV of {abundance[max_cv]:g} or less: as a number, as mark-recapture totals, or "
    "as fyke rows with mark_given and electrofishing rows with mark_found",
    detail=" ({message})",
)
NO_LENGTHS = Reason("no_lengths", "no spring lengths", "Supply lengths of the spring fyke or boom shocker catch")
NO_KEY = Reason(
    "no_key",
    "no valid age-length key at any level",
    "Supply {age_keys[min_fish]} aged fish of {age_keys[min_ages]} ages in {age_keys[min_bins]} length bins",
)
NO_REGRESSION = Reason(
    "no_regression",
    "no valid length-weight regression at any level",
    "Supply {length_weight[min_fish]} weighed fish of a range of lengths",
)
NO_AREA = Reason("no_area", "no lake area", "Give this lake's area in a lake list")
TOO_FEW_FISH = Reason(
    "too_few_fish",
    "too few fish of age {}+ were sampled",
    "Measure a larger spring sample: {production[min_fish]} fish of age {production[min_age]}+",
    detail=" ({} of {})",
)
TOO_FEW_AGES = Reason(
    "too_few_ages",
    "too few ages of {}+ were sampled",
    "Measure a larger spring sample, with {production[min_ages]} ages of {production[min_age]}+",
    detail=" ({} of {})",
)
AGE_GAPS = Reason(
    "age_gaps",
    "the sampled ages have too many gaps",
    "Measure and age more fish, to fill the missing ages",
    detail=" ({}, and no {} ages in a row)",
)
SHORT_OF_KEY = Reason(
    "short_of_key",
    "{}% of adult-length fish are shorter than any fish in the key, and count as too young",
    "Age some shorter fish",
    public=Public.UNSURE_GROWTH,
)
NO_RATIO = Reason(
    "no_ratio",
    "production is not above 0, so there is no ratio",
    "Check the ages, since the older fish here are not the heavier",
)

# Production from growth
NO_AGES = Reason(
    "no_ages", "no fish of age 3 or more was aged in any lake", "Add aged fish from any lake of the region"
)
TOO_FEW_ADULTS = Reason(
    "too_few_adults", "too few adults were measured", "Measure more of the spring catch", detail=" ({} of {})"
)
GROWTH_BORROWED = Reason(
    "growth_borrowed",
    "{} fish were aged here this year, so growth leans on {}",
    "Age fish from this lake",
    public=Public.UNSURE_GROWTH,
)
ADULTS_UNSEXED = Reason(
    "adults_unsexed", "most adults have no sex recorded, and were shared between the sexes by length", "Record sex"
)
AGES_UNSEXED = Reason(
    "ages_unsexed",
    "no aged fish has a sex, so the difference between the sexes leans on Wisconsin's",
    "Record the sex of aged fish",
)
