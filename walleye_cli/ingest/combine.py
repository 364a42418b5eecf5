"""Combine the sheets of one kind into its table, accounting for every row."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import polars as pl

from walleye_cli.errors import UsageError
from walleye_cli.ingest.estimates import choose_estimates
from walleye_cli.ingest.findings import MISSED, Findings
from walleye_cli.ingest.kinds import Kind
from walleye_cli.ingest.lakes import LakeNames, merge_lists
from walleye_cli.ingest.overlap import drop_overlap, drop_restated_totals
from walleye_cli.ingest.recognise import kind_named
from walleye_cli.ingest.rows import BLANK_LAKE, set_aside
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.settings.inputs import Exclusion
from walleye_cli.text import printable

col = pl.col


@dataclass(frozen=True)
class Combiner:
    names: LakeNames
    exclusions: Sequence[Exclusion]
    preferred: Collection[str]
    as_of: int | None
    findings: Findings
    used: dict[str, int] = field(default_factory=dict)

    def table(self, kind: Kind, rows: pl.DataFrame, bad_values: pl.DataFrame) -> pl.DataFrame:
        rows = self._exclude(kind, self.names.fill_wbic(rows))
        for mark in ("mark_given", "mark_found"):
            if f"{mark}_blank" in rows.columns:
                # A blank is no mark where marks were being recorded, and unknown where none ever was.
                recorded = (
                    col(mark).is_not_null().any().over(name for name in (*LAKE_YEAR, "fishery") if name in rows.columns)
                )
                rows = rows.with_columns(pl.coalesce(mark, pl.when(col(f"{mark}_blank") & recorded).then(False)))
        if self.as_of is not None and "year" in rows.columns:
            rows = set_aside(rows, col("year") > self.as_of, "later", f"after --as-of {self.as_of}", True)
        if kind.name in ("mark_recapture_totals", "age0_passes"):
            fault = col("reason").filter(col("category") == "bad row").min().over(LAKE_YEAR)
            rows = set_aside(rows, fault.is_not_null(), "bad row", "in another row of this survey, " + fault)
        if kind.name == "population_estimates":
            rows = choose_estimates(rows, self.preferred, self.findings)
        elif kind.batch:
            rows = drop_overlap(kind, rows, self.preferred, self.findings)
        if kind.name == "harvest_totals":
            rows = drop_restated_totals(rows, self.findings)
            self._report_unplaced(rows)
        used = rows.filter(col("category").is_null()) if rows["category"].is_not_null().any() else rows
        self._account(kind, rows.filter(col("category").is_not_null()), used, bad_values)
        if kind.name == "lakes":
            return merge_lists(used, self.preferred, self.findings)
        return used.select(list(kind.table.schema))

    def _report_unplaced(self, rows: pl.DataFrame) -> None:
        """Harvest whose lake cannot be read belongs to some lake of that year.

        Under merged cells it is the lake above, whose total is then a lower bound.
        """
        rows = rows.with_columns(above=col("wbic").forward_fill().over("file"))
        lost = rows.filter(col("wbic").is_null(), col("category") == "bad row", col("harvested") > 0).drop_nulls("year")
        self.findings.caution(
            lost.group_by("year").len(),
            pl.format("harvest rows of this year whose lake is unreadable ({}) may be this lake's", "len"),
        )
        blank = lost.filter(col("reason") == BLANK_LAKE).drop_nulls("above")
        self.findings.caution(
            blank.select("year", "fishery", wbic="above", kind=pl.lit("harvest_totals")),
            "harvest rows just below this lake's have a blank lake, and were set aside",
        )

    def _exclude(self, kind: Kind, rows: pl.DataFrame) -> pl.DataFrame:
        for entry in self.exclusions:
            if kind_named(entry.kind) is not kind:
                continue
            try:
                wbic = int(entry.lake) if str(entry.lake).isdecimal() else self.names.find(str(entry.lake))
            except LookupError as error:
                raise UsageError(f"[[exclude]] in walleye.toml: {error}. Give its WBIC.") from None
            where = col("wbic") == wbic
            for name, value in (("year", entry.year), ("fishery", entry.fishery)):
                if value is not None and name not in rows.columns:
                    raise UsageError(f"[[exclude]] in walleye.toml: {kind.name} has no {name}. Remove it.")
                if value is not None:
                    where &= col(name) == value
            if not rows.select(where.any()).item():
                self.findings.note("walleye.toml", f"No {kind.name} rows match the exclusion of {entry.lake}.")
            rows = set_aside(rows, where, "excluded", printable(entry.reason), overrule=True)
        return rows

    def _account(self, kind: Kind, aside: pl.DataFrame, used: pl.DataFrame, bad_values: pl.DataFrame) -> None:
        self.used.update(used.group_by("file").len().rows())
        place = [name for name in ("wbic", "year", "fishery") if name in used.columns]
        aside = aside.select("file", "row", "column", "category", "reason", *place, kind=pl.lit(kind.name))
        self.findings.set_aside.append(aside.with_columns(rows=1))
        if bad_values.height:
            self.findings.set_aside.append(
                bad_values.join(used.select("file", "row", *place), on=["file", "row"]).with_columns(
                    kind=pl.lit(kind.name), category=pl.lit("bad value"), rows=0
                )
            )
        missed = aside.filter(col("category").is_in(MISSED) & col("wbic").is_not_null())
        cause = col("reason").str.replace(r"\. [A-Z][^.]*$", "").min()
        self.findings.caution(
            missed.group_by(*place, "kind", "category").agg(pl.len(), cause=cause),
            pl.format(
                "{} {} of {} {} ({})",
                "len",
                pl.when(col("len") == 1).then(pl.lit("row")).otherwise(pl.lit("rows")),
                pl.lit(kind.name.replace("_", " ")),
                pl.when(col("category") == "excluded").then("category").otherwise(pl.lit("set aside")),
                "cause",
            ),
        )
