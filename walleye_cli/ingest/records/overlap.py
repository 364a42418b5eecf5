"""Tell an export saved twice from one that was split in two.

Identical rows are real, separate fish, so rows cannot be compared one by one. Two files are compared
by batch: a lake's catch in one gear on one day, a night's spearing. If most batches that they share are
the same, they are two exports of the same records: each shared batch is taken from one of them, and
gains the fields that only the other has. Otherwise they are parts of a whole, and add up.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from walleye_cli.ingest.formats import limits
from walleye_cli.ingest.kind import USABLE, Folder, set_aside
from walleye_cli.reasons import reading
from walleye_cli.text import plural
from walleye_cli.units import MM_PER_INCH

col = pl.col
# A batch this large and varied does not match another by chance.
_TELLING_ROWS, _TELLING_VALUES = 20, 10
# Fewer matching fish than this may be two alike that a split happened to part.
_ROWS_OF_EVIDENCE = 5
# This many rows in the same order are no chance, unless they are all alike.
_LONG_SEAM = 10
# A corrected copy has this share of the other's records. Runs of this many rows show that their order is the same.
_UNCORRECTED, _RUN = 0.8, 3
# Two figures for one night or stratum that are this close are one figure, revised.
REVISED = 0.1
_TENTH_OF_AN_INCH, _HALF_MM = MM_PER_INCH / 10, 0.51
# The steps, in mm, to which a file may have rounded its lengths.
_LENGTH_STEPS = (MM_PER_INCH, 20.0, MM_PER_INCH / 2, 10.0, 5.0)


@dataclass(frozen=True)
class Records:
    """How to tell that two files of one kind hold the same records. Give one as a kind's `combine`.

    A list of fields is one string, separated by spaces. The lake and year are always part of a batch.

    - `what`: the records' name in messages.
    - `batch`: the fields that group rows for comparing, such as gear and date.
    - `values`: the fields that must agree for two rows to be one record.
    - `extras`: fields that are not compared. The copy that is kept gains them from the other.
    - `whole`: a batch cannot be split between files, so one that is in both is always a repeat.
    - `total`: a field to sum. Two batches whose sums are within `REVISED` are one batch, revised.
    - `details`: a file with one of these in every row, such as age, may be a sample drawn from the other.
    - `needs_shared`: files are compared only if both have the same one of these fields.
    - `flag_added`: flag a batch that both files add rows to, unless both give the field named by `apart`.
    """

    what: str
    batch: str
    values: str = ""
    extras: str = ""
    whole: bool = False
    total: str = ""
    details: str = ""
    needs_shared: str = ""
    flag_added: bool = False
    apart: str = ""

    def __call__(self, rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
        return drop_overlap(self, rows, folder)


def drop_overlap(records: Records, rows: pl.DataFrame, folder: Folder) -> pl.DataFrame:
    """The rows of all files of one kind, with those that a better file repeats set aside as duplicates."""
    if rows.is_empty() or (rows["file"] == rows["file"][0]).all():
        return rows
    place = ["wbic", "year"] if rows["year"].is_not_null().any() else ["wbic"]
    covered = rows.select(col("file", *place).filter(USABLE)).unique()
    shared = covered.filter(pl.len().over(place) > 1)
    if shared.is_empty():
        return rows
    compared = rows["file"].filter(rows["file"].is_in(shared["file"].unique().implode()))
    what = f"rows of {records.what}, with the files that share its lake-years"
    limits.check(str(compared.min()), len(compared), limits.ROWS_COMPARED, what, "Remove older copies of exports.")
    pairs = set(shared.join(shared, on=place).select("file", "file_right").unique().rows())
    parts = {key[0]: part for key, part in rows.filter(USABLE).partition_by("file", as_dict=True).items()}

    def standing(file: str) -> tuple:
        """A key that sorts the better copy first. Each line decides only if those above it tie."""
        part = parts[file]
        return (
            file not in folder.preferred,  # the user's choice
            _is_sample(records, part),  # the whole catch before a sample of it
            _length_step(part),  # finer lengths
            -len(_filled(part, f"{records.batch} {records.values} {records.extras}")),  # more fields
            -part.select(col(place[-1]).max()).item(),  # later years
            _in_tenths_of_an_inch(part),  # millimetres before inches
            -part.height,  # more rows
        )

    dropped, as_read = [rows.filter(~USABLE)], dict(parts)
    for winner, loser in itertools.combinations(sorted(sorted(parts), key=standing), 2):
        if (winner, loser) in pairs and parts[winner].height and parts[loser].height:
            pair = _Pair(records, folder, place, winner, loser, parts[winner], parts[loser])
            pair.settle(as_read[winner], as_read[loser])
            parts[winner], parts[loser] = pair.first, pair.second
            dropped += pair.dropped
    return pl.concat([*parts.values(), *dropped]).sort("file", "row", maintain_order=True)


def _filled(part: pl.DataFrame, names: str) -> list[str]:
    """Those of the fields `names` that have a value in some row."""
    return [name for name in dict.fromkeys(names.split()) if part[name].null_count() < part.height]


def _is_sample(records: Records, part: pl.DataFrame) -> bool:
    """Whether every row has one same detail, such as an age, as in a sample drawn from a catch."""
    return any(part[name].null_count() == 0 for name in records.details.split())


def _length_step(part: pl.DataFrame) -> float:
    """The step to which the file rounds its lengths, in mm; at least a tenth of an inch. 0 if it is not of fish."""
    if "length_upper_mm" not in part.columns:
        return 0
    width = (part["length_upper_mm"] - part["length_mm"]).drop_nulls()
    lengths = part["length_mm"].drop_nulls().unique().to_numpy()
    if len(width) > part.height / 2 or len(lengths) >= _ROWS_OF_EVIDENCE:
        for step in _LENGTH_STEPS:
            if np.abs(lengths - np.round(lengths / step) * step).max(initial=0) <= _HALF_MM * (step % 1 > 0):
                return step
    return _TENTH_OF_AN_INCH


def _in_tenths_of_an_inch(part: pl.DataFrame) -> bool:
    """Whether every length is a whole number of tenths of an inch."""
    if "length_upper_mm" not in part.columns:
        return False
    tenths = part["length_mm"] / _TENTH_OF_AN_INCH
    return bool(((tenths - tenths.round()).abs() < 1e-3).all())


def _fish_in_row(part: pl.DataFrame) -> pl.Expr:
    """How many records a row stands for: its count of fish, or else 1. So single fish can match a tally."""
    return col("count") if "length_upper_mm" in part.columns else col("row").is_not_null().cast(pl.Int64)


class _Pair:
    """Two files that hold the same lake-years. Where they repeat each other, the second gives way.

    `winner` and `loser` are their names, and `first` and `second` their rows. `settle` moves repeated rows from those
    to `dropped`. `batch` and `values` are the fields of `Records` that both files fill, and `gains` those that the
    first can take from the second. `chosen` is true if the user prefers the first, and `sampled` if the second may be a
    sample of it.
    """

    def __init__(
        self,
        records: Records,
        folder: Folder,
        place: list[str],
        winner: str,
        loser: str,
        first: pl.DataFrame,
        second: pl.DataFrame,
    ) -> None:
        self.records, self.ledger, self.place = records, folder.ledger, place
        self.winner, self.loser, self.first, self.second = winner, loser, first, second
        self.chosen = winner in folder.preferred and loser not in folder.preferred
        self.dropped: list[pl.DataFrame] = []
        a, b = first.join(second, on=place, how="semi"), second.join(first, on=place, how="semi")

        def in_both(names: str) -> list[str]:
            return [name for name in _filled(a, names) if name in _filled(b, names)]

        self.batch = list(dict.fromkeys([*place, *in_both(records.batch)]))
        self.sampled = _is_sample(records, b) and not _is_sample(records, a)
        self.values = [name for name in in_both(records.values) if not (self.sampled and name in records.details)]
        self.comparable = not records.needs_shared or bool(in_both(records.needs_shared))
        offered = _filled(b, f"{records.batch} {records.values} {records.extras}")
        self.gains = [name for name in offered if name not in (*self.batch, *self.values) and a[name].null_count()]
        self.length = (col("length_mm") / _TENTH_OF_AN_INCH).round()
        self.step = max(_length_step(a), _length_step(b))

    def settle(self, *as_read: pl.DataFrame) -> None:
        """Drop what the files repeat, and note what they add up. `as_read` is their rows before any were dropped."""
        if not self.comparable or (not self.records.whole and self._drop_seam(as_read)):
            return
        lengths = [self.length]
        if self.step > _TENTH_OF_AN_INCH:
            # The coarser file has lengths cut down to its step, or rounded to it.
            lengths = [((col("length_mm") + _HALF_MM) / self.step).floor(), (col("length_mm") / self.step).round()]
        self.length, batches = max(((length, self._compare(length)) for length in lengths), key=_matches)
        batches = self._with_order(batches)
        batches = batches.with_columns(twin=self.chosen or self.records.whole or self._is_twin(batches))
        if (twins := batches.filter("twin")).height:
            self._drop_twins(twins)
        if (added := batches.filter(~col("twin"))).height:
            self.ledger.note(
                self.loser,
                f"{plural(added.height, 'batch', 'batches')} of rows for the same lake and time as rows of "
                f"{self.winner}, but different, so they were added together. If one file replaces the other, "
                "remove the older.",
            )
            if self.records.flag_added and self.records.apart not in self.values:
                text = reading.FILES_ADDED(self.records.what)
                self.ledger.caution(added.select(self.place), text)

    def _keys(self, length: pl.Expr) -> list[pl.Expr]:
        """The columns on which rows are matched, each named "key ...". They are rounded, so inches can match mm."""

        def key(name: str) -> pl.Expr:
            if name == "length_mm":
                return length
            decimals = 0 if name == self.records.total else 1
            return col(name).round(decimals) if self.first.schema[name].is_float() else col(name)

        return [key(name).alias(f"key {name}") for name in (*self.batch, *self.values)]

    def _drop_seam(self, as_read: Sequence[pl.DataFrame]) -> bool:
        """If one file ends with the very rows that begin the other, drop one copy of them and return True.

        Such a seam is left when an export is cut in two with an overlap.
        """
        # Rows that differ in a field that one could gain are copies to be merged, and no seam.
        key = pl.struct(*self._keys(self.length), *self.gains, _fish_in_row(self.first).alias("key fish")).hash()
        a, b = (part.select(key).to_series().to_numpy() for part in as_read)
        for ends, begins, at_start in ((a, b, True), (b, a, False)):
            for start in np.flatnonzero(ends == begins[0])[-200:]:
                size = len(ends) - start
                whole = size < min(len(a), len(b)) and np.array_equal(ends[start:], begins[:size])
                if whole and len(np.unique(begins[:size])) >= (2 if size >= _LONG_SEAM else _ROWS_OF_EVIDENCE):
                    first, second = (part["row"] for part in as_read)
                    seam = (first.tail(size), second.head(size)) if at_start else (first.head(size), second.tail(size))
                    self._drop_one_side(*seam)
                    return True
        return False

    def _drop_one_side(self, first: pl.Series, second: pl.Series) -> None:
        """Drop one copy of a seam, given its row numbers in each file.

        That is the second file's, unless it has already lost some of those rows to a third file.
        """
        if set(first) <= set(self.first["row"]) and not set(second) <= set(self.second["row"]):
            self._drop_first(col("row").is_in(first.implode()))
        else:
            self._drop(col("row").is_in(second.implode()))

    def _drop_first(self, where: pl.Expr) -> None:
        self.dropped.append(set_aside(self.first.filter(where), pl.lit(True), "duplicate", f"also in {self.loser}"))
        self.first = self.first.filter(~where)

    def _compare(self, length: pl.Expr) -> pl.DataFrame:
        """A row for each batch that is in both files, comparing lengths as `length` rounds them. Its columns:

        - `a`, `b`: the records in the first file and in the second.
        - `same`: the records that have a match in the other file; `variety`: how many different values those have.
        - `sum_a`, `sum_b`: each file's sum of the `total` field, or of the weights.
        - `matched`: every record has a match; `identical`: and the summed weights agree within 1%.
        - `revised`: the totals are nearly the same; `empty`: both are 0.
        """
        keys, total = [f"key {name}" for name in (*self.batch, *self.values)], self.records.total
        weighed = "weight_g" in self.records.extras.split() and not self.sampled

        def tally(part: pl.DataFrame, other: pl.DataFrame, name: str) -> pl.DataFrame:
            part = part.join(other.select(self.batch).unique(), on=self.batch, how="semi", nulls_equal=True)
            sums = (col(total or "weight_g") * _fish_in_row(part)).sum() if total or weighed else pl.lit(0.0)
            return part.group_by(self._keys(length)).agg(
                _fish_in_row(part).sum().alias(name), sums.alias(f"sum_{name}")
            )

        both = tally(self.first, self.second, "a").join(
            tally(self.second, self.first, "b"), on=keys, how="full", coalesce=True, nulls_equal=True
        )
        a, b = col("a").fill_null(0).cast(pl.Int64), col("b").fill_null(0).cast(pl.Int64)
        counted = both.group_by(col(f"key {name}").alias(name) for name in self.batch).agg(
            col("sum_a", "sum_b").sum(),
            a=a.sum(),
            b=b.sum(),
            same=pl.min_horizontal(a, b).sum(),
            variety=((a > 0) & (b > 0)).sum(),
        )
        apart, least = (col("sum_a") - col("sum_b")).abs(), pl.min_horizontal("sum_a", "sum_b")
        reweighed = (least > 0) & (apart > 0.01 * least) & weighed
        return counted.with_columns(
            matched=(col("a") == col("same")) & (col("b") == col("same")),
            revised=(apart <= REVISED * col("sum_a")) & bool(total),
            empty=(col("sum_a") + col("sum_b") == 0) & bool(total),
        ).with_columns(identical=col("matched") & ~reweighed)

    def _with_order(self, batches: pl.DataFrame) -> pl.DataFrame:
        """`batches` with `in_order`: most of the records are in both files, and in the same order.

        Two catches may share most of their lengths by chance, but not the order in which they were measured. Only
        runs of different rows count, and only different runs, for two files sorted by length share all the others.
        """
        near = ~col("matched") & (col("same") >= _UNCORRECTED * pl.max_horizontal("a", "b"))
        if self.records.whole or not batches.select(near.any()).item():
            return batches.with_columns(in_order=False)
        record = pl.struct(*self._keys(self.length), _fish_in_row(self.first).alias("key fish")).hash()
        run = [col("record").shift(back).alias(f"record {back}") for back in range(_RUN)]
        names = [f"key {name}" for name in self.batch]
        a, b = (part.select(*self._keys(self.length), record=record) for part in (self.first, self.second))
        varied = pl.concat_list(run).list.n_unique() == _RUN
        runs_a, runs_b = (part.select(*names, run=pl.when(varied).then(pl.struct(run).hash())) for part in (a, b))
        shared = col("run").filter(col("run").is_in(runs_b["run"].drop_nulls().implode())).n_unique()
        found = runs_a.group_by(names).agg(in_order=(shared >= _ROWS_OF_EVIDENCE) & (shared * 2 >= pl.len()))
        found = found.rename(lambda name: name.removeprefix("key "))
        batches = batches.join(found, on=self.batch, how="left", nulls_equal=True)
        return batches.with_columns(in_order=near & col("in_order").fill_null(False))

    def _is_twin(self, batches: pl.DataFrame) -> pl.Expr:
        """True on the batches that are the same records in both files. `batches` comes from `_compare`.

        If at least half of the shared batches are alike, the files are copies and every shared batch is a twin.
        Otherwise only a batch that matches exactly or in order, and is too large to do so by chance, is one.
        """
        larger, smaller = pl.max_horizontal("a", "b"), pl.min_horizontal("a", "b")
        telling = (smaller >= _TELLING_ROWS) & (col("variety") >= _TELLING_VALUES)
        # Besides matching or being revised, a batch is alike if one record in 100 was corrected,
        corrected = telling & (larger - col("same") <= (larger // 100).clip(lower_bound=1))
        # or more were, and the rest are in the same order, or are of lengths too scattered to match by chance,
        scattered = telling & (col("variety") * 2 >= larger) & (self.step == _TENTH_OF_AN_INCH)
        corrected |= col("in_order") | (scattered & (col("same") >= 0.9 * larger))
        # or one file has most of the other's records and no others,
        within = (col("same") == smaller) & (col("variety") >= _ROWS_OF_EVIDENCE)
        cut_short = within & (smaller >= larger * pl.when(telling).then(0.5).otherwise(0.8))
        # or the second file is a sample drawn from the first.
        drawn = (col("same") >= 0.95 * col("b")) & self.sampled
        alike = col("matched") | col("revised") | corrected | cut_short | drawn

        # Nights with no harvest match in any two files, so they have no vote.
        share_alike = batches.filter(~col("empty")).select(alike.mean()).item()
        variety, matched = batches.filter(alike).select(col("variety", "same").sum()).row(0)
        all_of_second = matched == self.second.select(_fish_in_row(self.second).sum()).item()
        enough_evidence = bool(self.records.total) or variety >= _ROWS_OF_EVIDENCE or all_of_second
        if share_alike is None or (share_alike >= 0.5 and enough_evidence):
            return pl.lit(True)
        return (col("matched") | col("in_order")) & telling

    def _drop_twins(self, twins: pl.DataFrame) -> None:
        """Keep one copy of each batch in `twins`, and fill its blanks from the other."""

        def within(part: pl.DataFrame, batches: pl.DataFrame) -> pl.Series:
            marked = batches.select(*(col(name).alias(f"key {name}") for name in self.batch), at=True)
            found = part.select(self._keys(self.length)).join(
                marked, on=marked.columns[:-1], how="left", nulls_equal=True, maintain_order="left"
            )
            return found["at"].fill_null(False)

        # Where the first file stops part way through a batch, the second has the whole of it.
        short = (col("a") == col("same")) & (col("b") > col("a")) & (not self.chosen and not self.records.whole)
        edges = self.first[[0, -1]].select(self._keys(self.length)).rename(lambda name: name.removeprefix("key "))
        cut = twins.filter(short).join(edges, on=self.batch, how="semi", nulls_equal=True)
        twins = twins.join(cut, on=self.batch, how="anti", nulls_equal=True)
        if cut.height:
            self._drop_first(pl.lit(within(self.first, cut)))
        again = within(self.second, twins)
        if self.gains:
            kept = within(self.first, twins)
            filled = self._with_gains(self.first.filter(kept), self.second.filter(again))
            self.first = pl.concat([self.first.filter(~kept), filled]).sort("row", maintain_order=True)
        self._drop(pl.lit(again))
        self._report(twins.filter(~col("identical") & ~((col("same") == col("b")) & self.sampled)))

    def _with_gains(self, kept: pl.DataFrame, copy: pl.DataFrame) -> pl.DataFrame:
        """Pair each record with its copy, fish by fish, and fill its blanks from there."""
        keys = [f"key {name}" for name in (*self.batch, *self.values)]

        for name, part, other in ((self.winner, kept, self.loser), (self.loser, copy, self.winner)):
            what = f"fish to pair one by one with their copies in {other}"
            fish = part.select(_fish_in_row(part).sum()).item()
            limits.check(name, fish, limits.FISH_PAIRED, what, "Remove one of the two files, or correct its counts.")

        def one_by_one(part: pl.DataFrame) -> pl.DataFrame:
            if "length_upper_mm" in part.columns:
                part = part[np.repeat(np.arange(part.height), part["count"].to_numpy())].with_columns(count=1)
            part = part.with_columns(self._keys(self.length))
            return part.with_columns(nth=pl.int_range(pl.len()).over(keys))

        offered = one_by_one(copy).select(*keys, "nth", col(self.gains).name.prefix("copy "))
        both = one_by_one(kept).join(offered, on=[*keys, "nth"], how="left", nulls_equal=True, maintain_order="left")
        both = both.with_columns(pl.coalesce(name, f"copy {name}") for name in self.gains)
        return both.select(kept.columns).cast(kept.schema)

    def _drop(self, where: pl.Expr) -> None:
        """Set aside these rows of the second file, and note it."""
        again, self.second = self.second.filter(where), self.second.filter(~where)
        if again.height:
            self.dropped.append(set_aside(again, pl.lit(True), "duplicate", f"also in {self.winner}"))
            gained = f", which gains their {', '.join(self.gains)}" if self.gains else ""
            self.ledger.note(self.loser, f"{plural(again.height, 'row')} counted once: also in {self.winner}{gained}.")

    def _report(self, differing: pl.DataFrame) -> None:
        """Flag the lake-years in which the dropped copy differed from the one that was kept."""
        # A copy that starts or stops part way through a batch does not disagree about it.
        edges = self.dropped[-1][[0, -1]].select(self._keys(self.length)) if self.dropped else None
        if edges is not None and not self.records.whole:
            partial = differing.filter(col("b") == col("same"), col("b") < col("a"))
            partial = partial.join(
                edges.rename(lambda name: name.removeprefix("key ")), on=self.batch, how="semi", nulls_equal=True
            )
            differing = differing.join(partial, on=self.batch, how="anti", nulls_equal=True)
        if differing.is_empty():
            return
        places = differing.select(self.place).unique().sort(self.place)
        self.ledger.caution(places, reading.FILES_DIFFER(self.records.what))
        self.ledger.note(
            self.loser,
            f"It repeats {self.winner}, but differs in {plural(places.height, 'lake-year')} (first: "
            f"{' in '.join(map(str, places.row(0)))}), where {self.winner} was used. To choose, set prefer = true "
            "for one of them in walleye.toml.",
        )


def _matches(compared: tuple[pl.Expr, pl.DataFrame]) -> float:
    """How many records matched under one way of rounding lengths."""
    return float(compared[1]["same"].sum())
