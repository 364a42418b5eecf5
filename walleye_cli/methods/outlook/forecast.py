"""Each lake's adults next spring, and what each adult will produce, from the fitted models of models.py.

    density    = usual x age-0 factor x group factor x own factor
    production = density x area x gain

    usual         adults per ha in a lake of this area, at the region's present level
    age-0 factor  exp(the three age-0 indices times their slopes)
    group factor  exp(the effect of the lake's recruitment group)
    own factor    exp(its lasting effect and drift, as its own estimates show them)
    gain          kg produced by one adult, forecast at that density

Three adjustments follow. Each SD is of a ln.

    1. While a recruitment warning stands, density is the lowest of the model's figures for the springs since the
       warning and the newest estimate. The cut is counted in the age-0 factor.
    2. density SD = sqrt(the model's SD^2 + (FALL_SD x age0_fall)^2), since a fall in recruitment costs some lakes far
       more adults than others.
    3. Each half of an interval is stretched by its `tail`, to match the model's own past errors.

    gain SD       = sqrt(the model's SD^2 + what growth curves cannot show^2)
    production SD = sqrt(((1 + s) x density SD)^2 + gain SD^2)

where s is the slope of ln gain on ln density, kept within 0.5 of 0. FALL_SD is in methods/calibration.py.
"""

from collections.abc import Iterator
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import polars as pl

from walleye_cli.methods import calibration
from walleye_cli.methods.outlook import contradiction, recruitment
from walleye_cli.methods.outlook.drift import Forecast, Seen
from walleye_cli.methods.outlook.evidence import Evidence
from walleye_cli.methods.outlook.models import Model
from walleye_cli.methods.stats.frames import floats
from walleye_cli.recruitment_codes import GROUPS
from walleye_cli.schema import LAKE_YEAR

col = pl.col
# An estimate is called contradicted when its weight is under this.
_CONTRADICTED = 0.5


def tails_seen(surprises: np.ndarray) -> np.ndarray:
    """The 2.5th and 97.5th percentiles of errors that are in SDs, over a normal's -1.96 and 1.96."""
    return np.abs(np.quantile(surprises, [0.025, 0.975])) / NormalDist().inv_cdf(0.975)


def tails(surprises: np.ndarray) -> np.ndarray:
    """The factors by which an interval's lower and upper halves are stretched: those seen, held towards Wisconsin's."""
    if not len(surprises):
        return calibration.TAILS
    weights = [len(surprises), calibration.TAILS_WEIGHT]
    return np.average([tails_seen(surprises), calibration.TAILS], axis=0, weights=weights)


def _by_model(rows: pl.DataFrame, models: dict[str, Model]) -> Iterator[tuple[pl.DataFrame, Model]]:
    """The rows of lakes with a recruitment code and of those without, each with its model of density."""
    coded = models["density_per_ha"]
    yield rows.filter(col("recruitment").is_not_null()), coded
    yield rows.filter(col("recruitment").is_null()), models.get("uncoded_density_per_ha", coded)


def weighed_estimates(known: Evidence, models: dict[str, Model]) -> pl.DataFrame:
    """Every estimate of adults, with what its lake's others lead one to expect, and its weight in the lake's forecast.

    `variance` is what it has beyond the model's noise. An estimate of a lake with no area cannot be judged.
    """
    parts = []
    for past, density in _by_model(known.past_with_recruitment, models):
        seen = density.quantity.seen(past)
        judged = contradiction.judge(density.fit, seen)
        rows = density.quantity.rows(past).with_columns(
            expected=col("adults") * np.exp(-judged.miss),
            contradicted=judged.weight < _CONTRADICTED,
            weight=np.where(seen.newest, 1, judged.weight),
            variance=seen.variance + np.where(seen.newest, 0, judged.extra),
        )
        parts.append(rows.select(*LAKE_YEAR, "expected", "contradicted", "weight", "variance"))
    every = known.past.drop_nulls("adults").select(*LAKE_YEAR, "adults", cv=col("adults_se") / col("adults"))
    rows = every.join(pl.concat(parts), on=LAKE_YEAR, how="left").sort(LAKE_YEAR)
    return rows.with_columns(col("contradicted").fill_null(False), col("weight").fill_null(1.0))


