"""What the habitat study found, in sentences."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from walleye_cli.methods.stats.frames import floats
from walleye_cli.methods.stats.lines import ALPHA
from walleye_cli.reasons import Reason, plain
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.studies.habitat import reasons
from walleye_cli.studies.habitat.change import LEAST_YEARS, change
from walleye_cli.studies.habitat.rivals import CLEAR_AIC, Choice
from walleye_cli.studies.habitat.safe_harvest import Assessment, Edge, FitRules
from walleye_cli.tables.columns import NOT_LEGAL
from walleye_cli.text import percent, plural, year_ranges

col = pl.col


def no_habitat(years: pl.DataFrame) -> str:
    """Why the study cannot run, when no lake-year has habitat."""
    first = years.sort(LAKE_YEAR).select("wbic", plain(col("reason")))
    example = " Lake {} has {}.".format(*first.row(0)) if first.height else ""
    return (
        "habitat needs a habitat_series, or secchi_readings and water_temperatures with a lake's latitude "
        f"and depth.{example}"
    )


def of_lake(name: str, years: pl.DataFrame, found: Assessment, rules: FitRules) -> list[str]:
    """What was found, how sure it is and what it rests on, and then the lesser results."""
    known = years.drop_nulls("thermal_optical")
    trend = change(floats(known["year"]), floats(known["thermal_optical"]), rules.level)
    limit, habitat = _limit(found, rules), _habitat(known, trend)
    parts = {
        "What was found. ": [*limit, *habitat] if found.edge else [*habitat, *limit],
        "How sure it is. ": [*_caveats(found, rules), *_habitat_caveats(known, trend, rules)],
        "What it rests on. ": [*_stock_basis(found), *_habitat_basis(years, known)],
        "": [*_record(found.edge), *_predators(found)] if found.edge else [],
    }
    return [f"{name}: {lead}{' '.join(sentences)}" for lead, sentences in parts.items() if sentences]


def _limit(found: Assessment, rules: FitRules) -> Iterator[str]:
    if found.choice is None:
        yield (
            f"No limit on the kill can be estimated: that needs {rules.min_years} varied years with habitat, a "
            "population, a total kill and the next year's population (a stock_series table), and there are "
            f"{found.steps.height}."
        )
        return
    if found.edge is None:
        yield "No limit on the kill can be estimated: the fitted model puts no ceiling on the population."
        return
    now = found.edge.latest.row(0, named=True)
    stock = f"The stock of {now['population_year']}, {now['population']:,.0f} fish,"
    if now["safe_population"] == 0:
        yield f"{stock} has no surplus to kill: in the fitted model it cannot grow at the latest habitat and predators."
    elif now["depleted"]:
        yield (
            f"{stock} {'may be' if _depletion_unsure(now) else 'is'} depleted: it replaces a total kill of about "
            f"{now['kill_limit']:,.0f} a year, and rebuilds on "
            f"less. At {now['safe_population']:,.0f} fish it could bear {now['safe_harvest']:,.0f}."
        )
    else:
        yield (
            f"{stock} can bear a total kill of at most {now['kill_limit']:,.0f} a year while it stays above "
            f"{now['safe_population']:,.0f}. That is an edge, not a target."
        )
    basis = f"use the habitat of {now['year']}" if found.choice.form.habitat else "hold habitat constant"
    yield f"{_role_of_habitat(found.choice)}; the figures {basis}."
    yield f"{NOT_LEGAL}."


def _role_of_habitat(choice: Choice) -> str:
    if choice.drift_lead >= CLEAR_AIC:
        return "The stock's ceiling has changed steadily, in a way that this measure of habitat does not explain"
    if choice.habitat_lead <= -CLEAR_AIC and not choice.form.habitat:
        return "The stock does not follow this measure of habitat: a constant fits clearly better"
    if choice.habitat_lead < CLEAR_AIC or not choice.form.habitat:
        return "The data cannot tell whether the stock follows habitat"
    if choice.drift_lead > -CLEAR_AIC:
        return "The stock has changed along with habitat, but another steady change could explain that"
    return "The stock follows habitat, which fits clearly better than a constant or a steady drift"


def _caveats(found: Assessment, rules: FitRules) -> Iterator[str]:
    if found.edge is None or found.models is None or found.choice is None:
        return
    now, model = found.edge.latest.row(0, named=True), found.models.filter("chosen").row(0, named=True)
    yield (
        f"The {percent(rules.level)} interval of the kill that this stock can bear is "
        f"{_span(now, 'kill_limit')} fish, across the models that fit about as well."
    )
    if _depletion_unsure(now):
        yield (
            "The data cannot tell whether the stock is depleted, for the most productive stock could be anywhere "
            f"from {_span(now, 'safe_population')} fish."
        )
    sizes = floats(found.steps["population"])
    if min(now["population"], now["safe_population"]) < sizes.min() or now["safe_population"] > sizes.max():
        yield f"The figures are extrapolated: the fitted stocks were of {sizes.min():,.0f} to {sizes.max():,.0f} fish."
    if found.choice.misfit:
        best = found.choice.close[0]
        traits = {"a sparse stock grows fastest": best.ricker, "the ceiling drifts": best.drift}
        yield (
            f"Trust the interval over the figure: a model in which {' and '.join(t for t in traits if traits[t])} "
            f"fits clearly better, and gives {found.edge.best_fitting_limit:,.0f}."
        )
    tests = {"shapiro_p": "not normal", "ljung_box_p": "correlated from year to year"}
    if faults := [fault for test, fault in tests.items() if model[test] is not None and model[test] < ALPHA]:
        yield f"The model's errors are {' and '.join(faults)}, so the interval may be too narrow."


def _depletion_unsure(now: dict[str, Any]) -> bool:
    """Whether the stock could be on either side of the most productive one."""
    return bool(now["safe_population_low"] <= now["population"] <= now["safe_population_high"])


def _span(row: dict[str, Any], name: str) -> str:
    return f"{row[f'{name}_low']:,.0f} to {row[f'{name}_high']:,.0f}"


def _stock_basis(found: Assessment) -> Iterator[str]:
    if found.choice:
        yield (
            f"The model is fitted to {found.steps.height} years of population and total kill "
            f"({year_ranges(found.steps['year'])}), taken as exact. Errors in them can make a stock look more "
            "productive than it is."
        )


def _habitat(known: pl.DataFrame, trend: tuple[float, float, float] | None) -> Iterator[str]:
    if known.is_empty():
        return
    level = (
        f"Habitat (bottom with both good temperature and good light) averaged "
        f"{floats(known['thermal_optical']).mean():.1%} of the lake in {year_ranges(known['year'])}"
    )
    if trend is None:
        yield f"{level}."
    elif trend[1] <= 0 <= trend[2]:
        yield f"{level}, with no clear trend."
    else:
        moved = "fell" if trend[0] < 0 else "rose"
        yield f"{level}, and {moved} by {100 * abs(trend[0]):.2f} percentage points a decade."


def _habitat_caveats(known: pl.DataFrame, trend: tuple[float, float, float] | None, rules: FitRules) -> Iterator[str]:
    if trend:
        yield (
            f"The {percent(rules.level)} interval of habitat's trend is {100 * trend[1]:+.2f} to "
            f"{100 * trend[2]:+.2f} points a decade."
        )
    elif known.height:
        yield f"A trend in habitat needs {LEAST_YEARS} years, and the lake has {known.height}."
    if _flagged(known, reasons.CONE_ASSUMED):
        yield (
            "Habitat could be wrong by a factor of two or more, because the basin is taken as a cone: supply a "
            "hypsograph or a mean depth."
        )


def _flagged(known: pl.DataFrame, flag: Reason) -> int:
    return known.filter(flag.is_in("flags_data"), source="computed").height


def _habitat_basis(years: pl.DataFrame, known: pl.DataFrame) -> Iterator[str]:
    if years.is_empty():
        yield "The lake has no habitat_series, Secchi readings or water temperatures."
    elif "supplied" in known["source"]:
        yield "Habitat is the supplied series."
    elif known.height:
        yield "Habitat is computed from Secchi depths and water temperatures; unmeasured light is a clear sky's."
        if (filled := known.filter(col("filled_share") > 0)).height:
            yield (
                f"In {plural(filled.height, 'year')}, {floats(filled['filled_share']).mean():.0%} of the days take the "
                "lake's mean temperature for the date, which hides any warming."
            )
        if shallow := _flagged(known, reasons.SHALLOW_PROFILES):
            yield f"In {plural(shallow, 'year')} most profiles are shallow, and the water below is taken as mixed."
    if (unknown := years.drop_nulls("reason")).height:
        yield f"Habitat is unknown in {year_ranges(unknown['year'])} ({unknown['year'][-1]}: {unknown['reason'][-1]})."


def _record(edge: Edge) -> Iterator[str]:
    judged = edge.years.drop_nulls("standing")
    over, under = (judged.filter(standing=f"clearly {side}").height for side in ("over", "under"))
    yield (
        f"Of {judged.height} years, the kill was clearly over what that year's stock could bear in {over}, clearly "
        f"under in {under}, and too close to tell in {judged.height - over - under}."
    )
    last = judged.row(-1, named=True)
    verdict = last["standing"] if last["standing"].startswith("clearly") else "within the interval of"
    yield (
        f"In {last['year']} the kill of {last['total_kill']:,.0f} was {verdict} that year's limit, "
        f"{last['kill_limit']:,.0f} ({_span(last, 'kill_limit')})."
    )


def _predators(found: Assessment) -> Iterator[str]:
    if found.choice is None or found.models is None or found.choice.predator_lead is None:
        return
    if not found.choice.form.predators:
        yield "Predators are left out: they do not improve the model's fit, though a small effect could be missed."
    elif found.choice.predator_lead < CLEAR_AIC:
        yield "Predators are in the model, but the data cannot tell whether they matter."
    elif found.models.filter("chosen")["b3"][0] > 0:
        yield "The stock grew clearly less in years with more predators."
    else:
        yield "The stock grew clearly more in years with more predators, which predation does not explain."
