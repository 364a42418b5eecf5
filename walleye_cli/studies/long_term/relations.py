"""How production, density and growth relate to exploitation and to time in each long-term lake."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.messages import together
from walleye_cli.methods.stats import time_series
from walleye_cli.methods.stats.broken_line import broken_line
from walleye_cli.methods.stats.frames import floats
from walleye_cli.methods.stats.groups import compare_groups, letters
from walleye_cli.methods.stats.lines import Line, complete_pairs, line_row
from walleye_cli.reasons import Reason
from walleye_cli.studies.long_term import reasons
from walleye_cli.studies.long_term.model import GROUPS

Row = dict[str, Any]
EI, EP, DENSITY, P = "exploitation_by_number", "exploitation_by_production", "density_per_ha", "production_kg_ha"
PREVIOUS, LIMIT = "previous_exploitation", "all_production_taken_at"
_BY_CLASS = ("biomass_kg_ha", P, "p_over_b")
SERIES = ("biomass_kg_ha", P, "p_over_b", "harvest_kg_ha", EP)


@dataclass(frozen=True)
class RelationRules:
    exploitation_classes: Sequence[float]
    moving_years: int
    lags: int
    regulation_year: int | None


@dataclass(frozen=True)
class Lake:
    """One lake's rows of `long_term_years`. `analyse` gives the rows of each table of statistics, by its name."""

    rows: pl.DataFrame
    rules: RelationRules

    def __getitem__(self, name: str) -> np.ndarray:
        if name == "juvenile_growth_residual":
            line = Line.fit(self[DENSITY], self["juvenile_growth"])
            return self["juvenile_growth"] - (line.at(self[DENSITY]) if line else np.nan)
        if name == PREVIOUS:
            # A new limit lowers the harvest and inflates production at once, which would pass for a response.
            rates = dict(zip(self["year"] + 1, self[EI], strict=True))
            return np.where(self.flagged(reasons.SIZE_LIMITED), np.nan, [rates.get(y, np.nan) for y in self["year"]])
        return floats(self.rows[name])

    def flagged(self, flag: Reason) -> np.ndarray:
        return self.rows.select(flag.is_in("flags_data")).to_series().to_numpy()

    def limit(self) -> Row:
        """The Ei at which the line of Ep reaches 100%; empty unless the line rises to it."""
        line = Line.fit(self[EI], self[EP])
        if line is None or line.slope <= 0 or line.intercept >= 100:
            return {}
        at, low, high = line.solve(100)
        seen = complete_pairs(self[EI], self[EP])[0]
        margin, wider = time_series.crossing_margin(self[EI], self[EP], 100), {}
        if low is not None and high is not None and margin is not None:
            wider = {"wider_low": max(min(low, at - margin), 0.0), "wider_high": max(high, at + margin)}
        flags = [] if wider else [reasons.LIMIT_UNBOUNDED()]
        if not seen.min() <= at <= seen.max():
            flags.append(reasons.EXTRAPOLATED(f"{seen.min():.1f}", f"{seen.max():.1f}"))
        return {
            LIMIT: at,
            f"{LIMIT}_low": None if low is None else max(low, 0.0),
            f"{LIMIT}_high": high,
            **wider,
            "flags": together(flags),
        }

    def analyse(self) -> dict[str, list[Row]]:
        found: dict[str, list[Row]] = defaultdict(list, long_term_relations=list(self._relations()))
        if limit := self.limit():
            found["long_term_limit"].append(limit)
        for response, predictor in itertools.product((P, *GROUPS, DENSITY), (EP, EI)):
            if fit := broken_line(self[predictor], self[response], np.random.default_rng(self.rows["wbic"][0])):
                found["long_term_breakpoints"].append({"response": response, "predictor": predictor} | fit)
        for response in _BY_CLASS:
            self._classes(response, found)
        for response in SERIES:
            if np.isfinite(self[response]).any():
                years, values, filled = time_series.fill_years(self.rows["year"].to_numpy(), self[response])
                means = time_series.moving_mean(values, self.rules.moving_years)
                series = pl.DataFrame({"year": years, "value": values, "interpolated": filled, "moving_mean": means})
                found["long_term_series"] += [{"response": response} | row for row in series.to_dicts()]
                lagged = time_series.autocorrelation(np.where(filled, np.nan, values), self.rules.lags)
                found["long_term_autocorrelation"] += [{"response": response} | row for row in lagged]
        return found

    def _relations(self) -> Iterator[Row]:
        periods = {"all": np.ones(self.rows.height, dtype=bool)}
        if (change := self.rules.regulation_year) is not None:
            periods |= {"before": self["year"] < change, "after": self["year"] >= change}
        wanted = [
            (EP, EI, "all"),
            (P, PREVIOUS, "all"),
            *itertools.product((P, *GROUPS, DENSITY), (EP, EI), ["all"]),
            *itertools.product((P, *GROUPS), [DENSITY], periods),
            *itertools.product(["juvenile_growth"], (DENSITY, "age0_per_ha", "year"), ["all"]),
            ("juvenile_growth_residual", "year", "all"),
        ]
        for response, predictor, period in wanted:
            x, y = self[predictor][periods[period]], self[response][periods[period]]
            adjusted = time_series.p_allowing_for_runs(self["year"][periods[period]], x, y)
            names = {"response": response, "predictor": predictor, "period": period}
            yield names | line_row(x, y) | {"adjusted_p_value": adjusted}

    def _classes(self, response: str, found: dict[str, list[Row]]) -> None:
        edges = self.rules.exploitation_classes
        names = [*(f"{low:g}-{high:g}" for low, high in itertools.pairwise([0, *edges])), f"{edges[-1]:g}+"]
        rates, values = complete_pairs(self[EP], self[response])
        groups = {name: values[np.digitize(rates, edges) == place] for place, name in enumerate(names)}
        (f, p), pairs = compare_groups(groups) or ((None, None), [])
        shared = letters(pairs)
        for order, (name, held) in enumerate(groups.items(), 1):
            found["long_term_classes"].append(
                {"response": response, "order": order, "exploitation_class": name, "years": len(held)}
                | {
                    "mean": held.mean() if len(held) else None,
                    "se": held.std(ddof=1) / len(held) ** 0.5 if len(held) > 1 else None,
                }
                | {"letters": shared.get(name), "anova_f": f, "p_value": p}
            )
        keys = ("exploitation_class", "other_class", "difference", "p_value")
        found["long_term_tukey"] += [{"response": response} | dict(zip(keys, pair, strict=True)) for pair in pairs]
