"""The verdict of each lake-year."""

from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.tables.columns import (
    ADULTS,
    AREA,
    BIOMASS,
    EFFORT,
    KEY_LEVEL,
    OTHER_PRODUCTION,
    PRODUCTION,
    REGRESSION_LEVEL,
    YIELD,
)

QUADRANT = Column("quadrant", str, "red, orange, yellow or green; null without a Y/P")
LAKE_YEARS = Table(
    "lake_years",
    "Every lake-year with a population estimate, spring survey or harvest, estimated or not",
    LAKE_YEAR,
    [
        WBIC,
        LAKE,
        YEAR,
        AREA,
        ADULTS,
        Column("adults_se", float, "Its standard error", "fish"),
        Column("density_per_ha", float, "Adults per hectare", "fish/ha"),
        Column("fish_sampled", int, "Fish in the spring length frequency", "fish"),
        KEY_LEVEL,
        REGRESSION_LEVEL,
        BIOMASS,
        PRODUCTION,
        Column("p_over_b", float, "Turnover, P/B", "1/year"),
        Column("replacement_years", float, "Time to replace the biomass, B/P", "years"),
        Column("angling_yield_kg_ha", float, "Angling yield; null with no creel", "kg/ha/year"),
        Column("tribal_yield_kg_ha", float, "Tribal yield; null with no spearing data", "kg/ha/year"),
        YIELD.meaning_is("Yield of both fisheries, Y; a flagged lower bound with a partial creel"),
        Column("y_over_p", float, "Yield over production; null unless the whole harvest is known"),
        Column("y_over_p_minimum", float, "The known yield over production, where `y_over_p` is null"),
        Column("exploitation_rate", float, "Harvested fish of adult length over adults"),
        Column("overharvested", bool, "Y/P, or its minimum, is above the threshold; null when unknown"),
        Column("over_numeric_limit", bool, "`adult_exploitation_rate`, or its minimum, is above the limit"),
        QUADRANT,
        REASON,
        FLAGS,
        Column("method", str, "The method behind B, P and Y: published or growth"),
        OTHER_PRODUCTION,
        Column("other_y_over_p", float, "Y/P by the other method"),
        Column("unsettled", bool, "The two methods fall on different sides of the threshold; null without both"),
        Column("why_unsettled", str, "Why they differ"),
        *(
            Column(f"{fishery}_exploitation_rate", float, f"The {fishery} part of `exploitation_rate`, if fully known")
            for fishery in ("angling", "tribal")
        ),
        *EFFORT,
    ],
    headline=True,
).followed_by(
    Column(
        "adult_exploitation_rate",
        float,
        "Adults harvested over adults, which the numeric limit judges. It counts short mature fish too",
    )
)
