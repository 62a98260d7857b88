"""A message names the fault that is there, in the number as it was typed."""

import pytest

from marcedit_cn.rules.checker import Checker
from tests.records import decoded


def findings(*fields):
    return Checker().check(decoded(*fields))


@pytest.mark.parametrize(
    ("notation", "words"),
    [
        ("082 04$a355.031 M627 2012$223", "It should read “$a 355.031 $b M627 2012”."),
        ("050 00$aBR 2545$b.R63", "2545 "),
        ("082 04$a636. 5 R$223", "“R”"),
        ("050 00$aQA76$b.R63 mo.5", "It is probably meant to be “QA76 .R63 no.5”."),
        ("070 0#$aA99.9$bF76 no..12", "This period does not belong here."),
    ],
)
def test_a_message_quotes_what_is_at_fault(notation, words):
    messages = [finding.message for finding in findings(notation)]
    assert any(words in message for message in messages)
    assert not any("“”" in message for message in messages)


@pytest.mark.parametrize(
    ("notation", "words"),
    [
        ("070 0#$aaaSD11$b.A42", "There seems to be one “a” too many."),
        ("070 0#$aSF485.B4$b63", "“P” seems to have been left out."),
        ("070 0#$aSaD11$b.A42", "The two characters of “Sa” seem to be swapped."),
    ],
)
def test_a_mistyped_key_is_named(notation, words):
    assert words in findings(notation)[0].message


@pytest.mark.parametrize(
    ("notation", "rule", "fixed"),
    [
        ("852 8#$hQA76.9$i.R63 2001", "shelving-scheme", "852 0#$hQA76.9$i.R63 2001"),
        ("852 8#$hA 13.78:NE-12", "shelving-scheme", "852 3#$hA 13.78:NE-12"),
        ("852 0#$hQA76.9$j.R63 2001", "a-for-b", "852 0#$hQA76.9$i.R63 2001"),
    ],
)
def test_a_holdings_field_gets_a_hint_with_its_fix(notation, rule, fixed):
    [finding] = findings(notation)
    assert (finding.rule, finding.severity, finding.fixes[0].notation) == (rule, "hint", fixed)


@pytest.mark.parametrize(
    "fields",
    [
        ("852 8#$hJFE 12-345",),
        ("852 8#$hCD 1234",),
        ("852 0#$hQA76.9$i.R63$j2001-17",),
        ("050 00$a[S21$b.Z2383 no. 149]",),
        ("050 00$aQE75$b.B9 no. 1021 etc.", "490 1#$aBulletin ;$vno. 1012"),
        ("050 00$aQE75$b.B9 no. 1021 [etc.]", "490 1#$aBulletin ;$vno. 1012"),
        ("086 0#$aEP 1.23/2:600/2-90/002", "490 1#$aReport ;$vEPA/600/2-90-002"),
    ],
    ids=" ".join,
)
def test_nothing_is_said_of_what_is_right(fields):
    assert findings(*fields) == []


def test_a_librarys_own_shelf_mark_under_a_schemes_name_is_a_hint():
    [finding] = findings("852 1#$hPT.C-02/03")
    assert (finding.rule, finding.severity) == ("malformed-number", "hint")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("PQ'2635'08'H3'1913", "PQ'2635'O8'H3'1913"), ("PQ2635 08 H3 1913", "PQ2635 .O8 H3 1913")],
)
def test_a_zero_that_opens_a_part_is_first_taken_for_the_letter_o(typed, meant):
    (finding,) = (each for each in findings(f"050 00$a{typed}") if each.rule == "digit-for-letter")
    assert "the letter O" in finding.message
    assert finding.fixes[0].field.get("a") == meant


@pytest.mark.parametrize(("ending", "rules"), [("2075", []), ("2701", []), ("2012", ["book-mark"])])
def test_spaced_decimals_are_a_date_only_if_a_book_could_have_it(ending, rules):
    assert [each.rule for each in findings(f"082 04$a388.347 {ending}$223")] == rules


def date_doubts(coded, *imprint):
    fixed = f"008 970701{coded}fr            000 0 fre d"
    found = findings(fixed, "050 00$aK830$b.R44 1982", *imprint)
    return [each.message for each in found if each.rule == "date-mismatch"]


def test_a_set_that_is_still_open_may_have_any_later_date():
    assert date_doubts("m1900uuuu", "260 ##$c1900-") == []
    assert date_doubts("m1992uuuu", "260 ##$c1992-") != []


@pytest.mark.parametrize(("imprint", "tag"), [("264 #1$c1928.", "264"), ("260 ##$aParis", "008")])
def test_a_date_that_differs_is_given_with_its_field(imprint, tag):
    (message,) = date_doubts("s1928    ", imprint)
    assert f"1928 in the record's {tag}" in message
