"""The lake-years' verdicts, in the summary that ends a run."""

from collections.abc import Iterator
from typing import Any

from walleye_cli.cli.fitting import Cut, Form, Line, Part, aside, fixed, grid, listed, sentence, wrapped
from walleye_cli.report import caveat, verdicts
from walleye_cli.report.units import Units
from walleye_cli.text import chance, listing, number, percent, plural

Found = dict[str, Any]
_RATES = {"B": "biomass_kg_ha", "P": "production_kg_ha", "Y": "yield_kg_ha"}
_PARTIAL = f"{verdicts.OVER} {verdicts.PARTIAL}"
_FEW = 3


def parts(found: Found, units: Units) -> Iterator[Part]:
    alone = found.get("lake_year")
    yield from _lake_year(alone, found, units) if alone else _lake_years(found, units)
    if flips := found.get("flips"):
        said = [f"  With {name}, the verdict would differ for {listing(lakes, _FEW)}." for name, lakes in flips.items()]
        yield listed(
            list(map(wrapped, said)),
            lambda count: f"  See sensitivity.csv for {plural(count, 'choice')} that would turn a verdict.",
            cut=Cut.LIST if alone else Cut.ASIDE,
        )
    if found.get("records_to_check") and "move_plan" in found:
        yield sentence(
            f"  Records to look at: {found['records_to_check']:,} in records_to_check.csv; {found['could_turn']:,} "
            f"could turn a verdict, and {found['move_plan']:,} could move a recommended harvest."
        )
    if found["with_y_over_p"] > found["overharvested"] and "note" in found:
        yield aside(f"  {found['note']}")


def _lake_year(row: Found, found: Found, units: Units) -> Iterator[Part]:
    """From the estimate of adults to the verdict."""
    yield sentence(f"{row['lake'] or 'Lake'} ({row['wbic']}) in {row['year']}, by the {found['method']} method", "bold")
    if row["provisional"]:
        yield sentence("  " + caveat.sentence("These results are"), "bold yellow")
    yield from map(sentence, _estimate(row))
    if any(row[name] is not None for name in _RATES.values()):
        rows = [{"": "estimate"} | _figures(row, units)]
        limits = {f"{letter} {units.rate}": name for letter, name in _RATES.items()} | {"Y/P": "y_over_p"}
        limits = {
            title: " to ".join(number(units.value(row, name + end)) for end in ("_low", "_high"))
            for title, name in limits.items()
            if row.get(f"{name}_low") is not None
        }
        if limits:
            rows.append(dict.fromkeys(rows[0], "") | limits | {"": f"{percent(row['level'])} limits"})
        yield fixed([grid(rows, left=[""])])
    if row["overharvested"] is not None:
        quadrant = row["quadrant"]
        verdict = f"{found['quadrants'][quadrant]['meaning']} ({quadrant})" if quadrant else _PARTIAL
        by_number = "; over the limit by number" if row["over_numeric_limit"] else ""
        yield sentence(f"  Verdict: {verdict}{by_number}.", "bold")
    if row["y_over_p"] is None:
        yield sentence(f"  No Y/P: {units.text(row['reason_data']) or 'see lake_years.csv'}.")
    if row["unsettled"]:
        yield sentence(f"  * {verdicts.UNSETTLED.capitalize()}: {row['why_unsettled']}.")
    if row["flags_data"]:
        cautions = wrapped(f"  Cautions: {units.text(row['flags_data'])}.")
        yield Part([cautions, [Line("  Cautions: see the flags in lake_years.csv.")]], Cut.LIST)


