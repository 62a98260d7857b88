"""A file shows which scheme its local fields follow."""

import pytest

from marcedit_cn.rules.checker import Checker, Practice
from marcedit_cn.rules.families.local_fields import local_schemes
from marcedit_cn.rules.machinery.file_facts import FileFacts
from tests.records import decoded

LC = [f"SF{number} .R63" for number in range(480, 490)]
DEWEY = [f"636.{number} ROB" for number in range(1, 10)]
OWN = [f"Box {number}" for number in range(10)]


def shown_by(opening, numbers, *profiles):
    checker = Checker(Practice(profiles))
    records = [decoded(opening + number) for number in numbers]
    return local_schemes((each, checker.profile_for(each)) for each in records)


@pytest.mark.parametrize(
    ("numbers", "schemes"),
    [
        (LC, {"090": "lc"}),
        (DEWEY, {"090": "dewey"}),
        (LC + OWN[:1] + ["FIC SMI"] * 20, {"090": "lc"}),
        (LC + OWN, {}),
        (LC + DEWEY, {}),
        (LC[:3], {}),
        ([str(number) for number in range(630, 640)], {}),
    ],
)
def test_a_scheme_is_shown_when_nearly_all_the_numbers_follow_it(numbers, schemes):
    assert shown_by("090 ##$a", numbers) == schemes


def test_items_with_no_stated_scheme_show_one():
    assert shown_by("952 ##$o", LC, "koha") == {"952": "lc"}


@pytest.mark.parametrize(("indicator", "schemes"), [("#", {"852": "dewey"}), ("8", {}), ("4", {})])
def test_holdings_show_one_only_if_their_indicator_says_nothing(indicator, schemes):
    assert shown_by(f"852 {indicator}#$h", [each.replace(" ", "$i") for each in DEWEY]) == schemes


@pytest.mark.parametrize(
    ("notation", "scheme", "profiles", "right"),
    [
        ("852 ##$h64l.5$iTYP", "dewey", (), "852 ##$h641.5$iTYP"),
        ("852 ##$h6366.5$iROB", "dewey", (), "852 ##$h636.5$iROB"),
        ("090 ##$aSSF485$b.R63", "lc", (), "090 ##$aSF485$b.R63"),
        ("952 ##$oHCl06 .U53", "lc", ("koha",), "952 ##$oHC106 .U53"),
        ("952 ##$o6366.5 ROB", "dewey", ("koha",), "952 ##$o636.5 ROB"),
    ],
)
def test_a_gross_slip_warns_only_once_the_file_has_shown_its_scheme(notation, scheme, profiles, right):
    checker, record = Checker(Practice(profiles)), decoded(notation)
    assert checker.check(record, hints=False) == []
    [finding] = checker.check(record, facts=FileFacts(local_schemes={notation[:3]: scheme}), hints=False)
    assert right in [fix.notation for fix in finding.fixes]


@pytest.mark.parametrize(("typed", "meant"), [("SSB993", "SB993"), ("NF636", "BF636")])
def test_a_copy_shows_that_a_local_number_is_a_slip(typed, meant):
    own = f"090 ##$a{typed}$b.C25"
    assert Checker().check(decoded(own), hints=False) == []
    [finding] = Checker().check(decoded(own, f"852 0#$h{meant}$i.C25"), hints=False)
    assert finding.fixes[0].notation == f"090 ##$a{meant}$b.C25"


@pytest.mark.parametrize("number", ["Box 12", "FIC SMI", "DVD 1234", "Thesis 1999 no.4", "REF SF485 .R63"])
def test_a_librarys_own_shelf_marks_stay_free(number):
    facts = FileFacts(local_schemes={"090": "lc"})
    assert Checker().check(decoded(f"090 ##$a{number}"), facts=facts, hints=False) == []
