"""Each lake's adults next spring, and what each adult will produce.

Four quantities each follow the model of drift.py, in ln, with these covariates:

    density_per_ha  adults per ha                   1, ln(area / 200 ha), three age-0 indices, the recruitment group
    gain_kg         kg produced by one adult        1, ln(density / 5 per ha)
    mean_fish_kg    kg of one harvested fish        the same
    y_over_p        yield over production           the same

Density is forecast first, and that forecast is the covariate of the other three. Then, with SDs in ln,

    production    = density x area x gain
    production SD = sqrt(((1 + s) x density SD)^2 + gain SD^2)

where s is the slope of ln gain on ln density, kept within 0.5 of 0. Each model starts from its Wisconsin figures in
methods/calibration.py.
"""

from dataclasses import asdict, dataclass, replace
from statistics import NormalDist

import numpy as np
import polars as pl

from walleye_cli.methods import calibration
from walleye_cli.methods.outlook import recruitment
from walleye_cli.methods.outlook.drift import DriftFit, DriftPrior, Forecast, Seen, learn_spreads
from walleye_cli.methods.outlook.evidence import Evidence
from walleye_cli.recruitment_codes import GROUPS
from walleye_cli.schema import LAKE_YEAR

col = pl.col
_LAKES_NEEDED = 5
_LN_DENSITY = (col("density_per_ha") / calibration.USUAL_PER_HA).log()
_OF_DENSITY = {
    "constant": pl.lit(1.0),
    "area": (col("area_ha") / calibration.USUAL_HA).log(),
    "age0_index": col("age0_index"),
    "age0_lasting": col("age0_lasting"),
    "age0_fall": col("age0_fall"),
    **{group: pl.lit(0.0) for group in GROUPS},
}
_OF_STOCK = {"constant": pl.lit(1.0), "density": _LN_DENSITY}


@dataclass(frozen=True)
class Quantity:
    """ln of the column `name`, with its covariates `terms` and the `variance` of each value's own error, in ln."""

    name: str
    terms: dict[str, pl.Expr]
    variance: pl.Expr

    def seen(self, past: pl.DataFrame) -> Seen:
        """Its values in the lake-years `past`."""
        rows = past.filter(col(self.name) > 0, col("density_per_ha") > 0).sort(LAKE_YEAR)
        return Seen(
            lake=rows["wbic"].to_numpy(),
            year=rows["year"].to_numpy(),
            x=self.design(rows),
            y=np.log(rows[self.name].to_numpy()),
            variance=rows.with_columns(variance=self.variance)["variance"].to_numpy(),
        )

    def design(self, rows: pl.DataFrame) -> np.ndarray:
        """The covariates of each row."""
        return rows.with_columns(**self.terms).select(col(list(self.terms)).cast(pl.Float64)).to_numpy()


@dataclass(frozen=True)
class Model:
    """The fitted model of a quantity. `enough` says whether it had the data to stand on its own."""

    quantity: Quantity
    fit: DriftFit
    enough: bool

    @classmethod
    def of(cls, quantity: Quantity, past: pl.DataFrame, year: int, prior: DriftPrior, least: int) -> "Model":
        """Fit it to the lake-years `past`, for the spring of `year`.

        Density learns its spreads when it has `least` values from 5 lakes; the other quantities keep the prior's.
        """
        seen = quantity.seen(past)
        enough = len(seen.y) >= least and len(set(seen.lake)) >= _LAKES_NEEDED
        spreads = learn_spreads(seen, year, prior) if enough and quantity.name == "density_per_ha" else prior.spreads
        return cls(quantity, DriftFit(seen, year, prior, spreads), enough)

    def forecast(self, lakes: pl.DataFrame, past: pl.DataFrame) -> Forecast:
        """The mean and SD of ln of the quantity for each row of `lakes`, from the lake's own years in `past`."""
        own_past = self.quantity.seen(past.join(lakes, on="wbic", how="semi"))
        return self.fit.forecast(lakes["wbic"].to_numpy(), self.quantity.design(lakes), own_past)

    def in_spring(self, year: int) -> "Model":
        """The same model of the same values, aimed at another spring."""
        return replace(self, fit=DriftFit(self.fit.seen, year, self.fit.prior, self.fit.spreads))

    def described(self, name: str) -> list[dict[str, object]]:
        """The slopes and spreads, as rows of the table `forecast_models`."""
        values = dict(zip(self.quantity.terms, self.fit.slopes, strict=True))
        values |= {term + "_sd" * (term != "memory"): value for term, value in asdict(self.fit.spreads).items()}
        shared = {"quantity": name, "lake_years": len(self.fit.seen.y)}
        return [shared | {"term": term, "value": value} for term, value in values.items()]