def _estimate(row: Found) -> Iterator[str]:
    estimate, marks = row["estimate"], row["marks"]
    if estimate.get("adults") is None:
        yield "  Adults: no estimate."
        return
    low, high = estimate["adults_low"], estimate["adults_high"]
    limits = "no limits known" if low is None else f"95% limits {low:,.0f} to {high:,.0f}"
    adults = f"  Adults: {estimate['adults']:,.0f} ({limits})"
    if not marks or estimate["computed"] is None:
        yield f"{adults}, {'as supplied' if estimate['source'] == 'supplied' else 'computed from the marks'}."
    else:
        how = f"by {marks['estimator']}" + f", summed over {marks['classes']} length classes" * (marks["classes"] > 1)
        supplied = f"as supplied. The marks give {estimate['computed']:,.0f} " * (estimate["source"] == "supplied")
        yield f"{adults}, {supplied}{how}."
        speared = f", and {marks['removed']:,.0f} speared in between" if marks["removed"] else ""
        yield (
            f"  Marked, M = {marks['marked']:,.0f}; examined, n = {marks['examined']:,.0f}; "
            f"recaptured, m = {marks['recaptured']:,.0f}{speared}."
        )


def _lake_years(found: Found, units: Units) -> Iterator[Part]:
    method = found.get("method", "published")  # The first release had no other.
    yield sentence(
        f"{plural(found['lake_years'], 'lake-year')}: {found['with_production']:,} with production (P), "
        f"{found['with_y_over_p']:,} with yield over production (Y/P), by the {method} method.",
        "bold",
    )
    if count := found.get("provisional"):
        yield sentence("  " + caveat.sentence(f"The results of {plural(count, 'lake-year')} are"), "bold yellow")
    partial = found["overharvested_on_partial_harvest"]
    if found["with_y_over_p"] or partial["count"]:
        more = f", and {partial['count']:,} more {verdicts.PARTIAL}" if partial["count"] else ""
        yield sentence(
            f"  {verdicts.OVER.capitalize()} by production: {found['overharvested']:,} of {found['with_y_over_p']:,}"
            f"{more}. Over the limit by number: {found['over_numeric_limit']:,}."
        )
        yield _worst(found["quadrants"] | {"none": partial}, units)
    if count := found.get("unsettled", {}).get("count"):
        yield sentence(f"  * {verdicts.UNSETTLED.capitalize()}, since the two methods disagree: {count:,}.")
    if lacks := [f"{reason} {count:,}" for reason, count in found["not_estimated"].items()]:
        others = f", and {plural(len(lacks) - _FEW, 'other reason')}" if lacks[_FEW:] else ""
        yield sentence(f"  Without a Y/P: {', '.join(lacks[:_FEW])}{others}.")
    if found["flagged"]:
        yield sentence(f"  Cautions: see the flags of {plural(found['flagged'], 'lake-year')} in lake_years.csv.")


def _worst(groups: dict[str, Found], units: Units) -> Part:
    """The highest Y/P of all the groups. No more are shown than one group keeps, so none is passed over."""
    rows = [row | {"quadrant": name} for name, group in groups.items() for row in group["worst"]]
    rows.sort(key=lambda row: -(row["y_over_p"] or row.get("y_over_p_minimum") or 0))
    cut_short = [len(group["worst"]) for group in groups.values() if group["count"] > len(group["worst"])]
    total = sum(group["count"] for group in groups.values())
    cells = [
        {"lake": row["lake"] or "-", "WBIC": str(row["wbic"]), "year": str(row["year"])}
        | _figures(row, units)
        | {"quadrant": row["quadrant"], "": caveat.WORD if row.get("provisional") else ""}
        for row in rows[: min(cut_short, default=total)]
    ]
    spare = ("quadrant", "chance over", f"B {units.rate}")

    def form(kept: int) -> Form:
        more = [Line(f"  and {total - kept:,} more; the highest Y/P come first.")] if kept < total else []
        return [grid(cells[:kept], ("lake", "quadrant", ""), spare), *more] if kept else []

    return Part([form(kept) for kept in range(len(cells), -1, -1)], Cut.LIST)


def _figures(row: Found, units: Units) -> dict[str, str]:
    least, drawn = row.get("y_over_p_minimum"), row.get("overharvest_probability")
    other = row.get("other_y_over_p")
    return {f"{letter} {units.rate}": number(units.value(row, name)) for letter, name in _RATES.items()} | {
        "Y/P": f">={least:.2f}" if row["y_over_p"] is None and least is not None else number(row["y_over_p"]),
        "chance over": "" if drawn is None else chance(drawn),
        "other Y/P": "" if other is None else number(other) + "*" * bool(row["unsettled"]),
    }
