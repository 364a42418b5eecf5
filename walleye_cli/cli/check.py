"""The printed form of `walleye check`."""

from collections import Counter
from typing import Any

from walleye_cli.cli import questions
from walleye_cli.cli.terminal import say, table
from walleye_cli.messages import cell_of
from walleye_cli.report import doubts
from walleye_cli.report.units import Units
from walleye_cli.text import listing, plural, quoted

_MOST_REASONS, _MOST_RECORDS, _MOST_LAKE_YEARS = 25, 15, 100
_MOST_CHAINS, _MOST_EVIDENCE = 10, 4
_TOTALS = {
    "fish / net days": ("fish", "net_days"),
    "marks M / n / m": ("marked", "examined", "recaptured"),
    "interviews / mean h": ("interviews", "mean_trip_hours"),
    "speared / nights": ("speared", "nights"),
    "autumn fish / miles": ("autumn_fish", "autumn_miles"),
}
# The parts of a check that hold stored messages, and the field of each that does.
_MESSAGES = {"set_aside": "reason", "records_to_check": "problem", "lake_years": "flags"}


def _in_report_units(found: dict[str, Any]) -> dict[str, Any]:
    units = Units(found["report_units"] == "us")
    return found | {
        part: [row | {field: row[field] and units.text(cell_of(row, field))} for row in found[part]]
        for part, field in _MESSAGES.items()
    }


def show(found: dict[str, Any]) -> None:
    found = _in_report_units(found)
    for file in found["files"]:
        _file(file, found)
    for note in found["notes"]:
        if note["file"] == "walleye.toml":
            say(f"walleye.toml: {note['note']}", "yellow")
    if found["ignored"]:
        say(f"Ignored, as walleye.toml says: {listing(found['ignored'])}")
    if found["study_inputs"]:
        say()
        say(
            f"There is no lake-year for the annual run, only inputs of studies: {listing(found['study_inputs'])}. "
            "`walleye pipelines` lists what each needs."
        )
    if found["lake_years"] and not found["file_errors"]:
        _lake_years(found["lake_years"])
    if not found["file_errors"]:
        _totals(found["totals"])
    _records([row for row in found["records_to_check"] if row["used"] and not row["confirmed"]])
    if found["likely_chains"]:
        _likely_chains(found["likely_chains"], Units(found["report_units"] == "us"))
    _what_to_answer(found)


def _likely_chains(chains: list[dict[str, Any]], units: Units) -> None:
    say()
    say(f"Likely chains ({len(chains):,}). Their lakes stay apart, so the same fish may be counted twice:", "bold")
    for chain in chains[:_MOST_CHAINS]:
        say("  " + ", ".join(f"{lake['lake'] or 'Lake'} ({lake['wbic']})" for lake in chain["lakes"]))
        for cell in chain["evidence_data"][:_MOST_EVIDENCE]:
            say(f"    {units.text(cell)}")
    if len(chains) > _MOST_CHAINS or any(len(chain["evidence"]) > _MOST_EVIDENCE for chain in chains):
        say("  There is more: --json lists it all.")
    say("If lakes are managed as one water, list them all, even those not named here, in a file chains.csv:")
    say("  chain,wbic")
    for lake in chains[0]["lakes"][:2]:
        say(f"  Name of the chain,{lake['wbic']}")


def _what_to_answer(found: dict[str, Any]) -> None:
    if files := [question["file"] for question in found["questions"]]:
        say()
        say(
            f"{plural(len(files), 'file has', 'files have')} a question ({listing(files, 4)}). Results that rest on "
            "one are provisional. Answer with `walleye check --ask`.",
            "bold yellow",
        )
    elif found["file_errors"] or any(file["kind"] is None and file["format"] for file in found["files"]):
        say()
        say("`walleye check --ask` helps to say how a file is to be read.")


def _records(rows: list[dict[str, Any]]) -> None:
    listed = [row for row in rows if row["matters"]]
    if rows:
        say()
    if listed:
        _listed(listed)
    if rest := len(rows) - len(listed):
        say(f"{doubts.too_small(rest, bool(listed))} --json lists every record.")


