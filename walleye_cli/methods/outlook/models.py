"""The four models of the outlook, fitted to all lakes' past. Each is that of drift.py, for the ln of one quantity.

    ln density = b0 + b1 ln(area / 200 ha) + b2 age0_index + b3 age0_lasting + b4 age0_fall + group + the random parts
    ln gain    = b0 + b1 ln(density / 5 per ha) + the random parts                  and so for fish weight and Y/P

    density      adults per ha
    age0_...     three indices of the autumn age-0 catch (recruitment.py)
    group        the effect of being natural, stocked or remnant, against the other lakes that have a code
    gain         kg produced by one adult in a year
    fish weight  kg of one harvested fish

An estimate of adults has the own variance ln(1 + CV^2), less the part that the noise already holds: that of the median
estimate, up to noise^2. One that is contradicted has more (contradiction.py). Each model starts from its Wisconsin
figures in methods/calibration.py.
"""

from dataclasses import asdict, dataclass, fields, replace

import numpy as np
import polars as pl

from walleye_cli.methods import calibration
from walleye_cli.methods.outlook import contradiction
from walleye_cli.methods.outlook.drift import DriftFit, DriftPrior, Seen, Spreads, learn_spreads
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

    def rows(self, past: pl.DataFrame) -> pl.DataFrame:
        """Those of the lake-years `past` that have a value, in order."""
        return past.filter(col(self.name) > 0, col("density_per_ha") > 0).sort(LAKE_YEAR)

    def seen(self, past: pl.DataFrame) -> Seen:
        """Its values in the lake-years `past`."""
        rows = self.rows(past)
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
    """The model of a quantity, fitted to the values `seen`. `enough` says whether it can stand on those alone."""

    quantity: Quantity
    seen: Seen
    fit: DriftFit
    enough: bool

    def aimed_at(self, year: int) -> "Model":
        """The same model of the same values, for another spring."""
        return replace(self, fit=self.fit.aimed_at(year))

    def described(self, name: str) -> list[dict[str, object]]:
        """The slopes and spreads, as rows of the table `forecast_models`."""
        values = dict(zip(self.quantity.terms, self.fit.slopes, strict=True))
        values |= {term + "_sd" * (term != "memory"): value for term, value in asdict(self.fit.spreads).items()}
        shared = {"quantity": name, "lake_years": len(self.fit.seen.y)}
        return [shared | {"term": term, "value": value} for term, value in values.items()]


def _enough(seen: Seen, least: int) -> bool:
    return len(seen.y) >= least and len(set(seen.lake)) >= _LAKES_NEEDED


def density_model(
    past: pl.DataFrame, year: int, least: int, groups: dict[str, pl.Expr] | None = None, spreads: Spreads | None = None
) -> Model:
    """The model of adults per ha, with the recruitment `groups` of `group_terms` if they are given.

    Unless its `spreads` are given, it learns them when it has `least` estimates from 5 lakes. Which estimates are
    contradicted depends on the spreads, so they are judged by the prior's first, and again by those that are learned.
    """
    cv = col("adults_se") / col("adults")
    variance = (cv**2).log1p()
    usual = past.filter(col("density_per_ha") > 0).select(variance.median()).item() or 0.0
    excess = (variance - min(usual, calibration.DENSITY.spreads.noise**2)).clip(lower_bound=0).fill_null(0)
    density = Quantity("density_per_ha", _OF_DENSITY | (groups or {}), excess)
    seen, prior = density.seen(past), calibration.DENSITY
    enough = _enough(seen, least)
    if spreads is None and enough:
        spreads = learn_spreads(contradiction.weighted(seen, year, prior, prior.spreads), year, prior)
    spreads = spreads or prior.spreads
    fit = DriftFit(contradiction.weighted(seen, year, prior, spreads), year, prior, spreads)
    return Model(density, seen, fit, enough)


def stock_models(past: pl.DataFrame, year: int, least: int) -> tuple[Model, Model, Model]:
    """The models of an adult's gain, of a harvested fish's weight, and of Y/P. They keep the prior's spreads."""

    def model(name: str, variance: pl.Expr, prior: DriftPrior) -> Model:
        quantity = Quantity(name, _OF_STOCK, variance)
        seen = quantity.seen(past)
        return Model(quantity, seen, DriftFit(seen, year, prior, prior.spreads), _enough(seen, least))

    return (
        model("gain_kg", col("curve_error").fill_null(0) ** 2, calibration.GAIN),
        model("mean_fish_kg", pl.lit(0.0), calibration.FISH_WEIGHT),
        model("y_over_p", pl.lit(0.0), calibration.Y_OVER_P),
    )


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


def density_models(known: Evidence, least: int, learned: pl.DataFrame | None = None) -> dict[str, Model]:
    """The models of density, by the names that `forecast_models` gives them. `learned` is `forecast_spreads`.

    Where some lakes have recruitment codes, the rest are forecast as if no lake had one. The model with codes would
    give such a lake too narrow an interval, since it may be of any group.
    """
    past, year = known.past_with_recruitment, known.year
    rows = [] if learned is None else learned.filter(year=year).to_dicts()
    spreads = {row["quantity"]: Spreads(*(row[field.name] for field in fields(Spreads))) for row in rows}
    groups = group_terms(past)
    terms = {"density_per_ha": groups}
    if groups:
        terms["uncoded_density_per_ha"] = {}
    return {name: density_model(past, year, least, terms[name], spreads.get(name)) for name in terms}


def fit_models(known: Evidence, least: int, learned: pl.DataFrame | None = None) -> dict[str, Model]:
    """All the models, by the names that `forecast_models` gives them."""
    of_stock = stock_models(known.past_with_recruitment, known.year, least)
    return density_models(known, least, learned) | {model.quantity.name: model for model in of_stock}
