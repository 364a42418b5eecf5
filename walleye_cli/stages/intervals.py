"""Intervals and probabilities for the selected lake-years, and for each lake's newest results."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.context import Selection
from walleye_cli.methods import borrowing, uncertainty
from walleye_cli.methods.age_keys import Keys, lake_year_counts
from walleye_cli.methods.age_structure import ProductionRules, Sample, by_bin, count_bins
from walleye_cli.methods.borrowing import Sampler
from walleye_cli.methods.latest import newest
from walleye_cli.methods.pools import POOL
from walleye_cli.methods.status import QUADRANTS, quadrant_cases
from walleye_cli.methods.uncertainty import Draws, Evidence, Harvest, OwnKey, OwnRegression, quantiles
from walleye_cli.schema import FLAGS, LAKE, LAKE_YEAR, WBIC, YEAR, Column, Table
from walleye_cli.settings.annual import (
    AdviceSettings,
    AgeKeySettings,
    IntervalSettings,
    ProductionSettings,
    StatusSettings,
)
from walleye_cli.tables.columns import BIOMASS, PRODUCTION, YIELD, interval_of

col = pl.col
Row = dict[str, Any]
_SOURCES = {
    "adults": ("the population estimate", "mark and examine more fish"),
    "lengths": ("the length sample", "measure more fish in spring"),
    "key": ("the key", "age more fish"),
    "regression": ("the regression", "weigh more fish"),
    "creel": ("the creel total", "count and interview anglers on more days"),
    "harvest_lengths": ("the angled lengths", "measure more angled fish"),
}

INTERVALS = Table(
    "intervals",
    "How sure each result is. Intervals are 90% unless set otherwise; those of Y need the whole harvest",
    LAKE_YEAR,
    [
        WBIC,
        LAKE,
        YEAR,
        Column("overharvest_probability", float, "Chance that Y/P is above the threshold"),
        *interval_of(BIOMASS),
        *interval_of(PRODUCTION),
        *interval_of(YIELD),
        *interval_of(Column("y_over_p", float, "Y/P")),
        *(Column(f"{name}_probability", float, f"Chance of the {name} quadrant") for name in QUADRANTS),
        Column("safe_yield_kg_ha", float, "Largest yield with the accepted risk of exceeding P", "kg/ha/year"),
        Column("variance_of", str, "What the shares divide: the variance of ln y_over_p, or of ln production"),
        *(
            Column(f"{name}_share", float, f"Share of that variance from {what}")
            for name, (what, _) in _SOURCES.items()
        ),
        Column("collect_next", str, "The data that would narrow the interval most"),
        FLAGS,
    ],
    headline=True,
)
TABLES = (INTERVALS,)


def run(
    lake_years: pl.DataFrame,
    kobe_quadrants: pl.DataFrame,
    sample_by_length: pl.DataFrame,
    aged_fish: pl.DataFrame,
    age_keys: pl.DataFrame,
    age_key_choices: pl.DataFrame,
    age_key_coefficients: pl.DataFrame,
    length_weight_choices: pl.DataFrame,
    length_weight_fits: pl.DataFrame,
    harvest: pl.DataFrame,
    harvest_by_length: pl.DataFrame,
    key_borrowing_errors: pl.DataFrame,
    regression_borrowing_errors: pl.DataFrame,
    selection: Selection,
    keying: AgeKeySettings,
    production: ProductionSettings,
    status: StatusSettings,
    advice: AdviceSettings,
    settings: IntervalSettings,
) -> dict[str, pl.DataFrame]:
    so_far = selection.up_to(lake_years)
    wanted = pl.concat([selection.rows(lake_years), newest(so_far, "production"), newest(so_far, "verdict")])
    regressions = length_weight_choices.join(length_weight_fits, on=POOL)
    angling = harvest.filter(fishery="angling")
    rows = (
        wanted.drop_nulls("production_kg_ha")
        .unique(LAKE_YEAR)
        .join(age_key_choices, on=LAKE_YEAR)
        .join(regressions.select(*LAKE_YEAR, "mean_ln_length", "mean_se", "b_se"), on=LAKE_YEAR)
        .join(angling.select(*LAKE_YEAR, "harvested", "harvested_se", "measured", "lengths_from"), on=LAKE_YEAR)
    )
    width, method = keying.bin_mm, production.as_rules(ProductionRules, assignment=keying.assignment)
    bins = max(count_bins(table, width) for table in (sample_by_length, harvest_by_length))
    counts = lake_year_counts(aged_fish, width).group_by(*LAKE_YEAR, "length_bin_mm").agg(col("fish").sum())
    least = settings.min_lake_years
    gatherer = _Gatherer(
        Sample.build(sample_by_length, rows, Keys.from_table(age_keys, width, bins), width, method),
        by_bin(counts, rows, width, count_bins(counts, width), "fish")[0],
        age_key_coefficients.filter(level="lake_year").partition_by("pool", as_dict=True),
        by_bin(harvest_by_length.filter(fishery="angling"), rows, width, bins, "fish", "kg"),
        by_bin(harvest_by_length.filter(fishery="tribal"), rows, width, bins, "kg")[0],
        borrowing.samplers(key_borrowing_errors, borrowing.KEY_ERRORS, borrowing.WISCONSIN_KEYS, least),
        borrowing.samplers(
            regression_borrowing_errors, borrowing.REGRESSION_ERRORS, borrowing.WISCONSIN_REGRESSIONS, least
        ),
        _spread_between_creels(angling, settings),
        keying,
        settings,
    )
    reference = next(iter(kobe_quadrants["biomass_reference_kg_ha"]), None)
    found = []
    for place, row in enumerate(rows.iter_rows(named=True)):
        evidence, flags = gatherer.evidence(place, row)
        rng = np.random.default_rng([settings.seed, row["wbic"], row["year"]])
        draws = uncertainty.draw(evidence, method, settings.draws, rng)
        summary = _summarise(row, draws, settings.level, advice.risk, status.threshold, reference)
        if summary.get("y_over_p_high") == np.inf:
            flags.append("production may be 0, so Y/P has no upper limit")
        found.append(
            {name: row[name] for name in ("wbic", "lake", "year")} | summary | {"flags": "; ".join(flags) or None}
        )
    return {"intervals": INTERVALS.from_rows(found)}


def _spread_between_creels(angling: pl.DataFrame, settings: IntervalSettings) -> float:
    """The CV of the weight kept per angled fish, among creels with lengths of their own."""
    own = angling.filter(col("lengths_from") == "lake_year", col("kg") > 0)
    if own.height < settings.min_lake_years:
        return settings.borrowed_lengths_cv
    return float(np.sqrt(np.expm1(np.log((own["kg"] / own["harvested"]).to_numpy()).var(ddof=1))))


@dataclass(frozen=True)
class _Gatherer:
    """Arrays for all the lake-years, from which each one's evidence is cut."""

    sample: Sample
    aged: np.ndarray
    coefficients: dict[tuple, pl.DataFrame]
    angled: np.ndarray
    speared_kg: np.ndarray
    key_errors: dict[str, tuple[Sampler, bool]]
    regression_errors: dict[str, tuple[Sampler, bool]]
    borrowed_lengths_cv: float
    keying: AgeKeySettings
    settings: IntervalSettings

    def evidence(self, place: int, row: Row) -> tuple[Evidence, list[str]]:
        flags = []

        def cv(se: float | None, value: float, assumed: float, what: str) -> float:
            if se is None and value:
                flags.append(f"{what} has no standard error, so a CV of {assumed:g} is assumed")
            return 0.0 if not value else assumed if se is None else se / value

        def borrowed(errors: dict[str, tuple[Sampler, bool]], level: str, what: str) -> Sampler:
            if not errors[level][1]:
                flags.append(f"the error of borrowing a {what} is Wisconsin's, for want of lake-years to learn it from")
            return errors[level][0]

        key: OwnKey | Sampler
        if row["age_key_level"] == "lake_year":
            terms = self.coefficients[row["pool"],]
            key = OwnKey(
                self.aged[place],
                terms["age"].to_numpy(),
                terms.select("intercept", "slope").to_numpy().T,
                self.keying.ridge,
            )
        else:
            key = borrowed(self.key_errors, row["age_key_level"], "key")
        regression: OwnRegression | Sampler
        if row["length_weight_level"] == "lake_year":
            regression = OwnRegression(row["mean_ln_length"], row["mean_se"], row["b_se"])
        else:
            regression = borrowed(self.regression_errors, row["length_weight_level"], "regression")
        harvest = None
        if row["exploitation_rate"] is not None:
            fish, kg = self.angled[:, place]
            measured = fish / row["harvested"] * row["measured"] if row["harvested"] else fish
            harvest = Harvest(
                kg,
                self.speared_kg[place],
                cv(row["harvested_se"], row["harvested"], self.settings.creel_cv, "the creel"),
                measured,
                max((row["measured"] or 0) - measured.sum(), 0),
                0.0 if row["lengths_from"] == "lake_year" else self.borrowed_lengths_cv,
            )
        adults_cv = cv(row["adults_se"], row["adults"], self.settings.adults_cv, "the population estimate")
        return Evidence(
            row["area_ha"], row["adults"], adults_cv, self.keying.bin_mm, self.sample[place], key, regression, harvest
        ), flags


