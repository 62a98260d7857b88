from contextlib import closing

import pytest

from marcedit_cn.document.document import Document
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.workflows.proposals.numbers import propose
from marcedit_cn.workflows.record_list.file_index import FileIndex
from tests.benchmarks.proposals import measure
from tests.records import CORPUS, iso, needs_shared


@pytest.fixture
def proposed(make_file):
    """The field proposed for each record that wants one, or why there is none."""

    def run(*records, tag="070", listed=(), book_mark="letters"):
        with closing(Document(make_file(*records))) as document, closing(FileIndex(document)) as file_index:
            file_index.build()
            if listed:
                list(
                    file_index.shelf.loading([make_file(*listed, name="list.mrc")], document.overlay.practice)
                )
            made = propose(document, file_index.shelf, tag, book_mark)
            assert not document.overlay.edits
            return [to_notation(each.change.new) if each.ground else each.change.note for each in made]

    return run


def volume(numbering, number="", *more):
    fields = [f"245 10$aReport {numbering}", f"830 #0$aFarm notes ;$v{numbering}", *more]
    return iso(*fields, *([f"070 0#{number}"] if number else []))


def book(name, number="", title=""):
    fields = [f"100 1#$a{name}", f"245 10$a{title or name} on hens", "264 #1$c1988", "650 #0$aPoultry."]
    return iso(*fields, *([number] if number else []))


@pytest.mark.parametrize(
    ("siblings", "numbering", "expected"),
    [
        ({"no. 7.": "$aaSD11.U56$bno.7"}, "no. 12.", "$aaSD11.U56$bno.12"),
        ({"7": "$aSD11$b.U56 no. 7"}, "number 12", "$aSD11$b.U56 no. 12"),
        ({"v. 7": "$aA99.9$bF76U v.7"}, "v. 8", "$aA99.9$bF76U v.8"),
        ({"EPA-600/2-79-130": "$aTD172.E57$bno.79-130"}, "EPA-600/2-80-014 b.", "$aTD172.E57$bno.80-014b"),
        ({"00-4189": "$aGB701$b.W375 no.2000-4189"}, "01-4002", "$aGB701$b.W375 no.2001-4002"),
        ({"012": "$aSD11$b.U56 no.12"}, "013", "$aSD11$b.U56 no.13"),
        ({"012": "$aSD11$b.U56 no.012"}, "013", "$aSD11$b.U56 no.013"),
        (
            {str(n): f"$aSD11$b.{'A2' if n < 20 else 'U5'} no.{n}" for n in (*range(1, 9), 21, 22, 23)},
            "24",
            "$aSD11$b.U5 no.24",
        ),
    ],
)
def test_a_volume_is_numbered_as_its_siblings_are(proposed, siblings, numbering, expected):
    others = [volume(*pair) for pair in siblings.items()]
    assert (
        proposed(volume(numbering), *others)
        == proposed(volume(numbering), listed=others)
        == [f"070 ##{expected}"]
    )


@pytest.mark.parametrize(
    ("siblings", "numbering"),
    [
        ({"7": "$aSD11$b.A2 no.7", "9": "$aSD12$b.U5 no.9"}, "8"),
        ({"1": "$aSD11$b.A2 no.1", "7": "$aSF5$b.B3 1990", "9": "$aQK1$b.C4 1991"}, "8"),
        ({"7": "$aSD11$b.A2 no.55"}, "8"),
        ({"7": "$aSD11$b.A2 no.7"}, "PNW-8"),
        ({"7": "$aSD11$b.A2 no.7"}, "8, 9"),
        ({"7": "$aSD11$b.A2 no.7"}, "[new]"),
        ({"7": "$aSDl1$b.A2 no.7"}, "8"),
    ],
)
def test_no_volume_is_guessed(proposed, siblings, numbering):
    (said,) = proposed(volume(numbering), *(volume(*pair) for pair in siblings.items()))
    assert not said.startswith("070")


def test_a_number_that_another_title_has_is_not_proposed(proposed):
    taken = iso("070 0#$aSD11$b.A2 no.8", "245 10$aOaks")
    assert proposed(volume("8"), volume("7", "$aSD11$b.A2 no.7"), taken) == [
        "SD11.A2 no.8 is not proposed. Another title has that number: Oaks"
    ]


HENS = [
    book(name, f"090 ##$aSF487$b.{mark} 1950")
    for name, mark in (("Abel", "A24"), ("Steel", "S74"), ("Young", "Y68"))
]


