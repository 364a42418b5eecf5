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
from walleye_cli.ingest.rows import set_aside
from walleye_cli.text import plural

col = pl.col
# A batch this large and varied does not match another by chance.
_TELLING_ROWS, _TELLING_VALUES = 20, 10
# Fewer matching fish than this may be two alike that a split happened to part.
_ROWS_OF_EVIDENCE = 5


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
        batch = [name for name in ("wbic", *kind.batch.split()) if name in shared]
        batches = _compare(parts[winner], parts[loser], batch, [name for name in shared if name not in batch])
        chosen = winner in preferred and loser not in preferred
        least = 1 if kind.name.endswith("totals") else min(_ROWS_OF_EVIDENCE, parts[loser].height)
        twins = batches if chosen else batches.filter(_is_twin(batches, least))
        if twins.height:
            again = parts[loser].join(twins, on=batch, how="semi", nulls_equal=True)
            parts[loser] = parts[loser].join(again, on="row", how="anti")
            dropped.append(again.select("file", "row", twin=pl.lit(winner)))
            _report_differences(kind, twins.filter(~col("identical")), place, winner, loser, findings)
        if added := batches.height - twins.height:
            findings.note(
                loser,
                f"{plural(added, 'batch', 'batches')} of rows for the same lake and time as rows of {winner}, "
                "but different, so they were added together. If one file replaces the other, remove the older.",
            )
    if not dropped:
        return rows
    rows = rows.join(pl.concat(dropped), on=["file", "row"], how="left", maintain_order="left")
    return set_aside(rows, col("twin").is_not_null(), "duplicate", "also in " + col("twin")).drop("twin")


def _compare(first: pl.DataFrame, second: pl.DataFrame, batch: list[str], values: list[str]) -> pl.DataFrame:
    """For each batch in both files: their rows, and how many of those match."""
    # Rounded, so that one export in inches and pounds matches another in millimetres and grams.
    coarse = {
        "length_mm": (col("length_mm") / 2.54).round(),
        "length_upper_mm": (col("length_upper_mm") / 2.54).round(),
        "weight_g": (col("weight_g") / 20).round(),
        "harvested": col("harvested").round(),
    }
    values = [name for name in values if name != "se" and (name != "weight_g" or "age" not in values)]
    keys = [*batch, *values]

    def tally(part: pl.DataFrame, other: pl.DataFrame, name: str) -> pl.DataFrame:
        part = part.join(other.select(batch).unique(), on=batch, how="semi", nulls_equal=True)
        return part.group_by(coarse.get(key, col(key)).alias(key) for key in keys).len(name)

    both = tally(first, second, "a").join(
        tally(second, first, "b"), on=keys, how="full", coalesce=True, nulls_equal=True
    )
    a, b = col("a").fill_null(0).cast(pl.Int64), col("b").fill_null(0).cast(pl.Int64)
    empty = col("harvested").fill_null(0).eq(0).all() if "harvested" in values else pl.lit(False)
    counted = both.group_by(batch).agg(
        a=a.sum(), b=b.sum(), same=pl.min_horizontal(a, b).sum(), variety=((a > 0) & (b > 0)).sum(), empty=empty
    )
    return counted.with_columns(identical=(col("a") == col("same")) & (col("b") == col("same")))


def _is_twin(batches: pl.DataFrame, least_rows: int) -> pl.Expr:
    larger, smaller = pl.max_horizontal("a", "b"), pl.min_horizontal("a", "b")
    telling = (smaller >= _TELLING_ROWS) & (col("variety") >= _TELLING_VALUES)
    corrected = larger - col("same") <= (larger // 100).clip(lower_bound=1)
    cut_short = (col("same") == smaller) & (2 * smaller >= larger)
    alike = col("identical") | (telling & (corrected | cut_short))
    # Strata with no harvest match in any two files, so they have no vote.
    share = batches.filter(~col("empty")).select(alike.mean()).item()
    evidence = batches.select(col("same").filter(alike).sum()).item()
    if share is None or (share >= 0.5 and evidence >= least_rows):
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


def drop_restated_totals(rows: pl.DataFrame) -> pl.DataFrame:
    """A season's total beside the months or nights that add up to it is the same harvest."""
    season = ["wbic", "year", "fishery"]
    usable, whole = col("category").is_null(), col("month").is_null() & col("day_type").is_null()
    parts = col("harvested").filter(usable & ~whole).sum().over(season)
    total = col("harvested").filter(usable & whole).sum().over(season)
    restated = whole & (parts > 0) & ((total - parts).abs() <= (0.005 * parts).clip(lower_bound=1))
    return set_aside(rows, restated, "duplicate", "the total of other rows for this lake and season")
