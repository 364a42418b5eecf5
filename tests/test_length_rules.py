import pytest

from walleye_cli.errors import UsageError
from walleye_cli.length_rules import LengthRule, parse_length, parse_limits, parse_slot, read_clauses, read_rule
from walleye_cli.settings.load import resolve


@pytest.mark.parametrize("text", ["18in", "18 in", '18"', " 18 Inches ", "18”", "457.2mm", "45.72cm"])
def test_a_length_is_read_in_any_unit(text):
    assert parse_length(text) == 457.2


@pytest.mark.parametrize("text", ["0", "0in", "None"])
def test_no_minimum_is_zero(text):
    assert parse_length(text) == 0


@pytest.mark.parametrize("text", ["20-24in", "20in-24in", '20"-24"', "20 to 24 in", "20\u201324in", "508mm-24in"])
def test_a_slot_is_read(text):
    assert parse_slot(text) == (508, 609.6)


@pytest.mark.parametrize(
    ("parse", "text", "said"),
    [
        (parse_length, "18", "no unit"),
        (parse_length, "18ft", "unknown unit"),
        (parse_length, "18mm", "Check the unit"),
        (parse_length, "457in", "Check the unit"),
        (parse_length, "-18in", "one length"),
        (parse_length, "20-24in", "one length"),
        (parse_length, "", "one length"),
        (parse_slot, "20-24", "no unit"),
        (parse_slot, "24-20in", "upside down"),
        (parse_slot, "20-20in", "protects no fish"),
        (parse_slot, "20in", "two lengths"),
        (parse_slot, "20-240in", "Check the unit"),
    ],
)
def test_a_bad_length_says_what_is_wrong(parse, text, said):
    with pytest.raises(UsageError, match=said):
        parse(text)


@pytest.mark.parametrize(
    ("words", "rule"),
    [
        ("18-inch minimum, daily bag limit 3.", LengthRule(457.2)),
        ('15" min; 20-24" protected slot; 3 fish bag', LengthRule(381, (508, 609.6))),
        ("No minimum length limit, protected slot 14-18 in", LengthRule(0, (355.6, 457.2))),
        ("18 in minimum; minimum 457 mm", LengthRule(457.2)),
        ("18 in minimum; minimum 381 mm", None),
        ("No minimum, only 1 over 14 in", LengthRule(0)),
        ("No minimum, 14-18 in protected slot, 1 over 18", LengthRule(0, (355.6, 457.2))),
        ("20 in minimum, 20-24 in slot, 1 over 24", None),
        ("No minimum, 14-18 in slot", None),
        ("15 in minimum, 20-24 in harvest slot", None),
        ("15 in minimum, harvest slot 20-24 in", None),
        ("15 in minimum, fish 20 to 24 in may be kept", None),
        ("15 in minimum, no fish over 24 in", None),
        ("15 in minimum, 3 bag, closed in April", None),
        ("20-24 in protected slot", None),
        ("15 in minimum in May", None),
        ("15 minimum", None),
        ("Catch and release", None),
    ],
)
def test_an_agencys_words_are_read_only_when_certain(words, rule):
    assert read_rule(words) == rule


def test_a_present_rule_with_no_unit_is_a_bad_setting():
    with pytest.raises(UsageError, match=r"walleye\.toml: present_minimum '18' has no unit"):
        resolve([("walleye.toml", {"whatif.present_minimum": "18"})])


@pytest.mark.parametrize(
    ("words", "left_out"),
    [
        ("15 in minimum, 20-24 in protected slot, 1 over 24, 3 bag", ("1 over 24", "3 bag")),
        ('15" min; 20\u201324" slot; only 1 over 24; 3/day', ("only 1 over 24", "3/day")),
        ("15 in. minimum but no fish 20 to 24 inches may be kept and one fish over 24 in", ("one fish over 24 in",)),
        ("Minimum 15 in. No walleye between 20 and 24 in. Bag 3.", ("Bag 3",)),
        (
            'The minimum length limit is 15", but walleye from 20" through 24" may not be kept, and only 1 fish over '
            '24" is allowed. The daily bag limit is 3.',
            ('only 1 fish over 24" is allowed', "daily bag limit is 3"),
        ),
        ('3 walleye from 15" to 20" may be kept, except one may be over 24"', ('one may be over 24"', "bag 3")),
    ],
)
def test_the_standard_rule_is_read_in_its_usual_spellings(words, left_out):
    assert read_clauses(words) == parse_limits(words, None) == (381, (508, 609.6), left_out)


def test_options_take_words_and_refuse_what_is_not_certain():
    assert parse_limits('15" min', '20-24" slot') == (381, (508, 609.6), ())
    with pytest.raises(UsageError, match="harvest slot cannot"):
        parse_limits(None, "20-24 in harvest slot")
    with pytest.raises(UsageError, match="disagree"):
        parse_limits("15 in minimum, 20-24 in protected slot", "20-26in")


@pytest.mark.parametrize("between", [" / ", " | ", ", "])
def test_clauses_may_be_parted_by_strokes_and_end_with_a_bare_bag(between):
    words = between.join(["15 in minimum", "20-24 in protected slot", "1 over 24", "3 fish"])
    assert read_clauses(words) == (381, (508, 609.6), ("1 over 24", "3 fish"))
    assert read_clauses(between.join(["15 in minimum", "1 fish 20-24 in slot"])) is None


def test_a_bag_of_none_is_not_read_as_a_minimum_alone():
    assert read_clauses("15 in minimum, 10 bag") == (381, None, ("10 bag",))
    assert read_clauses("15 in minimum, 0 bag") is None
