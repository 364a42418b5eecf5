"""One lake's population models, and its kill against the edge that the better one gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.methods.frames import floats
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.studies.habitat.population import Model, edge
from walleye_cli.studies.habitat.tables import HARVEST, MODELS, POPULATION, TERMS

col = pl.col


@dataclass(frozen=True)
class FitRules:
    bootstraps: int
    level: float
    seed: int
    min_years: int

    @property
    def ends(self) -> list[float]:
        return [(1 - self.level) / 2, (1 + self.level) / 2]


@dataclass(frozen=True)
class Edge:
    """The safe harvest over a range of habitat, in each year, and for the latest habitat."""

    curve: pl.DataFrame
    years: pl.DataFrame
    latest: pl.DataFrame


@dataclass(frozen=True)
class Assessment:
    """`steps` counts the usable year-to-year steps. There are no `models` when none could be fitted to them."""

    steps: int
    models: pl.DataFrame | None = None
    edge: Edge | None = None


def with_stock(habitat_years: pl.DataFrame, stock_series: pl.DataFrame) -> pl.DataFrame:
    """Each lake-year's habitat, population, kill and predators, and the next year's population."""
    values = ["population", "total_kill", "predators"]
    stock = stock_series.unique([*LAKE_YEAR, *values])
    if (twice := stock.filter(pl.len().over(LAKE_YEAR) > 1).sort("file", "row")).height:
        wbic, year, file, row = twice.select(*LAKE_YEAR, "file", "row").row(-1)
        raise DataError(
            f"{file}, row {row}: lake {wbic} has a different population or kill for {year} in another row. Keep one."
        )
    return (
        habitat_years.select(*LAKE_YEAR, habitat="thermal_optical_mean")
        .join(stock.select(*LAKE_YEAR, *values), on=LAKE_YEAR, how="full", coalesce=True)
        .join(stock.select("wbic", col("year") - 1, following="population"), on=LAKE_YEAR, how="left")
        .with_columns(next_year_change=col("following") - col("population"))
        .sort(LAKE_YEAR)
    )


def assess(rows: pl.DataFrame, rules: FitRules) -> Assessment:
    """`rows` are one lake's, from `with_stock`."""
    usable = rows.filter(col("population") > 0, col("following") + col("total_kill") > 0, col("habitat") > 0)
    steps = {"no_predators": usable, "predators": usable.drop_nulls("predators")}
    models = {
        name: model for name, used in steps.items() if (model := _fit(used, name == "predators", rules.min_years))
    }
    if "no_predators" not in models:
        return Assessment(usable.height)
    rng = np.random.default_rng([rules.seed, rows["wbic"][0]])
    draws = {name: model.bootstrap(rules.bootstraps, rng) for name, model in models.items()}
    described = {name: _describe(model, draws[name], steps[name], rules.ends) for name, model in models.items()}
    chosen = min(described, key=lambda name: described[name]["aic_over_no_predators"] or 0)
    table = MODELS.from_rows([row | {"model": name, "chosen": name == chosen} for name, row in described.items()])
    # Without a ceiling from habitat the model has no edge. That is no estimate, not a safe harvest of 0.
    if models[chosen].b[0] <= 0 or models[chosen].b[1] <= 0:
        return Assessment(usable.height, table)
    return Assessment(usable.height, table, _edge(rows, steps, chosen, models[chosen], draws[chosen], rules.ends))


def _fit(steps: pl.DataFrame, with_predators: bool, least: int) -> Model | None:
    x, following, kill, habitat, predators = (
        floats(steps[n]) for n in ("population", "following", "total_kill", "habitat", "predators")
    )
    return (
        Model.fit(x, following, kill, habitat, predators if with_predators else None) if steps.height >= least else None
    )


def _describe(model: Model, draws: np.ndarray, steps: pl.DataFrame, ends: list[float]) -> dict[str, Any]:
    row: dict[str, Any] = model.describe()
    rival = _fit(steps, False, 0)
    row["aic_over_no_predators"] = rival and row["aic"] - rival.describe()["aic"]
    for term, b, (low, high) in zip(TERMS, model.b, np.quantile(draws, ends, axis=0).T, strict=False):
        row |= {term.name: b, f"{term.name}_low": low, f"{term.name}_high": high}
    return row


def _edge(
    rows: pl.DataFrame,
    steps: Mapping[str, pl.DataFrame],
    chosen: str,
    model: Model,
    draws: np.ndarray,
    ends: list[float],
) -> Edge:
    def with_edge(places: pl.DataFrame) -> pl.DataFrame:
        habitat, predators = floats(places["habitat"]), floats(places["predators"])
        point, drawn = edge(model.b[None], habitat, predators), edge(draws, habitat, predators)
        for column, value, values in zip((HARVEST, POPULATION), point, drawn, strict=True):
            numbers = zip(("", "_low", "_high"), (value[0], *np.quantile(values, ends, axis=0)), strict=True)
            places = places.with_columns(pl.Series(column.name + end, number) for end, number in numbers)
        return places

    known = rows.drop_nulls("habitat")
    seen = floats(known["habitat"])
    curve = pl.DataFrame({"habitat": np.unique(np.linspace(0.8 * seen.min(), 1.15 * seen.max(), 40))})
    years = with_edge(known.drop_nulls("predators") if chosen == "predators" else known)
    residuals = steps[chosen].select("year", residual=model.residuals)
    return Edge(
        curve=with_edge(curve.with_columns(predators=pl.lit(steps["predators"]["predators"].mean(), pl.Float64))),
        years=years.with_columns(standing=_standing(col("total_kill"))).join(residuals, on="year", how="left"),
        latest=with_edge(rows.with_columns(col("predators").forward_fill()).drop_nulls("habitat").tail(1)),
    )


def _standing(kill: pl.Expr) -> pl.Expr:
    standings = {
        "clearly over": kill > col("safe_harvest_high"),
        "over": kill > col("safe_harvest"),
        "clearly under": kill < col("safe_harvest_low"),
        "under": kill.is_not_null(),
    }
    return pl.coalesce(pl.when(holds).then(pl.lit(name)) for name, holds in standings.items())
