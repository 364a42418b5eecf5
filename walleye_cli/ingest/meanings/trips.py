"""What else an interview's hours, times and fish may mean."""

import math
from collections.abc import Callable
from dataclasses import replace

import polars as pl

from walleye_cli.ingest.kind import Parsed
from walleye_cli.ingest.kinds import trips
from walleye_cli.ingest.meanings.meaning import Meaning, Test
from walleye_cli.ingest.meanings.shapes import PLACE, same_throughout

col = pl.col
Reread = Callable[[Parsed, pl.Series], None]
# A pattern is asked about when an honest file would show it less often than this.
_CHANCE = 0.004
_ROUNDED_HOURS, _LONG_TRIP_HOURS = 0.55, 12
_PER_HOUR = {"hours": 1, "minutes": 60}
_SIZE = pl.min_horizontal("party_size", "anglers")


def _changed(field: str, to: pl.Expr) -> Reread:
    def reread(parsed: Parsed, where: pl.Series) -> None:
        parsed.rows = parsed.rows.with_columns(pl.when(where).then(to).otherwise(field).alias(field))

    return reread


def _every_row(_: Parsed) -> pl.Expr:
    return pl.lit(True)


def _is_settled(parsed: Parsed, field: str) -> bool:
    """One question about a column is enough. Minutes beside hours are only a part of the trip."""
    asked = any(point.name == parsed.headers[field] for point in parsed.questions)
    return asked or (field == "minutes" and parsed.has("hours"))


def _clock(parsed: Parsed, field: str = "hours") -> pl.Expr:
    """The trip's length by its start and end, in the unit of `field`. Null where that is not known."""
    hours = pl.lit(trips.hours_by_clock(parsed))
    return pl.when(hours.is_between(0, 24, closed="right")).then(hours * _PER_HOUR[field])


# Times that lost their leading zeros


def _short_times(field: str) -> Test:
    """Rows with a time such as 15, among times such as 1915, where a quarter past midnight would fit."""

    def test(parsed: Parsed) -> pl.Expr | None:
        written = [parsed.as_typed(name, text=True) for name in ("start", "end", "time") if parsed.has(name)]
        if parsed.has(f"{field}_minute", f"{field}_ampm"):
            return None
        if not any(text.str.contains(r"^[1-9]\d{2,3}(\.0+)?$").any() for text in written):
            return None
        short = _short_time(parsed, field)
        if field == "time" or not (parsed.has("start") and parsed.has("end")):
            return short > 0
        return (short > 24) | ((short > 0) & _is_a_trip(parsed, field, short / 60))

    return test


def _short_time(parsed: Parsed, field: str) -> pl.Expr:
    return pl.lit(parsed.as_typed(field, text=True).str.extract(r"^([1-5]?\d)(\.0+)?$").cast(pl.Float64))


def _is_a_trip(parsed: Parsed, field: str, time: pl.Expr) -> pl.Expr:
    """Whether the trip has a likely length with this `time` as its start or end."""
    other = "end" if field == "start" else "start"
    times = {field: time, other: pl.coalesce(other, _short_time(parsed, other) / 60)}
    length = (times["end"] - times["start"]) % 24
    return length.is_between(0, _LONG_TRIP_HOURS, closed="right")


def _only_after_midnight(field: str) -> Test:
    """The same rows, if one of them cannot be a whole hour: it is 45, or would make a trip of 20 hours, AM or PM.

    A trip such as 7 to 10 shows that whole hours are written too, so then one row says nothing of the others.
    """

    def test(parsed: Parsed) -> pl.Expr | None:
        if (fits := _short_times(field)(parsed)) is None:
            return None
        no_hour = _short_time(parsed, field) > 24
        if field == "time" or not (parsed.has("start") and parsed.has("end")):
            return fits & (fits & no_hour).any()
        in_the_afternoon = (col(field) < 12) & _is_a_trip(parsed, field, col(field) + 12)
        no_hour |= ~(_is_a_trip(parsed, field, col(field)) | in_the_afternoon).fill_null(True)
        whole_hours = (
            _short_time(parsed, "start").is_between(1, 24) & _short_time(parsed, "end").is_between(1, 24)
        ).any()
        return fits & (no_hour | ((fits & no_hour).any() & ~whole_hours))

    return test


