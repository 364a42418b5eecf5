import pytest

from walleye_cli.closures import closes

CLOSED = [
    "Catch and release only",
    "catch-and-release only; artificial lures only",
    "Walleye: catch & release.",
    "CLOSED",
    "Closed to all walleye harvest",
    "Closed all year",
    "No harvest (rehabilitation project)",
    "No walleye may be kept",
    "All walleye must be immediately released",
    "18 in minimum, daily bag 0",
    "Bag limit: 0",
    "Catch and release only; closed March 1 to May 2",
    "No harvest until 2020",
    "Catch and release only, 2015-2020",
]
OPEN = [
    "",
    "15 in minimum, 20-24 in protected slot, daily bag 3",
    "closed March 1 to May 2",
    "Closed, March to May",
    "Catch and release only (spring)",
    "No harvest of fish 20-24 in",
    "20-24 in: catch and release only",
    "Catch and release only, except one over 28 in",
    "Catch and release only for bass",
    "North bay: closed",
    "Smallmouth: catch and release only",
    "Catch and release encouraged",
    "No closed season",
    "daily bag 10",
    "No harvest until 2016",
    "Catch and release only, 2010-2015",
    "Closed from 2018",
]


@pytest.mark.parametrize("words", CLOSED + OPEN)
def test_only_a_rule_for_every_fish_and_the_whole_season_closes_a_lake(words):
    assert closes(words, [], 2017) == (words in CLOSED)


def test_a_bag_of_none_closes_a_lake_unless_it_is_for_a_part():
    assert closes("", [0], 2017) and closes("15 in minimum", [0], 2017)
    assert not closes("20-24 in", [0], 2017) and not closes("March and April", [0], 2017)
    assert not closes("closed March 1 to May 2", [0], 2017)
    assert not closes("", [0, 3], 2017) and not closes("closed", [3], 2017)
