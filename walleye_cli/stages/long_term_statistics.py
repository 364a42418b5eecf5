"""How production, density and growth relate to exploitation and to time in each long-term lake."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.methods import statistics, time_series
from walleye_cli.methods.frames import floats
from walleye_cli.methods.long_term import GROUPS
from walleye_cli.methods.statistics import ALPHA, Line, line_row
from walleye_cli.schema import WBIC, YEAR, Column, Table
from walleye_cli.settings.studies.long_term import LongTermSettings
from walleye_cli.tables.columns import LINE, P_VALUE, interval_of, lake_names
from walleye_cli.tables.findings import FINDINGS, tabulate
from walleye_cli.text import listing, p_value

col = pl.col
Row = dict[str, Any]
EI, EP, DENSITY, P = "exploitation_by_number", "exploitation_by_production", "density_per_ha", "production_kg_ha"
_BY_CLASS = ("biomass_kg_ha", P, "p_over_b")
_SERIES = {"biomass_kg_ha": "biomass", P: "production", "p_over_b": "P/B", "harvest_kg_ha": "harvest", EP: "Ep"}
_RESPONSE = Column("response", str, "A column of `long_term_years`")
_PREDICTOR = Column("predictor", str, "The column that it is set against")
_YEARS = Column("years", int, "Years used")
_CLASS = Column("exploitation_class", str, "Range of Ep, in percent")
_BREAK = Column("breakpoint", float, "Where the two lines meet; its interval is 95%", "%")
_ALL_TAKEN = Column("all_production_taken_at", float, "The Ei at which Ep is 100%; its interval is 95%", "%")

TABLES = (
    FINDINGS,
    Table(
        "long_term_limit",
        "The exploitation by number that takes all production",
        ("wbic",),
        [WBIC, _ALL_TAKEN, *interval_of(_ALL_TAKEN)],
        headline=True,
    ),
    Table(
        "long_term_relations",
        "Regressions and Pearson correlations",
        ("wbic", "response", "predictor", "period"),
        [WBIC, _RESPONSE, _PREDICTOR, Column("period", str, "all, or before or after the change of regulation"), *LINE],
        headline=True,
    ),
    Table(
        "long_term_breakpoints",
        "Two joined lines in place of one",
        ("wbic", "response", "predictor"),
        [
            WBIC,
            _RESPONSE,
            _PREDICTOR,
            _YEARS,
            _BREAK,
            *interval_of(_BREAK),
            Column("value_at_breakpoint", float, "The response there"),
            Column("slope_before", float, "Slope below it"),
            Column("slope_after", float, "Slope above it"),
            P_VALUE.meaning_is("Chance of so clear a break when one line is true"),
        ],
        headline=True,
    ),
    Table(
        "long_term_classes",
        "Biomass, production and P/B by class of exploitation",
        ("wbic", "response", "order"),
        [
            WBIC,
            _RESPONSE,
            Column("order", int, "1 for the lightest exploitation"),
            _CLASS,
            _YEARS,
            Column("mean", float, "Mean of the response"),
            Column("se", float, "Its standard error"),
            Column("letters", str, "Classes that share a letter do not differ by Tukey's test"),
            Column("anova_f", float, "F of the one-way ANOVA over the classes"),
            P_VALUE.meaning_is("Its p-value"),
        ],
        headline=True,
    ),
    Table(
        "long_term_tukey",
        "Tukey's test of each pair of classes",
        ("wbic", "response", "exploitation_class", "other_class"),
        [
            WBIC,
            _RESPONSE,
            _CLASS,
            Column("other_class", str, "The class compared"),
            Column("difference", float, "Other minus first"),
            P_VALUE,
        ],
        headline=True,
    ),
    Table(
        "long_term_series",
        "Series with missing years interpolated, and their moving means",
        ("wbic", "response", "year"),
        [
            WBIC,
            _RESPONSE,
            YEAR,
            Column("value", float, "The response"),
            Column("interpolated", bool, "The year had no value of its own"),
            Column("moving_mean", float, "Mean of this year and those before it (eight in all)"),
        ],
        headline=True,
    ),
    Table(
        "long_term_autocorrelation",
        "Autocorrelation of those series",
        ("wbic", "response", "lag"),
        [
            WBIC,
            _RESPONSE,
            Column("lag", int, "Lag", "years"),
            Column("autocorrelation", float, "Correlation at this lag"),
            Column("ljung_box", float, "Ljung-Box statistic of all lags up to this one"),
            P_VALUE.meaning_is("Its p-value"),
        ],
        headline=True,
    ),
)


def run(long_term_years: pl.DataFrame, lakes: pl.DataFrame, settings: LongTermSettings) -> dict[str, pl.DataFrame]:
    found: dict[str, list[Row]] = defaultdict(list)
    sentences = []
    for wbic, name in lake_names(lakes, long_term_years).items():
        lake = _Lake(long_term_years.filter(wbic=wbic), settings)
        own = lake.analyse()
        sentences += [(wbic, f"{name}: {sentence}") for sentence in _reading(lake.rows, own, settings)]
        for table, rows in own.items():
            found[table] += [{"wbic": wbic} | row for row in rows]
    return {table.name: table.from_rows(found[table.name]) for table in TABLES} | {
        "findings": tabulate("long_term", sentences)
    }


@dataclass(frozen=True)
class _Lake:
    rows: pl.DataFrame
    settings: LongTermSettings

    def __getitem__(self, name: str) -> np.ndarray:
        if name == "juvenile_growth_residual":
            line = Line.fit(self[DENSITY], self["juvenile_growth"])
            return self["juvenile_growth"] - (line.at(self[DENSITY]) if line else np.nan)
        return floats(self.rows[name])

    def analyse(self) -> dict[str, list[Row]]:
        found: dict[str, list[Row]] = defaultdict(list, long_term_relations=list(self._relations()))
        if (line := Line.fit(self[EI], self[EP])) and line.slope > 0:
            names = [_ALL_TAKEN.name + end for end in ("", "_low", "_high")]
            found["long_term_limit"].append(dict(zip(names, line.solve(100), strict=True)))
        for response, predictor in itertools.product((P, *GROUPS, DENSITY), (EP, EI)):
            if fit := statistics.broken_line(
                self[predictor], self[response], np.random.default_rng(self.rows["wbic"][0])
            ):
                found["long_term_breakpoints"].append({"response": response, "predictor": predictor} | fit)
        for response in _BY_CLASS:
            self._classes(response, found)
        for response in _SERIES:
            if np.isfinite(self[response]).any():
                years, values, filled = time_series.fill_years(self.rows["year"].to_numpy(), self[response])
                means = time_series.moving_mean(values, self.settings.moving_years)
                series = pl.DataFrame({"year": years, "value": values, "interpolated": filled, "moving_mean": means})
                found["long_term_series"] += [{"response": response} | row for row in series.to_dicts()]
                lagged = time_series.autocorrelation(values, self.settings.lags)
                found["long_term_autocorrelation"] += [{"response": response} | row for row in lagged]
        return found

    def _relations(self) -> Iterator[Row]:
        periods = {"all": np.ones(self.rows.height, dtype=bool)}
        if (change := self.settings.regulation_year) is not None:
            periods |= {"before": self["year"] < change, "after": self["year"] >= change}
        wanted = [
            (EP, EI, "all"),
            *itertools.product((P, *GROUPS, DENSITY), (EP, EI), ["all"]),
            *itertools.product((P, *GROUPS), [DENSITY], periods),
            *itertools.product(["juvenile_growth"], (DENSITY, "age0_per_ha", "year"), ["all"]),
            ("juvenile_growth_residual", "year", "all"),
        ]
        for response, predictor, period in wanted:
            x, y = self[predictor][periods[period]], self[response][periods[period]]
            yield {"response": response, "predictor": predictor, "period": period} | line_row(x, y)

    def _classes(self, response: str, found: dict[str, list[Row]]) -> None:
        edges = self.settings.exploitation_classes
        names = [*(f"{low:g}-{high:g}" for low, high in itertools.pairwise([0, *edges])), f"{edges[-1]:g}+"]
        rates, values = statistics.complete_pairs(self[EP], self[response])
        groups = {name: values[np.digitize(rates, edges) == place] for place, name in enumerate(names)}
        (f, p), pairs = statistics.compare_groups(groups) or ((None, None), [])
        letters = statistics.letters(pairs)
        for order, (name, held) in enumerate(groups.items(), 1):
            found["long_term_classes"].append(
                {"response": response, "order": order, "exploitation_class": name, "years": len(held)}
                | {
                    "mean": held.mean() if len(held) else None,
                    "se": held.std(ddof=1) / len(held) ** 0.5 if len(held) > 1 else None,
                }
                | {"letters": letters.get(name), "anova_f": f, "p_value": p}
            )
        keys = ("exploitation_class", "other_class", "difference", "p_value")
        found["long_term_tukey"] += [{"response": response} | dict(zip(keys, pair, strict=True)) for pair in pairs]


def _reading(rows: pl.DataFrame, found: dict[str, list[Row]], settings: LongTermSettings) -> Iterator[str]:
    def first(table: str, **where: Any) -> Row:
        return next((row for row in found[table] if where.items() <= row.items()), {})

    def direction(response: str, predictor: str) -> str:
        fit = first("long_term_relations", response=response, predictor=predictor, period="all")
        if fit.get("p_value") is None:
            return "cannot be related to"
        return (
            "shows no clear relation to"
            if fit["p_value"] >= ALPHA
            else "rises with"
            if fit["slope"] > 0
            else "falls with"
        )

    made, taken = rows[P].drop_nulls().to_numpy(), rows[EP].drop_nulls()
    yield (
        f"over {len(made)} years, production was {made.min():.1f} to {made.max():.1f} kg/ha. Anglers took more than "
        f"all of it in {(taken > 100).sum()} of the {len(taken)} years with a creel."
    )
    if limit := first("long_term_limit"):
        at, low, high = limit.values()
        interval = (
            "the relation is too weak to bound this" if low is None else f"95% interval {low:.0f}% to {high:.0f}%"
        )
        yield f"on average, taking {at:.0f}% of adults by number takes all production ({interval})."
    else:
        yield "exploitation by production does not rise with exploitation by number, so no limit follows."
    if (bend := first("long_term_breakpoints", response=P, predictor=EP)) and bend["p_value"] < ALPHA:
        yield (
            f"production's relation to Ep bends at an Ep of {bend['breakpoint']:.0f}% ({bend['breakpoint_low']:.0f}% "
            f"to {bend['breakpoint_high']:.0f}%; {p_value(bend['p_value'])})."
        )
    else:
        yield (
            f"there is no clear breakpoint. Production {direction(P, EP)} Ep, which has production as its denominator."
        )
    yield f"production {direction(P, EI)} exploitation by number, and {direction(P, DENSITY)} adult density."
    if (anova := first("long_term_classes", response=P))["p_value"] is not None:
        yield (
            f"mean production {'differs' if anova['p_value'] < ALPHA else 'does not clearly differ'} among the "
            f"classes of exploitation ({p_value(anova['p_value'])})."
        )
    last_lags = {row["response"]: row["p_value"] for row in found["long_term_autocorrelation"]}
    if related := [_SERIES[name] for name, p in last_lags.items() if p < ALPHA]:
        yield (
            f"successive years are alike in {listing(related)} (Ljung-Box), so p-values that involve them "
            "are too small."
        )
    yield (
        f"juvenile growth {direction('juvenile_growth', DENSITY)} adult density. Allowing for density, it "
        f"{direction('juvenile_growth_residual', 'year')} time."
    )
    if settings.regulation_year is None:
        yield "set long_term.regulation_year to compare the years before and after a change of regulation."
