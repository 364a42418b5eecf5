"""One lake-year from its source rows to its verdict, in steps that a calculator can check."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from walleye_cli import reasons
from walleye_cli.report import doubts
from walleye_cli.text import chance, number, percent, plural

col = pl.col
_SOURCES = (
    "population_estimates",
    "mark_recapture_totals",
    "survey_fish",
    "subsample",
    "creel_counts",
    "creel_interviews",
    "harvest_totals",
    "harvested_fish",
)
_LEVELS = {
    "lake_year": "this lake-year",
    "lake": "all years of this lake",
    "class": "its class",
    "region": "the region",
}


@dataclass(frozen=True)
class Grid:
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    left: Sequence[int] = (0,)


@dataclass(frozen=True)
class Block:
    title: str
    parts: Sequence[str | Grid] = field(default=())


@dataclass(frozen=True)
class LakeYear:
    wbic: int
    year: int
    table: Callable[[str], pl.DataFrame | None]
    settings: Mapping[str, Any]

    def rows(self, name: str, **where: Any) -> pl.DataFrame:
        table = self.table(name)
        if table is None:
            return pl.DataFrame()
        return table.filter(**where or {key: getattr(self, key) for key in ("wbic", "year") if key in table.columns})

    def row(self, name: str, **where: Any) -> dict[str, Any]:
        return next(self.rows(name, **where).iter_rows(named=True), {})


def walk(it: LakeYear, origin: Sequence[str]) -> list[Block]:
    result = it.row("lake_years")
    blocks = [Block(f"{result['lake'] or 'Lake'} ({it.wbic}), {it.year}", origin)]
    steps = {
        "Source rows": _sources(it),
        "Adults": _adults(it),
        "Age-length key and length-weight regression": _fits(it),
        "Biomass and production": _production(it, result),
        "Harvest": _harvest(it, result),
        "Verdict": _verdict(it, result),
        "Flags": _flags(it, result),
        "What would give a Y/P": _remedies(it, result),
    }
    for title, step in steps.items():
        if parts := list(step):
            blocks.append(Block(f"{len(blocks)}. {title}", parts))
    return blocks


def _grid(rows: pl.DataFrame, **columns: tuple[str, str]) -> Grid:
    """Each column is given its heading and format; a format of '' is text."""
    cells = [
        [number(row[name], spec) if spec else row[name] for name, (_, spec) in columns.items()]
        for row in rows.iter_rows(named=True)
    ]
    return Grid(
        [title for title, _ in columns.values()], cells, [i for i, (_, s) in enumerate(columns.values()) if not s]
    )


def _sources(it: LakeYear) -> Iterator[str | Grid]:
    found = []
    for kind in _SOURCES:
        files = it.rows(kind).group_by("file").agg(pl.len(), first=col("row").min(), last=col("row").max())
        found += [[file, kind, f"{rows:,}", f"{a}-{b}" if b > a else a] for file, rows, a, b in sorted(files.rows())]
    yield Grid(["file", "read as", "rows", "between rows"], found, (0, 1))
    if (lake := it.row("lakes")).get("area_ha"):
        yield f"Area {lake['area_ha']:,.2f} ha ({lake['area_source']}); class {lake['lake_class'] or 'unknown'}."
    aside = it.rows("set_aside").group_by("file", "category", "reason").agg(pl.len(), col("row").min())
    for file, category, reason, rows, first in sorted(aside.rows())[:20]:
        yield f"Set aside ({category}): {plural(rows, 'row')} of {file}, from row {first}: {reason}."
    for row in [row for row in it.rows("records_to_check").to_dicts() if row["used"]][:10]:
        state = f"Confirmed ({row['confirmed']})" if row["confirmed"] else "Used, and worth a look"
        yield f"{state}: {doubts.described(row)}"


def _adults(it: LakeYear) -> Iterator[str | Grid]:
    found, classes = it.row("abundance"), it.rows("abundance_classes")
    if classes.height:
        estimators = set(classes["estimator"]) if "estimator" in classes.columns else {"Chapman"}
        if "Chapman" in estimators:
            yield "Chapman: N = (M - marked removed + 1)(n + 1)/(m + 1) - 1 + removed, summed over length classes."
        if "Schnabel" in estimators:
            yield "Schnabel: N = (M - marked removed) n/(m + 1) + removed, with M averaged over the fish examined."
        yield _grid(
            classes,
            length_class=("length class", ""),
            marked=("M", ",.5g"),
            examined=("n", ",.5g"),
            recaptured=("m", ",.5g"),
            removed=("removed", ",.0f"),
            removed_marked=("marked removed", ",.0f"),
            estimate=("N", ",.1f"),
            variance=("variance", ",.0f"),
        )
    for source in ("supplied", "computed"):
        if found.get(source) is not None:
            se = found[f"{source}_se"]
            error = "no standard error" if se is None else f"SE {se:,.1f}"
            used = "used" if found["source"] == source else "not used"
            yield f"{source.capitalize()} estimate: {found[source]:,.1f} adults, {error}; {used}."
    if found.get("adults") is None:
        yield f"No estimate: {found.get('reason') or 'none is supplied, and there are no marks and recaptures'}."


def _fits(it: LakeYear) -> Iterator[str]:
    for name, what in (("age_key", "Key"), ("length_weight", "Regression")):
        if not (choice := it.row(f"{name}_choices")):
            continue
        if choice["level"]:
            fit = it.row(f"{name}_fits", level=choice["level"], pool=choice["pool"])
            detail = (
                f"{fit['ages']} ages in {fit['bins']} length bins; see '{choice['pool']}' in age_keys.parquet"
                if name == "age_key"
                else f"ln g = {fit['ln_a']:.6f} + {fit['b']:.6f} ln mm, R-squared {fit['r_squared']:.3f}"
            )
            yield f"{what}: from {_LEVELS[choice['level']]}, {fit['fish']:,} fish: {detail}."
        else:
            yield f"{what}: none is valid."
        if choice["passed_over"]:
            yield f"  Passed over: {choice['passed_over']}."


def _production(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str | Grid]:
    ages, rules = it.rows("production_by_age"), it.settings["production"]
    if ages.is_empty():
        return
    sampled = ages["fish_sampled"].sum()
    base = sampled if rules["apportion"] == "whole" else it.rows("sample_by_length")["adults"].sum()
    counted = "fish" if rules["apportion"] == "whole" else "adults"
    yield f"{result['fish_sampled']:,} fish were measured."
    yield f"The key makes {sampled:,.2f} {counted} age {rules['min_age']}+."
    yield f"Number = {result['adults']:,.1f} adults x sampled / {base:,.2f} (apportion = {rules['apportion']})."
    yield f"B = number x mean kg / {result['area_ha']:,.2f} ha. G = ln(mean kg / mean kg of the row above)."
    yield "Mean B = (B + B of the row above) / 2 / the gap in years. P = G x mean B."
    yield _grid(
        ages,
        age=("age", "d"),
        fish_sampled=("sampled", ",.3f"),
        number=("number", ",.3f"),
        mean_weight_kg=("mean kg", ".4f"),
        biomass_kg_ha=("B kg/ha", ".4f"),
        mean_biomass_kg_ha=("mean B", ".4f"),
        growth=("G", ".4f"),
        production_kg_ha=("P kg/ha", ".4f"),
    )
    yield (
        f"B = {result['biomass_kg_ha']:.4f} kg/ha; P = {result['production_kg_ha']:.4f} kg/ha/year; "
        f"P/B = {result['p_over_b']:.3f}."
    )


def _harvest(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str | Grid]:
    strata, creel = it.rows("creel_strata"), it.row("creel")
    if creel.get("source") == "computed" and strata.height:
        yield "Creel: harvest = effort x rate, summed over strata."
        yield _grid(
            strata.sort((col("month") + 8) % 12, "day_type"),
            month=("month", "d"),
            day_type=("day type", ""),
            days=("days", "d"),
            days_sampled=("sampled", "d"),
            effort_hours=("angler-hours", ",.1f"),
            trips=("trips", "d"),
            rate=("kept/hour", ".5f"),
            rate_from=("rate from", ""),
            harvested=("harvest", ",.1f"),
        )
    elif creel.get("harvested") is not None:
        yield f"Creel: the supplied rows add to {creel['harvested']:,.1f} fish."
    harvest = it.rows("harvest").with_columns(mean_kg=pl.when(col("fish") > 0).then(col("kg") / col("fish")))
    cut = it.settings["survey"]["adult_length_mm"]
    yield f"Only fish of {cut:g} mm or more count. Yield = their number x mean kg / {number(result['area_ha'])} ha."
    yield _grid(
        harvest,
        fishery=("fishery", ""),
        harvested=("harvested", ",.1f"),
        measured=("measured", ",.0f"),
        lengths_from=("lengths from", ""),
        fish=(f"{cut:g} mm+", ",.1f"),
        mean_kg=("mean kg", ".4f"),
        yield_kg_ha=("Y kg/ha", ".4f"),
        reason=("incomplete because", ""),
    )
    if harvest.filter((col("fishery") == "tribal") & (col("harvested") > col("measured"))).height:
        span = "{unmeasured_min_mm:g} to {unmeasured_max_mm:g} mm".format(**it.settings["harvest"])
        yield f"Speared fish that were not measured are spread evenly from {span}."


def _verdict(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str]:
    rules, production = it.settings["status"], result["production_kg_ha"]
    over = {True: "overharvested", False: "not overharvested", None: "no verdict"}[result["overharvested"]]
    if result["y_over_p"] is not None:
        yield (
            f"Y/P = {result['yield_kg_ha']:.4f} / {production:.4f} = {result['y_over_p']:.3f}, "
            f"against {rules['threshold']:g}: {over}."
        )
        reference = it.rows("kobe_quadrants", span="year")["biomass_reference_kg_ha"][0]
        origin = "as set" if rules["biomass_reference_kg_ha"] else "the median of all lake-years with a Y/P"
        low = "below" if result["biomass_kg_ha"] < reference else "not below"
        yield f"B = {result['biomass_kg_ha']:.3f} is {low} {reference:.3f} kg/ha, {origin}."
        yield f"Quadrant: {result['quadrant']}."
    else:
        yield f"No Y/P: {result['reason']}."
        if (least := result["y_over_p_minimum"]) is not None:
            yield f"Known yield / P = {least * production:.4f} / {production:.4f} = {least:.3f}, a minimum: {over}."
    if (rate := result["exploitation_rate"]) is not None:
        yield (
            f"Exploitation = {rate * result['adults']:,.1f} / {result['adults']:,.1f} adults = {rate:.1%}: "
            f"{'over' if result['over_numeric_limit'] else 'within'} the {percent(rules['numeric_limit'])} limit."
        )
    if (sure := it.row("intervals")).get("overharvest_probability") is not None:
        yield (
            f"{percent(it.settings['intervals']['level'])} interval of Y/P: {number(sure['y_over_p_low'])} to "
            f"{number(sure['y_over_p_high'])}. Chance of overharvest: {chance(sure['overharvest_probability'])}."
        )
    if not sure and production is not None:
        yield f"This run drew no intervals for this lake-year. `walleye run --year {it.year}` does."
    if sure.get("collect_next"):
        yield f"To be surer, {sure['collect_next']}."


def _remedies(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str]:
    codes = [code for _, code in reasons.messages(result["reason"], result.get("reason_codes"))]
    for remedy in dict.fromkeys(reasons.remedy(code, it.settings) for code in codes):
        if remedy:
            yield f"- {remedy}."


def _flags(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str]:
    for flag, code in reasons.messages(result["flags"], result.get("flag_codes")):
        remedy = reasons.remedy(code, it.settings)
        yield f"- {flag}. {remedy}." if remedy else f"- {flag}"
