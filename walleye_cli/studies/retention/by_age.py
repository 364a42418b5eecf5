"""From the posterior draws to retention by length, age, sex and life stage, and a ranking of regulations."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from scipy import special

from walleye_cli.schema import SEPARATOR
from walleye_cli.studies.retention import model
from walleye_cli.studies.retention.life_history import SEXES, length_at_age
from walleye_cli.studies.retention.model import Bin, bin_group
from walleye_cli.studies.retention.sampling import DRAWS

col = pl.col
Draws = dict[tuple[str, str], np.ndarray]


def draws_of(rows: pl.DataFrame) -> Draws:
    """One lake's stored draws, as a column for each group and parameter."""
    groups = rows.group_by("group", "parameter")
    return {(group, parameter): own["value"].to_numpy()[:, None] for (group, parameter), own in groups}


def _summary(name: str, values: np.ndarray) -> dict[str, np.ndarray]:
    low, high = np.quantile(values, [0.025, 0.975], axis=0)
    return {name: values.mean(axis=0), f"{name}_low": low, f"{name}_high": high}


def _lengths(draws: Draws, sex: str, ages: np.ndarray) -> np.ndarray:
    """Growth was fitted at the mean age of maturity, so it is drawn at that age too."""
    return length_at_age(ages, draws[sex, "h"], draws[sex, "g"], draws[sex, "tau"], draws[sex, "t50"].mean())


def _bins(draws: Draws, rows: pl.DataFrame) -> Iterator[Bin]:
    for row in rows.iter_rows(named=True):
        group = bin_group(row["regulation"], row["bin"])
        curve = np.hstack([draws[group, "p0"], draws[group, "p1"]]) if (group, "p0") in draws else None
        yield Bin(row["regulation"], "", row["bin"], row["lower_cm"], row["upper_cm"] or math.inf, curve)


def tables(draws: Draws, bins: pl.DataFrame, max_age: int) -> Iterator[tuple[str, pl.DataFrame]]:
    """One lake's rows, in pieces, each with the name of its table."""
    ages, every_age = np.arange(4 * max_age + 1) / 4, model.ages_to_average(max_age)
    shown, averaged = ({sex: _lengths(draws, sex, grid) for sex in SEXES} for grid in (ages, every_age))
    for sex in SEXES:
        mass = draws[sex, "a"] * shown[sex].clip(0) ** draws[sex, "b"] if (sex, "a") in draws else shown[sex] * np.nan
        columns = _summary("mature", special.expit(draws[sex, "theta0"] + draws[sex, "theta1"] * ages))
        yield (
            "life_history",
            pl.DataFrame(
                {"sex": sex, "age": ages, **columns, **_summary("length_cm", shown[sex]), **_summary("mass_g", mass)}
            ),
        )
    cm = np.arange(10, 1.1 * max(lengths[:, -1].mean() for lengths in shown.values()), 0.5)
    compared: list[dict[str, Any]] = []
    females = []
    for (name,), rows in bins.group_by("regulation", maintain_order=True):
        sizes, label = list(_bins(draws, rows)), {"regulation": name, "projection": (rows["source"] != "fitted").any()}
        by_length = model.chance_kept(sizes, np.broadcast_to(cm, (DRAWS, len(cm))))
        yield "retention_by_length", pl.DataFrame({**label, "length_cm": cm, **_summary("retention", by_length)})
        adults = {}
        for sex in SEXES:
            t50, by_age = draws[sex, "t50"].mean(), _summary("retention", model.chance_kept(sizes, shown[sex]))
            yield (
                "retention_by_age",
                pl.DataFrame(
                    {**label, "sex": sex, "age": ages, "stage": np.where(ages < t50, "juvenile", "adult"), **by_age}
                ),
            )
            stages = model.by_stage(model.chance_kept(sizes, averaged[sex]), every_age, t50)
            yield (
                "retention_by_stage",
                pl.DataFrame(
                    {
                        **label,
                        "sex": sex,
                        "stage": list(stages),
                        **_summary("retention", np.column_stack(list(stages.values()))),
                    }
                ),
            )
            adults[sex] = stages["adult"]
        females.append(adults["F"])
        flags = SEPARATOR.join(rows["flags"].drop_nulls()) or None
        compared.append(
            label
            | _summary("adult_female_retention", adults["F"])
            | {"adult_male_retention": adults["M"].mean(), "flags": flags}
        )
    winners = np.bincount(np.nan_to_num(females, nan=np.inf).argmin(axis=0), minlength=len(females)) / DRAWS
    known = col("adult_female_retention")
    ranked = pl.DataFrame(compared, infer_schema_length=None).fill_nan(None)
    yield (
        "regulation_comparison",
        ranked.with_columns(rank=known.rank("min"), chance_best=pl.when(known.is_not_null()).then(pl.Series(winners))),
    )
