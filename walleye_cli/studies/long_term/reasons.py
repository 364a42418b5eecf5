"""Reasons and flags of the years of a long-term lake."""

from walleye_cli.reasons import Reason

NO_ADULTS = Reason(
    "long_term_no_adults",
    "no adult estimate",
    "Supply an estimate, mark-recapture totals, or marks in the nets and the creel",
)
FEW_AGED = Reason(
    "long_term_few_aged",
    "fewer than {} aged adults with a weight",
    "Age and weigh {long_term[min_aged]} adults from the creel or the spring catch",
)
NO_AGE0 = Reason("long_term_no_age0", "no age-0 estimate", "Supply age0_estimates, or age0_passes with recaptures")
NO_AGE0_WEIGHT = Reason(
    "long_term_no_age0_weight", "no age-0 weight", "Give the mean weight of age-0 fish in at least one year"
)
NO_WHOLE_CREEL = Reason(
    "long_term_no_whole_creel", "no whole creel", "Supply the whole season's creel, with weights or lengths"
)
NOT_PRODUCTIVE = Reason("long_term_not_productive", "production is not above 0", "Check the ages and the weights")

CREEL_SCALED = Reason(
    "long_term_creel_scaled",
    "the measured creel was scaled up to its total",
    "Check that the measured fish are like the rest",
)
SPRING_AGES = Reason(
    "long_term_spring_ages",
    "ages are from the spring catch, since the creel has too few",
    "Age {long_term[min_aged]} adults from the creel",
)
AGE0_WEIGHT_BORROWED = Reason(
    "long_term_age0_weight_borrowed",
    "the age-0 weight is the lake's mean",
    "Give this year's mean weight of age-0 fish",
)
