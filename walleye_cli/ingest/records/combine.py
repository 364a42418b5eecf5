"""Combine the sheets of one kind into its table, accounting for every row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from walleye_cli.errors import UsageError
from walleye_cli.ingest.chains import members, records
from walleye_cli.ingest.columns.recognise import kind_named
from walleye_cli.ingest.kind import USABLE, Folder, Kind, Parsed, set_aside
from walleye_cli.ingest.meanings import meaning
from walleye_cli.ingest.one_file import SheetRows
from walleye_cli.ingest.records.lakes import LakeNames
from walleye_cli.ingest.records.ledger import CONFIRMATIONS, MISSED, Ledger
from walleye_cli.ingest.records.rows import BLANK_LAKE
from walleye_cli.ingest.records.screen import Screen
from walleye_cli.messages import in_brief, worded
from walleye_cli.reasons import Reason, reading, screening
from walleye_cli.reasons.confirmed import CAUTIONS_TO_CONFIRM
from walleye_cli.schema import each_cell
from walleye_cli.settings.inputs import Confirmation, Exclusion, FileRule
from walleye_cli.text import did_you_mean, printable, quoted

col = pl.col


def _usable(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(USABLE) if rows["category"].is_not_null().any() else rows


def _unplaced(rows: pl.DataFrame) -> pl.DataFrame:
    """The bad rows that have no lake, each given the lake-year that most likely lost it.

    A blank lake is taken for that of the row above. One that cannot be read is placed only between two rows of one
    lake. A name that is not in the lake list may be another lake, and is not placed.
    """
    lost = col("wbic").is_null() & col("name").is_null() & (col("category") == "bad row")
    if not rows.select(lost.any()).item():
        return rows.clear()
    place = [name for name in ("wbic", "year", "fishery") if name in rows.columns]
    rows = rows.select("file", "row", "name", "category", "reason", *place, lost=lost.fill_null(False))
    lake = pl.when(~col("lost")).then(col("wbic").fill_null(-1))
    above, below = (lake.fill_null(strategy=way).over("file", order_by="row") for way in ("forward", "backward"))
    rows = rows.with_columns(
        col(place[1:]).forward_fill().over("file", order_by="row"),
        wbic=pl.when((col("reason") == BLANK_LAKE) | (above == below)).then(above),
    )
    return rows.filter("lost", col("wbic") >= 0, col("year").is_not_null())


def _wbic_of(lake: int | str, names: LakeNames, entry: str) -> int:
    try:
        return int(lake) if str(lake).isdecimal() else names.find(str(lake))
    except LookupError as error:
        raise UsageError(f"[[{entry}]] in walleye.toml: {error}. Give its WBIC.") from None


def confirmations(entries: Sequence[Confirmation], names: LakeNames) -> pl.DataFrame:
    """The [[confirm]] entries of walleye.toml as a table, with each lake as its WBIC."""
    codes = [reason.code for reason in vars(screening).values() if isinstance(reason, Reason)]
    codes += [reason.code for reason in CAUTIONS_TO_CONFIRM]
    for code in {entry.code for entry in entries} - {*codes}:
        raise UsageError(
            f"[[confirm]] in walleye.toml: {quoted(code)} is no code that can be confirmed.{did_you_mean(code, codes)}"
        )
    rows = [{"wbic": _wbic_of(entry.lake, names, "confirm")} | entry.model_dump(exclude={"lake"}) for entry in entries]
    return CONFIRMATIONS.from_rows(rows)


@dataclass(frozen=True)
class Combiner:
    """Makes each kind's table. `headers` has each sheet's header for each field; `used` counts its rows used."""

    names: LakeNames
    exclusions: Sequence[Exclusion]
    as_of: int | None
    folder: Folder
    headers: Mapping[str, Mapping[str, str]]
    confirmed: pl.DataFrame
    used: dict[str, int] = field(default_factory=dict)

    @property
    def ledger(self) -> Ledger:
        return self.folder.ledger

    def table(self, kind: Kind, sheets: list[SheetRows]) -> pl.DataFrame:
        """One kind's table, from all its sheets. The list `sheets` is emptied, to free its memory.

        In order: find each lake's WBIC; set aside what is excluded, later than --as-of, impossible or repeated; list
        what is unlikely; join each chain's members; and enter every unused row in the ledger.
        """
        if not sheets:
            self.folder.rows[kind.name] = used = kind.table.empty()
        else:
            rows = pl.concat([sheet.rows for sheet in sheets], how="diagonal")
            bad_values = pl.concat(sheet.bad_values for sheet in sheets)
            self._place_cautions([said for sheet in sheets for said in sheet.cautions])
            rules = {sheet.name: sheet.rule for sheet in sheets}
            sheets.clear()
            rows = self._exclude(kind, self.names.fill_wbic(rows))
            if self.as_of is not None and not kind.lists_lakes:
                rows = set_aside(rows, col("year") > self.as_of, "later", f"after --as-of {self.as_of}", True)
            if rows.height and meaning.tested(kind.name, "lakes"):
                rows = self._test_meanings(kind, rows, rules)
            screen = Screen(kind, self.folder, self.headers, self.confirmed)
            rows, impossible = screen.set_aside_impossible(rows)
            bad_values = pl.concat([bad_values, *impossible], how="diagonal")
            consulted = {name: self.folder.rows[name] for name in kind.consults.split()}
            rows = kind.combine(rows, replace(self.folder, rows=consulted, confirmed=self.confirmed))
            self.folder.rows[kind.name] = used = _usable(rows)
            screen.list_unlikely(used)
            rows = records.joined(kind.name, rows, replace(self.folder, confirmed=self.confirmed))
            used = _usable(rows)
            self._account(kind, rows.filter(~USABLE), used, bad_values)
            self._flag_missed(kind, _unplaced(rows))
        return members.relabel(kind.finish(used, self.folder).select(list(kind.table.schema)), self.folder.chains)

    def _test_meanings(self, kind: Kind, rows: pl.DataFrame, rules: Mapping[str, FileRule]) -> pl.DataFrame:
        """The rows, after each sheet's have had the tests of meaning that need to know their lakes."""
        lakes, chains = self.folder.rows["merged_lakes"], self.folder.chains
        area = col("wbic").replace_strict(lakes["wbic"], lakes["area_ha"], default=None, return_dtype=pl.Float64)
        if "covers" in rows.columns:
            of_chain = col("wbic").replace_strict(chains["wbic"], chains["chain_ha"], default=area)
            area = pl.when(col("covers") == "chain").then(of_chain).otherwise(area)
        known = rows.with_columns(listed_ha=area, water=col("wbic").replace(chains["wbic"], chains["reported_under"]))
        tested = []
        for own in known.partition_by("file"):
            file = own["file"][0]
            parsed = Parsed.of_records(file, own, dict(self.headers[file]), rules[file], self.folder.settings)
            meaning.check(kind.name, parsed, "lakes")
            self._place_cautions(parsed.cautions)
            self.ledger.questions += [point.row(file) for point in parsed.questions]
            for note in parsed.notes:
                self.ledger.note(file, note)
            tested.append(parsed.rows.select(rows.columns))
        return pl.concat(tested)

    def _place_cautions(self, cautions: Sequence[pl.DataFrame]) -> None:
        """Enter in the ledger the cautions raised in reading sheets, looking up the lakes that have only a name."""
        if cautions:
            blank = [pl.lit(None, dtype=pl.String).alias(name) for name in ("category", "column", "reason", "file")]
            found = self.names.fill_wbic(pl.concat(cautions, how="diagonal").with_columns(blank)).drop_nulls("wbic")
            self.ledger.caution(found.select("wbic", "year", "caution", col("^(kind|fishery)$")), col("caution"))

    def _exclude(self, kind: Kind, rows: pl.DataFrame) -> pl.DataFrame:
        """Set aside the rows that an [[exclude]] entry of walleye.toml names."""
        for entry in self.exclusions:
            if kind_named(entry.kind) is not kind:
                continue
            wbic = _wbic_of(entry.lake, self.names, "exclude")
            where = col("wbic").is_in(members.meant_by(entry.lake, wbic, self.folder.chains))
            for name, value in (("year", entry.year), ("fishery", entry.fishery)):
                if value is not None and name not in kind.table.schema:
                    raise UsageError(f"[[exclude]] in walleye.toml: {kind.name} has no {name}. Remove it.")
                if value is not None:
                    where &= col(name) == value
            if not rows.select(where.any()).item():
                self.ledger.note("walleye.toml", f"No {kind.name} rows match the exclusion of {entry.lake}.")
            rows = set_aside(rows, where, "excluded", worded("{}", printable(entry.reason)), overrule=True)
        return rows

    def _account(self, kind: Kind, aside: pl.DataFrame, used: pl.DataFrame, bad_values: pl.DataFrame) -> None:
        """Count the rows `used` from each sheet, and enter the rows set `aside` and the `bad_values` in the ledger."""
        # A row that was made into several records is one row still, and is used if any of them is.
        rows = used.select("file", "row")
        rows = rows.filter((col("row") != col("row").shift()).fill_null(True) | (col("file") != col("file").shift()))
        self.used.update(rows.group_by("file").len().rows())
        if aside.height:
            aside = aside.unique(["file", "row"], maintain_order=True).join(rows, on=["file", "row"], how="anti")
        place = [name for name in ("wbic", "year", "fishery") if name in used.columns]
        aside = aside.select("file", "row", "column", "category", "reason", *place, kind=pl.lit(kind.name))
        self.ledger.set_aside.append(aside.with_columns(rows=1))
        if bad_values.height:
            near = used.select("file", "row", *place).filter(col("row").is_in(bad_values["row"].implode()))
            self.ledger.set_aside.append(
                bad_values.join(near.unique(), on=["file", "row"]).with_columns(
                    kind=pl.lit(kind.name), category=pl.lit("bad value"), rows=0
                )
            )
        self._flag_missed(kind, aside)

    def _flag_missed(self, kind: Kind, aside: pl.DataFrame) -> None:
        """Flag each lake-year that has fewer rows than were collected, with their number and one of the causes."""
        missed = aside.filter(col("category").is_in(MISSED) & col("wbic").is_not_null())
        place = [name for name in ("wbic", "year", "fishery") if name in aside.columns]
        groups = missed.group_by(*place, "category").agg(pl.len(), cause=col("reason").min())
        groups = groups.with_columns(kind=pl.lit(kind.name))
        counted = pl.format("{} row{}", "len", pl.when(col("len") == 1).then(pl.lit("")).otherwise(pl.lit("s")))
        values = counted, pl.lit(kind.name.replace("_", " ")), col("cause")
        self.ledger.caution(
            groups.with_columns(each_cell(groups["cause"], in_brief)),
            pl.when(col("category") == "excluded")
            .then(reading.ROWS_EXCLUDED.of(*values))
            .otherwise(reading.ROWS_SET_ASIDE.of(*values)),
        )
