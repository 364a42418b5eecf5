"""Rules about a whole row: fill in what follows from other cells, and decide whether it can be used."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.ingest.columns.years import LAST_MONTH_OF_SEASON, names_a_season
from walleye_cli.ingest.kind import Kind, Parsed, Rule, unread
from walleye_cli.ingest.meanings import meaning
from walleye_cli.ingest.records.ledger import with_caution
from walleye_cli.messages import with_remedy
from walleye_cli.reasons import reading, unknown, worded_rows
from walleye_cli.schema import each_cell
from walleye_cli.text import listing, plural

col = pl.col
BLANK_LAKE = with_remedy("the lake is blank", "Fill it in")


def complete(kind: Kind, parsed: Parsed) -> pl.DataFrame:
    """Apply a kind's rules to the rows of one sheet, in place.

    The rows gain `category`, `column` and `reason`, which are null on those that can be used. Returns the row,
    column and reason of each bad value that was set aside without its row.
    """
    derive_year(kind, parsed)
    _ask_about_species(kind, parsed)
    meaning.check(kind.name, parsed, "cells")
    kind.derive(parsed)
    faults = _faults(kind, parsed)
    parsed.rows = _with_bad_rows_marked(parsed.rows, faults.filter("fatal"))
    _flag_unreadable_values(kind, parsed)
    meaning.check(kind.name, parsed, "rows")
    if parsed.headers.pop("remark", None):
        parsed.rows = parsed.rows.drop("remark")
    kind.reduce(parsed)
    _ask_about_columns(parsed)
    parsed.rows = parsed.rows.drop(map(unread, parsed.unread))
    return faults.filter(~col("fatal")).select("row", "column", "reason")


def derive_year(kind: Kind, parsed: Parsed) -> None:
    """Give the rows a `year`, which is null in a kind that has none."""
    if "date" in kind.fields:
        _derive_dates(kind, parsed)
    elif "year" not in kind.fields:
        parsed.rows = parsed.rows.with_columns(year=pl.lit(None, dtype=pl.Int64))


def _ask_about_species(kind: Kind, parsed: Parsed) -> None:
    """Flag the lake-years of rows whose species is in doubt.

    Where the rows were left out, the flag names their kind and fishery, so that their absence is not taken for a 0.
    """
    for doubt in parsed.species_doubts:
        derive_year(kind, doubt.places)
        parsed.questions.append(doubt.point)
        fishery = ["fishery"] if "fishery" in kind.fields else []
        places = doubt.places.rows.select("wbic", "name", "county", "year", *fishery).unique()
        parsed.cautions.append(with_caution(places.drop(fishery), doubt.point.flag))
        if doubt.left_out:
            names = listing(doubt.point.samples or [doubt.point.name], 5)
            why = unknown.SPECIES_NOT_KNOWN(kind.name.replace("_", " "), names)
            parsed.cautions.append(with_caution(places.with_columns(kind=pl.lit(kind.name)), why))


def _faults(kind: Kind, parsed: Parsed) -> pl.DataFrame:
    """The unreadable values, then the broken rules. A fault is `fatal` if its row cannot be used."""
    unreadable = parsed.faults.with_columns(fatal=~col("field").is_in(kind.lenient.split()))
    broken_rules = []
    for names, broken, reason in (*_blanks(kind), *kind.rules(parsed)):
        at = parsed.rows.select(col("row").filter(broken))
        if at.height:
            # Where a rule is broken because a value could not be read, that value is the better reason to give.
            needed = col("field").is_in(names) & col("row").is_in(at["row"].implode())
            unreadable = unreadable.with_columns(fatal=col("fatal") | needed)
            header = next((parsed.headers[name] for name in names if name in parsed.headers), None)
            column = pl.lit(header, dtype=pl.String)
            broken_rules.append(at.with_columns(field=pl.lit(""), column=column, reason=pl.lit(reason), fatal=True))
    return pl.concat([unreadable, *broken_rules])


def _with_bad_rows_marked(rows: pl.DataFrame, fatal: pl.DataFrame) -> pl.DataFrame:
    """The rows with `column`, `reason` and `category`, filled in from the first fatal fault of each."""
    first = fatal.unique("row", keep="first", maintain_order=True)
    first = first.select("row", "column", "reason", category=pl.lit("bad row"))
    if first.height:
        return rows.join(first, on="row", how="left", maintain_order="left")
    return rows.with_columns(pl.lit(None, dtype=pl.String).alias(name) for name in ("column", "reason", "category"))


def _flag_unreadable_values(kind: Kind, parsed: Parsed) -> None:
    """Flag the lake-years that an unreadable value in a used row may change."""
    for name in kind.lenient.split():
        if kind.fields[name].telling and name in parsed.faults["field"]:
            unknown = parsed.faulty(name) & col("category").is_null()
            parsed.caution(unknown, reading.VALUES_UNREADABLE(name.replace("_", " ")))


def _ask_about_columns(parsed: Parsed) -> None:
    """Raise a point about each open column that the kind's rules have not dealt with."""
    asked = {point.name for point in parsed.questions if point.about != "code"}
    still_open = {header: rows for header, rows in parsed.open_columns.items() if header not in asked}
    if not still_open:
        return
    every_place = parsed.rows.select("wbic", "name", "county", "year").unique()
    for header, at_rows in still_open.items():
        point = parsed.column_points[header]
        if at_rows is None:
            parsed.questions.append(point)
            parsed.cautions.append(with_caution(every_place, point.flag))
        else:
            parsed.ask(point, col("row").is_in(pl.Series(at_rows, dtype=pl.Int64).implode()))


