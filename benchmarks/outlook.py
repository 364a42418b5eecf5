"""Forecast each Wisconsin spring from the years before it, and try the survey plan there and on simulated lakes."""

import dataclasses
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks import WISCONSIN
from benchmarks.support import Run, simulate
from walleye_cli.context import Horizon
from walleye_cli.methods.outlook import survey_plan
from walleye_cli.methods.stats.lines import least_squares
from walleye_cli.runner.stage import Stage
from walleye_cli.settings.annual import AdviceSettings
from walleye_cli.simulate.region import LAST_YEAR, Plan
from walleye_cli.stages import forecast
from walleye_cli.tables.records import DOUBTS

col = pl.col
KEY = ["wbic", "year"]
FORECAST = Stage.from_module(forecast, "forecast")
SPRINGS = range(2000, 2017)
ERROR = (col("later") / col("adults")).log()


def with_autumn_surveys(folder: Path) -> Path:
    folder.mkdir(parents=True)
    more = (WISCONSIN.parent / "more" / name for name in ("WALLEYE_FALLYOY_CPE.xlsx", "lake class predictions.csv"))
    for file in (*WISCONSIN.iterdir(), *more):
        shutil.copyfile(file, folder / file.name)
    return folder


def real_codes() -> pl.DataFrame:
    """The agency's dated recruitment codes, with the columns that the forecast reads."""
    return pl.read_csv(WISCONSIN.parent / "codes" / "recruitment_codes.csv")


def forecast_from(tables: Mapping[str, pl.DataFrame], spring: int, advice: AdviceSettings) -> dict[str, pl.DataFrame]:
    """The forecast stage, called for a spring. It is given no doubts, which change no forecast and take time."""
    given = {Horizon: Horizon(None, spring - 1), AdviceSettings: advice}
    named = {**tables, "doubts": DOUBTS.conform(DOUBTS.empty())}
    return forecast.run(**FORECAST.arguments(named.__getitem__, lambda kind: given.get(kind) or kind()))


