"""Follow harvest rules for twenty years on simulated lakes, with the product's own forecast and rule run each year.

python -m benchmarks.harvest_rule [--chart docs/harvest_rules.svg]
"""

import argparse
import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from benchmarks.outlook import forecast_from
from walleye_cli.ingest.kinds import KINDS as INPUTS
from walleye_cli.ingest.records.ledger import SET_ASIDE
from walleye_cli.methods.outlook import season
from walleye_cli.methods.outlook.harvest_rule import HarvestRule
from walleye_cli.settings.annual import AdviceSettings
from walleye_cli.simulate.closed_loop import KINDS, SPIN_UP, USUAL_PER_HA, USUAL_RATE, Lakes, Season, Stock
from walleye_cli.simulate.monitoring import Monitoring, calendar_year
from walleye_cli.tables.abundance import ABUNDANCE
from walleye_cli.tables.outlook import FORECASTS

col = pl.col
YEARS, LAKES = 20, 200
SEEDS = range(41, 49)
SELF_SUSTAINING = KINDS[:3]
NO_HARVEST = pl.DataFrame(
    schema={"wbic": int, "year": int, "fishery": str, "complete": bool}
    | dict.fromkeys(("harvested", "fish", "kg", "long_fish"), float)
)


@dataclass
class Trial:
    """The lakes in one spring, with the truth of the years before it."""

    stock: Stock
    monitoring: Monitoring
    seasons: list[Season]
    stockings: pl.DataFrame = field(default_factory=INPUTS["stockings"].table.empty)

    @classmethod
    def start(
        cls, lakes: int, years: int, seed: int, autumn_share: float = 0.2, density: float = USUAL_PER_HA
    ) -> "Trial":
        """Lakes that have long been fished at the usual rate. `autumn_share` is about Wisconsin's."""
        rng = np.random.default_rng(seed)
        drawn = Lakes.draw(lakes, years, rng, density)
        trial = cls(Stock(drawn, USUAL_RATE), Monitoring.draw(drawn, autumn_share, rng), [])
        return trial.followed(carry_on, SPIN_UP)

    def followed(self, rule: "Rule", years: int) -> "Trial":
        trial = Trial(copy.copy(self.stock), self.monitoring, list(self.seasons), self.stockings)
        for _ in range(years):
            trial.seasons.append(trial.stock.fish(rule(trial)))
        return trial

    def tables(self, advice: AdviceSettings) -> dict[str, pl.DataFrame]:
        """`lake_years` from the surveys so far, and the tables that the stage `forecast` makes of them."""
        years = list(enumerate(self.seasons))
        spring = pl.concat(self.monitoring.spring_surveys(*year) for year in years)
        autumn = pl.concat(self.monitoring.autumn_surveys(*year) for year in years)
        lakes = self.monitoring.lake_list.with_columns(county=pl.lit("Simulated"))
        no_code = pl.lit(None, pl.String)
        lake_years = spring.with_columns(
            adults_se=pl.lit(None, pl.Float64),
            density_per_ha=col("adults") / col("area_ha"),
            method=pl.lit("growth"),
            production_kg_ha=col("adults") * col("gain_kg") / col("area_ha"),
            other_production_kg_ha=pl.lit(None, pl.Float64),
            y_over_p=pl.lit(None, pl.Float64),
        ).drop("gain_kg", "mean_fish_kg")
        tables = dict(
            lake_years=lake_years,
            abundance=ABUNDANCE.empty(),
            set_aside=SET_ASIDE.empty(),
            lakes=lakes,
            stockings=self.stockings,
            harvest=NO_HARVEST,
            sample_by_length=spring.select("wbic", "year", long=1.0, long_kg="mean_fish_kg"),
            growth_curves=spring.select("wbic", "year", curve_error=0.1),
            age0_surveys=autumn.with_columns(recruitment_code=no_code),
            recruitment_codes=lakes.join(self.stockings, on="wbic", how="anti").select(
                "wbic", "recruitment_code", year=pl.lit(calendar_year(0), pl.Int64)
            ),
            population_estimates=spring.with_columns(recruitment_code=no_code),
            **dict.fromkeys(("mark_recapture_totals", "survey_fish", "subsample", "harvested_fish"), spring),
        )
        made = forecast_from(tables, calendar_year(self.stock.year), advice)
        return made | {
            "forecasts": FORECASTS.conform(made["forecasts"]),
            "lake_years": lake_years.with_columns(exploitation_rate=pl.lit(None, pl.Float64)),
        }

    def plan(self, advice: AdviceSettings) -> pl.DataFrame:
        """The stage `forecast` and the harvest rule, run on the surveys so far."""
        tables = self.tables(advice)
        rule = advice.as_rules(HarvestRule)
        return season.plan(tables["forecasts"], tables["forecast_estimates"], advice.decline, rule)


Rule = Callable[[Trial], np.ndarray]


def carry_on(trial: Trial) -> np.ndarray:
    """The usual share of the true adults, as anglers take without any assessment."""
    return USUAL_RATE * trial.stock.adults


def planned(fish: pl.Expr | str = "recommended_fish", **advice: Any) -> Rule:
    """A harvest worked from the plan, under these settings of the section `advice`."""
    return lambda trial: trial.plan(AdviceSettings(**advice)).select(fish).to_series().to_numpy()


