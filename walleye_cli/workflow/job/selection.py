"""Turn `--year`, `--lake` and `--county` into a selection, or say what there is to choose from."""

import re
from collections.abc import Callable
from dataclasses import replace

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.errors import DataError, UsageError
from walleye_cli.ingest.columns.cells import squash
from walleye_cli.ingest.kinds import KINDS
from walleye_cli.ingest.records.lakes import LakeNames, SeveralLakes
from walleye_cli.runner.execute import Execution
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.text import did_you_mean, listing, printable, quoted, year_ranges
from walleye_cli.workflow.job import no_records
from walleye_cli.workflow.job.request import LATEST, Job, Request

col = pl.col
Tables = Callable[[str], pl.DataFrame]
_FOR_LATEST = {
    "an estimate": ("abundance", "adults"),
    "lengths": ("surveys", "fish_sampled"),
    "a creel": ("creel", "harvested"),
}


def resolve(job: Job, done: Execution) -> Selection:
    request = job.request
    only_reads = request.until == "ingest" and request.year is None and not (request.lakes or request.counties)
    if only_reads or not job.pipeline.subject:
        return Selection()
    if done.has(job.pipeline.subject):
        available = done.table(job.pipeline.subject)
    else:
        tables = [done.table(name) for name, kind in KINDS.items() if "year" in kind.table.schema]
        available = pl.concat(table.select(LAKE_YEAR).unique() for table in tables)
    if "forecast" in job.pipeline.stages:  # A lake known only from its autumn surveys, or its code, has an outlook.
        available = pl.concat(table.select(LAKE_YEAR) for table in (available, done.table("age0_surveys")))
    later = done.table("set_aside").filter(category="later")["year"].unique()
    if available.is_empty() and len(later):
        raise DataError(f"There is no data up to --as-of {job.request.as_of}. There is data for {year_ranges(later)}.")
    if available.is_empty():
        lacking = f"{job.request.data} has no records for the pipeline {job.pipeline.name}"
        if causes := no_records.causes(done.table):
            raise DataError(f"{lacking}. {' '.join(causes)}")
        raise DataError(
            f"{lacking}. {no_records.what_was_read(done.table)} The pipeline needs: {'; '.join(job.pipeline.needs)}."
        )
    if "forecast" in job.pipeline.stages:
        coded = (done.table(name).drop_nulls("recruitment_code") for name in ("recruitment_codes", "lakes"))
        available = pl.concat([available, *(table.select("wbic") for table in coded)], how="diagonal")
    place = choose_lakes(request, done.table("lakes"), available, done.table("chains"))
    year = job.request.year
    if year == LATEST:
        if not all(done.has(table) for table, _ in _FOR_LATEST.values()):
            raise UsageError("--year latest needs the stages through creel. Give a year, or a later --until.")
        year = latest_year(done.table, place)
    assert not isinstance(year, str)
    check_year(year, place, available, plans="forecast" in job.pipeline.stages)
    return replace(place, year=year)


def choose_lakes(request: Request, lakes: pl.DataFrame, available: pl.DataFrame, chains: pl.DataFrame) -> Selection:
    """The lakes that `--lake` or `--county` ask for, among those with data. Any member selects its chain."""
    if not request.counties:
        wbics = sorted({find_lake(lake, lakes, available, chains) for lake in request.lakes})
        return Selection(wbic=wbics[0]) if len(wbics) == 1 else Selection(lakes=wbics)
    known = (
        _with_members(lakes, chains).join(available, on="wbic", how="semi").drop_nulls("county").sort("county", "wbic")
    )
    names, wbics = set(), []
    for asked in request.counties:
        found = [
            (name, wbic) for listed, wbic in known.select("county", "wbic").rows() if (name := _named(listed, asked))
        ]
        if not found:
            counties = known["county"].unique(maintain_order=True)
            hint = did_you_mean(asked.title(), counties) or f" There is data for {listing(counties, 12)}."
            hint = hint if len(counties) else " Add a county column to the lake list."
            raise DataError(f"No lake with data is in the county {quoted(asked)}.{hint}")
        names.add(min((county for county, _ in found), key=len))
        wbics += [wbic for _, wbic in found]
    return Selection(lakes=sorted(set(wbics)), counties=sorted(names))


def _with_members(lakes: pl.DataFrame, chains: pl.DataFrame) -> pl.DataFrame:
    """The lake list, in which a chain also goes by each member's name, and lies in each member's county."""
    also = (chains.select(wbic="reported_under", name=name, county="county") for name in ("name", "chain"))
    return pl.concat([lakes.select("wbic", "name", "county"), *also])


