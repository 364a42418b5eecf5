"""Merge lake lists, and find a lake by its name."""

import re
from collections import defaultdict
from collections.abc import Collection

import polars as pl

from walleye_cli.ingest.cells import squash
from walleye_cli.ingest.fields import HA_PER_ACRE
from walleye_cli.ingest.findings import Findings
from walleye_cli.ingest.kinds import LAKES
from walleye_cli.ingest.rows import set_aside
from walleye_cli.text import listing, quoted

col = pl.col
_AREAS_APART = 1.1
_LAKES_TO_REFUSE = 3


def merge_lists(rows: pl.DataFrame, preferred: Collection[str], findings: Findings) -> pl.DataFrame:
    """Each field comes from the preferred file, else from the shortest list that has it."""
    # Agency lists write 0 for an unknown area, depth or position.
    zeroed = ("area_ha", "latitude", "longitude", "max_depth_m", "mean_depth_m")
    fields = [name for name in LAKES.schema if name not in ("wbic", "area_source")]
    ranked = rows.with_columns(
        *(pl.when(col(name) != 0).then(name).alias(name) for name in zeroed),
        other=~col("file").is_in(list(preferred)),
        listed=pl.len().over("file"),
    ).sort("other", "listed", *fields, "file", "row", nulls_last=True)
    source = pl.format("{}, row {}", "file", "row").filter(col("area_ha").is_not_null()).first()
    lakes = ranked.group_by("wbic").agg(col(fields).drop_nulls().first(), area_source=source)
    _compare_areas(ranked.drop_nulls("area_ha"), preferred, findings)
    return lakes.sort("wbic")


def _compare_areas(ranked: pl.DataFrame, preferred: Collection[str], findings: Findings) -> None:
    others = ranked.with_columns(
        used=col("area_ha").first().over("wbic"), used_file=col("file").first().over("wbic")
    ).with_columns(ratio=pl.max_horizontal("used", "area_ha") / pl.min_horizontal("used", "area_ha"))
    wrong_unit = (col("ratio") * HA_PER_ACRE - 1).abs() < 0.04
    pairs = others.filter(col("file") != col("used_file")).group_by("used_file", "file")
    for used, other, lakes, share in sorted(pairs.agg(pl.len(), wrong_unit.mean()).rows()):
        if lakes >= _LAKES_TO_REFUSE and share > 0.5 and used not in preferred:
            findings.errors.append(
                f"{used} and {other} give areas 2.47 times apart, so one holds acres under a header of "
                "hectares, or the reverse. Correct that header, or prefer the right file in walleye.toml."
            )
    findings.caution(
        others.filter(col("ratio") > _AREAS_APART),
        pl.format(
            "lake lists give areas of {} ha (used) and {} ha{}",
            col("used").round(1),
            col("area_ha").round(1),
            pl.when(wrong_unit).then(pl.lit(", as if one were in acres")).otherwise(pl.lit("")),
        ),
    )


def _plain(name: str) -> str:
    """'Lake Nokomis', 'NOKOMIS LAKE' and 'Nokomis' are one name."""
    return squash(re.sub(r"\b(lake|lk)\b", "", name.lower())) or name.casefold()


class LakeNames:
    def __init__(self, lakes: pl.DataFrame) -> None:
        self._by_name: dict[str, set[tuple[int, str, str]]] = defaultdict(set)
        for wbic, name, county in lakes.drop_nulls(["wbic", "name"]).select("wbic", "name", "county").rows():
            self._by_name[_plain(name)].add((wbic, name, county or ""))

    def has(self, name: str) -> bool:
        return _plain(name) in self._by_name

    def find(self, name: str, county: str | None = None) -> int:
        """The WBIC, or a LookupError that says why there is not exactly one."""
        found = self._by_name.get(_plain(name), set())
        if county:
            wanted = squash(county).removesuffix("county")
            found = {lake for lake in found if squash(lake[2]).removesuffix("county") == wanted}
        if len({wbic for wbic, _, _ in found}) == 1:
            return min(found)[0]
        where = f" in {quoted(county)}" if county else ""
        if not found:
            raise LookupError(f"no lake named {quoted(name)}{where} is in the lake list")
        options = sorted({wbic: f"{wbic} ({place or 'no county'})" for wbic, _, place in sorted(found)}.values())
        raise LookupError(f"several lakes are named {quoted(name)}{where}: {listing(options, 12)}")

    def fill_wbic(self, rows: pl.DataFrame) -> pl.DataFrame:
        unnamed = col("wbic").is_null() & col("name").is_not_null()
        matched: list[tuple[str, str | None, int | None, str | None]] = []
        for name, county in rows.filter(unnamed).select("name", "county").unique().rows():
            try:
                matched.append((name, county, self.find(name, county), None))
            except LookupError as error:
                matched.append((name, county, None, f"{error}. Add its WBIC"))
        if not matched:
            return rows
        schema = {"name": pl.String, "county": pl.String, "found": pl.Int64, "why": pl.String}
        found = pl.DataFrame(matched, schema=schema, orient="row")
        rows = rows.join(found, on=["name", "county"], how="left", nulls_equal=True, maintain_order="left")
        rows = set_aside(rows, unnamed & col("found").is_null(), "bad row", col("why"))
        return rows.with_columns(wbic=pl.coalesce("wbic", "found")).drop("found", "why")
