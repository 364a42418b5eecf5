"""The largest harvest that each lake's habitat can bear."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.ingest.kinds import FIELDS
from walleye_cli.methods.frames import floats, say
from walleye_cli.methods.safe_harvest import Model, edge
from walleye_cli.methods.statistics import ALPHA
from walleye_cli.schema import LAKE_YEAR, WBIC, YEAR, Column, Table
from walleye_cli.settings.studies.habitat import SafeHarvestSettings
from walleye_cli.tables.columns import interval_of, lake_names
from walleye_cli.tables.findings import FINDINGS, tabulate
from walleye_cli.text import percent

col = pl.col
Row = dict[str, Any]
_HABITAT = Column("habitat", float, "H: the three-year mean of thermal-optical habitat")
_HARVEST = Column("safe_harvest", float, "Largest total kill that the population can bear", "fish/year")
_POPULATION = Column("safe_population", float, "The population that bears it", "fish")
_EDGE = (_HARVEST, *interval_of(_HARVEST), _POPULATION, *interval_of(_POPULATION))
_TERMS = [
    Column("b1", float, "Coefficient of x"),
    Column("b2", float, "Coefficient of -x^2/H"),
    Column("b3", float, "Coefficient of -Px"),
]
_PREDICTORS = FIELDS["predators"].column

MODELS = Table(
    "population_models",
    "The population model with and without predators; x is in fish",
    ("wbic", "model"),
    [
        WBIC,
        Column("model", str, "no_predators or predators"),
        Column("chosen", bool, "It gives the safe harvest"),
        Column("years", int, "Year-to-year steps fitted"),
        *(part for term in _TERMS for part in (term, *interval_of(term))),
        Column("sigma", float, "Standard deviation of the yearly error"),
        Column("log_likelihood", float, "Maximum log-likelihood"),
        Column("aic", float, "AIC"),
        Column("aic_over_no_predators", float, "AIC less that of the model without predators, on the same years"),
        Column("shapiro_p", float, "Shapiro-Wilk p-value of the residuals"),
        Column("lag_1_autocorrelation", float, "Correlation of successive residuals"),
        Column("ljung_box_p", float, "Ljung-Box p-value of the residuals, to lag 5"),
    ],
    headline=True,
)
CURVE = Table(
    "safe_operating_space",
    "The edge of the safe operating space against habitat, with predators at their mean",
    ("wbic", "habitat"),
    [WBIC, _HABITAT, *_EDGE],
    headline=True,
)
YEARS = Table(
    "safe_harvest_years",
    "Each year's kill against the safe harvest for its habitat",
    LAKE_YEAR,
    [
        WBIC,
        YEAR,
        _HABITAT,
        FIELDS["population"].column,
        FIELDS["total_kill"].column,
        _PREDICTORS,
        *_EDGE,
        Column("standing", str, "clearly over, over, under or clearly under; clearly means outside the interval"),
        Column("next_year_change", float, "Change in the population by the next year", "fish"),
        Column("residual", float, "The chosen model's error in that step"),
    ],
    headline=True,
)
LATEST = Table(
    "safe_harvest",
    "The safe harvest for the latest habitat, with the latest predators known",
    ("wbic",),
    [WBIC, YEAR.meaning_is("Last year of that habitat"), _HABITAT, *_EDGE],
    headline=True,
)
TABLES = (FINDINGS, LATEST, MODELS, CURVE, YEARS)


def run(
    habitat_years: pl.DataFrame, stock_series: pl.DataFrame, lakes: pl.DataFrame, settings: SafeHarvestSettings
) -> dict[str, pl.DataFrame]:
    values = ["population", "total_kill", "predators"]
    stock = stock_series.unique([*LAKE_YEAR, *values])
    if (twice := stock.filter(pl.len().over(LAKE_YEAR) > 1).sort("file", "row")).height:
        wbic, year, file, row = twice.select(*LAKE_YEAR, "file", "row").row(-1)
        raise DataError(
            f"{file}, row {row}: lake {wbic} has a different population or kill for {year} in another row. Keep one."
        )
    series = (
        habitat_years.select(*LAKE_YEAR, habitat="thermal_optical_mean")
        .join(stock.select(*LAKE_YEAR, *values), on=LAKE_YEAR, how="full", coalesce=True)
        .join(stock.select("wbic", col("year") - 1, following="population"), on=LAKE_YEAR, how="left")
        .with_columns(next_year_change=col("following") - col("population"))
        .sort(LAKE_YEAR)
    )
    parts: dict[str, list[pl.DataFrame]] = defaultdict(list)
    sentences = []
    for wbic, name in lake_names(lakes, series).items():
        tables = _assess(series.filter(wbic=wbic), settings)
        reading = [
            *_habitat_reading(habitat_years.filter(wbic=wbic)),
            *_reading(tables, series.filter(wbic=wbic), settings),
        ]
        sentences += [(wbic, f"{name}: {sentence}") for sentence in reading]
        for key, table in tables.items():
            parts[key].append(table.with_columns(wbic=pl.lit(wbic, pl.Int64)))
    found = {table.name: pl.concat([table.empty(), *parts[table.name]], how="diagonal_relaxed") for table in TABLES}
    return found | {"findings": tabulate("habitat", sentences)}


def _steps(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(col("population") > 0, col("following") + col("total_kill") > 0, col("habitat") > 0)


def _fit(steps: pl.DataFrame, with_predators: bool, least: int) -> Model | None:
    x, following, kill, habitat, predators = (
        floats(steps[n]) for n in ("population", "following", "total_kill", "habitat", "predators")
    )
    return (
        Model.fit(x, following, kill, habitat, predators if with_predators else None) if steps.height >= least else None
    )


def _assess(rows: pl.DataFrame, settings: SafeHarvestSettings) -> dict[str, pl.DataFrame]:
    steps = {"no_predators": _steps(rows), "predators": _steps(rows).drop_nulls("predators")}
    models = {
        name: model for name, used in steps.items() if (model := _fit(used, name == "predators", settings.min_years))
    }
    if "no_predators" not in models:
        return {}
    rng, ends = (
        np.random.default_rng([settings.seed, rows["wbic"][0]]),
        [(1 - settings.level) / 2, (1 + settings.level) / 2],
    )
    draws = {name: model.bootstrap(settings.bootstraps, rng) for name, model in models.items()}
    described: dict[str, Row] = {name: {"model": name, **model.describe()} for name, model in models.items()}
    for name, row in described.items():
        rival = _fit(steps[name], False, 0)
        row["aic_over_no_predators"] = rival and row["aic"] - rival.describe()["aic"]
        for term, b, (low, high) in zip(_TERMS, models[name].b, np.quantile(draws[name], ends, axis=0).T, strict=False):
            row |= {term.name: b, f"{term.name}_low": low, f"{term.name}_high": high}
    chosen = min(described, key=lambda name: described[name]["aic_over_no_predators"] or 0)
    tables = {MODELS.name: MODELS.from_rows([row | {"chosen": name == chosen} for name, row in described.items()])}

    def with_edge(places: pl.DataFrame) -> pl.DataFrame:
        habitat, predators = floats(places["habitat"]), floats(places["predators"])
        point, drawn = edge(models[chosen].b[None], habitat, predators), edge(draws[chosen], habitat, predators)
        for column, value, values in zip((_HARVEST, _POPULATION), point, drawn, strict=True):
            numbers = zip(("", "_low", "_high"), (value[0], *np.quantile(values, ends, axis=0)), strict=True)
            places = places.with_columns(pl.Series(column.name + end, number) for end, number in numbers)
        return places

    # Without a ceiling from habitat the model has no edge. That is no estimate, not a safe harvest of 0.
    if models[chosen].b[0] <= 0 or models[chosen].b[1] <= 0:
        return tables
    known = rows.drop_nulls("habitat")
    seen = floats(known["habitat"])
    curve = pl.DataFrame({"habitat": np.unique(np.linspace(0.8 * seen.min(), 1.15 * seen.max(), 40))})
    years = with_edge(known.drop_nulls("predators") if chosen == "predators" else known)
    kill, residuals = col("total_kill"), steps[chosen].select("year", residual=models[chosen].residuals)
    standing = pl.coalesce(
        say(kill > col("safe_harvest_high"), "clearly over"),
        say(kill > col("safe_harvest"), "over"),
        say(kill < col("safe_harvest_low"), "clearly under"),
        say(kill.is_not_null(), "under"),
    )
    return tables | {
        CURVE.name: with_edge(curve.with_columns(predators=pl.lit(steps["predators"]["predators"].mean(), pl.Float64))),
        YEARS.name: years.with_columns(standing=standing).join(residuals, on="year", how="left"),
        LATEST.name: with_edge(rows.with_columns(col("predators").forward_fill()).drop_nulls("habitat").tail(1)),
    }


def _habitat_reading(years: pl.DataFrame) -> Iterator[str]:
    if (means := years.select("year", "thermal_optical_mean").drop_nulls()).height:
        (first, was), (last, now) = means.row(0), means.row(-1)
        yield (
            f"thermal-optical habitat was {was:.1%} of the bottom in {first} and {now:.1%} in {last} "
            "(three-year means)."
        )
    if (unknown := years.drop_nulls("reason")).height:
        yield (
            f"habitat is unknown in {unknown.height} of {years.height} years; in {unknown['year'][-1]}, "
            f"{unknown['reason'][-1]}."
        )
    if flagged := years["flags"].count():
        yield f"habitat carries a caution in {flagged} years; see the flags of habitat_years."


def _reading(tables: dict[str, pl.DataFrame], rows: pl.DataFrame, settings: SafeHarvestSettings) -> Iterator[str]:
    if not tables:
        yield (
            f"no safe harvest. The model needs {settings.min_years} varied years with habitat, a population, a total "
            f"kill and the next year's population (a stock_series table), and has {_steps(rows).height}."
        )
        return
    model = tables[MODELS.name].filter("chosen").row(0, named=True)
    if LATEST.name not in tables:
        yield "no safe harvest. In the fitted model, habitat puts no ceiling on the population, so it has no edge."
        return
    latest = tables[LATEST.name].row(0, named=True)
    yield (
        f"for the habitat of {latest['year']}, the largest safe kill is {latest['safe_harvest']:,.0f} fish a year "
        f"({percent(settings.level)} interval {latest['safe_harvest_low']:,.0f} to "
        f"{latest['safe_harvest_high']:,.0f}), from a "
        f"population of {latest['safe_population']:,.0f}. That is the edge, not a target: a smaller population "
        "cannot bear it."
    )
    judged = tables[YEARS.name].drop_nulls("standing")
    over = judged.filter(col("standing").str.ends_with("over"))
    yield (
        f"the kill was above the safe harvest in {over.height} of {judged.height} years, and the population fell "
        f"after {(over['next_year_change'] < 0).sum()} of those."
    )
    if tables[MODELS.name].height > 1:
        yield (
            f"the model {'with' if model['model'] == 'predators' else 'without'} predators has the lower AIC, "
            "and is used."
        )
    for test, fault in (("shapiro_p", "not normal"), ("ljung_box_p", "correlated from year to year")):
        if (model[test] or 1) < ALPHA:
            yield f"the model's errors are {fault}, so its intervals may be too narrow."