def _blanks(kind: Kind) -> Iterator[Rule]:
    """The rules that every kind has: a row must give its lake, and each field that the kind needs."""
    yield ["wbic"], col("wbic").is_null() & col("name").is_null(), BLANK_LAKE
    for choice in kind.choices:
        if choice[0] not in kind.blank_ok.split():
            blank = pl.all_horizontal(col(name).is_null() for name in choice)
            yield choice, blank, with_remedy(f"no {choice[0].removesuffix('_mm')} is given", "Fill it in")


def _derive_dates(kind: Kind, parsed: Parsed) -> None:
    """Fill in `year` and `month` from the date, where a row does not give them."""
    year_counts = "year" in kind.template
    if not parsed.has("date") and all(map(parsed.has, ("year", "month", "day"))):
        _join_date(kind, parsed)
    early = col("date").dt.month() <= LAST_MONTH_OF_SEASON
    if kind.by_season and "fishery" in kind.fields:
        # After an early ice-out, spearing takes that spring's spawners.
        speared = (col("date").dt.month() == LAST_MONTH_OF_SEASON) & col("fishery").eq_missing("tribal")
        note_rows(parsed, speared & col("year").is_null(), "of March spearing, counted with that spring")
        early &= ~speared
    from_date = (col("date").dt.year() - (early & kind.by_season).cast(pl.Int32)).cast(pl.Int64)
    if year_counts and parsed.has("date") and parsed.has("year"):
        differs = (col("year") != from_date) & ((col("year") != col("date").dt.year()) | kind.by_season)
        note_rows(parsed, differs, "whose date is not in the year or season given; the year was used")
    months = ["month", col("date").dt.month().cast(pl.Int64), *(["season"] if "season" in kind.fields else [])]
    parsed.rows = parsed.rows.with_columns(
        year=pl.coalesce("year", from_date) if year_counts else from_date, month=pl.coalesce(months)
    )


def _join_date(kind: Kind, parsed: Parsed) -> None:
    """Make a date from columns of year, month and day. The year is the calendar's, unless headed season or creel."""
    of_season = kind.by_season and names_a_season(parsed.headers["year"])
    year = col("year") + ((col("month") <= LAST_MONTH_OF_SEASON) & of_season).cast(pl.Int64)
    if of_season and "fishery" in kind.fields:
        year = pl.when(col("fishery") == "tribal", col("month") == LAST_MONTH_OF_SEASON).then("year").otherwise(year)
    date = pl.format("{}-{}-{}", year, "month", "day").str.to_date("%Y-%m-%d", strict=False)
    rows = parsed.rows.with_columns(date=date)
    impossible = rows.drop_nulls(["year", "month", "day"]).filter(col("date").is_null())
    reason = worded_rows("month {} has no day {}", "month", "day")
    fault = impossible.select("row", field=pl.lit("date"), column=pl.lit(parsed.headers["day"]), reason=reason)
    remedied = each_cell(fault["reason"], lambda cause: with_remedy(cause, "Correct it in the file"))
    parsed.faults = pl.concat([parsed.faults, fault.with_columns(remedied)])
    parsed.rows = rows.with_columns(year=pl.when(col("date").is_null()).then("year"))


def note_rows(parsed: Parsed, where: pl.Expr, what: str) -> None:
    """Note how many rows are `where`, if any: "3 rows (first: row 12) " followed by `what`."""
    at = parsed.rows.select(col("row").filter(where))["row"]
    if len(at):
        parsed.notes.append(f"{plural(len(at), 'row')} (first: row {at[0]}) {what}.")
