"""The tables of the habitat study."""

from walleye_cli.ingest.kinds import FIELDS
from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.tables.columns import NOT_LEGAL, interval_of

SHARES = [
    Column("thermal", float, "Share of the bottom at a good temperature"),
    Column("optical", float, "Share of the bottom in good light, averaged over all 24 hours"),
    Column("thermal_optical", float, "Share that has both"),
]
DAILY = Table(
    "habitat_daily",
    "Habitat on each day; null in too long a gap",
    ("wbic", "date"),
    [
        WBIC,
        YEAR.meaning_is("Calendar year"),
        FIELDS["date"].column,
        FIELDS["secchi_m"].column,
        *SHARES,
        Column("temperature_gap", bool, "The day lies in a long gap between profiles"),
        Column("secchi_gap", bool, "The day lies in a long gap between Secchi readings"),
        Column("temperature_filled", bool, "The temperature is the lake's mean for that day of the year"),
    ],
    headline=True,
)
HABITAT_YEARS = Table(
    "habitat_years",
    "Habitat averaged over each year, and over three",
    LAKE_YEAR,
    [
        WBIC,
        LAKE,
        YEAR.meaning_is("Calendar year"),
        *SHARES,
        *(
            Column(f"{share.name}_mean", float, f"Mean of `{share.name}` in this year and the two before")
            for share in SHARES
        ),
        Column("source", str, "Of `thermal_optical`: supplied or computed"),
        REASON,
        FLAGS,
        Column(
            "filled_share", float, "Share of the days whose temperature is the lake's mean for that day of the year"
        ),
    ],
    headline=True,
)

_HABITAT = Column("habitat", float, "H: the three-year mean of thermal-optical habitat")
HARVEST = Column(
    "safe_harvest",
    float,
    "Largest total kill that has an equilibrium; only a stock at `safe_population` or above can bear it",
    "fish/year",
)
POPULATION = Column("safe_population", float, "The population that bears it", "fish")
_EDGE = (HARVEST, *interval_of(HARVEST), POPULATION, *interval_of(POPULATION))
LIMIT = Column(
    "kill_limit", float, "Kill that this stock can bear: `safe_harvest`, or if depleted its surplus", "fish/year"
)
_AT_STOCK = (LIMIT, *interval_of(LIMIT), Column("depleted", bool, "The population is below `safe_population`"))
TERMS = [
    Column("b1", float, "Coefficient of x"),
    Column("b2", float, "Coefficient of -x^2/H"),
    Column("b3", float, "Coefficient of -Px"),
]

MODELS = Table(
    "population_models",
    "The population model with and without predators, and with habitat held constant; x is in fish",
    ("wbic", "model"),
    [
        WBIC,
        Column("model", str, "no_predators, predators, constant_habitat or constant_habitat_predators"),
        Column("chosen", bool, "It gives the estimates"),
        Column("years", int, "Year-to-year steps fitted"),
        *(part for term in TERMS for part in (term, *interval_of(term))),
        Column("sigma", float, "Standard deviation of the yearly error"),
        Column("log_likelihood", float, "Maximum log-likelihood"),
        Column("aic", float, "AIC"),
        Column("aic_over_no_predators", float, "AIC less that of `no_predators`, on the same years"),
        Column("shapiro_p", float, "Shapiro-Wilk p-value of the residuals"),
        Column("lag_1_autocorrelation", float, "Correlation of successive residuals"),
        Column("ljung_box_p", float, "Ljung-Box p-value of the residuals, to lag 5"),
    ],
    headline=True,
)
CURVE = Table(
    "safe_operating_space",
    "The edge of the safe operating space against habitat, with predators at their mean",
    ("wbic", "habitat"),
    [WBIC, _HABITAT, *_EDGE],
    headline=True,
)
HARVEST_YEARS = Table(
    "safe_harvest_years",
    "Each year's kill against what its stock and habitat could bear",
    LAKE_YEAR,
    [
        WBIC,
        YEAR,
        _HABITAT,
        FIELDS["population"].column,
        FIELDS["total_kill"].column,
        FIELDS["predators"].column,
        *_EDGE,
        Column(
            "standing",
            str,
            "The kill is clearly over, over, under or clearly under `kill_limit`; clearly means outside its interval",
        ),
        Column("next_year_change", float, "Change in the population by the next year", "fish"),
        Column("residual", float, "The chosen model's error in that step"),
        *_AT_STOCK,
    ],
    headline=True,
)
LATEST = Table(
    "safe_harvest",
    f"The kill that the latest habitat, stock and predators allow. {NOT_LEGAL}",
    ("wbic",),
    [
        WBIC,
        YEAR.meaning_is("Last year of that habitat"),
        _HABITAT,
        *_EDGE,
        FIELDS["population"].column,
        Column("population_year", int, "Year of that population, the latest known"),
        *_AT_STOCK,
    ],
    headline=True,
)
