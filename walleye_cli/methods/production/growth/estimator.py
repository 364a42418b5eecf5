"""Production as the weight that the spring's adults gain in a year, by growth curves for each sex.

For one average adult, summing over the length bins and sexes of the spring sample:

    biomass     w = sum(n W) / sum(n)
    production  p = m sum(n G) / sum(n)

    n  adults sampled, fish (adults.py)
    W  their mean weight, kg
    G  weight gained by one that lives through the year, kg
    m  share of that gain that is made, (1 + exp(-Z)) / 2, since fish that die make half of theirs
    Z  total mortality of adults, per year (`growth.mortality`)

curves.py fits length at age, gain.py grows one fish and has a worked example, and adults.py grows the sample.
errors.py says how sure p is, harvested.py picks the fish that count against it, and layout.py makes the tables.
"""

import polars as pl

from walleye_cli.methods.production.estimator import Estimate, Estimator
from walleye_cli.methods.production.growth import adults, curves, errors, gain, harvested, layout
from walleye_cli.methods.production.inputs import EstimatorInputs, Parameters
from walleye_cli.methods.stats.frames import joined, totals, whole
from walleye_cli.reasons import stock
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.tables.growth import BY_LENGTH, BY_SEX, CURVES
from walleye_cli.tables.method_names import GROWTH

col = pl.col
# A lake-year is flagged with fewer aged fish than this, or with a smaller share of its adults sexed.
_FEW_AGED, _MOSTLY_SEXED = 30, 0.5


def estimate(lake_years: pl.DataFrame, inputs: EstimatorInputs) -> Estimate:
    """w and p of each lake-year. Curves fitted earlier are reused, as they do not depend on the length sample."""
    aged = curves.usable(inputs.surveys.aged_fish)
    if aged.is_empty():
        return _without_ages(lake_years)
    rules = inputs.parameters.growth
    k = adults.k_by_sex(rules)

    if inputs.workings:
        fitted = None
        curve_rows = inputs.workings.growth_curves
    else:
        to_fit = _surveyed_or_aged(lake_years, aged)
        fitted = curves.fit(to_fit, aged, k)
        curve_rows = layout.growth_curves(to_fit, fitted, aged)
    sample = adults.sampled(curve_rows, inputs)
    grown = adults.grow(sample, curve_rows.select(curves.LENGTHS).to_numpy(), rules)
    per_adult = _per_adult(
        lake_years.select(LAKE_YEAR).join(curve_rows, on=LAKE_YEAR), sample, grown, inputs.parameters
    )

    tables = {BY_LENGTH.name: layout.production_by_length(sample, grown)}
    if fitted:
        tables[CURVES.name] = curve_rows.with_columns(curve_error=errors.curve_error(sample, grown, fitted, rules))
        tables[BY_SEX.name] = layout.growth_by_sex(curve_rows, fitted, k, inputs.surveys)
    return Estimate(per_adult, tables)


def _surveyed_or_aged(surveyed: pl.DataFrame, aged: pl.DataFrame) -> pl.DataFrame:
    """The lake-years that get curves, sorted, each with its number of `fish_aged`."""
    counts = aged.group_by(LAKE_YEAR).agg(fish_aged=col("fish").sum())
    rows = surveyed.select(LAKE_YEAR).join(counts, on=LAKE_YEAR, how="full", coalesce=True)
    return rows.fill_null(0).sort(LAKE_YEAR)


def _per_adult(rows: pl.DataFrame, sample: pl.DataFrame, grown: adults.Grown, parameters: Parameters) -> pl.DataFrame:
    """w and p, by the equations above, for these rows of `growth_curves`."""
    sums = totals(
        sample.with_columns(nG=grown.bin_gain_kg),
        LAKE_YEAR,
        n=col("adults"),
        nW=col("adults_kg"),
        nG=col("nG"),
        sexed=col("females") + col("males"),
    )
    n = col("n").fill_null(0)
    m = gain.share_made(parameters.growth.mortality)
    w = col("nW") / n
    p = m * col("nG") / n
    least = parameters.production.min_fish
    return rows.join(sums, on=LAKE_YEAR, how="left").select(
        *LAKE_YEAR,
        biomass_kg=w,
        production_kg=p,
        lacks=pl.lit(None, pl.String),
        reason=stock.TOO_FEW_ADULTS.where(n < least - 1e-9, whole(n), least),
        flags=_flags(),
    )


def _flags() -> pl.Expr:
    """Where the growth or the sexes rest on little of the lake-year's own."""
    other_years_aged = col("lake_fish_aged") > col("fish_aged")
    whose = pl.when(other_years_aged).then(pl.lit("the lake's other years and the region"))
    return joined(
        stock.GROWTH_BORROWED.where(col("fish_aged") < _FEW_AGED, "fish_aged", whose.otherwise(pl.lit("the region"))),
        stock.ADULTS_UNSEXED.where(col("sexed") < _MOSTLY_SEXED * col("n")),
        stock.AGES_UNSEXED.where(~col("ages_sexed")),
    )


def _without_ages(lake_years: pl.DataFrame) -> Estimate:
    """With no aged fish in any lake there are no curves, and each lake-year says so."""
    no_number, no_text = pl.lit(None, pl.Float64), pl.lit(None, pl.String)
    rows = lake_years.select(
        *LAKE_YEAR,
        biomass_kg=no_number,
        production_kg=no_number,
        reason=no_text,
        flags=no_text,
        lacks=stock.NO_AGES.of(),
    )
    return Estimate(rows, {table.name: table.empty() for table in ESTIMATOR.writes})


ESTIMATOR = Estimator(
    GROWTH,
    estimate,
    errors.Drawer.prepare,
    counted=harvested.counted,
    writes=(CURVES, BY_SEX, BY_LENGTH),
    uses_curves=True,
)
