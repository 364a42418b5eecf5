"""The kinds of table. A sheet is of the first kind whose needs its header meets."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from walleye_cli.ingest.fields import FIELDS
from walleye_cli.schema import Column, Table

FILE = Column("file", str, "Path under the data folder, with the sheet of a workbook in brackets")
ROW = Column("row", int, "Row as a spreadsheet numbers it")
_USED_UP = ("name", "county", "species", "start", "end", "rejected", "season")


@dataclass(frozen=True)
class Kind:
    """Fields are listed in one string, and `a|b` is a choice.

    A row must fill each of `needs`, but for `blank_ok`. A bad value in a `lenient` field is set aside
    alone; any other takes its row along. Files are compared for overlap in groups of `batch`. A kind
    that `repeats` is told from a lake list by having several rows for a lake.
    """

    name: str
    meaning: str
    needs: str
    may_have: str = ""
    never: str = ""
    lenient: str = ""
    blank_ok: str = ""
    batch: str = ""
    by_season: bool = False
    repeats: bool = False
    merged: Table | None = field(default=None, repr=False)

    @cached_property
    def choices(self) -> list[list[str]]:
        return [choice.split("|") for choice in self.needs.split()]

    @cached_property
    def fields(self) -> list[str]:
        names = [name for choice in self.choices for name in choice] + self.may_have.split()
        return list(dict.fromkeys(["wbic", *names, "name", "county", "species"]))

    @cached_property
    def table(self) -> Table:
        names = ["wbic", *(["year"] if "date" in self.fields else []), *self.fields]
        columns = [FIELDS[name].column for name in dict.fromkeys(names) if name not in _USED_UP]
        return self.merged or Table(self.name, self.meaning, (), [*columns, FILE, ROW])

    @cached_property
    def template(self) -> list[str]:
        """The header of an empty table of this kind."""
        return [name for name in self.fields if name not in _USED_UP or (self.merged and name != "species")]

    def lacks(self, present: Sequence[str]) -> list[list[str]]:
        have = {*present, *(["wbic"] if "name" in present else [])}
        return [choice for choice in [["wbic"], *self.choices] if not have.intersection(choice)]


LAKES = Table(
    "lakes",
    "The lake lists, merged field by field",
    ("wbic",),
    [
        *(FIELDS[name].column for name in ("wbic", "name", "county", "area_ha", "lake_class", "latitude", "longitude")),
        FIELDS["max_depth_m"].column,
        FIELDS["mean_depth_m"].column,
        Column("area_source", str, "File and row that the area came from"),
    ],
)

_ALL = (
    Kind(
        "angler_catch",
        "Lengths of angled fish, kept and released; `kept` is 1 or 0",
        needs="year|date length_mm fate|kept",
        may_have="length_upper_mm count",
        never="gear",
        batch="year date",
        by_season=True,
    ),
    Kind(
        "harvested_fish",
        "Measured fish from the harvest",
        needs="year|date fishery length_mm",
        may_have="length_upper_mm count weight_g age mark_found",
        lenient="weight_g age",
        batch="year fishery date",
        by_season=True,
    ),
    Kind(
        "harvest_totals",
        "Fish harvested, for a season, a creel stratum or a night",
        needs="year|date fishery harvested",
        may_have="se month day_type hours caught survey",
        never="length_mm",
        lenient="se hours caught",
        blank_ok="harvested",
        batch="year fishery survey month day_type date",
        by_season=True,
    ),
    Kind(
        "survey_fish",
        "Fish caught in surveys",
        needs="year|date gear length_mm",
        may_have="length_upper_mm count weight_g sex age mature mark_given mark_found run month season",
        never="fishery",
        lenient="weight_g age sex mature",
        batch="year gear date",
    ),
    Kind(
        "subsample",
        "Aged or weighed fish, chosen by length, so never part of a length frequency",
        needs="year|date length_mm age|weight_g",
        may_have="length_upper_mm count sex mature month season",
        never="fishery gear",
        lenient="weight_g age sex mature",
        batch="year date",
    ),
    Kind(
        "population_estimates",
        "Supplied estimates of adults, one for each lake-year",
        needs="year|date adults",
        may_have="se cv notes rejected all_fish all_fish_cv",
        lenient="all_fish all_fish_cv",
        never="length_class",
    ),
    Kind(
        "mark_recapture_totals",
        "Totals marked, examined and recaptured",
        needs="year|date marked examined recaptured",
        may_have="length_class removed removed_marked recaptured_in",
        batch="year length_class",
    ),
    Kind(
        "creel_interviews",
        "Interviews of angling parties",
        needs="date party_size hours|start hours|end kept",
        may_have="caught complete targeted",
        lenient="caught targeted",
        batch="date",
        by_season=True,
    ),
    Kind(
        "creel_counts",
        "Instantaneous counts of anglers",
        needs="date anglers day_hours",
        may_have="time",
        lenient="time",
        batch="date",
        by_season=True,
    ),
    Kind(
        "age0_passes",
        "Passes of an autumn mark-recapture of age-0 fish",
        needs="year|date run age0_caught age0_recaptured",
        may_have="age0_marked age0_weight_g",
        batch="year run",
    ),
    Kind(
        "age0_estimates",
        "Supplied estimates of the age-0 population",
        needs="year|date age0_population",
        may_have="age0_weight_g",
        batch="year",
    ),
    Kind(
        "age0_surveys",
        "Autumn electrofishing for age-0 fish",
        needs="year|date age0_caught distance_miles",
        may_have="survey",
        blank_ok="distance_miles",
        batch="year survey date",
    ),
    Kind(
        "stock_series",
        "A lake's population and total kill, year by year",
        needs="year population total_kill",
        may_have="predators",
        blank_ok="total_kill",
        batch="year",
    ),
    Kind("habitat_series", "A ready yearly series of habitat", needs="year habitat_share", batch="year"),
    Kind(
        "water_temperatures",
        "Temperature profiles, observed or modelled",
        needs="date depth_m temperature_c",
        batch="date",
    ),
    Kind("secchi_readings", "Secchi depths", needs="date secchi_m", batch="date"),
    Kind("light_readings", "Measured light, in local standard time", needs="date time lux", batch="date"),
    Kind(
        "hypsography",
        "The area inside each depth contour, in several rows for a lake",
        needs="depth_m area_ha",
        never="date year",
        batch="depth_m",
        repeats=True,
    ),
    Kind(
        "lakes",
        "Lakes and their areas",
        needs="area_ha",
        may_have="lake_class latitude longitude max_depth_m mean_depth_m",
        never="gear fishery length_mm adults harvested marked anglers kept count",
        lenient="latitude longitude max_depth_m mean_depth_m",
        blank_ok="area_ha",
        merged=LAKES,
    ),
    Kind(
        "lake_conditions",
        "A lake's usual warmth, clarity and conductivity",
        needs="degree_days|secchi_m|conductivity",
        never="year date",
        lenient="degree_days secchi_m conductivity",
        blank_ok="degree_days",
    ),
)
KINDS = {kind.name: kind for kind in _ALL}
