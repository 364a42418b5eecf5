"""Rules about a whole row: fill in what follows from other cells, and decide whether it can be used."""

from collections.abc import Iterator

import polars as pl

from walleye_cli.ingest.kinds import Kind
from walleye_cli.ingest.parse import TOTALS_ROW, Parsed
from walleye_cli.text import listing, plural

col = pl.col
LAST_MONTH_OF_SEASON = 3
BLANK_LAKE = "the lake is blank. Fill it in"
_LONGEST_TRIP_HOURS, _EVENING = 24, 15
_WIDEST_BIN_MM = 130


def complete(kind: Kind, parsed: Parsed) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows, with `category`, `column` and `reason` on the unusable; and values set aside alone."""
    rows = _derive(kind, parsed)
    faults = [parsed.faults.with_columns(fatal=~col("field").is_in(kind.lenient.split()))]
    for names, broken, reason in _rules(kind, parsed):
        at = rows.select(col("row").filter(broken))
        if at.height:
            header = next((parsed.headers[name] for name in names if name in parsed.headers), None)
            # A lenient value that the row cannot do without is the better reason.
            needed = col("field").is_in(names) & col("row").is_in(at["row"].implode())
            faults[0] = faults[0].with_columns(fatal=col("fatal") | needed)
            column = pl.lit(header, dtype=pl.String)
            faults.append(at.with_columns(field=pl.lit(""), column=column, reason=pl.lit(reason), fatal=True))
    found = pl.concat(faults)
    fatal = found.filter("fatal").unique("row", keep="first", maintain_order=True)
    fatal = fatal.select("row", "column", "reason", category=pl.lit("bad row"))
    if fatal.height:
        rows = rows.join(fatal, on="row", how="left", maintain_order="left")
    else:
        rows = rows.with_columns(pl.lit(None, dtype=pl.String).alias(name) for name in fatal.columns[1:])
    if "labelled_total" in rows.columns:
        unusable = col("category").is_not_null() | col("harvested").is_null()
        rows = set_aside(rows, col("labelled_total") & unusable, "not data", TOTALS_ROW, overrule=True)
    if "count" in kind.fields:
        no_catch = (col("count") == 0) & col("length_mm").is_null()
        rows = set_aside(rows, no_catch, "not data", "a count of 0 with no length: nothing was caught", True)
        rows = rows.with_columns(col("count").fill_null(1).clip(lower_bound=1))
    return rows, found.filter(~col("fatal")).select("row", "column", "reason")


def set_aside(
    rows: pl.DataFrame, where: pl.Expr, category: str, reason: str | pl.Expr, overrule: bool = False
) -> pl.DataFrame:
    """Mark rows as not to be used. A row keeps its first reason, unless this one overrules it."""
    where = where.fill_null(False) & (pl.lit(True) if overrule else col("category").is_null())
    if not rows.select(where.any()).item():
        return rows
    return rows.with_columns(
        category=pl.when(where).then(pl.lit(category)).otherwise("category"),
        column=pl.when(~where).then("column"),
        reason=pl.when(where).then(pl.lit(reason) if isinstance(reason, str) else reason).otherwise("reason"),
    )


def _derive(kind: Kind, parsed: Parsed) -> pl.DataFrame:
    rows = parsed.rows
    if "date" in kind.fields:
        early = col("date").dt.month() <= LAST_MONTH_OF_SEASON
        from_date = (col("date").dt.year() - (early & kind.by_season).cast(pl.Int32)).cast(pl.Int64)
        if "year" in kind.fields:
            _note_dates(kind, parsed, from_date)
        rows = rows.with_columns(year=pl.coalesce("year", from_date) if "year" in kind.fields else from_date)
    if "month" in kind.fields:
        rows = rows.with_columns(month=pl.coalesce("month", col("date").dt.month().cast(pl.Int64)))
    if "season" in kind.fields:
        rows = rows.with_columns(month=pl.coalesce("month", "season"))
    if "start" in kind.fields:
        overnight = (col("end") < col("start")) & (col("start") >= _EVENING)
        elapsed = ((col("end") - col("start") + 24 * overnight.cast(pl.Int32)) * 60).round() / 60
        rows = rows.with_columns(hours=pl.coalesce("hours", elapsed))
        if rows["complete"].is_null().all():
            rows = rows.with_columns(complete=True)
        if "species" in parsed.headers:
            parsed.notes.append(
                "These interviews have a species column. Each party needs a row for the species assessed, "
                "even with 0 kept, or the harvest rate will be too high."
            )
    for name in {"cv", "all_fish_cv"}.intersection(kind.fields):
        in_percent = (col(name) > 1) | (col(name).filter(col(name) > 0).median() > 1)
        if percentages := rows.select(in_percent.sum()).item():
            parsed.notes.append(f"{plural(percentages, 'CV')} read as a percentage, such as 7.4 for 0.074.")
        cv = pl.when(in_percent).then((col(name) / 100).round(12)).otherwise(name)
        rows = rows.with_columns(pl.when(cv > 0).then(cv).alias(name), se=pl.when(col("se") > 0).then("se"))
    if "fate" in kind.fields:
        rows = rows.with_columns(
            fate=pl.coalesce("fate", col("kept").replace_strict({0: "released", 1: "kept"}, default=None))
        )
    if "gear" in kind.fields:
        # Fish checked for maturity serve the retention pipeline, whatever their gear.
        gears = rows["gear"].filter(rows["mature"].is_null())
        other = gears.unique().drop_nulls().sort().to_list()
        if other := [gear for gear in other if gear not in ("fyke", "electrofishing")]:
            parsed.notes.append(
                f"{plural(int(gears.is_in(other).sum()), 'row')} from gear that is neither fyke net nor "
                f"boom shocker ({listing(other, 5)}), so not part of a length frequency."
            )
    return rows


def _note_dates(kind: Kind, parsed: Parsed, from_date: pl.Expr) -> None:
    if "date" not in parsed.headers:
        return
    checks = [
        (
            (col("year") != from_date) & ((col("year") != col("date").dt.year()) | kind.by_season),
            "whose date is not in the year or season given; the year was used",
        )
    ]
    if "fishery" in kind.fields:
        march = (col("date").dt.month() == 3) & (col("fishery") == "tribal") & col("year").is_null()
        checks.append((march, "of March spearing, counted with the season before; a year column overrides"))
    for where, what in checks:
        at = parsed.rows.select(col("row").filter(where))["row"]
        if len(at):
            parsed.notes.append(f"{plural(len(at), 'row')} (first: row {at[0]}) {what}.")


def _rules(kind: Kind, parsed: Parsed) -> Iterator[tuple[list[str], pl.Expr, str]]:
    """The fields at fault, the rows that break a rule, and the reason."""
    yield ["wbic"], col("wbic").is_null() & col("name").is_null(), BLANK_LAKE
    for choice in kind.choices:
        if choice[0] not in kind.blank_ok.split():
            blank = pl.all_horizontal(col(name).is_null() for name in choice)
            yield choice, blank, f"no {choice[0].removesuffix('_mm')} is given. Fill it in"
    if "length_upper_mm" in parsed.headers:
        width = col("length_upper_mm") - col("length_mm")
        yield ["length_upper_mm"], width < 0, "the bin ends below its start. Correct it"
        yield ["length_upper_mm"], width > _WIDEST_BIN_MM, "the bin is over 5 inches wide. Correct it"
    if kind.name == "creel_interviews":
        odd = (col("hours") <= 0) | (col("hours") > _LONGEST_TRIP_HOURS)
        yield ["hours", "end"], odd, "the trip is not between 0 and 24 hours long. Check AM and PM"
        yield ["kept"], col("kept") > col("caught"), "more fish were kept than caught. Correct one of them"
    if kind.name == "mark_recapture_totals":
        at_large = col("marked") - col("removed_marked").fill_null(0)
        too_many = col("recaptured") > pl.min_horizontal(at_large, "examined")
        yield ["recaptured"], too_many, "more fish were recaptured than were marked or examined. Correct it"
        too_many = col("removed_marked") > col("removed").fill_null(0)
        yield ["removed_marked"], too_many, "more marked fish were removed than fish in all. Correct it"
    if kind.name == "angler_catch":
        yield ["kept"], col("kept") > 1, "kept must be 1 or 0 beside a length. Put the number of fish in count"
    if kind.name == "age0_passes":
        too_many = col("age0_recaptured") > col("age0_caught")
        yield ["age0_recaptured"], too_many, "more fish were recaptured than caught. Correct it"
