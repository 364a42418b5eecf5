"""Lake lists, merged field by field, and a lake's usual conditions."""

import re
from collections.abc import Collection

import polars as pl

from walleye_cli.ingest.columns.cells import Style, squash, words
from walleye_cli.ingest.columns.fields import COMMON, DEPTH_UNITS, amount, define, yes_no
from walleye_cli.ingest.kind import Folder, Glimpse, Kind, header_words
from walleye_cli.ingest.kinds.habitat import SECCHI
from walleye_cli.ingest.kinds.recruitment import CODE
from walleye_cli.ingest.records.ledger import Ledger
from walleye_cli.ingest.unreadable import Unreadable
from walleye_cli.reasons import reading
from walleye_cli.schema import Column, Table
from walleye_cli.units import HA_PER_ACRE

col = pl.col
_AREAS_APART = 1.1
_LAKES_TO_REFUSE = 3
_ABOUT_FISH = r"\b(pe|pop\w*|est\w*|abundance|density|catch|caught|cpu?e|harvest\w*|fish|adults?|yoy|effort|survey)\b"


def _lake_class(cell: str, _: Style) -> str:
    code = squash(cell)
    if code.startswith("simple") or code == "sim":
        return "SIM"
    return _CLASSES.get(code, " ".join(re.findall(r"[^\W_]+", cell.upper())))


_CLASSES = words(
    {
        "C2S": ["Complex Two Story", "Complex 2 Story"],
        "CCC": ["Complex Cool Clear"],
        "CCD": ["Complex Cool Dark"],
        "CR": ["Complex Riverine"],
        "CWC": ["Complex Warm Clear"],
        "CWD": ["Complex Warm Dark"],
    }
)
_VOCABULARY = (
    define("lake_class", str, "Lake class", _lake_class),
    amount("latitude", "Latitude", 90, low=-90, unit="degrees"),
    amount("longitude", "Longitude", 180, low=-180, unit="degrees"),
    amount("max_depth_m", "Greatest depth", 1700, units=DEPTH_UNITS),
    amount("mean_depth_m", "Mean depth", 800, units=DEPTH_UNITS),
    amount("degree_days", "Growing degree days above 0 C", 15_000),
    amount("conductivity", "Specific conductance", 200_000, unit="uS/cm"),
    define("managed", bool, "False keeps the lake in the models, and out of the plans", yes_no()),
    SECCHI,
    CODE,
)
_COLUMNS = {item.name: item.column for item in (*COMMON, *_VOCABULARY)}
_LISTED = "wbic name county area_ha lake_class latitude longitude max_depth_m mean_depth_m recruitment_code"
LAKES = Table(
    "lakes",
    "The lake lists, merged field by field",
    ("wbic",),
    [
        *(_COLUMNS[name] for name in _LISTED.split()),
        Column("area_source", str, "File and row that the area came from"),
        Column("area_file", str, "That file"),
        Column("area_row", int, "That row"),
        _COLUMNS["managed"],
    ],
)


def _is_lake_list(top: Glimpse) -> bool:
    """Whether a sheet with areas is a list of lakes.

    A table of surveys or estimates may give each lake's area too. It has a year, or several rows for a lake.
    """
    if not {"year", "date"}.intersection(top.present):
        return (top.distinct_lakes or 1) > 0.5
    about_fish = any(re.search(_ABOUT_FISH, header_words(cell)) for cell in top.header)
    counted = {"count", "marked", "anglers", "kept"} & {*top.present}
    return (top.distinct_lakes or 1) == 1 and not about_fish and not counted


def _ranked(rows: pl.DataFrame, preferred: Collection[str]) -> pl.DataFrame:
    """The rows of the preferred file first, then those of the shortest list."""
    # Agency lists write 0 for an unknown area, depth or position.
    zeroed = ("area_ha", "latitude", "longitude", "max_depth_m", "mean_depth_m")
    return rows.with_columns(
        *(pl.when(col(name) != 0).then(name).alias(name) for name in zeroed),
        other=~col("file").is_in(list(preferred)),
        listed=pl.len().over("file"),
    ).sort("other", "listed", *_LISTED.split()[1:], "file", "row", nulls_last=True)


def listed_areas(rows: pl.DataFrame, preferred: Collection[str]) -> pl.DataFrame:
    """Every area that the lists give, as `wbic` and `listed_ha`. A lake's first is the one that is used."""
    ranked = _ranked(rows, preferred) if rows.height else rows
    return ranked.select("wbic", listed_ha="area_ha").drop_nulls()


def _merge_lists(rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    """Each field comes from the preferred file, else from the shortest list that has it."""
    if rows.is_empty():
        return LAKES.empty()
    preferred, ledger = folder.preferred, folder.ledger
    fields, ranked = [*_LISTED.split()[1:], "managed"], _ranked(rows, preferred)
    of_area = col("file", "row").filter(col("area_ha").is_not_null()).first().name.prefix("area_")
    lakes = ranked.group_by("wbic").agg(col(fields).drop_nulls().first(), of_area)
    lakes = lakes.with_columns(area_source=pl.format("{}, row {}", "area_file", "area_row"))
    _compare_areas(ranked.drop_nulls("area_ha"), preferred, ledger)
    return lakes.sort("wbic")


def _compare_areas(ranked: pl.DataFrame, preferred: Collection[str], ledger: Ledger) -> None:
    others = ranked.with_columns(
        used=col("area_ha").first().over("wbic"), used_file=col("file").first().over("wbic")
    ).with_columns(ratio=pl.max_horizontal("used", "area_ha") / pl.min_horizontal("used", "area_ha"))
    wrong_unit = (col("ratio") * HA_PER_ACRE - 1).abs() < 0.04
    pairs = others.filter(col("file") != col("used_file")).group_by("used_file", "file")
    for used, other, lakes, share in sorted(pairs.agg(pl.len(), wrong_unit.mean()).rows()):
        if lakes >= _LAKES_TO_REFUSE and share > 0.5 and used not in preferred:
            ledger.errors.append(
                Unreadable(
                    f"{used} and {other} give areas 2.47 times apart, so one holds acres under a header of "
                    "hectares, or the reverse. Correct that header, or prefer the right file in walleye.toml."
                )
            )
    ledger.caution(
        others.filter(col("ratio") > _AREAS_APART),
        reading.AREAS_DIFFER.of(
            col("used").round(1),
            col("area_ha").round(1),
            pl.when(wrong_unit).then(pl.lit(", as if one were in acres")).otherwise(pl.lit("")),
        ),
    )


KINDS = (
    Kind(
        "lakes",
        "Lakes and their areas",
        "a lake",
        needs="area_ha",
        may_have="lake_class latitude longitude max_depth_m mean_depth_m recruitment_code managed",
        lenient="managed latitude longitude max_depth_m mean_depth_m",
        blank_ok="area_ha",
        vocabulary=_VOCABULARY,
        precedence=90,
        descriptive=True,
        lists_lakes=True,
        merged=LAKES,
        accepts=_is_lake_list,
        finish=_merge_lists,
    ),
    Kind(
        "lake_conditions",
        "A lake's usual warmth, clarity and conductivity",
        "a lake",
        needs="degree_days|secchi_m|conductivity",
        never="year date",
        lenient="degree_days secchi_m conductivity",
        blank_ok="degree_days",
        vocabulary=_VOCABULARY,
        precedence=91,
        descriptive=True,
    ),
)