def forecast_tables(run: Run, spring: int, **changed: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """The same on the tables of one run through `status`."""
    return forecast_from({name: run[name] for name in FORECAST.reads} | changed, spring, AdviceSettings())


def forecasts(run: Run, springs: Iterable[int], **changed: pl.DataFrame) -> pl.DataFrame:
    """The forecasts of each spring, ranked by the survey plan."""
    made = (forecast_tables(run, spring, **changed)["forecasts"] for spring in springs)
    return pl.concat(survey_plan.rank(rows, 1.0) for rows in made)


def backtest(run: Run, **changed: pl.DataFrame) -> pl.DataFrame:
    return forecasts(run, SPRINGS, **changed).join(run["abundance"].select(*KEY, later="adults"), on=KEY)


def scores(rows: pl.DataFrame) -> dict[str, float]:
    return rows.select(
        forecasts=pl.len(),
        log_error=(ERROR**2).mean().sqrt(),
        later_over_forecast=ERROR.median().exp(),
        covered=col("later").is_between("adults_low", "adults_high").mean(),
        above_limit=(col("numeric_safe_fish") > 0.35 * col("later")).mean(),
    ).row(0, named=True)


def yearly_swing(rows: pl.DataFrame) -> float:
    """From forecasts of successive springs: the root mean square of the median move of lakes with no new survey."""
    before = rows.select("wbic", year=col("year") + 1, before="adults")
    newest_survey = pl.max_horizontal("estimate_year", "age0_year").fill_null(0)
    unsurveyed = rows.join(before, on=KEY).filter(newest_survey < col("year") - 1)
    medians = unsurveyed.group_by("year").agg(move=(col("adults") / col("before")).median() - 1)
    return medians.select((col("move") ** 2).mean().sqrt()).item()


def moves(before: pl.DataFrame, after: pl.DataFrame, wbic: int) -> tuple[float, float]:
    """By what share a lake's forecast moved, and the most that another's did."""
    both = before.join(after, on="wbic").with_columns(move=(col("adults_right") / col("adults") - 1).abs())
    return both.filter(wbic=wbic)["move"].item(), both.filter(col("wbic") != wbic).select(col("move").max()).item()


def slips(run: Run, spring: int, count: int, seed: int = 1) -> pl.DataFrame:
    """The `moves` from a tenfold slip, up or down, in each of some estimates that have others on both sides."""
    lake_years, usual = run["lake_years"], forecasts(run, [spring])
    estimates = lake_years.filter(col("year") < spring, col("density_per_ha") > 0)
    between = estimates.filter(col("year").is_between(col("year").min(), col("year").max(), "none").over("wbic"))
    rows = []
    for place, (wbic, year) in enumerate(between.select(KEY).sample(count, seed=seed).rows()):
        factor = pl.when(wbic=wbic, year=year).then(10.0 if place % 2 else 0.1).otherwise(1.0)
        slipped = lake_years.with_columns(col("adults", "adults_se", "density_per_ha") * factor)
        rows.append(moves(usual, forecasts(run, [spring], lake_years=slipped), wbic))
    return pl.DataFrame(rows, ["own", "other"], orient="row")


def simple_rule(run: Run, rows: pl.DataFrame, oldest: int) -> float:
    """The log error of the last estimate if it is new enough, else of a line of ln adults on ln area."""
    known, errors = run["lake_years"].drop_nulls("density_per_ha"), []
    for (year,), part in rows.group_by("year"):
        past = known.filter(col("year") < year)
        line = least_squares(past["area_ha"].log().to_numpy(), past["adults"].log().to_numpy())
        by_area = (line.intercept + line.slope * col("area_ha").log()).exp()
        adults = pl.when(col("estimate_age") <= oldest).then("estimate").otherwise(by_area)
        errors += part.with_columns(adults=adults).select(ERROR).to_series().to_list()
    return float(np.sqrt(np.mean(np.square(errors))))


def plan_against_chance(rows: pl.DataFrame, top: int) -> dict[str, float]:
    """Adults misjudged in each year's top lakes, by the plan and by area alone, over those in as many at random."""
    wrong = (col("later") - col("adults")).abs()
    years = rows.group_by("year").agg(
        plan=wrong.sort_by("rank").head(top).mean(),
        largest=wrong.sort_by(-col("area_ha")).head(top).mean(),
        random=wrong.mean(),
    )
    return {name: years[name].sum() / years["random"].sum() for name in ("plan", "largest")}


def simulated(folder: Path, lakes: int, seed: int = 8) -> pl.DataFrame:
    """The last spring's forecast beside its truth, on lakes that live fish by fish."""
    plan = Plan(seed=seed, lakes=lakes, years=15, surveyed_in_last_year=1, creel_worked_up=1, studies=False)
    plan = dataclasses.replace(plan, biphasic=True, adult_truth=True, failing_every=8, failing_years=8)
    truth = simulate(folder / "data", plan).select(*KEY, later="true_adults", later_kg_ha="true_adult_production_kg_ha")
    run = Run(folder / "data", folder / "out", until="status", as_of=LAST_YEAR - 1)
    return forecasts(run, [LAST_YEAR]).join(truth, on=KEY)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, pl.Config(tbl_rows=60, float_precision=3):
        rows = simulated(Path(scratch, "simulated"), 300)
        print("Simulated:", scores(rows), "\nTop 25:", plan_against_chance(rows, 25))
        print("Above production:", (rows["within_production_kg"] > rows["later_kg_ha"] * rows["area_ha"]).mean())
        if not WISCONSIN.is_dir():
            return
        run = Run(with_autumn_surveys(Path(scratch, "data")), Path(scratch, "out"), as_of=2016, until="forecast")
        rows = backtest(run)
        coded = backtest(run, recruitment_codes=real_codes())
        groups = {
            "the outlook": rows,
            "with recruitment codes": coded,
            "without autumn surveys": backtest(run, age0_surveys=run["age0_surveys"].clear()),
            "first estimates": rows.filter(estimates=0),
            "first estimates, with codes": coded.filter(estimates=0),
            "recruitment failed": rows.filter(age0_trend="failed"),
        }
        print(pl.DataFrame([{"Wisconsin": name} | scores(group) for name, group in groups.items()]))
        print("An estimate up to two years old, else area:", simple_rule(run, rows, 2))
        print("The last estimate, else area:", simple_rule(run, rows, 999))
        print("Top 10 of each year's surveyed lakes:", plan_against_chance(rows, 10))
        print(rows.group_by("age0_trend").agg(pl.len(), later_over_last=(col("later") / col("estimate")).median()))
        print("Yearly swing of lakes with no new survey:", yearly_swing(forecasts(run, range(2006, 2018))))
        within = {"own_within_10": (col("own") <= 0.1).mean(), "others_within_2": (col("other") <= 0.02).mean()}
        print(
            "Tenfold slips:", slips(run, 2017, 60).select(pl.all().max(), col("own").median().alias("median"), **within)
        )
        print(run["forecast_models"])


if __name__ == "__main__":
    main()
