"""The harvest plan, in the summary that ends a run. A manifest of an earlier release lacks the newer keys."""

from collections.abc import Iterator
from typing import Any

from walleye_cli.cli.fitting import WIDTH, Cut, Form, Grid, Line, Part, clipped, fixed, grid, sentence, wrapped
from walleye_cli.report import caveat
from walleye_cli.text import number, plural

Found = dict[str, Any]
_SAME = "no change"  # `tables.plan.Cause.NONE`, which cannot be imported without polars.
_LABELS = {"provisional": caveat.WORD, "in_doubt": caveat.IN_DOUBT, "rough_guide": caveat.ROUGH}


def parts(plan: Found) -> Iterator[Part]:
    adopted = plan.get("adopted", {})
    if count := adopted.get("lakes"):
        lakes = f"{count:,} of {plural(plan['lakes'], 'lake')}"
        title = f"Adopted harvest for {plan['year']}: {plural(adopted['fish'], 'adult')} in {lakes}"
    else:
        title = f"Recommended harvest for {plan['year']}: {plural(plan['lakes'], 'lake')}"
    yield sentence(f"{title}, in harvest_plan.csv", "bold")
    if plan.get("far_ahead"):
        yield sentence(f"  Warning: {plan['far_ahead']}", "bold yellow")
    it = "the recommendation" if count else "it"
    if unsure := plan.get("provisional"):
        yield sentence("  " + caveat.sentence(f"For {plural(unsure, 'lake')} {it} is"), "bold yellow")
    if unsure := plan.get("in_doubt"):
        yield sentence(
            f"  For {plural(unsure, 'lake')} {it} is {caveat.IN_DOUBT}: the flags name the record.", "yellow"
        )
    if count:
        yield from _decisions(adopted)
    forms = [_lakes(plan, kept) for kept in range(len(plan["first"]), -1, -1)]
    yield (
        Part(forms, Cut.LIST, share=2) if plan["lakes"] > 1 else Part([_alone(plan["first"][0]), *forms], Cut.SENTENCE)
    )
    if plan["lakes"] > len(plan["first"]):
        yield _conditions(plan.get("standings") or plan["conditions"])
    if others := max(0, plan.get("recruitment_failed", 0) - plan["conditions"].get("recruitment failed", 0)):
        yield sentence(f"  Natural recruitment has also failed in {plural(others, 'lake')} of another condition.")
    whose, *ceiling = plan["notes"]
    yield fixed(wrapped(f"  {whose}"))
    yield from (sentence(f"  {note}") for note in ceiling)


def _conditions(lakes: dict[str, int]) -> Part:
    """Without room for them all, the commonest that fit a line."""
    each, counts = [f"{name} {count:,}" for name, count in lakes.items()], list(lakes.values())
    fewer = ([*each[:kept], f"others {sum(counts[kept:]):,}"] for kept in reversed(range(len(each))))
    forms = [wrapped(f"  By condition: {', '.join(said)}.") for said in (each, *fewer)]
    return Part([forms[0], next(form for form in forms if len(form) == 1)], Cut.ASIDE)


def _decisions(adopted: Found) -> Iterator[Part]:
    counts = {
        "differing from the recommendation": adopted["differ"],
        "differing without a reason": adopted["without_reason"],
        "over the ceiling": adopted["over_ceiling"],
    }
    if any(counts.values()):
        said = "; ".join(f"{count:,} {what}" for what, count in counts.items() if count)
        yield sentence(
            f"  Adopted figures: {said}.", "yellow" * bool(adopted["without_reason"] + adopted["over_ceiling"])
        )
    if moved := adopted["moved"]:
        yield sentence(
            f"  The recommendation has moved for {plural(moved, 'lake')} since adoption. The adopted figure stands.",
            "bold yellow",
        )


def _lakes(plan: Found, kept: int) -> Form:
    """The first `kept` lakes, and what must be said of each."""
    rows = plan["first"][:kept]
    form: list[Line | Grid] = []
    if rows:
        spare = ("why changed", "last year", "condition")
        form.append(grid([_cells(row) for row in rows], ("lake", "condition", "why changed", ""), spare))
    if rows and (left_out := plan["lakes"] - kept):
        first = "decisions and the newest estimates" if plan.get("adopted", {}).get("lakes") else "the newest estimates"
        form.append(Line(f"  and {left_out:,} more; those with {first} come first."))
    form += [line for row in rows for remark in _remarks(row) for line in wrapped(f"  {remark}")]
    return form


def _alone(row: Found) -> Form:
    """One lake has room for sentences, so no figure is lost to the width of a table."""
    cells = _cells(row)
    forecast = "" if row["adults"] is None else f", with a forecast of {plural(row['adults'], 'adult')}"
    figures = [f"{name} {cells[name]}" for name in ("adopted", "recommended", "ceiling") if cells[name].strip("-")]
    said = [f"{row['lake'] or 'Lake'} ({row['wbic']}): {cells['condition']}{forecast}."]
    if figures:
        labels = f" ({cells['']})" if cells[""] else ""
        said.append(f"Harvest of adults: {', '.join(figures)}{labels}.")
    if cells["last year"]:
        why = f" Why it changed: {cells['why changed']}." if cells["why changed"] not in ("", _SAME) else ""
        said.append(f"Last year: {cells['last year']}.{why}")
    return [line for text in (*said, *_remarks(row)) for line in wrapped(f"  {text}")]


def _cells(row: Found) -> dict[str, str]:
    def fish(name: str) -> str:
        return "" if row.get(name) is None else f"{row[name]:,.0f}"

    return {
        "lake": row["lake"] or "-",
        "WBIC": str(row["wbic"]),
        "condition": row.get("standing") or row["condition"],
        "adopted": fish("adopted_fish"),
        "recommended": "-" if row.get("no_finding") else number(row["recommended_fish"], ",.0f"),
        "ceiling": number(row["ceiling_fish"], ",.0f"),
        "last year": fish("last_year_fish"),
        "why changed": row.get("why_changed") or "",
        "": ", ".join(label for name, label in _LABELS.items() if row.get(name)),
    }


def _remarks(row: Found) -> Iterator[str]:
    lake = f"{row['lake'] or 'Lake'} ({row['wbic']})"
    if row.get("adopted_reason"):
        yield clipped(f"Reason given for {lake}: {row['adopted_reason']}", 2 * WIDTH - 20)
    if row.get("adopted_flags"):
        yield f"{lake}: {'; '.join(row['adopted_flags'])}."
    if row.get("no_finding"):
        yield f"Survey {lake} first: {caveat.NO_FINDING}."
    elif row["reason"]:
        yield f"None {'recommended ' * (row.get('adopted_fish') is not None)}for {lake}: {row['reason']}."
