import pytest

from marcedit_cn import i18n
from marcedit_cn.errors import InputError
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.workflows.editing.class_search import search, with_class
from tests.records import field


@pytest.mark.parametrize(
    "text", ["forest soils", "Soil, FOREST", "forestry soi", "SD390", "sd 390.2", "aSD390"]
)
def test_words_in_any_order_or_a_class_find_the_range(text):
    best = search(text)[0]
    assert (best.classes, best.first, best.path) == ("SD390-390.43", "SD390", "Forestry > Forest soils")


def test_a_caption_comes_before_what_lies_under_it():
    found = [each.classes for each in search("forestry")]
    assert found[0] == "SD1-669.5"
    assert found.index("SD388") < found.index("SD389")


@pytest.mark.parametrize("text", ["", "  ", "?", "qqqzz", "SD9999", "(["])
def test_nothing_is_found(text):
    assert search(text) == []


def test_a_subclass_is_found_by_its_french_name():
    i18n.set_language("fr")
    assert search(i18n._("Forestry"))[0].first == "SD1"


def classed(notation, subfield=None):
    old = field(notation)
    return to_notation(with_class(old, load_profile("marc21-bib").fields[old.tag], subfield, "SD390")[0])


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("070 0#$aaSB191.5.W5$bA42 no.140", "070 0#$aaSD390.W5$bA42 no.140"),
        ("070 0#$aA99.9$bF76", "070 0#$aSD390$bF76"),
        ("070 0#$aFiche S-133", "070 0#$aSD390"),
        ("050 #4$a", "050 #4$aSD390"),
        ("050 #4$aS", "050 #4$aSD390"),
        ("050 #4$b.A1", "050 #4$aSD390$b.A1"),
        ("050 #4$aM 1366 H66", "050 #4$aSD390 H66"),
        ("852 0#$aDNAL$hSF485$i.R63", "852 0#$aDNAL$hSD390$i.R63"),
    ],
)
def test_only_the_class_changes(before, after):
    assert classed(before) == after


def test_the_number_in_focus_takes_the_class():
    assert classed("050 00$aSF1$b.A1$aQK1", 1) == "050 00$aSD390$b.A1$aQK1"
    assert classed("050 00$aSF1$b.A1$aQK1", 2) == "050 00$aSF1$b.A1$aSD390"


def test_a_dewey_field_takes_no_lc_class():
    with pytest.raises(InputError, match="082"):
        classed("082 04$a636.5$223")