def density_model(past: pl.DataFrame, year: int, least: int, groups: dict[str, pl.Expr] | None = None) -> Model:
    """The model of adults per ha, with the recruitment `groups` of `group_terms` if they are given."""
    cv = col("adults_se") / col("adults")
    variance = (cv**2).log1p()  # That of ln adults, if an estimate is log-normal.
    # The noise already holds the error of a usual estimate, so only an estimate's excess over that is added.
    usual = past.filter(col("density_per_ha") > 0).select(variance.median()).item() or 0.0
    excess = (variance - usual).clip(lower_bound=0).fill_null(0)
    density = Quantity("density_per_ha", _OF_DENSITY | (groups or {}), excess)
    return Model.of(density, past, year, calibration.DENSITY, least)


def stock_models(past: pl.DataFrame, year: int, least: int) -> tuple[Model, Model, Model]:
    """The models of an adult's gain, of a harvested fish's weight, and of Y/P."""
    of_curves, none = col("curve_error").fill_null(0) ** 2, pl.lit(0.0)
    return (
        Model.of(Quantity("gain_kg", _OF_STOCK, of_curves), past, year, calibration.GAIN, least),
        Model.of(Quantity("mean_fish_kg", _OF_STOCK, none), past, year, calibration.FISH_WEIGHT, least),
        Model.of(Quantity("y_over_p", _OF_STOCK, none), past, year, calibration.Y_OVER_P, least),
    )


def tails_seen(surprises: np.ndarray) -> np.ndarray:
    """The 2.5th and 97.5th percentiles of errors that are in SDs, over a normal's -1.96 and 1.96."""
    return np.abs(np.quantile(surprises, [0.025, 0.975])) / NormalDist().inv_cdf(0.975)


def tails(surprises: np.ndarray) -> np.ndarray:
    """The factors by which an interval's lower and upper halves are stretched: those seen, held towards Wisconsin's."""
    if not len(surprises):
        return calibration.TAILS
    weights = [len(surprises), calibration.TAILS_WEIGHT]
    return np.average([tails_seen(surprises), calibration.TAILS], axis=0, weights=weights)


def group_terms(past: pl.DataFrame) -> dict[str, pl.Expr]:
    """For each recruitment group: 1 for a lake in it and 0 for another, less the group's share of the coded lakes.

    So a code compares a lake with other coded lakes, and having one says nothing. Agencies code the lakes that they
    study, and in Wisconsin those hold twice the adults of the rest.
    """
    groups = past.filter(col("density_per_ha") > 0).unique("wbic")["recruitment"].drop_nulls()
    if groups.is_empty():
        return {}
    shares = {group: (groups == group).sum() / len(groups) for group in GROUPS}
    return {group: ((col("recruitment") == group).cast(pl.Float64) - shares[group]).fill_null(0) for group in shares}


def under_warning(
    density: Model, lakes: pl.DataFrame, past: pl.DataFrame, catches: pl.DataFrame
) -> tuple[np.ndarray, np.ndarray]:
    """Each lake's lowest ln adults per ha, and greatest fall in age-0 catch, of the springs under its warning.

    Left alone, the model returns to the usual as bad evidence grows old. So while a recruitment warning stands,

        forecast = the lowest of the model's figures for the springs since the warning and the newest estimate

    A lake without a warning has only the spring that is forecast.
    """
    first = pl.when(col("warned_since").is_not_null()).then(pl.max_horizontal("warned_since", col("estimate_year") + 1))
    first_spring = lakes.select(first.fill_null(col("year"))).to_series().to_numpy()
    lowest, fall = density.forecast(lakes, past).mean, lakes["age0_fall"].to_numpy()
    springs = pl.DataFrame({"year": range(first_spring.min(initial=density.fit.year), density.fit.year)})
    if springs.is_empty():
        return lowest, fall
    earlier = lakes.select("wbic", "area_ha", "recruitment").join(springs, how="cross").sort(LAKE_YEAR)
    warned_catches = catches.join(lakes.drop_nulls("warned_since"), on="wbic", how="semi")
    for (spring,), then in recruitment.with_index(earlier, warned_catches).group_by("year"):
        warned = first_spring <= spring
        lowest = np.where(warned, np.minimum(lowest, density.in_spring(spring).forecast(then, past).mean), lowest)
        fall = np.where(warned, np.maximum(fall, then["age0_fall"].to_numpy()), fall)
    return lowest, fall


