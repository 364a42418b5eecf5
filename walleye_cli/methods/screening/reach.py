"""Which figure of a lake's forecast each doubt bears on, and by how much that figure may be out.

The forecast uses five figures of a lake-year: its `adults`, an adult's `gain_kg`, a harvested fish's `mean_fish_kg`,
the autumn's `age0_per_mile`, and the lake's `area_ha`. Each doubt becomes a row of the table `doubts`, with

    factor = the other value / the value used      where another value is named
           = a guess at the size of the error      where none is
           = null                                  where the figure may be missing altogether

`outlook/doubts.py` then tries each factor on the plan.
"""

import polars as pl

from walleye_cli import reasons
from walleye_cli.messages import Message, in_brief, read
from walleye_cli.methods.production.inputs import RecordTables
from walleye_cli.methods.stats.frames import totals
from walleye_cli.reasons import reading, screening, stock
from walleye_cli.reasons.chains import ESTIMATE_RAISED
from walleye_cli.reasons.confirmed import OF_AN_ESTIMATE, confirmation
from walleye_cli.schema import LAKE_YEAR, each_cell
from walleye_cli.tables.records import DOUBTS
from walleye_cli.text import plural

col = pl.col
# The figure that each kind of input goes into. Angling effort and harvest totals go into none.
_FIGURE_OF = {
    "population_estimates": "adults",
    "mark_recapture_totals": "adults",
    "survey_fish": "gain_kg",
    "subsample": "gain_kg",
    "harvested_fish": "mean_fish_kg",
    "age0_surveys": "age0_per_mile",
    "recruitment_codes": "recruitment",
    "lakes": "area_ha",
}
_GUESS = {"adults": 2.0, "area_ha": 2.0, "gain_kg": 1.25, "mean_fish_kg": 1.25, "age0_per_mile": 10.0}
_OF_SINGLE_FISH = ("survey_fish", "subsample", "harvested_fish")
# Cautions whose first two values are the figure used and the other one.
_OF_TWO_VALUES = (reading.AREAS_DIFFER.code, reading.ESTIMATES_DIFFER.code)
_OF_MARKS_IN_THE_CATCH = (reading.CLIP_NOT_RECORDED, reading.MARKS_NOT_THIS_SPRING)
# Rows set aside are counted from their own table. The others say what the user chose, or touch a few fish.
_NO_DOUBT = (reading.ROWS_SET_ASIDE, reading.ROWS_EXCLUDED, reading.AGED_TWICE, reading.TAGS_REPEATED)
_COLUMNS = ["wbic", "year", "figure", "rank", "reason", "factor", "other_value", "file", "row", "value", "expected"]
_GUESSED = col("figure").replace_strict(_GUESS, default=None, return_dtype=pl.Float64)


def doubts(to_check: pl.DataFrame, cautions: pl.DataFrame, lakes: pl.DataFrame, records: RecordTables) -> pl.DataFrame:
    """The table `doubts`, from the rows of `records_to_check` and the cautions of reading."""
    computed = records.abundance.filter(source="computed").select(LAKE_YEAR)
    from_catch = computed.join(records.mark_recapture_totals, on=LAKE_YEAR, how="anti")
    open_records = to_check.filter(col("confirmed").is_null()).with_columns(figure=_figure_of("kind"))
    elsewhere = col("code") == reading.ESTIMATE_OF_OTHER_WATER.code
    parts = [
        _of_records_used(open_records.filter("used"), from_catch),
        _of_records_set_aside(open_records.filter(~col("used"), ~elsewhere), from_catch, records),
        _of_other_waters(open_records.filter(elsewhere), records),
        _of_reading(cautions, lakes, from_catch, records),
        _of_estimates(records),
    ]
    rows = pl.concat([DOUBTS.empty(), *parts], how="diagonal_relaxed").drop_nulls(["wbic", "figure"])
    rows = rows.select(_COLUMNS).with_columns(col("other_value").fill_null(False))
    return rows.sort(_COLUMNS, nulls_last=True)


def _figure_of(kind: str) -> pl.Expr:
    return col(kind).replace_strict(_FIGURE_OF, default=None, return_dtype=pl.String)


