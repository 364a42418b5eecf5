"""The water that an estimate covers, and whether that is its lake.

    covered area = adults / adults per ha, or the area that the file gives
    times off    = covered area / the lake's area, or its inverse if that is larger

A density is rounded, so the covered area is a range, and the end nearest to the lake's area counts. Over 1.3 times
off, the estimate is used and flagged, since lists disagree about flowages. Over 2 times, it is of another water.
"""

from dataclasses import replace
from decimal import Decimal

import polars as pl

from walleye_cli.ingest.columns.fields import AREA_UNITS, COMMON, amount
from walleye_cli.ingest.kind import USABLE, Folder, Parsed, set_aside
from walleye_cli.ingest.kinds.lakes import listed_areas
from walleye_cli.messages import with_remedy
from walleye_cli.reasons import reading
from walleye_cli.reasons.confirmed import confirmation
from walleye_cli.schema import LAKE_YEAR
from walleye_cli.units import HA_PER_ACRE

col = pl.col
FLAGGED_OVER, LEFT_OUT_OVER = 1.3, 2.0
# An area that is this near to 2.47 times off looks like acres taken for hectares, or the reverse.
_LIKE_A_WRONG_UNIT = 1.1

COVERED = amount("covered_area_ha", "Area that the estimate covers", 1e7, units=AREA_UNITS, only_with_unit=True)
VOCABULARY = (
    amount("adults_per_acre", "Adults per acre, from which the area covered is worked out"),
    amount("adults_per_ha", "Adults per hectare, from which the area covered is worked out"),
    COVERED,
    next(replace(item, only_with_unit=True) for item in COMMON if item.name == "area_ha"),
)
FIELDS = " ".join(item.name for item in VOCABULARY)
_RECORD = ["file", "row"]


def times_off(estimates: pl.DataFrame, areas: pl.DataFrame) -> pl.DataFrame:
    """The estimates, with their water's area as `listed_ha`, and by how many times they miss it as `off`.

    `estimates` cover from `least_ha` to `most_ha`. `areas` has one `listed_ha` for each `wbic`.
    """
    return estimates.join(areas, on="wbic", maintain_order="left").with_columns(off=_off(col("listed_ha")))


def _off(area: pl.Expr) -> pl.Expr:
    return pl.max_horizontal(col("least_ha") / area, area / col("most_ha"), 1).round(4)


def derive(parsed: Parsed) -> None:
    """Give each row `covered_area_ha`, and the `least_ha` and `most_ha` that the rounding of a density allows.

    An area headed as the one covered comes first, then a density, then a plain area, which may be copied from a lake
    list. `basis` is that place in the order. A 0 says nothing.
    """
    rows = parsed.rows
    place = ["wbic", "name", "year", col("sex").is_null()]
    both_sexes = col("adults").filter(col("sex").is_first_distinct()).sum().over(place)

    def stated(name: str) -> list[pl.Expr]:
        return [pl.when(col(name) > 0).then(name)] * 3

    def implied(name: str, ha: float) -> list[pl.Expr]:
        density, rounding = col(name), pl.lit(pl.Series(map(_half_last_digit, rows[name]), dtype=pl.Float64))
        # One density beside both sexes is that of their sum.
        of_sum = col("sex").is_not_null() & (density.n_unique().over(place) == 1)
        adults = pl.when(of_sum).then(both_sexes).otherwise("adults")
        densities = (density, density + rounding, density - rounding)
        return [pl.when(density > 0, adults > 0).then(ha * adults / each) for each in densities]

    ways = [
        stated("covered_area_ha"),
        implied("adults_per_acre", HA_PER_ACRE),
        implied("adults_per_ha", 1.0),
        stated("area_ha"),
    ]
    covered, least, most = (pl.coalesce(each) for each in zip(*ways, strict=True))
    basis = pl.coalesce(pl.when(way[0].is_not_null()).then(order) for order, way in enumerate(ways))
    parsed.rows = rows.with_columns(covered_area_ha=covered, least_ha=least, most_ha=most, basis=basis)


def _half_last_digit(value: float | None) -> float | None:
    """0.05 for 0.1, and 0.5 for 20. Zeros at the end do not count, since a spreadsheet drops them."""
    return None if value is None else 0.5 * 10.0 ** min(int(Decimal(f"{value:.12g}").as_tuple().exponent), 0)


