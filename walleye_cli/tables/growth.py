"""The tables of the growth method."""

from walleye_cli.schema import LAKE, LAKE_YEAR, WBIC, YEAR, Column, Table
from walleye_cli.tables.columns import AGE, BIN, LENGTH

_SEX = Column("sex", str, "F or M")
_FROM = Column(
    "growth_from", str, "The nearest aged fish: lake_year, lake or region. All three count, the nearest most"
)

CURVES = Table(
    "growth_curves",
    "The growth curves of each lake-year with a spring survey or aged fish",
    LAKE_YEAR,
    [
        WBIC,
        YEAR,
        *(
            Column(f"{sex}_{age}_mm", float, f"Mean length of a {sex} of age {age}", "mm")
            for sex in ("female", "male")
            for age in (4, 10)
        ),
        Column("length_cv", float, "Spread of length among fish of one age and sex"),
        Column("curve_error", float, "Standard error of ln P from the error of the curves"),
        Column("fish_aged", int, "Fish of age 3 or more aged in this lake-year", "fish"),
        Column("lake_fish_aged", int, "Those of all the lake's years", "fish"),
        _FROM,
        Column("ages_sexed", bool, "Some aged fish in the region have a sex"),
    ],
)
BY_SEX = Table(
    "growth_by_sex",
    "Mean length at age in spring, from the growth curves. Ages are as read",
    (*LAKE_YEAR, "sex", "age"),
    [
        WBIC,
        LAKE,
        YEAR,
        _SEX,
        AGE,
        LENGTH.meaning_is("Mean length"),
        Column("length_se_mm", float, "Its standard error", "mm"),
        Column("fish_aged", int, "Fish of this sex and age that were aged in this lake-year", "fish"),
        _FROM,
    ],
    headline=True,
)
BY_LENGTH = Table(
    "production_by_length",
    "The working of the growth method: the sampled adults, and what each will gain",
    (*LAKE_YEAR, "sex", "length_bin_mm"),
    [
        WBIC,
        YEAR,
        _SEX,
        BIN,
        Column("adults_sampled", float, "Sampled adults; the unsexed are shared by length", "fish"),
        LENGTH.meaning_is("The length of a fish of their mean weight"),
        Column("mean_weight_kg", float, "Their mean weight", "kg"),
        Column("increment_mm", float, "Expected growth in a year", "mm"),
        Column("gain_kg", float, "The weight that one gains if it lives through the year", "kg"),
    ],
)