def test_the_class_is_the_subjects_and_each_cutter_keeps_the_shelf_in_order(proposed):
    wanting = [book(name) for name in ("Brown", "Stern", "Stetson", "Stead")]
    made = proposed(*wanting, tag="090", listed=HENS)
    assert made[0] == "090 ##$aSF487$b.B76 1988"
    stern, stetson, stead = (each.removeprefix("090 ##$aSF487$b.").removesuffix(" 1988") for each in made[1:])
    assert "S" < stead < "S74" < stern < stetson < "T"


def test_a_050_does_not_claim_to_be_lcs(proposed):
    assert proposed(book("Brown"), tag="050", listed=HENS) == ["050 #4$aSF487$b.B76 1988"]


@pytest.mark.parametrize(
    "listed",
    [
        HENS[:2],
        [book(name, "090 ##$aSF487$b.A24", title="Same") for name in "ABC"],
        [*HENS, book("Cole", "090 ##$aHD9437$b.C65"), book("Dale", "090 ##$aQL696$b.D35")],
        [book(name, f"090 ##$aSF1$b.A2 no.{n}") for n, name in enumerate("ABC", 1)],
    ],
)
def test_no_class_is_guessed(proposed, listed):
    assert proposed(book("Brown"), tag="090", listed=listed) == [
        "Neither its series nor its subject shows a usual number."
    ]


def test_a_class_for_one_place_is_not_proposed_for_another(proposed):
    def survey(name, place, *number):
        return iso(f"245 10$a{name}", f"650 #0$aSoil surveys$z{place}.", *number)

    listed = [survey(name, "Texas", f"090 ##$aS599.T4$b{name}24") for name in "ACD"]
    assert proposed(survey("Brown", "Texas"), survey("Brown", "Ohio"), tag="090", listed=listed) == [
        "090 ##$aS599.T4$bB76",
        "Neither its series nor its subject shows a usual number.",
    ]


def test_the_old_scheme_outvotes_a_few_new_numbers(proposed):
    new = [book(name, f"070 0#$aaSF487$b.{name}24") for name in "ACD"]
    old = [book(name, f"070 0#$a47$b{name}24") for name in "FGH"]
    assert proposed(book("Brown"), *new) == ["070 ##$aSF487$b.B76 1988"]
    assert "usual" in proposed(book("Brown"), *new, *old)[0]


def test_a_class_that_the_record_has_is_completed(proposed):
    assert proposed(book("Brown", "090 ##$aSF487"), book("Cole", "050 00$aSF488"), tag="090") == [
        "090 ##$aSF487$b.B76 1988",
        "090 ##$aSF488$b.C65 1988",
    ]


def test_a_070_may_take_the_records_lc_number(proposed):
    assert proposed(book("Brown", "050 00$aSF487$b.B7 1988")) == ["070 ##$aSF487$b.B7 1988"]


def test_a_national_librarys_own_field_is_not_completed(proposed):
    assert (
        proposed(book("Brown", "070 0#$aSF487")) == proposed(book("Brown", "050 00$aSF487"), tag="050") == []
    )


def test_a_dewey_class_of_a_series_is_not_the_books(proposed):
    made = proposed(book("Brown", "082 00$a630 s$223"), book("Brown", "082 00$a[Fic]$223"), tag="092")
    assert made == ["Neither its series nor its subject shows a usual number.", "092 ##$aFic$bBRO"]


@pytest.mark.parametrize(("style", "mark"), [("letters", "BRO"), ("cutter", "B76")])
def test_a_dewey_library_gets_its_book_mark(proposed, style, mark):
    listed = [book(name, f"092 ##$a636.5$b{name}") for name in ("ABE", "COL", "DAL")]
    made = proposed(
        book("Brown", "082 04$a636.5/08$223"), book("Brown"), tag="092", listed=listed, book_mark=style
    )
    assert made == [f"092 ##$a636.508$b{mark}", f"092 ##$a636.5$b{mark}"]


def test_a_name_in_another_script_gets_no_cutter(proposed):
    assert "romanized" in proposed(book("Толстой"), tag="090", listed=HENS)[0]


@needs_shared
def test_real_volumes_get_their_real_numbers():
    counts = measure(CORPUS / "nal" / "nal-worldcat-sru.xml", "070", verbose=False)
    assert counts["series", "the real number"] >= 45
    assert counts["series", "wrong"] == counts["subject", "wrong"] == 0
