"""From the posterior draws to retention by length, age, sex and life stage, and a ranking of regulations."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from scipy import special

from walleye_cli.methods import retention
from walleye_cli.methods.life_history import SEXES, length_at_age
from walleye_cli.methods.retention import Bin
from walleye_cli.methods.sampling import DRAWS
from walleye_cli.schema import FLAGS, LAKE, WBIC, Column, Table
from walleye_cli.settings.studies.retention import RetentionSettings
from walleye_cli.stages.retention import REGULATION, bin_group
from walleye_cli.tables.columns import interval_of, lake_names
from walleye_cli.tables.findings import FINDINGS, tabulate

col = pl.col
Draws = dict[tuple[str, str], np.ndarray]
_SEX, _AGE = Column("sex", str, "F or M"), Column("age", float, "Age", "years")
_STAGE = Column("stage", str, "juvenile, adult or, for a mean over both, overall")
_PROJECTED = Column("projection", bool, "Some bin of the regulation is projected or assumed, not fitted")


def _estimate(name: str, meaning: str, unit: str = "") -> list[Column]:
    column = Column(name, float, f"{meaning}; its credible interval is 95%", unit)
    return [column, *interval_of(column)]


_KEPT = _estimate("retention", "Chance that a caught fish is kept")
TABLES = (
    FINDINGS,
    Table(
        "regulation_comparison",
        "Regulations by how well they protect adult females",
        ("wbic", "regulation"),
        [
            WBIC,
            LAKE,
            REGULATION,
            _PROJECTED,
            Column("rank", int, "1 keeps the fewest adult females"),
            *_estimate("adult_female_retention", "Mean retention over adult female ages"),
            Column("chance_best", float, "Share of the draws in which it keeps the fewest"),
            Column("adult_male_retention", float, "The same mean for adult males"),
            FLAGS,
        ],
        headline=True,
    ),
    Table(
        "retention_by_stage",
        "Retention averaged over continuous age, as in Table 6 of Wszola et al.",
        ("wbic", "regulation", "sex", "stage"),
        [WBIC, REGULATION, _PROJECTED, _SEX, _STAGE, *_KEPT],
        headline=True,
    ),
    Table(
        "retention_by_age",
        "Retention of a fish of the mean length for its sex and age",
        ("wbic", "regulation", "sex", "age"),
        [WBIC, REGULATION, _PROJECTED, _SEX, _AGE, _STAGE, *_KEPT],
        headline=True,
    ),
    Table(
        "retention_by_length",
        "Retention by length",
        ("wbic", "regulation", "length_cm"),
        [WBIC, REGULATION, _PROJECTED, Column("length_cm", float, "Total length", "cm"), *_KEPT],
        headline=True,
    ),
    Table(
        "life_history",
        "Maturity, length and mass by sex and age",
        ("wbic", "sex", "age"),
        [
            WBIC,
            _SEX,
            _AGE,
            *_estimate("mature", "Share mature"),
            *_estimate("length_cm", "Mean length", "cm"),
            *_estimate("mass_g", "Mass at that length", "g"),
        ],
        headline=True,
    ),
)


def run(
    retention_draws: pl.DataFrame,
    retention_bins: pl.DataFrame,
    retention_lakes: pl.DataFrame,
    lakes: pl.DataFrame,
    settings: RetentionSettings,
) -> dict[str, pl.DataFrame]:
    parts: dict[str, list[pl.DataFrame]] = defaultdict(list)
    sentences = []
    for wbic, name in lake_names(lakes, retention_lakes).items():
        _, reason, flags = retention_lakes.filter(wbic=wbic).row(0)
        if reason:
            sentences.append((wbic, f"{name} was not fitted: it has {reason}."))
            continue
        groups = retention_draws.filter(wbic=wbic).group_by("group", "parameter")
        draws: Draws = {(group, parameter): rows["value"].to_numpy()[:, None] for (group, parameter), rows in groups}
        own = defaultdict(list)
        for table, frame in _tables(draws, retention_bins.filter(wbic=wbic), settings.max_age):
            own[table].append(frame.with_columns(wbic=pl.lit(wbic, pl.Int64), lake=pl.lit(name)))
        reading = [*_reading(draws, own["regulation_comparison"][0]), *([f"{flags}."] if flags else [])]
        sentences += [(wbic, f"{name}: {sentence}") for sentence in reading]
        for table, frames in own.items():
            parts[table] += frames
    found = {table.name: pl.concat([table.empty(), *parts[table.name]], how="diagonal_relaxed") for table in TABLES}
    return found | {"findings": tabulate("retention", sentences)}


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


def _tables(draws: Draws, bins: pl.DataFrame, max_age: int) -> Iterator[tuple[str, pl.DataFrame]]:
    ages, every_age = np.arange(4 * max_age + 1) / 4, retention.ages_to_average(max_age)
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
        by_length = retention.chance_kept(sizes, np.broadcast_to(cm, (DRAWS, len(cm))))
        yield "retention_by_length", pl.DataFrame({**label, "length_cm": cm, **_summary("retention", by_length)})
        adults = {}
        for sex in SEXES:
            t50, by_age = draws[sex, "t50"].mean(), _summary("retention", retention.chance_kept(sizes, shown[sex]))
            yield (
                "retention_by_age",
                pl.DataFrame(
                    {**label, "sex": sex, "age": ages, "stage": np.where(ages < t50, "juvenile", "adult"), **by_age}
                ),
            )
            stages = retention.by_stage(retention.chance_kept(sizes, averaged[sex]), every_age, t50)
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
        flags = "; ".join(rows["flags"].drop_nulls()) or None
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


def _reading(draws: Draws, comparison: pl.DataFrame) -> Iterator[str]:
    ages, sizes = ([draws[sex, name].mean() for sex in SEXES] for name in ("t50", "asymptotic_length"))
    yield "females mature at {:.1f} years and males at {:.1f}; they grow towards {:.0f} and {:.0f} cm.".format(
        *ages, *sizes
    )
    for row in comparison.sort("rank", "regulation", nulls_last=True).iter_rows(named=True):
        if row["rank"] is None:
            yield f"'{row['regulation']}' cannot be judged: {row['flags']}."
            continue
        kept, low, high = (row[f"adult_female_retention{end}"] for end in ("", "_low", "_high"))
        best = ", the lowest of those compared" if row["rank"] == 1 and comparison.height > 1 else ""
        caution = f" This is a projection: {row['flags']}." if row["projection"] else ""
        yield (
            f"under '{row['regulation']}', a caught adult female is kept {kept:.0%} of the time ({low:.0%} to "
            f"{high:.0%}){best}.{caution}"
        )
