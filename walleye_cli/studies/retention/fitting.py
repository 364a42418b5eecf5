"""Sample one lake's posteriors of maturity, growth, mass and retention."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl
from scipy import special

from walleye_cli.errors import DataError, UsageError
from walleye_cli.messages import together
from walleye_cli.methods.sample.lengths import spread_bins
from walleye_cli.methods.stats.frames import totals
from walleye_cli.studies.retention import life_history, reasons, sampling
from walleye_cli.studies.retention.life_history import SEXES
from walleye_cli.studies.retention.model import Bin, bin_group, bins_of, project
from walleye_cli.studies.retention.sampling import DRAWS, Posterior
from walleye_cli.text import year_ranges
from walleye_cli.units import MM_PER_CM

col = pl.col
Row = dict[str, Any]
_FEWEST_OF_EACH = 5


@dataclass(frozen=True)
class Regulation:
    """One without years is a proposal, and one without a lake is for every lake."""

    name: str
    type: str
    edges_cm: Sequence[float]
    first_year: int | None
    last_year: int | None
    lake: int | None


@dataclass(frozen=True)
class FitRules:
    undersize_retention: float
    max_age: int
    min_fish: int
    min_bin_fish: int
    steps: int
    max_r_hat: float
    min_effective_draws: int
    seed: int


def sexed_and_aged(survey_fish: pl.DataFrame, subsample: pl.DataFrame) -> pl.DataFrame:
    """Fish with a sex, an age and a length in cm, each once."""
    names = ("wbic", "sex", "age", "mature", "weight_g", "count")
    cm = (col("length_mm") + pl.coalesce("length_upper_mm", "length_mm")) / 20
    netted = survey_fish.filter(~col("mark_found").fill_null(False)).select(*names, cm=cm, stratified=False)
    return pl.concat([netted, subsample.select(*names, cm=cm, stratified=True)]).drop_nulls(["sex", "age", "cm"])


def fit_lake(
    wbic: int, fish: pl.DataFrame, catch: pl.DataFrame, regulations: Sequence[Regulation], rules: FitRules
) -> "LakeFit":
    """The fish and the catch are those of all lakes."""
    lake = LakeFit(wbic, rules)
    lake.fit(
        fish.filter(wbic=wbic), catch.filter(wbic=wbic), [rule for rule in regulations if rule.lake in (None, wbic)]
    )
    return lake


@dataclass
class LakeFit:
    """What has been fitted to a lake. One that is `lacking` anything has no parameters, bins or draws."""

    wbic: int
    rules: FitRules
    parameters: list[Row] = field(default_factory=list)
    bins: list[Row] = field(default_factory=list)
    draws: list[pl.DataFrame] = field(default_factory=list)
    lacking: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)

    @property
    def note(self) -> Row:
        return {
            "wbic": self.wbic,
            "reason": together(self.lacking),
            "flags": together(self.flags),
        }

    def fit(self, fish: pl.DataFrame, catch: pl.DataFrame, regulations: Sequence[Regulation]) -> None:
        regulated = sum(_count(in_force(catch, rule)) for rule in regulations)
        usable = with_releases(catch)
        caught = {rule.name: in_force(usable, rule) for rule in regulations}
        # Spring nets catch spawners, so where some fish had their maturity checked, only those are used.
        fish = fish.drop_nulls("mature")
        self.lacking += filter(None, (self._too_few(fish.filter(sex=sex), sex) for sex in SEXES))
        if all(rows.is_empty() for rows in caught.values()):
            self.lacking.append(reasons.NO_RELEASES() if regulated else reasons.NO_CREEL_LENGTHS())
        if self.lacking:
            return
        self._growth(fish, self._maturity(fish))
        self._mass(fish)
        self._retention(regulations, caught)
        if kept_only := set(catch["year"]) - set(usable["year"]):
            self.flags.append(reasons.KEPT_ONLY(year_ranges(kept_only)))
        if unregulated := _count(catch) - regulated:
            self.flags.append(reasons.UNREGULATED(f"{unregulated:,}"))
        if fish["stratified"].any():
            self.flags.append(reasons.STRATIFIED())

    def _too_few(self, fish: pl.DataFrame, sex: str) -> str | None:
        n, mature = _count(fish), _count(fish.filter("mature"))
        if n < self.rules.min_fish or min(mature, n - mature) < _FEWEST_OF_EACH or fish["age"].n_unique() < 4:
            return reasons.TOO_FEW_OF_SEX(n, sex, mature, self.rules.min_fish)
        return None

    def _rng(self, model: str) -> np.random.Generator:
        """Seeded by name, so that adding a regulation moves no other result."""
        return np.random.default_rng([self.rules.seed, self.wbic, zlib.crc32(model.encode())])

    def _keep(self, group: str, posterior: Posterior | None, **draws: np.ndarray) -> None:
        """Store draws. Those with a posterior were fitted here, and must have converged."""
        for name, values in draws.items():
            label = {"wbic": self.wbic, "group": group, "parameter": name}
            self.draws.append(
                pl.DataFrame({**label, "draw": np.arange(DRAWS), "value": np.broadcast_to(values, DRAWS)})
            )
            if posterior is None:
                continue
            if not (
                posterior.r_hat <= self.rules.max_r_hat and posterior.effective_draws >= self.rules.min_effective_draws
            ):
                raise DataError(
                    f"The sampler did not converge for {name} ({group}) in lake {self.wbic}: R-hat "
                    f"{posterior.r_hat:.2f}, "
                    f"{posterior.effective_draws:.0f} effective draws. Raise retention.steps, or check these data."
                )
            low, high = np.quantile(values, [0.025, 0.975])
            summary = {"mean": values.mean(), "mean_low": low, "mean_high": high, "sd": values.std(ddof=1)}
            self.parameters.append(
                label | summary | {"r_hat": posterior.r_hat, "effective_draws": posterior.effective_draws}
            )

    def _maturity(self, fish: pl.DataFrame) -> dict[str, float]:
        """Gives each sex's mean age at 50% maturity."""
        steps, t50 = self.rules.steps, {}
        for sex in SEXES:
            age, n, mature = (
                totals(fish.filter(sex=sex), ["age"], n=col("count"), mature=col("count") * col("mature")).to_numpy().T
            )
            fit = sampling.logistic(age, n, mature, steps // 2, self._rng(f"maturity {sex}"))
            theta0, theta1 = fit.draws.T
            self._keep(sex, fit, theta0=theta0, theta1=theta1, t50=-theta0 / theta1)
            t50[sex] = float(np.mean(-theta0 / theta1))
            if theta1.min() > 0 and t50[sex] >= self.rules.max_age:
                raise UsageError(f"The setting retention.max_age must be above the age at maturity, {t50[sex]:.1f}.")
            if theta1.min() <= 0 or t50[sex] <= 0:
                raise DataError(
                    f"In lake {self.wbic}, maturity of sex {sex} does not clearly rise with age. Check the "
                    "mature column."
                )
        return t50

    def _growth(self, fish: pl.DataFrame, t50: Mapping[str, float]) -> None:
        fit = life_history.fit_growth(fish, t50, 2 * self.rules.steps, self._rng("growth"))
        for place, sex in enumerate(SEXES):
            h, g, tau = fit.draws[:, 3 * place : 3 * place + 3].T
            self._keep(sex, fit, h=h, g=g, tau=tau, asymptotic_length=3 * h / g, k=np.log1p(g / 3))
        self._keep("both", fit, length_cv=fit.draws[:, 6])

    def _mass(self, fish: pl.DataFrame) -> None:
        if min(_count(fish.filter(sex=sex).drop_nulls("weight_g")) for sex in SEXES) < self.rules.min_fish:
            self.flags.append(reasons.TOO_FEW_WEIGHED())
            return
        fit = life_history.fit_mass(fish, self.rules.steps, self._rng("mass"))
        for place, sex in enumerate(SEXES):
            self._keep(sex, fit, a=fit.draws[:, 2 * place], b=fit.draws[:, 2 * place + 1])
        self._keep("both", fit, mass_precision=fit.draws[:, 4])

    def _retention(self, regulations: Sequence[Regulation], caught: dict[str, pl.DataFrame]) -> None:
        counted = []
        for rule in regulations:
            lengths = totals(
                spread_bins(caught[rule.name], ["fate"]),
                ["length_mm"],
                n=col("fish"),
                kept=col("fish") * (col("fate") == "kept"),
            )
            mm, n, kept = lengths.to_numpy().T
            for size in bins_of(rule.name, rule.type, rule.edges_cm):
                held = ((mm / MM_PER_CM).round(6) >= size.lower_cm) & ((mm / MM_PER_CM).round(6) < size.upper_cm)
                counted.append(
                    (self._fit_bin(size, mm[held] / MM_PER_CM, n[held], kept[held]), n[held].sum(), kept[held].sum())
                )
        fitted = [size for size, _, _ in counted if size.source == "fitted"]
        for size, n, kept in counted:
            if size.source != "fitted":
                size = project(size, fitted, self.rules.undersize_retention)
                if size.draws is not None:
                    self._keep(
                        bin_group(size.regulation, size.type),
                        None,
                        p0=size.draws[:, 0].clip(-40, 40),
                        p1=size.draws[:, 1],
                    )
            place = {
                "regulation": size.regulation,
                "bin": size.type,
                "lower_cm": size.lower_cm,
                "upper_cm": size.upper_cm,
            }
            self.bins.append(
                {"wbic": self.wbic, "fish": n, "kept": kept, "source": size.source, "flags": size.flag} | place
            )

    def _fit_bin(self, size: Bin, cm: np.ndarray, n: np.ndarray, kept: np.ndarray) -> Bin:
        if n.sum() < self.rules.min_bin_fish:
            return size
        group, flag, outcomes = bin_group(size.regulation, size.type), None, (kept.sum(), n.sum() - kept.sum())
        if min(outcomes) < _FEWEST_OF_EACH or len(cm) < 3:
            # A slope would be all prior. One chance for the whole bin has an exact posterior (Jeffreys').
            chance = self._rng(group).beta(outcomes[0] + 0.5, outcomes[1] + 0.5, DRAWS)
            fit = Posterior(np.column_stack([special.logit(chance).clip(-40, 40), np.zeros(DRAWS)]), 1.0, DRAWS)
            flag = reasons.BIN_FLAT(size.type)
        else:
            fit = sampling.logistic(cm - size.lower_cm, n, kept, self.rules.steps // 2, self._rng(group))
        self._keep(group, fit, p0=fit.draws[:, 0], p1=fit.draws[:, 1])
        return replace(size, draws=fit.draws, source="fitted", flag=flag)


def _count(rows: pl.DataFrame) -> int:
    return int(rows["count"].sum())


def with_releases(catch: pl.DataFrame) -> pl.DataFrame:
    """One lake's years in which a released fish has a length. A clerk often measures only the fish that were kept."""
    return catch.filter((col("fate") == "released").any().over("year"))


def in_force(catch: pl.DataFrame, rule: Regulation) -> pl.DataFrame:
    return (
        catch.clear()
        if rule.first_year is None
        else catch.filter(col("year").is_between(rule.first_year, rule.last_year or 9999))
    )
