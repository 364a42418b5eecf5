"""What a column can be: its spellings, units and possible values. The columns that any kind may have."""

import datetime
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from walleye_cli.ingest import vocabulary
from walleye_cli.ingest.columns import cells
from walleye_cli.ingest.columns.cells import Style, word, words
from walleye_cli.ingest.formats import limits
from walleye_cli.recruitment_codes import Code
from walleye_cli.schema import WBIC, YEAR, Column
from walleye_cli.units import (
    FREEZING_FAHRENHEIT,
    GRAMS_PER_KG,
    GRAMS_PER_OUNCE,
    GRAMS_PER_POUND,
    HA_PER_ACRE,
    HA_PER_KM2,
    HA_PER_M2,
    M_PER_FOOT,
    MM_PER_CM,
    MM_PER_INCH,
)

Parser = Callable[[str, Style], Any]

UNIT_SPELLINGS = {
    "mm": "mm millimeters millimetres",
    "cm": "cm centimeters centimetres",
    "in": "in inch inches",
    "g": "g gr gram grams",
    "kg": "kg kgs kilograms",
    "lb": "lb lbs pounds",
    "oz": "oz ounces",
    "ha": "ha hectares",
    "acres": "acres acre ac",
    "m2": "m2 sqm squaremeters squaremetres",
    "km2": "km2 sqkm",
    "m": "m meters metres",
    "ft": "ft feet",
    "c": "c celsius degc",
    "f": "f fahrenheit degf",
    "miles": "miles mi",
    "km": "km kilometers",
}
# The size of each unit that a file may use, in the first, which is ours.
LENGTH_UNITS = {"mm": 1.0, "cm": MM_PER_CM, "in": MM_PER_INCH}
WEIGHT_UNITS = {"g": 1.0, "kg": GRAMS_PER_KG, "lb": GRAMS_PER_POUND, "oz": GRAMS_PER_OUNCE}
AREA_UNITS = {"ha": 1.0, "acres": HA_PER_ACRE, "m2": HA_PER_M2, "km2": HA_PER_KM2}
DEPTH_UNITS = {"m": 1.0, "ft": M_PER_FOOT}


@dataclass(frozen=True)
class Field:
    """One thing that a column can hold, such as a length.

    - `column`: its name, type, meaning and unit in our tables.
    - `parse`: makes a value of one cell's text, or raises ValueError.
    - `units`: the size of each unit in ours. The name then ends in a unit, and a unit follows each spelling.
    - `low`, `high`: the possible range, in our unit.
    - `telling`: a blank means something (a blank count is 1), so an unreadable cell is never taken for a blank.
    - `free`: it is free text, so a word such as Total is a value, and not the label of a totals row.
    - `only_with_unit`: results can do without it, so a header with no unit is left unread, and is no error.
    - `coded_as`: the name of its list of codes in the vocabulary, if that is not its own.
    - `code_table`: its codes with their meanings, if they are not in the vocabulary.
    """

    column: Column
    parse: Parser
    units: Mapping[str, float] = field(default_factory=dict)
    low: float | None = None
    high: float | None = None
    telling: bool = False
    free: bool = False
    only_with_unit: bool = False
    coded_as: str = ""
    code_table: Sequence[Code] = ()

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def spellings(self) -> list[str]:
        """Its other headers, from the vocabulary."""
        return vocabulary.spellings(self.name)

    @property
    def codes(self) -> Mapping[str, str]:
        """Our word for each of its listed codes."""
        if self.code_table:
            return {word(spelling): row.code for row in self.code_table for spelling in (row.code, *row.also)}
        return vocabulary.codes(self.coded_as or self.name)

    @property
    def stem(self) -> str:
        """The name without its unit: length, for length_mm."""
        return self.name.rpartition("_")[0] if self.units else self.name

    @property
    def headers(self) -> list[str]:
        """Our own headers for it."""
        return [f"{self.stem}_{unit}" for unit in self.units] or [self.name]

    def convert(self, value: float, unit: str) -> float:
        """A value written in `unit`, in our own unit for the field."""
        zero = FREEZING_FAHRENHEIT if unit == "f" else 0
        return (value - zero) * self.units[unit]

    def unit_spelled(self, text: str) -> str | None:
        return next((unit for unit in self.units if cells.squash(text) in UNIT_SPELLINGS[unit].split()), None)


@dataclass(frozen=True)
class Heading:
    """What a header means. Of two headers for one field, the lower `rank` is read first."""

    field: Field
    unit: str | None = None
    rank: int = 0

    @property
    def name(self) -> str:
        return f"{self.field.stem}_{self.unit}" if self.unit else self.field.stem


@dataclass(frozen=True)
class Source:
    """A column of the sheet and what it was taken for. `units_at` is the index of a column with each row's unit."""

    index: int
    header: str
    heading: Heading
    units_at: int | None = None


def text(cell: str, _: Style) -> str:
    return cell


def label(cell: str, style: Style) -> str:
    """An identifier is the same after a spreadsheet has made a number of it."""
    return f"{cells.number(cell, style):.15g}" if style.decimal in cells.decimal_marks(cell) else cell


def code(cell: str, _: Style) -> str | None:
    """A label in which case and punctuation do not matter."""
    return word(cell) or None


