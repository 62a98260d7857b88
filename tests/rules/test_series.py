import pytest

from marcedit_cn.rules.checker import Checker, Practice
from marcedit_cn.rules.families.series import in_order
from tests.records import decoded, notations


def found(*fields, kind="marc21-authority"):
    return Checker(Practice()).check(decoded(*fields, kind=kind))


def problems(*fields):
    return [each.rule for each in found(*fields) if each.is_problem]


@pytest.mark.parametrize(
    ("current", "earlier", "overlap"),
    [
        ("v. 15-", "v. 1-20", True),
        ("v. 20-", "v. 1-20", True),
        ("no. 7", "no. 1-no. 20", True),
        ("1975-", "1970-1979", True),
        ("v. 15-", "v. 1-", True),
        ("v. 21-", "v. 1-20", False),
        ("1979-", "1970-1979", False),
        ("no. 15-", "v. 1-20", False),
        ("v. 1-20", "v. 1-20", False),
        ("v. 20, no. 3-", "v. 1-20", False),
        ("v. 15-, copy 2", "v. 1-20", False),
    ],
)
def test_ranges_that_overlap(current, earlier, overlap):
    fields = f"070 ##$aSD11$b.A42$d{current}", f"070 ##$a99.8$bF76$d{earlier}"
    assert problems(*fields) == ["series-overlap"] * overlap


def test_two_libraries_ranges_may_overlap():
    assert problems("050 #0$aSD11$b.A42$dv. 15-", "050 #4$aSD12$b.A4$dv. 1-20$5DNAL") == []


@pytest.mark.parametrize(
    ("number", "practices", "warns"),
    [
        ("070 ##$a99.8$bF76322", ["s$5DLC"], False),
        ("070 ##$a99.8$bF76322", ["s$5DPCC$5DNAL"], True),
        ("070 ##$a99.8$bF76322", ["c$5DLC", "s$5DNAL"], True),
        ("050 #0$aSD11$b.A42", ["s$5DLC", "c$5DNAL"], True),
        ("050 #4$aSD11$b.A42$5IaU", ["s$5DLC", "c$5IaU"], False),
        ("055 #4$aSD11$b.A42$5IaU", ["s$5IaU"], True),
    ],
)
def test_a_number_answers_to_its_own_librarys_646(number, practices, warns):
    assert problems(number, *(f"646 ##$a{each}" for each in practices)) == ["series-practice"] * warns


def test_putting_in_order_moves_only_what_is_out_of_it():
    first, second, third = (
        f"070 ##$aSD11$b.A{n}$dv. {volumes}" for n, volumes in enumerate(("1-9", "10-19", "20-"), 2)
    )
    record = decoded("050 #0$aS21$b.A6", first, third, second, kind="marc21-authority")
    ordered = in_order(record, record.tags.index("070"))
    assert (notations(ordered, "070"), ordered.tags) == ([third, second, first], record.tags)


@pytest.mark.parametrize(("typed", "code"), [("fr", "fre"), ("en", "eng"), ("de", "ger"), ("Spanish", "spa")])
def test_a_language_is_known_by_its_two_letters_or_its_name(typed, code):
    (finding,) = found(f"676 ##$a944$v21$z{typed}", kind="unimarc-bib")
    assert [fix.field.get("z") for fix in finding.fixes] == [code]


def test_a_686_that_names_no_system_gets_a_hint():
    (finding,) = found("686 ##$a141", kind="unimarc-bib")
    assert (finding.rule, finding.severity) == ("missing-subfield", "hint")
