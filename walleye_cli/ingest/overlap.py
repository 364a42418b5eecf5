"""Tell an export saved twice from one that was split in two.

Identical rows are real, separate fish, so rows cannot be compared one by one. Two files are compared
by batch: a lake's catch in one gear on one day, a creel stratum, a night's spearing. If most batches
that they share are the same, they are two exports of the same records, and each shared batch is taken
from one of them. Otherwise they are parts of a whole, and add up.
"""

import itertools
from collections.abc import Collection

import polars as pl

from walleye_cli.ingest.findings import Findings
from walleye_cli.ingest.kinds import Kind
from walleye_cli.ingest.parse import TOTALS_ROW
from walleye_cli.ingest.rows import set_aside
from walleye_cli.text import plural

col = pl.col
# A batch this large and varied does not match another by chance.
_TELLING_ROWS, _TELLING_VALUES = 20, 10
# Fewer matching fish than this may be two alike that a split happened to part.
_ROWS_OF_EVIDENCE = 5
# Two figures for one night or stratum that are this close are one figure, revised.
_REVISED = 0.1


def drop_overlap(kind: Kind, rows: pl.DataFrame, preferred: Collection[str], findings: Findings) -> pl.DataFrame:
    if rows["file"].n_unique() < 2:
        return rows
    place = ["wbic", "year"] if "year" in rows.columns else ["wbic"]
    usable = rows.filter(col("category").is_null())
    covered = usable.select("file", *place).unique()
    pairs = set(covered.join(covered, on=place).select("file", "file_right").unique().rows())
    if all(first == second for first, second in pairs):
        return rows
    parts = {key[0]: part for key, part in usable.partition_by("file", as_dict=True).items()}
    values = [name for name in kind.table.schema if name not in ("file", "row")]
    filled = {file: [name for name in values if not part[name].is_null().all()] for file, part in parts.items()}

    def standing(file: str) -> tuple:
        part = parts[file]
        return file not in preferred, -len(filled[file]), -part.select(col(place[-1]).max()).item(), -part.height

    dropped = []
    for winner, loser in itertools.combinations(sorted(sorted(parts), key=standing), 2):
        shared = [name for name in filled[winner] if name in filled[loser]]
        if (winner, loser) not in pairs or (kind.name == "subsample" and not {"age", "weight_g"} & {*shared}):
            continue
        batch = [name for name in dict.fromkeys([*place, *kind.batch.split()]) if name in shared]
        batches = _compare(parts[winner], parts[loser], batch, [name for name in shared if name not in batch])
        # One length class of one survey cannot be split between files.
        certain = (winner in preferred and loser not in preferred) or kind.name == "mark_recapture_totals"
        size = parts[loser].select(_fish(parts[loser]).sum()).item()
        batches = batches.with_columns(twin=certain or _is_twin(batches, kind.name == "harvest_totals", size))
        if (twins := batches.filter("twin")).height:
            again = parts[loser].join(twins, on=batch, how="semi", nulls_equal=True)
            parts[loser] = parts[loser].join(again, on="row", how="anti")
            dropped.append(again.select("file", "row", twin=pl.lit(winner)))
            findings.note(loser, f"{plural(again.height, 'row')} also in {winner}, and counted once.")
            _report_differences(kind, twins.filter(~col("identical")), place, winner, loser, findings)
        if (added := batches.filter(~col("twin"))).height:
            findings.note(
                loser,
                f"{plural(added.height, 'batch', 'batches')} of rows for the same lake and time as rows of {winner}, "
                "but different, so they were added together. If one file replaces the other, remove the older.",
            )
            if kind.name == "harvest_totals" and "date" in batch:
                findings.caution(added.select(place), "two files give different harvests for one day, and were added")
    if not dropped:
        return rows
    rows = rows.join(pl.concat(dropped), on=["file", "row"], how="left", maintain_order="left")
    return set_aside(rows, col("twin").is_not_null(), "duplicate", "also in " + col("twin")).drop("twin")


def _fish(part: pl.DataFrame) -> pl.Expr:
    """What a row stands for, so that a file of single fish matches one with counts."""
    return col("count") if "count" in part.columns else col("row").is_not_null()