def _after_midnight(field: str) -> list[Meaning]:
    def reread(parsed: Parsed, where: pl.Series) -> None:
        _changed(field, _short_time(parsed, field) / 60)(parsed, where)
        mended = (col("field") == field) & col("row").is_in(parsed.rows["row"].filter(where).implode())
        parsed.faults = parsed.faults.filter(~mended)

    def in_doubt(parsed: Parsed) -> pl.Expr | None:
        fits = _short_times(field)(parsed)
        return None if fits is None or parsed.has("hours", "minutes") else fits & (col(field) >= 1)

    sure = Meaning(
        "clock_without_leading_zeros",
        "creel_interviews creel_counts light_readings",
        field,
        _only_after_midnight(field),
        "has times of one or two digits among times such as 1915",
        "15 is 3 PM",
        "15 is 00:15",
        reread,
        certain=True,
    )
    return [sure] if field == "time" else [sure, replace(sure, holds=in_doubt, certain=False)]


# Hours and minutes with a point between them


def _as_minutes(field: str) -> pl.Expr:
    return col(field).floor() + (col(field) % 1 * 100).round() / 60


def _could_be_minutes(field: str) -> pl.Expr:
    hundredths = (col(field) % 1 * 100).round(6)
    return (hundredths < 60) & (hundredths % 1 == 0)


def _dot_minutes(field: str, by_season: bool) -> Test:
    """No fraction is over .59, among more different values than decimal hours would allow.

    chance = product, over the different values, of the chance that decimal hours end as that one does
    """

    def test(parsed: Parsed) -> pl.Expr | None:
        if _is_settled(parsed, field) or (field == "hours" and parsed.has("minutes")):
            return None
        value, ending = col(field), (col(field) % 1 * 100).round()
        tells = value.is_first_distinct() & ~ending.is_in([0.0, 25.0, 50.0])
        each = (
            pl.when(ending.is_in([0.0, 15.0, 30.0, 45.0]).all())
            .then(pl.when(ending == 30).then(1 / 9).otherwise(0.03))
            .when((ending % 5 == 0).all() & (ending % 10 == 5).filter(tells).any())
            .then(0.2)
            # Day lengths creep, so those within one hour are not separate evidence.
            .when(value.floor().drop_nulls().n_unique() > 1)
            .then(0.6)
            .otherwise(1.0)
        )
        tried = parsed.rows.select(PLACE).n_unique() if by_season else 1
        shown = pl.when(tells).then(each.log()).sum() < math.log(_CHANCE / max(tried, 1))
        rows = parsed.rows
        if field == "hours":
            rows = rows.with_columns(clock=_clock(parsed))
            nearer = (value - col("clock")).abs() - (_as_minutes(field) - col("clock")).abs()
            exact = ((_as_minutes(field) - col("clock")).abs() < 0.01) & (nearer > 0.05)
            against = (nearer < -0.05) & ((value - col("clock")).abs() < 0.02)
            shown = (shown | (value.filter(exact).n_unique() > 1)) & (against.sum() <= exact.sum())
        holds = _could_be_minutes(field).all() & shown
        return pl.lit(rows.with_columns(at=holds.over(PLACE) if by_season else holds)["at"]) & value.is_not_null()

    return test


