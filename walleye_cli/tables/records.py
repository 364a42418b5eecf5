"""The records to look at."""

from walleye_cli.schema import LAKE, REASON, WBIC, YEAR, Column, Table

RECORDS_TO_CHECK = Table(
    "records_to_check",
    "Records that may be slips, or that an answer hangs on: those of the selected year, and those of any year that "
    "move the harvest plan",
    ("rank",),
    [
        Column("rank", int, "Place in the list for the whole folder"),
        WBIC,
        LAKE,
        YEAR,
        Column("problem", str, "What was found, and what was expected", worded=True),
        Column("file", str, "File of the record; null for a figure that many records make"),
        Column("row", int, "Its row, or that of the first or largest of several"),
        Column("column", str, "Header of the column, where one is at fault"),
        Column("value", float, "The value in doubt, in metric units"),
        Column("expected", float, "A usual value in its place"),
        Column("used", bool, "The record was used; false when it was set aside"),
        Column("y_over_p", float, "The lake-year's Y/P, or its minimum"),
        Column("y_over_p_without", float, "Roughly what it would be without the record, or with the expected value"),
        Column("turns_verdict", bool, "Those two are on different sides of the threshold"),
        Column("code", str, "The code of the problem, as `[[confirm]]` takes it"),
        Column("confirmed", str, "The reason given in `[[confirm]]`; such a record raises no flag"),
        Column(
            "matters",
            bool,
            "It could change an answer: turn a verdict, move a Y/P by over 10%, or move the plan. Of two figures "
            "that cast doubt only on each other, it may be true for just one",
        ),
        Column("moves_plan", bool, "It could change the lake's condition, or its recommended harvest by over 5%"),
    ],
    headline=True,
    revised=True,
    of_every_year="moves_plan",
)
DOUBTS = Table(
    "doubts",
    "Each doubt about a figure that the forecast uses",
    (),
    [
        WBIC,
        YEAR.meaning_is("Year of the record; null for every year"),
        Column("figure", str, "What it bears on: adults, gain_kg, mean_fish_kg, age0_per_mile or area_ha"),
        Column("factor", float, "What that figure may have to be multiplied by; null where the figure may be missing"),
        Column("other_value", bool, "The factor is that of a named other value. Else it is a guess, either way"),
        REASON.meaning_is("The doubt"),
        RECORDS_TO_CHECK["rank"].meaning_is("Its rank in the stage's `records_to_check`, if it is there"),
        *RECORDS_TO_CHECK.pick("file", "row", "value", "expected"),
    ],
)
PLAN_DOUBTS = Table(
    "plan_doubts",
    "The doubts that could change a lake's condition, or its recommended harvest by over 5%",
    (),
    [
        *DOUBTS.columns,
        Column("other_fish", int, "The recommended harvest with the other value, where one is named", "fish"),
        Column("other_condition", str, "The condition with that value"),
    ],
    ahead=True,
)
