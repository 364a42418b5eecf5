"""What the autumn age-0 surveys, the agency's codes and its stockings say of a lake's recruitment."""

from collections.abc import Iterable

import polars as pl

from walleye_cli.methods.calibration import USUAL_LN_CATCH
from walleye_cli.methods.outlook.warning import RECENT_YEARS
from walleye_cli.methods.stats.frames import totals
from walleye_cli.recruitment_codes import GROUP_OF, NO_WALLEYE
from walleye_cli.schema import LAKE_YEAR

col = pl.col
INDICES = ("age0_index", "age0_lasting", "age0_fall")
# Fish that were age 0 this many years before are the spring's adults.
ADULT_AFTER = (3, 9)
_LEAST_MILES = 0.1
_LEAST_STOCKINGS = 2


def catch_per_mile(surveys: pl.DataFrame) -> pl.DataFrame:
    """Age-0 fish per mile in each lake's autumn, over all its nights and stations. Under 0.1 mile it is unknown."""
    measured = col("distance_miles") > 0
    sums = totals(surveys, LAKE_YEAR, fish=col("age0_caught") * measured, miles=col("distance_miles"))
    return sums.with_columns(age0_per_mile=pl.when(col("miles") >= _LEAST_MILES).then(col("fish") / col("miles")))


def with_index(rows: pl.DataFrame, catches: pl.DataFrame) -> pl.DataFrame:
    """Add three indices of recruitment to each lake-year, from the lake's earlier autumns.

    With c = ln(1 + age-0 fish per mile) - USUAL_LN_CATCH, the n surveys in a window of years give

        shrunk = sum of c / (n + 1)        their mean, as if one more survey had shown nothing unusual
        weight = n / (n + 1)

        age0_index   = shrunk, 3 to 9 years ago: the year classes that are now adults
        age0_lasting = shrunk, of all earlier years
        age0_fall    = shrunk then x weight now - shrunk now x weight then, at least 0

    "Now" is the last six years, and "then" those before. A lake without surveys has 0 for all three.
    """
    pairs = rows.select(LAKE_YEAR).join(catches.drop_nulls().rename({"year": "autumn"}), on="wbic")
    ago = col("year") - col("autumn")
    c = col("age0_per_mile").log1p() - USUAL_LN_CATCH
    windows = {
        "adults": ago.is_between(*ADULT_AFTER),
        "all": ago > 0,
        "now": ago.is_between(1, RECENT_YEARS),
        "then": ago > RECENT_YEARS,
    }
    terms = {name: c * held for name, held in windows.items()} | {f"{name}_n": held for name, held in windows.items()}
    shrunk = {name: col(name) / (col(f"{name}_n") + 1) for name in windows}
    weight = {name: col(f"{name}_n") / (col(f"{name}_n") + 1) for name in windows}
    sums = totals(pairs, LAKE_YEAR, **terms).select(
        *LAKE_YEAR,
        age0_index=shrunk["adults"],
        age0_lasting=shrunk["all"],
        age0_fall=(shrunk["then"] * weight["now"] - shrunk["now"] * weight["then"]).clip(lower_bound=0),
    )
    rows = rows.join(sums, on=LAKE_YEAR, how="left", maintain_order="left")
    return rows.with_columns(col(INDICES).fill_null(0))


def known_codes(tables: Iterable[pl.DataFrame], year: int, undated: bool) -> pl.DataFrame:
    """The recruitment codes in `tables` that are dated before `year`, and whether each says that walleye are absent.

    A code without a date is today's, which a forecast from the past may not know. It is kept only if `undated`.
    """
    parts = (table.drop_nulls("recruitment_code").select("^(wbic|year|recruitment_code)$") for table in tables)
    codes = pl.concat(parts, how="diagonal").filter((col("year") < year).fill_null(undated))
    return codes.with_columns(absent=col("recruitment_code") == NO_WALLEYE)


def with_group(rows: pl.DataFrame, codes: pl.DataFrame) -> pl.DataFrame:
    """Adds the group of each lake's newest code, else of one without a date, and that code's year as `coded`.

    It stands for all the lake's years: a code tells what kind of lake this is, and adults do not jump when it changes.
    A code that is not in the table has no group, and is given as `unknown_code`. An older code does not stand in for
    it, since the agency has replaced that one. A known code of the same year does.
    """
    code = col("recruitment_code")
    group = code.replace_strict(GROUP_OF, default=None, return_dtype=pl.String)
    groups = codes.select("wbic", recruitment=group, coded="year", unknown_code=pl.when(group.is_null()).then(code))
    ranked = groups.sort("coded", "recruitment", "unknown_code", descending=[True, False, False], nulls_last=True)
    newest = ranked.unique("wbic", keep="first")
    return rows.join(newest, on="wbic", how="left", maintain_order="left")


def with_stockings(rows: pl.DataFrame, stockings: pl.DataFrame, failed_age0_per_mile: float) -> pl.DataFrame:
    """Counts a lake with no code as stocked, and gives its `stocked_years`, if its records show that it is.

    It must have been stocked in at least two of the last six years, and its recent autumn surveys, if it has any, must
    show no natural recruitment. That sets its goal and harvest. Its adults are still forecast as an uncoded lake's.
    """
    stocked = rows.select(LAKE_YEAR).join(stockings.select("wbic", stocked_in="year").unique(), on="wbic")
    lately = stocked.filter((col("year") - col("stocked_in")).is_between(1, RECENT_YEARS))
    rows = rows.join(lately.group_by("wbic").len("stocked_years"), on="wbic", how="left", maintain_order="left")
    has_young = (col("age0_per_mile") >= failed_age0_per_mile).fill_null(False)
    counts = col("recruitment").is_null() & (col("stocked_years") >= _LEAST_STOCKINGS) & ~has_young
    return rows.with_columns(
        recruitment=pl.when(counts).then(pl.lit("stocked")).otherwise("recruitment"),
        stocked_years=pl.when(counts).then("stocked_years"),
    )
