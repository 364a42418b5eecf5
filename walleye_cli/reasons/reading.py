"""Cautions about how the files were read, for the table data_cautions."""

from collections.abc import Iterable

from walleye_cli.messages import Message
from walleye_cli.reasons import Reason
from walleye_cli.reasons.public import HOUSEKEEPING, SAID_ELSEWHERE, Public

# Any kind of input
OPEN_QUESTION = Reason(
    "open_question",
    "provisional, until it is said how to read {names}",
    "Answer the question with `walleye check --ask`",
    public=SAID_ELSEWHERE,
    provisional=True,
)
MEANING_IN_DOUBT = Reason(
    "meaning_in_doubt",
    "{} {}",
    "Answer the question with `walleye check --ask`",
    public=SAID_ELSEWHERE,
)
ROWS_SET_ASIDE = Reason(
    "rows_set_aside",
    "{} of {} set aside ({message})",
    "Correct the rows that the table set_aside lists",
    public=Public.RECORDS_NOT_USED,
)
ROWS_EXCLUDED = Reason(
    "rows_excluded",
    "{} of {} excluded ({message})",
    "To use the rows, remove the exclusion from walleye.toml",
    public=Public.RECORDS_NOT_USED,
)
VALUES_UNREADABLE = Reason(
    "values_unreadable",
    "some values of {} could not be read, and are unknown",
    "Correct the values that the table set_aside lists",
    public=Public.RECORDS_NOT_USED,
)
FILES_ADDED = Reason(
    "files_added",
    "two files give different {} for one day, and were added",
    "If one file restates the other, remove it",
    public=Public.COUNTED_TWICE,
)
FILES_DIFFER = Reason(
    "files_differ",
    "two files give different {}, and one was used",
    "Set prefer = true for the right file in walleye.toml",
)

# Lakes
AREAS_DIFFER = Reason(
    "areas_differ",
    "lake lists give areas of {ha} (used) and {ha}{}",
    "Correct the area, or prefer the right file in walleye.toml",
    public=Public.TWO_AREAS,
)

# Fish
COUNT_OF_ZERO = Reason(
    "count_of_zero", "a count of 0 beside a length was taken as {}", "Write 1 for one fish, and remove empty bins"
)
AGED_TWICE = Reason(
    "aged_twice",
    "some fish were aged twice with different results, and the best structure or first age counts",
    "Keep one agreed age for each fish",
)
LENGTHS_NOT_TOTAL = Reason(
    "lengths_not_total",
    "by the column {}, some lengths are fork or standard lengths, and were used as total lengths, which are longer",
    "Convert them to total lengths",
)

# Marks and population estimates
TAGS_REPEATED = Reason(
    "tags_repeated", "tags that are written twice count as one fish each ({})", "Check the tag numbers"
)
MARKS_NOT_THIS_SPRING = Reason(
    "marks_not_this_spring",
    "marks that were not given this spring ({}) are no recaptures",
    "If they were given this spring, record them in mark_given",
)
CLIP_NOT_RECORDED = Reason(
    "clip_not_recorded",
    "the clip given is not recorded, so every clip found ({}) is a recapture",
    "Record the clip in a mark_given column",
)
MARKS_ROW_REPEATED = Reason(
    "marks_row_repeated",
    "a row of mark-recapture totals is entered twice, and counts once",
    "Remove the copy, or give each row its date",
    public=HOUSEKEEPING,
)
ESTIMATE_ONE_SEX = Reason(
    "estimate_one_sex", "the estimate is of one sex only", "Add the other sex's estimate", public=Public.ONE_SEX
)
ESTIMATES_DIFFER = Reason(
    "estimates_differ",
    "population estimates differ: {} was used, not {}",
    "Remove the wrong estimate, or prefer the right file in walleye.toml",
    public=Public.TWO_ESTIMATES,
)
ESTIMATE_OF_CHAIN = Reason(
    "estimate_of_chain",
    "the notes of the population estimate say that it covers several lakes or a chain",
    "List those lakes as a chain, or give an estimate for this lake alone",
    public=Public.CONNECTED_LAKES,
)
SHARED_BY_AREA = Reason(
    "shared_by_area",
    "one total for several lakes was shared among them by area",
    "List those lakes as a chain, or give a figure for this lake alone",
    public=Public.CONNECTED_LAKES,
)
ESTIMATE_AREA_DIFFERS = Reason(
    "estimate_area_differs",
    "the estimate of {} adults covers about {ha}, where the lake is listed at {ha}",
    "Check the estimate's density and the lake's area. If both are right, confirm it in walleye.toml",
    public=Public.OTHER_AREA,
)
ESTIMATE_OF_OTHER_WATER = Reason(
    "estimate_of_other_water",
    "{} adults on about {ha} seem to be of another water, as the lake is listed at {ha}",
    "Correct the row or the lake's area. To use the estimate as it is, confirm it in walleye.toml",
    public=Public.OTHER_WATER,
)
ESTIMATE_PRELIMINARY = Reason(
    "estimate_preliminary", "the population estimate is preliminary", "Add the final estimate", public=Public.NOT_FINAL
)

# Angler counts
COUNTS_REPEATED = Reason(
    "counts_repeated",
    "angler counts that are entered twice count once ({})",
    "Remove the copies, or give each count its section",
    public=HOUSEKEEPING,
)

# Interviews
EVERY_PARTY_KEPT = Reason(
    "every_party_kept",
    "every party interviewed kept a fish, so those that kept none may be missing",
    "Export the parties that kept none too",
)
INTERVIEW_NUMBER_SHARED = Reason(
    "interview_number_shared",
    "rows with one interview number differ in party size or hours, and were taken as different parties",
    "Give each party its own number",
)
PARTY_ROWS_REPEATED = Reason(
    "party_rows_repeated",
    "some parties have several rows for the species, whose fish {}",
    "Give each party one row for the species",
)

# Harvest totals
HARVEST_LAKE_UNREADABLE = Reason(
    "harvest_lake_unreadable",
    "harvest rows of this year whose lake is unreadable ({}) may be this lake's",
    "Correct the lake in the rows that the table set_aside lists",
    public=Public.HARVEST_GAPS,
)
SPEARING_TOTAL_REVISED = Reason(
    "spearing_total_revised",
    "a spearing total differs a little from the sum of its nights, which was used",
    "Check the total against the nights",
)
HARVEST_TOTALS_DIFFER = Reason(
    "harvest_totals_differ",
    "two totals for the {} harvest differ: {} was used, not {}",
    "Remove the wrong total, or prefer the right file in walleye.toml",
    public=Public.TWO_HARVESTS,
)
CREEL_TOTAL_REPEATED = Reason(
    "creel_total_repeated", "a creel total is entered twice, and counts once", "Remove the copy", public=HOUSEKEEPING
)


def one_question(questions: Iterable[Message]) -> Message:
    """Several messages of `OPEN_QUESTION` as one, which names each open column or code once."""
    return OPEN_QUESTION.message(sorted({name for question in questions for name in question.values[0]}))