def _of_records_used(records: pl.DataFrame, from_catch: pl.DataFrame) -> pl.DataFrame:
    """Their `factor` is that of Y/P, which falls as adults or their gain rise, and rises with a fish's weight.

    An odd age moves the published P, but hardly the growth curves that the forecast uses.
    """
    astray = col("code").is_in([screening.NO_SUCH_LAKE.code, screening.MAY_BE_THIS_LAKES.code])
    of_figure = pl.when(col("figure") == "mean_fish_kg").then("factor").otherwise(1 / col("factor"))
    named = (col("figure") == "adults") & col("expected").is_not_null() & col("factor").is_not_null() & ~astray
    of_one_fish = col("kind").is_in(_OF_SINGLE_FISH) & ~astray
    many_weights = (col("code") == screening.WEIGHT_ODD.code) & col("flagged")
    rows = records.filter(col("code") != screening.AGE_ODD.code).with_columns(
        other_value=named,
        factor=pl.when(astray & (col("figure") == "adults"))
        .then(None)
        .when(named | (of_one_fish & ~many_weights))
        .then(of_figure.fill_null(1.0))
        .otherwise(_GUESSED),
    )
    # A row with a towering count may be of marked fish too.
    towering = records.filter(kind="survey_fish", code=screening.TOWERING_ROW.code).join(from_catch, on=LAKE_YEAR)
    return pl.concat([rows, towering.with_columns(figure=pl.lit("adults"), factor=_GUESS["adults"])], how="diagonal")


def _of_records_set_aside(lost: pl.DataFrame, from_catch: pl.DataFrame, records: RecordTables) -> pl.DataFrame:
    """A lost estimate, autumn survey, code or area may be all that there was. Lost fish count by their share:

    factor = 1 + rows lost / fish left

    Where adults are estimated from the catch, each lost row may have been a recapture.
    """
    faults = records.set_aside.filter(col("category").is_in(["bad row", "bad value"]))
    groups = faults.group_by(*LAKE_YEAR, "kind").agg(lost=pl.len(), rows=col("rows").sum())
    first = lost.drop_nulls("figure").sort("rank").unique([*LAKE_YEAR, "kind"], keep="first")
    rows = first.join(groups, on=[*LAKE_YEAR, "kind"], nulls_equal=True)
    # A lost value leaves its row in use: a lake's depth, say, or an estimate of all sizes.
    rows = rows.filter(col("kind").is_in(_OF_SINGLE_FISH) | (col("rows") > 0))
    said = [
        reading.ROWS_SET_ASIDE(plural(count, "record"), kind.replace("_", " "), in_brief(cause))
        for count, kind, cause in rows.select("lost", "kind", "reason").rows()
    ]
    rows = rows.with_columns(reason=pl.Series(said, dtype=pl.String), factor=pl.lit(None, pl.Float64))
    if rows.is_empty():
        return rows
    left = pl.concat(
        totals(records.by_kind[kind].join(rows, on=LAKE_YEAR, how="semi"), LAKE_YEAR, left=col("count")).with_columns(
            kind=pl.lit(kind)
        )
        for kind in _OF_SINGLE_FISH
    )
    rows = rows.join(left, on=[*LAKE_YEAR, "kind"], how="left")
    # Without its year, a lost fish is of no survey that could be named.
    rows = rows.filter(~col("kind").is_in(_OF_SINGLE_FISH) | col("year").is_not_null())
    rows = rows.with_columns(factor=pl.when(col("left") > 0).then(1 + col("lost") / col("left")))
    recaptures = totals(records.abundance_classes.join(from_catch, on=LAKE_YEAR), LAKE_YEAR, m=col("recaptured"))
    marks = rows.filter(kind="survey_fish").join(recaptures, on=LAKE_YEAR)
    marks = marks.with_columns(figure=pl.lit("adults"), factor=1 + col("rows") / col("m"))
    return pl.concat([rows, marks], how="diagonal")


def _of_other_waters(left_out: pl.DataFrame, records: RecordTables) -> pl.DataFrame:
    """An estimate that was left out for its area is a missing figure, unless its lake-year has another."""
    rows = left_out.join(records.abundance.drop_nulls("adults"), on=LAKE_YEAR, how="anti")
    return rows.with_columns(each_cell(rows["reason"], in_brief), factor=pl.lit(None, pl.Float64))


