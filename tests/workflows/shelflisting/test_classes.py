import pytest

from marcedit_cn import i18n
from marcedit_cn.workflows.shelflisting.class_search import search
from marcedit_cn.workflows.shelflisting.class_suggestions import caption_of
from tests.workflows.shelflisting.shelves import book, said, shelved

POULTRY = "650 #0$aPoultry."


@pytest.mark.parametrize(
    "text", ["forest soils", "Soil, FOREST", "forestry soi", "SD390", "sd 390.2", "aSD390", "SD390.A48"]
)
def test_words_in_any_order_or_a_class_find_the_range(text):
    best = search(text, "lc")[0]
    assert (best.classes, best.first, best.path) == ("SD390-390.43", "SD390", "Forestry > Forest soils")


def test_a_caption_comes_before_what_lies_under_it():
    found = [each.classes for each in search("forestry", "lc")]
    assert found[0] == "SD1-669.5"
    assert found.index("SD388") < found.index("SD389")


@pytest.mark.parametrize("text", ["", "  ", "?", "qqqzz", "SD9999", "(["])
def test_nothing_is_found(text):
    assert search(text, "lc") == []


def test_a_subclass_is_found_by_its_french_name():
    i18n.set_language("fr")
    assert search(i18n._("Forestry"), "lc")[0].first == "SD1"


@pytest.mark.parametrize(("text", "first"), [("domestic animals", "636"), ("636.5", "636"), ("63", "630")])
def test_a_dewey_class_is_found(text, first):
    assert search(text, "dewey")[0].first == first


def test_a_dewey_number_is_explained_by_its_own_caption():
    assert caption_of("016.5", "dewey") == "Bibliography > Bibliographies of special subjects"


def test_the_classes_of_our_own_books_are_ranked_and_never_used_unasked(proposal):
    listed = [
        shelved("SF487.A24 1950", "Abel, A.", "Hens", POULTRY),
        shelved("SF487.A24 1960", "Abel, A.", "Hens", POULTRY, year="1960"),
        shelved("SF487.C65 1950", "Cole, A.", "Ducks", POULTRY),
        shelved("HD9437.U6 D35 1950", "Dale, A.", "Prices", "650 #0$aPoultry$xPrices."),
        shelved("QL696.B76 1950", "Brown, Ann", "Wrens"),
        shelved("S21.A6 no.4", "Eton, A.", "In a series", POULTRY),
        shelved("QK1.F67 1950", "Ford, A.", "Ferns", "650 #0$aFerns."),
    ]
    made = proposal(book("Brown, Ann", "Geese", "070 0#$a47$bB81", POULTRY), listed=listed)
    assert not made.field
    assert "old USDA" in said(made)
    assert [(each.text, each.support, each.titles) for each in made.classes] == [
        ("SF487", "2 titles on its subjects", ["Ducks", "Hens"]),
        ("QL696", "1 title by its author", ["Wrens"]),
        ("HD9437", "1 title on its subjects", ["Prices"]),
    ]
    assert "Poultry" in made.classes[0].caption


def test_a_class_that_is_chosen_is_finished_and_one_that_is_mistyped_is_refused(proposal):
    record = book("Brown, Ann", "Geese", "070 0#$aaSF487.B76 1988")
    made = proposal(record, class_number="sf505")
    assert (made.number, made.sure) == ("SF505.B76 1988", False)
    assert "is not a class" in said(proposal(record, class_number="SF5O5"))


def test_a_book_about_an_author_is_offered_the_class_of_the_authors_books(proposal):
    record = book("Bair, D.", "A life", "600 10$aBeckett, Samuel,$d1906-1989.")
    [found] = proposal(record, listed=[shelved("PR6003.E282 W3", "Beckett, Samuel,", "Watt")]).classes
    assert (found.text, found.support) == ("PR6003", "1 title on its subjects")
