"""The vocabulary: each column that we know, its spellings, its units and its possible values."""

import datetime
import functools
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from walleye_cli.ingest import cells, limits
from walleye_cli.ingest.cells import Style, squash, word, words
from walleye_cli.schema import WBIC, YEAR, Column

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
    "m": "m meters metres",
    "ft": "ft feet",
    "c": "c celsius degc",
    "f": "f fahrenheit degf",
    "miles": "miles mi",
    "km": "km kilometers",
}
LENGTH_UNITS = {"mm": 1.0, "cm": 10.0, "in": 25.4}
WEIGHT_UNITS = {"g": 1.0, "kg": 1000.0, "lb": 453.59237, "oz": 28.349523125}
HA_PER_ACRE = 0.40468564224
AREA_UNITS = {"ha": 1.0, "acres": HA_PER_ACRE}
DEPTH_UNITS = {"m": 1.0, "ft": 0.3048}


@dataclass(frozen=True)
class Field:
    """With `units`, the name's last part is a unit, and `spellings` are stems that a unit follows."""

    column: Column
    parse: Parser
    spellings: str = ""
    units: Mapping[str, float] = field(default_factory=dict)
    low: float | None = None
    high: float | None = None

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def stem(self) -> str:
        return self.name.rpartition("_")[0] if self.units else self.name

    @property
    def headers(self) -> list[str]:
        """Our own headers for it."""
        return [f"{self.stem}_{unit}" for unit in self.units] or [self.name]

    def convert(self, value: float, unit: str) -> float:
        return (value - 32 * (unit == "f")) * self.units[unit]


@dataclass(frozen=True)
class Heading:
    """What a header means. Of two headers for one field, the lower `rank` is read first."""

    field: Field
    unit: str | None = None
    rank: int = 0

    @property
    def name(self) -> str:
        return f"{self.field.stem}_{self.unit}" if self.unit else self.field.stem


def _text(cell: str, _: Style) -> str:
    return cell


def _label(cell: str, style: Style) -> str:
    """An identifier is the same after a spreadsheet has made a number of it."""
    return f"{cells.number(cell, style):.15g}" if style.decimal in cells.decimal_marks(cell) else cell


def _one_of(groups: Mapping[Any, str], expected: str) -> Parser:
    known = words({meaning: spellings.split() for meaning, spellings in groups.items()})

    def parse(cell: str, _: Style) -> Any:
        if word(cell) not in known:
            raise ValueError(f"is not {expected}")
        return known[word(cell)]

    return parse


def _yes_no(yes: str = "", no: str = "") -> Parser:
    groups = {True: f"y yes t true 1 x {yes}", False: f"n no f false 0 {no}", None: "u unknown ?"}
    return _one_of(groups, "yes or no")


def _mark(also_unmarked: str = "") -> Parser:
    """Any clip or tag code is a mark."""
    unmarked = re.compile(f"n|f|0|u|um|nm|nc|false|no.*|un.*{also_unmarked}")

    def parse(cell: str, _: Style) -> bool | None:
        code = word(cell)
        return None if code in ("unknown", "unk", "notchecked", "notexamined", "") else not unmarked.fullmatch(code)

    return parse


def _length_class(cell: str, _: Style) -> str:
    """'12.0 - 14.9 in' and '12-14.9' are one class."""
    text = re.sub(r"(?<=\d)\.0+(?!\d)|\s|(?<=[\d\s+])(in(ch(es)?)?\b\.?|\")", "", cell.lower())
    return (
        re.sub(r"^>=?(.*)", r"\1+", re.sub(r"^under", "<", text)).replace("to", "-")
        if re.search(r"\d", cell)
        else cell.lower()
    )


def _gear(cell: str, _: Style) -> str:
    code = squash(cell)
    if "fyke" in code and "mini" not in code:
        return "fyke"
    by_boat = re.search("boom|electro(fish|shock)|^shock(er|ing)$|^ef$", code)
    if by_boat and not re.search("backpack|stream|barge", code):
        return "electrofishing"
    return " ".join(re.findall(r"[^\W_]+", cell.lower())) or "unknown"


def _fraction(cell: str, style: Style) -> float:
    return cells.number(cell.removesuffix("%").strip(), style) / (100 if cell.endswith("%") else 1)


def _lake_class(cell: str, _: Style) -> str:
    code = squash(cell)
    if code.startswith("simple") or code == "sim":
        return "SIM"
    return _CLASSES.get(code, " ".join(re.findall(r"[^\W_]+", cell.upper())))


