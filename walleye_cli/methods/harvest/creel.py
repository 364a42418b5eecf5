"""Angler harvest from a stratified roving-access creel (Rasmussen et al. 1998; Hansen et al. 2000).

A stratum is the weekdays, or the weekends and holidays, of one month. In each:

    e = mean count of anglers * hours in the day       angler-hours on one sampled day
    E = D * mean(e),   var(E) = D^2 var(e) / d         angler-hours, from d sampled days out of D
    R = sum(f) / sum(h)                                fish per angler-hour, from n completed trips
    var(R) = sum((f - R h)^2) / (n - 1) / (n mean(h)^2)
    H = E R,   var(H) = E^2 var(R) + R^2 var(E) - var(E) var(R)        fish harvested (Goodman 1960)

f is the fish that a party kept, and h its anglers times its hours. The strata's harvests add, as do their variances.

An example. June has D = 20 weekdays of 16 hours. The clerk counted 2 and 4 anglers on one of them, and 5 on another.
Three parties had finished, with f = 3, 0 and 1 fish in h = 12, 4 and 4 angler-hours.

    e      = 3 x 16 = 48, and 5 x 16 = 80                     mean(e) = 64, var(e) = 16^2 + 16^2 = 512
    E      = 20 x 64 = 1,280                                  var(E) = 20^2 x 512 / 2 = 102,400
    R      = 4 / 20 = 0.2                                     f - R h = 0.6, -0.8 and 0.2
    var(R) = (0.36 + 0.64 + 0.04) / 2 / (3 x (20 / 3)^2) = 0.0039
    H      = 1,280 x 0.2 = 256 fish
    var(H) = 1,280^2 x 0.0039 + 0.2^2 x 102,400 - 102,400 x 0.0039 = 6,389.76 + 4,096 - 399.36 = 10,086.4

Here the weekdays are numbered 1 to 20, and the counts and interviews name no time, section, kind of angler or shift.

>>> june = {"wbic": 1, "year": 2016, "day_type": "weekday"}
>>> days = pl.DataFrame({**june, "month": 6, "date": range(1, 21)})
>>> blank = [pl.lit(None, pl.String).alias(name) for name in ("time", *PARTS)]
>>> counts = pl.DataFrame({**june, "date": [1, 1, 2], "anglers": [2, 4, 5], "day_hours": 16}).with_columns(blank)
>>> trips = {"date": [1, 1, 2], "party_size": [3, 1, 2], "hours": [4, 4, 2], "kept": [3, 0, 1], "complete": True}
>>> interviews = pl.DataFrame({**june, **trips}).with_columns(blank)
>>> stratum = harvest_by_stratum(counts, interviews, days)
>>> for name in ("effort_hours", "effort_variance", "rate", "rate_variance", "harvested", "variance"):
...     print(name, round(stratum[name].item(), 4))
effort_hours 1280.0
effort_variance 102400.0
rate 0.2
rate_variance 0.0039
harvested 256.0
variance 10086.4
"""

from collections.abc import Sequence

import polars as pl

from walleye_cli.methods.harvest import blank_strata
from walleye_cli.methods.harvest.creel_days import DAY, Season
from walleye_cli.methods.stats.frames import joined, say, totals
from walleye_cli.reasons import harvest as why
from walleye_cli.schema import LAKE_YEAR