PLAIN_RAMP = pl.min_horizontal("full_fish", "numeric_safe_fish") * ((col("density_per_ha") - 1) / 6.4).clip(0, 1)
RULES = {
    "Carry on at 11% of adults": carry_on,
    "The recommended harvest": planned(),
    "One ramp for all lakes": planned(PLAIN_RAMP),
    "advice.rule = production": planned(rule="production"),
    "The ceiling alone": planned("ceiling_fish"),
}


def outcomes(start: Trial, rule: Rule, years: int) -> pl.DataFrame:
    """A row for each lake. Unfished biomass is that of the same lake, with the same luck, had it never been fished."""
    never_fished = Trial(Stock(start.stock.lakes, 0), start.monitoring, [])
    unfished = never_fished.followed(lambda trial: 0 * trial.stock.adults, SPIN_UP + years).seasons[-1]
    usual = start.followed(carry_on, years).seasons[SPIN_UP:]
    seasons = start.followed(rule, years).seasons[SPIN_UP:]
    harvested = np.array([season.harvested for season in seasons])
    aimed = harvested / start.stock.lakes.harvest_luck[SPIN_UP : SPIN_UP + years]
    return pl.DataFrame(
        {
            "kind": start.stock.lakes.kind,
            "estimated": start.monitoring.estimated.any(axis=0),
            "yield_kg": sum(season.yield_kg for season in seasons),
            "usual_yield_kg": sum(season.yield_kg for season in usual),
            "over_unfished": seasons[-1].biomass_kg / unfished.biomass_kg,
            "over_35": np.mean([season.harvested > 0.35 * season.adults for season in seasons], axis=0),
            "over_p": np.mean([season.yield_kg > season.production_kg for season in seasons], axis=0),
            "change": np.abs(np.diff(aimed, axis=0)).sum(axis=0) / np.maximum(aimed[1:].sum(axis=0), 1),
        }
    )


def scores(lakes: pl.DataFrame) -> dict[str, float]:
    """Yield over that of carrying on; shares of lake-years; and medians over lakes of the rest."""
    biomass = {kind: lakes.filter(kind=kind)["over_unfished"].median() for kind in KINDS}
    overall = lakes.select(
        col("over_35", "over_p").mean(),
        col("change").median(),
        yield_share=col("yield_kg").sum() / col("usual_yield_kg").sum(),
    )
    return overall.row(0, named=True) | biomass | {"worst_kind": min(biomass[kind] for kind in SELF_SUSTAINING)}


def followed(rule: Rule, starts: Sequence[Trial], estimated: bool = True) -> dict[str, float]:
    """The scores of a rule over several regions: of the lakes that are surveyed, or else of those that never are."""
    return scores(pl.concat(outcomes(start, rule, YEARS) for start in starts).filter(estimated=estimated))


def spread_of_estimates(trial: Trial, years_apart: int) -> float:
    """The SD of the difference between ln estimates of a lake, had it one in each of the last 20 years."""
    adults = np.array([season.adults for season in trial.seasons])
    ln_estimates = np.log(adults * trial.monitoring.adults_error[: len(adults)])[-20:]
    return float((ln_estimates[years_apart:] - ln_estimates[:-years_apart]).std())


def draw_chart(table: pl.DataFrame, path: Path) -> None:
    import matplotlib as mpl
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    axes.axhline(50, color="grey", linestyle=":")
    for row in table.iter_rows(named=True):
        place = (100 * row["yield_share"], 100 * row["worst_kind"])
        axes.scatter(*place, color="#1b5a85" if row["case"] == "The recommended harvest" else "grey")
        axes.annotate(row["case"], place, xytext=(0, 6), textcoords="offset points", ha="center", fontsize=9)
    axes.set(
        title="Simulated lakes after 20 years",
        xlabel="Yield, % of carrying on",
        ylabel="Biomass in the worst kind of lake,\n% of unfished",
        xlim=(30, 115),
        ylim=(0, 80),
    )
    with mpl.rc_context({"svg.hashsalt": "", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--chart", type=Path, help="write the trade-off between yield and biomass here")
    chart = parser.parse_args().chart

    def regions(**design: float) -> list[Trial]:
        return [Trial.start(LAKES, YEARS, seed, **design) for seed in SEEDS]

    usual = regions()
    halfway = [start.followed(carry_on, YEARS // 2) for start in usual]
    for apart in (1, 5, 9):
        spread = np.mean([spread_of_estimates(trial, apart) for trial in halfway])
        print(f"SD of ln estimates {apart} years apart: {spread:.2f}")
    rules = pl.DataFrame([{"case": name} | followed(rule, usual) for name, rule in RULES.items()])
    harder = {
        "Recommended, with no autumn surveys": followed(planned(), regions(autumn_share=0)),
        "Recommended, in lakes 60% denser": followed(planned(), regions(density=1.6 * USUAL_PER_HA)),
        "Recommended, in lakes never estimated": followed(planned(), usual, estimated=False),
    }
    with pl.Config(tbl_cols=-1, tbl_width_chars=200, float_precision=3, fmt_str_lengths=50):
        print(pl.concat([rules, pl.DataFrame([{"case": name} | row for name, row in harder.items()])]))
    if chart:
        draw_chart(rules, chart)


if __name__ == "__main__":
    main()
