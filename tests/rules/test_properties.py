from hypothesis import given, settings
from hypothesis import strategies as st

from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.rules import RULES, slips
from marcedit_cn.rules.checker import Checker
from tests.benchmarks import accuracy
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


@settings(max_examples=600)
@given(records)
def test_findings_point_inside_their_field_and_a_fix_clears_its_finding(record):
    before = CHECKER.check(record)
    for finding in before:
        if finding.span:
            value = record.field(finding.position).subfields[finding.subfield].value
            assert 0 <= finding.span[0] <= finding.span[1] <= len(value)
        for fix in finding.fixes:
            after = CHECKER.check(finding.apply(record, fix))
            # Deleting one of several like subfields moves the next into its place.
            fewer = sum(each.rule == finding.rule for each in after) < sum(
                each.rule == finding.rule for each in before
            )
            assert fewer or finding[:5] not in [each[:5] for each in after]


@settings(max_examples=600)
@given(records)
def test_fixes_converge(record):
    for rules in ((), tuple(RULES)):
        fixed = CHECKER.fix(record, rules)
        assert CHECKER.fix(fixed, rules) is fixed


@settings(max_examples=600)
@given(records)
def test_safe_fixes_keep_the_shelf_key(record):
    def keys(state):
        definitions = CHECKER.profile_for(state).fields
        return [shelved(field, definitions[field.tag]).key() for field in state.fields(definitions)]

    assert keys(CHECKER.fix(record)) == keys(record)


@settings(max_examples=1500)
@given(
    mistyped(),
    st.sampled_from(["", " ", "\x1f"]),
    mistyped(),
    st.sampled_from(["lc", "nal", "usda", "shelf", "nlm", "dewey", "udc", "sudoc"]),
)
def test_the_quick_search_misses_no_certain_slip(number, joint, item, style):
    text = number + joint + item
    assert slips.SUSPECT.search(text) or not slips.certain_slips(text, style)


@needs_shared
def test_real_copy_raises_few_alarms_and_slips_are_caught():
    corpus = accuracy.corpus_records()
    alarms = accuracy.alarm_counts(corpus)
    for name, most in (("070", 0.04), ("050 by LC", 0.03), ("082 by LC", 0.03)):
        assert 0 < alarms[name][0] <= most * alarms[name][1]
    caught, tried = map(sum, zip(*accuracy.slip_counts(corpus, each=100).values(), strict=True))
    assert caught >= 0.97 * tried > 1000