def one_of(groups: Mapping[Any, str], expected: str) -> Parser:
    """A parser of codes. `groups` has each meaning and its spellings; `expected` ends the error "is not ..."."""
    known = words({meaning: spellings.split() for meaning, spellings in groups.items()})

    def parse(cell: str, _: Style) -> Any:
        if word(cell) not in known:
            raise ValueError(f"is not {expected}")
        return known[word(cell)]

    return parse


def either(first: str, second: str) -> Parser:
    """A parser of two words of our own, whose other codes are all in the vocabulary."""
    return one_of({first: first, second: second}, f"{first} or {second}")


def worded(patterns: Mapping[Any, str], expected: str) -> Parser:
    """A parser that gives the first meaning whose pattern matches the whole cell, ignoring case and punctuation."""

    def parse(cell: str, _: Style) -> Any:
        for meaning, pattern in patterns.items():
            if re.fullmatch(pattern, word(cell)):
                return meaning
        raise ValueError(f"is not {expected}")

    return parse


YES, NO = "y|yes|t|true|1|x", "n|no|f|false|0"
UNKNOWN = "u|unk|unknown|notrecorded|"


def yes_no(yes: str = YES, no: str = NO) -> Parser:
    return worded({None: UNKNOWN, False: f"{NO}|{no}", True: f"{YES}|{yes}"}, "yes or no")


def fraction(cell: str, style: Style) -> float:
    return cells.number(cell.removesuffix("%").strip(), style) / (100 if cell.endswith("%") else 1)


def define(name: str, kind: type, meaning: str, parse: Parser, **more: Any) -> Field:
    """A field of type `kind`. `more` takes a `unit`, and the other attributes of `Field`."""
    unit = more.pop("unit", next(iter(more.get("units", {})), ""))
    return Field(Column(name, kind, meaning, unit), parse, **more)


def amount(name: str, meaning: str, high: float | None = None, **more: Any) -> Field:
    """A field for a number that is not negative."""
    return define(name, float, meaning, cells.number, **{"low": 0, "high": high, **more})


def fish_amount(name: str, meaning: str, **more: Any) -> Field:
    """A field for a number of fish that need not be whole, such as an estimate."""
    return amount(name, meaning, limits.FISH_PER_LAKE, unit="fish", **more)


def tally(name: str, meaning: str, high: int = limits.FISH_PER_LAKE, **more: Any) -> Field:
    """A field for a whole count."""
    return define(name, int, meaning, cells.whole, low=0, high=high, **more)


_season = worded(
    {4: ".*spring.*", 10: ".*(fall|autumn).*", 7: ".*summer.*", 1: ".*winter.*"}, "spring, summer, fall or winter"
)
_run = one_of(
    {n: f"{n} run{n} r{n}" for n in range(5, 61)}
    | {n: f"{n} run{n} r{n} {name}" for n, name in enumerate(["first 1st", "second 2nd", "third", "4th"], 1)}
    | {None: "0"},
    "a run number such as 1 or 2",
)
WEEKDAY, WEEKEND = "weekdays?|wd|wkday|midweek", "weekends?(or|and)?(holidays?)?|weh?|wkend|holiday"

CHAIN = define("chain", str, "The chain that the lake is in", text, free=True)
# A question's answers hold for a whole file, so they speak only of a survey that is alone in its chain and year.
CHAIN_IF_ALONE, LAKE_IF_ALONE = "chain if alone", "lake if alone"
_COVERS = {
    None: UNKNOWN,
    CHAIN_IF_ALONE: "chainifalone",
    LAKE_IF_ALONE: "lakeifalone",
    "lake": f"{NO}|(this|own|one)?lake(only|alone)?|member",
    "chain": f"{YES}|.*chain.*|whole|all",
}

PLACE = ("wbic", "name", "county", "year", "month", "day", "date", "fishery")
COMMON = (
    Field(WBIC, cells.identifier),
    Field(YEAR, cells.year),
    define("season", int, "Season of a survey, such as Spring, where there is no date", _season),
    define("date", datetime.date, "Date", cells.date),
    define("month", int, "Month", cells.month),
    define("day", int, "Day of the month; with year and month it makes a date", cells.whole, low=1, high=31),
    define("day_type", str, "weekday or weekend",
           worded({"weekday": WEEKDAY, "weekend": WEEKEND}, "weekday or weekend")),
    define("time", float, "Time of day", cells.clock, unit="h"),
    define("name", str, "Lake name", text, free=True),
    define("county", str, "County", text, free=True),
    define("species", str, "Species", text, telling=True),
    define("survey", str, "The agency's survey number", label, free=True),
    define("covers", str, "chain or lake: what a survey filed under one lake of a chain is of",
           worded(_COVERS, "chain or lake")),
    define("notes", str, "Notes", text, free=True),
    define("run", int, "Electrofishing run", _run),
    define("fishery", str, "angling or tribal", either("angling", "tribal")),
    define("hours", float, "Hours fished", cells.duration, low=0, high=1e8, unit="h"),
    fish_amount("caught", "Fish caught, kept or not"),
    tally("kept", "Fish kept",
          limits.FISH_PER_ROW, telling=True),
    define("fate", str, "kept or released", either("kept", "released"), telling=True),
    amount("area_ha", "Surface area", 1e7, units=AREA_UNITS),
    amount("length_mm", "Total length, or the lower edge of a bin",
           units=LENGTH_UNITS),
    tally("count", "Fish that the row stands for",
          limits.FISH_PER_ROW, telling=True),
    define("fish_id", str, "The fish's own number, so that a fish listed twice counts once", label),
)  # fmt: skip
