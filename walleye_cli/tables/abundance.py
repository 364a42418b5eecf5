"""The population estimates."""

from walleye_cli.schema import FLAGS, LAKE_YEAR, REASON, WBIC, YEAR, Column, Table
from walleye_cli.tables.columns import ADULTS

ABUNDANCE = Table(
    "abundance",
    "The adult estimate that is used, beside the supplied and the computed one",
    LAKE_YEAR,
    [
        WBIC,
        YEAR,
        ADULTS,
        Column("adults_se", float, "Its standard error", "fish"),
        Column("adults_low", float, "Lower end of its 95% log-normal interval", "fish"),
        Column("adults_high", float, "Upper end of that interval", "fish"),
        Column("source", str, "supplied or computed"),
        Column("supplied", float, "The agency's estimate", "fish"),
        Column("supplied_se", float, "Its standard error", "fish"),
        Column("computed", float, "The sum of Chapman estimates", "fish"),
        Column("computed_se", float, "Its standard error", "fish"),
        REASON,
        FLAGS,
    ],
)
CLASSES = Table(
    "abundance_classes",
    "Estimates by length class, after thin classes are joined",
    (*LAKE_YEAR, "order"),
    [
        WBIC,
        YEAR,
        Column("order", int, "1 for the shortest class"),
        Column("length_class", str, "The class, or the classes joined", worded=True),
        Column(
            "marked",
            float,
            "Fish marked, M; for Schnabel, the marks at large averaged over the fish examined",
            "fish",
        ),
        Column("examined", float, "Examined in the first run, n", "fish"),
        Column("recaptured", float, "Marked among those, m", "fish"),
        Column("removed", float, "Speared between marking and recapture; added back to N", "fish"),
        Column("removed_marked", float, "Marked among those; taken out of M", "fish"),
        Column("estimate", float, "The estimate, N", "fish"),
        Column("variance", float, "Its variance"),
        Column("estimator", str, "Chapman, or Schnabel where the marks at large grow from sample to sample"),
    ],
)