_CLASSES = words(
    {
        "C2S": ["Complex Two Story", "Complex 2 Story"],
        "CCC": ["Complex Cool Clear"],
        "CCD": ["Complex Cool Dark"],
        "CR": ["Complex Riverine"],
        "CWC": ["Complex Warm Clear"],
        "CWD": ["Complex Warm Dark"],
    }
)
_sex = _one_of(
    {"M": "m male males", "F": "f female females false", None: "u unk unknown undetermined i immature ?"},
    "M, F or U",
)
_fishery = _one_of(
    {
        "angling": "angling angler anglers sport recreational creel",
        "tribal": "tribal tribe spear spearing speared treaty tribalspearing",
    },
    "angling or tribal",
)
_day_type = _one_of(
    {"weekday": "weekday weekdays wd", "weekend": "weekend weekends we holiday weekendholiday"},
    "weekday or weekend",
)
_recaptured_in = _one_of(
    {"creel": "creel angling", "electrofishing": "electrofishing boomshocker"}, "creel or electrofishing"
)
_fate = _one_of({"kept": "kept k harvested h retained", "released": "released r"}, "kept or released")
_season = _one_of({1: "winter", 4: "spring", 7: "summer", 10: "fall autumn"}, "spring, summer, fall or winter")
_run = _one_of(
    {n: f"{n} run{n} r{n} {name}" for n, name in enumerate(["first 1st", "second 2nd", "third", "4th"], 1)}
    | {n: str(n) for n in range(5, 21)}
    | {None: "0"},
    "a run number such as 1 or 2",
)


def _field(name: str, kind: type, meaning: str, parse: Parser, spellings: str = "", **more: Any) -> Field:
    unit = more.pop("unit", next(iter(more.get("units", {})), ""))
    return Field(Column(name, kind, meaning, unit), parse, spellings, **more)


def _amount(name: str, meaning: str, spellings: str = "", high: float | None = None, **more: Any) -> Field:
    return _field(name, float, meaning, cells.number, spellings, **{"low": 0, "high": high, **more})


def _tally(name: str, meaning: str, spellings: str = "", high: int = limits.FISH_PER_LAKE) -> Field:
    return _field(name, int, meaning, cells.whole, spellings, low=0, high=high)