def _of_reading(
    cautions: pl.DataFrame, lakes: pl.DataFrame, from_catch: pl.DataFrame, records: RecordTables
) -> pl.DataFrame:
    """Provisional cautions are not among them: those reach the plan whatever their size."""
    passed_over = [*(reason.code for reason in _NO_DOUBT), *reasons.provisional_codes()]
    rows = cautions.with_columns(code=reasons.code_of("caution"), figure=_figure_of("source"), reason="caution")
    rows = rows.drop_nulls("figure").filter(~col("code").is_in(passed_over))
    of_marks = col("code").is_in([reason.code for reason in _OF_MARKS_IN_THE_CATCH])
    marks = rows.filter(of_marks).join(from_catch, on=LAKE_YEAR).with_columns(figure=pl.lit("adults"))
    rows = pl.concat([rows.filter(~of_marks), marks])

    pairs = [_used_and_other(read(cell)[0]) for cell in rows["reason"]]
    values = pl.DataFrame(pairs, {"value": pl.Float64, "expected": pl.Float64}, orient="row")
    # The part of a chain that was not surveyed may hold nothing, or twice its share.
    surveyed = pl.Series(
        [
            float(str(m.values[0])) / 100 if m.code == ESTIMATE_RAISED.code else None
            for (m,) in map(read, rows["reason"])
        ],
        dtype=pl.Float64,
    )
    rows = rows.hstack(values).with_columns(
        other_value=col("value").is_not_null(), factor=pl.coalesce(col("expected") / col("value"), surveyed, _GUESSED)
    )
    of_estimates = records.population_estimates.select(*LAKE_YEAR, "file", "row", source=pl.lit("population_estimates"))
    of_areas = lakes.select("wbic", year=None, file="area_file", row="area_row", source=pl.lit("lakes"))
    places = pl.concat([of_estimates, of_areas], how="vertical_relaxed")
    return rows.join(places, on=[*LAKE_YEAR, "source"], how="left", nulls_equal=True)


def _used_and_other(caution: Message) -> tuple[float | None, float | None]:
    """The figure used and the other one, where a caution names them.

    For an estimate that covers another area, the other is its density over the lake's own area.
    """
    if caution.code in _OF_TWO_VALUES:
        used, other = (float(str(value)) for value in caution.values[:2])
        return used, other
    if caution.code == reading.ESTIMATE_AREA_DIFFERS.code:
        adults, covered_ha, listed_ha = (float(str(value).replace(",", "")) for value in caution.values)
        return adults, round(adults * listed_ha / covered_ha) if covered_ha else None
    return None, None


def _of_estimates(records: RecordTables) -> pl.DataFrame:
    """The flags of an estimate that is used, and records that were too faulty to give one.

    An imprecise estimate is a doubt only where a computed one was used in its place. Else the forecast takes it.
    """
    of_one_used = [reason.code for reason in OF_AN_ESTIMATE]
    rows = reasons.carried(records.abundance).filter(col("flags").is_not_null() | col("reason").is_not_null())
    supplied = records.population_estimates.select(*LAKE_YEAR, "file", "row", value="adults")
    found = []
    for row in rows.select(*LAKE_YEAR, "adults", "flags", "reason").join(supplied, on=LAKE_YEAR, how="left").to_dicts():
        said = [message for message in read(row["flags"]) if message.code in of_one_used]
        said += [message for message in read(row["reason"]) if message.code == stock.RECAPTURES_IMPOSSIBLE.code]
        for message in said:
            passed_over = message.code == stock.ESTIMATE_IMPRECISE.code
            factor = row["value"] / row["adults"] if passed_over else _GUESS["adults"] if row["adults"] else None
            of_supplied = passed_over or message.code == stock.ESTIMATES_APART.code
            place = {name: row[name] for name in (supplied.columns if of_supplied else LAKE_YEAR)}
            doubt = {"figure": "adults", "reason": message.data, "factor": factor, "other_value": passed_over}
            found.append(place | doubt)
    rows = DOUBTS.from_rows(found)
    return rows.filter(confirmation(rows.with_columns(code=reasons.code_of("reason")), records.confirmations).is_null())