def _named(listed: str, asked: str) -> str | None:
    """The county asked for, as the lake list spells it. A lake on a county line may be listed under both."""

    def bare(name: str) -> str:
        return re.sub(r"(?i)\s(county|co\.?)\s*$", "", name).strip()

    def plain(name: str) -> str:
        return squash(re.sub(r"(?i)\bsaint\b", "st", bare(name)))

    return next(
        (bare(name) for name in [listed, *re.split(r"[,/;&]| and ", listed)] if plain(name) == plain(asked)), None
    )


def find_lake(lake: int | str, lakes: pl.DataFrame, available: pl.DataFrame, chains: pl.DataFrame) -> int:
    """The lake meant by a WBIC, a name, or 'name, county'; for a member, its chain. Only lakes with data count."""
    known = available.select("wbic").unique().join(lakes, on="wbic", how="left").sort("name", "wbic", nulls_last=True)
    text = str(lake).strip()
    if text.isdecimal():
        wbic = dict(chains.select("wbic", "reported_under").rows()).get(int(text), int(text))
        if wbic in known["wbic"].to_list():
            return wbic
        problem = f"There is no data for lake {text}."
    else:
        names = LakeNames(_with_members(known, chains).join(known, on="wbic", how="semi"))
        name, _, county = text.rpartition(",")
        place = (name, county) if name and not names.has(text) else (text, None)
        try:
            return names.find(*place)
        except SeveralLakes as error:
            raise UsageError(f'--lake: {error}. Give the WBIC, or "name, county".') from None
        except LookupError:
            problem = f"There is no data for a lake named '{printable(text)}'."
            members = chains.filter(pl.col("reported_under").is_in(known["wbic"].implode()))
            own_wbics = LakeNames(pl.concat(rows.select("wbic", "name", "county") for rows in (known, members)))
            if nearest := own_wbics.nearest(*place):
                problem += f" Did you mean {' or '.join(nearest)}?"
    options = [f"{name} ({wbic})" if name else str(wbic) for wbic, name in known.select("wbic", "name").rows()]
    raise DataError(f"{problem} There is data for {listing(options, 12)}.")


def check_year(year: int | None, place: Selection, available: pl.DataFrame, plans: bool = False) -> None:
    """A pipeline that `plans` gives a lake a sheet even in a year without a survey, if it is run for all lakes."""
    if year is None:
        return
    years = place.rows(available)["year"].drop_nulls().unique().to_list()
    if year not in years:
        lake = f"lake {place.wbic} in " if place.wbic else "those lakes in " * bool(place.lakes)
        said = [f"There is no data for {lake}{year}."]
        if years:
            said.append(f"There is data for {year_ranges(years)}.")
        if plans and lake and year in available["year"].to_list():
            said.append(
                f"A lake can be in the plan without data that year: run --year {year} for all lakes, "
                f"then `walleye sheet --lake {place.wbic or 'WBIC'}`."
            )
        raise DataError(" ".join(said))


def _has(table: Tables, place: Selection) -> dict[str, set[tuple[int, int]]]:
    return {
        what: set(place.rows(table(name)).drop_nulls(column).select(LAKE_YEAR).rows())
        for what, (name, column) in _FOR_LATEST.items()
    }


def latest_year(table: Tables, place: Selection) -> int:
    has = _has(table, place)
    complete = set.intersection(*has.values())
    if not complete:
        found = "; ".join(f"{what}: {year_ranges(y for _, y in places) or 'none'}" for what, places in has.items())
        lacking = f"No lake-year has an estimate, lengths and a creel together ({found})."
        raise DataError(" ".join([lacking, *no_records.causes(table)]))
    return max(year for _, year in complete)


def newer_years(table: Tables, selection: Selection) -> dict[str, str]:
    """Years after the selected one, grouped by what they lack."""
    has = _has(table, place := replace(selection, year=None))
    rows = place.rows(table("lake_years"))
    lacking: dict[str, list[int]] = {}
    for year in sorted(rows.filter(col("year") > selection.year)["year"].unique()):
        absent = [what for what, places in has.items() if all(y != year for _, y in places)]
        why = f"no lake has {' or '.join(absent)}" if absent else "no one lake has an estimate, lengths and a creel"
        lacking.setdefault(why, []).append(year)
    return {year_ranges(years): why for why, years in lacking.items()}