def _compare(first: pl.DataFrame, second: pl.DataFrame, batch: list[str], values: list[str]) -> pl.DataFrame:
    """For each batch in both files: their rows, and how many of those match."""
    # Rounded, so that one export in inches and pounds matches another in millimetres and grams.
    coarse = {
        "length_mm": (col("length_mm") / 2.54).round(),
        "length_upper_mm": (col("length_upper_mm") / 2.54).round(),
        "weight_g": (col("weight_g") / 20).round(),
        "harvested": col("harvested").round(),
    }
    values = [name for name in values if name not in ("se", "count") and (name != "weight_g" or "age" not in values)]
    keys = [*batch, *values]

    def tally(part: pl.DataFrame, other: pl.DataFrame, name: str) -> pl.DataFrame:
        part = part.join(other.select(batch).unique(), on=batch, how="semi", nulls_equal=True)
        return part.group_by(coarse.get(key, col(key)).alias(key) for key in keys).agg(_fish(part).sum().alias(name))

    both = tally(first, second, "a").join(
        tally(second, first, "b"), on=keys, how="full", coalesce=True, nulls_equal=True
    )
    a, b = col("a").fill_null(0).cast(pl.Int64), col("b").fill_null(0).cast(pl.Int64)
    empty = col("harvested").fill_null(0).eq(0).all() if "harvested" in values else pl.lit(False)
    revised = pl.lit(False)
    if "harvested" in values and "month" in batch:
        first_total, second_total = ((col("harvested") * rows).sum() for rows in (a, b))
        revised = (first_total - second_total).abs() <= _REVISED * first_total
    counted = both.group_by(batch).agg(
        revised=revised,
        a=a.sum(),
        b=b.sum(),
        same=pl.min_horizontal(a, b).sum(),
        variety=((a > 0) & (b > 0)).sum(),
        empty=empty,
    )
    return counted.with_columns(identical=(col("a") == col("same")) & (col("b") == col("same")))


def _is_twin(batches: pl.DataFrame, totals: bool, size: int) -> pl.Expr:
    """`size` is the fish, or rows, in the file that would give way."""
    larger, smaller = pl.max_horizontal("a", "b"), pl.min_horizontal("a", "b")
    telling = (smaller >= _TELLING_ROWS) & (col("variety") >= _TELLING_VALUES)
    corrected = larger - col("same") <= (larger // 100).clip(lower_bound=1)
    within = (col("same") == smaller) & (col("variety") >= _ROWS_OF_EVIDENCE)
    cut_short = within & (smaller >= larger * pl.when(telling).then(0.5).otherwise(0.8))
    alike = col("identical") | (telling & corrected) | cut_short | col("revised")
    # Strata with no harvest match in any two files, so they have no vote.
    share = batches.filter(~col("empty")).select(alike.mean()).item()
    variety, matched = batches.filter(alike).select(col("variety", "same").sum()).row(0)
    if share is None or (share >= 0.5 and (totals or variety >= _ROWS_OF_EVIDENCE or matched == size)):
        return pl.lit(True)
    return col("identical") & telling


def _report_differences(
    kind: Kind, differing: pl.DataFrame, place: list[str], winner: str, loser: str, findings: Findings
) -> None:
    if differing.is_empty():
        return
    places = differing.select(place).unique().sort(place)
    findings.caution(places, f"two files give different {kind.name.replace('_', ' ')}, and one was used")
    findings.note(
        loser,
        f"It repeats {winner}, but differs in {plural(places.height, 'lake-year')} (first: "
        f"{' in '.join(map(str, places.row(0)))}), where {winner} was used. To choose, set prefer = true "
        "for one of them in walleye.toml.",
    )


def drop_restated_totals(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """A total beside the strata or nights that make it up is the same harvest, whether or not it is labelled."""
    season, labelled = ["wbic", "year", "fishery"], col("labelled_total")
    usable = col("category").is_null() & col("harvested").is_not_null()
    rows = set_aside(rows, labelled & (usable & ~labelled).any().over(season), "not data", TOTALS_ROW)
    unsplit = col("day_type").is_null() & col("date").is_null()
    for by, whole in (
        ([*season, "month"], unsplit & col("month").is_not_null()),
        (season, unsplit & col("month").is_null()),
    ):
        parts, total = (col("harvested").filter(usable & side).sum().over(by) for side in (~whole, whole))
        apart = (total - parts).abs()
        same = apart <= (0.005 * parts).clip(lower_bound=1)
        # Spearing has one season, so a total near its nights is theirs. Anglers may have a summer and a winter.
        restated = usable & whole & (parts > 0) & (same | ((col("fishery") == "tribal") & (apart <= _REVISED * parts)))
        differing = rows.filter(restated & ~same).select("wbic", "year")
        findings.caution(differing, "a spearing total differs a little from the sum of its nights, which was used")
        rows = set_aside(rows, restated, "duplicate", "the total of other rows for this lake and season")
    return rows
