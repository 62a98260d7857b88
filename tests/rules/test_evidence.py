"""Numbers that are well formed, against their record. The verdicts are model-labelled."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marcedit_cn.rules.checker import Checker, Practice
from marcedit_cn.rules.evidence.other_numbers import OTHER_NUMBER
from marcedit_cn.rules.machinery.file_facts import FileFacts
from marcedit_cn.rules.record_check import RecordCheck
from marcedit_cn.rules.registry import Fix
from marcedit_cn.rules.vetting import Vetting
from marcedit_cn.schemes.keyboard import slip_between
from tests.records import decoded, field

BOOK = "008 990101s1979    dcu           000 0 eng d"
BARE = "008 990101nuuuuuuuu"
ROBINSON = "100 1#$aRobinson, J. H."
FORESTRY = "650 #0$aForests and forestry."
# The number as typed, as it should be, the rule that says so, and the evidence.
SLIPS = [
    ("070 0#$aSF485$b.R63 1997", ".R63 1979", "date-mismatch", BOOK),
    ("070 0#$aSF485$b.R63 179", ".R63 1979", "impossible-date", BOOK),
    ("070 0#$aSF485$b.R631879", ".R63 1879", "run-together", BOOK.replace("1979", "1879")),
    ("070 0#$aGB701$b.W375 no. 2030-4319", "no. 2003-4319", "volume-mismatch", "490 1#$aReport ;$v03-4319"),
    ("070 0#$aaDS11$b.A42", "aSD11$b.A42", "number-mismatch", "050 00$aSD11$b.A42", FORESTRY),
    ("070 0#$aaDS11$b.A42", "aSD11$b.A42", "number-mismatch", "050 00$aSD11$b.A42"),
    ("070 0#$a1$bAg84M no.945", "no.954", "volume-mismatch", "086 0#$aA 1.38:954/965"),
    ("086 0#$aI 19.42/4:03-4391", ":03-4319", "volume-mismatch", "490 1#$aReport ;$v03-4319"),
    ("070 0#$aTD172$b.E57 no.79-206", "no.79-026", "volume-mismatch", "088 ##$aEPA-600/2-79-026"),
    ("070 0#$a1$bAg84M no.553", "Ag84M no.53", "number-mismatch", "852 ##$aDNAL$i1 Ag84M no.53"),
    ("070 0#$aFiche$bS-133 (A 13.87:NC-16)", "(A 13.78:NC-16)", "number-mismatch", "086 0#$aA 13.78:NC-16"),
    ("070 0#$aSF485$b.63", ".R63", "malformed-number", ROBINSON),
    ("070 0#$a1.9$bH81 (North Caarolina)", "(North Carolina)", "word-mismatch", "651 #0$aNorth Carolina"),
    ("070 0#$aAS21$b.A46", "aS21$b.A46", "prefix-case", "086 0#$aA 1.38:5"),
]
# Sound copy too often has such evidence against it for a warning. A number just typed does not.
DOUBTS = [
    ("050 00$aSF485$b.R63 1989", ".R63 1979", "date-mismatch", BOOK),
    ("070 0#$a1$bAg84M n.12", "no.12", "word-mismatch", BOOK),
]


def as_typed(notation, *rest):
    """The findings on a field that the user has just added."""
    record = decoded(*rest)
    record = record.inserted(record.place_for(notation[:3]), field(notation))
    findings = Checker().check(record, facts=FileFacts(typed=frozenset([notation[:3]])))
    return [each for each in findings if each.tag == notation[:3]]


def on_first(notation, *rest, checker=None):
    findings = (checker or Checker()).check(decoded(notation, *rest))
    return [each for each in findings if each.tag == notation[:3]]


@pytest.mark.parametrize("case", SLIPS, ids=lambda case: case[0])
def test_the_evidence_finds_the_slip_and_its_fix(case):
    notation, right, rule, *evidence = case
    [finding] = on_first(notation, *evidence)
    assert (finding.rule, finding.severity) == (rule, "warning")
    assert finding.fixes[0].notation.endswith(right)
    assert not any(fix.safe for fix in finding.fixes)
    assert not any(fix.notation.endswith(right) for each in on_first(notation, BARE) for fix in each.fixes)


def test_of_copies_that_differ_the_odd_one_is_suspected():
    record = decoded("090 ##$aML3805.B24", "852 0#$hML3085.B24", "852 0#$hML3805.B24")
    [finding] = Checker().check(record)
    assert record.field(finding.position) == field("852 0#$hML3085.B24")


def test_a_fix_that_the_next_would_undo_is_not_made_a_deletion():
    record = decoded("050 00$aHC106$b.U53")
    check = RecordCheck(record, Checker().profile_for(record), FileFacts(), frozenset())
    finding = OTHER_NUMBER.found("", 0, (0, 5), Fix(field("050 00$aHCl06$b.U53")))
    assert Vetting(check).vetted(record.find("050"), finding, [finding]).fixes == ()


@pytest.mark.parametrize("case", DOUBTS, ids=lambda case: case[0])
def test_a_doubt_is_a_hint_in_copy_and_a_warning_when_typed(case):
    notation, right, rule, *evidence = case
    [imported], [typed] = on_first(notation, *evidence), as_typed(notation, *evidence)
    assert (imported.rule, imported.severity, typed.rule, typed.severity) == (rule, "hint", rule, "warning")
    assert imported.fixes == typed.fixes
    assert typed.fixes[0].notation.endswith(right)
    record = decoded(notation, *evidence)
    assert Checker().fix(record, [rule]) is record


@pytest.mark.parametrize(
    "case",
    [
        ("070 0#$aSF485$b.E63", ".R63", "cutter-mismatch", ROBINSON),
        ("070 0#$aaDS390$b.P68", "aSD390$b.P68", "subject-mismatch", "082 04$a634.9$223", FORESTRY),
    ],
    ids=lambda case: case[0],
)
def test_slight_evidence_is_heard_against_a_typed_number(case):
    notation, right, rule, *evidence = case
    assert not any(each.is_problem for each in on_first(notation, *evidence))
    [finding] = as_typed(notation, *evidence)
    assert (finding.rule, finding.fixes[0].notation.endswith(right)) == (rule, True)


@pytest.mark.parametrize(
    "fields",
    [
        ("070 0#$aSF485$b.R63", "050 00$aSF485$b.P68"),
        ("070 0#$aSF485$b.R63", "050 00$aSF485$b.R635"),
        ("070 0#$aSF485$b.R64", "050 00$aSF485$b.R63", ROBINSON),
        ("070 0#$aSF485$b.R53", ROBINSON),
        ("070 0#$aSF485$b.R36", ROBINSON),
        ("070 0#$aSF486$b.R63", "050 00$aSF485$b.R63"),
        ("070 0#$aGB701$b.W375 no. 03-4319", "490 1#$aReport ;$v2003-4319"),
        ("050 00$aKF4997.A6$bA25 vol. 4, tab 51", "490 1#$aReport ;$vno. 94-746"),
        ("050 00$aML410.B9$bB93 1979 vol. 4", "490 1#$aStudies ;$v17", BOOK),
        ("070 0#$aSD11$b.A42 no.60", "490 1#$aReport ;$vEPA-600/2-79-060"),
        ("050 00$aDS11$b.P68", "082 04$a950$223"),
        ("050 00$aCT788.R63$bA3", ROBINSON),
        ("070 0#$a1$bAg84M n.12", BOOK.replace("eng", "ita")),
        ("050 00$aSF1", "050 00$aSF11"),
        ("852 0#$hKKH$i.A94 1983", "090 ##$aKKH0$b.A94 1983"),
        ("070 0#$aA281.9$bAg83 no.366", "852 ##$aDNAL$iA281.9 Ag83 No.366"),
        ("852 0#$hSF48$i.R63", "852 0#$hSF485$i.R63"),
        ("082 04$a636.5$223", "082 04$a663.5$223"),
        ("050 00$aKF27$b.I5587 1971c", "110 1#$aUnited States.$bCongress.$bHouse."),
        ("050 00$aMT125$b.H667 1970", "100 1#$aHopkins, A."),
        ("050 00$aE176$b.W642", "245 00$aWho's who on the farm"),
        ("060 00$aW1$bNA81", "050 00$aQ1$b.N2", "082 04$a505$223"),
        ("086 0#$aEP 1.23/5:600/", "088 ##$aEPA-600/4-82-060"),
        ("060 00$aW1$bPO457", "050 00$aQ1$b.P6", "082 04$a505$223"),
        ("050 00$aQH332$b.B564 2014", "082 04$a174.2$223", "650 #0$aBioethics."),
        ("050 00$aQC100$b.U57 148", "490 1#$aCircular ;$v148"),
        ("050 00$aQE701$b.S56 no. 14 etc.", "490 1#$aContributions ;$vno. 19"),
        ("050 00$aLA328$b.B96 cop.2", "490 1#$aBulletin ;$vno. 3"),
        ("050 00$aQE75$b.B9 no. 1558D", "490 1#$aBulletin ;$v1558-D"),
        ("050 00$aF536$b.I25 v.35", "490 1#$aCollections ;$vv. 35-"),
    ],
    ids=" ".join,
)
def test_what_may_differ_on_purpose_is_no_problem(fields):
    assert [each.message for each in on_first(*fields) if each.is_problem] == []


def test_the_subject_says_which_of_two_numbers_is_wrong():
    findings = Checker().check(
        decoded("050 00$aSD390$b.A42", "070 0#$aaDS390$b.A42", "650 #0$aForest soils.")
    )
    assert [(each.tag, each.message) for each in findings if each.is_problem] == [
        ("070", "The record's 050 has SD390.A42.")
    ]


def test_a_copy_that_has_the_same_slip_does_not_hold_back_its_fix():
    [finding] = on_first("090 ##$aSF485$b.R63 1997", "852 0#$hSF485$i.R63 1997", BOOK)
    assert [fix.notation for fix in finding.fixes] == ["090 ##$aSF485$b.R63 1979"]


@pytest.mark.parametrize(
    ("number", "right", "fields"),
    [
        ("PS3562.S35$bN36", "PS3562.A35$bN36", ("100 1#$aLahiri, Jhumpa.",)),
        ("ML410.V44$bS65", "ML410.B44$bS65", ("100 1#$aSolomon, M.", "600 10$aBeethoven, Ludwig van.")),
    ],
)
def test_the_shelflisting_rules_say_which_of_two_first_cutters_is_wrong(number, right, fields):
    [finding] = as_typed(f"050 00$a{number}", f"090 ##$a{right}", *fields)
    assert (finding.severity, finding.fixes[0].notation) == ("warning", f"050 00$a{right}")
    assert any("Cutter table" in ground.words and ground.factor > 1 for ground in finding.clues)
    assert not any(each.is_problem for each in as_typed(f"050 00$a{right}", f"090 ##$a{number}", *fields))


def test_doubtful_evidence_gives_a_hint():
    assert [(each.rule, each.severity) for each in on_first("070 0#$aSF485$b.R63 1978", BOOK)] == [
        ("date-mismatch", "hint")
    ]


@pytest.mark.parametrize("number", ["SF458 .R63 1979 c.2", "REF SF458 .R63 1979", "SF485 .R64 1979 v.2"])
def test_an_item_one_slip_from_the_librarys_number_is_found(number):
    checker = Checker(Practice(("symphony",)))
    [finding] = on_first(f"999 ##$a{number}$wLC$i1", "090 ##$aSF485$b.R63 1979", BOOK, checker=checker)
    right = number.replace("458", "485").replace("R64", "R63")
    assert (finding.rule, finding.fixes[0].notation) == ("number-mismatch", f"999 ##$a{right}$wLC$i1")


def test_a_slip_behind_an_items_prefix_is_found():
    [finding] = on_first("999 ##$aREF SF48l .R63 c.2$wLC$i1", checker=Checker(Practice(("symphony",))))
    assert (finding.span, finding.fixes[0].notation) == ((8, 9), "999 ##$aREF SF481 .R63 c.2$wLC$i1")


@given(st.text("ab12", min_size=1, max_size=6), st.data())
def test_each_slip_is_recognised(meant, data):
    at = data.draw(st.integers(0, len(meant) - 1))
    before, key, after = meant[:at], meant[at], meant[at + 1 :]
    assert slip_between(before + after, meant) == "dropped"
    assert slip_between(before + key * 2 + after, meant) == "doubled"
    assert slip_between(before + "x" + after, meant) == "wrong key"
    assert slip_between(before + "xx" + after, meant) == slip_between(meant, meant) == ""
    if after and after[0] != key:
        assert slip_between(before + after[0] + key + after[1:], meant) == "swapped"