col = pl.col
STRATUM = (*LAKE_YEAR, "month", "day_type")
PARTS, WHOLE = ("section", "angler_type", "shift"), ""
_MONTH_NAMES = dict(enumerate("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(), 1))  # noqa: SIM905


def daily_effort(counts: pl.DataFrame, days: pl.DataFrame) -> pl.DataFrame:
    """Angler-hours of each part (section, kind of angler and shift) on each sampled day.

    A part that was not counted on a day gets its mean in the stratum, and is not `seen`.
    """
    whole = [col(name).fill_null(WHOLE) for name in PARTS]
    daily = totals(
        counts.drop("day_type").join(days, on=DAY).drop_nulls(["anglers", "day_hours"]).with_columns(whole),
        [*STRATUM, "date", *PARTS],
        anglers=col("anglers"),
        day_hours=col("day_hours"),
        rows=pl.repeat(1, pl.len()),
        # Rows of one moment that nothing tells apart are parts of one count.
        counts=col("time").is_null() | pl.struct("wbic", "date", "time", *PARTS).is_first_distinct(),
    ).select(*STRATUM, "date", *PARTS, hours=col("anglers") / col("counts") * col("day_hours") / col("rows"))
    usual = totals(daily, [*STRATUM, *PARTS], hours=col("hours"), d=pl.repeat(1, pl.len()))
    # A count of the whole lake covers its sections, and one of the whole day its shifts.
    finest = [(col(name) != WHOLE) | (col(name) == WHOLE).all().over(STRATUM) for name in PARTS]
    usual = usual.filter(finest).select(*STRATUM, *PARTS, hours=col("hours") / col("d"))
    covers = pl.all_horizontal(
        col(f"{name}_right").is_in([WHOLE]) | (col(f"{name}_right") == col(name)) for name in PARTS
    )
    pairs = usual.join(daily.drop("hours"), on=STRATUM)
    unseen = pairs.filter(~covers.any().over(*STRATUM, "date", *PARTS)).select(daily.columns).unique()
    return pl.concat([daily.with_columns(seen=True), unseen.with_columns(seen=False)])


def effort(counts: pl.DataFrame, days: pl.DataFrame) -> pl.DataFrame:
    """Angler-hours in every stratum of each surveyed season; null where no day was sampled."""
    one = pl.repeat(1, pl.len())
    parts = daily_effort(counts, days)
    daily = totals(parts, [*STRATUM, "date"], hours=col("hours"), parts=one, seen=col("seen"))
    strata = totals(
        daily, STRATUM, d=one, total=col("hours"), squares=col("hours") ** 2, parts=col("parts"), seen=col("seen")
    )
    d, mean = col("d"), col("total") / col("d")
    # With one of k shifts worked each day, k means were fitted to the d days.
    means_fitted = (col("parts") // col("seen")).cast(pl.Int64)
    freedom = d - means_fitted
    daily_variance = ((col("squares") - d * mean**2) / freedom).clip(0)
    strata = strata.with_columns(s2=pl.when(freedom > 0).then(daily_variance))
    # A stratum with no day to spare borrows the squared CV of daily effort, pooled over the season's others.
    pooled = totals(
        strata.filter((freedom > 0) & (mean > 0)), LAKE_YEAR, weighted=freedom * col("s2") / mean**2, freedom=freedom
    )
    every = days.group_by(STRATUM).len("days").join(counts, on=LAKE_YEAR, how="semi")
    every = every.join(strata, on=STRATUM, how="left").join(pooled, on=LAKE_YEAR, how="left")
    every = every.join(_unevenness(parts), on=STRATUM, how="left")
    borrowed_s2 = mean**2 * col("weighted") / col("freedom")
    # Parts that were filled in with their mean add neither scatter nor sample size.
    filled_in = (col("parts") / col("seen")) ** 2
    s2 = pl.coalesce("s2", borrowed_s2) * filled_in * col("unevenness").fill_null(1)
    return every.select(
        *STRATUM,
        "days",
        days_sampled=d.fill_null(0),
        too_few_days=freedom <= 0,
        effort_hours=col("days") * mean,
        effort_variance=col("days").cast(pl.Float64) ** 2 * s2 / d,
    )


def _unevenness(parts: pl.DataFrame) -> pl.DataFrame:
    """For strata with one of k shifts worked each day, how far unequal numbers of days raise the variance.

    A shift's mean over its d_s days has the variance s^2 / d_s, and these add. With d days shared equally the sum of
    1 / d_s would be k^2 / d, so the factor is sum(1 / d_s) d / k^2.
    """
    worked = parts.filter("seen").select(*STRATUM, "date", "shift").unique()
    one_a_day = (pl.len() == col("date").n_unique()) & (col("shift") != WHOLE).all()
    shifts = worked.filter(one_a_day.over(STRATUM)).group_by(*STRATUM, "shift").len("d_s")
    sums = totals(shifts, STRATUM, inverses=1 / col("d_s"), d=col("d_s"), k=pl.repeat(1, pl.len()))
    return sums.select(*STRATUM, unevenness=col("inverses") * col("d") / col("k") ** 2)


def ratio_of_sums(rows: pl.DataFrame, by: Sequence[str], fish: pl.Expr, hours: pl.Expr) -> pl.DataFrame:
    """The `rate` R of each group of trips. var(R) is `scatter` over `divisor`; one trip has no scatter."""
    sums = totals(rows, by, n=pl.repeat(1, pl.len()), f=fish, h=hours, ff=fish**2, fh=fish * hours, hh=hours**2)
    n, rate = col("n"), col("f") / col("h")
    residual_squares = col("ff") - 2 * rate * col("fh") + rate**2 * col("hh")
    scatter = pl.when(n > 1).then((residual_squares / (n - 1)).clip(0))
    mean_hours = col("h") / n
    return sums.select(*by, trips=n, hours="h", rate=rate, scatter=scatter, divisor=n * mean_hours**2)


def rates(
    interviews: pl.DataFrame, days: pl.DataFrame, strata: pl.DataFrame, catch: str, within: Sequence[str] = ()
) -> pl.DataFrame:
    """Add fish per angler-hour over completed trips, as a ratio of sums, with its variance.

    A stratum with no trips borrows the month's other day type, else the season.
    """
    trips = interviews.filter("complete").drop("day_type").join(days, on=DAY)
    levels = {"own": STRATUM, "month": STRATUM[:-1], "season": LAKE_YEAR}
    for level, stratum in levels.items():
        by = [*stratum, *within]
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


def _with_rates_by_part(
    strata: pl.DataFrame, counts: pl.DataFrame, interviews: pl.DataFrame, days: pl.DataFrame
) -> pl.DataFrame:
    """Where counts and interviews both name sections or kinds of angler, weight each one's rate by its effort.

    One that no interview names takes the rate of all trips.
    """
    names = PARTS[:2]
    if not any(interviews[name].count() and counts[name].count() for name in names):
        return strata.with_columns(pooled=False)
    parts = daily_effort(counts, days)
    for name in names:
        in_both = interviews.select(*LAKE_YEAR, name).join(parts, on=[*LAKE_YEAR, name], how="semi")
        in_both = in_both.select(LAKE_YEAR).unique().with_columns(in_both=True)
        parts, interviews = (
            frame.join(in_both, on=LAKE_YEAR, how="left")
            .with_columns(pl.when("in_both").then(name).otherwise(pl.lit(WHOLE)).alias(name))
            .drop("in_both")
            for frame in (parts, interviews)
        )
    parts = rates(interviews, days, totals(parts, [*STRATUM, *names], effort=col("hours")), "kept", names)
    parts = parts.join(strata.select(*STRATUM, "rate", "rate_variance"), on=STRATUM, suffix="_all")
    rate, variance = (pl.coalesce(name, f"{name}_all") for name in ("rate", "rate_variance"))
    sums = totals(
        parts,
        STRATUM,
        effort=col("effort"),
        kept=col("effort") * rate,
        variance=col("effort") ** 2 * variance,
        borrowed=(col("effort") > 0) & (col("rate_from") != "own").fill_null(True),
    )
    weighted = (col("effort") > 0) & col("rate").is_not_null()
    return strata.join(sums, on=STRATUM, how="left").with_columns(
        rate=pl.when(weighted).then(col("kept") / col("effort")).otherwise("rate"),
        rate_variance=pl.when(weighted & col("rate_variance").is_not_null())
        .then(col("variance") / col("effort") ** 2)
        .otherwise("rate_variance"),
        pooled=col("borrowed") > 0,
    )


def harvest_by_stratum(counts: pl.DataFrame, interviews: pl.DataFrame, days: pl.DataFrame) -> pl.DataFrame:
    """Each stratum's effort E, rate R and harvest H, with their variances."""
    strata = _with_rates_by_part(rates(interviews, days, effort(counts, days), "kept"), counts, interviews, days)
    E, R, var_E, var_R = col("effort_hours"), col("rate"), col("effort_variance"), col("rate_variance")
    no_anglers = (E == 0) & col("season_rate").is_not_null()
    var_H = (E**2 * var_R + R**2 * var_E - var_E * var_R).clip(0)
    return strata.with_columns(harvested=E * R, variance=pl.when(no_anglers).then(0.0).otherwise(var_H))


def computed_totals(
    strata: pl.DataFrame, counts: pl.DataFrame, interviews: pl.DataFrame, days: pl.DataFrame, season: Season
) -> pl.DataFrame:
    """Each season's harvest from its strata, with flags for whatever was borrowed, added or left out."""
    fished = col("effort_hours") > 0
    cautions = strata.group_by(LAKE_YEAR).agg(
        borrowed=(fished & ((col("rate_from") != "own") | col("pooled"))).sum(),
        thin=(fished & (col("too_few_days") | col("one_trip"))).sum(),
    )
    closed = counts.filter(~col("open")).select(DAY)
    records = pl.concat(frame.select(DAY) for frame in (counts, interviews))
    outside = records.join(pl.concat([days.select(DAY), closed]), on=DAY, how="anti").group_by(LAKE_YEAR).len("outside")
    unsure = interviews.filter(col("complete").is_null()).group_by(LAKE_YEAR).len("unsure")
    parted = counts.drop_nulls("time").filter(pl.struct("wbic", "date", "time", *PARTS).is_duplicated())
    seasons = records.select(LAKE_YEAR).unique()
    parted = parted.group_by(LAKE_YEAR).len("parted")
    relabelled = days.group_by(LAKE_YEAR).agg(col("relabelled").sum())
    shut = closed.unique().group_by(LAKE_YEAR).len("closed")
    gaps = _parts_not_counted(counts, days)
    for part in (_season_totals(strata, season, closed), cautions, outside, unsure, parted, relabelled, shut, gaps):
        seasons = seasons.join(part, on=LAKE_YEAR, how="left")
    counted = strata.filter(col("days_sampled") > 0).select(LAKE_YEAR).unique().with_columns(counted=True)
    return seasons.join(counted, on=LAKE_YEAR, how="left").with_columns(
        flags=joined(
            "flags",
            why.RATE_BORROWED.where(col("borrowed") > 0, "borrowed"),
            why.VARIANCE_BORROWED.where(col("thin") > 0, "thin"),
            why.OUTSIDE_SEASON.where(col("outside") > 0, "outside"),
            why.COUNTS_ADDED.where(col("parted") > 0, "parted"),
            why.OWN_DAY_TYPES.where(col("relabelled") > 0, "relabelled"),
            why.CLOSED_DAYS.where(col("closed") > 0, "closed"),
            why.PART_NOT_COUNTED.where(col("unseen") > 0, "unseen"),
            why.PART_ABSENT.where(col("absent") > 0, "absent"),
            why.TRIPS_UNMARKED.where(col("unsure") > 0, "unsure"),
        ),
        reason=pl.coalesce(
            why.NO_COUNTS.where(col("counted").is_null()),
            why.NO_TRIPS.where(col("harvested").is_null()),
        ),
    )


def _parts_not_counted(counts: pl.DataFrame, days: pl.DataFrame) -> pl.DataFrame:
    """For each season, the parts that a day's counts missed (`unseen`), and the strata that lack a part (`absent`).

    Working one shift a day is a design, and no gap.
    """
    parts = daily_effort(counts, days).with_columns(place=pl.struct("section", "shift"))
    short = col("place").n_unique().over(STRATUM) < col("place").n_unique().over(LAKE_YEAR)
    divided = (col("section") + col("shift") != WHOLE).all().over(STRATUM)
    worked = col("seen").any().over(*DAY, "shift")
    return (
        parts.with_columns(short=short & divided, unseen=~col("seen") & worked)
        .group_by(LAKE_YEAR)
        .agg(col("unseen").sum(), absent=pl.struct(STRATUM).filter("short").n_unique())
    )


def supplied_totals(rows: pl.DataFrame, season: Season) -> pl.DataFrame:
    """Each season's harvest from the agency's own totals: their sum, less rows that restate others."""
    restated = col("restated").is_not_null()
    whole_se = (
        rows.filter(restated, col("month").is_null())
        .group_by(LAKE_YEAR)
        .agg(
            whole=col("restated").sum(),
            whole_se=pl.when(col("se").null_count() == 0).then((col("se") ** 2).sum().sqrt()),
        )
    )
    rows = blank_strata.with_zeros(rows.filter(~restated))
    known = rows.filter(col("harvested").is_not_null())
    month_split = col("day_type").is_not_null().any().over(*LAKE_YEAR, "month")
    beside = (
        known.filter(col("day_type").is_null() & col("date").is_null() & month_split).group_by(LAKE_YEAR).len("beside")
    )
    shared = known.group_by(*STRATUM, "date", "part").agg(pl.len(), surveys=col("survey").n_unique())
    twice = pl.when(col("date").is_null()).then(col("len") > 1).otherwise(col("surveys") > 1)
    undated = col("month").is_null()
    cautions = shared.group_by(LAKE_YEAR).agg(
        shared=(twice & ~undated).sum(), added=(twice & undated).any(), mixed=undated.any() & ~undated.all()
    )
    variance = pl.coalesce(col("se") ** 2, pl.when(col("harvested") == 0).then(0.0))
    gaps = blank_strata.gaps(rows, season.required_months, season.winter_months)
    seasons = _season_totals(rows.with_columns(variance=variance), season).drop("flags")
    seasons = seasons.join(gaps, on=LAKE_YEAR, how="left")
    seasons = seasons.with_columns(months_lacking=pl.coalesce("months_lacking", "unsampled")).drop("unsampled")
    return (
        seasons.join(cautions, on=LAKE_YEAR, how="left")
        .join(beside, on=LAKE_YEAR, how="left")
        .join(whole_se, on=LAKE_YEAR, how="left")
        .with_columns(
            # The strata may have no error where their total has one.
            harvested_se=pl.coalesce("harvested_se", col("whole_se") / col("whole") * col("harvested")),
            flags=joined(
                "flags",
                why.SHARED_STRATUM.where(col("shared") > 0, "shared"),
                why.TOTALS_ADDED.where(col("added")),
                why.MONTH_BESIDE_STRATA.where(col("beside") > 0),
                why.TOTAL_BESIDE_MONTHS.where(col("mixed")),
            ),
            reason=why.CREEL_BLANK.where(col("harvested").is_null()),
        )
    )


def _season_totals(strata: pl.DataFrame, season: Season, closed: pl.DataFrame | None = None) -> pl.DataFrame:
    """Sum strata, and say which parts of the season are not in the sum. A stratum that was all closed had none."""
    if closed is not None:
        shut = closed.select(*LAKE_YEAR, month=col("date").dt.month().cast(pl.Int64)).unique()
        shut = shut.join(pl.DataFrame({"day_type": ["weekday", "weekend"]}), how="cross")
        shut = shut.join(strata, on=STRATUM, how="anti").join(strata.drop_nulls("harvested"), on=LAKE_YEAR, how="semi")
        strata = pl.concat([strata, shut.with_columns(harvested=0.0, variance=0.0)], how="diagonal")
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
            why.NO_WINTER.where(winter.is_not_null(), winter),
            why.BLANK_STRATA.where(any_known & (col("blank") > 0), "blank"),
        ),
    )


def choose(supplied: pl.DataFrame, computed: pl.DataFrame) -> pl.DataFrame:
    """A supplied total wins over a computed one."""
    both = pl.concat(
        [supplied.with_columns(source=pl.lit("supplied")), computed.with_columns(source=pl.lit("computed"))],
        how="diagonal",
    )
    chosen = both.sort(col("harvested").is_null(), col("source") != "supplied").unique(LAKE_YEAR, keep="first")
    return chosen.join(computed.select(*LAKE_YEAR, computed="harvested"), on=LAKE_YEAR, how="left")
