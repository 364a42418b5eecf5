"""Wisconsin layouts, known by their whole header, whose headers leave out a unit or a constant."""

from collections.abc import Sequence

from walleye_cli.ingest.cells import squash
from walleye_cli.settings.inputs import FileRule

_LAYOUTS = {
    "wbic name county class wb_type lat long size max_depth mean_depth": FileRule(
        pattern="Wisconsin lake information",
        kind="lakes",
        columns={"area_ha": "size", "max_depth_m": "max_depth", "mean_depth_m": "mean_depth"},
    ),
    "wbic_year wbic year county class len.in len.mm wt sex": FileRule(
        pattern="Wisconsin weighed fish", columns={"weight_g": "wt"}
    ),
    "year wbic survey.seq.no month daytype spp.harvest": FileRule(
        pattern="Wisconsin creel estimates",
        columns={"harvested": "spp.harvest"},
        constants={"fishery": "angling"},
    ),
    "WBIC surveyYear surveyBeginDate numberFish<9Inches numberFish<10Inches distanceShockedMiles": FileRule(
        pattern="Wisconsin autumn electrofishing",
        kind="age0_surveys",
        columns={"age0_caught": "numberFish<9Inches", "date": "surveyBeginDate"},
    ),
    "WBIC Area site_id gdd10 gdd5 gdd0 peak_temp": FileRule(pattern="Wisconsin degree days", kind="lake_conditions"),
    "wbic Secchi_satellite Secchi Calcium Conductance Alkalinity pH": FileRule(
        pattern="Wisconsin water quality", columns={"secchi_m": "Secchi"}
    ),
}


def known_layout(header: Sequence[str]) -> FileRule | None:
    present = {squash(cell) for cell in header}
    return next((rule for names, rule in _LAYOUTS.items() if set(map(squash, names.split())) <= present), None)
