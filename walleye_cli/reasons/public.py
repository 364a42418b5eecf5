"""What a lake's sheet says of a flag. Many reasons share a sentence, and none names a file or a setting."""

from enum import StrEnum

# A sheet says these in its own words, near the top.
SAID_ELSEWHERE = None
# These are about the keeping of records, and change nothing that the public would do with a figure.
HOUSEKEEPING = None


class Public(StrEnum):
    """The gravest come first."""

    ABOVE_ADULTS = "more adults were reported harvested than were estimated, so one of the two figures is wrong"
    LARGE_HARVEST = "the harvest is very large beside the number of adults, so one of the two figures may be wrong"
    GAPS_MAY_TURN = "gaps in the angler survey could hide enough harvest to change the verdict"
    HARVEST_GAPS = "the harvest records have gaps, so the harvest may be higher than shown"
    NO_ICE_FISHING = "ice fishing was not counted"
    COUNTED_TWICE = "some of the harvest may have been counted twice"
    TWO_HARVESTS = "the records give two different harvests, and one was chosen"
    THIN_CREEL = "parts of the angler survey were thinly sampled, so the harvest is less sure than usual"
    BORROWED_SIZES = "the sizes of anglers' fish come from other years or lakes"
    ROUGH_ESTIMATE = "the estimate of adults is rough"
    NOT_FINAL = "the estimate of adults is not yet final"
    CONNECTED_LAKES = "the estimate of adults may cover connected lakes too"
    OTHER_AREA = "an estimate of adults covers more or less water than the lake's listed area"
    OTHER_WATER = "an estimate of adults seems to be of another water, and was not used"
    PART_OF_CHAIN = "adults were estimated in only some lakes of the chain"
    ONE_SEX = "the estimate of adults is of one sex only, so it is too low"
    TWO_ESTIMATES = "the records give two different estimates of adults, and one was chosen"
    TWO_AREAS = "the records differ on the lake's area"
    UNSURE_GROWTH = "growth is less sure than usual, because few fish were aged or their ages fit badly"
    UNUSUAL_FIGURE = "a figure is unusual, and has not been confirmed"
    ONE_RECORD = "the result leans heavily on a single record"
    RECORDS_NOT_USED = "a few records could not be used"
    UNUSUAL_FISH = "a few fish have an unusual length, weight or age on record"
    NEVER_SURVEYED = "surveyed lakes hold more walleye than most, so this forecast may be high"
    STOCKING_UNKNOWN = "the record of whether this lake is stocked was not understood, so it is treated as not known"
    TAKEN_AS_STOCKED = "it counts as a stocked lake because of its recent stockings, whose success is not yet known"
    FEW_SURVEYS = "there are few surveys in the region, so the forecast leans on figures from Wisconsin"
    # The default, so that a new flag is never lost and never shown in its own jargon.
    GENERAL = "some records carry a note for biologists, which is in the annual report"

    @property
    def gravity(self) -> int:
        """Its place in a list, from 0 for the gravest."""
        return list(Public).index(self)