def _summarise(row: Row, draws: Draws, level: float, risk: float, threshold: float, reference: float | None) -> Row:
    drawn = {"biomass_kg_ha": draws.biomass, "yield_kg_ha": draws.yields}
    found: Row = {}
    # An error measured as a ratio says nothing about a P of 0 or less.
    if row["production_kg_ha"] > 0:
        drawn["production_kg_ha"] = draws.production
        found["safe_yield_kg_ha"] = max(quantiles(draws.production, risk)[0], 0.0)
        found["variance_of"] = "y_over_p" if "creel" in draws.shares else "production"
        found |= {f"{name}_share": share for name, share in draws.shares.items()}
        found["collect_next"] = _collect_next(row, draws)
    if row["y_over_p"] is not None:
        drawn["y_over_p"] = ratio = uncertainty.ratio(draws)
        over, low = ratio > threshold, draws.biomass < reference
        found["overharvest_probability"] = over.mean()
        for name, case in quadrant_cases(over, low).items():
            found[f"{name}_probability"] = case.mean()
    for name, values in drawn.items():
        if values is not None:
            found[f"{name}_low"], found[f"{name}_high"] = quantiles(values, (1 - level) / 2, (1 + level) / 2)
    return found


def _collect_next(row: Row, draws: Draws) -> str:
    source = max(draws.shares, key=draws.shares.__getitem__)
    what, action = _SOURCES[source]
    own = {"key": "age_key_level", "regression": "length_weight_level", "harvest_lengths": "lengths_from"}
    if source in own and row[own[source]] != "lake_year":
        what, action = what.replace("the ", "the borrowed "), action.replace("more ", "") + " from this lake"
    elif source == "adults" and row["adults_se"] is None:
        what, action = "its assumed error", "supply the population estimate's standard error"
    elif source == "creel" and row["harvested_se"] is None:
        what, action = "its assumed error", "supply the creel's standard error"
    return f"{action}: {what} {'are' if what.endswith('s') else 'is'} {draws.shares[source]:.0%} of the uncertainty"
