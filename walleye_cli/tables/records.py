"""The records to look at."""

from walleye_cli.schema import LAKE, WBIC, YEAR, Column, Table

RECORDS_TO_CHECK = Table(
    "records_to_check",
    "Records that may be slips or that a verdict hangs on, those that move a verdict most coming first",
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
            "It could change an answer: turn a verdict, or move a Y/P or the lake's newest estimate by over "
            "10%. Of two figures that cast doubt only on each other, true for one",
        ),
    ],
    headline=True,
)
