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
AGE0_ROUGH = Reason(
    "long_term_age0_rough",
    "few age-0 fish were caught and none twice, so their number is rough",
    "Nothing: so weak a year class adds little to production",
)
NO_CREEL_TOTAL = Reason(
    "long_term_no_creel_total",
    "there is no angling total, so the measured fish are taken to be the whole creel",
    "Supply the season's angling total",
)
ANGLING_ONLY = Reason(
    "long_term_angling_only",
    "there is no spearing data, so the harvest is that of angling alone",
    "Supply the spearing totals, or set harvest.tribal_fishery = false where there is no such fishery",
)
SIZE_LIMITED = Reason(
    "long_term_size_limited",
    "the creel lacks the youngest adults, as under a size limit, so biomass may be far too high",
    "Do not compare this year with those without a limit",
)
EXTRAPOLATED = Reason(
    "long_term_extrapolated",
    "an extrapolation: exploitation by number was only seen from {}% to {}%",
    "Do not rely on the limit until years near it have been observed",
)
LIMIT_UNBOUNDED = Reason(
    "long_term_limit_unbounded", "the relation is too weak to give a limit", "Add years of heavier or lighter harvest"
)
