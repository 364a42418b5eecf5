"""The source rows, the population estimate and the harvest."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from walleye_cli.report import doubts
from walleye_cli.report.estimators.account import account_of
from walleye_cli.report.walkthrough import chain
from walleye_cli.report.walkthrough.parts import Grid, LakeYear, grid
from walleye_cli.text import number, plural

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


def sources(it: LakeYear) -> Iterator[str | Grid]:
    found = []
    for kind in _SOURCES:
        files = it.rows(kind).group_by("file").agg(pl.len(), first=col("row").min(), last=col("row").max())
        found += [[file, kind, f"{rows:,}", f"{a}-{b}" if b > a else a] for file, rows, a, b in sorted(files.rows())]
    yield Grid(["file", "read as", "rows", "between rows"], found, (0, 1))
    if (lake := it.row("lakes")).get("area_ha"):
        area = f"{lake['area_ha']:,.2f} {it.units.areas}"
        yield f"Area {area} ({lake['area_source']}); class {lake['lake_class'] or 'unknown'}."
    aside = it.rows("set_aside").group_by("file", "category", "reason").agg(pl.len(), col("row").min())
    for file, category, reason, rows, first in sorted(aside.rows())[:20]:
        yield f"Set aside ({category}): {plural(rows, 'row')} of {file}, from row {first}: {reason}."
    for row in [row for row in it.rows("records_to_check").to_dicts() if row["used"]][:10]:
        state = f"Confirmed ({row['confirmed']})" if row["confirmed"] else "Used, and worth a look"
        yield f"{state}: {doubts.described(row)}"


def adults(it: LakeYear) -> Iterator[str | Grid]:
    yield from chain.estimates(it)
    found, classes = it.row("abundance"), it.rows("abundance_classes")
    if classes.height:
        estimators = set(classes["estimator"]) if "estimator" in classes.columns else {"Chapman"}
        if "Chapman" in estimators:
            yield "Chapman: N = (M - marked removed + 1)(n + 1)/(m + 1) - 1 + removed, summed over length classes."
        if "Schnabel" in estimators:
            yield "Schnabel: N = (M - marked removed) n/(m + 1) + removed, with M averaged over the fish examined."
        yield grid(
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


def harvest(it: LakeYear, result: Mapping[str, Any]) -> Iterator[str | Grid]:
    strata, creel = it.rows("creel_strata"), it.row("creel")
    if creel.get("source") == "computed" and strata.height:
        yield "Creel: harvest = effort x rate, summed over strata."
        yield grid(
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
    yield from chain.creel(it)
    harvest = it.rows("harvest").with_columns(mean_kg=pl.when(col("fish") > 0).then(col("kg") / col("fish")))
    units = it.units
    cut = units.mm(it.settings.survey.adult_length_mm)
    account = account_of(it.settings.production.method)
    yield account.who_counts.format(length=cut)
    yield f"Yield = their number x mean {units.mass} / {number(result['area_ha'])} {units.areas}."
    yield grid(
        harvest,
        fishery=("fishery", ""),
        harvested=("harvested", ",.1f"),
        measured=("measured", ",.0f"),
        lengths_from=("lengths from", ""),
        fish=(account.counted_heading.format(length=cut), ",.1f"),
        mean_kg=(f"mean {units.mass}", ".4f"),
        yield_kg_ha=(f"Y {units.rate}", ".4f"),
        reason=("incomplete because", ""),
    )
    if harvest.filter((col("fishery") == "tribal") & (col("harvested") > col("measured"))).height:
        rules = it.settings.harvest
        shortest = units.mm(rules.unmeasured_min_mm).removesuffix(f" {units.length}")
        span = f"{shortest} to {units.mm(rules.unmeasured_max_mm)}"
        yield f"Speared fish that were not measured are spread evenly from {span}."
