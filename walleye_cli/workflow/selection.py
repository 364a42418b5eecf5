"""Turn `--year` and `--lake` into a selection, or say what there is to choose from."""

from collections.abc import Callable

import polars as pl

from walleye_cli.context import Selection
from walleye_cli.errors import DataError, UsageError
from walleye_cli.ingest.kinds import KINDS
from walleye_cli.ingest.lakes import LakeNames, SeveralLakes
from walleye_cli.runner.execute import Execution
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.text import listing, printable, year_ranges
from walleye_cli.workflow.request import LATEST, Job

col = pl.col
Tables = Callable[[str], pl.DataFrame]
_FOR_LATEST = {
    "an estimate": ("abundance", "adults"),
    "lengths": ("surveys", "fish_sampled"),
    "a creel": ("creel", "harvested"),
}


def resolve(job: Job, done: Execution) -> Selection:
    request = job.request
    only_reads = request.until == "ingest" and request.year is None and request.lake is None
    if only_reads or not job.pipeline.subject:
        return Selection()
    if done.has(job.pipeline.subject):
        available = done.table(job.pipeline.subject)
    else:
        tables = [done.table(name) for name, kind in KINDS.items() if "year" in kind.table.schema]
        available = pl.concat(table.select(LAKE_YEAR).unique() for table in tables)
    later = done.table("set_aside").filter(category="later")["year"].unique()
    if available.is_empty() and len(later):
        raise DataError(f"There is no data up to --as-of {job.request.as_of}. There is data for {year_ranges(later)}.")
    if available.is_empty():
        raise DataError(
            f"{job.request.data} has no records for the pipeline {job.pipeline.name}, which needs: "
            f"{'; '.join(job.pipeline.needs)}. `walleye check` shows what each file was taken for."
        )
    wbic = None if job.request.lake is None else find_lake(job.request.lake, done.table("lakes"), available)
    year = job.request.year
    if year == LATEST:
        if not all(done.has(table) for table, _ in _FOR_LATEST.values()):
            raise UsageError("--year latest needs the stages through creel. Give a year, or a later --until.")
        year = latest_year(done.table, wbic)
    assert not isinstance(year, str)
    check_year(year, wbic, available)
    return Selection(year, wbic)


def find_lake(lake: int | str, lakes: pl.DataFrame, available: pl.DataFrame) -> int:
    """By WBIC, by name, or by 'name, county'. Only lakes with data count."""
    known = available.select("wbic").unique().join(lakes, on="wbic", how="left").sort("name", "wbic", nulls_last=True)
    text = str(lake).strip()
    if text.isdecimal():
        if int(text) in known["wbic"].to_list():
            return int(text)
        problem = f"There is no data for lake {text}."
    else:
        names = LakeNames(known)
        name, _, county = text.rpartition(",")
        place = (name, county) if name and not names.has(text) else (text, None)
        try:
            return names.find(*place)
        except SeveralLakes as error:
            raise UsageError(f"--lake: {error}. Give the WBIC, or 'name, county'.") from None
        except LookupError:
            problem = f"There is no data for a lake named '{printable(text)}'."
            if nearest := names.nearest(*place):
                problem += f" Did you mean {' or '.join(nearest)}?"
    options = [f"{name} ({wbic})" if name else str(wbic) for wbic, name in known.select("wbic", "name").rows()]
    raise DataError(f"{problem} There is data for {listing(options, 12)}.")


def check_year(year: int | None, wbic: int | None, available: pl.DataFrame) -> None:
    if year is None:
        return
    years = Selection(wbic=wbic).rows(available)["year"].unique().to_list()
    if year not in years:
        lake = f"lake {wbic} in " if wbic else ""
        raise DataError(f"There is no data for {lake}{year}. There is data for {year_ranges(years)}.")


def _has(table: Tables, wbic: int | None) -> dict[str, set[tuple[int, int]]]:
    return {
        what: set(Selection(wbic=wbic).rows(table(name)).drop_nulls(column).select(LAKE_YEAR).rows())
        for what, (name, column) in _FOR_LATEST.items()
    }


def latest_year(table: Tables, wbic: int | None) -> int:
    has = _has(table, wbic)
    complete = set.intersection(*has.values())
    if not complete:
        found = "; ".join(f"{what}: {year_ranges(y for _, y in places) or 'none'}" for what, places in has.items())
        raise DataError(f"No lake-year has an estimate, lengths and a creel together ({found}).")
    return max(year for _, year in complete)


def newer_years(table: Tables, selection: Selection) -> dict[str, str]:
    """Years after the selected one, grouped by what they lack."""
    has = _has(table, selection.wbic)
    rows = Selection(wbic=selection.wbic).rows(table("lake_years"))
    lacking: dict[str, list[int]] = {}
    for year in sorted(rows.filter(col("year") > selection.year)["year"].unique()):
        absent = [what for what, places in has.items() if all(y != year for _, y in places)]
        why = f"no lake has {' or '.join(absent)}" if absent else "no one lake has an estimate, lengths and a creel"
        lacking.setdefault(why, []).append(year)
    return {year_ranges(years): why for why, years in lacking.items()}
