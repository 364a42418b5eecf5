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
}


def known_layout(header: Sequence[str]) -> FileRule | None:
    present = {squash(cell) for cell in header}
    return next((rule for names, rule in _LAYOUTS.items() if set(map(squash, names.split())) <= present), None)
