"""The constants of the growth method, the outlook and the intervals that came from Wisconsin's data or simulation.

    python -m benchmarks.constants

refits them, and prints each beside the value here. The errors of borrowing have their own command, below.
Each is marked as one of:

    fitted     estimated from Wisconsin's surveys, and rounded
    simulated  measured on simulated lakes, whose truth is known
    chosen     set by judgement, so there is nothing to refit

Most are only where a fit starts: the more of your own surveys there are, the less they count. The exceptions are
YEAR_CLASS_CV, FALL_SD, the growth estimator's errors, and the spreads of the outlook's models other than DENSITY.
Each sex's K is a setting, and is not refitted.

A refit comes near most of them. Where it does not, the comment says so.
"""

import numpy as np

from walleye_cli.methods.outlook.drift import DriftPrior, Spreads
from walleye_cli.methods.production.growth.nested_effects import NestedPrior
from walleye_cli.methods.verdict.borrowing import PERCENTILES, ErrorModel

# ---- Growth curves (production/growth/curves.py) ----
# A curve is four mean lengths, in mm: females at ages 4 and 10, then males at ages 4 and 10.

# Fitted, to 190 lakes: the region's four lengths, and their SDs and correlations among lakes and among a lake's years.
MEAN_LENGTHS_MM = np.array([381.0, 603.0, 349.0, 501.0])
LAKE_SD_MM = np.array([46, 29, 30, 27])
YEAR_SD_MM = np.array([30, 30, 22, 32])
LAKE_CORRELATION = np.array([[1, 0.67, 0.96, 0.65], [0.67, 1, 0.62, 0.9], [0.96, 0.62, 1, 0.63], [0.65, 0.9, 0.63, 1]])
YEAR_CORRELATION = np.array(
    [[1, 0.31, 0.96, 0.48], [0.31, 1, 0.35, 0.89], [0.96, 0.35, 1, 0.58], [0.48, 0.89, 0.58, 1]]
)
# Chosen: those SDs and correlations count for as much as this many of your lakes, or of your lake-years.
GROWTH_WEIGHT = 6
GROWTH = NestedPrior(
    mean=MEAN_LENGTHS_MM,
    between_lakes=LAKE_CORRELATION * np.outer(LAKE_SD_MM, LAKE_SD_MM),
    between_years=YEAR_CORRELATION * np.outer(YEAR_SD_MM, YEAR_SD_MM),
    weight=GROWTH_WEIGHT,
)
# Fitted: the CV of length among fish of one age and sex in one lake-year.
LENGTH_CV = 0.066
# Chosen: that CV counts for as much as this many of your aged fish.
LENGTH_CV_WEIGHT = 30
# Fitted: the CV of a whole year class's mean length about its lake-year's curve. A refit by moments gives 0.043.
YEAR_CLASS_CV = 0.035

# ---- The growth estimator (production/growth/estimator.py) ----

# Simulated: the SD that is added to ln P when the sexes must be told by length. A refit gives 0.10.
UNSEXED_ERROR = 0.13
# Simulated: the real error of ln P from the curves, over the one that their covariance gives. Lakes differ in the shape
# of their growth too, which curves with one K cannot show. A refit gives 1.3.
SHAPE_FACTOR = 1.2

# ---- The outlook (outlook/models.py; the model and the meaning of each spread are in outlook/drift.py) ----
# In each model the `slopes` and the lakes' spreads are fitted. The regional spreads (region, spring and trend) are
# chosen, and so is `slopes_sd`: how far another region's slopes may be from these.

# Chosen: round figures near the middle of Wisconsin's, on which the covariates are centred. They are a lake's area,
# its adults per ha, and ln(1 + age-0 fish per mile).
USUAL_HA = 200.0
USUAL_PER_HA = 5.0
USUAL_LN_CATCH = 2.0

# ln adults per ha, on: 1, ln area, the three age-0 indices, and the three recruitment groups, whose slopes are chosen.
DENSITY = DriftPrior(
    Spreads(lake=0.65, drift=0.58, memory=8, region=0.15, noise=0.22, spring=0.1, trend=0.01),
    slopes=np.array([1.5, 0.05, 0.09, 0.2, -0.17, 0, 0, 0]),
    slopes_sd=np.array([0.5, 0.15, 0.15, 0.15, 0.1, 0.8, 0.8, 0.8]),
)
# The next three are on: 1, and ln adults per ha. Their ages and weights are real; lengths and spearing were simulated.
# Their spreads are loosely fitted. For GAIN and FISH_WEIGHT a refit finds about the same lake^2 + drift^2, but as a
# drift that lasts some 60 years.

