"""The harvests that people adopted."""

from walleye_cli.ingest.columns.fields import define, tally, text
from walleye_cli.ingest.kind import Kind

KINDS = (
    Kind(
        "adopted_harvests",
        "The harvests of adults that people adopted. They change no estimate, and are not the legal safe harvest",
        "a lake's season",
        needs="year adopted_fish",
        may_have="adopted_reason recommended_fish",
        vocabulary=(
            tally("adopted_fish", "The harvest of adults that was adopted, for both fisheries together"),
            define("adopted_reason", str, "Why", text, free=True),
            tally("recommended_fish", "The recommendation at the time"),
        ),
        descriptive=True,
        shown_only=True,
    ),
)