def _hours_and_minutes(field: str, kinds: str) -> list[Meaning]:
    whole_file = Meaning(
        f"{field}_dot_minutes",
        kinds,
        field,
        _dot_minutes(field, by_season=False),
        "never has a fraction over .59, as if it were hours and minutes",
        "1.30 is 1.3 hours",
        "1.30 is 1 hour and 30 minutes",
        _changed(field, _as_minutes(field)),
        possible=lambda _: _could_be_minutes(field),
    )
    some_seasons = _dot_minutes(field, by_season=True)

    def in_a_mixed_file(parsed: Parsed) -> pl.Expr | pl.Series | None:
        is_mixed = not parsed.rows.select(_could_be_minutes(field).all()).item()
        return some_seasons(parsed) if is_mixed and whole_file.name not in parsed.rule.meanings else None

    other = f"{whole_file.other}, in the seasons that have no fraction over .59"
    name = f"{whole_file.name}_by_season"
    return [whole_file, replace(whole_file, name=name, holds=in_a_mixed_file, other=other, possible=None)]


# Hours against the clock and the size of the party


def _party_or_clock(parsed: Parsed, field: str) -> tuple[pl.Expr, pl.Expr]:
    """The rows whose time fished is the clock's times the party, and those where it is the clock's. None is both."""
    given, clock, slack = col(field), _clock(parsed, field), _ROUNDED_HOURS * _PER_HOUR[field]
    from_party, from_clock = (given / _SIZE - clock).abs(), (given - clock).abs()
    return (from_party <= slack) & (from_clock > slack), (_SIZE > 1) & (from_clock <= slack) & (from_party > slack)


def _whole_party(field: str) -> Test:
    """Most of a season's parties have the clock's time for each angler or, with no clock, a multiple of their size.

    chance of the multiples = product, over the different trips, of 1 / anglers
    """

    def test(parsed: Parsed) -> pl.Expr | None:
        if _is_settled(parsed, field):
            return None
        if parsed.rows.select(_clock(parsed).count()).item():
            party, single = _party_or_clock(parsed, field)
            rows = parsed.rows.with_columns(party=party, single=single)
            most = (col("party").sum() >= 2) & (col("party").sum() > col("single").sum())
            return pl.lit(rows.select(col("party") & most.over(PLACE)).to_series())
        minutes = (col(field) * 60 / _PER_HOUR[field]).round().cast(pl.Int64)
        seen = parsed.rows.select(minutes=minutes, size=_SIZE.cast(pl.Int64)).drop_nulls().unique()
        seen = seen.filter(col("minutes") > 0, col("size") > 0)
        step = math.gcd(*seen["minutes"])
        if seen.is_empty() or (seen["minutes"] % (seen["size"] * step)).sum():
            return None
        return (_SIZE > 1) & (-seen["size"].log().sum() < math.log(_CHANCE / 10))

    return test


def _hours_of_whole_party(field: str) -> Meaning:
    return Meaning(
        "hours_of_whole_party",
        "creel_interviews",
        field,
        _whole_party(field),
        "is the length of a trip times the number of anglers",
        "It is how long each angler fished",
        "It is the time of the whole party, added up",
        _changed(field, col(field) / _SIZE),
        possible=lambda parsed: (
            ~_party_or_clock(parsed, field)[1].fill_null(False) & (field == "hours" or not parsed.has("hours"))
        ),
    )


def _against_clock(field: str) -> Meaning:
    def holds(parsed: Parsed) -> pl.Expr | None:
        """A fifth of a season's trips are longer than the clock allows, or most are far shorter."""
        if _is_settled(parsed, field) or (parsed.has("hours") and parsed.has("minutes")):
            return None
        rows = parsed.rows.with_columns(clock=_clock(parsed, field), off=trips.hours_off(parsed) * _PER_HOUR[field])
        slack = _ROUNDED_HOURS * _PER_HOUR[field]
        over, short = col(field) > col("clock") + col("off") + slack, col(field) < 0.75 * col("clock") - slack
        often = (over & (over.mean() > 0.2) & (over.sum() > 2)) | (short & (short.mean() > 0.5) & (short.sum() > 2))
        return pl.lit(rows.select(often.over(PLACE)).to_series())

    def reread(parsed: Parsed, where: pl.Series) -> None:
        _changed(field, pl.coalesce(_clock(parsed, field), field))(parsed, where)

    return Meaning(
        "hours_by_the_clock",
        "creel_interviews",
        field,
        holds,
        "often disagrees with the trip's start and end",
        "It is the time fished",
        "The start and end give the time fished",
        reread,
        possible=_every_row,
    )


