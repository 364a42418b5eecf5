"""The outlook, its working, and the survey plan."""

from dataclasses import replace

from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.tables.columns import AREA, COUNTY, NOT_LEGAL, interval_of

_SPRING = Column("year", int, "The spring that is forecast")
_ADULTS = Column("adults", float, "Adults forecast: as likely more as fewer", "fish")
_PRODUCTION = Column("production_kg", float, "Production forecast for the whole lake, by the growth method", "kg")
_PER_MILE = Column("age0_per_mile", float, "Age-0 fish caught in autumn", "fish/mile")
_AGE0_YEAR = Column("age0_year", int, "The year of the newest autumn survey used")

_OUTLOOK = Table(
    "outlook",
    f"Every walleye lake, in the spring after the selected year. Harvests are of both fisheries. {NOT_LEGAL}",
    ("wbic",),
    [
        WBIC,
        LAKE,
        COUNTY,
        _SPRING,
        AREA,
        _ADULTS,
        *interval_of(_ADULTS),
        Column("advised_fish", float, "The smaller of the two harvests that follow, rounded down", "fish"),
        Column("advised_kg", float, "Their weight", "kg"),
        Column("limited_by", str, "Which one that is: production, or number"),
        Column("numeric_safe_fish", float, "The harvest with a 1 in 40 risk of exceeding 35% of adults", "fish"),
        Column("within_production_fish", float, "The harvest with a 1 in 40 risk of exceeding production", "fish"),
        Column("within_production_kg", float, "Their weight", "kg"),
        _PRODUCTION,
        *interval_of(_PRODUCTION),
        Column("estimate", float, "The newest population estimate", "fish"),
        Column("estimate_year", int, "The year of the newest estimate"),
        Column("estimate_age", int, "Its age in the spring that is forecast", "years"),
        Column(
            "recruitment",
            str,
            "By the agency's code: natural, stocked or remnant. Without one, stocked if its stockings show that",
        ),
        Column(
            "age0_trend",
            str,
            "failed or falling, until a survey lifts that; else holding, given two autumn surveys in six years",
        ),
        _PER_MILE.meaning_is("Mean age-0 catch of the newest surveys, at most three, on which that rests"),
        Column("age0_earlier_per_mile", float, "That of all earlier ones", "fish/mile"),
        REASON,
        FLAGS,
    ],
    headline=True,
    ahead=True,
)
# A column added later follows the code columns, so that none moves in a spreadsheet.
OUTLOOK = replace(_OUTLOOK, columns=[*_OUTLOOK.columns, _AGE0_YEAR])
FORECASTS = Table(
    "forecasts",
    "The outlook with its working",
    ("wbic",),
    [
        *_OUTLOOK.columns,
        Column("newly_failed", bool, "Recruitment has failed, and a year ago had not"),
        Column("estimates", int, "The lake's population estimates"),
        Column("productions", int, "Those of them with a production"),
        Column("usual_per_ha", float, "Adults in a lake of this area, this spring", "fish/ha"),
        Column("age0_factor", float, "The factor from the age-0 catch, and from a warning that bars a rise"),
        Column("group_factor", float, "The factor from the recruitment group"),
        Column("own_factor", float, "The factor from the lake's own estimates"),
        Column("adults_sd", float, "Standard deviation of ln adults"),
        Column("gain_kg", float, "Production of one adult", "kg"),
        Column("gain_sd", float, "Standard deviation of its ln"),
        Column("production_sd", float, "Standard deviation of ln production"),
        Column("lower_tail", float, "The factor on those standard deviations below the forecast"),
        Column("upper_tail", float, "The factor above it"),
        Column("mean_fish_kg", float, "Expected weight of a harvested fish", "kg"),
        Column("target_fish", float, "The harvest at the target Y/P, within `numeric_safe_fish`", "fish"),
        Column("usual_y_over_p", float, "The Y/P that the survey plan expects; no verdict"),
        Column("y_over_p_sd", float, "Standard deviation of its ln"),
        _AGE0_YEAR,
        Column("evidence", str, "estimate (one in the last 10 years), autumn surveys (only those), or old or none"),
        Column("stocked_years", int, "Years of the last six with a stocking, where those make it a stocked lake"),
    ],
    ahead=True,
)
ESTIMATES = Table(
    "forecast_estimates",
    "Every estimate of adults that the forecast uses, those too imprecise for a Y/P included",
    LAKE_YEAR,
    [
        WBIC,
        YEAR.meaning_is("Year of the survey"),
        Column("adults", float, "The estimate", "fish"),
        Column("cv", float, "Its coefficient of variation"),
        Column("expected", float, "What the lake's other estimates, and lakes like it, suggest for that year", "fish"),
        Column("contradicted", bool, "It is so far from that as to count for under half, were it not the newest"),
        Column("weight", float, "1, or less where the other estimates contradict it. The newest always has 1"),
        Column("variance", float, "The variance of its ln beyond the model's noise, from its CV and its weight"),
    ],
    ahead=True,
)
MODELS = Table(
    "forecast_models",
    "The fitted models of the outlook, each of the ln of its quantity",
    ("quantity", "term"),
    [
        Column(
            "quantity", str, "What is forecast. Where some lakes have codes, the rest have `uncoded_density_per_ha`"
        ),
        Column("term", str, "A slope, a standard deviation, or the memory of a lake's drift in years"),
        Column("value", float, "Its value"),
        Column("lake_years", int, "Lake-years that it was fitted to"),
    ],
)
SPREADS = Table(
    "forecast_spreads",
    "The spreads of the models of adults per ha, for the spring that is forecast and the one before",
    ("year", "quantity"),
    [
        _SPRING,
        MODELS["quantity"],
        Column("lake", float, "Standard deviation of a lake's lasting effect"),
        Column("drift", float, "That of a lake's drift"),
        Column("memory", float, "Years in which that drift fades to 1/e", "years"),
        Column("region", float, "Standard deviation of the bend in the region's level"),
        Column("noise", float, "That of one estimate"),
        Column("spring", float, "That of one spring's luck"),
        Column("trend", float, "That of the region's yearly trend"),
    ],
    ahead=True,
)
AGE0_CATCHES = Table(
    "age0_catches",
    "The autumn age-0 catch of each lake-year",
    LAKE_YEAR,
    [WBIC, YEAR.meaning_is("Year of the survey"), _PER_MILE],
)
SURVEY_PLAN = Table(
    "survey_plan",
    "Lakes ranked by what a survey next year would settle. It adds to the agency's random sample of lakes, which "
    "trends need, and does not replace it",
    ("rank",),
    [
        Column("rank", int, "Place among all lakes"),
        WBIC,
        LAKE,
        COUNTY,
        _SPRING.meaning_is("The year of the survey"),
        Column("survey", str, "The one that would settle most: estimate, ages or creel"),
        Column("settles_kg", float, "Production that all three would keep from being misjudged", "kg"),
        Column("estimate_kg", float, "The part from a population estimate, which narrows the advice", "kg"),
        Column("ages_kg", float, "The part from ageing fish, likewise", "kg"),
        Column("creel_kg", float, "The part from a creel, which resolves the verdict", "kg"),
        *OUTLOOK.pick("production_kg", "estimate_year"),
    ],
    headline=True,
    ahead=True,
)