def check(rows: pl.DataFrame, folder: Folder, alike: float) -> pl.DataFrame:
    """Set aside the estimates of another water. The others gain `area_flag`, a caution for use if they are chosen.

    Estimates of a lake-year within the share `alike` of each other are copies, and share one row's covered area.
    Those of a chain's members are judged against the chain, in `chains/cover.py`.
    """
    giving = rows.filter(USABLE, col("covered_area_ha").is_not_null())
    areas = listed_areas(folder.rows["lakes"], folder.preferred).join(folder.chains, on="wbic", how="anti")
    judged = times_off(giving, areas.unique("wbic", keep="first"))
    excused = _in_other_unit(judged, folder) | _fits_another_list(judged, areas, folder)
    judged = judged.with_columns(code=pl.lit(reading.ESTIMATE_OF_OTHER_WATER.code), value="adults")
    open_doubt = confirmation(judged, folder.confirmed).is_null()
    judged = judged.with_columns(elsewhere=(col("off") > LEFT_OUT_OVER) & ~excused).filter(
        (col("off") > FLAGGED_OVER) & open_doubt
    )
    said = judged.select(*_RECORD, "elsewhere").with_columns(
        said=pl.Series([_sentence(row) for row in judged.to_dicts()], dtype=pl.String)
    )
    giving = giving.join(said, on=_RECORD, how="left").sort("other", "basis", *_RECORD)
    giving = giving.select(
        *LAKE_YEAR, "covered_area_ha", "elsewhere", "said", col("adults", *_RECORD).name.prefix("its_")
    )
    copies = (
        rows.filter(USABLE).select(*LAKE_YEAR, *_RECORD, "adults").join(giving, on=LAKE_YEAR, maintain_order="right")
    )
    copies = copies.filter((col("adults") / col("its_adults") - 1).abs() <= alike).unique(_RECORD, keep="first")
    itself = (col("file") == col("its_file")) & (col("row") == col("its_row"))
    copies = copies.select(*_RECORD, "covered_area_ha", "elsewhere", "said", itself=itself)
    rows = rows.drop("covered_area_ha").join(copies, on=_RECORD, how="left", maintain_order="left")
    rows = set_aside(rows, col("elsewhere") & col("itself"), "rejected", col("said"))
    rows = set_aside(rows, col("elsewhere"), "duplicate", "the same estimate is in another row, which is left out")
    return rows.rename({"said": "area_flag"}).drop("elsewhere", "itself")


def _sentence(row: dict) -> str:
    values = f"{row['adults']:,.0f}", f"{row['covered_area_ha']:.1f}", f"{row['listed_ha']:.1f}"
    if not row["elsewhere"]:
        return reading.ESTIMATE_AREA_DIFFERS(*values)
    entry = f'lake = {row["wbic"]}, year = {row["year"]}, code = "{reading.ESTIMATE_OF_OTHER_WATER.code}"'
    return with_remedy(
        reading.ESTIMATE_OF_OTHER_WATER(*values),
        f"Correct the row or the lake's area or, to use it as it is, give walleye.toml a [[confirm]] with {entry} "
        "and your reason",
    )


def _in_other_unit(judged: pl.DataFrame, folder: Folder) -> pl.Series:
    """True where most of a file is 2.47 times off, and that explains the row. The fault is then in a header."""
    explained = pl.repeat(False, judged.height, eager=True)
    for factor in (HA_PER_ACRE, 1 / HA_PER_ACRE):
        off_then = _off(col("listed_ha") * factor)
        wrong_unit = ((off_then <= _LIKE_A_WRONG_UNIT) & (col("off") > FLAGGED_OVER)).mean().over("file") > 0.5
        for file in judged.filter(wrong_unit)["file"].unique().sort():
            folder.ledger.note(
                file,
                "Most of its estimates cover an area 2.47 times from their lake's, so this file or the lake list mixes "
                "up acres and hectares. They are used, and flagged. Correct that header.",
            )
        explained |= judged.with_columns(fits=wrong_unit & (off_then <= LEFT_OUT_OVER))["fits"]
    return explained


def _fits_another_list(judged: pl.DataFrame, areas: pl.DataFrame, folder: Folder) -> pl.Series:
    """True where some lake list has the area covered. It is then the lake's area that is in doubt, until confirmed."""
    settled = folder.confirmed.filter(code=reading.AREAS_DIFFER.code)
    each_list = times_off(judged.drop("listed_ha").with_row_index(), areas.join(settled, on="wbic", how="anti"))
    fitting = each_list.filter(col("off") <= FLAGGED_OVER)["index"]
    return judged.with_row_index()["index"].is_in(fitting.implode())
