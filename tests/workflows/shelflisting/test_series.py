import pytest

from tests.benchmarks.proposals import measure_series
from tests.records import CORPUS, iso, needs_shared
from tests.workflows.shelflisting.shelves import said


def volume(numbering, number="", *more):
    fields = [f"245 10$aReport {numbering}", f"830 #0$aFarm notes ;$v{numbering}", *more]
    return iso(*fields, *([f"070 0#{number}"] if number else []))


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
def test_a_volume_is_numbered_as_its_siblings_are(proposal, siblings, numbering, expected):
    others = [volume(*pair) for pair in siblings.items()]
    assert said(proposal(volume(numbering), *others, tag="070")) == f"070 ##{expected}"
    assert said(proposal(volume(numbering), listed=others, tag="070")) == f"070 ##{expected}"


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
def test_no_volume_is_guessed(proposal, siblings, numbering):
    assert not proposal(volume(numbering), *(volume(*pair) for pair in siblings.items()), tag="070").field


def test_a_volume_that_another_title_has_is_not_sure(proposal):
    taken = iso("070 0#$aSD11$b.A2 no.8", "245 10$aOaks")
    made = proposal(volume("8"), volume("7", "$aSD11$b.A2 no.7"), taken, tag="070")
    assert said(made) == "SD11.A2 no.8 is taken by “Oaks”."


def test_our_own_series_outranks_the_copy_unless_ours_are_classed_separately(proposal):
    record = volume("8", "", "050 00$aSD397$b.R47 1988")
    listed = [volume("7", "", "050 00$aQK1$b.R47 1987", "090 ##$aSD11$b.A2 no. 7")]
    made = proposal(record, listed=listed)
    assert (said(made), made.sure) == ("090 ##$aSD11$b.A2 no. 8", True)
    assert proposal(record, listed=listed, series="separately").number == "SD397.R47 1988"


def test_a_series_that_the_list_shelves_apart_is_not_followed_in_its_copy(proposal):
    listed = [volume("7", "", "050 00$aSD11$b.A2 no.7", "090 ##$aQK1$b.R47 1987")]
    assert proposal(volume("8", "", "050 00$aSD397$b.R47 1988"), listed=listed).number == "SD397.R47 1988"


def test_the_other_volumes_nal_numbers_serve_for_a_book_that_has_none(proposal):
    assert said(proposal(volume("8"), volume("7", "$aaSD11.A2$bno.7"))) == "090 ##$aSD11$b.A2 no.8"


@needs_shared
def test_real_volumes_get_their_real_numbers():
    counts = measure_series(CORPUS / "nal" / "nal-worldcat-sru.xml")
    assert counts["the real number"] >= 45
    assert counts["another class"] == 0
