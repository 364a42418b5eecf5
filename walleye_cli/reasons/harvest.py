"""Reasons and flags of the creel and of the yield."""

from walleye_cli.reasons import Reason
from walleye_cli.reasons.public import Public

# The creel
RATE_BORROWED = Reason(
    "rate_borrowed",
    "creel strata without interviews borrow a harvest rate ({})",
    "Interview completed trips in every month and day type",
    public=Public.THIN_CREEL,
)
VARIANCE_BORROWED = Reason(
    "variance_borrowed",
    "creel strata with one day or one trip borrow a variance ({})",
    "Sample two days and two trips in every stratum",
    public=Public.THIN_CREEL,
)
OUTSIDE_SEASON = Reason(
    "outside_season",
    "creel records outside the surveyed season were not used ({})",
    "Check their dates, or the creel settings",
    public=Public.RECORDS_NOT_USED,
)
COUNTS_ADDED = Reason(
    "counts_added",
    "angler counts with the same date and time were added ({} rows)",
    "Add a section column if they are parts of the lake, else remove the repeats",
)
OWN_DAY_TYPES = Reason(
    "own_day_types", "the creel's own day types overrule the calendar ({} days)", "Check the day types"
)
CLOSED_DAYS = Reason(
    "closed_days", "days listed as closed ({}), and those between them, add no effort", "Check the closed days"
)
PART_NOT_COUNTED = Reason(
    "part_not_counted",
    "a section or kind of angler not counted on a day takes its mean ({})",
    "Enter a 0 where nobody was fishing",
    public=Public.THIN_CREEL,
)
PART_ABSENT = Reason(
    "part_absent",
    "creel strata lack a section or shift, which adds no effort ({})",
    "Add the missing counts",
    public=Public.HARVEST_GAPS,
)
TRIPS_UNMARKED = Reason(
    "trips_unmarked",
    "interviews not marked complete or incomplete were not used ({})",
    "Fill in whether each trip was over",
    public=Public.RECORDS_NOT_USED,
)
NO_COUNTS = Reason(
    "no_counts", "the creel has no angler counts in season", "Supply angler counts, or the creel's totals"
)
NO_TRIPS = Reason(
    "no_trips",
    "the creel has no completed trips in season",
    "Supply interviews of completed trips, or the creel's totals",
)
SHARED_STRATUM = Reason(
    "shared_stratum",
    "two creel surveys share a stratum, and were added ({})",
    "Remove one if it repeats the other",
    public=Public.COUNTED_TWICE,
)
TOTALS_ADDED = Reason(
    "totals_added",
    "several angling totals without a month were added, and may overlap",
    "Say what divides them, in a month, season or part column",
    public=Public.COUNTED_TWICE,
)
MONTH_BESIDE_STRATA = Reason(
    "month_beside_strata",
    "a month's total was added to that month's strata, and may repeat them",
    "Remove the total if it repeats them",
    public=Public.COUNTED_TWICE,
)
TOTAL_BESIDE_MONTHS = Reason(
    "total_beside_months",
    "an angling total without a month was added to monthly ones",
    "Give its month, or remove it if it repeats them",
    public=Public.COUNTED_TWICE,
)
CREEL_BLANK = Reason(
    "creel_blank", "every stratum of the creel is blank", "Supply the creel's totals, or counts with completed trips"
)
NO_WINTER = Reason(
    "no_winter",
    "the creel has no winter harvest for {}",
    "Add the winter creel, if there was one",
    public=Public.NO_ICE_FISHING,
)
BLANK_STRATA = Reason(
    "blank_strata",
    "blank creel strata add no harvest ({})",
    "Fill them in, or say with `walleye check --ask` whether none was kept or they were not sampled",
    public=Public.HARVEST_GAPS,
)
BLANKS_MAY_TURN = Reason(
    "blanks_may_turn",
    "the creel's strata with no figure usually hold {}% of a season, which would turn the verdict",
    "Fill them in, or say with `walleye check --ask` whether none was kept or they were not sampled",
    public=Public.GAPS_MAY_TURN,
)

# The yield
NO_CREEL = Reason("no_creel", "no creel", "Supply a creel for this season: totals, or counts with interviews")
PARTIAL_CREEL = Reason(
    "partial_creel",
    "partial creel",
    "Supply what it lacks. A creel of a whole chain, filed under one lake, needs `chain` in a column `covers`",
    detail=" (it lacks {})",
    public=Public.HARVEST_GAPS,
)
NO_ANGLED_LENGTHS = Reason(
    "no_angled_lengths", "no angled fish were measured anywhere", "Supply lengths of angled fish"
)
ANGLED_LENGTHS_BORROWED = Reason(
    "angled_lengths_borrowed",
    "angling lengths are from {}",
    "Measure angled fish on this lake",
    public=Public.BORROWED_SIZES,
)
SPEARING_BLANK = Reason(
    "spearing_blank", "a spearing total is blank", "Fill in the spearing total", public=Public.HARVEST_GAPS
)
SPEARING_NO_TOTAL = Reason(
    "spearing_no_total",
    "speared fish were measured, but there is no spearing total",
    "Supply this year's spearing totals",
    public=Public.HARVEST_GAPS,
)
NO_SPEARING = Reason(
    "no_spearing",
    "no spearing data for this year",
    "Supply this year's spearing totals, or set harvest.tribal_fishery = false where there is no such fishery",
)
MORE_MEASURED = Reason(
    "more_measured",
    "more speared fish were measured ({}) than reported ({}), and all count",
    "Check the totals and the measured fish",
)
SPEARING_ADDED = Reason(
    "spearing_added",
    "spearing totals without a date were added to other rows, and may overlap them",
    "Give their dates, or remove those that repeat others",
    public=Public.COUNTED_TWICE,
)
HARVEST_ROWS_LOST = Reason(
    "harvest_rows_lost",
    "some {} harvest rows were not used",
    "Correct the harvest rows that were set aside",
    public=Public.HARVEST_GAPS,
)
YIELD_LOWER_BOUND = Reason(
    "yield_lower_bound", "the {} yield is a lower bound", "Complete the harvest records", public=Public.HARVEST_GAPS
)
HARVEST_ABOVE_ADULTS = Reason(
    "harvest_above_adults",
    "implausible: more adults were harvested than estimated",
    "Check the estimate and the harvest totals",
    public=Public.ABOVE_ADULTS,
)
