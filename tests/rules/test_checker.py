"""Checking many records together, and a field's several numbers."""

import gc
from unittest.mock import Mock

import pytest

from marcedit_cn.rules.checker import Checker
from marcedit_cn.rules.machinery.file_facts import NO_FACTS
from tests.records import decoded, record
from tests.rules.test_rules import FAULTS

CHECKER = Checker()


def faulty_records():
    return [decoded(case[1], *case[4:]) for case in FAULTS]


def together(records, fixes=True):
    return CHECKER.check_all([(each, CHECKER.profile_for(each), NO_FACTS) for each in records], True, fixes)


def test_records_checked_together_have_the_findings_of_each_alone():
    records = faulty_records()
    alone = [CHECKER.check(each) for each in records]
    assert together(records) == alone
    assert sum(bool(each.fixes) for found in alone for each in found) > 30
    assert together(records, fixes=False) == [[each._replace(fixes=()) for each in found] for found in alone]


def test_checking_leaves_nothing_for_the_garbage_collector():
    """The commands and the window hardly ever run it."""
    records = faulty_records()
    together(records)
    gc.collect()
    gc.disable()
    try:
        together(records)
        assert gc.collect() == 0
    finally:
        gc.enable()


@pytest.mark.parametrize("hints", [False, True])
@pytest.mark.parametrize(
    ("notation", "problems"),
    [
        ("050 00$aQA6$b.P7$aQA686", []),
        ("050 00$aQA6$b.P7$aQA686$aHCl06", [("letter-for-digit", 3)]),
        ("050 00$aQA6$a.P7 1990", [("a-for-b", 1)]),
        ("082 04$a732/.026$aB$223", []),
        ("090 ##$aDiss.$aHCl06$a.C6", []),  # the lines of a label
    ],
)
def test_a_later_number_is_checked_only_as_another_class(notation, problems, hints):
    found = CHECKER.check(record(notation), hints=hints)
    assert [(each.rule, each.subfield) for each in found if each.is_problem] == problems


def test_vetting_a_fix_does_not_go_through_all_the_fields_again():
    def reads(count):
        many = decoded(*(f"070 0#$aSF485$b.R{number + 1} " for number in range(count)))
        many.field = Mock(side_effect=many.field)
        assert sum(bool(each.fixes) for each in CHECKER.check(many)) >= count
        return many.field.call_count

    assert reads(200) < 3 * reads(100)
