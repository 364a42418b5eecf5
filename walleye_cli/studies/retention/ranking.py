"""Regulations ranked on a lake's own adults, and whether the first place survives what the curves cannot know."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.messages import together
from walleye_cli.methods.sample.lengths import spread_bins
from walleye_cli.methods.stats.frames import totals
from walleye_cli.studies.retention import model, reasons
from walleye_cli.studies.retention.adults import Adults
from walleye_cli.studies.retention.model import Bin
from walleye_cli.studies.retention.sampling import DRAWS, summary
from walleye_cli.units import CM_PER_INCH, MM_PER_CM

col = pl.col
# Regulations are in force in different years, and a large creel makes any drift between them significant.
LEAST_LEAD = 0.03
MOST_UNDERSIZE_KEPT = 0.1
_SURE = 0.975
_CLASS_CM, _CURVE_WORTH_FISH = CM_PER_INCH, 2


@dataclass(frozen=True)
class Candidate:
    """`catch` has the creel records of its years, and `all_ages` the paper's figure for adult females."""

    name: str
    bins: Sequence[Bin]
    catch: pl.DataFrame
    all_ages: float


def compare(candidates: Sequence[Candidate], adults: Mapping[str, Adults], seed: list[int]) -> pl.DataFrame:
    females, males = adults["F"], adults["M"]
    fitted = [size for rule in candidates for size in rule.bins if size.source == "fitted"]
    catches = {rule.name: rule.catch for rule in candidates}
    rows: list[dict[str, Any]] = []
    kept, least, most = (np.empty((len(candidates), DRAWS)) for _ in range(3))
    for place, rule in enumerate(candidates):
        curve = _chance(rule.bins, females)
        counted = _as_counted(rule.bins, fitted, catches, females.cm, curve, seed)
        kept[place], by_count = females.mean(curve), females.mean(counted)
        bounds = [
            females.mean(bound)
            for chance in (curve, counted)
            for bound in _bounds(rule.bins, fitted, females.cm, chance)
        ]
        least[place], most[place] = np.min(bounds, axis=0), np.max(bounds, axis=0)
        flags = [size.flag for size in rule.bins if size.flag]
        if abs(np.mean(by_count - kept[place])) > max(LEAST_LEAD, 2 * np.std(by_count - kept[place])):
            flags.append(reasons.CURVE_MISFITS(f"{by_count.mean():.0%}"))
        if females.by_quota:
            flags.append(reasons.ADULTS_BY_QUOTA())
        rows.append(
            {
                "regulation": rule.name,
                "projection": any(size.source != "fitted" for size in rule.bins),
                **summary("adult_female_retention", kept[place]),
                "adult_male_retention": males.mean(_chance(rule.bins, males)).mean(),
                "flags": together(flags),
                "all_ages_female_retention": rule.all_ages,
                "female_retention_least": np.quantile(least[place], 1 - _SURE),
                "female_retention_most": np.quantile(most[place], _SURE),
                "adult_females": females.fish,
            }
        )
    judged = np.arange(len(kept))[np.isfinite(kept).all(axis=1)]
    for place in map(int, judged):
        others = judged[judged != place]
        lowest = kept[judged] == kept[judged].min(axis=0)
        rows[place]["chance_best"] = np.mean(lowest[judged == place] / lowest.sum(axis=0))
        leads = [np.mean(least[other] - most[place] > 0) >= _SURE for other in others]
        margins = [np.mean(kept[other] - kept[place]) >= LEAST_LEAD for other in others]
        rows[place]["clearly_best"] = all(leads + margins) if len(others) else None
    blank = {"chance_best": None, "clearly_best": None}
    table = pl.DataFrame([blank | row for row in rows], infer_schema_length=None).fill_nan(None)
    return table.with_columns(rank=col("adult_female_retention").rank("min"))


def _chance(bins: Sequence[Bin], adults: Adults) -> np.ndarray:
    return model.chance_kept(bins, np.broadcast_to(adults.cm, adults.shares.shape))


def _as_counted(
    bins: Sequence[Bin],
    fitted: Sequence[Bin],
    catches: Mapping[str, pl.DataFrame],
    cm: np.ndarray,
    curve: np.ndarray,
    seed: list[int],
) -> np.ndarray:
    """The share kept of each inch class of the creel, with its years resampled, and the curve where it has none.

    A logistic curve follows the small fish that fill a creel, and cannot turn down for large ones.
    """
    chance = curve.copy()
    for size in bins:
        borrows = size.source == "projected" and size.type in ("liberal", "undersize")
        source = size if size.source == "fitted" else model.most_alike(size, fitted) if borrows else None
        if source is None:
            continue
        season, caught, kept, released = _tally(catches[source.regulation])
        rng = np.random.default_rng([*seed, zlib.crc32(source.regulation.encode())])
        years = season.max() + 1
        # This concentration gives a mean of few years about the variance of Student's t.
        weights = years * rng.dirichlet(np.full(years, max(years - 4, 1) / years), DRAWS)
        ours, theirs = (
            np.where(size.holds(at) & source.holds(at), (at - size.lower_cm + 1e-6) // _CLASS_CM, -1)
            for at in (cm, caught)
        )
        for inch in np.intersect1d(ours[ours >= 0], theirs):
            held, prior = theirs == inch, curve[:, ours == inch].mean(axis=1)
            yes, no = ((weights * np.bincount(season[held], n[held], years)).sum(axis=1) for n in (kept, released))
            a, b = yes + _CURVE_WORTH_FISH * prior, no + _CURVE_WORTH_FISH * (1 - prior)
            chance[:, ours == inch] = rng.beta(a + 1e-9, b + 1e-9)[:, None]
    return chance


def _tally(catch: pl.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """For each year and length: the year's place from 0, centimetres, and the fish kept and released."""
    fish, is_kept = spread_bins(catch, ["year", "fate"]), col("fate") == "kept"
    sums = totals(fish, ["year", "length_mm"], kept=col("fish") * is_kept, released=col("fish") * ~is_kept)
    year, mm, kept, released = sums.to_numpy().T
    return np.unique(year, return_inverse=True)[1], (mm / MM_PER_CM).round(6), kept, released


def _bounds(
    bins: Sequence[Bin], fitted: Sequence[Bin], cm: np.ndarray, chance: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The least and the most that could be kept at lengths which no creel shows under the same kind of rule."""
    least, most = chance.copy(), chance.copy()
    for size in bins:
        held = size.holds(cm)
        if size.source == "assumed":
            least[:, held], most[:, held] = 0, np.maximum(chance[:, held], MOST_UNDERSIZE_KEPT)
        elif size.source == "projected" and (lender := model.most_alike(size, fitted)):
            unseen = held & ~lender.holds(cm)
            least[:, unseen] = 0
            if size.type in ("slot", "undersize"):
                most[:, unseen] = np.maximum(chance[:, unseen], MOST_UNDERSIZE_KEPT)
            else:
                most[:, unseen] = 1
    return least, most
