"""What a row of fish may mean: a batch's total beside each fish, a number of marks in a tally, or another unit."""

from functools import partial

import polars as pl

from walleye_cli.ingest.columns.fields import LENGTH_UNITS, WEIGHT_UNITS
from walleye_cli.ingest.kind import Parsed
from walleye_cli.ingest.kinds import fish_rows, mark_codes
from walleye_cli.ingest.meanings.meaning import Meaning
from walleye_cli.ingest.meanings.shapes import PLACE
from walleye_cli.messages import with_remedy

col = pl.col
_ANY_FISH = "survey_fish harvested_fish angler_catch subsample"

# ---- A batch's total beside each of its fish

# No tally has most of a lake-year's rows in sets of this many, each with this same count.
_TELLING_BATCH, _MOST, _NEARLY_ALL, _ODDS = 8, 0.8, 0.95, 1000


def _total_on_each_fish(parsed: Parsed) -> pl.Expr | None:
    """Where a join gave each fish its batch's total k, a lake-year's rows that say k number a multiple of k.

    That is so whatever the batch is (net, day or survey) and however the rows are sorted. In a true tally its chance
    is at most 1 / k for each k. If only some fish were measured, the rows are fewer than k, and lengths come again.
    """
    k, rows = col("count"), col("len")
    if not parsed.rows.select((k > 1).any()).item():
        return None
    counts = (
        parsed.rows.filter(k > 0)
        .group_by(*PLACE, "count")
        .agg(pl.len(), again=col("length_mm").n_unique() < pl.len())
        .with_columns(whole=(k > 1) & (rows % k == 0), large=(k >= _TELLING_BATCH) & (rows >= _TELLING_BATCH))
    )
    varies = col("again") | (col("large").sum().over(PLACE) > 1)
    fits = col("whole") | (col("large") & (rows * _MOST <= k) & varies)
    counts = counts.with_columns(fits=fits)
    share = rows.filter("fits").sum() / rows.filter(k > 1).sum()
    telling = (
        (share >= _MOST) & (col("fits") & col("large")).any() & (rows.filter(k > 1).sum() * 2 > rows.sum())
    ).over(PLACE)
    long_odds = k.filter("whole").log().sum() >= pl.lit(_ODDS).log()
    counts = counts.with_columns(at=telling)
    whole_file = (share >= _NEARLY_ALL) & (long_odds | col("at").any())
    places = counts.filter(col("at") | whole_file).select(pl.struct(PLACE)).to_series()
    return (k > 1) & pl.struct(PLACE).is_in(places.implode()) if len(places) else None


def _total_on_first_fish(parsed: Parsed) -> pl.Expr | None:
    """A count of k, then k - 1 rows with none, in batch after batch."""
    counts = parsed.rows["count"]
    if not counts.has_nulls():
        return None
    at = counts.is_not_null().arg_true().cast(pl.Int64)
    k, to_next = counts.drop_nulls(), at.shift(-1).fill_null(len(counts)) - at
    fitting = k.filter((k > 1) & (k == to_next))
    telling = fitting.log().sum() >= pl.Series([_ODDS / 10]).log()[0] and len(fitting) >= _MOST * len(k.filter(k > 1))
    return col("count") > 1 if telling else None


def _one_fish_each(parsed: Parsed, where: pl.Series) -> None:
    parsed.rows = parsed.rows.with_columns(count=pl.when(where).then(1).otherwise("count"))


# ---- The number of a tally's fish that are marked


def _number(parsed: Parsed, field: str) -> pl.Series:
    """The whole number typed in each row of a column of marks."""
    return parsed.as_typed(field, text=True).str.extract(r"^(\d{1,6})(\.0+)?$").cast(pl.Int64)


def _could_count_marks(field: str, parsed: Parsed) -> pl.Expr | None:
    if not parsed.has("count") or parsed.has(*fish_rows.BY_SEX.split()):
        return None
    return pl.lit(_number(parsed, field)) <= col("count").fill_null(1).sum().over("row")


