"""What the trends say, and what the data lacks, in sentences."""

from collections.abc import Iterator, Mapping

import polars as pl

from walleye_cli.errors import DataError
from walleye_cli.methods.statistics import ALPHA
from walleye_cli.studies.trends import model
from walleye_cli.text import listing, number, p_value, plural

col = pl.col
_NAMES = {
    "ln_density": ("Adult density", "population estimates with a lake area"),
    "ln_production": ("Production", "spring lengths with a population estimate"),
    "ln_biomass": ("Biomass", "spring lengths with a population estimate"),
    "p_over_b": ("Turnover (P/B)", "spring lengths with a population estimate"),
    "ln_yield": ("Yield", "a whole creel and spearing data, with a population estimate"),
    "ln_y_over_p": ("Y/P", "a whole creel and spearing data, with a production estimate"),
    model.AGE0: ("The age-0 index", "age0_surveys"),
}


def reading(plain: pl.DataFrame, adjusted: pl.DataFrame, histories: pl.DataFrame, history_years: int) -> Iterator[str]:
    for best in plain.filter("best").iter_rows(named=True):
        change, low, high = (number(best[f"percent_change{end}"], "+.0f") for end in ("", "_low", "_high"))
        trend = "shows no clear trend" if best["p_value"] >= ALPHA else "rose" if best["slope"] > 0 else "fell"
        yield (
            f"{_NAMES[best['response']][0]} {trend}: {change}% from {best['from_year']} to {best['to_year']} "
            f"(95% interval {low}% to {high}%; {p_value(best['p_value'])}; {best['lake_years']:,} lake-years)."
        )
        if best["replacement_years_change"] is not None:
            start, end = 1 / best["predicted_from"], 1 / best["predicted_to"]
            yield f"The time that a typical lake takes to replace its biomass went from {start:.1f} to {end:.1f} years."
    if adjusted.height:
        without = adjusted.filter(covariates="none").group_by("response").agg(gain=col("delta_aic").min())
        helped = adjusted.filter("best").join(without, on="response", maintain_order="left").filter(col("gain") > 2)
        named = [_NAMES[response][0] for response in helped["response"]]
        caution = " Many models were tried, so some will have won by chance." * bool(named)
        yield f"Covariates lower the AIC by more than 2 for: {listing(named) or 'no response'}.{caution}"
    over = histories.filter(col("median_y_over_p") > 1).height
    yield (
        f"Lakes with more than {history_years} years of Y/P: {histories.height}, of which {over} with a median above 1."
    )


def notes(not_positive: int, age0: pl.DataFrame, covariates: pl.DataFrame, models: pl.DataFrame) -> Iterator[str]:
    if absent := [name for name in model.COVARIATES if name not in covariates.columns]:
        yield f"No lake has {listing(absent)}. A lake_conditions table would add the models that use them."
    elif models["covariates"].n_unique() == 1:
        yield "Too few lake-years have every covariate to fit the models that use them."
    if failed := models.filter(~col("converged")).height:
        yield f"{plural(failed, 'model')} did not converge or could not be fitted; the tables say which."
    if not_positive:
        yield f"Left out for being 0 or less, and so having no logarithm: {plural(not_positive, 'value')}."
    if unmeasured := age0.filter(col("distance_miles").fill_null(0) == 0).height:
        yield f"Left out of the age-0 index for having no distance: {plural(unmeasured, 'survey')}."


def lacking(counts: Mapping[str, tuple[int, int]], min_lake_years: int) -> Iterator[str]:
    for response, (lake_years, years) in counts.items():
        name, needs = _NAMES[response]
        yield (
            f"{name} cannot be estimated: a trend takes {min_lake_years} lake-years over {model.MIN_YEARS} years, "
            f"and it has {lake_years} over {years}. It needs {needs}."
        )


def too_little(first_year: int, why: str) -> DataError:
    return DataError(f"The data from {first_year} on cannot support any trend. {why}")
