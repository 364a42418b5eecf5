"""What a flag means for the public, by its code. Many flags share a sentence, and none names a file or a setting."""

from collections.abc import Iterable

# Any flag that is not listed below gets this, so a new one is never lost and never shown in its own jargon.
GENERAL = "some records carry a note for biologists, which is in the annual report"

_SENTENCES = {
    "more adults were reported harvested than were estimated, so one of the two figures is wrong": (
        "harvest_above_adults"
    ),
    "the harvest is very large beside the number of adults, so one of the two figures may be wrong": (
        "most_adults_taken harvest_belies"
    ),
    "gaps in the angler survey could hide enough harvest to change the verdict": "blanks_may_turn",
    "the harvest records have gaps, so the harvest may be higher than shown": (
        "blank_strata yield_lower_bound partial_creel part_absent harvest_rows_lost harvest_lake_blank "
        "harvest_lake_unreadable spearing_blank spearing_no_total"
    ),
    "ice fishing was not counted": "no_winter",
    "some of the harvest may have been counted twice": (
        "shared_stratum totals_added total_beside_months month_beside_strata spearing_added files_added"
    ),
    "the records give two different harvests, and one was chosen": "harvest_totals_differ",
    "parts of the angler survey were thinly sampled, so the harvest is less sure than usual": (
        "rate_borrowed variance_borrowed part_not_counted"
    ),
    "the sizes of anglers' fish come from other years or lakes": "angled_lengths_borrowed",
    "the estimate of adults is rough": "estimate_imprecise few_recaptures all_recaptures",
    "the estimate of adults is not yet final": "estimate_preliminary",
    "the estimate of adults may cover connected lakes too": "estimate_of_chain",
    "the estimate of adults is of one sex only, so it is too low": "estimate_one_sex marks_one_sex",
    "the records give two different estimates of adults, and one was chosen": "estimates_differ estimates_apart",
    "the records differ on the lake's area": "areas_differ",
    "growth is less sure than usual, because few fish were aged or their ages fit badly": (
        "negative_growth short_of_key key_borrowed growth_borrowed"
    ),
    "a figure is unusual, and has not been confirmed": "far_from_history far_from_region fewer_than_handled",
    "the result leans heavily on a single record": "leverage",
    "a few records could not be used": "rows_set_aside rows_excluded values_unreadable trips_unmarked outside_season",
    "a few fish have an unusual length, weight or age on record": "very_long weight_odd age_odd",
    "surveyed lakes hold more walleye than most, so this forecast may be high": "never_estimated",
    "the record of whether this lake is stocked was not understood, so it is treated as not known": "code_unknown",
    "there are few surveys in the region, so the forecast leans on figures from Wisconsin": (
        "wisconsin_density wisconsin_gain"
    ),
}
SENTENCES = {code: sentence for sentence, codes in _SENTENCES.items() for code in codes.split()}

# A sheet says these in its own words, near the top.
SAID_ELSEWHERE = {"recruitment_failed", "recruitment_falling", "estimate_old", "forecast_far_ahead", "open_question"}
# These are about the keeping of records, and change nothing that the public would do with a figure.
HOUSEKEEPING = {"age0_unrated", "code_undated", "counts_repeated", "creel_total_repeated", "marks_row_repeated"}


def sentences(codes: Iterable[str]) -> list[str]:
    """The public sentences for a row's flags, each once."""
    shown = (code for code in codes if code not in SAID_ELSEWHERE | HOUSEKEEPING)
    return list(dict.fromkeys(SENTENCES.get(code, GENERAL) for code in shown))


def gravity(sentence: str) -> int:
    """A sentence's place in a list, from 0 for the gravest."""
    return [*_SENTENCES, GENERAL].index(sentence)
