"""When is growth production a cautious stand-in for surplus production?"""

import polars as pl

from walleye_cli.settings.studies.equilibrium import EquilibriumSettings
from walleye_cli.studies.equilibrium import findings, model
from walleye_cli.studies.equilibrium.tables import ASSESSED, CROSSING, CURVE, HISTORY
from walleye_cli.tables.findings import FINDINGS, tabulate

TABLES = (FINDINGS, CURVE, CROSSING, HISTORY, ASSESSED)


def run(lake_years: pl.DataFrame, settings: EquilibriumSettings) -> dict[str, pl.DataFrame]:
    stock = settings.as_rules(model.Stock)
    crossing = stock.crossing(settings.max_fishing_mortality)
    years, fishing = model.yearly_fishing(settings.fishing_history)
    history = HISTORY.from_rows(stock.through_time(fishing)).with_columns(model_year=years)
    assessed = model.against_crossing(lake_years, crossing)
    return {
        "findings": tabulate(
            "equilibrium", findings.reading(stock, crossing, assessed, settings.max_fishing_mortality)
        ),
        "equilibrium": stock.against_unfished(CURVE.from_rows(stock.curve(settings.max_fishing_mortality))),
        "equilibrium_crossing": stock.against_unfished(CROSSING.from_rows([crossing] if crossing else [])),
        "equilibrium_history": stock.against_unfished(history),
        "equilibrium_lake_years": assessed,
    }
