"""Values judged against each other. What cannot be true is set aside; what is only unlikely is used, and listed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from walleye_cli.ingest.columns.fields import Field
from walleye_cli.ingest.kind import USABLE, Doubt, Folder, Kind
from walleye_cli.messages import with_remedy, worded
from walleye_cli.reasons import reading, screening
from walleye_cli.reasons.confirmed import confirmation
from walleye_cli.schema import each_cell
from walleye_cli.text import figure, plural

col = pl.col
_CODES = (99, 99.9, 999, 999.9, 9999, 99999, 999999)
_LABELS = ("wbic", "year", "month", "day", "season", "run", "time", "latitude", "longitude")
# A plan's 99 fish are 99 fish. An adopted figure is judged against its ceiling instead.
_PLANNED = ("adopted_fish", "recommended_fish")
_FEWEST_TO_JUDGE, _FEWEST_IN_A_SPIKE = 4, 3
# How far beyond all other values a code must lie. A measurement of a fish has a firmer upper end than a count.
_BEYOND, _BEYOND_A_LENGTH, _SPIKE = 4.0, 1.1, 8


@dataclass(frozen=True)
class Screen:
    """Applies one kind's doubts to its rows.

    `headers` has each file's header for each field. `confirmed` lists what the user has vouched for in walleye.toml.
    """

    kind: Kind
    folder: Folder
    headers: Mapping[str, Mapping[str, str]]
    confirmed: pl.DataFrame

    def set_aside_impossible(self, rows: pl.DataFrame) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
        """Set aside the values that cannot be true, unless confirmed. Returns the rows, and lists of blanked values.

        In a lenient field the value is blanked and its row is kept. In any other, the whole row is set aside.
        """
        values = []
        for doubt in self._doubts(rows, impossible=True):
            found = self._find(rows, doubt)
            found = found.filter(confirmation(found, self.confirmed).is_null())
            if found.is_empty():
                continue
            places, remedied = found["place"], partial(with_remedy, remedy=doubt.reason.remedy)
            found = found.with_columns(cause="reason", reason=each_cell(found["reason"], remedied))
            if doubt.field in self.kind.lenient.split():
                rows = rows.with_columns(rows[doubt.field].clone().scatter(places, None))
                values.append(found.select("file", "row", "column", "reason"))
                self._caution(found)
            else:
                found = found.with_columns(category=pl.lit("bad row"))
                marks = ("category", "column", "reason")
                rows = rows.with_columns(rows[name].clone().scatter(places, found[name]) for name in marks)
        return rows, values

    def list_unlikely(self, used: pl.DataFrame) -> None:
        """Enter the unlikely values among the `used` rows in `odd_values`, each once."""
        found = [self._find(used, doubt) for doubt in self._doubts(used, impossible=False)]
        if found:
            self.folder.ledger.odd.append(pl.concat(found).unique(["place", "field"], keep="first").drop("place"))

    def _caution(self, found: pl.DataFrame) -> None:
        places = found.drop_nulls("wbic").group_by("wbic", "year").agg(pl.len(), col("cause").min())
        what = self.kind.name.replace("_", " ")
        said = [reading.ROWS_SET_ASIDE(plural(count, "value"), what, cause) for _, _, count, cause in places.rows()]
        self.folder.ledger.caution(
            places.select("wbic", "year", caution=pl.Series(said, dtype=pl.String)), col("caution")
        )

    def _doubts(self, rows: pl.DataFrame, impossible: bool) -> Iterator[Doubt]:
        """The tests for impossible values, or else those for unlikely ones, that could apply to these rows."""
        blanks = rows.null_count().row(0, named=True)
        filled = {name for name in self.kind.table.schema if blanks.get(name, rows.height) < rows.height}
        for name, item in self.kind.fields.items():
            if name in filled and item.column.type in (int, float) and name not in (*_LABELS, *_PLANNED):
                yield from (doubt for doubt in _codes_for_unknown(rows, item) if doubt.impossible == impossible)
        for doubt in self.kind.doubts(self.folder.settings):
            wanted = doubt.impossible == impossible and doubt.field in filled
            if wanted and (doubt.only_if is None or rows.select(doubt.only_if.any()).item()):
                yield doubt

    def _find(self, rows: pl.DataFrame, doubt: Doubt) -> pl.DataFrame:
        """A row for each record that the doubt applies to, with its message. `place` is its index in `rows`."""
        usable = rows.lazy().with_row_index("place").filter(USABLE & col(doubt.field).is_not_null())
        shown = {f"shown {place}": value for place, value in enumerate(doubt.shown)}
        value, expected = col(doubt.field).cast(pl.Float64), doubt.expected.cast(pl.Float64)
        about = usable.select(
            "place", "file", "row", "wbic", "year", value=value, expected=expected, at=doubt.where, **shown
        )
        found = about.filter("at").collect()
        texts = [doubt.reason(*map(_text, row)) for row in found.select("at", *shown).drop("at").rows()]
        return found.drop("at", *shown).with_columns(
            reason=pl.Series(texts, dtype=pl.String),
            column=pl.Series([self.headers[file].get(doubt.field) for file in found["file"]], dtype=pl.String),
            code=pl.lit(doubt.reason.code),
            kind=pl.lit(self.kind.name),
            field=pl.lit(doubt.field),
        )


def _text(value: Any) -> str:
    return value if isinstance(value, str) else figure(value)


def _codes_for_unknown(rows: pl.DataFrame, item: Field) -> Iterator[Doubt]:
    """Doubts about values such as 99 and 999, which may have been typed to mean unknown.

    Such a value is impossible if it lies far beyond every other value of its column. It is unlikely if it is much
    commoner than the values within 10% of it, or is over twice any other of its lake, or is over 100 in a column that
    is not a length, weight or area.
    """
    # A code typed in pounds or inches is known by its conversion, which no metric value comes to.
    typed = {round(code * factor, 6): code for code in _CODES for factor in item.units.values() if factor % 1}
    typed |= {float(code): code for code in _CODES}
    value = col(item.name).cast(pl.Float64)
    different = rows[item.name].unique().drop_nulls().to_numpy()
    if not np.isin(different, list(typed)).any():
        return
    usable = rows.lazy().filter(USABLE).group_by(value).len().drop_nulls().collect()
    values, counts = usable[item.name].to_numpy(), usable["len"].to_numpy()
    is_code = np.isin(values, list(typed))
    rest, rest_counts = values[~is_code], counts[~is_code]
    others = value.filter(~value.is_in(list(typed)))
    usual = pl.coalesce(others.median().over("wbic", "year"), others.median().over("wbic"), others.median())
    is_size = item.column.unit in ("mm", "g", "ha")
    name = pl.lit(item.stem.replace("_", " "))
    for code, count in sorted(zip(values[is_code].tolist(), counts[is_code].tolist(), strict=True)):
        here, shown = value == code, (name, pl.lit(figure(typed[code], separated=False)))
        beyond = _BEYOND_A_LENGTH if item.name.startswith("length") and code > 500 else _BEYOND
        judged = rest_counts.sum() >= _FEWEST_TO_JUDGE and rest.max() > 0
        if judged and code > beyond * rest.max():
            highest = pl.lit(worded("{" + item.column.unit * bool(item.units) + "}", figure(rest.max())))
            yield Doubt(item.name, here, screening.CODE_FOR_UNKNOWN, usual, (*shown, highest), impossible=True)
            continue
        near = rest_counts[np.abs(rest - code) <= 0.1 * code]
        usual_count = np.quantile(near, 0.9) if len(near) else 0.25
        spike = count >= _FEWEST_IN_A_SPIKE and count > _SPIKE * usual_count
        towers = code > 2 * others.max().over("wbic")
        odd = pl.lit(bool(spike)) | pl.lit(code > 100 and not is_size) | towers
        yield Doubt(item.name, here & odd.fill_null(False), screening.MAY_BE_CODE, usual, shown)