_ALL: Sequence[Field] = (
    Field(WBIC, cells.identifier, "mwbc wbiccode waterbodyidcode waterbodyid"),
    Field(YEAR, cells.year, "surveyyear sampleyear seasonyear yr season"),
    _field("season", int, "Season of a survey, such as Spring, where there is no date", _season, "surveyseason"),
    _field("date", datetime.date, "Date", cells.date, "sampledate surveydate"),
    _field("name", str, "Lake name", _text, "officialname lakename waterbodyname waterbody lake"),
    _field("county", str, "County", _text, "countyname"),
    _field("species", str, "Species", _text, "speciescode fishspecies speciesname commonname spp"),
    _amount("area_ha", "Surface area", "officialsize size lakearea surfacearea", 1e7, units=AREA_UNITS),
    _field("lake_class", str, "Lake class", _lake_class, "finallakeclass class"),
    _amount("latitude", "Latitude", "lat", 90, low=-90, unit="degrees"),
    _amount("longitude", "Longitude", "long lon lng", 180, low=-180, unit="degrees"),
    _amount("max_depth_m", "Greatest depth", "maximumdepth", 1700, units=DEPTH_UNITS),
    _amount("mean_depth_m", "Mean depth", "averagedepth", 800, units=DEPTH_UNITS),
    _field("gear", str, "fyke, electrofishing or the file's own word", _gear, "grtyshrtname geartype"),
    _amount(
        "length_mm",
        "Total length, or the lower edge of a bin",
        "len tl totallength fishlength lengthlower lowerlength fishlengthorlower",
        units=LENGTH_UNITS,
    ),
    _amount(
        "length_upper_mm",
        "Upper edge of a length bin",
        "upperlength lenupper fishlenupper fishlengthupper",
        units=LENGTH_UNITS,
    ),
    _amount("weight_g", "Weight", "wt mass fishweight", units=WEIGHT_UNITS),
    _tally("count", "Fish that the row stands for", "fishcountamt numberoffish fishcount numberfish nfish "
           "numfish n number quantity qty frequency freq", limits.FISH_PER_ROW),
    _field("sex", str, "M or F; null when unknown", _sex, "sextype gender"),
    _field("age", int, "Age", cells.age, "ageobservedannuli ageyears ageyr ageyrs annuli", low=0, unit="years"),
    _field("mature", bool, "Sexually mature", _yes_no("mature adult", "immature juvenile"), "maturity"),
    _field("mark_given", bool, "Marked on release", _mark()),
    _field("mark_found", bool, "Bore a mark when caught", _mark("|new.*|first.*|initial.*"), "recapture recap"),
    _field("run", int, "Electrofishing run", _run, "runnumber"),
    _tally("marked", "Fish marked (M)", "numbermarked"),
    _tally("examined", "Fish examined for marks (n)", "numberexamined"),
    _tally("recaptured", "Marked fish among those examined (m)", "recaptures numberrecaptured recaps"),
    _field("length_class", str, "Length class, such as 12-14.9", _length_class, "sizeclass"),
    _tally("removed", "Fish speared between marking and recapture"),
    _tally("removed_marked", "Marked fish among those removed", "markedremoved"),
    _amount("adults", "Adult population", "pe populationestimate adultpe", limits.FISH_PER_LAKE, unit="fish"),
    _amount("se", "Standard error", "standarderror stderr", limits.FISH_PER_LAKE, unit="fish"),
    _field("cv", float, "Coefficient of variation", _fraction, "coefficientofvariation", low=0, high=1000),
    _field("notes", str, "Notes", _text, "note comments comment remarks"),
    _field("rejected", bool, "Rejected by the agency", _yes_no("rejected", "accepted")),
    _amount("anglers", "Anglers in one count", "anglercount numberofanglers", 100_000),
    _field("day_hours", float, "Length of the fishing day", cells.duration, low=0.5, high=24, unit="h"),
    _field("time", float, "Time of day", cells.clock, "counttime", unit="h"),
    _field("party_size", int, "Anglers in the party", cells.whole, "numberinparty", low=1, high=100),
    _field("hours", float, "Hours fished", cells.duration, "hoursfished", low=0, high=1e8, unit="h"),
    _field("start", float, "When the trip began", cells.clock, "starttime", unit="h"),
    _field("end", float, "When it ended", cells.clock, "endtime", unit="h"),
    _tally("kept", "Fish kept", "numberkept", limits.FISH_PER_ROW),
    _amount("caught", "Fish caught, kept or not", "numbercaught", limits.FISH_PER_LAKE, unit="fish"),
    _field("complete", bool, "The trip was over", _yes_no("c complete completed", "i incomplete"),
           "completed completetrip tripcomplete"),
    _field("targeted", bool, "The party fished for this species", _yes_no(), "targeting"),
    _field("fishery", str, "angling or tribal", _fishery),
    _amount("harvested", "Fish harvested", "harvest numberharvested speared", limits.FISH_PER_LAKE, unit="fish"),
    _field("month", int, "Month", cells.month),
    _field("day_type", str, "weekday or weekend", _day_type),
    _field("survey", str, "The agency's survey number", _label, "surveyseqno surveyid"),
    _field("recaptured_in", str, "creel or electrofishing", _recaptured_in),
    _amount("all_fish", "Population of all sizes", "totalamtpe totalpe", limits.FISH_PER_LAKE, unit="fish"),
    _field("all_fish_cv", float, "Its coefficient of variation", _fraction, "totalamtcv totalcv", low=0, high=1000),
    _tally("age0_caught", "Age-0 fish caught", "age0 yoy"),
    _tally("age0_recaptured", "Marked fish among them"),
    _tally("age0_marked", "Fish newly marked and released; by default, all the unmarked"),
    _amount("age0_population", "Age-0 population in autumn", "", limits.FISH_PER_LAKE, unit="fish"),
    _amount("age0_weight_g", "Mean weight at age 0", "", 15_000, units=WEIGHT_UNITS),
    _amount("distance_miles", "Shoreline sampled", "distanceshocked", 5000, units={"miles": 1.0, "km": 1 / 1.609344}),
    _amount("degree_days", "Growing degree days above 0 C", "gdd0 gdd", 15_000),
    _amount("secchi_m", "Secchi depth", "secchidepth", 80, low=0.01, units=DEPTH_UNITS),
    _amount("depth_m", "Depth", "", 1700, units=DEPTH_UNITS),
    _amount("temperature_c", "Water temperature", "temp watertemp wtemp", 45, low=-2, units={"c": 1.0, "f": 5 / 9}),
    _amount("lux", "Light at the surface", "illuminance lightlux", 200_000, unit="lux"),
    _field("habitat_share", float, "Thermal-optical habitat of one year, as a share of the bottom", _fraction,
           "habitat toha", low=0, high=1),
    _amount("population", "Fish of age 3 and over", "", limits.FISH_PER_LAKE, unit="fish"),
    _amount("total_kill", "Harvest and hooking deaths", "kill", limits.FISH_PER_LAKE, unit="fish"),
    _amount("predators", "An index of predators, such as catch per net night"),
    _field("fate", str, "kept or released", _fate, "disposition"),
    _amount("conductivity", "Specific conductance", "conductance", 200_000, unit="uS/cm"),
)  # fmt: skip
FIELDS = {item.name: item for item in _ALL}


@functools.cache
def headings() -> dict[str, Heading]:
    """Every squashed header that we know."""
    known: dict[str, Heading] = {}
    for item in _ALL:
        for rank, stem in enumerate([squash(item.stem), *item.spellings.split()]):
            if stem != "size":
                known.setdefault(stem, Heading(item, None, rank + 100 * bool(item.units)))
            for place, unit in enumerate(item.units):
                for spelling in UNIT_SPELLINGS[unit].split():
                    for header in (stem + spelling, f"{stem}{spelling}amt", f"{stem}in{spelling}"):
                        known.setdefault(header, Heading(item, unit, 10 * place + rank))
    known["season"] = Heading(FIELDS["year"], None, 50)  # Unless it holds words: see `recognise`.
    known["acres"] = Heading(FIELDS["area_ha"], "acres", 50)
    known["hectares"] = Heading(FIELDS["area_ha"], "ha", 50)
    return known
