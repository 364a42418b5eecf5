"""Records under a WBIC that is no lake, and the lakes one slip away whose records they may be."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.methods.production.inputs import ScreeningInputs
from walleye_cli.methods.screening import doubts
from walleye_cli.reasons import screening as why
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.text import listing

col = pl.col
# A WBIC with records of more kinds and years than this is a lake that the list lacks.
_STRAY = 2
_A_FEW_ROWS = 3


def one_slip_from(wbic: int) -> set[int]:
    """Every number that this WBIC becomes with a digit changed, dropped or added, or two neighbours swapped."""
    text, found = str(wbic), set()
    for place in range(len(text) + 1):
        start, end = text[:place], text[place:]
        found |= {start + end[1:], start + end[1:2] + end[:1] + end[2:]}
        found |= {start + digit + rest for digit in "0123456789" for rest in (end, end[1:])}
    return {int(slip) for slip in found if slip} - {wbic}


def check(lake_years: pl.DataFrame, inputs: ScreeningInputs) -> pl.DataFrame:
    """Doubts about records whose WBIC is not in the list of lakes, and about the lakes that they may belong to."""
    lakes = dict(inputs.surveys.lakes.select("wbic", "name").rows())
    unlisted = {wbic for table in inputs.records.by_kind.values() for wbic in table["wbic"].unique()} - lakes.keys()
    near = {wbic: sorted(one_slip_from(wbic) & lakes.keys()) for wbic in unlisted}
    concerned = col("wbic").is_in([*unlisted, *(lake for slips in near.values() for lake in slips)])
    held = pl.concat(_held(kind, table.filter(concerned)) for kind, table in inputs.records.by_kind.items())
    strays = held.filter(col("wbic").is_in(list(unlisted))).with_columns(groups=pl.len().over("wbic"))
    has = set(held.select(*LAKE_YEAR, "what").rows())
    assessed = {(wbic, year): fish for wbic, year, fish in lake_years.select(*LAKE_YEAR, "known_fish").rows()}

    def found() -> Iterator[dict]:
        for stray in strays.sort("wbic", "year", "what").to_dicts():
            wbic, year, what = stray["wbic"], stray["year"], stray["what"]
            few, spearing = stray["groups"] <= _STRAY, what == "tribal harvest totals"
            # Misfiled spearing leaves no sign: the lake just shows fewer fish, or none. So it is named more readily.
            part, all_of_it = few and (spearing or stray["rows"] <= _A_FEW_ROWS), few or spearing
            owners = [
                lake
                for lake in near[wbic]
                if (lake, year) in assessed and (part if (lake, year, what) in has else all_of_it)
            ]
            for lake in owners:
                taken = assessed[lake, year]
                factor = 1 + stray["fish"] / taken if taken and stray["fish"] else None
                reason = why.MAY_BE_THIS_LAKES(what, wbic)
                yield stray | {"wbic": lake, "value": wbic, "expected": lake, "reason": reason, "factor": factor}
            if few and near[wbic]:
                names = listing((f"{lakes[lake] or 'lake'} {lake}" for lake in near[wbic]), 4)
                yield stray | {"value": wbic, "reason": why.NO_SUCH_LAKE(what, wbic, names)}

    return doubts(found())


def _held(kind: str, records: pl.DataFrame) -> pl.DataFrame:
    what = pl.lit(kind.replace("_", " "))
    what = pl.concat_str("fishery", what, separator=" ") if "fishery" in records.columns else what
    fish = col("harvested").sum() if "harvested" in records.columns else pl.lit(None, dtype=pl.Float64)
    groups = records.group_by(*LAKE_YEAR, *{"fishery"} & {*records.columns}).agg(
        col("file", "row").first(), fish=fish, rows=pl.len()
    )
    return groups.select(*LAKE_YEAR, "file", "row", "fish", "rows", what=what, kind=pl.lit(kind))
