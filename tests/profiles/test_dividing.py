import pytest

from marcedit_cn.marc.notation import to_notation
from marcedit_cn.profiles.dividing import division, with_number
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.rules.checker import load_profile
from tests.records import CORPUS, field, needs_shared, read_all

FIELDS = load_profile("unimarc-bib").fields | load_profile("marc21-bib").fields  # both have an 852


def divided(notation, at):
    found = division(field(notation), at, FIELDS[notation[:3]])
    return found and (to_notation(found.field), "sure" if found.is_sure else "offered")


@pytest.mark.parametrize(
    ("typed", "at", "result"),
    [
        ("050 #4$aQM25 .K3413 2002", 0, ("050 #4$aQM25$b.K3413 2002", "sure")),
        ("050 #4$aHN670.3.Z9 C67", 0, ("050 #4$aHN670.3.Z9$bC67", "sure")),
        ("050 #4$aE457.92 1967", 0, ("050 #4$aE457.92$b1967", "sure")),
        ("050 #4$aPZ7.T47 Wh 1990", 0, ("050 #4$aPZ7$b.T47 Wh 1990", "sure")),
        ("050 #4$aG3804.N4 1990 .S5", 0, ("050 #4$aG3804.N4 1990$b.S5", "sure")),
        ("070 0#$a1 Ag84F no.31", 0, ("070 0#$a1$bAg84F no.31", "sure")),
        ("070 0#$aaHV696.F6 M33 2014", 0, ("070 0#$aaHV696.F6$bM33 2014", "sure")),
        ("060 #4$aWM 460.5.S3 O61 1993", 0, ("060 #4$aWM 460.5.S3$bO61 1993", "sure")),
        ("082 04$a636.5 B38$223", 0, ("082 04$a636.5$bB38$223", "sure")),
        ("852 0#$bmain$hQM25 .K3413 2002", 1, ("852 0#$bmain$hQM25$i.K3413 2002", "sure")),
        ("070 0#$aS417.C3", 0, ("070 0#$aS417$b.C3", "offered")),
        ("070 0#$aS417 .C3", 0, ("070 0#$aS417$b.C3", "offered")),
        ("680 ##$aPZ8.3.A6A6", 0, ("680 ##$aPZ8.3.A6$bA6", "offered")),
        ("070 0#$aQM25 .K3413 2002$b.R63", 0, ("070 0#$aQM25$b.K3413 2002", "offered")),
        ("070 0#$aSF485$bQM25 .K3413", 1, ("070 0#$aQM25$b.K3413", "offered")),
        ("070 0#$aSF485$bSF485 .R63", 1, ("070 0#$aSF485$b.R63", "sure")),
        ("070 0#$aHC106 .F37 1984$b.F37 1984", 0, ("070 0#$aHC106$b.F37 1984", "sure")),
        ("070 0#$aS417.C3$bH47 2011", 0, None),
        ("070 0#$aS417.C3$bH47 2011", 1, None),
        ("070 0#$aS417$bH47 2011", 1, None),
        ("050 #4$aG4252.B48 2005", 0, ("050 #4$aG4252$b.B48 2005", "offered")),
        ("050 #4$aG4252.B48 2005$b.U5", 0, None),
        ("050 #4$aHA201 1950$b.A4", 0, None),
        ("082 04$a914.04 dc23", 0, None),
        ("070 0#$aSB608", 0, None),
        ("070 0#$aFiche S-70 no.3", 0, None),
        ("082 04$a616.858 8200", 0, None),
        ("086 0#$aA 1.2:R 34", 0, None),
        ("099 ##$aQM25 .K3413 2002", 0, None),
        ("676 ##$a636.5 B38", 0, None),
    ],
)
def test_a_whole_number_is_divided_as_its_field_divides_it(typed, at, result):
    assert divided(typed, at) == result


@pytest.mark.parametrize(
    ("old", "number", "new"),
    [
        ("090 ##$aSF1$b.A2$eoversize", "S417 .C3", "090 ##$aS417$b.C3$eoversize"),
        ("090 ##$aSF1$b.A2", "SB608", "090 ##$aSB608"),
        ("852 0#$bmain$hSF1$p123", "QM25 .K3413 2002", "852 0#$bmain$hQM25$i.K3413 2002$p123"),
        ("086 0#$aA 1.2:", "A 1.2:R 34", "086 0#$aA 1.2:R 34"),
    ],
)
def test_a_new_number_leaves_the_other_subfields(old, number, new):
    assert to_notation(with_number(field(old), number, FIELDS[old[:3]])) == new


@needs_shared
def test_real_numbers_that_are_surely_divided_are_divided_as_lc_did():
    verdicts = []
    for record in read_all(CORPUS / "libraries" / "mixed-books.mrc"):
        for real in record.fields(("050",)):
            if [code for code, _value in real.subfields] == ["a", "b"]:
                whole = real.with_subfields([("a", shelved(real, FIELDS["050"]).shown)])
                if (found := division(whole, 0, FIELDS["050"])) and found.is_sure:
                    verdicts.append(found.field.get("b") == real.get("b").strip())
    assert len(verdicts) > 300
    assert sum(verdicts) / len(verdicts) > 0.95


@needs_shared
def test_a_real_class_beside_its_item_number_is_not_taken_for_a_whole_number():
    records = read_all(CORPUS / "libraries" / "gpo.mrc")
    fields = [each for record in records for each in record.fields(("050", "090")) if each.get("b")]
    taken = [each for each in fields if division(each, 0, FIELDS[each.tag])]
    assert len(fields) > 1000
    assert list(map(to_notation, taken)) == []