def with_density(lakes: pl.DataFrame, past: pl.DataFrame, density: Model, catches: pl.DataFrame) -> pl.DataFrame:
    """Adds the forecast of adults per ha, the SD of its ln, and the four numbers of which it is the product:

    density_per_ha = usual_per_ha x age0_factor x group_factor x own_factor
    """
    adults = density.forecast(lakes, past)
    ln_density, fall = under_warning(density, lakes, past, catches)
    held_down = ln_density - adults.mean
    parts = dict(zip(density.quantity.terms, (density.quantity.design(lakes) * density.fit.slopes).T, strict=True))
    from_age0 = sum(parts[name] for name in recruitment.INDICES)
    from_group = sum(parts[name] for name in GROUPS)
    lower_tail, upper_tail = tails(density.fit.surprises)
    return lakes.with_columns(
        density_per_ha=np.exp(ln_density),
        usual_per_ha=np.exp(adults.mean - adults.own - from_age0 - from_group),
        age0_factor=np.exp(from_age0 + held_down),
        group_factor=np.exp(from_group),
        own_factor=np.exp(adults.own),
        adults_sd=np.hypot(adults.sd, calibration.FALL_SD * fall),
        lower_tail=lower_tail,
        upper_tail=upper_tail,
    )


def fit_models(known: Evidence, least: int) -> dict[str, Model]:
    """The models, by the names that `forecast_models` gives them.

    Where some lakes have recruitment codes, the rest are forecast as if no lake had one. The model with codes would
    give such a lake too narrow an interval, since it may be of any group.
    """
    past, year = known.past_with_recruitment, known.year
    models = {"density_per_ha": density_model(past, year, least)}
    if groups := group_terms(past):
        coded = density_model(past, year, least, groups)
        models = {"density_per_ha": coded, "uncoded_density_per_ha": models["density_per_ha"]}
    return models | {model.quantity.name: model for model in stock_models(past, year, least)}


def forecast(lakes: pl.DataFrame, known: Evidence, models: dict[str, Model], gain_error: float) -> pl.DataFrame:
    """The lakes with their forecasts, from what is `known` of each.

    `lakes` is sorted. Each has an area, the terms of density, its warning and its newest estimate. `gain_error` is what
    growth curves cannot show of a year's gain.
    """
    past, coded = known.past_with_recruitment, models["density_per_ha"]
    has_code = col("recruitment").is_not_null()
    groups = ((has_code, coded), (~has_code, models.get("uncoded_density_per_ha", coded)))
    lakes = pl.concat(with_density(lakes.filter(these), past, model, known.catches) for these, model in groups)
    lakes = lakes.sort("wbic")
    gain, weight, ratio = (models[name].forecast(lakes, past) for name in ("gain_kg", "mean_fish_kg", "y_over_p"))
    gain_sd = np.hypot(gain.sd, gain_error)
    # Where adults of a thin stock each gain more, that makes up part of an error in their number.
    _, gain_on_density = models["gain_kg"].fit.slopes
    carried = np.clip(1 + gain_on_density, 0.5, 1.5)
    return lakes.with_columns(
        gain_kg=np.exp(gain.mean),
        gain_sd=gain_sd,
        production_sd=np.hypot(carried * lakes["adults_sd"].to_numpy(), gain_sd),
        mean_fish_kg=np.exp(weight.mean),
        usual_y_over_p=np.exp(ratio.mean),
        y_over_p_sd=ratio.sd,
    )
