"""From the posterior draws to retention by length, age, sex and life stage."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import polars as pl
from scipy import special

from walleye_cli.studies.retention import model
from walleye_cli.studies.retention.life_history import SEXES, length_at_age
from walleye_cli.studies.retention.model import Bin, bin_group
from walleye_cli.studies.retention.sampling import DRAWS, summary

col = pl.col
Draws = dict[tuple[str, str], np.ndarray]


def draws_of(rows: pl.DataFrame) -> Draws:
    """One lake's stored draws, as a column for each group and parameter."""
    groups = rows.group_by("group", "parameter")
    return {(group, parameter): own["value"].to_numpy()[:, None] for (group, parameter), own in groups}


def _lengths(draws: Draws, sex: str, ages: np.ndarray) -> np.ndarray:
    """Growth was fitted at the mean age of maturity, so it is drawn at that age too."""
    return length_at_age(ages, draws[sex, "h"], draws[sex, "g"], draws[sex, "tau"], draws[sex, "t50"].mean())


def bins_by_regulation(draws: Draws, rows: pl.DataFrame, types: Mapping[str, str]) -> dict[str, list[Bin]]:
    bins: dict[str, list[Bin]] = {}
    for row in rows.iter_rows(named=True):
        name, edges = row["regulation"], (row["lower_cm"], row["upper_cm"] or math.inf)
        group = bin_group(name, row["bin"])
        curve = np.hstack([draws[group, "p0"], draws[group, "p1"]]) if (group, "p0") in draws else None
        bins.setdefault(name, []).append(Bin(name, types[name], row["bin"], *edges, curve, row["source"], row["flags"]))
    return bins


def all_ages(draws: Draws, bins: Sequence[Bin], max_age: int) -> float:
    """The paper's figure for adult females."""
    ages = model.ages_to_average(max_age)
    chance = model.chance_kept(bins, _lengths(draws, "F", ages))
    return model.by_stage(chance, ages, draws["F", "t50"].mean())["adult"].mean()


def tables(draws: Draws, bins: Mapping[str, Sequence[Bin]], max_age: int) -> Iterator[tuple[str, pl.DataFrame]]:
    """One lake's rows, in pieces, each with the name of its table."""
    ages, every_age = np.arange(4 * max_age + 1) / 4, model.ages_to_average(max_age)
    shown, averaged = ({sex: _lengths(draws, sex, grid) for sex in SEXES} for grid in (ages, every_age))
    for sex in SEXES:
        mass = draws[sex, "a"] * shown[sex].clip(0) ** draws[sex, "b"] if (sex, "a") in draws else shown[sex] * np.nan
        columns = summary("mature", special.expit(draws[sex, "theta0"] + draws[sex, "theta1"] * ages))
        yield (
            "life_history",
            pl.DataFrame(
                {"sex": sex, "age": ages, **columns, **summary("length_cm", shown[sex]), **summary("mass_g", mass)}
            ),
        )
    cm = np.arange(10, 1.1 * max(lengths[:, -1].mean() for lengths in shown.values()), 0.5)
    for name, sizes in bins.items():
        label = {"regulation": name, "projection": any(size.source != "fitted" for size in sizes)}
        by_length = model.chance_kept(sizes, np.broadcast_to(cm, (DRAWS, len(cm))))
        yield "retention_by_length", pl.DataFrame({**label, "length_cm": cm, **summary("retention", by_length)})
        for sex in SEXES:
            t50, by_age = draws[sex, "t50"].mean(), summary("retention", model.chance_kept(sizes, shown[sex]))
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
                        **summary("retention", np.column_stack(list(stages.values()))),
                    }
                ),
            )