# ln of the kg that one adult produces in a year.
GAIN = DriftPrior(
    Spreads(lake=0.15, drift=0.1, memory=8, region=0.05, noise=0.06, spring=0.03),
    slopes=np.array([-1.8, 0.0]),
    slopes_sd=np.array([0.3, 0.1]),
)
# ln of the kg of one harvested fish.
FISH_WEIGHT = DriftPrior(
    Spreads(lake=0.16, drift=0.1, memory=7, region=0.08, noise=0.11, spring=0.03),
    slopes=np.array([0.0, -0.04]),
    slopes_sd=np.array([0.3, 0.1]),
)
# ln of yield over production.
Y_OVER_P = DriftPrior(
    Spreads(lake=0.57, drift=0.47, memory=7, region=0.18, noise=0.64, spring=0.1),
    slopes=np.array([-0.6, -0.1]),
    slopes_sd=np.array([0.3, 0.1]),
)
# Chosen: an estimate is weighted down from this many SDs out, and this steeply (outlook/contradiction.py). They were
# set by planting tenfold slips in Wisconsin's and the sample's estimates. Gentler values forecast equally well.
CONTRADICTED_Z, CONTRADICTION_POWER = 2.5, 8
# Chosen: the SD of the slope on a fall in recruitment, which costs some lakes far more adults than others. Too few
# have fallen to fit it, so it is set so that the risks hold on simulated lakes whose recruitment fails outright.
FALL_SD = 0.35
# Fitted: the 2.5th and 97.5th percentiles of the errors in density, over a normal's. Collapses are commoner than booms.
TAILS = np.array([1.1, 0.96])
# Chosen: those count for as much as this many of your estimates.
TAILS_WEIGHT = 300

# ---- The projection (outlook/projection.py). Each SD is in ln. ----

# Chosen: how far a lake's natural mortality may be from the setting's; and steepness, as in Embke et al. 2019.
MORTALITY_SD, STEEPNESS = 0.15, 0.8
# Chosen: the years from spawning, or from the autumn of a stocking, to adulthood.
YEARS_TO_ADULT = 4
# Chosen, near Wisconsin's creels: the share of adults taken each year where no creel says otherwise.
USUAL_RATE = 0.11
# Chosen: how far a lake's lasting rate may be from that, and from the mean of its own creels.
USUAL_RATE_SD, CREEL_RATE_SD = 0.5, 0.35
# Chosen: how far the recruitment that is left may be from what two or three autumn surveys show.
SEEN_SD = 0.6
# Chosen: a fingerling's survival to adulthood has a 90% range from a quarter of its median to 3.1 times it.
SURVIVAL_RANGE = (0.02 / 0.08, 0.25 / 0.08)
# Chosen: the most large fingerlings a hectare that count as a usual rate. It is 20 an acre, twice the standard one.
MOST_FINGERLINGS_PER_HA = 49.4
# Chosen: how often a lake under the recommended rule gets a new estimate.
YEARS_BETWEEN_ESTIMATES = 8

# ---- The survey plan (outlook/survey_plan.py) ----

# Chosen, near the spreads of DENSITY and GAIN. Each is an SD in ln: a survey's own error, and what next year's advice
# cannot know however good the survey.
ESTIMATE_ERROR, ADULTS_UNKNOWABLE = 0.22, 0.35
AGES_ERROR, GAIN_UNKNOWABLE = 0.1, 0.15

# ---- The errors of borrowing a key or a regression (verdict/borrowing.py) ----

# Fitted, for data with too few lake-years of its own. Measured with the default settings, on ages and
# weights collected by the Wisconsin DNR and GLIFWC; `python -m benchmarks.borrowing` prints them.
WISCONSIN_KEYS = {
    # 109 lake-years
    "lake": ErrorModel(
        PERCENTILES, [-1.05, -0.77, -0.36, 0.04, 0.35, 0.77, 1.11], [-0.32, -0.28, -0.06, 0.0, 0.07, 0.23, 0.32], 0.19
    ),
    # 223 lake-years
    "class": ErrorModel(
        PERCENTILES,
        [-0.73, -0.63, -0.34, -0.19, 0.04, 0.64, 0.86],
        [-0.31, -0.24, -0.09, -0.03, 0.04, 0.16, 0.23],
        0.08,
    ),
    # 224 lake-years
    "region": ErrorModel(
        PERCENTILES,
        [-0.69, -0.63, -0.36, -0.19, 0.02, 0.62, 0.82],
        [-0.32, -0.26, -0.09, -0.02, 0.05, 0.17, 0.22],
        0.03,
    ),
}
WISCONSIN_REGRESSIONS = {
    # 63 lake-years
    "lake": ErrorModel(
        PERCENTILES, [-0.16, -0.13, -0.05, -0.01, 0.05, 0.14, 0.17], [-0.46, -0.33, -0.13, 0.0, 0.13, 0.37, 0.46], -0.37
    ),
    # 177 lake-years
    "class": ErrorModel(
        PERCENTILES, [-0.14, -0.11, -0.05, -0.01, 0.04, 0.15, 0.16], [-0.4, -0.32, -0.08, 0.08, 0.2, 0.36, 0.44], -0.4
    ),
    # 182 lake-years
    "region": ErrorModel(
        PERCENTILES, [-0.13, -0.11, -0.06, -0.01, 0.04, 0.13, 0.18], [-0.48, -0.35, -0.07, 0.09, 0.2, 0.37, 0.41], -0.4
    ),
}
