import pytest

from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.checker import Checker, Practice
from marcedit_cn.workflows.shelflisting.readiness import is_ready
from tests.records import decoded
from tests.workflows.shelflisting.shelves import SERIAL, book, said

MABLI = "100 1#$aMabli, James", "264 #1$c2014", "650 #0$aFood stamps."


@pytest.mark.parametrize(
    ("fields", "ready"),
    [
        ([], False),
        (["070 0#$aaHV696.F6 M33 2014"], False),
        (["090 ##$aHV696"], False),
        (["090 ##$aHV696.F6"], False),
        (["090 ##$aHV696.U6"], False),
        (["090 ##$aPS3563.A25"], False),
        (["090 ##$aIN PROCESS"], False),
        (["090 ##$a\\Hkv ma55\\$bGA1"], False),
        (["092 ##$a363.8"], False),
        (["090 ##$aHV696.M33"], True),
        (["090 ##$aHV696.F6$bM33 2014"], True),
        (["090 ##$aHV696.F6 M33"], True),
        (["090 ##$aS21.A6 no.4"], True),
        (["092 ##$a363.8$bMAB"], True),
        (["099 ##$aVideo 12"], True),
        (["852 0#$aX$hHV696.F6$iM33 2014"], True),
        (["852 0#$aX$hHV696.F6"], False),
    ],
)
def test_a_record_is_ready_when_a_number_of_ours_goes_beyond_its_class(fields, ready):
    record = decoded(*MABLI, *fields)
    assert is_ready(record, Checker().profile_for(record)) == ready


def test_a_serial_that_has_changed_its_title_is_ready():
    record = decoded("090 ##$aHD9564.P62", "245 00$aMonthly energy review", leader=SERIAL)
    assert is_ready(record, Checker().profile_for(record))


def test_once_the_house_rules_name_our_field_no_other_counts(tmp_path):
    path = tmp_path / "ours.json"
    rules = '{"class": "extends", "profile": "marc21-bib"}, {"class": "house-rules", "tag": "092"}'
    path.write_text(f'{{"rules": [{rules}]}}', encoding="utf-8")
    record = decoded(*MABLI, "090 ##$aHV696.F6$bM33 2014")
    assert not is_ready(record, Checker(Practice((str(path),))).profile_for(record))


def test_two_books_of_a_batch_never_get_one_number_and_sure_ones_come_first(batch):
    made = batch(
        book("Brooks, T.", "Ducks", "050 00$aSF487"),
        book("Brown, A.", "Hens", "070 0#$aaSF487.B76 1988"),
        book("Brown, A.", "Hens", "070 0#$aaSF487.B76 1988", number="again"),
        book("Bruce, C.", "Geese", "070 0#$aaSF487.B76 1988"),
        book("Cole, A.", "Has one", "090 ##$aSF487$b.C65 1988"),
    )
    numbers = [each.number for each in made.proposals]
    assert numbers[1:3] == ["SF487.B76 1988", "SF487.B76 1988b"]
    assert numbers == sorted(set(numbers))
    assert list(made.sure_changes()) == [1]
    assert made.summary() == "Sure: 1. For a cataloger to look at: 3. With no number: 0. Numbered already: 1."


def test_copies_that_have_no_number_are_given_ours_only_when_that_is_asked(batch):
    copies = "852 ##$aX$p1", "852 1#$aX$p2", "852 0#$aX$hQK1$i.A1", "952 ##$2lcc$p3", "952 ##$2ddc$p4"
    records = (
        book("Brown, A.", "Hens", "070 0#$aaSF487.B76 1988", *copies),
        book("Cole, A.", "Has one", "090 ##$aSF487$b.C65 1988", "852 0#$aX"),
        book("Dale, A.", "Not sure", "050 00$aSF487", "852 0#$aX"),
    )

    def written(**rules):
        changes = batch(*records, profiles=["koha"], **rules).sure_changes()
        return {at: [to_notation(each.new) for each in some] for at, some in changes.items()}

    assert written() == {0: ["090 ##$aSF487$b.B76 1988"]}
    assert written(copies=True) == {
        0: ["090 ##$aSF487$b.B76 1988", "852 0#$aX$hSF487$i.B76 1988$p1", "952 ##$2lcc$p3$oSF487 .B76 1988"],
        1: ["852 0#$aX$hSF487$i.C65 1988"],
    }


def test_a_record_of_a_format_that_lacks_the_field_says_so(batch):
    assert said(batch(book("Brown, A.", "Hens"), tag="680").proposals[0]) == "This kind of record has no 680."


@pytest.mark.parametrize(("old", "sure"), [("Hkv ma55 GA1", False), ("IN PROCESS", True)])
def test_an_090_that_is_no_lc_number_is_never_replaced_unseen(batch, old, sure):
    [made] = batch(book("Brown, A.", "Hens", "050 00$aSF487$b.B76 1988", f"090 ##$a{old}")).proposals
    assert (made.number, made.sure, old in " ".join(made.questions)) == ("SF487.B76 1988", sure, not sure)


def test_one_doubtful_number_does_not_make_the_next_sure(batch):
    made = batch(
        book("Abel, A.", "Ducks", "050 00$aPZ3.A24$bDu"), book("Brown, A.", "Hens", "050 00$aPZ3.B76$bHe")
    )
    assert not made.sure_changes()