_PART_OF_DAY = Meaning(
    "hours_as_part_of_day",
    "creel_interviews",
    "hours",
    lambda parsed: (
        None
        if _is_settled(parsed, "hours")
        else (col("hours") < 0.75).all() & (col("hours").drop_nulls().n_unique() >= 4) & (col("hours").median() < 0.3)
    ),
    "is always well under 1, as a spreadsheet's times are when they lose their format",
    "It is in hours",
    "It is a part of a day, so 0.125 is 3 hours",
    _changed("hours", (col("hours") * 1440).round() / 60),
    possible=lambda _: col("hours") <= 1,
)


# The fish


def _how_many(parsed: Parsed) -> str | None:
    return next((name for name in ("count", "caught") if parsed.has(name)), None)


def _tick(parsed: Parsed, field: str) -> pl.Expr:
    """True for yes or 1, and false for no or 0."""
    ticks = dict.fromkeys(["y", "yes", "t", "true"], True) | dict.fromkeys(["n", "no", "f", "false"], False)
    in_words = (
        parsed.as_typed(field, text=True)
        .str.to_lowercase()
        .replace_strict(ticks, default=None, return_dtype=pl.Boolean)
    )
    return pl.coalesce(pl.lit(in_words), pl.when(col(field).is_in([0, 1])).then(col(field) == 1))


def _kept_is_yes_or_no(field: str) -> list[Meaning]:
    def possible(parsed: Parsed) -> pl.Expr | None:
        rival = parsed.has("fate") or (parsed.has("kept") and parsed.has("harvested"))
        return None if rival or not _how_many(parsed) else _tick(parsed, field).is_not_null() | col(field).is_null()

    def in_words(parsed: Parsed) -> pl.Expr | None:
        ticks = possible(parsed)
        return None if ticks is None else col(field).is_null().all() & _tick(parsed, field).any() & ticks

    def in_numbers(parsed: Parsed) -> pl.Expr | None:
        """Of parties that catch several fish and keep any, about 7 in 10 keep just one. A `count` has no other use."""
        if (ticks := possible(parsed)) is None:
            return None
        several = (col(field) == 1) & (col(str(_how_many(parsed))) > 1)
        return several & ticks.all() & (several.sum() >= (1 if parsed.has("count") else math.log(_CHANCE, 0.7)))

    def reread(parsed: Parsed, where: pl.Series) -> None:
        """The column becomes the `fate` of the row's `count`."""
        number, tick = str(_how_many(parsed)), _tick(parsed, field)
        fate = pl.when(tick).then(pl.lit("kept")).when(~tick | (col(number) == 0)).then(pl.lit("released"))
        known = pl.lit(where) & fate.is_not_null() & col(number).is_not_null()
        parsed.rows = parsed.rows.with_columns(known=known, fate=pl.when(known).then(fate))
        mended = parsed.rows.filter("known")["row"].implode()
        parsed.faults = parsed.faults.filter(~((col("field") == field) & col("row").is_in(mended)))
        parsed.rows = parsed.rows.with_columns(
            # With no number beside it, a yes is an unknown number of fish, and a no is none.
            pl.when(~col("known")).then(pl.when(~tick).then(0).when(tick.is_null()).then(field)).alias(field),
            count=col(number).cast(pl.Int64),
            caught=pl.when(number != "caught").then("caught"),
        ).drop("known")
        if field == "harvested":
            parsed.rows = parsed.rows.with_columns(kept=col(field).cast(pl.Int64))
        parsed.headers["fate"], parsed.headers["count"] = parsed.headers.pop(field), parsed.headers.pop(number)

    asked = Meaning(
        "kept_is_yes_or_no",
        "creel_interviews",
        field,
        in_numbers,
        "is only ever 1 or 0, beside larger numbers of fish",
        "It is the number of fish kept",
        "It says whether the row's fish were kept",
        reread,
        possible=possible,
    )
    # Beside the fish caught, a yes may mean that only some were kept.
    beside_count = replace(asked, holds=lambda parsed: in_words(parsed) if parsed.has("count") else None, certain=True)
    beside_caught = replace(asked, holds=in_words, seen="says yes or no, beside a number of fish")
    return [beside_count, beside_caught, asked]


