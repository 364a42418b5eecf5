"""`walleye check`: read everything, compute nothing, write nothing."""

from typing import Any

import polars as pl

from walleye_cli.ingest.findings import FAULTY
from walleye_cli.ingest.read import Inputs, read_folder
from walleye_cli.methods.lengths import SURVEY_GEARS, in_months
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.stages.context import Selection
from walleye_cli.workflow.request import Job, Request
from walleye_cli.workflow.selection import check_year, find_lake

col = pl.col
Places = set[tuple[int, int]]


def check(request: Request) -> dict[str, Any]:
    job = Job.prepare(request)
    data = job.find_data()
    tables, errors = read_folder(Inputs(data, job.settings.files, job.settings.exclude), job.settings.ingest)
    if not errors and tables["files"]["kind"].count() == 0:
        errors.append(f"{request.data} holds no table that walleye knows. `walleye init` writes templates.")
    lake_years = _lake_years(job, tables)
    selection = Selection()
    if lake_years and not errors:
        available = pl.DataFrame(lake_years).select(LAKE_YEAR)
        wbic = None if request.lake is None else find_lake(request.lake, tables["lakes"], available)
        selection = Selection(int(request.year) if request.year else None, wbic)
        check_year(selection.year, wbic, available)
    set_aside = selection.rows(tables["set_aside"])
    return {
        "errors": errors,
        "faults": set_aside.filter(col("category").is_in(FAULTY)).height,
        "files": tables["files"].sort("file").to_dicts(),
        "ignored": list(data.ignored),
        "notes": tables["data_notes"].to_dicts(),
        "set_aside": _by_reason(set_aside),
        "odd_values": selection.rows(tables["odd_values"]).to_dicts(),
        "lake_years": [
            row for row in lake_years if selection.year in (None, row["year"]) and selection.wbic in (None, row["wbic"])
        ],
    }


def _by_reason(set_aside: pl.DataFrame) -> list[dict[str, Any]]:
    groups = set_aside.group_by("file", "category", "column", "reason", maintain_order=True)
    return groups.agg(count=col("rows").clip(lower_bound=1).sum(), first_rows=col("row").head(10)).to_dicts()


def _lake_years(job: Job, tables: dict[str, pl.DataFrame]) -> list[dict[str, Any]]:
    """What each lake-year lacks for a Y/P, and what it would have to borrow."""
    settings = job.settings

    def places(kind: str, where: pl.Expr | bool = True) -> Places:
        return set(tables[kind].filter(where).select(LAKE_YEAR).unique().rows())

    def enough(value: str, where: pl.Expr | bool, least: int) -> Places:
        fish = [tables[kind].filter(col(value).is_not_null() & where) for kind in ("survey_fish", "subsample")]
        counts = pl.concat(part.select(*LAKE_YEAR, "count") for part in fish).group_by(LAKE_YEAR).sum()
        return set(counts.filter(col("count") >= least).select(LAKE_YEAR).rows())

    spring, known = in_months(settings.survey.spring_months), col("harvested").is_not_null()
    angling = col("fishery") == "angling"
    recaptures = places("survey_fish", (col("gear") == "electrofishing") & col("mark_found") & spring)
    needed = {
        "population estimate": places("population_estimates") | places("mark_recapture_totals") | recaptures,
        "spring lengths": places("survey_fish", col("gear").is_in(SURVEY_GEARS) & spring),
        "creel": places("harvest_totals", angling & known) | (places("creel_counts") & places("creel_interviews")),
    }
    every = set().union(*needed.values(), *map(places, ("harvest_totals", "harvested_fish", "creel_counts")))
    speared = {year for _, year in places("harvest_totals", ~angling & known)}
    with_area = set(tables["lakes"].drop_nulls("area_ha")["wbic"])
    needed["spearing data"] = {p for p in every if p[1] in speared or not settings.harvest.tribal_fishery}
    needed["lake area"] = {place for place in every if place[0] in with_area}
    own = {
        "ages": enough("age", spring, settings.age_keys.min_fish),
        "weights": enough("weight_g", True, settings.length_weight.min_fish),
        "angled lengths": places("harvested_fish", angling) | (every - needed["creel"]),
    }
    names = dict(tables["lakes"].select("wbic", "name").rows())
    return [
        {
            "wbic": place[0],
            "lake": names.get(place[0]),
            "year": place[1],
            "lacks": [what for what, have in needed.items() if place not in have],
            "borrows": [what for what, have in own.items() if place not in have],
        }
        for place in sorted(every)
    ]
