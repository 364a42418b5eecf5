"""Each lake's adults next spring, and what each adult will produce."""

from dataclasses import asdict, dataclass
from statistics import NormalDist

import numpy as np
import polars as pl

from walleye_cli.methods.outlook import recruitment, wisconsin
from walleye_cli.methods.outlook.drift import Fit, Forecast, Prior, Seen, learn_spreads
from walleye_cli.schema import LAKE_YEAR

col = pl.col
_LAKES_NEEDED = 5
_LN_DENSITY = (col("density_per_ha") / wisconsin.USUAL_PER_HA).log()
_OF_DENSITY = {
    "constant": pl.lit(1.0),
    "area": (col("area_ha") / wisconsin.USUAL_HA).log(),
    "age0_index": col("age0_index"),
    "age0_lasting": col("age0_lasting"),
    "age0_fall": col("age0_fall"),
    **{group: col("recruitment").eq_missing(group) for group in recruitment.GROUPS},
}
_OF_STOCK = {"constant": pl.lit(1.0), "density": _LN_DENSITY}


@dataclass(frozen=True)
class Model:
    name: str
    fit: Fit
    terms: dict[str, pl.Expr]
    enough: bool

    @classmethod
    def of(
        cls, name: str, past: pl.DataFrame, year: int, prior: Prior, least: int, variance: pl.Expr | None = None
    ) -> "Model":
        """Of the column `name`. Only density learns its own spreads, given `least` values."""
        terms = _OF_DENSITY if name == "density_per_ha" else _OF_STOCK
        rows = past.filter(col(name) > 0, col("density_per_ha") > 0).sort(LAKE_YEAR)
        own = np.zeros(rows.height) if variance is None else rows.select(variance).to_series().to_numpy()
        lake, when, values = (rows[column].to_numpy() for column in (*LAKE_YEAR, name))
        seen = Seen(lake, when, _design(rows, terms), np.log(values), own)
        enough = rows.height >= least and rows["wbic"].n_unique() >= _LAKES_NEEDED
        spreads = learn_spreads(seen, year, prior) if enough and terms is _OF_DENSITY else prior.spreads
        return cls(name, Fit(seen, year, prior, spreads), terms, enough)

    def forecast(self, lakes: pl.DataFrame) -> Forecast:
        return self.fit.forecast(lakes["wbic"].to_numpy(), _design(lakes, self.terms))

    def described(self) -> list[dict[str, object]]:
        values = dict(zip(self.terms, self.fit.slopes, strict=True))
        values |= {name + "_sd" * (name != "memory"): value for name, value in asdict(self.fit.spreads).items()}
        shared = {"quantity": self.name, "lake_years": len(self.fit.seen.y)}
        return [shared | {"term": term, "value": value} for term, value in values.items()]


def _design(rows: pl.DataFrame, terms: dict[str, pl.Expr]) -> np.ndarray:
    return rows.with_columns(**terms).select(col(list(terms)).cast(pl.Float64)).to_numpy()


def tails(surprises: np.ndarray) -> np.ndarray:
    """How much longer than a normal's the lower and upper tails of the errors are."""
    if not len(surprises):
        return wisconsin.TAILS
    seen = np.abs(np.quantile(surprises, [0.025, 0.975])) / NormalDist().inv_cdf(0.975)
    return np.average([seen, wisconsin.TAILS], axis=0, weights=[len(surprises), wisconsin.TAILS_WEIGHT])


def forecast(
    lakes: pl.DataFrame, past: pl.DataFrame, year: int, gain_error: float, least: int
) -> tuple[pl.DataFrame, dict[str, Model]]:
    """`lakes` is sorted, has an area and the terms of density, and holds the lakes of `past`.

    `gain_error` is what growth curves cannot show of a year's gain.
    """
    variance = ((col("adults_se") / col("adults")) ** 2).log1p()
    # The noise already holds the error of a usual estimate, so only an estimate's excess over that is added.
    excess = (variance - variance.median()).clip(lower_bound=0).fill_null(0)
    density = Model.of("density_per_ha", past, year, wisconsin.DENSITY, least, excess)
    adults, (lower, upper) = density.forecast(lakes), tails(density.fit.surprises)
    parts = _design(lakes, _OF_DENSITY) * density.fit.slopes
    lakes = lakes.with_columns(
        density_per_ha=np.exp(adults.mean),
        usual_per_ha=np.exp(adults.mean - adults.own - parts[:, 2:].sum(axis=1)),
        age0_factor=np.exp(parts[:, 2:5].sum(axis=1)),
        group_factor=np.exp(parts[:, 5:].sum(axis=1)),
        own_factor=np.exp(adults.own),
        adults_sd=(adults_sd := np.hypot(adults.sd, wisconsin.FALL_SD * lakes["age0_fall"].to_numpy())),
        lower_tail=lower,
        upper_tail=upper,
    )
    models = [
        density,
        Model.of("gain_kg", past, year, wisconsin.GAIN, least, col("curve_error").fill_null(0) ** 2),
        Model.of("mean_fish_kg", past, year, wisconsin.FISH_WEIGHT, least),
        Model.of("y_over_p", past, year, wisconsin.Y_OVER_P, least),
    ]
    gain, weight, ratio = (model.forecast(lakes) for model in models[1:])
    # Where adults of a thin stock each gain more, that makes up part of an error in their number.
    carried = np.clip(1 + models[1].fit.slopes[1], 0.5, 1.5)
    lakes = lakes.with_columns(
        gain_kg=np.exp(gain.mean),
        gain_sd=(gain_sd := np.hypot(gain.sd, gain_error)),
        production_sd=np.hypot(carried * adults_sd, gain_sd),
        mean_fish_kg=np.exp(weight.mean),
        usual_y_over_p=np.exp(ratio.mean),
        y_over_p_sd=ratio.sd,
    )
    return lakes, {model.name: model for model in models}
