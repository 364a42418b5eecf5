"""The annual report's sections, in order."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.report import doubts
from walleye_cli.report.annual import answer, profiles, region
from walleye_cli.report.annual.view import View
from walleye_cli.report.page import Bullets, Part, Section, listing


def title(view: View) -> str:
    lake = view.chosen["name"][0] if view.wbic else "all lakes"
    return f"Harvest against production: {lake}, {view.year or 'all years'}"


def sections(view: View) -> list[Section]:
    parts = {
        "The answer": answer.verdicts(view),
        "What harvest is safe": answer.advice(view),
        "Records to look at": doubts.section(view.records),
        "The region": region.figures(view),
        "Lake by lake": profiles.profiles(view) if view.year or view.wbic else iter(()),
    }
    return [section for name, held in parts.items() if (section := Section(name, list(held))).parts]


def problems(view: View) -> Iterator[Part]:
    who = {"Lake": "name", "WBIC": "wbic:d", "Year": "year:d"}
    rows = view.chosen.with_columns(
        pl.concat_str("flags", "assumed", separator="; ", ignore_nulls=True).replace("", None)
    )
    for name, heading in (("reason", "Why there is no Y/P"), ("flags", "Cautions and assumptions")):
        if (found := rows.drop_nulls(name).sort("name", "wbic", "year")).height:
            yield Section(f"{heading} ({found.height:,})", [listing(found, who | {heading: name})], folded=True)


def methods(view: View) -> Section:
    rules, cut = view.settings["production"], view.units.mm(view.settings["survey"]["adult_length_mm"])
    spread = {
        "whole": "As published, the whole adult estimate is spread over those ages, which overstates B and P where "
        "many adults are younger",
        "share": "Those ages get only their share of the adult estimate",
    }
    steps = [
        "Adults are the agency's estimate or, without one, Chapman's mark-recapture estimate by length class.",
        "Spring lengths become ages by a smoothed age-length key, and weights by a length-weight regression. Each "
        "comes from the lake-year if it has enough fish, else from the lake, its class or the region.",
        f"Biomass (B) and production (P) are of fish of age {rules['min_age']} and older, by the instantaneous growth "
        f"method of Embke et al. (2019). {spread[rules['apportion']]}.",
        f"Yield (Y) is the weight of fish of {cut} or more taken by anglers and by spearing in the season that "
        "opens that spring. A lake with no creel has an unknown yield, never a yield of 0.",
        f"Intervals come from {view.settings['intervals']['draws']:,} draws of the population estimate, the length "
        "sample, the key, the regression, the creel total and the angled lengths. The error of a borrowed key is "
        "learnt from the lake-years that have their own. Errors in ageing, and gear that favours some sizes, are "
        "not included.",
        "The command 'walleye explain --lake WBIC --year YEAR' shows the working behind any one result.",
    ]
    return Section("Methods", [Bullets(steps)])
