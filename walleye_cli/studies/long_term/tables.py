"""The tables of the long_term study."""

from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.studies.long_term.model import GROUPS
from walleye_cli.tables.columns import AGE, BIOMASS, LINE, P_VALUE, PRODUCTION, STEP, interval_of
from walleye_cli.tables.lake_years import LAKE_YEARS

YEARS = Table(
    "long_term_years",
    "Each year of each long-term lake. B and P include age 0",
    LAKE_YEAR,
    [
        WBIC,
        LAKE,
        YEAR,
        *LAKE_YEARS.pick("area_ha", "adults", "adults_se", "density_per_ha"),
        Column("estimator", str, "supplied, Bailey or Chapman"),
        Column("age0_population", float, "Age-0 fish in autumn: supplied, or by Schnabel", "fish"),
        Column("age0_per_ha", float, "Their density", "fish/ha"),
        BIOMASS,
        PRODUCTION,
        *(
            Column(name, float, f"Production of ages {ages}, by default", "kg/ha/year")
            for name, ages in zip(GROUPS, ("0 to 3", "4 to 6", "7 and over"), strict=True)
        ),
        LAKE_YEARS["p_over_b"],
        Column("juvenile_growth", float, "G from age 0 to the first adult age; null under a size limit"),
        Column("harvest_kg_ha", float, "Weight of the harvest of all fisheries", "kg/ha/year"),
        Column("exploitation_by_number", float, "Ei: adults harvested over adults", "%"),
        Column("exploitation_by_production", float, "Ep: the harvest's weight over production", "%"),
        REASON,
        FLAGS,
    ],
    headline=True,
)
BY_AGE = Table(
    "long_term_by_age",
    "The table by age, as in Table 1 of Rypel et al. 2015",
    (*LAKE_YEAR, "age"),
    [WBIC, YEAR, AGE, *STEP],
    headline=True,
)

_RESPONSE = Column("response", str, "A column of `long_term_years`")
_PREDICTOR = Column(
    "predictor", str, "The column that it is set against; `previous_exploitation` is the Ei of the year before"
)
_YEARS = Column("years", int, "Years used")
_CLASS = Column("exploitation_class", str, "Range of Ep, in percent")
_ADJUSTED = Column("adjusted_p_value", float, "The p-value when successive years that are alike count as fewer")
_BREAK = Column("breakpoint", float, "Where the two lines meet; its interval is 95%", "%")
_ALL_TAKEN = Column("all_production_taken_at", float, "The Ei at which Ep is 100%; its interval is 95%", "%")

LIMIT = Table(
    "long_term_limit",
    "The exploitation by number that takes all production",
    ("wbic",),
    [
        WBIC,
        _ALL_TAKEN,
        *interval_of(_ALL_TAKEN),
        Column("wider_low", float, "Lower end of a 95% interval that allows for runs and uneven scatter", "%"),
        Column("wider_high", float, "Upper end of that interval", "%"),
        FLAGS,
    ],
    headline=True,
)
RELATIONS = Table(
    "long_term_relations",
    "Regressions and Pearson correlations",
    ("wbic", "response", "predictor", "period"),
    [
        WBIC,
        _RESPONSE,
        _PREDICTOR,
        Column("period", str, "all, or before or after the change of regulation"),
        *LINE,
        _ADJUSTED,
    ],
    headline=True,
)
BREAKPOINTS = Table(
    "long_term_breakpoints",
    "Two joined lines in place of one",
    ("wbic", "response", "predictor"),
    [
        WBIC,
        _RESPONSE,
        _PREDICTOR,
        _YEARS,
        _BREAK,
        *interval_of(_BREAK),
        Column("value_at_breakpoint", float, "The response there"),
        Column("slope_before", float, "Slope below it"),
        Column("slope_after", float, "Slope above it"),
        P_VALUE.meaning_is("Chance of so clear a break when one line is true"),
    ],
    headline=True,
)
CLASSES = Table(
    "long_term_classes",
    "Biomass, production and P/B by class of exploitation",
    ("wbic", "response", "order"),
    [
        WBIC,
        _RESPONSE,
        Column("order", int, "1 for the lightest exploitation"),
        _CLASS,
        _YEARS,
        Column("mean", float, "Mean of the response"),
        Column("se", float, "Its standard error"),
        Column("letters", str, "Classes that share a letter do not differ by Tukey's test"),
        Column("anova_f", float, "F of the one-way ANOVA over the classes"),
        P_VALUE.meaning_is("Its p-value"),
    ],
    headline=True,
)
TUKEY = Table(
    "long_term_tukey",
    "Tukey's test of each pair of classes",
    ("wbic", "response", "exploitation_class", "other_class"),
    [
        WBIC,
        _RESPONSE,
        _CLASS,
        Column("other_class", str, "The class compared"),
        Column("difference", float, "Other minus first"),
        P_VALUE,
    ],
    headline=True,
)
SERIES = Table(
    "long_term_series",
    "Series with missing years interpolated, and their moving means",
    ("wbic", "response", "year"),
    [
        WBIC,
        _RESPONSE,
        YEAR,
        Column("value", float, "The response"),
        Column("interpolated", bool, "The year had no value of its own"),
        Column("moving_mean", float, "Mean of this year and those before it (eight in all)"),
    ],
    headline=True,
)
AUTOCORRELATION = Table(
    "long_term_autocorrelation",
    "Autocorrelation of those series, without the interpolated years",
    ("wbic", "response", "lag"),
    [
        WBIC,
        _RESPONSE,
        Column("lag", int, "Lag", "years"),
        Column("autocorrelation", float, "Correlation at this lag"),
        Column("ljung_box", float, "Ljung-Box statistic of all lags up to this one"),
        P_VALUE.meaning_is("Its p-value"),
    ],
    headline=True,
)
