"""The tables that a forecast reads, and the `Evidence` that they give for any spring."""

from typing import NamedTuple

import polars as pl

from walleye_cli.methods.outlook import evidence, recruitment
from walleye_cli.methods.outlook.evidence import Evidence
from walleye_cli.methods.verdict import within_production
from walleye_cli.reasons import carried
from walleye_cli.schema import LAKE_YEAR

col = pl.col


class DensityTables(NamedTuple):
    """All that the model of adults per ha rests on. A corrected age, weight or harvest changes none of them."""

    abundance: pl.DataFrame
    lakes: pl.DataFrame
    age0_surveys: pl.DataFrame
    recruitment_codes: pl.DataFrame
    population_estimates: pl.DataFrame

    def before(self, year: int, undated_codes: bool) -> Evidence:
        """What was known of density before the spring of `year`. It names no lakes or stockings."""
        estimates = self.abundance.filter(col("year") < year).select(*LAKE_YEAR, "adults", "adults_se")
        past = estimates.join(self.lakes.select("wbic", "area_ha"), on="wbic", how="left")
        catches = recruitment.catch_per_mile(self.age0_surveys.filter(col("year") < year))
        coded = [self.recruitment_codes, self.population_estimates, self.age0_surveys, self.lakes]
        codes = recruitment.known_codes(coded, year, undated_codes)
        return Evidence(
            year, pl.DataFrame(), evidence.with_imprecise(past, self.abundance), catches, codes, pl.DataFrame()
        )


class OutlookTables(NamedTuple):
    """Those, what adults grow and weigh, and every table that can show a sign of walleye."""

    density: DensityTables
    lake_years: pl.DataFrame
    harvest: pl.DataFrame
    sample_by_length: pl.DataFrame
    growth_curves: pl.DataFrame
    set_aside: pl.DataFrame
    mark_recapture_totals: pl.DataFrame
    survey_fish: pl.DataFrame
    subsample: pl.DataFrame
    harvested_fish: pl.DataFrame
    stockings: pl.DataFrame

    @property
    def years(self) -> list[int]:
        return [*self.lake_years["year"], *self.density.age0_surveys["year"]]

    @property
    def estimates_not_used(self) -> pl.DataFrame:
        """The rows of `set_aside` for estimates that were rejected, 0, or of another water."""
        return carried(self.set_aside.filter(kind="population_estimates", category="rejected")).drop_nulls(LAKE_YEAR)

    def before(self, year: int, undated_codes: bool) -> Evidence:
        """What was known before the spring of `year`."""
        of_density = self.density.before(year, undated_codes)
        signs = [
            self.estimates_not_used,
            self.density.population_estimates,
            self.mark_recapture_totals,
            self.survey_fish,
            self.subsample,
            self.harvested_fish,
            self.harvest.filter(col("harvested") > 0),
            self.density.age0_surveys.filter(col("age0_caught") > 0),
            of_density.codes.filter(~col("absent")),
        ]
        lakes = evidence.walleye_lakes(signs, self.density.lakes, year)
        past = self.lake_years.filter(col("year") < year)
        weights = within_production.with_mean_weights(
            self.lake_years.select(LAKE_YEAR), self.harvest, self.sample_by_length
        )
        past = past.join(weights.select(*LAKE_YEAR, "mean_fish_kg"), on=LAKE_YEAR, how="left")
        past = evidence.with_imprecise(evidence.with_gain(past, self.growth_curves), self.density.abundance)
        stockings = self.stockings.filter(col("year") < year, col("stocked") > 0).select(LAKE_YEAR)
        return Evidence(year, lakes, past, of_density.catches, of_density.codes, stockings)
