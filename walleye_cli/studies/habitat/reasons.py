"""Reasons and flags of the habitat study."""

from walleye_cli.reasons import Reason

NO_SECCHI = Reason("habitat_no_secchi", "no Secchi readings", "Supply secchi_readings for this lake")
NO_TEMPERATURES = Reason("habitat_no_temperatures", "no water temperatures", "Supply water_temperatures for this lake")
NO_LATITUDE = Reason("habitat_no_latitude", "no latitude in a lake list", "Give this lake's latitude in a lake list")
NO_DEPTH = Reason(
    "habitat_no_depth", "no hypsography or max_depth_m", "Supply hypsography, or max_depth_m in a lake list"
)
YEAR_NOT_SUPPLIED = Reason(
    "habitat_year_not_supplied", "the supplied series lacks this year", "Add the year to the habitat_series"
)
FAR_FROM_PROFILE = Reason(
    "habitat_far_from_profile",
    "{} days too far from a temperature profile",
    "Supply profiles no more than {habitat[warm_gap_days]} days apart",
)
FAR_FROM_SECCHI = Reason(
    "habitat_far_from_secchi",
    "{} days too far from a Secchi reading",
    "Supply readings no more than {habitat[secchi_gap_days]} days apart",
)
CONE_ASSUMED = Reason(
    "habitat_cone_assumed",
    "the basin is taken as a cone, for want of a usable mean depth",
    "Supply hypsography, or mean_depth_m in a lake list",
)
TEMPERATURE_FILLED = Reason(
    "habitat_temperature_filled",
    "{} of {} days take the lake's mean temperature for that day of the year",
    "Supply profiles from ice-out to late autumn, observed or modelled",
)
SHALLOW_PROFILES = Reason(
    "habitat_shallow_profiles",
    "{} of {} temperature profiles end above most of the bottom, which is taken to be as warm as their deepest reading",
    "If the lake stratifies, supply profiles that reach the bottom",
)
NO_OPTICAL = Reason(
    "habitat_no_optical",
    "optical habitat alone is unknown, for {} days without thermal habitat are too far from a Secchi reading",
    "Supply readings no more than {habitat[secchi_gap_days]} days apart",
)
PROFILE_GAPS = Reason(
    "habitat_profile_gaps",
    "{} days lie in gaps of over {} days between temperature profiles",
    "Take profiles more often",
)
SECCHI_GAPS = Reason(
    "habitat_secchi_gaps", "{} days lie in gaps of over {} days between Secchi readings", "Take readings more often"
)