def _counts_marks(field: str, parsed: Parsed) -> pl.Expr | None:
    """Numbers that are never more than the row's fish, and are not just a yes or no.

    A column of only 0 and 1 is one too, if no length has both: a yes or no would split it into two rows.
    """
    has_numbers = any(cell[:1].isdigit() for cell in parsed.typed[field].cells.values)
    if not has_numbers or not parsed.rows.select((col("count") > 1).any()).item() or field in parsed.rule.values:
        return None
    possible = _could_count_marks(field, parsed)
    if possible is None:
        return None
    rows = parsed.rows.with_columns(n=_number(parsed, field), fits=possible).filter(
        ~col(field).is_in(["", mark_codes.NONE, mark_codes.UNKNOWN])
    )
    if rows.is_empty() or not rows.select(col("fits").fill_null(False).mean() >= _MOST).item():
        return None
    if rows.select((col("fits") & (col("n") > 1)).any()).item():
        return possible & (col(field) != mark_codes.NONE)
    alike = [name for name in (*PLACE, "date", "gear", "sex", "length_mm") if name in parsed.rows.columns]
    several = rows.drop_nulls("length_mm").filter(col("count") > 1)
    unmarked = parsed.rows.filter(col(field) == mark_codes.NONE)
    unsplit = several.height >= 3 and several.join(unmarked, on=alike, how="semi", nulls_equal=True).is_empty()
    mixed = several.join(unmarked, on=[name for name in alike if name != "length_mm"], how="semi", nulls_equal=True)
    return possible & (col(field) != mark_codes.NONE) if unsplit and mixed.height else None


def _split_marked(field: str, parsed: Parsed, where: pl.Series) -> None:
    """Make a record of the row's fish with no mark, and one of those with.

    A row that was split already has its unmarked fish first, so they are the ones that are given a mark.
    """
    fish = col("count").fill_null(1)
    marked = (pl.lit(_number(parsed, field)) - (fish.cum_sum() - fish).over("row")).clip(0, fish)
    rows = parsed.rows.with_columns(marked=pl.when(where).then(marked)).with_row_index("order")
    split = (col("marked") > 0).fill_null(False)
    none, some = (pl.lit(code).alias(field) for code in (mark_codes.NONE, mark_codes.SOME))
    parts = [
        rows.filter(col("marked").is_null()),
        rows.filter(col("marked") == 0).with_columns(none),
        rows.filter(split, fish > col("marked")).with_columns(none, count=fish - col("marked")),
        rows.filter(split).with_columns(some, count="marked"),
    ]
    parsed.rows = pl.concat(parts).sort("order", maintain_order=True).drop("order", "marked")


def _marks_counted(name: str, field: str, what: str) -> Meaning:
    return Meaning(
        name,
        "survey_fish harvested_fish",
        field,
        partial(_counts_marks, field),
        f"has numbers no larger than the count beside them, as the number of {what} would be",
        "It is a code, which holds for all the row's fish",
        f"It is the number of {what} among the row's fish",
        partial(_split_marked, field),
        possible=partial(_could_count_marks, field),
    )


# ---- Another unit in some surveys

_LENGTHS = LENGTH_UNITS | {"tenths": LENGTH_UNITS["in"] / 10}
_WORDS = {"in": "inches", "tenths": "tenths of an inch", "g": "grams", "lb": "pounds", "oz": "ounces"}
# As shares of the longest possible fish: a believable median, the usual one, and the least length of an adult.
_LEAST, _GREATEST, _USUAL, _ADULT = 0.07, 0.75, 0.38, 0.28
# As shares of the usual weight for the length: a believable median, and one that shows the unit.
_WEIGHT_SANE, _WEIGHT_SURE = (0.55, 1.7), (0.72, 1.4)
_FISH_TO_TELL, _FISH_WITH_NO_ADULT = 5, 20


def _nearest(median: pl.Expr, usual: pl.Expr, sizes: dict[str, float]) -> pl.Expr:
    """The unit that brings the `median`, as typed, nearest to the `usual` value."""
    apart = pl.concat_list((median * size / usual).log().abs() for size in sizes.values())
    return apart.list.arg_min().replace_strict(dict(enumerate(sizes)), return_dtype=pl.String)


def _batch(parsed: Parsed) -> list[str]:
    return [name for name in (*PLACE, "gear", "fishery", "month", "date") if name in parsed.rows.columns]


