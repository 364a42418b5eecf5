"""Angler harvest from a stratified roving-access creel (Rasmussen et al. 1998; Hansen et al. 2000)."""

import calendar
import datetime
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import polars as pl

from walleye_cli.methods.frames import joined, say, totals
from walleye_cli.schema import LAKE_YEAR

col = pl.col
STRATUM = (*LAKE_YEAR, "month", "day_type")
_MONTH_NAMES = dict(enumerate("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(), 1))  # noqa: SIM905


@dataclass(frozen=True)
class Season:
    opening_month: int = 5
    closing_month: int = 3
    closing_day: int = 1
    unsurveyed_months: Sequence[int] = (11,)
    required_months: Sequence[int] = (5, 6, 7, 8, 9, 10)
    winter_months: Sequence[int] = (12, 1, 2)

    def days(self, years: Collection[int], holidays: Collection[datetime.date]) -> pl.DataFrame:
        """Every surveyed day of these seasons, with its stratum. Holidays are weekends."""
        rows = []
        for year in years:
            day = datetime.date(year, self.opening_month, 1)
            day += datetime.timedelta((calendar.SATURDAY - day.weekday()) % 7)
            while (day.year, day.month, day.day) <= (year + 1, self.closing_month, self.closing_day):
                weekend = day.weekday() >= calendar.SATURDAY or day in holidays
                if day.month not in self.unsurveyed_months:
                    rows.append((year, day, day.month, "weekend" if weekend else "weekday"))
                day += datetime.timedelta(1)
        schema = {"year": pl.Int64, "date": pl.Date, "month": pl.Int64, "day_type": pl.String}
        return pl.DataFrame(rows, schema=schema, orient="row")


def effort(counts: pl.DataFrame, days: pl.DataFrame) -> pl.DataFrame:
    """Angler-hours in every stratum of each surveyed season; null where no day was sampled."""
    daily = totals(
        counts.join(days, on=["year", "date"]),
        [*STRATUM, "date"],
        anglers=col("anglers"),
        day_hours=col("day_hours"),
        rows=pl.repeat(1, pl.len()),
        # Rows of one moment, such as boat and shore, are parts of one count.
        counts=col("time").is_null() | pl.struct("wbic", "date", "time").is_first_distinct(),
    ).with_columns(hours=col("anglers") / col("counts") * col("day_hours") / col("rows"))
    strata = totals(daily, STRATUM, d=pl.repeat(1, pl.len()), total=col("hours"), squares=col("hours") ** 2)
    d, mean = col("d"), col("total") / col("d")
    strata = strata.with_columns(s2=pl.when(d > 1).then(((col("squares") - d * mean**2) / (d - 1)).clip(0)))
    # A stratum with one day borrows the squared CV of daily effort, pooled over the season's others.
    pooled = totals(
        strata.filter((d > 1) & (mean > 0)), LAKE_YEAR, weighted=(d - 1) * col("s2") / mean**2, freedom=d - 1
    )
    in_season = days.group_by("year", "month", "day_type").len("days")
    every = counts.select(LAKE_YEAR).unique().join(in_season, on="year")
    every = every.join(strata, on=STRATUM, how="left").join(pooled, on=LAKE_YEAR, how="left")
    s2 = pl.coalesce("s2", mean**2 * col("weighted") / col("freedom"))
    return every.select(
        *STRATUM,
        "days",
        days_sampled=d.fill_null(0),
        effort_hours=col("days") * mean,
        effort_variance=col("days").cast(pl.Float64) ** 2 * s2 / d,
    )


def ratio_of_sums(rows: pl.DataFrame, by: Sequence[str], fish: pl.Expr, hours: pl.Expr) -> pl.DataFrame:
    """Fish over hours. Its variance is `scatter` over `divisor`, and one trip has no scatter."""
    sums = totals(rows, by, n=pl.repeat(1, pl.len()), f=fish, h=hours, ff=fish**2, fh=fish * hours, hh=hours**2)
    n, rate = col("n"), col("f") / col("h")
    scatter = pl.when(n > 1).then(((col("ff") - 2 * rate * col("fh") + rate**2 * col("hh")) / (n - 1)).clip(0))
    return sums.select(*by, trips=n, hours="h", rate=rate, scatter=scatter, divisor=n * (col("h") / n) ** 2)


def rates(interviews: pl.DataFrame, days: pl.DataFrame, strata: pl.DataFrame, catch: str) -> pl.DataFrame:
    """Add fish per angler-hour over completed trips, as a ratio of sums, with its variance.

    A stratum with no trips borrows the month's other day type, else the season.
    """
    trips = interviews.filter("complete").join(days, on=["year", "date"])
    levels = {"own": STRATUM, "month": STRATUM[:-1], "season": LAKE_YEAR}
    for level, by in levels.items():
        found = ratio_of_sums(trips, by, col(catch), col("party_size") * col("hours"))
        named = found.select(*by, pl.exclude(by).name.prefix(f"{level}_"))
        strata = strata.join(named, on=by, how="left")

    def nearest(name: str) -> pl.Expr:
        return pl.coalesce(f"{level}_{name}" for level in levels)

    # One trip has no scatter of its own, so it borrows the season's.
    spread = pl.coalesce(pl.when(nearest("trips") > 1).then(nearest("scatter")), "season_scatter")
    return strata.with_columns(
        trips=col("own_trips").fill_null(0),
        rate=nearest("rate"),
        rate_variance=spread / nearest("divisor"),
        rate_from=pl.coalesce(say(col(f"{level}_trips").is_not_null(), level) for level in levels),
        one_trip=nearest("trips") == 1,
    )


def harvest_by_stratum(counts: pl.DataFrame, interviews: pl.DataFrame, days: pl.DataFrame) -> pl.DataFrame:
    """Effort times rate, with Goodman's (1960) variance of a product."""
    strata = rates(interviews, days, effort(counts, days), "kept")
    E, R, var_E, var_R = col("effort_hours"), col("rate"), col("effort_variance"), col("rate_variance")
    no_anglers = (E == 0) & col("season_rate").is_not_null()
    return strata.with_columns(
        harvested=E * R,
        variance=pl.when(no_anglers).then(0.0).otherwise((E**2 * var_R + R**2 * var_E - var_E * var_R).clip(0)),
    )


def computed_totals(
    strata: pl.DataFrame, counts: pl.DataFrame, interviews: pl.DataFrame, days: pl.DataFrame, season: Season
) -> pl.DataFrame:
    fished = col("effort_hours") > 0
    cautions = strata.group_by(LAKE_YEAR).agg(
        borrowed=(fished & (col("rate_from") != "own")).sum(),
        thin=(fished & ((col("days_sampled") == 1) | col("one_trip"))).sum(),
    )
    records = pl.concat(frame.select(*LAKE_YEAR, "date") for frame in (counts, interviews))
    outside = records.join(days, on=["year", "date"], how="anti").group_by(LAKE_YEAR).len("outside")
    unsure = interviews.filter(col("complete").is_null()).group_by(LAKE_YEAR).len("unsure")
    parted = counts.drop_nulls("time").filter(pl.struct("wbic", "date", "time").is_duplicated())
    seasons = records.select(LAKE_YEAR).unique()
    for part in (_season_totals(strata, season), cautions, outside, unsure, parted.group_by(LAKE_YEAR).len("parted")):
        seasons = seasons.join(part, on=LAKE_YEAR, how="left")
    counted = strata.filter(col("days_sampled") > 0).select(LAKE_YEAR).unique().with_columns(counted=True)
    return seasons.join(counted, on=LAKE_YEAR, how="left").with_columns(
        flags=joined(
            "flags",
            say(col("borrowed") > 0, "creel strata without interviews borrow a harvest rate ({})", "borrowed"),
            say(col("thin") > 0, "creel strata with one day or one trip borrow a variance ({})", "thin"),
            say(col("outside") > 0, "creel records outside the surveyed season were not used ({})", "outside"),
            say(col("parted") > 0, "angler counts with the same date and time were added ({} rows)", "parted"),
            say(col("unsure") > 0, "interviews not marked complete or incomplete were not used ({})", "unsure"),
        ),
        reason=pl.coalesce(
            say(col("counted").is_null(), "the creel has no angler counts in season"),
            say(col("harvested").is_null(), "the creel has no completed trips in season"),
        ),
    )


def supplied_totals(rows: pl.DataFrame, season: Season) -> pl.DataFrame:
    """Supplied angling rows add up, whatever their month."""
    known = rows.filter(col("harvested").is_not_null())
    month_split = col("day_type").is_not_null().any().over(*LAKE_YEAR, "month")
    beside = (
        known.filter(col("day_type").is_null() & col("date").is_null() & month_split).group_by(LAKE_YEAR).len("beside")
    )
    shared = known.group_by(*STRATUM, "date").agg(pl.len(), surveys=col("survey").n_unique())
    twice = pl.when(col("date").is_null()).then(col("len") > 1).otherwise(col("surveys") > 1)
    undated = col("month").is_null()
    cautions = shared.group_by(LAKE_YEAR).agg(
        shared=(twice & ~undated).sum(), added=(twice & undated).any(), mixed=undated.any() & ~undated.all()
    )
    variance = pl.coalesce(col("se") ** 2, pl.when(col("harvested") == 0).then(0.0))
    seasons = _season_totals(rows.with_columns(variance=variance), season)
    return (
        seasons.join(cautions, on=LAKE_YEAR, how="left")
        .join(beside, on=LAKE_YEAR, how="left")
        .with_columns(
            flags=joined(
                "flags",
                say(col("shared") > 0, "two creel surveys share a stratum, and were added ({})", "shared"),
                say(col("added"), "several angling totals without a month were added, and may overlap"),
                say(col("beside") > 0, "a month's total was added to that month's strata, and may repeat them"),
                say(col("mixed"), "an angling total without a month was added to monthly ones"),
            ),
            reason=say(col("harvested").is_null(), "every stratum of the creel is blank"),
        )
    )


def _season_totals(strata: pl.DataFrame, season: Season) -> pl.DataFrame:
    """Sum strata, and say which parts of the season are not in the sum."""
    known = col("harvested").is_not_null()
    sums = totals(
        strata,
        LAKE_YEAR,
        harvested=col("harvested"),
        variance=col("variance"),
        known=known,
        no_variance=known & col("variance").is_null(),
    )
    expected = col("month").is_in([*season.required_months, *season.winter_months])
    day_types = col("day_type").drop_nulls().n_unique().over(*LAKE_YEAR, "month")
    lone_day_type = (day_types == 1) & col("day_type").is_not_null() & expected
    month_known = known.any().over(*LAKE_YEAR, "month")
    gaps = strata.with_columns(
        blank=(~known & (month_known | col("month").is_null()) & expected.fill_null(True)) | (lone_day_type & known)
    )
    gaps = gaps.group_by(LAKE_YEAR).agg(
        col("blank").sum(),
        months=col("month").filter(known).drop_nulls(),
        day_types=col("day_type").filter(known & col("month").is_in(list(season.required_months))).unique(),
        by_month=col("month").filter(known).is_not_null().all(),
    )

    def lacking(months: Sequence[int]) -> pl.Expr:
        names = [say(~col("months").list.contains(month), _MONTH_NAMES[month]) for month in months]
        text = pl.concat_str([pl.lit(None, dtype=pl.String), *names], separator=", ", ignore_nulls=True)
        return pl.when(col("by_month") & (col("known") > 0) & (text != "")).then(text)

    summer, winter = lacking(season.required_months), lacking(season.winter_months)
    only = pl.when(col("day_types").list.len() == 1).then(col("day_types").list.first())
    summer = pl.coalesce(summer, only.replace_strict({"weekday": "weekends", "weekend": "weekdays"}, default=None))
    any_known = col("known") > 0
    return sums.join(gaps, on=LAKE_YEAR).select(
        *LAKE_YEAR,
        harvested=pl.when(any_known).then("harvested"),
        harvested_se=pl.when(any_known & (col("no_variance") == 0)).then(col("variance").sqrt()),
        months_lacking=summer,
        flags=joined(
            say(winter.is_not_null(), "the creel has no winter harvest for {}", winter),
            say(any_known & (col("blank") > 0), "blank creel strata add no harvest ({})", "blank"),
        ),
    )