def _party(parsed: Parsed) -> list[str | pl.Expr]:
    """What the rows of one party's anglers share, for one species and fate. Needs the column `nth`."""
    trip = ["interview", "clerk"] if parsed.has("interview") else ["party_size", "hours", "start", "end", "time", "nth"]
    return ["wbic", "name", "date", *trip, "species", "fate"]


def _by_party(parsed: Parsed, value: Callable[[list[str | pl.Expr]], pl.Expr]) -> pl.Series:
    # The second row for one angler's number is another party's.
    rows = parsed.rows.with_columns(nth=0)
    rows = rows.with_columns(nth=pl.int_range(pl.len()).over(*_party(parsed), "angler_no"))
    return rows.with_columns(value=value(_party(parsed)))["value"]


def _party_catch_on_each_angler(field: str) -> Meaning:
    def possible(parsed: Parsed) -> pl.Series | None:
        return _by_party(parsed, lambda party: same_throughout(field, party, rows=1))

    def holds(parsed: Parsed) -> pl.Series | None:
        """No two anglers of a party differ. One has the same catch as the next at most 4 times in 10."""
        if not parsed.has("angler_no") or parsed.has("fish_id", "length_mm"):
            return None

        def repeats(party: list[str | pl.Expr]) -> pl.Expr:
            again = (col(field) > 0) & col("angler_no").is_first_distinct().over(party)
            again &= (col("row") != col("row").min()).over(party)
            agree = (col(field).drop_nulls().n_unique() <= 1).over(party).all()
            return again & agree & (again.sum() >= math.log(_CHANCE, 0.4) - 0.5)

        return _by_party(parsed, repeats)

    def reread(parsed: Parsed, where: pl.Series) -> None:
        later = _by_party(parsed, lambda party: (col("row") != col("row").min()).over(party))
        _changed(field, pl.lit(0))(parsed, where & later)
        if field in ("kept", "harvested"):
            return
        # Each angler's own fish kept cannot be judged against a catch that is now on the first row alone.
        kept = _by_party(parsed, lambda party: col("kept").sum().over(party))
        _changed("kept", pl.when(later).then(0).otherwise(kept))(parsed, where & parsed.rows["kept"].is_not_null())

    return Meaning(
        f"party_{'catch' if field == 'kept' else field}_on_each_angler",
        "creel_interviews",
        field,
        holds,
        "is the same for every angler of a party",
        "It is each angler's own fish, which add",
        "It is the party's total, repeated on each angler",
        reread,
        possible=possible,
    )


MEANINGS = (
    *(meaning for field in ("start", "end", "time") for meaning in _after_midnight(field)),
    *_hours_and_minutes("hours", "creel_interviews"),
    *_hours_and_minutes("party_hours", "creel_interviews"),
    *_hours_and_minutes("not_fishing_hours", "creel_interviews"),
    *_hours_and_minutes("day_hours", "creel_counts"),
    _PART_OF_DAY,
    *map(_hours_of_whole_party, _PER_HOUR),
    *map(_against_clock, _PER_HOUR),
    *_kept_is_yes_or_no("kept"),
    *_kept_is_yes_or_no("harvested"),
    *map(_party_catch_on_each_angler, ("kept", "harvested", "caught", "fish_released", "count")),
)