def _length_units(parsed: Parsed) -> pl.DataFrame:
    """The batches whose lengths are not believable in the header's unit, each with the `unit` that fits best.

    Either their median is one that no catch has, or a catch that should be of adults has none, and is a unit's ratio
    from the file's other catches. A batch is a day's catch in one gear, so that a unit may change by crew.
    """
    batch, longest, own = _batch(parsed), parsed.settings.max_length_mm, parsed.typed["length_mm"].unit
    size = _LENGTHS[own or "mm"]
    gear, age, grams = (col(n) if n in parsed.rows.columns else pl.lit(None) for n in ("gear", "age", "weight_g"))
    rows = parsed.rows.with_columns(typed=parsed.as_typed("length_mm")).filter(col("typed") > 0, pl.lit(bool(own)))
    # Fry are caught in summer or in other gears, and are of age 0.
    may_be_fry = (age == 0) | col("month").is_between(6, 8) if parsed.has("gear", "age") else pl.lit(False)
    if parsed.has("gear"):
        may_be_fry |= ~gear.is_in(["fyke", "electrofishing"])
    spawning = (gear == "fyke") & col("month").is_between(3, 5).fill_null(True)
    adult = spawning | (age >= 4) | pl.lit(parsed.has("fishery"))
    days = rows.group_by(batch).agg(
        pl.len(),
        median=col("typed").median(),
        top=col("typed").max(),
        lengths=col("typed").n_unique(),
        fry=may_be_fry.fill_null(False).mean() > 0.5,
        adults=adult.fill_null(False).mean() > 0.5,
        by_weight=((grams.cast(pl.Float64) * 1e5 / parsed.settings.condition) ** (1 / 3)).median(),
    )
    mm, survey = col("median") * size, [name for name in batch if name not in ("month", "date")]
    as_weighed = (mm / col("by_weight")).is_between(0.6, 1.6).fill_null(False)
    too_small = (mm < parsed.settings.min_length_mm) | ((mm < _LEAST * longest) & ~col("fry"))
    days = days.with_columns(absurd=(too_small | (mm > _GREATEST * longest)) & ~as_weighed)
    no_adult = (col("top").max() * size < _ADULT * longest) & (col("len").sum() >= _FISH_WITH_NO_ADULT)
    outweighed = (col("by_weight").is_between(2 * mm, _GREATEST * longest)).fill_null(False)
    stunted = (col("adults") & no_adult.over(*survey, "adults")) | outweighed
    days = days.with_columns(odd=col("absurd") | (stunted & ~as_weighed))
    usual = pl.coalesce(mm.filter(~col("odd")).median().over("adults"), _USUAL * longest)
    weighed = pl.when(col("by_weight").is_between(_LEAST * longest, longest)).then("by_weight")
    days = days.with_columns(usual=pl.coalesce(weighed, usual), others=(~col("odd")).any()).filter("odd")
    # One day's few fish do not choose a unit: those of the survey that are wrong in the same way choose together.
    days = days.with_columns(together=(col("median") / col("median").median().over(survey)).log(2.5).round())
    middle, expected = (col(name).median().over(*survey, "together") for name in ("median", "usual"))
    days = days.with_columns(middle=middle, usual=expected)
    days = days.with_columns(unit=_nearest(col("middle"), col("usual"), _LENGTHS))
    ratio = col("middle") * col("unit").replace_strict(_LENGTHS, return_dtype=pl.Float64) / col("usual")
    fits = pl.when("absurd").then(ratio.is_between(0.3, 2)).otherwise(ratio.is_between(0.75, 1.33) & col("others"))
    enough = ((col("len").sum() >= _FISH_TO_TELL) & (col("lengths").sum() >= 3)).over(*PLACE, "unit")
    return days.filter(fits, enough, col("unit") != pl.lit(own, pl.String)).select(*batch, "unit")


