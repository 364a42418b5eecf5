"""The tables of the catchability study."""

from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.tables.abundance import ABUNDANCE
from walleye_cli.tables.columns import FISHERY, LINE, interval_of

_Q = Column("q", float, "Catchability: catch rate over density", "acres/hour")
_SLOPE = Column("slope", float, "Slope of ln catch rate on ln density within lakes, corrected; its interval is 95%")
_BETWEEN = Column("between_slope", float, "The same slope between lakes' means; its interval is 95%")
_BASIS = (
    Column("hours_counted", str, "targeted, or all where the hours are not known to be targeted"),
    Column("fish_counted", str, "The population: all, or adults"),
)
_RATIO = Column("q_over_angling", float, "Mean q over angling's; its interval is 95%")

VERDICTS = Table(
    "catchability_verdicts",
    "Each fishery's catchability, and whether it changes with density",
    ("fishery",),
    [
        FISHERY,
        Column("lake_years", int, "Lake-years with a q above 0"),
        Column("lakes", int, "Lakes among them"),
        _Q.meaning_is("Geometric mean of q over lakes; its interval is 95%"),
        *interval_of(_Q),
        _RATIO,
        *interval_of(_RATIO),
        Column("geometric_mean_slope", float, "The published kind of slope, which scatter in q inflates"),
        Column("least_squares_slope", float, "The slope within lakes, before correction for error in density"),
        Column("reliability", float, "Share of the variance in ln density within lakes that is not error"),
        _SLOPE,
        *interval_of(_SLOPE),
        Column("verdict", str, "constant, hyperstable, hyperdepleted or unknown"),
        *_BASIS,
        Column("lakes_repeated", int, "Lakes with two years or more, which give the slope within lakes"),
        _BETWEEN,
        *interval_of(_BETWEEN),
        Column("cv", float, "Root mean square CV of those lakes' estimates, given or assumed"),
        Column("holds_from_cv", float, "The least such CV that would leave the verdict as it is"),
        Column("holds_to_cv", float, "The greatest"),
        REASON,
        FLAGS,
    ],
    headline=True,
)
SLOPES = Table(
    "catchability_slopes",
    "The slopes on each kind of hours and of population that enough lakes have",
    ("fishery", "hours_counted", "fish_counted"),
    [
        FISHERY,
        *_BASIS,
        *VERDICTS.pick("lake_years", "lakes", "lakes_repeated", "geometric_mean_slope", "least_squares_slope"),
        *VERDICTS.pick("reliability", "slope", "slope_low", "slope_high"),
        *VERDICTS.pick("between_slope", "between_slope_low", "between_slope_high", "verdict", "reason"),
    ],
    headline=True,
)
RELATIONS = Table(
    "catchability_relations",
    "Least-squares lines between logarithms. Density is on both sides of q against density: it only describes",
    ("fishery", "response", "predictor"),
    [FISHERY, Column("response", str, "A column of `catchability`"), Column("predictor", str, "Another"), *LINE],
    headline=True,
)
CATCHABILITY = Table(
    "catchability",
    "Catch rate and catchability of each fishery in each lake-year",
    (*LAKE_YEAR, "fishery"),
    [
        WBIC,
        LAKE,
        YEAR,
        FISHERY,
        Column("area_acres", float, "Surface area", "acres"),
        Column("population", float, "All fish or adults, as `fish_counted` says", "fish"),
        Column("population_se", float, "Its standard error", "fish"),
        Column("density_per_acre", float, "Their density", "fish/acre"),
        Column("hours", float, "Effort, as `hours_counted` says", "h"),
        Column("catch_rate", float, "Catch, released fish included, in one of those hours", "fish/hour"),
        Column("catch_rate_se", float, "Its standard error", "fish/hour"),
        _Q,
        Column("q_se", float, "Its standard error", "acres/hour"),
        REASON,
        FLAGS,
        *_BASIS,
        Column("targeted_hours", float, "Targeted effort, where it is known", "h"),
    ],
    headline=True,
)
TOTAL_ABUNDANCE = Table(
    "total_abundance",
    "Fish of all sizes: supplied, or from the second electrofishing run",
    LAKE_YEAR,
    [
        WBIC,
        YEAR,
        Column("all_fish", float, "The estimate", "fish"),
        Column("all_fish_se", float, "Its standard error", "fish"),
        *ABUNDANCE.pick("source", "reason", "flags"),
    ],
    headline=True,
)
