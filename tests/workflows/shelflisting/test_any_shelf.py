"""Whatever the shelf, a proposed number is sound, free, and in alphabetical order."""

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.cutter import Span, from_table
from marcedit_cn.workflows.shelflisting.fitting import Taken, fitted
from tests.workflows.shelflisting.shelves import book, shelved

LC = SCHEMES["lc"]
# Few letters, so that names crowd each other.
NAMES = st.builds(str.__add__, st.sampled_from("BS"), st.text("aemtz", min_size=1, max_size=3))
WORKS = st.tuples(NAMES, st.sampled_from(["Ducks", "Hens", "Turkeys"]))
NOVELS = st.tuples(st.sampled_from(["La", "Lab", "Lam", "Laz", "Le", "Lee"]), NAMES)
DIGITS = st.builds(str.__add__, st.sampled_from("23456789"), st.text("0123456789", max_size=2)).map(
    lambda digits: digits.rstrip("0")
)
QUICK = settings(max_examples=40, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])


@st.composite
def orderly_shelves(draw):
    """Its Cutters owe nothing to the table."""
    works = sorted(draw(st.sets(WORKS, max_size=8)))
    digits = sorted(draw(st.sets(DIGITS, min_size=len(works), max_size=len(works))))
    return [(f"SF487.{work[0][0]}{each} 1988", work) for work, each in zip(works, digits, strict=True)]


@st.composite
def shelves_of_novels(draw):
    """The first Cutter is the author's, from the second letter, and the next is the title's."""
    works = sorted(draw(st.sets(NOVELS, max_size=8)))
    authors = sorted({author for author, _title in works})
    digits = sorted(draw(st.sets(DIGITS, min_size=len(works), max_size=len(works))))
    return [
        (f"PS3562.{author[1].upper()}{digits[authors.index(author)]} {title[0]}{each} 1988", (author, title))
        for (author, title), each in zip(works, digits, strict=True)
    ]


def numbered(batch, shelf, works, copy="050 00$aSF487"):
    records = [book(*work, copy, number=f"new{at}") for at, work in enumerate(works)]
    made = batch(*records, listed=[shelved(number, *work) for number, work in shelf]).proposals
    numbers = [each.number for each in made]
    assert all(LC.read(number).well_formed for number in numbers)
    assert len({*map(LC.key, numbers)} - {LC.key(number) for number, _work in shelf}) == len(works)
    return list(zip(numbers, works, strict=True))


def assert_in_order(shelf):
    works = [work for _number, work in sorted(shelf, key=lambda pair: LC.key(pair[0]))]
    assert works == sorted(works)


@QUICK
@given(orderly_shelves(), st.lists(WORKS, min_size=1, max_size=5))
def test_an_orderly_shelf_stays_so(batch, shelf, works):
    assert_in_order(shelf + numbered(batch, shelf, works))


@QUICK
@given(shelves_of_novels(), st.lists(NOVELS, min_size=1, max_size=5))
def test_novels_stay_in_the_order_of_their_authors_and_titles(batch, shelf, works):
    assert_in_order(shelf + numbered(batch, shelf, works, "050 00$aPS3562"))


@QUICK
@given(orderly_shelves(), st.lists(WORKS, min_size=1, max_size=4), st.data())
def test_books_that_all_came_with_one_number_each_get_a_free_one(batch, shelf, works, data):
    number = data.draw(st.sampled_from(["SF487.B3 1988", *(number for number, _work in shelf)]))
    assert numbered(batch, shelf, works, f"070 0#$aa{number}")


@QUICK
@given(
    st.lists(st.tuples(st.sampled_from("BS"), DIGITS, WORKS), max_size=8),
    st.lists(WORKS, min_size=1, max_size=4),
)
def test_on_a_shelf_in_no_order_the_numbers_are_still_sound_and_free(batch, shelf, works):
    assert numbered(batch, [(f"SF487.{letter}{digits} 1988", work) for letter, digits, work in shelf], works)


@given(
    st.lists(NAMES, unique=True, max_size=30),
    st.sampled_from([Span(), Span("Z5", "Z999"), Span("A6", "A79")]),
)
def test_any_run_of_names_stays_in_order_and_within_its_span(names, span):
    taken = []
    for name in names:
        taken.append(Taken(fitted(span.cutter_for(name), (name,), taken, span), (name,)))
    assert [each.name[0] for each in sorted(taken)] == sorted(names)
    assert len({each.cutter for each in taken}) == len(names)
    assert all(span.holds(each.cutter) and each.cutter[-1] not in "01" for each in taken)


def test_one_misfiled_book_does_not_lead_the_next_astray():
    names = {"C2": "Czerny", "C3": "Cable", "C34": "Caldwell", "C4": "Carter"}
    taken = [Taken(cutter, (name,)) for cutter, name in names.items()]
    assert fitted(from_table("Campbell"), ("Campbell",), taken, Span()) == "C36"


def test_numerals_file_by_their_value_and_before_words(batch):
    titles = ["100 hens", "9 hens", "1,001 hens", "20 hens", "Aardvarks"]
    made = batch(*(book("", title, "050 00$aSF487") for title in titles)).proposals
    order = sorted(zip(made, titles, strict=True), key=lambda pair: LC.key(pair[0].number))
    assert [title for _made, title in order] == ["9 hens", "20 hens", "100 hens", "1,001 hens", "Aardvarks"]
