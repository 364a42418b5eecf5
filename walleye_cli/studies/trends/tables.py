"""The tables of the trends study."""

from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.studies.trends.model import ALL_RESPONSES
from walleye_cli.tables.columns import P_VALUE, interval_of

_RESPONSE = Column("response", str, f"One of {', '.join(ALL_RESPONSES)}")
_MODEL = (
    _RESPONSE,
    Column("covariates", str, "Fixed effects besides the year; each is centred"),
    Column("model", str, "none, random_intercept or random_slope, by lake"),
)
_COUNT = Column("lake_years", int, "Lake-years used")
_SLOPE = Column("slope", float, "Change in the response each year; its interval is 95%", "1/year")
_CHANGE = Column("percent_change", float, "Predicted change over the period; its interval is 95%", "%")
_MEAN = Column("mean", float, "Mean of the response; its interval is 95%")
_FIT = [
    *_MODEL,
    _COUNT,
    Column("lakes", int, "Lakes among them"),
    Column("converged", bool, "False when the model could not be fitted; its numbers are then null"),
    Column("best", bool, "The lowest AIC for this response in this table"),
    Column("aic", float, "AIC"),
    Column("delta_aic", float, "AIC above the best"),
    Column("log_likelihood", float, "Maximum log-likelihood"),
    Column("mean_year", float, "The year on which the model is centred"),
    Column("intercept", float, "The response in that year"),
    _SLOPE,
    Column("slope_se", float, "Its standard error", "1/year"),
    *interval_of(_SLOPE),
    P_VALUE,
    Column("r_squared_marginal", float, "Variance explained by the fixed effects"),
    Column("r_squared_conditional", float, "Variance explained by fixed and random effects"),
    Column("shapiro_p", float, "Shapiro-Wilk p-value of the residuals"),
    Column("from_year", int, "Start of the period"),
    Column("to_year", int, "End of the period"),
    Column("predicted_from", float, "Prediction at the start, not logged"),
    Column("predicted_to", float, "Prediction at the end, not logged"),
    _CHANGE,
    *interval_of(_CHANGE),
    Column("replacement_years_change", float, "For P/B: the change in B/P over the period", "years"),
    REASON,
    FLAGS,
]
_KEY = tuple(column.name for column in _MODEL)

_WITHIN = Column("within_lake_change", float, "The change within revisited lakes; its interval is 95%", "%")
_VERDICT = [
    Column("verdict", str, "On the best model's row: rose, fell, unclear, or unknown for want of repeat visits"),
    Column("revisited_lakes", int, "Lakes surveyed more than once"),
    _WITHIN,
    *interval_of(_WITHIN),
]

MODELS = Table(
    "trend_models", "Each response against the year, on all its lake-years", _KEY, [*_FIT, *_VERDICT], headline=True
)
WITH_COVARIATES = Table(
    "trend_covariate_models",
    "The same with covariates, on the lake-years that have them all",
    _KEY,
    _FIT,
    headline=True,
)
TERMS = Table(
    "trend_covariate_terms",
    "The fixed effects of the models with covariates",
    (*_KEY, "term"),
    [
        *_MODEL,
        Column("term", str, "The term"),
        Column("estimate", float, "Its coefficient"),
        Column("se", float, "Its standard error"),
        P_VALUE,
    ],
    headline=True,
)
MEANS = Table(
    "trend_yearly_means",
    "Each response by year",
    ("response", "year"),
    [_RESPONSE, YEAR, _COUNT, _MEAN, *interval_of(_MEAN)],
    headline=True,
)
HISTORIES = Table(
    "lake_histories",
    "Lakes with more than five years of Y/P",
    ("wbic",),
    [
        WBIC,
        LAKE,
        Column("years", int, "Years with a Y/P"),
        Column("median_y_over_p", float, "Their median Y/P"),
        Column("median_biomass_kg_ha", float, "Their median biomass", "kg/ha"),
        Column("biomass_slope", float, "Slope of ln B on the year", "1/year"),
        P_VALUE,
    ],
    headline=True,
)
AGE0_INDEX = Table(
    "age0_index",
    "Age-0 fish per mile of shoreline in autumn",
    LAKE_YEAR,
    [
        WBIC,
        YEAR,
        Column("age0_caught", int, "Age-0 fish caught", "fish"),
        Column("distance_miles", float, "Shoreline sampled", "miles"),
        Column("age0_per_mile", float, "The index", "fish/mile"),
    ],
    headline=True,
)
