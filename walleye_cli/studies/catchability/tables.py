"""The tables of the catchability study."""

from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.tables.abundance import ABUNDANCE
from walleye_cli.tables.columns import FISHERY, LINE, interval_of

_Q = Column("q", float, "Catchability: catch rate over density", "acres/hour")
_SLOPE = Column("slope", float, "Slope of ln catch rate on ln density, corrected for error; its interval is 95%")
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
        Column("least_squares_slope", float, "The slope before correction"),
        Column("reliability", float, "Share of the variance in ln density that is not error"),
        _SLOPE,
        *interval_of(_SLOPE),
        Column("verdict", str, "constant, hyperstable, hyperdepleted or unknown"),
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
        Column("population", float, "All fish for angling; adults for spearing", "fish"),
        Column("population_se", float, "Its standard error", "fish"),
        Column("density_per_acre", float, "Their density", "fish/acre"),
        Column("hours", float, "Targeted effort", "h"),
        Column("catch_rate", float, "Catch, released fish included, per targeted hour", "fish/hour"),
        Column("catch_rate_se", float, "Its standard error", "fish/hour"),
        _Q,
        Column("q_se", float, "Its standard error", "acres/hour"),
        REASON,
        FLAGS,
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
