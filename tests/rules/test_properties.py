from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.rules import RULES
from marcedit_cn.rules.checker import Checker
from tests.benchmarks import accuracy, slips
from tests.benchmarks.libraries import Library
from tests.records import decoded, needs_shared
from tests.strategies import fields, mistyped

TAGS = ["070", "070", "070", "050", "055", "060", "080", "082", "086", "090", "852"]
CHECKER = Checker()


def record_with(field, kind="marc21-bib"):
    record = (
        decoded("830 #0$aNotes ;$vno. 8", "008 990101s1979    dcu           000 0 eng d")
        if kind == "marc21-bib"
        else decoded(kind=kind)
    )
    return record.inserted(record.place_for(field.tag), field)


plausible = st.builds(
    lambda field, number, item: field.with_subfields(
        [
            ("h" if field.tag == "852" else "a", number),
            *([("i" if field.tag == "852" else "b", item)] if item else []),
        ]
    ),
    fields(TAGS),
    mistyped(),
    st.none() | mistyped(),
)
records = st.one_of(
    plausible.map(record_with),
    fields(TAGS).map(record_with),
    fields(["070", "055", "053", "646"]).map(lambda field: record_with(field, "marc21-authority")),
    fields(["675", "676", "680", "686"]).map(lambda field: record_with(field, "unimarc-bib")),
)


def problems(findings):
    return Counter(each.rule for each in findings if each.is_problem)


def keys(record):
    definitions = CHECKER.profile_for(record).fields
    return [shelved(field, definitions[field.tag]).key() for field in record.fields(definitions)]


def check_laws(record):
    """Returns how many fixes were tried."""
    before = CHECKER.check(record)
    assert [each for each in before if each.is_problem] == CHECKER.check(record, hints=False)
    for finding in before:
        if finding.span:
            value = record.field(finding.position).subfields[finding.subfield].value
            assert 0 <= finding.span[0] <= finding.span[1] <= len(value)
        assert len(finding.fixes) <= 3
        for fix in finding.fixes:
            fixed = finding.apply(record, fix)
            after = CHECKER.check(fixed)
            times = [sum(each.rule == finding.rule for each in found) for found in (before, after)]
            assert times[1] < times[0], (finding, fix)
            assert not problems(after) - problems(before), (finding, fix)
            assert not fix.safe or keys(fixed) == keys(record)
    return sum(len(finding.fixes) for finding in before)


@settings(max_examples=1000)
@given(records)
def test_a_fix_removes_its_finding_and_brings_no_problem(record):
    check_laws(record)


@needs_shared
def test_the_laws_hold_of_every_fix_to_a_real_record():
    assert sum(map(check_laws, accuracy.corpus_records())) > 1000


@pytest.mark.parametrize(
    "number", ["HSp V7254m", "qH123.B4", "Pa123", "hsp 123", "xF12 .B3", "Mf 12", "fQA76", "cd1234"]
)
def test_a_safe_fix_leaves_a_librarys_own_lettering(number):
    record = decoded(f"090 ##$a{number}")
    assert CHECKER.fix(record) is record


@settings(max_examples=600)
@given(records)
def test_fixes_converge(record):
    for rules in ((), tuple(RULES)):
        fixed = CHECKER.fix(record, rules)
        assert CHECKER.fix(fixed, rules) is fixed


@settings(max_examples=600)
@given(records)
def test_safe_fixes_keep_the_shelf_key(record):
    assert keys(CHECKER.fix(record)) == keys(record)


@needs_shared
def test_real_copy_raises_few_alarms_and_slips_are_caught():
    corpus = accuracy.corpus_records()
    alarms = accuracy.alarm_counts(corpus)
    for name, most in (("070", 0.02), ("050 by LC", 0.03), ("082 by LC", 0.03)):
        assert 0 < alarms[name][0] <= most * alarms[name][1]
    caught, tried = map(sum, zip(*accuracy.slip_counts(corpus, each=100).values(), strict=True))
    assert caught >= 0.97 * tried > 1000


@needs_shared
def test_slips_that_know_nothing_of_the_rules_are_mostly_caught_and_rightly_fixed():
    file = "nal/nal-copy.mrc"
    count = slips.of_library(0, False, Library("GPO", (file,)), None)[file, "070", "keyboard"]
    assert count["caught"] >= 0.62 * count["slips"] > 400
    assert count["right"] >= 0.95 * count["offered"] >= 0.85 * count["caught"]
    assert count["flagged"] <= 0.03 * count["records"]