def _listed(rows: list[dict[str, Any]]) -> None:
    say(f"Records to look at ({len(rows):,}), used as they stand. Those that move a verdict most come first:", "bold")
    for row in rows[:_MOST_RECORDS]:
        say(f"  {row['lake'] or 'Lake'} ({row['wbic']}), {row['year'] or 'every year'}: {doubts.described(row)}")
    if len(rows) > _MOST_RECORDS:
        say(f"  and {len(rows) - _MOST_RECORDS:,} more: --json lists them all, as does a run's records_to_check.csv.")
    say("Once you know that one is right, a [[confirm]] entry in walleye.toml with its code lifts the flag.")


def _file(file: dict[str, Any], found: dict[str, Any]) -> None:
    def own(part: str) -> list[dict[str, Any]]:
        return [item for item in found[part] if item["file"] == file["file"]]

    if file["kind"] is None:
        say(f"{file['file']}: not read: {file['reason']}.", "yellow")
        return
    say(f"{file['file']}: {file['kind']}; {file['format']}", "bold")
    say(f"  {plural(file['rows_read'], 'row')}: {file['rows_used']:,} used, {file['rows_set_aside']:,} set aside")
    say(f"  Columns: {file['columns']}")
    if file["columns_not_read"]:
        say(f"  Not read: {file['columns_not_read']}")
    for note in own("notes"):
        say(f"  Note: {note['note']}")
    for question in own("questions"):
        questions.show(question["points"])
    reasons = own("set_aside")
    for group in reasons[:_MOST_REASONS]:
        rows = listing(group["first_rows"], 10) + (", ..." if group["count"] > len(group["first_rows"]) else "")
        column = f", column {quoted(group['column'])}" if group["column"] else ""
        say(
            f"  {group['category'].capitalize()} ({group['count']:,}), row {rows}{column}: {group['reason']}.", "yellow"
        )
    if len(reasons) > _MOST_REASONS:
        say(f"  {plural(len(reasons) - _MOST_REASONS, 'more reason')}: --json lists them all.")


def _lake_years(rows: list[dict[str, Any]]) -> None:
    say()
    ready = sum(not row["lacks"] for row in rows)
    say(f"{plural(len(rows), 'lake-year')}; {ready:,} with every kind of data that a Y/P needs.", "bold")
    if len(rows) <= _MOST_LAKE_YEARS:
        table(
            ["lake", "WBIC", "year", "lacks", "would borrow"],
            (
                [r["lake"], r["wbic"], r["year"], listing(r["lacks"]) or None, listing(r["borrows"]) or None]
                for r in rows
            ),
            left=(0, 3, 4),
        )
        _flags([row for row in rows if row["flags"]])
        return
    gaps = Counter(listing(row["lacks"]) for row in rows if row["lacks"])
    table(["lake-years", "lack"], ([f"{count:,}", gap] for gap, count in gaps.most_common()), left=(1,))
    say("Add --year or --lake to list lake-years one by one, or --json for all of them.")


def _totals(rows: list[dict[str, Any]]) -> None:
    """One table, without the columns that no lake-year has. It is for one year or one lake."""
    shown = {title: names for title, names in _TOTALS.items() if any(row[names[0]] is not None for row in rows)}
    if not shown:
        return
    say()
    if min(len({row[name] for row in rows}) for name in ("year", "wbic")) > 1:
        say("Add --year or --lake for the totals as they were read, to tick off against your own.")
        return

    def cell(row: dict[str, Any], names: tuple[str, ...]) -> str | None:
        figures = ("-" if row[name] is None else f"{row[name]:,.1f}".removesuffix(".0") for name in names)
        return " / ".join(figures) if row[names[0]] is not None else None

    say("Totals as they were read, to tick off against your own:", "bold")
    table(
        ["lake", "WBIC", "year", *shown],
        ([row["lake"], row["wbic"], row["year"], *(cell(row, names) for names in shown.values())] for row in rows),
    )


def _flags(rows: list[dict[str, Any]]) -> None:
    """The lake-years' flags, shown under the table because they are too long to be a column of it."""
    if rows:
        say()
        say(f"Flags of {plural(len(rows), 'lake-year')}:", "bold")
    for row in rows:
        say(f"  {row['lake'] or 'Lake'} ({row['wbic']}), {row['year']}: {row['flags']}")
