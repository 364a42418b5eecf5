"""Timestamps in UTC, as tablets store them. In the evening they bear the next day's date."""

import datetime
import re
from zoneinfo import ZoneInfo

from walleye_cli.ingest.columns.fields import Source
from walleye_cli.ingest.questions import Answer, OpenPoint

_STAMP = re.compile(
    r"(?i)(\d{4})[-/](\d\d)[-/](\d\d)[ t](\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(?:z|utc|gmt|\+00:?0?0?)"
)
_ZONES = {"Central": "America/Chicago", "Eastern": "America/New_York", "Mountain": "America/Denver"}
_SAMPLES = 3
SEEN = "is marked as UTC, where an evening has the next day's date"


def _moment(cell: str) -> datetime.datetime | None:
    if not (parts := _STAMP.fullmatch(cell)):
        return None
    try:
        moment = datetime.datetime.fromisoformat("{}-{}-{} {:0>2}:{}:{}+00:00".format(*parts.groups("00")))
    except ValueError:
        return None
    return moment if moment.year > 1904 else None  # A spreadsheet gives a bare time a date before this.


def _stamps(values: list[str]) -> dict[str, datetime.datetime]:
    """The values that are in UTC. None is if all are at midnight, for that is how R writes a plain date."""
    found = {value: moment for value in values if (moment := _moment(value))}
    return found if any(moment.time() != datetime.time() for moment in found.values()) else {}


def at_the_lake(values: list[str], zone: str) -> list[str]:
    """The values, with each one that is in UTC rewritten as the time in `zone`."""
    local = {
        value: f"{moment.astimezone(ZoneInfo(zone)):%Y-%m-%d %H:%M:%S}" for value, moment in _stamps(values).items()
    }
    return [local.get(value, value) for value in values]


def open_point(source: Source, values: list[str]) -> tuple[OpenPoint, set[str]] | None:
    """The question, and the values that have another date in Wisconsin, if there are any."""
    central = ZoneInfo(_ZONES["Central"])
    moved = [value for value, moment in _stamps(values).items() if moment.astimezone(central).date() != moment.date()]
    if not moved:
        return None
    answers = [
        Answer("The times are already the lake's", {"time_zone": "UTC"}),
        *(
            Answer(f"They are UTC, and the lake is on {name} time", {"time_zone": zone})
            for name, zone in _ZONES.items()
        ),
    ]
    meanwhile = f"{SEEN}. For now: the dates are read as written"
    point = OpenPoint("design", source.header, meanwhile, answers, answers[1], moved[:_SAMPLES])
    return point, set(moved)
