"""The Python API. The names in `__all__` are stable; everything else in the package is private."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from walleye_cli.errors import BusyError, DataError, UsageError, WalleyeError
from walleye_cli.methods.abundance import mark_recapture
from walleye_cli.methods.production.published.instantaneous_growth import instantaneous_growth
from walleye_cli.report.whatif.answer import by_year
from walleye_cli.schema import without_data
from walleye_cli.text import did_you_mean
from walleye_cli.workflow.job.request import Request
from walleye_cli.workflow.lake import whatif as what_if
from walleye_cli.workflow.lake.whatif_options import read_question
from walleye_cli.workflow.run import command as workflow
from walleye_cli.workflow.stored import published

__all__ = [
    "BusyError",
    "DataError",
    "Results",
    "UsageError",
    "WalleyeError",
    "bailey",
    "chapman",
    "load",
    "production",
    "run",
    "whatif",
]


class Results:
    """One run's published folder. `results["lake_years"]` is a polars DataFrame."""

    def __init__(self, found: published.Stored) -> None:
        self._stored = found
        self.folder: Path = found.folder
        self.manifest: dict[str, Any] = found.manifest
        self.tables: list[str] = sorted(found.paths())

    def __getitem__(self, table: str) -> pl.DataFrame:
        if table not in self.tables:
            raise KeyError(f"There is no table '{table}'.{did_you_mean(table, self.tables)}")
        return without_data(self._stored.read(self._stored.paths()[table]))


def run(
    data: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    pipeline: str | os.PathLike[str] = "annual",
    year: int | str | None = None,
    lake: int | str | Sequence[int | str] | None = None,
    county: str | Sequence[str] | None = None,
    until: str | None = None,
    as_of: int | None = None,
    settings: Mapping[str, Any] | None = None,
    force: bool = False,
    strict: bool = False,
    wait: float = 300,
) -> Results:
    """`walleye run`, without the printing. `settings` is like `--set`: {"production.apportion": "share"}.

    >>> results = run("sample_data", "results", year=2024, until="status")
    >>> results["lake_years"]["year"].unique().to_list()
    [2024]
    """
    request = Request(
        Path(data).expanduser(),
        Path(out).expanduser(),
        str(pipeline),
        year,
        lake,
        until,
        as_of,
        settings or {},
        force,
        strict,
        wait,
        ["walleye_cli.api.run"],
        [county] if isinstance(county, str) else list(county or ()),
    )
    outcome = workflow.run(request)
    return Results(published.Stored(outcome.folder, outcome.manifest))


def load(folder: str | os.PathLike[str]) -> Results:
    """Results that are already there.

    >>> folder = run("sample_data", "results", year=2024, until="status").folder
    >>> "lake_years" in load(folder).tables
    True
    """
    return Results(published.open_results(Path(folder).expanduser()))


def whatif(
    data: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    lake: int | str,
    harvest: float | None = None,
    rate: float | None = None,
    minimum: str | None = None,
    slot: str | None = None,
    years: int = 10,
    year: int | None = None,
    stock: int | str | None = None,
    every: int | None = None,
) -> pl.DataFrame:
    """The table of `walleye whatif`, from a run stored in `out`: the forecast spring, and `years` springs more.

    With no policy it follows the recommended rule. The column `recruitment` is "holds", or "as seen" in a lake where
    it has failed or is falling. No figure is the legal safe harvest.

    `stock` adds large fingerlings, as 13000, "10/acre" or "25/ha", in autumn `every` so many years (2). The columns
    that end in `_if_unstocked` then have the same policy without them.

    >>> _ = run("sample_data", "results", year=2024, until="outlook")
    >>> closed = whatif("sample_data", "results", lake=9000100, harvest=0, years=5)
    >>> closed["year"].to_list()
    [2025, 2026, 2027, 2028, 2029, 2030]
    >>> closed["adults"][-1] > closed["adults_if_unchanged"][-1]
    True
    """
    question = read_question(harvest, rate, minimum, slot, years, stock, every)
    answer = what_if.ask(Request(Path(data).expanduser(), Path(out).expanduser(), year=year, lake=lake), question)
    return by_year(answer.cases[0])


class _Estimate(NamedTuple):
    estimate: float
    se: float


class _Production(NamedTuple):
    biomass_kg_ha: float
    production_kg_ha: float


def _check_marks(marked: int, examined: int, recaptured: int) -> None:
    if not 0 < recaptured <= min(marked, examined):
        raise DataError("An estimate needs at least one recapture, and no more than were marked or examined.")


def chapman(marked: int, examined: int, recaptured: int) -> _Estimate:
    """Chapman's mark-recapture estimate, as (estimate, se): N = (M + 1)(n + 1) / (m + 1) - 1.

    The example of Seber (2002):

    >>> estimate, se = chapman(marked=500, examined=149, recaptured=7)
    >>> round(estimate), round(se)
    (9393, 3022)
    """
    _check_marks(marked, examined, recaptured)
    estimate, variance = mark_recapture.chapman(marked, examined, recaptured)
    return _Estimate(estimate, variance**0.5)


def bailey(marked: int, examined: int, recaptured: int) -> _Estimate:
    """Bailey's estimate, for recaptures in a creel, as (estimate, se): N = M (n + 1) / (m + 1).

    >>> bailey(marked=500, examined=149, recaptured=9).estimate
    7500.0
    """
    _check_marks(marked, examined, recaptured)
    estimate, variance = mark_recapture.bailey(marked, examined, recaptured)
    return _Estimate(estimate, variance**0.5)


def production(ages: ArrayLike, numbers: ArrayLike, mean_kg: ArrayLike, area_ha: float) -> _Production:
    """The instantaneous growth method on the ages given, as (biomass_kg_ha, production_kg_ha).

    P is the sum, over successive ages, of ln(next weight / weight) x the mean of their two biomasses. Here both ages
    hold 10 kg/ha, and weight doubles, so P = ln(2) x 10:

    >>> biomass, grown = production(ages=[5, 6], numbers=[200, 100], mean_kg=[0.5, 1.0], area_ha=10)
    >>> biomass, round(grown, 2)
    (20.0, 6.93)
    """
    age, fish, kg = (np.asarray(values, dtype=float) for values in (ages, numbers, mean_kg))
    if not (age.ndim == 1 and age.shape == fish.shape == kg.shape and (np.diff(age) > 0).all()):
        raise DataError("Give one number and one mean weight for each age, with the ages rising.")
    if not ((fish >= 0).all() and (kg[fish > 0] > 0).all() and (fish > 0).sum() > 1 and area_ha > 0):
        raise DataError("Two ages must hold fish, no number may be missing, and weights and the area must be above 0.")
    by_age = instantaneous_growth(age, fish, kg, area_ha)
    return _Production(float(by_age.biomass.sum()), float(by_age.production.sum()))
