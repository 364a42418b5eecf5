"""Sample the posteriors of maturity, growth, mass and retention for each lake with creel lengths."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl
from scipy import special

from walleye_cli.errors import DataError, UsageError
from walleye_cli.methods import life_history, retention, sampling
from walleye_cli.methods.frames import totals
from walleye_cli.methods.lengths import spread_bins
from walleye_cli.methods.life_history import SEXES
from walleye_cli.methods.retention import Bin
from walleye_cli.methods.sampling import DRAWS, Posterior
from walleye_cli.schema import FLAGS, REASON, WBIC, Column, Table
from walleye_cli.settings.studies.retention import Regulation, RetentionSettings
from walleye_cli.tables.columns import interval_of

col = pl.col
Row = dict[str, Any]
_FEWEST_OF_EACH = 5
REGULATION = Column("regulation", str, "Name of the regulation")
_MEAN = Column("mean", float, "Posterior mean; its credible interval is 95%")
_PARAMETER = (
    WBIC,
    Column("group", str, "F, M, both, or a regulation and its bin"),
    Column("parameter", str, "As the paper names it, with lengths in cm and mass in g"),
)

PARAMETERS = Table(
    "retention_parameters",
    "Posterior summaries, as in Tables 3 to 5 of Wszola et al.",
    ("wbic", "group", "parameter"),
    [
        *_PARAMETER,
        _MEAN,
        *interval_of(_MEAN),
        Column("sd", float, "Posterior standard deviation"),
        Column("r_hat", float, "Largest split R-hat in its model"),
        Column("effective_draws", float, "Fewest effective draws in its model"),
    ],
    headline=True,
)
BINS = Table(
    "retention_bins",
    "The size bins of each regulation, and where each one's curve comes from",
    ("wbic", "regulation", "lower_cm"),
    [
        WBIC,
        REGULATION,
        Column("bin", str, "undersize, liberal, slot or restricted"),
        Column("lower_cm", float, "Lower edge", "cm"),
        Column("upper_cm", float, "Upper edge; null for the last bin", "cm"),
        Column("fish", float, "Creel records", "fish"),
        Column("kept", float, "Those kept", "fish"),
        Column("source", str, "fitted, projected, assumed or unknown"),
        FLAGS,
    ],
    headline=True,
)
LAKES = Table("retention_lakes", "Lakes with creel lengths, fitted or not", ("wbic",), [WBIC, REASON, FLAGS])
TABLES = (
    PARAMETERS,
    BINS,
    LAKES,
    Table(
        "retention_draws",
        "Posterior draws, projected bins included. An assumed chance of 0 or 1 is a logit of -40 or 40",
        ("wbic", "group", "parameter", "draw"),
        [*_PARAMETER, Column("draw", int, "Number of the draw"), Column("value", float, "Its value")],
    ),
)


def bin_group(regulation: str, bin_type: str) -> str:
    return f"{regulation}: {bin_type}"


def run(
    angler_catch: pl.DataFrame, survey_fish: pl.DataFrame, subsample: pl.DataFrame, settings: RetentionSettings
) -> dict[str, pl.DataFrame]:
    if angler_catch.is_empty():
        raise DataError(
            "retention needs an angler_catch table: wbic, year or date, a length, and fate (kept or released)."
        )
    if not settings.regulations:
        raise UsageError(
            "retention needs the regulations and their years, as [[retention.regulations]] in walleye.toml."
        )
    names = ("wbic", "sex", "age", "mature", "weight_g", "count")
    cm = (col("length_mm") + pl.coalesce("length_upper_mm", "length_mm")) / 20
    netted = survey_fish.filter(~col("mark_found").fill_null(False)).select(*names, cm=cm, stratified=False)
    fish = pl.concat([netted, subsample.select(*names, cm=cm, stratified=True)]).drop_nulls(["sex", "age", "cm"])
    lakes = [_Lake(wbic, settings) for wbic in sorted(set(angler_catch["wbic"]))]
    notes = [lake.fit(fish.filter(wbic=lake.wbic), angler_catch.filter(wbic=lake.wbic)) for lake in lakes]
    if all(note["reason"] for note in notes):
        raise DataError(f"retention cannot be fitted to any lake. Lake {notes[0]['wbic']} has {notes[0]['reason']}.")
    return {
        "retention_parameters": PARAMETERS.from_rows([row for lake in lakes for row in lake.parameters]),
        "retention_bins": BINS.from_rows([row for lake in lakes for row in lake.bins]),
        "retention_lakes": LAKES.from_rows(notes),
        "retention_draws": pl.concat(frame for lake in lakes for frame in lake.draws),
    }


@dataclass
class _Lake:
    wbic: int
    settings: RetentionSettings
    parameters: list[Row] = field(default_factory=list)
    bins: list[Row] = field(default_factory=list)
    draws: list[pl.DataFrame] = field(default_factory=list)

    def fit(self, fish: pl.DataFrame, catch: pl.DataFrame) -> Row:
        regulations = [rule for rule in self.settings.regulations if rule.lake in (None, self.wbic)]
        caught = {rule.name: _in_force(catch, rule) for rule in regulations}
        unregulated = _count(catch) - sum(map(_count, caught.values()))
        # Spring nets catch spawners, so where some fish had their maturity checked, only those are used.
        fish = fish.drop_nulls("mature")
        lacking = [self._too_few(fish.filter(sex=sex), sex) for sex in SEXES]
        if all(rows.is_empty() for rows in caught.values()):
            lacking.append("no creel lengths in the years of any regulation")
        if reason := "; ".join(filter(None, lacking)):
            return {"wbic": self.wbic, "reason": reason}
        flags = [*self._life_history(fish)]
        self._retention(regulations, caught)
        flags += [f"{unregulated:,} creel records are in no regulation's years, and were not used"] * bool(unregulated)
        flags += ["some fish are from a subsample chosen by length, which biases growth"] * fish["stratified"].any()
        return {"wbic": self.wbic, "reason": None, "flags": "; ".join(flags) or None}

    def _too_few(self, fish: pl.DataFrame, sex: str) -> str | None:
        n, mature = _count(fish), _count(fish.filter("mature"))
        if n < self.settings.min_fish or min(mature, n - mature) < _FEWEST_OF_EACH or fish["age"].n_unique() < 4:
            return (
                f"{n} fish of sex {sex} with an age and a maturity ({mature} mature), where it needs "
                f"{self.settings.min_fish}, of 4 ages, both mature and not"
            )
        return None

    def _rng(self, model: str) -> np.random.Generator:
        """Seeded by name, so that adding a regulation moves no other result."""
        return np.random.default_rng([self.settings.seed, self.wbic, zlib.crc32(model.encode())])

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
                posterior.r_hat <= self.settings.max_r_hat
                and posterior.effective_draws >= self.settings.min_effective_draws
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

    def _life_history(self, fish: pl.DataFrame) -> Sequence[str]:
        steps, t50 = self.settings.steps, {}
        for sex in SEXES:
            age, n, mature = (
                totals(fish.filter(sex=sex), ["age"], n=col("count"), mature=col("count") * col("mature")).to_numpy().T
            )
            fit = sampling.logistic(age, n, mature, steps // 2, self._rng(f"maturity {sex}"))
            theta0, theta1 = fit.draws.T
            self._keep(sex, fit, theta0=theta0, theta1=theta1, t50=-theta0 / theta1)
            t50[sex] = float(np.mean(-theta0 / theta1))
            if theta1.min() > 0 and t50[sex] >= self.settings.max_age:
                raise UsageError(f"The setting retention.max_age must be above the age at maturity, {t50[sex]:.1f}.")
            if theta1.min() <= 0 or t50[sex] <= 0:
                raise DataError(
                    f"In lake {self.wbic}, maturity of sex {sex} does not clearly rise with age. Check the "
                    "mature column."
                )
        fit = life_history.fit_growth(fish, t50, 2 * steps, self._rng("growth"))
        for place, sex in enumerate(SEXES):
            h, g, tau = fit.draws[:, 3 * place : 3 * place + 3].T
            self._keep(sex, fit, h=h, g=g, tau=tau, asymptotic_length=3 * h / g, k=np.log1p(g / 3))
        self._keep("both", fit, length_cv=fit.draws[:, 6])
        if min(_count(fish.filter(sex=sex).drop_nulls("weight_g")) for sex in SEXES) < self.settings.min_fish:
            return ["too few fish of each sex were weighed to fit mass"]
        fit = life_history.fit_mass(fish, steps, self._rng("mass"))
        for place, sex in enumerate(SEXES):
            self._keep(sex, fit, a=fit.draws[:, 2 * place], b=fit.draws[:, 2 * place + 1])
        self._keep("both", fit, mass_precision=fit.draws[:, 4])
        return []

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
            for size in retention.bins_of(rule.name, rule.type, rule.edges_cm):
                held = ((mm / 10).round(6) >= size.lower_cm) & ((mm / 10).round(6) < size.upper_cm)
                counted.append(
                    (self._fit_bin(size, mm[held] / 10, n[held], kept[held]), n[held].sum(), kept[held].sum())
                )
        fitted = [size for size, _, _ in counted if size.source == "fitted"]
        for size, n, kept in counted:
            if size.source != "fitted":
                size = retention.project(size, fitted, self.settings.undersize_retention)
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
        if n.sum() < self.settings.min_bin_fish:
            return size
        group, flag, outcomes = bin_group(size.regulation, size.type), None, (kept.sum(), n.sum() - kept.sum())
        if min(outcomes) < _FEWEST_OF_EACH or len(cm) < 3:
            # A slope would be all prior. One chance for the whole bin has an exact posterior (Jeffreys').
            chance = self._rng(group).beta(outcomes[0] + 0.5, outcomes[1] + 0.5, DRAWS)
            fit = Posterior(np.column_stack([special.logit(chance).clip(-40, 40), np.zeros(DRAWS)]), 1.0, DRAWS)
            flag = f"its {size.type} bin has too little variety for a slope, so it has one chance throughout"
        else:
            fit = sampling.logistic(cm - size.lower_cm, n, kept, self.settings.steps // 2, self._rng(group))
        self._keep(group, fit, p0=fit.draws[:, 0], p1=fit.draws[:, 1])
        return replace(size, draws=fit.draws, source="fitted", flag=flag)


def _count(rows: pl.DataFrame) -> int:
    return int(rows["count"].sum())


def _in_force(catch: pl.DataFrame, rule: Regulation) -> pl.DataFrame:
    return (
        catch.clear()
        if rule.first_year is None
        else catch.filter(col("year").is_between(rule.first_year, rule.last_year or 9999))
    )