def _forecast(model: Model, lakes: pl.DataFrame, own: Seen) -> Forecast:
    """The mean and SD of ln of the quantity in each of the `lakes`, from their `own` values."""
    return model.fit.forecast(lakes["wbic"].to_numpy(), model.quantity.design(lakes), own)


def _own(model: Model, lakes: pl.DataFrame, past: pl.DataFrame) -> Seen:
    return model.quantity.seen(past.join(lakes, on="wbic", how="semi"))


def under_warning(density: Model, lakes: pl.DataFrame, own: Seen, catches: pl.DataFrame) -> pl.DataFrame:
    """For each lake under a recruitment warning, the `lowest` ln adults per ha and greatest `fall` of earlier springs.

    Left alone, the model returns to the usual as bad evidence grows old. So while a warning stands, the forecast may
    not exceed the model's figure for any spring since the warning and the lake's newest estimate.
    """
    warned = lakes.drop_nulls("warned_since").select(
        "wbic", "area_ha", "recruitment", since=pl.max_horizontal("warned_since", col("estimate_year") + 1)
    )
    springs = warned.with_columns(year=pl.int_ranges("since", density.fit.year)).explode("year").drop_nulls("year")
    found = [pl.DataFrame(schema={"wbic": pl.Int64, "lowest": pl.Float64, "fall": pl.Float64})]
    for (spring,), then in recruitment.with_index(springs.sort(LAKE_YEAR), catches).group_by("year"):
        ln_density = _forecast(density.aimed_at(spring), then, own.of_lakes(then["wbic"].to_numpy())).mean
        found.append(then.select("wbic", lowest=ln_density, fall="age0_fall"))
    worst = pl.concat(found).group_by("wbic").agg(col("lowest").min(), col("fall").max())
    return lakes.select("wbic").join(worst, on="wbic", how="left", maintain_order="left")


def with_density(lakes: pl.DataFrame, own: Seen, density: Model, catches: pl.DataFrame) -> pl.DataFrame:
    """Adds the forecast of adults per ha, the SD of its ln, and the four numbers of which it is the product."""
    adults = _forecast(density, lakes, own)
    earlier = under_warning(density, lakes, own, catches)
    ln_density = np.fmin(adults.mean, floats(earlier["lowest"]))
    fall = np.fmax(floats(lakes["age0_fall"]), floats(earlier["fall"]))
    held_down = ln_density - adults.mean
    parts = dict(zip(density.quantity.terms, (density.quantity.design(lakes) * density.fit.slopes).T, strict=True))
    from_age0 = sum(parts[name] for name in recruitment.INDICES)
    from_group = sum(parts[name] for name in GROUPS)
    lower_tail, upper_tail = tails(density.fit.surprises(density.seen))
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


def forecast(
    lakes: pl.DataFrame, known: Evidence, estimates: pl.DataFrame, models: dict[str, Model], gain_error: float
) -> pl.DataFrame:
    """The lakes with their forecasts, from what is `known` of each, and its `weighed_estimates`.

    `lakes` is sorted. Each has an area, the terms of density, its warning and its newest estimate. `gain_error` is what
    growth curves cannot show of a year's gain.
    """
    past, parts = known.past_with_recruitment, []
    for these, density in _by_model(lakes, models):
        variance = estimates.join(these, on="wbic", how="semi").sort(LAKE_YEAR)["variance"].drop_nulls()
        own = replace(_own(density, these, past), variance=variance.to_numpy())
        parts.append(with_density(these, own, density, known.catches))
    lakes = pl.concat(parts).sort("wbic")
    stock = (models[name] for name in ("gain_kg", "mean_fish_kg", "y_over_p"))
    gain, weight, ratio = (_forecast(model, lakes, _own(model, lakes, past)) for model in stock)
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