def _weight_units(parsed: Parsed) -> pl.DataFrame:
    """The batches whose weights suit their lengths only in another `unit`.

    The usual weight in grams is K L^3 / 100,000, where L is the length in mm and K the setting ingest.condition.
    """
    batch, own, settings = _batch(parsed), parsed.typed["weight_g"].unit, parsed.settings
    usual = settings.condition * col("length_mm") ** 3 / 1e5
    # A field scale says little about a small fish.
    rows = parsed.rows.with_columns(share=parsed.as_typed("weight_g") / usual).filter(
        col("share") > 0, col("length_mm") > 0.15 * settings.max_length_mm, pl.lit(bool(own))
    )
    days = rows.group_by(batch).agg(pl.len(), col("share").median())
    days = days.with_columns(unit=_nearest(col("share"), pl.lit(1.0), WEIGHT_UNITS), all=col("len").sum().over(PLACE))
    days = days.filter(~(col("share") * WEIGHT_UNITS[own or "g"]).is_between(*_WEIGHT_SANE))
    share = col("share").median() * col("unit").replace_strict(WEIGHT_UNITS, return_dtype=pl.Float64).first()
    fish = col("len").sum()
    enough = (fish >= 4 * _FISH_TO_TELL) | ((fish >= _FISH_TO_TELL) & (fish * 5 >= col("all").first()))
    return days.filter((share.is_between(*_WEIGHT_SURE) & enough).over(*PLACE, "unit")).select(*batch, "unit")


def _in_unit(field: str, unit: str, parsed: Parsed) -> pl.Series | None:
    typed = parsed.typed[field]
    if typed.unit in (None, unit):
        return None
    if typed.other_units is None:
        typed.other_units = (_length_units if field == "length_mm" else _weight_units)(parsed)
    batches = typed.other_units.filter(unit=unit)
    if batches.is_empty():
        return None
    batch = _batch(parsed)
    found = parsed.rows.select(batch).join(batches, on=batch, how="left", nulls_equal=True, maintain_order="left")
    return found["unit"].is_not_null() & (parsed.as_typed(field) > 0)


def _convert(field: str, size: float, parsed: Parsed, where: pl.Series) -> None:
    """Read the typed values again, in a unit of this `size`, and judge them again against the limits."""
    settings = parsed.settings
    limits = (settings.min_length_mm, settings.max_length_mm) if field == "length_mm" else (0, settings.max_weight_g)
    for name in filter(parsed.has, [field, "length_upper_mm"] if field == "length_mm" else [field]):
        value = (parsed.as_typed(name) * size).round(6)
        again, possible = (where & value.is_not_null()), value.is_between(*limits)
        was_refused = (col("field") == name) & col("row").is_in(parsed.rows["row"].filter(again).implode())
        refused = parsed.rows.filter(again & ~possible).select(
            "row",
            field=pl.lit(name),
            column=pl.lit(parsed.headers[name]),
            reason=pl.lit(with_remedy("it is impossible in the unit of the rows around it", "Correct it in the file")),
        )
        parsed.faults = pl.concat([parsed.faults.filter(~was_refused), refused])
        parsed.rows = parsed.rows.with_columns(
            pl.when(again).then(pl.when(possible).then(value)).otherwise(name).alias(name)
        )


def _other_unit(what: str, field: str, unit: str, size: float) -> Meaning:
    words = _WORDS.get(unit, unit)
    return Meaning(
        f"some_{what}_in_{unit}",
        _ANY_FISH,
        field,
        partial(_in_unit, field, unit),
        f"has surveys whose {what} are not believable in its unit, and would be in {words}",
        "They are in the header's unit",
        f"The {what} of those surveys are in {words}",
        partial(_convert, field, size),
    )


MEANINGS = (
    *(_other_unit("lengths", "length_mm", unit, size) for unit, size in _LENGTHS.items()),
    *(_other_unit("weights", "weight_g", unit, size) for unit, size in WEIGHT_UNITS.items()),
    Meaning(
        "total_on_each_fish",
        _ANY_FISH,
        "count",
        _total_on_each_fish,
        "repeats one figure down a batch of rows, as a net's or a day's total beside each fish does",
        "It is the number of fish that the row stands for",
        "It is the batch's total, and each row is one fish",
        _one_fish_each,
    ),
    Meaning(
        "total_on_first_fish",
        _ANY_FISH,
        "count",
        _total_on_first_fish,
        "is the number of rows down to the next figure, as a net's or a day's total beside its first fish is",
        "It is the number of fish that the row stands for",
        "It is the batch's total, and each row is one fish",
        _one_fish_each,
    ),
    _marks_counted("recaptures_counted", "mark_found", "recaptures"),
    _marks_counted("marks_counted", "mark_given", "fish marked"),
)
